//! Substitution of propositions.

use super::run::opened;
use crate::automaton::{Alphabet, Automaton, Label, Labels};
use crate::error::{Error, Result};
use crate::options::Options;
use crate::strategy::build::acceptance::EFFORT;
use crate::strategy::build::operations::result;
use crate::strategy::prepare::working_copy;
use crate::support::{Distinct, Id};
use rustc_hash::FxHashMap;

/// What takes the place of a proposition.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Replacement {
    /// A proposition, which the automaton may have already.
    Proposition(String),
    /// The negation of one.
    Negation(String),
    /// A fixed value.
    Constant(bool),
}

impl Replacement {
    fn name(&self) -> Option<&String> {
        match self {
            Self::Proposition(name) | Self::Negation(name) => Some(name),
            Self::Constant(_) => None,
        }
    }
}

/// `automaton` with each proposition of `map` replaced, all at once. So two can be swapped, or merged into one.
///
/// The result has the new names where the old ones stood, each once. A name that `automaton`
/// lacks, or that is replaced twice, is an [`Error::Usage`].
///
/// ```
/// use elco::{Automaton, Options, Replacement};
///
/// let differ: Automaton = r#"HOA: v1 Start: 0 AP: 2 "x" "y" Acceptance: 0 t
///     --BODY-- State: 0 [0&!1 | !0&1] 0 --END--"#.parse()?;
/// let merged = elco::rename(&differ, &[("y", Replacement::Proposition("x".into()))], &Options::default())?;
/// assert_eq!((merged.propositions(), merged.state_count()), (&["x".to_owned()][..], 0));
/// # Ok::<(), elco::Error>(())
/// ```
pub fn rename(
    automaton: &Automaton,
    map: &[(&str, Replacement)],
    options: &Options,
) -> Result<Automaton> {
    let own = &automaton.alphabet;
    let replacements = replacements(own, map)?;
    let names: Distinct<&String> = replacements.iter().filter_map(Replacement::name).collect();
    let by_variable = Vec::from_iter(own.order.iter().map(|old| &replacements[old.index()]));
    // The variables keep their order, so that labels grow only where propositions merge.
    let variables: Distinct<&String> = by_variable.iter().filter_map(|new| new.name()).collect();
    let position =
        |among: &Distinct<&String>, name: &String| among.get_index_of(&name).map_or(0, u32::new);
    let alphabet = Alphabet {
        propositions: names.iter().map(|&name| name.clone()).collect(),
        order: variables.iter().map(|name| position(&names, name)).collect(),
        ..own.clone()
    };
    options.run(automaton.depth(), |budget| {
        let automaton = opened(automaton, options, budget)?;
        let (graph, labels) =
            (working_copy(&automaton, options.name_states), &mut Labels::new(budget));
        let substitute = |variable: u32, high, low| match by_variable[variable.index()] {
            Replacement::Proposition(name) => {
                labels.if_then_else(position(&variables, name), high, low)
            }
            Replacement::Negation(name) => {
                labels.if_then_else(position(&variables, name), low, high)
            }
            Replacement::Constant(value) => Ok(if *value { high } else { low }),
        };
        let new = automaton.labels.translate(
            &graph.distinct_labels(),
            Label::FALSE,
            |&label| !label,
            substitute,
        )?;
        let raw = graph.rebuilt(graph.initial(), |id| new[&graph.edge(id).label], Some, labels)?;
        let graph = result(&raw, EFFORT, labels, options)?;
        Ok(options.wrap(&alphabet, graph, labels)?)
    })
}

/// One for each proposition of `alphabet`.
fn replacements(alphabet: &Alphabet, map: &[(&str, Replacement)]) -> Result<Vec<Replacement>> {
    if !alphabet.letters.is_empty() && !map.is_empty() {
        return Err(Error::Usage(
            "the automaton reads named letters (.ba), and has no propositions to rename".into(),
        ));
    }
    let mut asked = FxHashMap::default();
    if let Some((old, _)) = map.iter().find(|(old, new)| asked.insert(*old, new).is_some()) {
        return Err(Error::Usage(format!("the proposition {old:?} is renamed twice")));
    }
    let replacement = |name: &String| {
        asked.remove(&**name).cloned().unwrap_or_else(|| Replacement::Proposition(name.clone()))
    };
    let replacements = alphabet.propositions.iter().map(replacement).collect();
    match map.iter().find(|(old, _)| asked.contains_key(old)) {
        Some((old, _)) => {
            Err(Error::Usage(format!("the automaton has no proposition {old:?} to rename")))
        }
        None => Ok(replacements),
    }
}

//! Substitution of propositions.

use crate::automaton::{Automaton, Labels, Propositions, Replacement};
use crate::error::{Error, Result};
use crate::options::Options;
use crate::strategy::build::acceptance::EFFORT;
use crate::strategy::build::alternation::opened;
use crate::strategy::build::operations::result;
use crate::strategy::prepare::working_copy;

/// `automaton` with each proposition of `map` replaced, all at once. So two can be swapped, or merged into one.
///
/// The result has the new names where the old ones stood, each once. `x` also stands for
/// a bus `x[0]`, `x[1]` and so on. A name that `automaton` lacks, or that is replaced twice, is an [`Error::Usage`].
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
    if !automaton.letters().is_empty() && !map.is_empty() {
        return Err(Error::Usage(
            "the automaton reads named letters (.ba), and has no propositions to rename".into(),
        ));
    }
    let own = Propositions { names: automaton.propositions(), owner: "the automaton" };
    let replacements = own.replacements(map)?;
    options.run(automaton.depth(), |budget| {
        let automaton = opened(automaton, options, budget)?;
        let (graph, labels) =
            (working_copy(&automaton, options.name_states), &mut Labels::new(budget));
        let (alphabet, raw) = automaton.substitute(&graph, &replacements, labels)?;
        let graph = result(&raw, EFFORT, labels, options)?;
        Ok(options.wrap(&alphabet, graph, labels)?)
    })
}

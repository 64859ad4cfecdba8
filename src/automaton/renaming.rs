//! Other names for propositions, or none.

use super::{Alphabet, Automaton, Graph, Label, Labels};
use crate::error::{Error, Result};
use crate::support::{Bounded, Distinct, Id};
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
    pub(crate) fn name(&self) -> Option<&String> {
        match self {
            Self::Proposition(name) | Self::Negation(name) => Some(name),
            Self::Constant(_) => None,
        }
    }

    fn with_index(&self, index: &str) -> Self {
        match self {
            Self::Proposition(name) => Self::Proposition(name.clone() + index),
            Self::Negation(name) => Self::Negation(name.clone() + index),
            Self::Constant(_) => self.clone(),
        }
    }
}

/// `x` for `x[3]`.
pub fn bus_of(name: &str) -> Option<&str> {
    let (bus, digits) = name.strip_suffix(']')?.rsplit_once('[')?;
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(bus)
}

/// The propositions of an operand, which messages call `owner`.
#[derive(Clone, Copy)]
pub struct Propositions<'a> {
    pub names: &'a [String],
    pub owner: &'a str,
}

impl<'a> Propositions<'a> {
    /// For each, the position in `asked` of its own name, or else of that of its bus.
    fn matched(self, asked: &[&str], verb: &str) -> Result<Vec<Option<usize>>> {
        let known: Distinct<&str> = self.names.iter().map(String::as_str).collect();
        let positions: FxHashMap<&str, usize> = asked.iter().copied().zip(0..).collect();
        let position = |name: &'a String| {
            let buses = std::iter::successors(bus_of(name), |own| bus_of(own));
            let mut ways = [&**name].into_iter().chain(buses.filter(|bus| !known.contains(bus)));
            ways.find_map(|own| positions.get(own).copied())
        };
        let matched = Vec::from_iter(self.names.iter().map(position));
        let used: Distinct<usize> = matched.iter().flatten().copied().collect();
        match asked.iter().find(|name| !used.contains(&positions[*name])) {
            Some(name) => {
                Err(Error::Usage(format!("{} has no proposition {name:?} to {verb}", self.owner)))
            }
            None => Ok(matched),
        }
    }

    /// For each, whether `hidden` names it or its bus.
    pub fn hidden(self, hidden: &[&str]) -> Result<Vec<bool>> {
        Ok(self.matched(hidden, "hide")?.iter().map(Option::is_some).collect())
    }

    /// One for each. The bits of a bus keep their indices.
    pub fn replacements(self, map: &[(&str, Replacement)]) -> Result<Vec<Replacement>> {
        let mut asked = Distinct::default();
        if let Some((old, _)) = map.iter().find(|(old, _)| !asked.insert(*old)) {
            return Err(Error::Usage(format!("the proposition {old:?} is renamed twice")));
        }
        let replacement = |(name, position): (&String, Option<usize>)| match position {
            Some(own) => map[own].1.with_index(&name[map[own].0.len()..]),
            None => Replacement::Proposition(name.clone()),
        };
        let matched = self.matched(&Vec::from_iter(asked), "rename")?;
        Ok(self.names.iter().zip(matched).map(replacement).collect())
    }
}

impl Automaton {
    /// `graph`, which has its labels, with one of `replacements` for each proposition. The new labels go to `labels`.
    pub(crate) fn substitute(
        &self,
        graph: &Graph,
        replacements: &[Replacement],
        labels: &mut Labels,
    ) -> Bounded<(Alphabet, Graph)> {
        let names: Distinct<&String> = replacements.iter().filter_map(Replacement::name).collect();
        let by_variable =
            Vec::from_iter(self.alphabet.order.iter().map(|old| &replacements[old.index()]));
        // The variables keep their order, so that labels grow only where propositions merge.
        let variables: Distinct<&String> =
            by_variable.iter().filter_map(|new| new.name()).collect();
        let position = |among: &Distinct<&String>, name: &String| {
            among.get_index_of(&name).map_or(0, u32::new)
        };
        let alphabet = Alphabet {
            propositions: names.iter().map(|&name| name.clone()).collect(),
            order: variables.iter().map(|name| position(&names, name)).collect(),
            ..self.alphabet.clone()
        };
        let substitute = |variable: u32, high, low| match by_variable[variable.index()] {
            Replacement::Proposition(name) => {
                labels.if_then_else(position(&variables, name), high, low)
            }
            Replacement::Negation(name) => {
                labels.if_then_else(position(&variables, name), low, high)
            }
            Replacement::Constant(value) => Ok(if *value { high } else { low }),
        };
        let new = self.labels.translate(
            &graph.distinct_labels(),
            Label::FALSE,
            |&own| !own,
            substitute,
        )?;
        let graph =
            graph.rebuilt(graph.initial(), |id| new[&graph.edge(id).label], Some, labels)?;
        Ok((alphabet, graph))
    }
}

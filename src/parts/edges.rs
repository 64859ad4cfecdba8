//! Read access to states and edges.

use super::Label;
use crate::automaton::{self, Automaton, State};
use crate::error::{Error, Result};
use crate::support::Id;

/// An edge of an [`Automaton`]. States are numbered from 0.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Edge {
    /// The state that it leaves.
    pub source: usize,
    /// The state that it enters.
    pub target: usize,
    /// Its letters. There is at least one.
    pub label: Label,
    /// In ascending order. Those of a state are on each edge that leaves it.
    pub colours: Vec<usize>,
}

impl Automaton {
    /// Whether it has universal branching. Its edges cannot be read then, but those of any result made from it can.
    pub fn is_alternating(&self) -> bool {
        self.branching.is_some()
    }

    /// The initial states. An alternating automaton is an [`Error::Usage`].
    pub fn initial_states(&self) -> Result<Vec<usize>> {
        self.check_not_alternating()?;
        Ok(self.graph.initial().iter().map(|state| state.index()).collect())
    }

    /// All edges, by ascending source. An alternating automaton is an [`Error::Usage`].
    pub fn edges(&self) -> Result<impl Iterator<Item = Edge> + '_> {
        self.check_not_alternating()?;
        Ok(self
            .graph
            .states()
            .flat_map(|state| self.graph.edges_from(state))
            .map(|edge| self.publish(edge)))
    }

    /// The edges that leave `state`. A state that it lacks is an [`Error::Usage`] too.
    pub fn edges_from(&self, state: usize) -> Result<impl Iterator<Item = Edge> + '_> {
        self.check_not_alternating()?;
        if state >= self.state_count() {
            return Err(Error::Usage(format!(
                "there is no state {state}: the automaton has {}",
                self.state_count()
            )));
        }
        Ok(self.graph.edges_from(State::new(state)).iter().map(|edge| self.publish(edge)))
    }

    /// The name of `state`, if it has one.
    pub fn state_name(&self, state: usize) -> Option<&str> {
        self.graph.own_name(State::from_word(u32::try_from(state).ok()?))
    }

    fn check_not_alternating(&self) -> Result<()> {
        match self.is_alternating() {
            true => Err(Error::Usage(
                "the automaton is alternating; `reduce` gives one whose edges can be read".into(),
            )),
            false => Ok(()),
        }
    }

    fn publish(&self, edge: &automaton::Edge) -> Edge {
        let nodes = self.labels.nodes_under([edge.label]);
        let child = |label: automaton::Label| {
            (nodes.binary_search(&label.regular()).map_or(0, |at| at + 1), label.is_negated())
        };
        let branches = nodes.iter().map(|&node| self.labels.branch(node));
        let branches = branches.map(|branch| {
            (
                self.alphabet.order[branch.variable.index()].index(),
                [branch.low, branch.high].map(child),
            )
        });
        let colours = self
            .graph
            .colours_of(edge)
            .iter()
            .map(Id::index)
            .filter(|&colour| colour < self.colour_count());
        Edge {
            source: edge.source.index(),
            target: edge.target.index(),
            label: Label::of_diagram(branches, child(edge.label)),
            colours: colours.collect(),
        }
    }
}

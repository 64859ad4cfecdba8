//! Universal branching.

use super::State;
use crate::support::{Id, Numbering};

/// The last states of an alternating automaton's graph have no edges, and each stands for a
/// conjunction of the others. Its graph is therefore no automaton for its words.
#[derive(Clone, Debug, Default)]
pub struct Branching {
    /// The number of real states.
    pub first: usize,
    /// Each has several states, in ascending order.
    pub conjunctions: Numbering<State, Vec<State>>,
}

impl Branching {
    /// The real states that `state` stands for.
    pub fn states<'a>(&'a self, state: &'a State) -> &'a [State] {
        match state.index().checked_sub(self.first) {
            Some(position) => &self.conjunctions[State::new(position)],
            None => std::slice::from_ref(state),
        }
    }
}

//! The order in which a search expands the states that it has reached.

use crate::automaton::{Graph, State};
use crate::support::IdVec;

/// Takes turns between two orders. Depth first goes as it would alone, so the other at most doubles its cost.
///
/// Depth first closes cycles early, but gets lost among the many macrostates with one large `Reach`.
/// So the first state with each new `Reach` also goes by its size: a counterexample is where the right side has few runs.
pub struct Agenda<T> {
    /// What is known of each state that has not been taken.
    waiting: IdVec<State, Option<T>>,
    deepest: Vec<State>,
    was_stacked: IdVec<State, bool>,
    /// The state that depth first took last, whose successors are not stacked yet.
    diver: Option<State>,
    by_size: Vec<Vec<State>>,
    /// No list of `by_size` before this one has a state.
    smallest: usize,
    is_turn_of_size: bool,
}

impl<T> Agenda<T> {
    pub fn new() -> Self {
        Self {
            waiting: IdVec::new(),
            deepest: Vec::new(),
            was_stacked: IdVec::new(),
            diver: None,
            by_size: Vec::new(),
            smallest: 0,
            is_turn_of_size: false,
        }
    }

    /// Adds the next state. `novel_size` is that of its `Reach`, if that is new.
    pub fn push(&mut self, item: T, novel_size: Option<usize>) {
        let state = self.waiting.push_and_get_key(Some(item));
        self.was_stacked.push(false);
        if let Some(size) = novel_size {
            self.by_size.resize_with(self.by_size.len().max(size + 1), Vec::new);
            self.by_size[size].push(state);
            self.smallest = self.smallest.min(size);
        }
    }

    /// Depth first starts from these, and so comes to every state.
    pub fn stack(&mut self, states: impl Iterator<Item = State>) {
        self.deepest
            .extend(states.filter(|&state| !std::mem::replace(&mut self.was_stacked[state], true)));
    }

    /// Each state that was taken before has its edges in `graph`.
    pub fn pop(&mut self, graph: &Graph) -> Option<(T, State)> {
        self.is_turn_of_size = !self.is_turn_of_size;
        loop {
            let small = if self.is_turn_of_size { self.pop_smallest() } else { None };
            let state = small.or_else(|| self.dive(graph))?;
            if let Some(item) = self.waiting[state].take() {
                return Some((item, state));
            }
        }
    }

    fn dive(&mut self, graph: &Graph) -> Option<State> {
        if let Some(diver) = self.diver {
            self.stack(graph.edges_from(diver).iter().map(|edge| edge.target));
        }
        self.diver = self.deepest.pop();
        self.diver
    }

    fn pop_smallest(&mut self) -> Option<State> {
        while self.by_size.get(self.smallest)?.is_empty() {
            self.smallest += 1;
        }
        self.by_size[self.smallest].pop()
    }
}

//! Universal branching.

use super::{Graph, State};
use crate::support::{Distinct, Id, Numbering};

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
    /// The paths of `graph`: an edge for each of its edges and each of that one's targets, in their order.
    pub fn paths(&self, graph: &Graph) -> Graph {
        let mut paths = graph.blank();
        paths.grow_to(self.first);
        for edge in graph.edges() {
            for &target in self.states(&edge.target) {
                paths.add_edge(edge.source, edge.label, target, edge.marks);
            }
        }
        let starts = graph.initial().iter().flat_map(|start| self.states(start));
        paths.set_initial(starts.copied().collect::<Distinct<_>>());
        paths
    }

    /// The real states that `state` stands for.
    pub fn states<'a>(&'a self, state: &'a State) -> &'a [State] {
        match state.index().checked_sub(self.first) {
            Some(position) => &self.conjunctions[State::new(position)],
            None => std::slice::from_ref(state),
        }
    }
}

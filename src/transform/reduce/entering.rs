//! Moves colours from states to the edges that enter them.
//!
//! If all edges of each state have the same colours, a run shows them one step earlier this way, and so
//! the same ones for ever. States that differ only in their own colours then become bisimilar:
//! a state for each last letter, `a {0}` and `!a`, becomes one state with the colour on its `a` loop.

use super::bisimulation::merge_bisimilar;
use crate::automaton::{Graph, Labels};
use crate::support::Bounded;

/// `None` if that merges no states. Edges between SCCs are on no cycle, and do not count.
pub fn merge_by_entering_colours(graph: &Graph, labels: &mut Labels) -> Bounded<Option<Graph>> {
    let (components, mut own) = (graph.components(labels.budget)?, graph.per_state(None));
    for edge in graph.edges().iter().filter(|edge| components.is_inner(edge)) {
        if *own[edge.source].get_or_insert(edge.marks) != edge.marks {
            return Ok(None);
        }
    }
    let mut moved = graph.clone();
    for (id, edge) in graph.numbered_edges() {
        moved.set_marks(id, own[edge.target].unwrap_or(edge.marks));
    }
    merge_bisimilar(&moved, labels)
}

//! One initial state, and an edge on every letter.

use crate::automaton::{Colours, Exit, Graph, Label, Labels, NO_MARKS};
use crate::support::Bounded;

/// A new state stands for all initial ones, unless there is exactly one. It lies on no cycle.
pub fn with_single_start(mut graph: Graph, labels: &mut Labels) -> Bounded<Graph> {
    if graph.initial().len() == 1 {
        return Ok(graph);
    }
    let edges = graph.initial().iter().flat_map(|&state| graph.edges_from(state));
    let mut exits = edges
        .map(|edge| Exit { target: edge.target, marks: NO_MARKS, label: edge.label })
        .collect();
    let start = graph.add_state();
    graph.add_merged(start, &mut exits, labels)?;
    graph.set_initial([start]);
    graph.redirected(labels, Some)
}

/// Sends the missing letters to a new sink, whose loop has the colours `rejecting`.
/// An edge to it has the colours of its siblings, so colours that were on states stay there.
pub fn completed(graph: Graph, rejecting: Colours, labels: &mut Labels) -> Bounded<Graph> {
    if graph.is_complete(labels)? {
        return Ok(graph);
    }
    let mut result = graph.blank();
    result.grow_to(graph.len());
    let (sink, rejecting) = (result.add_state(), result.intern(rejecting));
    for state in graph.states() {
        let edges = graph.edges_from(state);
        labels.budget.spend(1 + edges.len())?;
        edges.iter().for_each(|edge| result.add_edge(state, edge.label, edge.target, edge.marks));
        // A state without edges accepts nothing, and can be its own sink.
        let (target, marks) = edges.first().map_or((state, rejecting), |edge| (sink, edge.marks));
        result.add_edge(state, !graph.enabled(state, labels)?, target, marks);
    }
    result.add_edge(sink, Label::TRUE, sink, rejecting);
    result.set_initial(if graph.initial().is_empty() {
        vec![sink]
    } else {
        graph.initial().to_vec()
    });
    result.name_after(&graph, graph.states());
    result.redirected(labels, Some)
}

//! Colours on states instead of edges.

use crate::automaton::{Components, Exit, Graph, Labels, Marks, NO_MARKS, State};
use crate::support::Bounded;

/// A graph in which all edges of a state have the same colours.
///
/// An SCC that is already so keeps its states. In any other, a state is copied for
/// each set of colours that it is entered with, and shows those one step late.
pub fn to_state_based(graph: &Graph, labels: &mut Labels) -> Bounded<Graph> {
    let components = Components::of(graph, labels.budget)?;
    let mut delayed = graph.per_state(false);
    // The colours of the copy that edges from other SCCs lead to.
    let mut usual = graph.per_state(NO_MARKS);
    for component in &components.cyclic {
        let edges = || component.iter().map(|&id| graph.edge(id));
        let mixed =
            edges().zip(edges().skip(1)).any(|(a, b)| a.source == b.source && a.marks != b.marks);
        for edge in edges() {
            delayed[edge.source] = mixed;
            usual[if mixed { edge.target } else { edge.source }] = edge.marks;
        }
    }
    let mut result = graph.blank();
    let starts = graph.initial().iter().map(|&state| (state, usual[state]));
    let keys = result.explore(starts, labels, |&(state, marks): &(State, Marks), _, found| {
        for edge in graph.edges_from(state) {
            let carried = delayed[state] && components.is_inner(edge);
            let next = if carried { edge.marks } else { usual[edge.target] };
            found.push(Exit { target: (edge.target, next), marks, label: edge.label });
        }
        Ok(())
    })?;
    result.name_after(graph, keys.iter().map(|key| key.0));
    Ok(result)
}

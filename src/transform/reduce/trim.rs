//! States that accept nothing. No accepting run passes one, so they can go.

use crate::automaton::{Graph, Labels, useful_states};
use crate::support::Bounded;

/// Keeps the states that are reachable and reach an accepting cycle, and merges parallel edges.
pub fn trim(graph: &Graph, labels: &mut Labels) -> Bounded<Graph> {
    // Mostly no state is useless, and the SCCs that show this then serve the next pass too.
    drop_useless(graph.redirected(labels, Some)?, labels)
}

/// [`trim`] for a graph whose states are all reachable and whose edges are merged.
pub fn drop_useless(mut graph: Graph, labels: &mut Labels) -> Bounded<Graph> {
    let useful = useful_states(&graph, labels.budget)?;
    if useful.contains(&false) {
        labels.budget.spend(graph.size())?;
        graph.retain(&useful);
    }
    Ok(graph)
}

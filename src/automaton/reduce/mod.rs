//! Makes a graph smaller and its condition simpler, keeping its language.
//!
//! Every pass beyond trimming has a cap on its work and is skipped when it runs over.

mod bisimulation;
mod equivalence;
mod recolour;
mod simulation;
mod template;
mod trim;

pub use bisimulation::merge_bisimilar;
pub use equivalence::keep_latest_copies;
pub use recolour::tidy_colours;
pub use simulation::{Inclusions, inclusions};
pub use trim::{merge_universal, trim};

use super::{Graph, Labels};
use crate::support::Bounded;

/// Runs `pass`, which should take linear time, and keeps `graph` if it does not or changes nothing.
pub fn linear_pass(
    graph: Graph,
    labels: &mut Labels,
    pass: impl FnOnce(&Graph, &mut Labels) -> Bounded<Option<Graph>>,
) -> Bounded<Graph> {
    let cap = 500_000 + 200 * graph.size() as u64;
    Ok(labels.budget.attempt(cap, || pass(&graph, labels))?.flatten().unwrap_or(graph))
}

/// All reductions, for a trimmed graph. Each simulation may do `effort` units of work.
pub fn reduce(graph: Graph, labels: &mut Labels, effort: u64) -> Bounded<Graph> {
    const MOST_ROUNDS: usize = 4;
    let budget = labels.budget;
    let mut graph = linear_pass(graph, labels, merge_bisimilar)?;
    let mut affordable = true;
    for _ in 0..MOST_ROUNDS {
        let before = graph.size();
        graph = linear_pass(graph, labels, recolour::recolour)?;
        graph = linear_pass(graph, labels, merge_bisimilar)?;
        if graph.is_deterministic(labels)? {
            let cap = effort / 60 + 30 * graph.size() as u64;
            let smaller =
                budget.attempt(cap, || equivalence::prefer_later_equivalents(&graph, labels))?;
            graph = smaller.flatten().unwrap_or(graph);
        } else {
            for pass in [simulation::quotient, simulation::prefer_later] {
                if affordable && simulation::may_fit(&graph, effort) {
                    match budget.attempt(effort, || pass(&graph, labels))? {
                        Some(Some(smaller)) => graph = trim(smaller, labels)?,
                        Some(None) => {}
                        None => affordable = false,
                    }
                }
            }
        }
        // Another round pays only after a real gain.
        if graph.size() >= before - before / 50 {
            break;
        }
    }
    Ok(graph)
}

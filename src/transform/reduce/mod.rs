//! Makes a graph smaller and its condition simpler, keeping its language.
//!
//! Every pass beyond trimming has a cap on its work and is skipped when it runs over.
//! In the examples, `0 -a{0}-> 1` is an edge on `a` with colour 0, `t` is any letter, 0 is the initial
//! state, and the condition is `Inf(0)`. The passes, in their order, for `n` states and `m` edges:
//!
//! | Pass | Runs | Cost | Changes |
//! | --- | --- | --- | --- |
//! | [`trim`](mod@trim) | first | an emptiness check | useless states go |
//! | [`universal`] | before [`reduce`] | an emptiness check | states that accept all become one |
//! | [`lookahead`] | from there, on nondeterministic SCCs | exponential, capped | more such states |
//! | [`entering`] | once | `m log n` | colours move a step back |
//! | [`recolour`](mod@recolour) | each round | an emptiness check a priority | the colours of each SCC |
//! | [`bisimulation`] | each round | `m log n` | equal states merge |
//! | [`simulation`] | each round, if nondeterministic | `n m` a sweep | states merge, edges go |
//! | [`equivalence`] | each round, if deterministic | pairs that look alike | states give way to later ones |
//! | [`congruence`] | last, if deterministic | a search for each pair tried | states merge with their successors |
//! | [`stutter`] | after that | a product | edges skip repeated letters |
//! | [`backward`] | where reducing is the job | as `simulation` | states that are entered alike merge |
//!
//! [`across`] is simulation between two graphs, for questions. The other files serve these: [`template`]
//! lets conditions share colours, [`table`] and [`periodic`] run deterministic graphs, and [`guess`] checks one.

mod across;
mod backward;
mod bisimulation;
mod congruence;
mod entering;
mod equivalence;
mod guess;
mod lookahead;
mod periodic;
mod recolour;
mod simulation;
mod stutter;
mod table;
mod template;
#[cfg(test)]
mod tests;
mod trim;
mod universal;

pub use across::is_simulated;
pub use bisimulation::merge_bisimilar;
pub use equivalence::keep_latest_copies;
pub use recolour::{recolour, tidy_colours};
pub use simulation::{Inclusions, inclusions};
pub use trim::{drop_useless, trim};
pub use universal::merge_universal;

use crate::automaton::{Graph, Labels};
use crate::support::{Bounded, Cap};
use table::Table;

/// By states and edges. Only a rich condition or a huge label makes a linear pass exceed it.
const LINEAR: Cap = Cap { fixed: 500_000, per_item: 200 };
/// Later rounds hardly ever gain.
const MOST_ROUNDS: usize = 4;
/// A round that saves less than one state in this many is the last.
const WORTHWHILE_GAIN: usize = 50;
/// Merging deterministic states gets one part in this many of a simulation's effort.
const MERGING_SHARE: u64 = 4;
/// Its table takes about this much for each state and edge.
const TABLE: Cap = Cap { fixed: 0, per_item: 10 };

/// Runs `pass`, which should take linear time, and keeps `graph` if it does not or changes nothing.
pub fn linear_pass(
    graph: Graph,
    labels: &mut Labels,
    pass: impl FnOnce(&Graph, &mut Labels) -> Bounded<Option<Graph>>,
) -> Bounded<Graph> {
    let cap = LINEAR.of(graph.size());
    Ok(labels.budget.attempt(cap, || pass(&graph, labels))?.flatten().unwrap_or(graph))
}

/// All reductions, for a trimmed graph. Each simulation may do `effort` units of work.
pub fn reduce(mut graph: Graph, labels: &mut Labels, effort: u64) -> Bounded<Graph> {
    if graph.colour_count() > 0 {
        graph = linear_pass(graph, labels, entering::merge_by_entering_colours)?;
    }
    // New colours differ from SCC to SCC, and so can hide states that the old ones show to be alike.
    if graph.colour_count() > 1 {
        graph = linear_pass(graph, labels, merge_bisimilar)?;
    }
    // No pass loses it, and testing it takes operations on all labels.
    let mut is_deterministic = false;
    for round in 0..MOST_ROUNDS {
        let before = graph.len();
        graph = linear_pass(graph, labels, recolour)?;
        graph = linear_pass(graph, labels, merge_bisimilar)?;
        is_deterministic = is_deterministic || graph.is_deterministic(labels)?;
        // The costly passes run again only where the cheap ones still gain.
        if round > 0 && graph.len() >= before - before / WORTHWHILE_GAIN {
            break;
        }
        match compare_states(&graph, is_deterministic, labels, effort)? {
            Some(smaller) => graph = smaller,
            None => break,
        }
    }
    if is_deterministic {
        merge_deterministic(graph, labels, effort / MERGING_SHARE)
    } else {
        Ok(graph)
    }
}

/// The passes that change the cycles of a deterministic graph. Its colours are those of [`recolour`].
fn merge_deterministic(mut graph: Graph, labels: &mut Labels, effort: u64) -> Bounded<Graph> {
    let budget = labels.budget;
    if graph.len() < 2 || TABLE.of(graph.size()) > effort {
        return Ok(graph);
    }
    for _ in 0..MOST_ROUNDS {
        let Some(mut table) = budget.attempt(effort, || Table::of(&graph, labels))?.flatten()
        else {
            break;
        };
        let leader = congruence::merge_congruent(&mut table, effort, budget)?;
        let (start, states) = (
            leader[graph.initial()[0]],
            graph.states().filter(|&state| leader[state] == state).count(),
        );
        let shortcut = || stutter::shortcut(&table, start, states, &graph, labels);
        if let Some(smaller) = budget.attempt(effort, shortcut)?.flatten() {
            graph = linear_pass(smaller, labels, recolour)?;
            continue;
        }
        if states < graph.len() {
            graph = linear_pass(table.to_graph(&graph, start, labels)?, labels, recolour)?;
        }
        break;
    }
    Ok(graph)
}

/// `graph` with fewer states by backward simulation, trimmed, if that finds any within `effort`.
pub fn reduce_backward(graph: &Graph, labels: &mut Labels, effort: u64) -> Bounded<Option<Graph>> {
    if !simulation::may_fit(graph, effort) {
        return Ok(None);
    }
    let changed =
        labels.budget.attempt(effort, || backward::backward_quotient(graph, labels))?.flatten();
    Ok(changed
        .map(|changed| drop_useless(changed, labels))
        .transpose()?
        .filter(|smaller| smaller.len() < graph.len()))
}

/// The reductions under which each state keeps the colours of its edges.
pub fn reduce_keeping_colours(graph: Graph, labels: &mut Labels, effort: u64) -> Bounded<Graph> {
    let graph = linear_pass(graph, labels, merge_bisimilar)?;
    Ok(compare_states(&graph, graph.is_deterministic(labels)?, labels, effort)?.unwrap_or(graph))
}

/// The passes that look at pairs of states. `None` if they change nothing.
fn compare_states(
    graph: &Graph,
    is_deterministic: bool,
    labels: &mut Labels,
    effort: u64,
) -> Bounded<Option<Graph>> {
    let budget = labels.budget;
    if is_deterministic {
        return equivalence::prefer_later_equivalents(graph, labels, effort);
    }
    let mut result = None;
    for pass in [simulation::quotient, simulation::prefer_later] {
        let current = result.as_ref().unwrap_or(graph);
        if !simulation::may_fit(current, effort) {
            break;
        }
        match budget.attempt(effort, || pass(current, labels))? {
            Some(Some(smaller)) => result = Some(drop_useless(smaller, labels)?),
            Some(None) => {}
            None => break,
        }
    }
    Ok(result)
}

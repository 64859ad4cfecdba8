//! Turns a raw complement into the result: reduced, and with the acceptance that was asked for.

use crate::automaton::{Colour, Condition, Graph, Labels};
use crate::options::{Acceptance, Options};
use crate::support::{Bounded, Id, Phase};
use crate::transform::convert::{degeneralize, make_uneven, to_generalized_buchi, to_state_based};
use crate::transform::reduce::{linear_pass, merge_bisimilar, reduce, tidy_colours, trim};

/// The work of one simulation on a result, some 30 ms. It reaches about a thousand states.
const EFFORT: u64 = 3_000_000;
/// Up to this many states and edges, degeneralizing twice goes unnoticed.
const SMALL_BUCHI: usize = 5000;

/// All the steps from a raw complement to the result.
pub fn finish(raw: Graph, labels: &mut Labels, options: &Options) -> Bounded<Graph> {
    labels.budget.enter(Phase::ReducingResult);
    convert(polish(trim(&raw, labels)?, labels, options)?, labels, options)
}

/// `graph`, which is trimmed, with its reductions and under any condition.
pub fn polish(graph: Graph, labels: &mut Labels, options: &Options) -> Bounded<Graph> {
    if !options.reduce {
        return Ok(graph);
    }
    labels.budget.enter(Phase::ReducingResult);
    // Reduction gives each atom a colour, which a condition that repeats colours may not afford.
    let fallback = (graph.colour_count() > 0
        && fits(&graph, options)
        && graph.condition().atoms() > graph.colour_count())
    .then(|| graph.clone());
    let reduced = linear_pass(reduce(graph, labels, EFFORT)?, labels, tidy_colours)?;
    Ok(fallback.filter(|_| !fits(&reduced, options)).unwrap_or(reduced))
}

fn fits(graph: &Graph, options: &Options) -> bool {
    options.max_colours == 0 || graph.colour_count() <= options.max_colours.index()
}

/// Whether [`convert`] would have to copy states for the sake of the condition.
pub fn needs_conversion(graph: &Graph, options: &Options) -> bool {
    options.acceptance != Acceptance::Generic || !fits(graph, options)
}

/// Gives a polished graph the acceptance, the number of colours and the place of colours asked for.
pub fn convert(mut graph: Graph, labels: &mut Labels, options: &Options) -> Bounded<Graph> {
    labels.budget.enter(Phase::Converting);
    if !fits(&graph, options) {
        graph = linear_pass(graph, labels, tidy_colours)?;
    }
    if needs_conversion(&graph, options) {
        if graph.condition().as_generalized_buchi().is_none() {
            graph = polish(trim(&to_generalized_buchi(&graph, labels)?, labels)?, labels, options)?;
        }
        graph = with_goals_in_order(graph, 0);
        let single = options.acceptance == Acceptance::Buchi;
        if !fits(&graph, options) || single && graph.colour_count() > 1 {
            graph = smallest_buchi(&graph, labels, options)?;
        }
        graph = with_goals_in_order(graph, usize::from(single));
    }
    if !options.state_based {
        return make_uneven(graph, labels);
    }
    graph = to_state_based(&graph, labels)?;
    if options.reduce { linear_pass(graph, labels, merge_bisimilar) } else { Ok(graph) }
}

/// The order of the goals decides the size, so a small graph tries two.
fn smallest_buchi(graph: &Graph, labels: &mut Labels, options: &Options) -> Bounded<Graph> {
    let mut best = polish(degeneralize(graph, labels, |_| {})?, labels, options)?;
    if options.reduce && best.len() > graph.len() && best.size() < SMALL_BUCHI {
        let other = polish(degeneralize(graph, labels, |goals| goals.reverse())?, labels, options)?;
        best = std::cmp::min_by_key(best, other, Graph::len);
    }
    Ok(best)
}

/// Writes a generalized Büchi condition as `Inf(0)&Inf(1)&...`, with at least `fewest` colours.
/// Any other condition here is false, on a graph without states.
fn with_goals_in_order(mut graph: Graph, fewest: usize) -> Graph {
    let mut goals = graph.condition().as_generalized_buchi().unwrap_or_default();
    assert!(graph.len() == 0 || goals.len() == graph.condition().conjuncts().len());
    goals.sort_unstable();
    goals.dedup();
    let count = fewest.max(goals.len());
    graph.repaint(|colours| {
        Colour::range(count)
            .filter(|goal| goals.get(goal.index()).is_none_or(|&c| colours.contains(c)))
            .collect()
    });
    graph.set_acceptance(Condition::all_recur(count), count);
    graph
}

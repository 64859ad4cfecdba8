//! Turns a raw graph into a result: reduced, and with the acceptance that was asked for.

use crate::automaton::{Colour, Colours, Condition, Graph, Labels};
use crate::options::{Acceptance, Options, ParityStyle};
use crate::support::{Bounded, Cap, Id, Phase};
use crate::transform::convert::{
    Decomposition, completed, degeneralize, make_uneven, to_generalized_buchi, to_state_based,
    to_state_based_parity, with_single_start,
};
use crate::transform::reduce::{
    linear_pass, recolour, reduce, reduce_keeping_colours, tidy_colours, trim,
};

/// The work of one simulation on a result, some 30 ms. It reaches about a thousand states.
pub const EFFORT: u64 = 3_000_000;
/// Up to this many states and edges, degeneralizing twice goes unnoticed.
const SMALL_BUCHI: usize = 5000;
/// By states and edges. A nondeterministic graph whose parity form takes longer becomes Büchi instead.
const DECOMPOSITION: Cap = Cap { fixed: 2_000_000, per_item: 500 };

/// All the steps from a raw graph to the result, which need not be deterministic.
pub fn finish(raw: Graph, labels: &mut Labels, options: &Options) -> Bounded<Graph> {
    labels.budget.enter(Phase::ReducingResult);
    convert(polish(trim(&raw, labels)?, labels, options)?, labels, options)
}

/// The same where no states can merge, as in the dual of a reduced graph.
pub fn finish_reduced(raw: Graph, labels: &mut Labels, options: &Options) -> Bounded<Graph> {
    labels.budget.enter(Phase::ReducingResult);
    let colours_only = |graph, labels: &mut Labels| linear_pass(graph, labels, recolour);
    convert(polish_by(trim(&raw, labels)?, colours_only, labels, options)?, labels, options)
}

/// `graph`, which is trimmed, with its reductions and under any condition.
pub fn polish(graph: Graph, labels: &mut Labels, options: &Options) -> Bounded<Graph> {
    polish_with(graph, EFFORT, labels, options)
}

/// The same, with `effort` for each simulation.
pub fn polish_with(
    graph: Graph,
    effort: u64,
    labels: &mut Labels,
    options: &Options,
) -> Bounded<Graph> {
    polish_by(graph, |graph, labels| reduce(graph, labels, effort), labels, options)
}

fn polish_by(
    graph: Graph,
    reduce: impl FnOnce(Graph, &mut Labels) -> Bounded<Graph>,
    labels: &mut Labels,
    options: &Options,
) -> Bounded<Graph> {
    if !options.reduce {
        return Ok(graph);
    }
    // Reduction gives each atom a colour, which a condition that repeats colours may not afford.
    let fallback = (graph.colour_count() > 0
        && fits(&graph, options)
        && graph.condition().atoms() > graph.colour_count())
    .then(|| graph.clone());
    let reduced = labels.budget.during(Phase::ReducingResult, || {
        linear_pass(reduce(graph, labels)?, labels, tidy_colours)
    })?;
    Ok(fallback.filter(|_| !fits(&reduced, options)).unwrap_or(reduced))
}

pub fn fits(graph: &Graph, options: &Options) -> bool {
    // Parity is made as `max even`, and another style can take a colour more.
    let spare = options.acceptance.parity().is_some_and(|style| style != ParityStyle::MAX_EVEN);
    options.max_colours == 0
        || graph.colour_count() + usize::from(spare) <= options.max_colours.index()
}

/// Whether [`convert`] would have to copy states for the sake of the condition.
pub fn needs_conversion(graph: &Graph, options: &Options) -> bool {
    options.acceptance != Acceptance::Generic || !fits(graph, options)
}

/// Gives a polished graph the acceptance, the number of colours and the shape asked for.
pub fn convert(mut graph: Graph, labels: &mut Labels, options: &Options) -> Bounded<Graph> {
    labels.budget.enter(Phase::Converting);
    if !fits(&graph, options) {
        graph = linear_pass(graph, labels, tidy_colours)?;
    }
    if options.acceptance.parity().is_some() {
        let direct = labels
            .budget
            .attempt(DECOMPOSITION.of(graph.size()), || as_parity(&graph, labels, options))?;
        graph = match direct.filter(|parity| fits(parity, options)) {
            Some(parity) => parity,
            None => {
                log::info!(
                    "going through Büchi acceptance, since parity takes too much work or too many colours"
                );
                Decomposition::of(&as_buchi(graph, true, labels, options)?, labels)?
                    .to_parity(labels)?
            }
        };
    } else if needs_conversion(&graph, options) {
        graph = as_buchi(graph, options.acceptance == Acceptance::Buchi, labels, options)?;
    }
    shape(graph, labels, options)
}

/// It keeps determinism.
pub fn as_parity(graph: &Graph, labels: &mut Labels, options: &Options) -> Bounded<Graph> {
    let parity = Decomposition::of(graph, labels)?.to_parity(labels)?;
    if parity.len() == graph.len() || !options.reduce {
        return Ok(parity);
    }
    // The colours that reduction leaves are still those of a parity condition, so this adds no state.
    Decomposition::of(&polish(parity, labels, options)?, labels)?.to_parity(labels)
}

/// Generalized Büchi, with one colour if that is `single` or more do not fit.
fn as_buchi(
    mut graph: Graph,
    single: bool,
    labels: &mut Labels,
    options: &Options,
) -> Bounded<Graph> {
    if graph.condition().as_generalized_buchi().is_none() {
        log::info!(
            "removing `Fin` and disjunctions, for the acceptance or the colours that are asked for"
        );
        graph = polish(trim(&to_generalized_buchi(&graph, labels)?, labels)?, labels, options)?;
    }
    graph = with_goals_in_order(graph, 0);
    if !fits(&graph, options) || single && graph.colour_count() > 1 {
        log::info!("degeneralizing, since {} colours are too many", graph.colour_count());
        graph = smallest_buchi(&graph, labels, options)?;
    }
    Ok(with_goals_in_order(graph, usize::from(single)))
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
pub fn with_goals_in_order(mut graph: Graph, fewest: usize) -> Graph {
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

/// The last steps, for a trimmed graph that has its acceptance. They keep determinism.
pub fn shape(mut graph: Graph, labels: &mut Labels, options: &Options) -> Bounded<Graph> {
    let is_parity = options.acceptance.parity().is_some();
    // Spot joins several initial states as it reads them, into one that need not be complete or coloured.
    if options.single_start || options.deterministic || options.complete || is_parity {
        graph = with_single_start(graph, labels)?;
    }
    if options.state_based {
        let is_buchi = graph.colour_count() == 1 && graph.condition().as_inf().is_some();
        graph = if is_buchi || is_parity {
            to_state_based_parity(&graph, labels)?
        } else {
            to_state_based(&graph, labels)?
        };
        if options.reduce && !graph.edges().is_empty() {
            graph = reduce_keeping_colours(graph, labels, EFFORT)?;
        }
    } else if !is_parity {
        graph = make_uneven(graph, labels)?;
    }
    if is_parity {
        // Only an edge that lies on no cycle can lack a colour.
        graph.repaint(|colours| {
            if colours.is_empty() { Colours::from_iter([Colour::FIRST]) } else { colours.clone() }
        });
    }
    if options.complete && !graph.is_complete(labels)? {
        let rejecting = rejecting_colours(&mut graph, is_parity);
        graph = completed(graph, rejecting, labels)?;
    }
    Ok(graph)
}

/// Colours for a sink. A condition that rejects none gets one more.
fn rejecting_colours(graph: &mut Graph, is_parity: bool) -> Colours {
    let (count, next) = (graph.colour_count(), Colour::new(graph.colour_count()));
    if is_parity {
        graph.set_acceptance(Condition::max_even(count.max(2)), count.max(2));
        return Colours::from_iter([Colour::FIRST + 1]);
    }
    let worst = graph.condition().colours_under(false);
    if !graph.condition().accepts(&worst) {
        return worst;
    }
    graph.repaint(|colours| colours.iter().chain([next]).collect());
    graph.set_acceptance(
        Condition::all([graph.condition().clone(), Condition::Inf(next)]),
        count + 1,
    );
    Colours::new()
}

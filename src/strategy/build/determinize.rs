//! Deterministic results.
//!
//! The ordered monitors make no guess, so they list a deterministic complement.
//! Its dual has the words of the input.

use super::acceptance::{as_parity, fits, polish, shape, with_goals_in_order};
use crate::automaton::{Graph, Labels};
use crate::engine::explicit::Listing;
use crate::error::Error;
use crate::options::{Acceptance, Options};
use crate::strategy::plan::DETERMINISTIC_LAYOUTS;
use crate::strategy::prepare::{INPUT_EFFORT, pruning};
use crate::support::{Bounded, Outcome, Phase, in_rounds};
use crate::transform::convert::{Decomposition, dualize};
use crate::transform::reduce::trim;

/// The first turn of each layout, some milliseconds.
const FIRST_TURN: u64 = 400_000;

/// A deterministic graph for the words of `graph`, which is simplified, or if `negated` for the others.
pub fn deterministic(
    graph: &Graph,
    negated: bool,
    labels: &mut Labels,
    options: &Options,
) -> Outcome<Graph> {
    let converted = if graph.is_deterministic(labels)? {
        log::info!("no construction is needed, since the automaton is deterministic");
        let raw =
            if negated { dualize(graph, labels, options.name_states)? } else { graph.clone() };
        convert(&raw, labels, options)?
    } else {
        smallest(graph, negated, labels, options)?
    };
    let Some(result) = converted else {
        return Err(Error::Usage("the language has no deterministic Büchi or generalized Büchi automaton; ask for parity or generic acceptance".into()).into());
    };
    let result = shape(result, labels, options)?;
    if !fits(&result, options) {
        let needed = result.colour_count();
        return Err(Error::Usage(format!(
            "a deterministic automaton for this language needs {needed} colours; allow that many"
        ))
        .into());
    }
    Ok(result)
}

/// The layouts take turns. Those that finish in the same round compete.
fn smallest(
    graph: &Graph,
    negated: bool,
    labels: &mut Labels,
    options: &Options,
) -> Bounded<Option<Graph>> {
    let (budget, pruning) = (labels.budget, pruning(graph, labels, options, INPUT_EFFORT)?);
    let (mut outlines, mut frames) = (Vec::new(), Vec::new());
    for layout in DETERMINISTIC_LAYOUTS {
        let frame = layout.frame(graph, &pruning, labels)?;
        if !outlines.contains(&frame.outline()) {
            log::info!("determinizing with {layout}, which make no guess");
            outlines.push(frame.outline());
            frames.push(frame);
        }
    }
    let mut listings: Vec<_> = frames.iter().map(Listing::new).collect();
    let mut listed = Vec::new();
    in_rounds(FIRST_TURN, 2, |effort| {
        budget.enter(Phase::Listing);
        for mut listing in std::mem::take(&mut listings) {
            if budget.attempt(effort, || listing.advance(usize::MAX, labels))?.is_none() {
                listings.push(listing);
                continue;
            }
            let complement = listing.finish(labels, options.reduce, options.name_states)?;
            listed.push(if negated { complement } else { named_dual(&complement, labels)? });
        }
        let mut results = Vec::new();
        for raw in &listed {
            results.extend(budget.attempt(effort.saturating_mul(CONVERSION_TURNS), || {
                convert(raw, labels, options)
            })?);
        }
        let rank = |result: &Option<Graph>| {
            result.as_ref().map(|graph| (graph.len(), graph.colour_count()))
        };
        let (finished, best) = (results.len(), results.into_iter().min_by_key(rank));
        Ok(best
            .inspect(|_| log::info!("taking the smallest of the {finished} that finished first")))
    })
}

/// Reducing and converting a listing may take this many times longer than making it.
const CONVERSION_TURNS: u64 = 16;

fn named_dual(graph: &Graph, labels: &mut Labels) -> Bounded<Graph> {
    let mut dual = dualize(graph, labels, false)?;
    dual.name_after(graph, graph.states());
    Ok(dual)
}

/// A deterministic graph, reduced and with the acceptance asked for. `None` if it cannot have that.
fn convert(raw: &Graph, labels: &mut Labels, options: &Options) -> Bounded<Option<Graph>> {
    let graph = polish(trim(raw, labels)?, labels, options)?;
    labels.budget.enter(Phase::Converting);
    let goals = graph.condition().as_generalized_buchi().filter(|_| fits(&graph, options));
    Ok(Some(match options.acceptance {
        Acceptance::Generic if fits(&graph, options) => graph,
        Acceptance::Generic => {
            log::info!("converting to parity, since {} colours are too many", graph.colour_count());
            polish(as_parity(&graph, labels, options)?, labels, options)?
        }
        Acceptance::GeneralizedBuchi if goals.is_some() => with_goals_in_order(graph, 0),
        Acceptance::GeneralizedBuchi | Acceptance::Buchi => {
            let decomposition = Decomposition::of(&graph, labels)?;
            if !decomposition.is_buchi() {
                return Ok(None);
            }
            let buchi = polish(decomposition.to_buchi(labels)?, labels, options)?;
            with_goals_in_order(buchi, usize::from(options.acceptance == Acceptance::Buchi))
        }
        _ => as_parity(&graph, labels, options)?,
    }))
}

/// A deterministic graph with the words of `graph`, if listing `most` macrostates is enough to find one.
pub fn if_small(
    graph: &Graph,
    most: usize,
    labels: &mut Labels,
    options: &Options,
) -> Bounded<Option<Graph>> {
    let pruning = pruning(graph, labels, options, INPUT_EFFORT)?;
    let frame = DETERMINISTIC_LAYOUTS[0].frame(graph, &pruning, labels)?;
    let mut listing = Listing::new(&frame);
    if !listing.advance(most, labels)? {
        return Ok(None);
    }
    let dual = named_dual(&listing.finish(labels, true, options.name_states)?, labels)?;
    polish(trim(&dual, labels)?, labels, options).map(Some)
}

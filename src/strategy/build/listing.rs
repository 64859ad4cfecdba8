//! The complement of a simplified graph, listed as the plan says.

use super::acceptance::{finish, finish_reduced};
use super::smallest::smallest;
use crate::automaton::{Graph, Labels};
use crate::construction::Layout;
use crate::engine::explicit::Listing;
use crate::engine::symbolic;
use crate::options::Options;
use crate::strategy::plan::{self, ListingPlan};
use crate::strategy::prepare::{Encoding, INPUT_EFFORT, fitted, pruning, untangled, with_frame};
use crate::support::{Bounded, Phase};
use crate::transform::convert::dualize;

/// `graph` is simplified, and its labels are over `propositions` variables.
pub fn complement(
    plan: ListingPlan,
    graph: Graph,
    propositions: usize,
    labels: &mut Labels,
    options: &Options,
) -> Bounded<Graph> {
    if matches!(plan, ListingPlan::Smallest { .. }) && graph.is_deterministic(labels)? {
        log::info!("taking the dual, since the automaton is deterministic");
        return finish_reduced(dualize(&graph, labels, options.name_states)?, labels, options);
    }
    let graph = untangled(graph, labels, options)?;
    let symbolic = |labels: &mut Labels| {
        finish(list_symbolically(graph.clone(), propositions, labels, options)?, labels, options)
    };
    match plan {
        ListingPlan::Symbolic => {
            log::info!("listing from the BDD relation, as the options ask");
            symbolic(labels)
        }
        ListingPlan::Explicit(layout) => {
            log::info!("listing with {layout}, as the options ask");
            finish(list_explicitly(graph, layout, labels, options)?, labels, options)
        }
        ListingPlan::Smallest { with_symbolic } => {
            smallest(&graph, with_symbolic.then_some(symbolic), labels, options)
        }
    }
}

fn list_explicitly(
    graph: Graph,
    layout: Layout,
    labels: &mut Labels,
    options: &Options,
) -> Bounded<Graph> {
    let graph = fitted(graph, layout, labels, options)?;
    let pruning = pruning(&graph, labels, options, INPUT_EFFORT)?;
    let frame = layout.frame(&graph, &pruning, labels)?;
    labels.budget.enter(Phase::Listing);
    let mut listing = Listing::new(&frame);
    listing.advance(usize::MAX, labels)?;
    listing.finish(labels, options.reduce, options.name_states)
}

fn list_symbolically(
    graph: Graph,
    propositions: usize,
    labels: &mut Labels,
    options: &Options,
) -> Bounded<Graph> {
    let encoding = Encoding::new(graph, propositions, labels, options)?;
    let (mut result, macrostates) = symbolic::list(encoding.model(), labels)?;
    if options.name_states {
        let names: Vec<String> = with_frame(
            &encoding.graph,
            plan::circuit_layout(options),
            labels,
            options,
            |frame, labels| {
                let name = |latches| {
                    labels
                        .budget
                        .spend(200)
                        .map(|()| frame.describe_latches(&encoding.original_latches(latches)))
                };
                macrostates.iter().map(name).collect()
            },
        )?;
        result.set_names(names);
    }
    Ok(result)
}

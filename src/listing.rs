//! The macrostates of a simplified graph under one algorithm, from either engine.

use crate::automaton::{Graph, Labels};
use crate::construction::{Algorithm, Layout};
use crate::explicit::Listing;
use crate::options::Options;
use crate::prepare::{Encoding, INPUT_EFFORT, as_elevator, pruning, with_frame};
use crate::support::Bounded;
use crate::symbolic;

pub fn list_explicitly(mut graph: Graph, labels: &mut Labels, options: &Options) -> Bounded<Graph> {
    if options.algorithm != Algorithm::Age {
        graph = as_elevator(graph, labels, options)?;
    }
    let pruning = pruning(&graph, labels, options, INPUT_EFFORT)?;
    let frame = Layout::named(options.algorithm).frame(&graph, &pruning, labels)?;
    labels.budget.enter("listing the macrostates");
    let mut listing = Listing::new(&frame);
    listing.advance(usize::MAX, labels)?;
    listing.finish(labels, options.reduce, options.name_states)
}

pub fn list_symbolically(
    graph: Graph,
    propositions: usize,
    labels: &mut Labels,
    options: &Options,
) -> Bounded<Graph> {
    let encoding = Encoding::new(graph, propositions, labels, options)?;
    let (mut result, macrostates) = symbolic::list(encoding.model(), labels)?;
    if options.name_states {
        result.names = with_frame(&encoding.graph, labels, options, |frame, labels| {
            let name = |latches| labels.budget.spend(200).map(|()| frame.describe_latches(latches));
            macrostates.iter().map(name).collect()
        })?;
    }
    Ok(result)
}

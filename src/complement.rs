//! The operations that give an automaton.

use crate::acceptance::{convert, polish};
use crate::automaton::convert::dualize;
use crate::automaton::reduce::trim;
use crate::automaton::{Automaton, Graph, Labels};
use crate::construction::{Algorithm, Layout};
use crate::error::Result;
use crate::explicit::Listing;
use crate::options::{Acceptance, Engine, Options};
use crate::prepare::{
    Encoding, INPUT_EFFORT, as_elevator, pruning, simplify, with_frame, working_copy,
};
use crate::smallest::smallest;
use crate::support::Bounded;
use crate::symbolic;

/// An automaton, over the same propositions, that accepts the words that `automaton` rejects.
///
/// It has no useless states, so the complement of a universal automaton has no states at all.
/// The same input and options always give the same result.
pub fn complement(automaton: &Automaton, options: &Options) -> Result<Automaton> {
    options.run(automaton.depth(), |budget| {
        let labels = &mut Labels::resume(&automaton.labels, budget)?;
        let propositions = automaton.propositions().len();
        budget.note("input states", automaton.state_count());
        let graph =
            simplify(&working_copy(automaton, options.name_states), labels, options, INPUT_EFFORT)?;
        budget.note("states after reducing", graph.len());
        let result = match (options.engine, options.algorithm) {
            (Engine::Symbolic, _) => {
                finish(list_symbolically(graph, propositions, labels, options)?, labels, options)?
            }
            (_, Algorithm::Auto) if graph.is_deterministic(labels)? => {
                finish(dualize(&graph, labels, options.name_states)?, labels, options)?
            }
            (_, Algorithm::Auto) => smallest(&graph, propositions, labels, options)?,
            _ => finish(list_explicitly(graph, labels, options)?, labels, options)?,
        };
        budget.note("states", result.len());
        budget.note("edges", result.edges.len());
        budget.note("colours", result.colours);
        Ok(Automaton {
            state_based: options.state_based,
            generalized: options.acceptance == Acceptance::GeneralizedBuchi,
            ..automaton.derive(result, labels)?
        })
    })
}

pub(crate) fn finish(raw: Graph, labels: &mut Labels, options: &Options) -> Bounded<Graph> {
    labels.budget.enter("reducing the complement");
    convert(polish(trim(&raw, labels)?, labels, options)?, labels, options)
}

fn list_explicitly(mut graph: Graph, labels: &mut Labels, options: &Options) -> Bounded<Graph> {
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

pub(crate) fn list_symbolically(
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

/// An equivalent elevator automaton: each strongly connected component is inherently weak,
/// deterministic, or has a condition with only `Fin`.
///
/// The old states keep their numbers and only offending components change. The condition becomes
/// `(Acc & Fin(bottom)) | Inf(top)` with two new colours. An elevator automaton comes back as it is.
pub fn elevatorize(automaton: &Automaton, options: &Options) -> Result<Automaton> {
    options.run(automaton.depth(), |budget| {
        let labels = &mut Labels::resume(&automaton.labels, budget)?;
        budget.enter("elevatorizing");
        let elevator =
            crate::automaton::elevatorize(&working_copy(automaton, options.name_states), labels)?;
        let Some(mut graph) = elevator else { return Ok(automaton.clone()) };
        if !options.name_states && !automaton.graph.names.is_empty() {
            graph.names.clone_from(&automaton.graph.names);
            graph.names.resize(graph.len(), String::new());
        }
        budget.note("states", graph.len());
        Ok(Automaton { name: automaton.name.clone(), ..automaton.derive(graph, labels)? })
    })
}

//! The operations that give an automaton.

use crate::acceptance::finish;
use crate::automaton::convert::dualize;
use crate::automaton::{Automaton, Labels};
use crate::construction::Algorithm;
use crate::error::Result;
use crate::listing::{list_explicitly, list_symbolically};
use crate::options::{Acceptance, Engine, Options};
use crate::prepare::{INPUT_EFFORT, simplify, working_copy};
use crate::smallest::smallest;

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

//! Elevator automata.

use crate::automaton::{Automaton, Labels};
use crate::error::Result;
use crate::options::Options;
use crate::strategy::build::alternation::opened;
use crate::strategy::prepare::working_copy;
use crate::support::Phase;

/// An equivalent elevator automaton: each strongly connected component is inherently weak,
/// deterministic, or has a condition with only `Fin`.
///
/// The old states keep their numbers and only offending components change. The condition becomes
/// `(Acc & Fin(bottom)) | Inf(top)` with two new colours. An elevator automaton comes back as it is.
pub fn elevatorize(automaton: &Automaton, options: &Options) -> Result<Automaton> {
    options.run(automaton.depth(), |budget| {
        let automaton = &*opened(automaton, options, budget)?;
        let labels = &mut Labels::resume(&automaton.labels, budget)?;
        budget.enter(Phase::Elevatorizing);
        let elevator =
            crate::transform::elevatorize(&working_copy(automaton, options.name_states), labels)?;
        let Some(mut graph) = elevator else { return Ok(automaton.clone()) };
        if !options.name_states {
            graph.name_after(&automaton.graph, automaton.graph.states());
        }
        budget.note("states", graph.len());
        Ok(Automaton {
            name: automaton.name.clone(),
            ..Automaton::derive(&automaton.alphabet, graph, labels)?
        })
    })
}

//! Listed complements.

use crate::automaton::{Automaton, Labels};
use crate::error::Result;
use crate::options::Options;
use crate::strategy::build::determinize::deterministic;
use crate::strategy::build::{alternation, listing};
use crate::strategy::plan;
use crate::strategy::prepare::{INPUT_EFFORT, simplify, working_copy};

/// An automaton, over the same propositions, that accepts the words that `automaton` rejects.
///
/// Unless the options need one, it has no useless states, so the complement of a universal automaton has no states at all.
/// The same input and options always give the same result.
pub fn complement(automaton: &Automaton, options: &Options) -> Result<Automaton> {
    options.run(automaton.depth(), |budget| {
        let labels = &mut Labels::resume(&automaton.labels, budget)?;
        let propositions = automaton.propositions().len();
        budget.note("input states", automaton.state_count());
        let result = if let Some(game) = alternation::game(automaton) {
            alternation::complement(game, propositions, labels, options)?
        } else {
            let graph = simplify(
                &working_copy(automaton, options.name_states),
                labels,
                options,
                INPUT_EFFORT,
            )?;
            budget.note("states after reducing", graph.len());
            match plan::listing(options)? {
                _ if options.deterministic => deterministic(&graph, true, labels, options)?,
                plan => listing::complement(plan, graph, propositions, labels, options)?,
            }
        };
        Ok(options.wrap(&automaton.alphabet, result, labels)?)
    })
}

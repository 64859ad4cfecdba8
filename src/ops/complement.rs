//! Listed complements.

use crate::automaton::{Automaton, Labels};
use crate::error::Result;
use crate::options::{Acceptance, Options};
use crate::strategy::prepare::{INPUT_EFFORT, simplify, working_copy};
use crate::strategy::{listing, plan};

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
        let result =
            listing::complement(plan::listing(options)?, graph, propositions, labels, options)?;
        budget.note("states", result.len());
        budget.note("edges", result.edges().len());
        budget.note("colours", result.colour_count());
        Ok(Automaton {
            state_based: options.state_based,
            generalized: options.acceptance == Acceptance::GeneralizedBuchi,
            ..automaton.derive(result, labels)?
        })
    })
}

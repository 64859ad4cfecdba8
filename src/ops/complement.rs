//! Listed complements.

use super::run::alternating;
use crate::automaton::{Automaton, Labels};
use crate::error::Result;
use crate::options::Options;
use crate::strategy::determinize::deterministic;
use crate::strategy::listing;
use crate::strategy::operations::complement_alternating;
use crate::strategy::plan::{self, ListingPlan};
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
        let result = if let Some(alternating) = alternating(automaton, budget)? {
            complement_alternating(&alternating, propositions, labels, options)?
        } else {
            let (input, plan) =
                (working_copy(automaton, options.name_states), plan::listing(options)?);
            // A dual is reduced in any case, and is no larger than its input.
            let graph = match matches!(plan, ListingPlan::Smallest { .. })
                && input.is_deterministic(labels)?
            {
                true => input,
                false => simplify(&input, labels, options, INPUT_EFFORT)?,
            };
            budget.note("states after reducing", graph.len());
            match options.deterministic {
                true => deterministic(&graph, true, labels, options)?,
                false => listing::complement(plan, graph, propositions, labels, options)?,
            }
        };
        Ok(options.wrap(&automaton.alphabet, result, labels)?)
    })
}

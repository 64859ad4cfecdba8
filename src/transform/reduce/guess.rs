//! The check of a deterministic graph that was only guessed to have the words of another.

use crate::automaton::{Condition, Graph, Labels, Lasso};
use crate::support::Bounded;
use crate::transform::product::first_pairs;

/// A wrong guess mostly shows in the first pairs. These are looked at, and then so many times more.
const FIRST_PAIRS: usize = 128;
const GROWTH: usize = 8;

/// Words on which `guess` and `original` disagree, from a cycle of their product, if it has one.
/// Both are deterministic and read the same finite words, so each word has a run in both or in neither.
pub fn disagreement(
    guess: &Graph,
    original: &Graph,
    labels: &mut Labels,
) -> Bounded<Option<Lasso>> {
    let (first, second) =
        (original.condition().clone(), guess.condition().shifted(original.colour_count()));
    let one_only = Condition::any(
        [[first.negated(), second.clone()], [first, second.negated()]].map(Condition::all),
    );
    let mut most = labels.budget.threshold(FIRST_PAIRS).max(1);
    loop {
        let mut product = first_pairs(original, guess, most, labels)?;
        product.set_acceptance(one_only.clone(), product.colour_count());
        let found = Lasso::accepted_by(&product, labels.budget)?;
        if found.is_some() || product.len() <= most {
            return Ok(found);
        }
        most *= GROWTH;
    }
}

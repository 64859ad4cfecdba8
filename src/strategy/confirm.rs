//! No counterexample leaves elco unchecked.

use crate::automaton::{Alphabet, Graph, Labels, Lasso, Word};
use crate::error::Error;
use crate::support::{Outcome, Phase};

/// A short word is worth a millisecond, and one part in this many of the work that found it.
const SHORTENING: u64 = 100_000;
const SHORTENING_SHARE: u64 = 4;

/// Picks a word of `found`, checks that `left` accepts it and `right` does not, and shortens it.
/// The graphs are the inputs as they were read, so the check trusts no reduction and no construction.
pub fn confirm(
    found: Option<Lasso>,
    [left, right]: [&Graph; 2],
    alphabet: &Alphabet,
    labels: &mut Labels,
) -> Outcome<Option<Word>> {
    let Some(found) = found else { return Ok(None) };
    labels.budget.enter(Phase::Checking);
    let refutes = |word: &Lasso, labels: &mut Labels| {
        Ok(word.meets(left, labels)? && !word.meets(right, labels)?)
    };
    let (word, before) = (alphabet.pick_letters(&found, labels)?, labels.budget.spent());
    if !refutes(&word, labels)? {
        let word = Word::spell(&word, alphabet, labels)?;
        return Err(Error::Internal(format!("`{word}` was found but is no counterexample")).into());
    }
    let effort = SHORTENING + before / SHORTENING_SHARE;
    Ok(Some(Word::spell(&word.shortened(effort, labels, refutes)?, alphabet, labels)?))
}

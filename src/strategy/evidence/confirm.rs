//! No counterexample leaves elco unchecked.

use crate::automaton::{Alphabet, Graph, Labels, Lasso, Word};
use crate::error::Error;
use crate::support::{Bounded, Outcome, Phase};

/// A short word is worth a millisecond, and one part in this many of the work that found it.
const SHORTENING: u64 = 100_000;
const SHORTENING_SHARE: u64 = 4;

/// A word over so few is read at a glance, and its question is often over in microseconds.
const FEW_PROPOSITIONS: usize = 6;

#[derive(Clone, Copy)]
pub struct Tidying {
    /// What it took to find the word.
    pub work: u64,
    /// Whether propositions are set to false where that does no harm.
    pub rests: bool,
}

/// Picks a word of `found`, checks that all of `left` accept it and `right` does not, and shortens it.
/// The graphs are the inputs as they were read, so the check trusts no reduction and no construction.
pub fn confirm(
    found: Option<Lasso>,
    (left, right): (&[&Graph], &Graph),
    alphabet: &Alphabet,
    labels: &mut Labels,
) -> Outcome<Option<Word>> {
    let Some(found) = found else { return Ok(None) };
    let word = alphabet.pick_letters(&found, labels)?;
    let refutes = |word: &Lasso, labels: &mut Labels| separates(word, left, right, labels);
    let tidying = Tidying {
        work: labels.budget.spent(),
        rests: alphabet.propositions.len() > FEW_PROPOSITIONS,
    };
    confirmed(word, tidying, labels, refutes, |word, labels| Word::spell(word, alphabet, labels))
        .map(Some)
}

/// Whether all of `left` accept `word`, which is one word, and `right` does not.
pub fn separates(
    word: &Lasso,
    left: &[&Graph],
    right: &Graph,
    labels: &mut Labels,
) -> Bounded<bool> {
    for graph in left {
        if !word.meets(graph, labels)? {
            return Ok(false);
        }
    }
    Ok(!word.meets(right, labels)?)
}

/// Checks that `word` `refutes` the claim, and shortens it.
pub fn confirmed(
    word: Lasso,
    Tidying { work, rests }: Tidying,
    labels: &mut Labels,
    refutes: impl Fn(&Lasso, &mut Labels) -> Bounded<bool>,
    spell: impl Fn(&Lasso, &Labels) -> Bounded<Word>,
) -> Outcome<Word> {
    labels.budget.enter(Phase::Checking);
    if !refutes(&word, labels)? {
        let word = spell(&word, labels)?;
        return Err(Error::Internal(format!("`{word}` was found but is no counterexample")).into());
    }
    let effort = SHORTENING + work / SHORTENING_SHARE;
    let word = word.shortened(effort, labels, &refutes)?;
    let word = if rests { word.rested(effort, labels, refutes)? } else { word };
    Ok(spell(&word, labels)?)
}

//! Replays a counterexample on the circuit and the properties as they were read, and shortens it.

use super::{Property, Subject};
use crate::automaton::{Counterexample, Label, Labels, Lasso, Word};
use crate::netlist::{Cone, Replay, Wiring};
use crate::strategy::evidence::confirm::{Tidying, confirmed, separates};
use crate::strategy::question::formula::{Formula, Steps};
use crate::strategy::question::left::Left;
use crate::support::{Bounded, Outcome};

/// A tenth of a second, to go on from a finite counterexample of a safety automaton until the latches repeat.
const CLOSING: u64 = 10_000_000;

impl<'a> Subject<'a> {
    pub(super) fn confirm(
        &self,
        property: &Property<'a>,
        found: &Counterexample,
        work: u64,
        labels: &mut Labels,
    ) -> Outcome<Word> {
        let tidying = Tidying { work, rests: true };
        let word =
            found.clone().into_lasso().first_instance(self.alphabet.propositions.len(), labels)?;
        let separates = |word: &Lasso, labels: &mut Labels| {
            let own = if let Property::Formula(own, _) = property { Some(own) } else { None };
            let formulas = &Vec::from_iter(self.formulas.iter().copied().chain(own));
            Ok(separates(word, &self.left(property), property.right(), labels)?
                && Left { formulas, ..Left::default() }.members_accept(word, labels)?)
        };
        let Some(wiring) = self.wiring else {
            return confirmed(word, tidying, labels, separates, |word, labels| {
                Word::spell(word, self.alphabet, labels)
            });
        };
        let cone = &wiring.cone(self.declared(property), property.goal(), labels.budget)?;
        let spell =
            |found, labels: &Labels| wiring.spell(&found, &cone.watched, self.alphabet, labels);
        if let Property::Formula(violation, _) = property
            && let Some(most) = self.bad_prefix_within(property, found, labels)?
        {
            let length =
                |word: &Lasso, labels: &Labels| deciding_length(violation, word, most, labels);
            let refutes = |other: &Lasso, labels: &mut Labels| {
                let steps = match length(other, labels)? {
                    Some(steps) => steps,
                    // As for `X(a & !a)`, the evaluator may not see that no future helps. It then tries one.
                    None if *other == word && separates(other, labels)? => most,
                    None => return Ok(false),
                };
                Ok(wiring.replay(other, cone, steps, labels)? != Replay::Fails)
            };
            return confirmed(word.clone(), tidying, labels, refutes, |word, labels| {
                spell(start_of(word, length(word, labels)?.unwrap_or(most)), labels)
            });
        }
        let word = match found {
            _ if property.is_bad_state() => {
                let length = |word: &Lasso, most, labels: &Labels| {
                    let end = wiring.replay(word, cone, most, labels)?;
                    Ok(if let Replay::BadAt(step) = end { step + 1 } else { 0 })
                };
                let most = length(&word, usize::MAX, labels)?;
                let refutes = |word: &Lasso, labels: &mut Labels| {
                    Ok(length(word, most, labels)? > 0 && separates(word, labels)?)
                };
                return confirmed(word, tidying, labels, refutes, |word, labels| {
                    spell(start_of(word, length(word, most, labels)?.max(1)), labels)
                });
            }
            Counterexample::Infinite(_) => word,
            Counterexample::Finite(path) => {
                match closed(&word, path.len(), wiring, cone, labels)? {
                    Some(lasso) => lasso,
                    None => {
                        let refutes = |word: &Lasso, labels: &mut Labels| {
                            Ok(wiring.replay(word, cone, path.len(), labels)? != Replay::Fails
                                && separates(&start_of(word, path.len()).into_lasso(), labels)?)
                        };
                        return confirmed(word, tidying, labels, refutes, |word, labels| {
                            spell(start_of(word, path.len()), labels)
                        });
                    }
                }
            }
        };
        let refutes = |word: &Lasso, labels: &mut Labels| {
            Ok(wiring.replays(word, cone, labels)? && separates(word, labels)?)
        };
        confirmed(word, tidying, labels, refutes, |word, labels| {
            spell(Counterexample::Infinite(word.clone()), labels)
        })
    }

    /// So many steps of `found` make a bad prefix of `property`, if that is to be shown.
    fn bad_prefix_within(
        &self,
        property: &Property,
        found: &Counterexample,
        labels: &mut Labels,
    ) -> Bounded<Option<usize>> {
        let word = match found {
            Counterexample::Finite(path) => return Ok(Some(path.len())),
            Counterexample::Infinite(word) => word,
        };
        // A safety automaton that outlasts a round of the cycle for each of its states goes on for ever.
        let most = word.prefix.len() + word.cycle.len() * property.right().len();
        Ok(self.has_bad_prefixes(property, labels)?.then_some(most))
    }
}

/// The fewest steps of `word`, if `most` are enough, after which `formula` is true whatever follows.
fn deciding_length(
    formula: &Formula,
    word: &Lasso,
    most: usize,
    labels: &Labels,
) -> Bounded<Option<usize>> {
    let decides = |length| {
        formula.accepts(&Steps::of(&start_of(word, length).into_lasso(), labels)?, labels.budget)
    };
    if !decides(most)? {
        return Ok(None);
    }
    let (mut too_few, mut enough) = (0, most);
    while enough - too_few > 1 {
        let middle = too_few.midpoint(enough);
        *(if decides(middle)? { &mut enough } else { &mut too_few }) = middle;
    }
    Ok(Some(enough))
}

fn start_of(word: &Lasso, length: usize) -> Counterexample {
    Counterexample::Finite(word.letters().take(length).collect())
}

/// A word of an endless circuit that begins as `word` does, unless its latches are slow to repeat.
fn closed(
    word: &Lasso,
    length: usize,
    wiring: &Wiring,
    cone: &Cone,
    labels: &mut Labels,
) -> Bounded<Option<Lasso>> {
    let path: Vec<Label> = word.letters().take(length).collect();
    labels.budget.attempt_exactly(CLOSING, || wiring.continued(&path, cone, labels))
}

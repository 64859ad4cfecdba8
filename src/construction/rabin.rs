//! The paper's monitor for one generalized Rabin pair, and its safe-run fall-through.
//!
//! A run violates the pair if it shows the `Fin` colour for ever, or stops showing an `Inf` colour.
//! Sound: the breakpoint empties only when each of its `R` runs has shown the first and each of
//! its `C` runs has become safe, and a safe run cannot show its colour. Complete: guess each
//! entering run's reason, and make a `C` run safe once it is.

use super::sets::{Memory, Sets, Signature};
use crate::automaton::{Colour, Condition};

/// Its sets are `B`, `R` (runs that will see the `Fin` colour again and again),
/// `C` (runs that will stop seeing some `Inf` colour) and one `S` for each `Inf` colour.
#[derive(Clone)]
pub struct Rabin {
    fin: Option<Colour>,
    infs: Vec<Colour>,
    /// Whether safe runs try the `Inf` colours in turn, so that none is guessed.
    fall_through: bool,
}

impl Rabin {
    /// `None` unless `condition` is at most one `Fin` and any `Inf`, in conjunction.
    pub fn new(condition: &Condition, fall_through: bool) -> Option<Self> {
        let atoms = condition.conjuncts();
        let fin = atoms.iter().find_map(Condition::as_fin);
        let infs: Vec<Colour> = atoms.iter().filter_map(Condition::as_inf).collect();
        (infs.len() + fin.iter().len() == atoms.len()).then_some(Self { fin, infs, fall_through })
    }

    pub fn signature(&self) -> Signature {
        let safe = (1..=self.infs.len()).map(|j| format!("S{j}"));
        let sets = ["B", "R", "C"].map(String::from).into_iter().chain(safe).collect();
        Signature { sets, phases: Vec::new(), loads_initial: false }
    }

    pub fn step<S: Sets>(&self, s: &mut S, memory: &mut Memory<S>) -> Option<S::Bit> {
        let [breakpoint, recurring, checked, safe @ ..] = &mut memory.sets[..] else { return None };
        let accepting = s.is_empty(breakpoint);
        let all_safe = self.advance_safe(s, breakpoint, checked, safe)?;
        let [inspected_recurring, inspected_checked] =
            [&*recurring, &*checked].map(|set| s.intersection(breakpoint, set));
        *recurring = s.post(recurring, None);
        // A checked run that merges into a safe one becomes safe. No other two kinds may merge.
        *checked = s.post(checked, None);
        let others = s.union(checked, &all_safe);
        let clash = s.intersection(recurring, &others);
        s.require_empty(&clash)?;
        *checked = s.minus(checked, &all_safe);

        let undecided = s.post(&inspected_checked, None);
        let mut undecided = s.minus(&undecided, &all_safe);
        for set in safe.iter_mut().filter(|_| !self.fall_through) {
            let chosen = s.guess_subset(&undecided);
            *set = s.union(set, &chosen);
            *checked = s.minus(checked, &chosen);
            undecided = s.minus(&undecided, &chosen);
        }
        let held = s.union(recurring, &others);
        let entering = s.minus(&s.upcoming(), &held);
        let to_recurring = match self.fin {
            None => s.empty(),
            Some(_) if self.infs.is_empty() => entering.clone(),
            Some(_) => s.guess_subset(&entering),
        };
        let to_checked = s.minus(&entering, &to_recurring);
        *recurring = s.union(recurring, &to_recurring);
        *checked = s.union(checked, &to_checked);

        let unseen = s.post(&inspected_recurring, self.fin);
        let (remaining, reloaded) = (s.union(&unseen, &undecided), s.union(recurring, checked));
        *breakpoint = s.select(accepting, &reloaded, &remaining);
        Some(accepting)
    }

    /// Moves the safe sets one step, and returns their union.
    fn advance_safe<S: Sets>(
        &self,
        s: &mut S,
        breakpoint: &S::Set,
        checked: &S::Set,
        safe: &mut [S::Set],
    ) -> Option<S::Set> {
        let mut falling = s.empty();
        if self.fall_through && !safe.is_empty() {
            let (inspected, guess) = (s.intersection(breakpoint, checked), s.guess(s.bit(true)));
            falling = s.only_if(guess, &inspected);
        }
        for (set, &colour) in safe.iter_mut().zip(&self.infs) {
            let all = s.union(set, &falling);
            falling = s.moving(&all, Some(colour));
            *set = s.post(&all, Some(colour));
            if !self.fall_through {
                s.require_empty(&falling)?;
                falling = s.empty();
            }
        }
        s.require_empty(&falling)?;
        let mut later = s.empty();
        for set in safe.iter_mut().rev() {
            if self.fall_through {
                *set = s.minus(set, &later);
            } else {
                let clash = s.intersection(set, &later);
                s.require_empty(&clash)?;
            }
            later = s.union(&later, set);
        }
        Some(later)
    }
}

//! Makes a word easier to read, while it stays what a caller wants.

use super::{Labels, Lasso};
use crate::support::{BitSet, Bounded, Distinct};

/// How many of its letters are tried as the whole word. Each try costs a check.
const SINGLE_LETTERS: usize = 4;

impl Lasso {
    /// Drops stretches of the prefix and the cycle, long ones first, while the lasso stays
    /// `acceptable` and for up to `effort` units of work.
    pub fn shortened(
        mut self,
        effort: u64,
        labels: &mut Labels,
        acceptable: impl Fn(&Self, &mut Labels) -> Bounded<bool>,
    ) -> Bounded<Self> {
        let mut stretch = self.prefix.len().max(self.cycle.len());
        labels.budget.attempt(effort, || {
            // One letter for ever is the easiest to read, and often enough.
            for &letter in self.labels().iter().collect::<Distinct<_>>().iter().take(SINGLE_LETTERS)
            {
                let single = Self { prefix: Vec::new(), cycle: vec![*letter] };
                if single == self || acceptable(&single, labels)? {
                    self = single;
                    return Ok(());
                }
            }
            while stretch > 0 {
                let mut start = 0;
                while start < self.prefix.len() + self.cycle.len() {
                    let mut shorter = self.clone();
                    let (part, from) = match start.checked_sub(self.prefix.len()) {
                        Some(from) => (&mut shorter.cycle, from),
                        None => (&mut shorter.prefix, start),
                    };
                    let dropped = part.drain(from..part.len().min(from + stretch)).count();
                    labels.budget.spend(100)?;
                    match !shorter.cycle.is_empty() && acceptable(&shorter, labels)? {
                        true => self = shorter.rolled(),
                        false => start += dropped,
                    }
                }
                stretch /= 2;
            }
            Ok(())
        })?;
        Ok(self)
    }

    /// Makes variables false in all letters, many at once first, on the same terms. It is one word.
    pub fn rested(
        mut self,
        effort: u64,
        labels: &mut Labels,
        acceptable: impl Fn(&Self, &mut Labels) -> Bounded<bool>,
    ) -> Bounded<Self> {
        labels.budget.attempt(effort, || {
            let mut raised = BitSet::new();
            for letter in self.labels() {
                labels.budget.spend(labels.path(letter).count())?;
                raised.extend(labels.path(letter).filter(|entry| entry.1).map(|entry| entry.0));
            }
            let raised = Vec::from_iter(raised.iter());
            let mut pending = Vec::from_iter((!raised.is_empty()).then_some(&raised[..]));
            while let Some(group) = pending.pop() {
                let quiet = self.try_map(|letter| {
                    let rest = |(own, value)| (own, value && group.binary_search(&own).is_err());
                    labels.cube(Vec::from_iter(labels.path(letter).map(rest)).into_iter())
                })?;
                if acceptable(&quiet, labels)? {
                    self = quiet.rolled();
                } else if group.len() > 1 {
                    pending.extend(<[_; 2]>::from(group.split_at(group.len() / 2)));
                }
            }
            Ok(())
        })?;
        Ok(self)
    }
}

//! What the schedule asks of a solver.

use crate::automaton::{Label, Labels};
use crate::strategy::question::problem::{Finding, Problem};
use crate::support::{Bounded, in_rounds};

pub trait Solver: Sync {
    /// For `--stats`.
    fn name(&self) -> &'static str;

    /// For the log.
    fn describe(&self) -> String {
        self.name().into()
    }

    /// A solver that cannot tell ends with [`Stop::Inconclusive`](crate::support::Stop::Inconclusive).
    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding>;

    /// Whether a glance at the problem leaves it the share of time that the lineup gives it.
    fn is_promising(&self, _: Problem, _: &mut Labels) -> Bounded<bool> {
        Ok(true)
    }

    /// Whether it would share work between this problem and others with the same left side.
    fn shares_work(&self, _: Problem, _: &mut Labels) -> Bounded<bool> {
        Ok(false)
    }

    /// Works on such problems until none is open.
    fn solve_together(&self, batch: &dyn Batch, labels: &mut Labels) -> Bounded<()> {
        batch.finish(labels, &mut |position, labels| {
            self.solve(batch.problems()[position], labels).map(Some)
        })
    }

    /// At least the letters that occur in words of the left side.
    fn letters_of_left(&self, _: Problem, _: &mut Labels) -> Bounded<Label> {
        Ok(Label::TRUE)
    }

    /// Whether its memory grows with its running time, so that it would crowd out a rival.
    fn is_memory_bound(&self) -> bool {
        false
    }
}

/// A try at the problem in this position. `None` leaves it for later.
pub type Try<'a> = &'a mut dyn FnMut(usize, &mut Labels) -> Bounded<Option<Finding>>;

/// Some ten milliseconds.
const FIRST_EFFORT: u64 = 1_000_000;
const EFFORT_GROWTH: u64 = 4;

/// Problems that differ only in their right sides, and the place for their answers.
pub trait Batch {
    fn problems(&self) -> &[Problem<'_>];

    /// How many still need an answer from this solver.
    fn open(&self) -> usize;

    /// Gives each open problem one try within `effort`, and takes note of how that ends.
    fn round(&self, effort: u64, labels: &mut Labels, solve: Try) -> Bounded<()>;

    /// Goes round until none is open. Before each round, `share` gets as much effort as all tries will.
    fn finish_sharing(
        &self,
        labels: &mut Labels,
        share: &mut dyn FnMut(u64) -> Bounded<()>,
        solve: Try,
    ) -> Bounded<()> {
        in_rounds(FIRST_EFFORT, EFFORT_GROWTH, |effort| {
            if self.open() > 1 {
                share(effort.saturating_mul(self.open() as u64))?;
            }
            self.round(if self.open() > 1 { effort } else { u64::MAX }, labels, solve)?;
            Ok((self.open() == 0).then_some(()))
        })
    }

    fn finish(&self, labels: &mut Labels, solve: Try) -> Bounded<()> {
        self.finish_sharing(labels, &mut |_| Ok(()), solve)
    }
}

//! Decides many problems, so that a hard one keeps no other from its answer.
//!
//! Each solver goes round the open problems with growing caps. All write to one board, and skip
//! what another has decided. Problems with one left side form a group, which a solver gets as a batch.

use super::lineup::{self, Lineup};
use super::portfolio::race;
use crate::automaton::{Counterexample, Labels, Word};
use crate::error::Error;
use crate::strategy::question::problem::{Batch, Finding, Problem, Solver, Try};
use crate::support::{Bounded, Failure, Outcome, Stop};
use std::cell::Cell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Some ten milliseconds. Each round starts afresh, so the lost ones cost a third of the last.
const FIRST_EFFORT: u64 = 1_000_000;
const EFFORT_GROWTH: u64 = 4;
/// A batch may take this many efforts for each problem: its own, and the rest for what they share.
const EFFORTS_PER_PROBLEM: u64 = 4;

/// Problems with one left side, and the number of each among those of all groups.
pub struct Group<'a> {
    pub problems: Vec<Problem<'a>>,
    pub numbers: Vec<usize>,
}

/// Checks a counterexample to the problem with this number, and makes it a word with this effort for shortening.
pub type Confirm<'a> =
    &'a (dyn Fn(usize, &Counterexample, u64, &mut Labels) -> Outcome<Word> + Sync);

/// Learns of each answer at once: the number of the problem, and its counterexample if it has one.
pub type Announce<'a> = &'a (dyn Fn(usize, Option<&Word>) + Sync);

/// For each problem, its counterexample if it has one, or why it is undecided.
pub fn decide_each(
    groups: &[Group],
    confirm: Confirm,
    announce: Announce,
    labels: &mut Labels,
) -> Outcome<Vec<Bounded<Option<Word>>>> {
    let count = groups.iter().map(|group| group.numbers.len()).sum();
    let board = Board {
        groups,
        confirm,
        announce,
        answers: (0..count).map(|_| OnceLock::new()).collect(),
        decided: AtomicUsize::new(0),
    };
    let ended = if count == 0 { Ok(()) } else { board.fill(labels) };
    let answer = |answer: OnceLock<Result<_, Error>>| match answer.into_inner() {
        Some(answer) => Ok(Ok(answer?)),
        None => Ok(Err(ended.expect_err("a solver ends well only with the board full"))),
    };
    board.answers.into_iter().map(answer).collect()
}

struct Board<'a> {
    groups: &'a [Group<'a>],
    confirm: Confirm<'a>,
    announce: Announce<'a>,
    answers: Vec<OnceLock<Result<Option<Word>, Error>>>,
    decided: AtomicUsize,
}

impl Board<'_> {
    fn fill(&self, labels: &mut Labels) -> Bounded<()> {
        self.show_progress(0, labels);
        let problems =
            Vec::from_iter(self.groups.iter().flat_map(|group| group.problems.iter().copied()));
        let Lineup { opener, portfolio } = lineup::of(&problems, labels);
        if let Some((opener, effort)) = opener {
            match labels.budget.attempt(effort, || self.work(opener, labels)) {
                Ok(Some(())) => return Ok(()),
                Err(stop) if !stop.concerns_one_solver() => return Err(stop),
                _ => {}
            }
        }
        race(&portfolio, problems[0].depth, labels, &|solver, labels| self.work(solver, labels))
            .map(drop)
    }

    /// Ends when all are decided, or when `solver` has given up on all others.
    fn work(&self, solver: &dyn Solver, labels: &mut Labels) -> Bounded<()> {
        let (surrenders, mut effort) = (vec![Cell::new(None); self.answers.len()], FIRST_EFFORT);
        let is_open = |number: &usize| {
            self.answers[*number].get().is_none() && surrenders[*number].get().is_none()
        };
        loop {
            match (0..self.answers.len()).filter(is_open).count() {
                0 => break,
                1 => effort = u64::MAX,
                _ => {}
            }
            for group in self.groups {
                let open = group
                    .numbers
                    .iter()
                    .copied()
                    .zip(group.problems.iter().copied())
                    .filter(|entry| is_open(&entry.0));
                let (numbers, problems): (Vec<_>, Vec<_>) = open.unzip();
                if numbers.is_empty() {
                    continue;
                }
                let cap = effort.saturating_mul(EFFORTS_PER_PROBLEM * numbers.len() as u64);
                let turn = Turn {
                    board: self,
                    solver,
                    group: Group { problems, numbers },
                    effort,
                    surrenders: &surrenders,
                };
                match labels.budget.attempt(cap, || solver.solve_each(&turn, labels)) {
                    Err(stop) if stop.concerns_one_solver() => {
                        turn.group
                            .numbers
                            .iter()
                            .for_each(|&number| surrenders[number].set(Some(stop)));
                    }
                    other => _ = other?,
                }
            }
            effort = effort.saturating_mul(EFFORT_GROWTH);
        }
        let undecided =
            surrenders.iter().zip(&self.answers).filter(|(_, answer)| answer.get().is_none());
        undecided.filter_map(|(stop, _)| stop.get()).next().map_or(Ok(()), Err)
    }

    fn record(&self, number: usize, answer: Result<Option<Word>, Error>, labels: &Labels) {
        if self.answers[number].set(answer).is_ok() {
            if let Some(Ok(word)) = self.answers[number].get() {
                (self.announce)(number, word.as_ref());
            }
            self.show_progress(1 + self.decided.fetch_add(1, Relaxed), labels);
        }
    }

    fn show_progress(&self, decided: usize, labels: &Labels) {
        labels
            .budget
            .note("properties decided", format_args!("{decided} of {}", self.answers.len()));
    }
}

/// One solver's turn on the open problems of a group.
struct Turn<'a> {
    board: &'a Board<'a>,
    solver: &'a dyn Solver,
    group: Group<'a>,
    effort: u64,
    /// By number, why this solver gave a problem up.
    surrenders: &'a [Cell<Option<Stop>>],
}

impl Turn<'_> {
    /// A word against one problem is often one against others. It took `work` to find.
    fn refute(
        &self,
        position: usize,
        found: &Counterexample,
        work: u64,
        labels: &mut Labels,
    ) -> Bounded<()> {
        let Group { problems, numbers } = &self.group;
        let word = match found {
            Counterexample::Infinite(word) => Counterexample::Infinite(
                word.first_instance(problems[position].propositions, labels)?,
            ),
            path => path.clone(),
        };
        for other in [position].into_iter().chain(0..problems.len()) {
            if self.is_open(other)
                && (other == position
                    || matches!(&word, Counterexample::Infinite(word) if !word.meets(problems[other].right, labels)?))
            {
                let answer = match (self.board.confirm)(
                    numbers[other],
                    &word,
                    if other == position { work } else { 0 },
                    labels,
                ) {
                    Ok(word) => Ok(Some(word)),
                    Err(Failure::Error(error)) => Err(error),
                    Err(Failure::Stopped(stop)) => return Err(stop),
                };
                self.board.record(numbers[other], answer, labels);
            }
        }
        Ok(())
    }
}

impl Batch for Turn<'_> {
    fn problems(&self) -> &[Problem<'_>] {
        &self.group.problems
    }

    fn effort(&self) -> u64 {
        self.effort
    }

    fn is_open(&self, position: usize) -> bool {
        let number = self.group.numbers[position];
        self.board.answers[number].get().is_none() && self.surrenders[number].get().is_none()
    }

    fn try_one(&self, position: usize, labels: &mut Labels, solve: Try) -> Bounded<()> {
        if !self.is_open(position) {
            return Ok(());
        }
        let (budget, number, start) =
            (labels.budget, self.group.numbers[position], labels.budget.spent());
        let finding = match budget.attempt(self.effort, || solve(labels)) {
            Err(stop) if stop.concerns_one_solver() => {
                self.surrenders[number].set(Some(stop));
                None
            }
            other => other?.flatten(),
        };
        let Some(finding) = finding else { return Ok(()) };
        budget.note("engine", self.solver.name());
        match finding {
            Finding::Included(_) => self.board.record(number, Ok(None), labels),
            // A cap here would throw the word away.
            Finding::Word(word) => {
                let work = budget.spent() - start;
                budget.uncapped(|| {
                    self.refute(position, &Counterexample::Infinite(word), work, labels)
                })?
            }
            Finding::Path(path) => {
                let work = budget.spent() - start;
                budget.uncapped(|| {
                    self.refute(position, &Counterexample::Finite(path), work, labels)
                })?
            }
        }
        Ok(())
    }
}

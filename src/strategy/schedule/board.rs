//! The answers to many problems, which all solvers write to. Each skips what another has decided.

use crate::automaton::Labels;
use crate::error::Error;
use crate::strategy::question::problem::{Finding, Problem};
use crate::strategy::solver::{Batch, Solver, Try};
use crate::support::{Bounded, Failure, OrderedMap, Outcome, Stop};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};

/// Problems with one left side, and the number of each on the board.
pub struct Group<'a> {
    pub problems: Vec<Problem<'a>>,
    pub numbers: Vec<usize>,
    /// Two solvers that finish together can both call it for one problem.
    pub conclude: Conclude<'a>,
}

/// Checks a finding on the problem with this number, which took so much work, and keeps it.
pub type Conclude<'a> = &'a (dyn Fn(usize, Finding, u64, &mut Labels) -> Outcome<()> + Sync);

#[derive(Default)]
struct Entry {
    /// What the first solver to finish said, checked or not.
    is_yes: OnceLock<bool>,
    /// With an error, bounded search has finished the depth.
    concluded: OnceLock<Bounded<()>>,
    /// By solver, where its last try ended.
    progress: Mutex<OrderedMap<String, String>>,
}

pub struct Board {
    entries: Vec<Entry>,
    decided: AtomicUsize,
    /// It ends all work.
    fault: OnceLock<Error>,
}

impl Board {
    pub fn new(count: usize) -> Self {
        let entries = (0..count).map(|_| Entry::default()).collect();
        Self { entries, decided: AtomicUsize::new(0), fault: OnceLock::new() }
    }

    pub fn is_open(&self, number: usize) -> bool {
        self.entries[number].concluded.get().is_none() && self.fault.get().is_none()
    }

    pub fn is_full(&self) -> bool {
        self.decided.load(Relaxed) == self.entries.len() || self.fault.get().is_some()
    }

    pub fn is_past_the_depth(&self, number: usize) -> bool {
        self.entries[number].concluded.get() == Some(&Err(Stop::Depth))
    }

    /// A line for each solver that has worked on the problem.
    pub fn progress(&self, number: usize) -> Vec<String> {
        let all = self.entries[number].progress.lock().unwrap_or_else(PoisonError::into_inner);
        all.iter().map(|(solver, end)| format!("{solver} ended {end}")).collect()
    }

    /// No conclusion may be used unless this succeeds.
    pub fn close(self) -> Outcome<()> {
        self.fault.into_inner().map_or(Ok(()), |error| Err(error.into()))
    }

    fn record(
        &self,
        conclude: Conclude,
        number: usize,
        finding: Finding,
        work: u64,
        labels: &mut Labels,
    ) -> Bounded<()> {
        let entry = &self.entries[number];
        if *entry.is_yes.get_or_init(|| finding.is_yes()) != finding.is_yes() {
            _ = self.fault.set(Error::Internal(
                "one solver said yes, and another found a counterexample".into(),
            ));
        } else if self.is_open(number) {
            match conclude(number, finding, work, labels) {
                Err(Failure::Stopped(stop)) => return Err(stop),
                Err(Failure::Error(error)) => _ = self.fault.set(error),
                Ok(()) => self.conclude(number, Ok(()), labels),
            }
        }
        Ok(())
    }

    fn conclude(&self, number: usize, how: Bounded<()>, labels: &Labels) {
        if self.entries[number].concluded.set(how).is_ok() {
            self.show_progress(1 + self.decided.fetch_add(1, Relaxed), labels);
        }
    }

    fn show_progress(&self, decided: usize, labels: &Labels) {
        if self.entries.len() > 1 {
            labels
                .budget
                .note("properties decided", format_args!("{decided} of {}", self.entries.len()));
        }
    }
}

/// One solver's work on one problem of a group, or on several that share work.
pub struct Job<'a> {
    board: &'a Board,
    pub solver: &'a dyn Solver,
    pub weight: u32,
    group: &'a Group<'a>,
    /// Among the group's.
    positions: Vec<usize>,
    problems: Vec<Problem<'a>>,
    /// For each, why the solver gave it up.
    surrenders: Mutex<Vec<Option<Stop>>>,
}

impl<'a> Job<'a> {
    /// The jobs of `solver` on the open problems of `groups`.
    pub fn all(
        board: &'a Board,
        groups: &'a [Group],
        (solver, weight): (&'a dyn Solver, u32),
        labels: &mut Labels,
    ) -> Bounded<Vec<Self>> {
        board.show_progress(board.decided.load(Relaxed), labels);
        let mut jobs = Vec::new();
        for group in groups {
            let (mut together, mut alone) = (Vec::new(), Vec::new());
            for position in
                (0..group.numbers.len()).filter(|&own| board.is_open(group.numbers[own]))
            {
                match group.numbers.len() > 1
                    && solver.shares_work(group.problems[position], labels)?
                {
                    true => together.push(position),
                    false => alone.push(vec![position]),
                }
            }
            for positions in [together].into_iter().chain(alone).filter(|own| !own.is_empty()) {
                let problems = positions.iter().map(|&position| group.problems[position]).collect();
                let surrenders = vec![None; positions.len()].into();
                jobs.push(Self { board, solver, weight, group, positions, problems, surrenders });
            }
        }
        Ok(jobs)
    }

    /// Works until none of its problems is open, unless a limit or a cap comes first.
    pub fn run(&self, labels: &mut Labels) -> Bounded<()> {
        let ended = match self.problems[..] {
            [only] => self.round(u64::MAX, labels, &mut |_, labels| {
                self.solver.solve(only, labels).map(Some)
            }),
            _ => self.solver.solve_together(self, labels),
        };
        if let Some(stop) = ended.err().or_else(|| self.surrender()) {
            self.note_end(0..self.positions.len(), stop, labels);
        }
        match ended {
            Err(stop) if stop.concerns_one_solver() => {
                self.surrenders().fill(Some(stop));
                Ok(())
            }
            other => other,
        }
    }

    fn note_end(&self, problems: std::ops::Range<usize>, stop: Stop, labels: &Labels) {
        let (solver, progress) = (self.solver.describe(), labels.budget.take_progress());
        log::info!("{solver} {stop} {progress}");
        for own in problems {
            let all = &self.board.entries[self.number(own)].progress;
            all.lock()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(solver.clone(), progress.clone());
        }
    }

    /// Why it gave up a problem that is still open.
    pub fn surrender(&self) -> Option<Stop> {
        let is_open = |own: &usize| self.board.is_open(self.number(*own));
        (0..self.positions.len()).filter(is_open).find_map(|own| self.surrenders()[own])
    }

    fn number(&self, own: usize) -> usize {
        self.group.numbers[self.positions[own]]
    }

    fn is_open(&self, own: usize) -> bool {
        self.board.is_open(self.number(own)) && self.surrenders()[own].is_none()
    }

    fn surrenders(&self) -> std::sync::MutexGuard<'_, Vec<Option<Stop>>> {
        self.surrenders.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A word against one problem is often one against others of the group.
    fn deliver(&self, own: usize, finding: Finding, work: u64, labels: &mut Labels) -> Bounded<()> {
        labels.budget.note("engine", self.solver.name());
        let verdict = if finding.is_yes() { "proves" } else { "refutes" };
        log::info!(
            "{} {verdict} claim {} {}",
            self.solver.describe(),
            self.number(own) + 1,
            labels.budget.take_progress()
        );
        let &Group { ref problems, ref numbers, conclude } = self.group;
        let (Finding::Word(word), [_, _, ..]) = (&finding, &numbers[..]) else {
            return self.board.record(conclude, self.number(own), finding, work, labels);
        };
        let word = word.first_instance(problems[0].propositions, labels)?;
        self.board.record(conclude, self.number(own), Finding::Word(word.clone()), work, labels)?;
        for (problem, &number) in problems.iter().zip(numbers) {
            if self.board.is_open(number) && !word.meets(problem.right, labels)? {
                self.board.record(conclude, number, Finding::Word(word.clone()), 0, labels)?;
            }
        }
        Ok(())
    }
}

impl Batch for Job<'_> {
    fn problems(&self) -> &[Problem<'_>] {
        &self.problems
    }

    fn open(&self) -> usize {
        (0..self.positions.len()).filter(|&own| self.is_open(own)).count()
    }

    fn round(&self, effort: u64, labels: &mut Labels, solve: Try) -> Bounded<()> {
        let budget = labels.budget;
        for own in (0..self.positions.len()).filter(|&own| self.is_open(own)) {
            let start = budget.spent();
            let tried = match effort {
                u64::MAX => solve(own, labels),
                _ => budget.attempt(effort, || solve(own, labels)).map(Option::flatten),
            };
            match tried {
                Err(stop) if stop.concerns_one_solver() => self.surrenders()[own] = Some(stop),
                Err(Stop::Depth) => {
                    self.note_end(own..own + 1, Stop::Depth, labels);
                    self.board.conclude(self.number(own), Err(Stop::Depth), labels);
                }
                Err(stop) => return Err(stop),
                Ok(None) => {}
                // A cap here would throw the finding away.
                Ok(Some(finding)) => {
                    let work = budget.spent() - start;
                    budget.uncapped(|| self.deliver(own, finding, work, labels))?
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::Label;
    use crate::support::{Budget, Phase};

    #[test]
    fn solvers_that_disagree_are_a_fault_whichever_comes_first() {
        let budget = Budget::unlimited(Phase::Analysing);
        let finding = |is_yes| {
            if is_yes {
                Finding::Included(Default::default())
            } else {
                Finding::Path(vec![Label::TRUE])
            }
        };
        for verdicts in [[true, true], [true, false], [false, true], [false, false]] {
            let board = Board::new(1);
            verdicts.iter().for_each(|&own| {
                board
                    .record(&|_, _, _, _| Ok(()), 0, finding(own), 0, &mut Labels::new(&budget))
                    .unwrap()
            });
            let is_fault = matches!(board.close(), Err(Failure::Error(Error::Internal(_))));
            assert_eq!(is_fault, verdicts[0] != verdicts[1]);
        }
    }
}

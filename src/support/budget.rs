//! Counts work, and turns limits into early returns.

use super::{Bounded, Cancel, Limits, OrderedMap, Phase, Report, Stop, Stress, Watch};
use crate::error::{Error, Limit, LimitError};
use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::time::Instant;

/// The result of an operation, which can also fail for a reason of its own.
pub type Outcome<T> = Result<T, Failure>;

pub enum Failure {
    Stopped(Stop),
    Error(Error),
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self::Error(error.into())
    }
}

/// A bound on work that grows with the size of what is worked on.
#[derive(Clone, Copy)]
pub struct Cap {
    pub fixed: u64,
    pub per_item: u64,
}

impl Cap {
    pub fn of(self, items: usize) -> u64 {
        self.fixed + self.per_item * items as u64
    }
}

/// A check reads the clock, so it comes about every 0.1 ms.
const WORK_BETWEEN_CHECKS: u64 = 1 << 13;

/// The meter of one thread. A unit of work is roughly ten nanoseconds.
///
/// Choices depend on work and never on time, so that results are reproducible.
pub struct Budget<'t> {
    work: Cell<u64>,
    checkpoint: Cell<u64>,
    cap: Cell<u64>,
    watch: Watch,
    report: Option<Report>,
    is_quiet: Cell<bool>,
    /// The latest figures, while there is a report or somebody listens to the log.
    notes: RefCell<OrderedMap<&'static str, String>>,
    phase: Cell<(Phase, Instant)>,
    /// What an error says of a limit on time or memory.
    blamed: RefCell<String>,
    stress: Stress,
    /// For a task: ends its turn, and gives the work of the next, or `None` if it is to give up.
    pause: Option<&'t dyn Fn() -> Option<u64>>,
    turn_end: Cell<u64>,
}

impl<'t> Budget<'t> {
    pub fn new(limits: &Limits, report: Option<&Report>, phase: Phase) -> Self {
        Self::watching(Watch::new(limits), &limits.stress, report, phase)
    }

    fn watching(watch: Watch, stress: &Stress, report: Option<&Report>, phase: Phase) -> Self {
        report.inspect(|report| report.set_phase(phase));
        Self {
            work: Cell::new(0),
            checkpoint: Cell::new(0),
            cap: Cell::new(u64::MAX),
            watch,
            report: report.cloned(),
            is_quiet: Cell::new(false),
            notes: RefCell::default(),
            phase: Cell::new((phase, Instant::now())),
            blamed: RefCell::default(),
            stress: stress.clone(),
            pause: None,
            turn_end: Cell::new(u64::MAX),
        }
    }

    /// The default limits, for writers and other steps that take no options.
    pub fn unlimited(phase: Phase) -> Self {
        Self::new(&Limits::default(), None, phase)
    }

    /// The same limits for a task on this thread, whose first turn is so much `work`.
    pub(super) fn for_task<'p>(&self, work: u64, pause: &'p dyn Fn() -> Option<u64>) -> Budget<'p> {
        let mut budget =
            Budget::watching(self.watch.clone(), &self.stress, self.report(), self.phase());
        (budget.pause, budget.turn_end) = (Some(pause), work.into());
        budget
    }

    pub fn watch(&self) -> &Watch {
        &self.watch
    }

    /// Stops when the process has taken half of what it may still take now.
    pub fn with_half_the_memory(mut self) -> Self {
        self.watch.halve_memory();
        self
    }

    #[inline]
    pub fn spend(&self, units: usize) -> Bounded<()> {
        let work = self.work.get() + units as u64;
        self.work.set(work);
        if work < self.checkpoint.get() { Ok(()) } else { self.check() }
    }

    /// For work that is done already. What lies past a cap still counts against a task's turns.
    pub fn spend_in_arrears(&self, units: usize) -> Bounded<()> {
        if units as u64 > self.left() {
            let beyond = units - self.left() as usize;
            self.uncapped(|| self.spend(beyond))?;
        }
        self.spend(units)
    }

    pub fn spent(&self) -> u64 {
        self.work.get()
    }

    /// The work until the nearest cap.
    pub fn left(&self) -> u64 {
        self.cap.get().saturating_sub(self.work.get())
    }

    /// The work until that, or until the end of a task's turn.
    pub fn until_interruption(&self) -> u64 {
        self.left().min(self.turn_end.get().saturating_sub(self.work.get()))
    }

    /// Runs `job`, or gives `None` if it needs more than `units` of work.
    pub fn attempt<T>(&self, units: u64, job: impl FnOnce() -> Bounded<T>) -> Bounded<Option<T>> {
        self.attempt_exactly(self.stress.apply(units), job)
    }

    /// The same for a cap that has no fallback, and that tests therefore leave alone.
    pub fn attempt_exactly<T>(
        &self,
        units: u64,
        job: impl FnOnce() -> Bounded<T>,
    ) -> Bounded<Option<T>> {
        let (outer, phase) = (self.cap.get(), self.phase());
        let cap = outer.min(self.work.get().saturating_add(units));
        self.cap.set(cap);
        self.checkpoint.set(self.checkpoint.get().min(cap));
        let result = job();
        self.cap.set(outer);
        match result {
            // Work is paid for in advance, so what went past the cap was not done.
            Err(Stop::Work) if cap < outer => {
                self.work.set(self.work.get().min(cap));
                self.enter(phase);
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    /// Runs `job` without counting it against the caps of the attempts around it.
    pub fn uncapped<T>(&self, job: impl FnOnce() -> T) -> T {
        let before = self.work.get();
        let cap = self.cap.replace(u64::MAX);
        let result = job();
        let unpaid = self.work.replace(before) - before;
        self.turn_end.update(|end| end.saturating_sub(unpaid));
        self.cap.set(cap);
        self.checkpoint.set(0);
        result
    }

    /// Runs a `job` on the side, after which the phase and the figures are as before.
    pub fn quietly<T>(&self, job: impl FnOnce() -> T) -> T {
        let (was_quiet, phase) = (self.is_quiet.replace(true), self.phase.get());
        let result = job();
        self.is_quiet.set(was_quiet);
        self.phase.set(phase);
        result
    }

    fn report(&self) -> Option<&Report> {
        self.report.as_ref().filter(|_| !self.is_quiet.get())
    }

    /// A size at which one sound method gives way to another. Tests lower it at random.
    pub fn threshold(&self, size: usize) -> usize {
        self.stress.apply(size as u64) as usize
    }

    /// The same for the work of a first method. Tests often give it none.
    pub fn head_start(&self, work: u64) -> u64 {
        if self.stress.skips() { 0 } else { self.stress.apply(work) }
    }

    /// The bytes that the process may still take.
    pub fn memory_left(&self) -> u64 {
        self.watch.memory_left()
    }

    /// Fails unless an allocation of `bytes` fits the limits.
    pub fn reserve(&self, bytes: usize) -> Bounded<()> {
        // The periodic check is soon enough for anything smaller.
        const WORTH_CHECKING: usize = 4 << 20;
        if bytes >= WORTH_CHECKING && bytes as u64 > self.memory_left() {
            Err(Stop::Memory)
        } else {
            Ok(())
        }
    }

    /// Names what happens next, as in "time limit reached while ...".
    pub fn enter(&self, phase: Phase) {
        let (last, mut since) = self.phase.get();
        if let Some(report) = self.report() {
            let now = Instant::now();
            report.add_time(last, now - since);
            report.set_phase(phase);
            since = now;
        }
        self.phase.set((phase, since));
    }

    pub fn phase(&self) -> Phase {
        self.phase.get().0
    }

    /// Runs a step that many phases have. Afterwards it is the caller's phase again.
    pub fn during<T>(&self, phase: Phase, step: impl FnOnce() -> Bounded<T>) -> Bounded<T> {
        let outer = self.phase();
        self.enter(phase);
        step().inspect(|_| self.enter(outer))
    }

    /// Records a figure for `--stats` and the progress line.
    pub fn note(&self, name: &'static str, value: impl Display) {
        if let Some(report) = self.report() {
            report.set_figure(name, value.to_string());
        }
        if self.report.is_some() || log::log_enabled!(log::Level::Info) {
            self.notes.borrow_mut().insert(name, value.to_string());
        }
    }

    /// Names the step that any limit from now on is likely to be due to.
    pub fn blame(&self, step: String) {
        self.report().inspect(|report| report.set_figure("hard step", step.clone()));
        self.blamed.replace(step);
    }

    /// The phase, and the figures since the last call.
    pub fn take_progress(&self) -> String {
        let notes = self.notes.take().into_iter().map(|(name, value)| format!("; {name}: {value}"));
        format!("while {}{}", self.phase().text(), String::from_iter(notes))
    }

    pub fn explain_failure(&self, failure: Failure) -> Error {
        match failure {
            Failure::Stopped(stop) => self.explain(stop),
            Failure::Error(error) => error,
        }
    }

    pub fn explain(&self, stop: Stop) -> Error {
        let blamed = self.blamed.borrow();
        let (limit, detail) = match stop {
            Stop::Time => (Limit::Time, &**blamed),
            Stop::Memory => (Limit::Memory, &**blamed),
            Stop::Cancelled => (Limit::Cancelled, ""),
            Stop::Depth => (Limit::Depth, ""),
            Stop::Size => (Limit::Size, "more than 2^31 states, edges or BDD nodes"),
            Stop::Inconclusive => (
                Limit::Size,
                "this engine can neither prove nor refute it; the engine `auto` has more",
            ),
            Stop::Invalid => return Error::Internal("a proof was found but is not valid".into()),
            Stop::Work => return Error::Internal("a work cap escaped its attempt".into()),
        };
        LimitError::new(limit, self.phase(), detail.into()).into()
    }

    #[cold]
    fn check(&self) -> Bounded<()> {
        if self.work.get() >= self.cap.get() {
            return Err(Stop::Work);
        }
        // What ran over is taken from the next turns, or a job with long steps would starve the others.
        while let Some(pause) = self.pause.filter(|_| self.work.get() >= self.turn_end.get()) {
            let work = pause().ok_or(Stop::Cancelled)?;
            self.turn_end.update(|end| end.saturating_add(work));
        }
        self.watch.check()?;
        if self.stress.ends_at(self.work.get()) {
            return Err(Stop::Time);
        }
        self.checkpoint.set(self.work.get() + self.until_interruption().min(WORK_BETWEEN_CHECKS));
        Ok(())
    }
}

/// What another thread makes its budget from.
pub struct Fork {
    watch: Watch,
    stress: Stress,
    report: Option<Report>,
    phase: Phase,
}

impl Fork {
    /// The limits of `budget`, which `cancel` also stops.
    pub fn of(budget: &Budget, cancel: &Cancel) -> Self {
        let (stress, report) = (budget.stress.clone(), budget.report().cloned());
        Self { watch: budget.watch.fork(cancel), stress, report, phase: budget.phase() }
    }

    pub fn budget(self) -> Budget<'static> {
        Budget::watching(self.watch, &self.stress, self.report.as_ref(), self.phase)
    }
}

impl Drop for Budget<'_> {
    fn drop(&mut self) {
        let (phase, since) = self.phase.get();
        self.report.as_ref().inspect(|report| report.add_time(phase, since.elapsed()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_names_no_step_that_is_over() {
        let budget = Budget::unlimited(Phase::Converting);
        let is_named = |phase: Phase| budget.explain(Stop::Time).to_string().contains(phase.text());
        assert_eq!(budget.during(Phase::ReducingResult, || Ok(())), Ok(()));
        assert!(is_named(Phase::Converting));
        let abandoned = budget.attempt(1, || budget.during(Phase::Listing, || budget.spend(2)));
        assert!(abandoned == Ok(None) && is_named(Phase::Converting));
        let stopped = budget.during(Phase::Listing, || Err::<(), _>(Stop::Time));
        assert!(stopped.is_err() && is_named(Phase::Listing));
    }

    #[test]
    fn an_attempt_catches_only_its_own_cap() {
        let budget = Budget::unlimited(Phase::Analysing);
        let nested = |outer, inner, units| {
            budget.attempt(outer, || budget.attempt(inner, || budget.spend(units)))
        };
        assert_eq!(nested(100, 10, 5), Ok(Some(Some(()))));
        assert_eq!(nested(100, 10, 50), Ok(Some(None)));
        assert_eq!(nested(100, 10, 5000), Ok(Some(None)));
        assert_eq!(nested(10, 100, 50), Ok(None));
        assert_eq!(budget.spend(1 << 20), Ok(()));
    }
}

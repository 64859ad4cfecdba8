//! Counts work, and turns limits into early returns.

use super::{Cancel, Cuts, Limits, Phase, Report, Seat, memory};
use crate::error::{Error, Limit, LimitError};
use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::time::{Duration, Instant};

/// The result of anything that a limit can cut short.
pub type Bounded<T> = Result<T, Stop>;

/// Why work stopped. [`Budget::explain`] makes it a public error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Time,
    Memory,
    Cancelled,
    /// More states, edges or nodes than 32-bit numbers hold.
    Size,
    /// A method that cannot decide every question has tried all that it can.
    Inconclusive,
    /// The cap of an enclosing [`Budget::attempt`], which catches it.
    Work,
}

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
/// Reading `/proc` takes some microseconds, and little memory can be taken in this time.
/// It is also how long a thread keeps its seat.
const TIME_BETWEEN_MEMORY_CHECKS: Duration = Duration::from_millis(2);

/// The meter of one thread. A unit of work is roughly ten nanoseconds.
///
/// Choices depend on work and never on time, so that results are reproducible.
pub struct Budget {
    work: Cell<u64>,
    checkpoint: Cell<u64>,
    cap: Cell<u64>,
    deadline: Option<Instant>,
    max_memory: Option<u64>,
    cancels: Vec<Cancel>,
    memory_checked: Cell<Instant>,
    report: Option<Report>,
    phase: Cell<(Phase, Instant)>,
    cuts: Cuts,
    seat: RefCell<Option<Seat>>,
}

impl Budget {
    pub fn new(limits: &Limits, report: Option<&Report>, phase: Phase) -> Self {
        let now = Instant::now();
        report.inspect(|report| report.set_phase(phase));
        Self {
            work: Cell::new(0),
            checkpoint: Cell::new(0),
            cap: Cell::new(u64::MAX),
            deadline: limits.timeout.and_then(|timeout| now.checked_add(timeout)),
            max_memory: limits.max_memory,
            cancels: limits.cancel.iter().cloned().collect(),
            memory_checked: Cell::new(now),
            report: report.cloned(),
            phase: Cell::new((phase, now)),
            cuts: limits.cuts.clone(),
            seat: RefCell::new(None),
        }
    }

    /// The default limits, for writers and other steps that take no options.
    pub fn unlimited(phase: Phase) -> Self {
        Self::new(&Limits::default(), None, phase)
    }

    /// The same limits for another thread, which `cancel` also stops.
    pub fn fork(&self, cancel: &Cancel) -> Self {
        let mut fork = Self::new(&Limits::default(), self.report.as_ref(), self.phase.get().0);
        fork.cuts = self.cuts.clone();
        fork.deadline = self.deadline;
        fork.max_memory = self.max_memory;
        fork.cancels = self.cancels.iter().chain([cancel]).cloned().collect();
        fork
    }

    /// Waits for `seat`, and from then on works only while it has it.
    pub fn take(&self, mut seat: Seat) {
        seat.wait();
        self.seat.replace(Some(seat));
    }

    /// Stops when the process has taken half of what it may still take now.
    pub fn with_half_the_memory(mut self) -> Self {
        self.max_memory = memory::resident().map(|resident| resident + self.memory_left() / 2);
        self
    }

    #[inline]
    pub fn spend(&self, units: usize) -> Bounded<()> {
        let work = self.work.get() + units as u64;
        self.work.set(work);
        if work < self.checkpoint.get() { Ok(()) } else { self.check() }
    }

    pub fn spent(&self) -> u64 {
        self.work.get()
    }

    /// Runs `job`, or gives `None` if it needs more than `units` of work.
    pub fn attempt<T>(&self, units: u64, job: impl FnOnce() -> Bounded<T>) -> Bounded<Option<T>> {
        self.attempt_exactly(self.cuts.apply(units), job)
    }

    /// The same for a cap that has no fallback, and that tests therefore leave alone.
    pub fn attempt_exactly<T>(
        &self,
        units: u64,
        job: impl FnOnce() -> Bounded<T>,
    ) -> Bounded<Option<T>> {
        let outer = self.cap.get();
        let cap = outer.min(self.work.get().saturating_add(units));
        self.cap.set(cap);
        self.checkpoint.set(self.checkpoint.get().min(cap));
        let result = job();
        self.cap.set(outer);
        match result {
            Err(Stop::Work) if self.work.get() < outer => Ok(None),
            other => other.map(Some),
        }
    }

    /// Runs `job` without counting it against the caps of the attempts around it.
    pub fn uncapped<T>(&self, job: impl FnOnce() -> T) -> T {
        let before = self.work.get();
        let cap = self.cap.replace(u64::MAX);
        let result = job();
        self.work.set(before);
        self.cap.set(cap);
        self.checkpoint.set(0);
        result
    }

    /// A size at which one sound method gives way to another. Tests lower it at random.
    pub fn threshold(&self, size: usize) -> usize {
        self.cuts.apply(size as u64) as usize
    }

    /// The bytes that the process may still take.
    pub fn memory_left(&self) -> u64 {
        memory::headroom(self.max_memory)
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
        if let Some(report) = &self.report {
            let now = Instant::now();
            report.add_time(last, now - since);
            report.set_phase(phase);
            since = now;
        }
        self.phase.set((phase, since));
    }

    /// Records a figure for `--stats` and the progress line.
    pub fn note(&self, name: &'static str, value: impl Display) {
        if let Some(report) = &self.report {
            report.set_figure(name, value.to_string());
        }
    }

    pub fn explain_failure(&self, failure: Failure) -> Error {
        match failure {
            Failure::Stopped(stop) => self.explain(stop),
            Failure::Error(error) => error,
        }
    }

    pub fn explain(&self, stop: Stop) -> Error {
        let (limit, detail) = match stop {
            Stop::Time => (Limit::Time, ""),
            Stop::Memory => (Limit::Memory, ""),
            Stop::Cancelled => (Limit::Cancelled, ""),
            Stop::Size => (Limit::Size, "more than 2^31 states, edges or BDD nodes"),
            Stop::Inconclusive => (
                Limit::Size,
                "there is no short counterexample, and SAT alone finds no proof; the engine `auto` decides",
            ),
            Stop::Work => return Error::Internal("a work cap escaped its attempt".into()),
        };
        LimitError::new(limit, self.phase.get().0, detail.into()).into()
    }

    #[cold]
    fn check(&self) -> Bounded<()> {
        if self.work.get() >= self.cap.get() {
            return Err(Stop::Work);
        }
        if self.cancels.iter().any(Cancel::is_cancelled) {
            return Err(Stop::Cancelled);
        }
        let now = Instant::now();
        if self.deadline.is_some_and(|deadline| now >= deadline)
            || self.cuts.ends_at(self.work.get())
        {
            return Err(Stop::Time);
        }
        if now - self.memory_checked.get() >= TIME_BETWEEN_MEMORY_CHECKS {
            if memory::is_exhausted(self.max_memory) {
                return Err(Stop::Memory);
            }
            self.seat.borrow_mut().iter_mut().for_each(Seat::offer);
            self.memory_checked.set(Instant::now());
        }
        self.checkpoint.set(self.cap.get().min(self.work.get() + WORK_BETWEEN_CHECKS));
        Ok(())
    }
}

impl Drop for Budget {
    fn drop(&mut self) {
        let (phase, since) = self.phase.get();
        self.report.as_ref().inspect(|report| report.add_time(phase, since.elapsed()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_attempt_catches_only_its_own_cap() {
        let budget = Budget::unlimited(Phase::Analysing);
        let nested = |outer, inner, units| {
            budget.attempt(outer, || budget.attempt(inner, || budget.spend(units)))
        };
        assert_eq!(nested(100, 10, 5), Ok(Some(Some(()))));
        assert_eq!(nested(100, 10, 50), Ok(Some(None)));
        assert_eq!(nested(10, 100, 50), Ok(None));
        assert_eq!(budget.spend(1 << 20), Ok(()));
    }
}

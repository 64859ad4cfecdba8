//! One thread's part in an operation.

use super::arena::Access;
use super::memo::Memo;
use super::subproblems::Subproblems;
use crate::bdd::apply::{Made, Nodes};
use crate::bdd::cache::Key;
use crate::bdd::{Branch, Function};
use crate::support::{Loan, Stop, Watch};
use oxidd::WorkerPool;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// About 0.1 ms.
const STEPS_BETWEEN_POLLS: u32 = 4096;

#[derive(Clone, Copy)]
pub enum Halt {
    Stopped(Stop),
    /// The count of subproblems has passed the job's bound.
    Counted,
    /// It has taken the job's most steps.
    Long,
    /// Another thread wants a seat that was borrowed.
    Crowded,
}

/// What the workers of one operation share.
pub struct Job<'a> {
    pub watch: &'a Watch,
    pub subproblems: &'a Subproblems,
    pub most_counted: u64,
    pub most_steps: usize,
    /// The seats for OxiDD's workers, beside the caller's. Without them the caller works alone.
    pub loan: Option<&'a Loan>,
    pub steps: &'a AtomicUsize,
    pub halt: OnceLock<Halt>,
}

#[derive(Clone, Copy)]
pub struct Worker<'a, 'id: 'a> {
    arena: Access<'a, 'id>,
    memo: &'a Memo,
    job: &'a Job<'a>,
    /// How many more times its task may be halved.
    forks: u32,
    /// Since its last poll.
    steps: u32,
}

impl<'a, 'id> Worker<'a, 'id> {
    pub fn new(arena: Access<'a, 'id>, memo: &'a Memo, job: &'a Job<'a>) -> Self {
        let forks = job.loan.map_or(0, |_| arena.workers().split_depth());
        Self { arena, memo, job, forks, steps: 0 }
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Halt> {
        let job = self.job;
        let steps = job.steps.fetch_add(std::mem::take(&mut self.steps) as usize, Relaxed);
        let halt = match job.watch.check() {
            Err(stop) => Halt::Stopped(stop),
            Ok(()) if steps >= job.most_steps => Halt::Long,
            Ok(()) if job.loan.is_some_and(Loan::is_wanted) => Halt::Crowded,
            Ok(()) => return job.halt.get().copied().map_or(Ok(()), Err),
        };
        Err(*job.halt.get_or_init(|| halt))
    }

    #[inline(never)]
    fn count(&self, key: Key) -> Result<(), Halt> {
        self.job.subproblems.meet(key);
        if self.job.subproblems.steps() > self.job.most_counted {
            Err(Halt::Counted)
        } else {
            Ok(())
        }
    }

    #[inline(never)]
    fn fork(
        &mut self,
        low: impl FnOnce(&mut Self) -> Made<Self> + Send,
        high: impl FnOnce(&mut Self) -> Made<Self> + Send,
    ) -> Result<(Function, Function), Halt> {
        let fresh = Self { forks: self.forks - 1, steps: 0, ..*self };
        let ((low, low_steps), (high, high_steps)) =
            self.arena.workers().join(|| fresh.task(low), || fresh.task(high));
        self.steps += low_steps + high_steps;
        if self.steps >= STEPS_BETWEEN_POLLS {
            self.poll()?;
        }
        Ok((low?, high?))
    }

    /// The result, and the steps that it has not reported.
    fn task(mut self, solve: impl FnOnce(&mut Self) -> Made<Self>) -> (Made<Self>, u32) {
        (solve(&mut self), self.steps)
    }
}

impl Nodes for Worker<'_, '_> {
    type Halt = Halt;

    #[inline(always)]
    fn branch(&self, function: Function) -> Branch {
        self.arena.branch(function)
    }

    #[inline]
    fn node(&mut self, variable: u32, low: Function, high: Function) -> Made<Self> {
        self.arena.node(variable, low, high).map_err(Halt::Stopped)
    }

    #[inline(always)]
    fn recall(&self, key: Key) -> Option<Function> {
        self.memo.get(key)
    }

    #[inline(always)]
    fn step(&mut self, key: Key, variable: u32, _: usize) -> Result<(), Halt> {
        if self.job.subproblems.samples(variable) {
            self.count(key)?;
        }
        self.steps += 1;
        if self.steps < STEPS_BETWEEN_POLLS { Ok(()) } else { self.poll() }
    }

    #[inline(always)]
    fn remember(&mut self, key: Key, result: Function) -> Made<Self> {
        self.memo.put(key, result);
        Ok(result)
    }

    #[inline(always)]
    fn halves(
        &mut self,
        (a, b): (Branch, Branch),
        solve: impl Fn(&mut Self, Function, Function) -> Made<Self> + Sync,
    ) -> Result<(Function, Function), Halt> {
        // Most nodes of a relation have a false half, which is no work to hand over.
        if self.forks == 0 || [a.low, a.high, b.low, b.high].contains(&Function::FALSE) {
            return Ok((solve(self, a.low, b.low)?, solve(self, a.high, b.high)?));
        }
        self.fork(|worker| solve(worker, a.low, b.low), |worker| solve(worker, a.high, b.high))
    }
}

//! Sharing one thread among jobs of which any may be hopeless.
//!
//! A job that can only start afresh gets [growing caps](in_rounds). One that runs as a [task](with_tasks)
//! has a stack of its own, and goes on where its last turn ended. So no engine has to be written
//! to stop and go on, and none can lose its way between two turns.

use super::{Bounded, Budget, stack_for};
use corosensei::stack::DefaultStack;
use corosensei::{CoroutineResult, ScopedCoroutine, ScopedCoroutineRef, Yielder};

/// Calls `round` with caps that grow by a factor, until it gives something.
/// The rounds before the last cost one part in `growth - 1` of it.
pub fn in_rounds<T>(
    first: u64,
    growth: u64,
    mut round: impl FnMut(u64) -> Bounded<Option<T>>,
) -> Bounded<T> {
    let mut cap = first.max(1);
    loop {
        if let Some(result) = round(cap)? {
            return Ok(result);
        }
        cap = cap.saturating_mul(growth);
    }
}

/// What a task is told, with the work that its turn is long.
#[derive(Clone, Copy)]
enum Order {
    Start {
        job: usize,
        work: u64,
    },
    GoOn {
        work: u64,
    },
    /// Its budget is cancelled from now on.
    GiveUp,
}

/// A task yields how its job ended, or `None` at the end of a turn.
type Coroutine<'a> = ScopedCoroutineRef<'a, Order, Option<Bounded<()>>, (), DefaultStack>;

/// Does the job with this number, on a budget of its own.
type Run<'a> = &'a dyn Fn(usize, Budget) -> Bounded<()>;

/// Stacks for jobs, each of which is known by a number.
pub struct Tasks<'a>(Vec<(Coroutine<'a>, Option<usize>)>);

/// Runs `schedule` with stacks for up to `count` jobs at once, which recurse `depth` deep.
pub fn with_tasks<T>(
    count: usize,
    depth: usize,
    budget: &Budget,
    run: Run,
    schedule: impl FnOnce(&mut Tasks) -> T,
) -> T {
    Tasks(Vec::new()).with_more(count, depth, budget, run, Box::new(schedule))
}

impl Tasks<'_> {
    /// Each coroutine lives in a scope, so this recurses once for each.
    fn with_more<T>(
        mut self,
        count: usize,
        depth: usize,
        budget: &Budget,
        run: Run,
        schedule: Box<dyn FnOnce(&mut Tasks) -> T + '_>,
    ) -> T {
        let Some(stack) = (count > 0).then(|| stack_for(depth)).flatten() else {
            let result = schedule(&mut self);
            Vec::from_iter(self.0.iter().filter_map(|task| task.1))
                .into_iter()
                .for_each(|job| self.abandon(job));
            self.0.iter_mut().for_each(|task| _ = task.0.resume(Order::GiveUp));
            return result;
        };
        let serve = |yielder: &Yielder<Order, _>, mut order| {
            let pause = || match yielder.suspend(None) {
                Order::GoOn { work } => Some(work),
                _ => None,
            };
            while let Order::Start { job, work } = order {
                order = yielder.suspend(Some(run(job, budget.for_task(work, &pause))));
            }
        };
        ScopedCoroutine::with_stack(stack, serve).scope(|mut task| {
            let earlier = self.0.iter_mut().map(|task| (task.0.as_mut(), None));
            Tasks(earlier.chain([(task.as_mut(), None)]).collect()).with_more(
                count - 1,
                depth,
                budget,
                run,
                schedule,
            )
        })
    }

    /// Whether `job` has a stack, or can get one.
    pub fn have_room_for(&self, job: usize) -> bool {
        self.0.iter().any(|task| task.1.is_none_or(|own| own == job))
    }

    /// A turn for a job that they have room for. `None` if it has not ended.
    pub fn turn(&mut self, job: usize, work: u64) -> Option<Bounded<()>> {
        match self.position(Some(job)) {
            Some(position) => self.resume(position, Order::GoOn { work }),
            None => {
                let position = self.position(None).expect("the caller has asked for room");
                self.0[position].1 = Some(job);
                self.resume(position, Order::Start { job, work })
            }
        }
    }

    /// Ends `job` if it has begun, which frees its stack and its memory.
    pub fn abandon(&mut self, job: usize) {
        while let Some(position) = self.position(Some(job)) {
            self.resume(position, Order::GiveUp);
        }
    }

    fn position(&self, job: Option<usize>) -> Option<usize> {
        self.0.iter().position(|task| task.1 == job)
    }

    fn resume(&mut self, position: usize, order: Order) -> Option<Bounded<()>> {
        let (coroutine, job) = &mut self.0[position];
        let CoroutineResult::Yield(ended) = coroutine.resume(order) else {
            unreachable!("it has a job")
        };
        ended.inspect(|_| *job = None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::{Phase, Stop, with_stack_for};
    use std::cell::RefCell;

    #[test]
    fn a_task_goes_on_where_it_paused_and_ends_when_it_is_abandoned() {
        let (budget, log) = (Budget::unlimited(Phase::Analysing), RefCell::new(String::new()));
        let run = |job: usize, budget: Budget| {
            let steps = || {
                (0..3).try_for_each(|step| {
                    *log.borrow_mut() += &format!("{job}.{step} ");
                    budget.spend(10)
                })
            };
            with_stack_for(1000, steps).inspect_err(|&stop| assert_eq!(stop, Stop::Cancelled))
        };
        with_tasks(2, 0, &budget, &run, |tasks| {
            assert_eq!([tasks.turn(7, 10), tasks.turn(8, 20), tasks.turn(7, 10)], [None; 3]);
            assert!(tasks.have_room_for(7) && !tasks.have_room_for(9));
            tasks.abandon(8);
            assert_eq!([tasks.turn(9, 10), tasks.turn(7, 99)], [None, Some(Ok(()))]);
        });
        assert_eq!(log.into_inner(), "7.0 8.0 8.1 7.1 9.0 7.2 ");
    }

    #[test]
    fn a_task_that_runs_over_sits_out_as_many_turns_even_if_a_cap_ends_that_work() {
        let budget = Budget::unlimited(Phase::Analysing);
        let run = |job: usize, budget: Budget| match job {
            0 => budget.spend(95),
            _ => budget.attempt(5, || budget.spend_in_arrears(95)).map(|done| {
                assert_eq!((done, budget.spent()), (None, 5));
            }),
        };
        with_tasks(1, 0, &budget, &run, |tasks| {
            for job in 0..2 {
                assert_eq!((1..99).find(|_| tasks.turn(job, 10).is_some()), Some(10));
            }
        });
    }
}

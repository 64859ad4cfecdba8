//! Gives solvers their threads, and jobs their turns, so that a hard problem keeps no other from its answer.
//!
//! Each solver gets a thread, and they share the cores there are by their weights. Those for which
//! no thread is wanted or can be had share the caller's.

use super::board::{Board, Group, Job};
use crate::automaton::Labels;
use crate::strategy::solver::{Batch, Solver};
use crate::support::{
    Bounded, Budget, Cancel, Fork, Phase, Seat, Stop, has_room_for_a_thread, in_rounds,
    with_stack_for, with_tasks,
};
use std::cell::OnceCell;

/// A solver, and its share of the time.
pub type Entrant<'a> = (&'a dyn Solver, u32);

/// Some ten milliseconds, for the heaviest solver.
const FIRST_TURN: u64 = 1_000_000;
const TURN_GROWTH: u64 = 4;
/// A longer turn would only put off the next look at the board.
const LONGEST_TURN: u64 = 4_000_000;
/// So many jobs of a thread keep their state, and with it their memory. Others start afresh until one of those ends.
const MOST_TASKS: usize = 8;

pub struct Portfolio<'a> {
    pub board: &'a Board,
    pub groups: &'a [Group<'a>],
}

impl Portfolio<'_> {
    /// Ends well only with the board full. Every thread has ended when this returns.
    pub fn race(&self, entrants: &[Entrant], labels: &mut Labels) -> Bounded<()> {
        if entrants.len() == 1 || labels.budget.watch().threads().is_single() {
            return self.take_turns(entrants, labels);
        }
        let (budget, decided, table) = (labels.budget, &Cancel::new(), &(**labels).clone());
        let seats = budget.watch().threads();
        let run = &|lane: &[Entrant], fork: Fork, seat: Seat| {
            let budget = if are_memory_bound(lane) {
                fork.budget().with_half_the_memory()
            } else {
                fork.budget()
            };
            budget.watch().take(seat)?;
            budget.spend(0)?;
            let mut labels = Labels::resume(table, &budget)?;
            with_stack_for(self.depth(), || self.take_turns(lane, &mut labels))
                .inspect(|()| decided.cancel())
        };
        budget.enter(Phase::Racing);
        budget.watch().stand();
        let outcomes: Vec<_> = std::thread::scope(|scope| {
            let (mut own, mut threads) = (vec![entrants[0]], Vec::new());
            let own_seat = seats.claim(entrants[0].1);
            for &entrant @ (solver, weight) in &entrants[1..] {
                let start = || {
                    let (fork, seat) = (Fork::of(budget, decided), seats.claim(weight));
                    let thread = std::thread::Builder::new().name(solver.name().into());
                    thread.spawn_scoped(scope, move || run(&[entrant], fork, seat)).ok()
                };
                match has_room_for_a_thread().then(start).flatten() {
                    Some(thread) => threads.push(thread),
                    None => own.push(entrant),
                }
            }
            let joined = threads.into_iter().map(|thread| {
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            });
            [run(&own, Fork::of(budget, decided), own_seat)].into_iter().chain(joined).collect()
        });
        let seated = budget.watch().take(seats.claim(1));
        match outcomes
            .into_iter()
            .chain([seated])
            .filter_map(Result::err)
            .find(|stop| !stop.concerns_one_solver())
        {
            // An answer stands even if the time has run out since.
            _ if self.board.is_full() => Ok(()),
            Some(stop) => Err(stop),
            None => self.with_all_the_memory(entrants, Stop::Memory, labels),
        }
    }

    /// How deep the solvers recurse.
    fn depth(&self) -> usize {
        self.groups[0].problems[0].depth
    }

    /// The same on this thread alone, where the answers do not depend on time.
    pub fn take_turns(&self, entrants: &[Entrant], labels: &mut Labels) -> Bounded<()> {
        let mut jobs = Vec::new();
        for &entrant in entrants {
            jobs.extend(Job::all(self.board, self.groups, entrant, labels)?);
        }
        let has_rivals = !are_memory_bound(entrants);
        match &jobs[..] {
            [only] => only.run(labels)?,
            _ => self.run_all(&jobs, has_rivals, labels)?,
        }
        match jobs.iter().filter_map(Job::surrender).min_by_key(|&stop| stop == Stop::Inconclusive)
        {
            None => Ok(()),
            Some(stop) if has_rivals => self.with_all_the_memory(entrants, stop, labels),
            Some(stop) => Err(stop),
        }
    }

    /// All have given up, the last with `stop`. Those that are memory-bound gave way early.
    fn with_all_the_memory(
        &self,
        entrants: &[Entrant],
        stop: Stop,
        labels: &mut Labels,
    ) -> Bounded<()> {
        let memory_bound =
            Vec::from_iter(entrants.iter().copied().filter(|entrant| entrant.0.is_memory_bound()));
        if memory_bound.is_empty() { Err(stop) } else { self.take_turns(&memory_bound, labels) }
    }

    fn run_all(&self, jobs: &[Job], has_rivals: bool, labels: &mut Labels) -> Bounded<()> {
        let (budget, heaviest) =
            (labels.budget, jobs.iter().map(|job| job.weight).fold(1, u32::max));
        let share = |job: &Job, effort: u64| {
            (effort / u64::from(heaviest)).saturating_mul(u64::from(job.weight) * job.open() as u64)
        };
        let afresh = |job: &Job, effort, labels: &mut Labels| {
            budget.attempt(share(job, effort), || job.run(labels)).map(drop)
        };
        // A task copies the labels, which does not pay under a cap, nor for each of many easy problems.
        let is_capped = budget.left() < u64::MAX / 2;
        if jobs.len() > MOST_TASKS || is_capped {
            jobs.iter()
                .filter(|job| job.open() > 0)
                .try_for_each(|job| afresh(job, FIRST_TURN, labels))?;
        }
        let count = if is_capped {
            0
        } else {
            jobs.iter().filter(|job| job.open() > 0).count().min(budget.threshold(MOST_TASKS))
        };
        let table = if count > 0 { (**labels).clone() } else { Default::default() };
        // A limit names the phase of the task that met it first.
        let stopped_in = OnceCell::new();
        let run = |number: usize, own: Budget| {
            let job = &jobs[number];
            let gives_way = has_rivals && job.solver.is_memory_bound();
            let own = if gives_way { own.with_half_the_memory() } else { own };
            job.run(&mut Labels::resume(&table, &own)?).inspect_err(|_| {
                // One whose problems others have decided is only called off.
                if job.open() > 0 {
                    _ = stopped_in.set(own.phase());
                }
            })
        };
        if count > 0 {
            budget.enter(Phase::Racing);
        }
        with_tasks(count, self.depth(), budget, &run, |tasks| {
            in_rounds(FIRST_TURN * if is_capped { TURN_GROWTH } else { 1 }, TURN_GROWTH, |effort| {
                loop {
                    let mut has_lost_work = false;
                    for (number, job) in jobs.iter().enumerate() {
                        let mut work = share(job, effort);
                        if work > 0 && !tasks.have_room_for(number) {
                            afresh(job, effort, labels)?;
                            (has_lost_work, work) = (true, 0);
                        }
                        while work > 0 && job.open() > 0 {
                            let turn = work.min(LONGEST_TURN);
                            tasks
                                .turn(number, budget.threshold(turn as usize) as u64)
                                .transpose()?;
                            work -= turn;
                        }
                        if job.open() == 0 {
                            tasks.abandon(number);
                        }
                    }
                    if jobs.iter().all(|job| job.open() == 0) {
                        return Ok(Some(()));
                    } else if has_lost_work {
                        return Ok(None);
                    }
                }
            })
        })
        .inspect_err(|_| stopped_in.get().into_iter().for_each(|&phase| budget.enter(phase)))
    }
}

fn are_memory_bound(entrants: &[Entrant]) -> bool {
    entrants.iter().all(|entrant| entrant.0.is_memory_bound())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::Graph;
    use crate::options::Options;
    use crate::strategy::question::left::Left;
    use crate::strategy::question::problem::{Finding, Problem};
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    /// Works for so long, and then ends so. It counts how often it began.
    struct Scripted(usize, Bounded<()>, AtomicUsize);

    impl Solver for Scripted {
        fn name(&self) -> &'static str {
            "scripted"
        }

        fn solve(&self, _: Problem, labels: &mut Labels) -> Bounded<Finding> {
            self.2.fetch_add(1, Relaxed);
            (0..self.0).try_for_each(|_| labels.budget.spend(100))?;
            self.1.map(|()| Finding::Included(Default::default()))
        }
    }

    #[test]
    fn the_only_solver_that_ends_wins_and_begins_once_with_threads_and_without() {
        let (right, options) = (&Graph::universal(), &Options::default());
        let problem = Problem {
            left: Left::default(),
            right,
            may_end: false,
            most_steps: None,
            propositions: 0,
            depth: 0,
            options,
        };
        let groups =
            &[Group { problems: vec![problem], numbers: vec![0], conclude: &|_, _, _, _| Ok(()) }];
        for with_threads in [true, false] {
            let [endless, full, slow] =
                [(usize::MAX, Ok(())), (9, Err(Stop::Memory)), (300_000, Ok(()))]
                    .map(|(steps, end)| Scripted(steps, end, AtomicUsize::new(0)));
            let ends = |solvers: &[&dyn Solver]| {
                let (budget, board) = (Budget::unlimited(Phase::Analysing), &Board::new(1));
                let entrants = Vec::from_iter(solvers.iter().map(|&solver| (solver, 1)));
                let run = if with_threads { Portfolio::race } else { Portfolio::take_turns };
                (
                    run(&Portfolio { board, groups }, &entrants, &mut Labels::new(&budget)),
                    board.is_full(),
                )
            };
            assert_eq!(ends(&[&endless, &full, &endless, &slow, &endless]), (Ok(()), true));
            assert_eq!(slow.2.load(Relaxed), 1);
            assert_eq!(ends(&[&full, &full]), (Err(Stop::Memory), false));
        }
    }
}

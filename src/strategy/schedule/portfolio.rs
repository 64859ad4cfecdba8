//! Any number of solvers on one problem, until the first has an answer.
//!
//! Each gets a thread, and they share the cores there are by their weights.
//! Those for which no thread can be had take turns on the caller's.

use crate::automaton::{LabelTable, Labels};
use crate::strategy::question::problem::Solver;
use crate::support::{
    Bounded, Budget, Cancel, Phase, Seat, Stop, has_room_for_a_thread, with_stack_for,
};

/// Solvers that share a thread start afresh on each turn. Growing fourfold
/// from some milliseconds, the lost turns cost a third of the last.
const FIRST_TURN: u64 = 2_000_000;
const TURN_GROWTH: u64 = 4;

#[derive(Clone, Copy)]
pub struct Entrant<'a> {
    pub solver: &'a dyn Solver,
    pub weight: u32,
}

/// What each solver is to do.
pub type Job<'a, T> = &'a (dyn Fn(&dyn Solver, &mut Labels) -> Bounded<T> + Sync);

pub struct Answer<T> {
    pub result: T,
    pub solver: &'static str,
    /// The labels of the result, unless they are the caller's.
    pub table: Option<LabelTable>,
}

/// Every thread has ended when this returns. `job` recurses `depth` deep.
pub fn race<T: Send>(
    entrants: &[Entrant],
    depth: usize,
    labels: &mut Labels,
    job: Job<T>,
) -> Bounded<Answer<T>> {
    if entrants.len() == 1 || labels.budget.watch().threads().is_single() {
        return take_turns(entrants, labels, job);
    }
    let (budget, decided, table) = (labels.budget, Cancel::new(), (**labels).clone());
    let seats = budget.watch().threads();
    let fork = |lane: &[Entrant]| match lane {
        [only] if only.solver.hoards_memory() => budget.fork(&decided).with_half_the_memory(),
        _ => budget.fork(&decided),
    };
    let run = |lane: &[Entrant], budget: Budget, seat: Seat| -> Bounded<Answer<T>> {
        budget.watch().take(seat)?;
        budget.spend(0)?;
        let mut labels = Labels::resume(&table, &budget)?;
        let answer = with_stack_for(depth, || take_turns(lane, &mut labels, job))?;
        decided.cancel();
        Ok(Answer { table: Some(labels.into_table()), ..answer })
    };
    budget.watch().stand();
    let outcomes: Vec<_> = std::thread::scope(|scope| {
        let (mut own, mut threads) = (vec![entrants[0]], Vec::new());
        let own_seat = seats.claim(entrants[0].weight);
        for &entrant in &entrants[1..] {
            let start = || {
                let (budget, seat) = (fork(&[entrant]), seats.claim(entrant.weight));
                let thread = std::thread::Builder::new().name(entrant.solver.name().into());
                thread.spawn_scoped(scope, move || run(&[entrant], budget, seat)).ok()
            };
            match has_room_for_a_thread().then(start).flatten() {
                Some(thread) => threads.push(thread),
                None => own.push(entrant),
            }
        }
        let joined = threads
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        [run(&own, fork(&own), own_seat)].into_iter().chain(joined).collect()
    });
    budget.enter(Phase::Racing);
    // An answer stands even if the time has run out since.
    let seated = budget.watch().take(seats.claim(1));
    let mut stops = Vec::from_iter(seated.err());
    for outcome in outcomes {
        match outcome {
            Ok(answer) => return Ok(answer),
            Err(stop) => stops.push(stop),
        }
    }
    match stops.into_iter().find(|stop| !stop.concerns_one_solver()) {
        Some(stop) => Err(stop),
        // A hoarder gave way early, and now has all the memory.
        None => {
            let hoarders = entrants.iter().filter(|entrant| entrant.solver.hoards_memory());
            take_turns(&Vec::from_iter(hoarders.copied()), labels, job)
        }
    }
}

fn take_turns<T>(entrants: &[Entrant], labels: &mut Labels, job: Job<T>) -> Bounded<Answer<T>> {
    let heaviest = entrants.iter().map(|entrant| entrant.weight).max().unwrap_or(1);
    let (mut entrants, mut effort) = (entrants.to_vec(), FIRST_TURN / u64::from(heaviest));
    while entrants.len() > 1 {
        for entrant @ Entrant { solver, weight } in std::mem::take(&mut entrants) {
            let turn = effort.saturating_mul(weight.into());
            match labels.budget.attempt(turn, || job(solver, labels)) {
                Ok(Some(result)) => {
                    return Ok(Answer { result, solver: solver.name(), table: None });
                }
                Ok(None) => entrants.push(entrant),
                Err(stop) if stop.concerns_one_solver() => {}
                Err(stop) => return Err(stop),
            }
        }
        effort = effort.saturating_mul(TURN_GROWTH);
    }
    let last = entrants.first().ok_or(Stop::Memory)?.solver;
    Ok(Answer { result: job(last, labels)?, solver: last.name(), table: None })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::Graph;
    use crate::options::Options;
    use crate::strategy::question::left::Left;
    use crate::strategy::question::problem::{Finding, Problem};

    /// Works for so long, and then ends so.
    struct Scripted(&'static str, usize, Bounded<()>);

    impl Solver for Scripted {
        fn name(&self) -> &'static str {
            self.0
        }

        fn solve(&self, _: Problem, labels: &mut Labels) -> Bounded<Finding> {
            (0..self.1).try_for_each(|_| labels.budget.spend(100))?;
            self.2.map(|()| Finding::Included(Default::default()))
        }
    }

    #[test]
    fn the_only_solver_that_ends_wins_with_threads_and_without() {
        let (graph, options) = (&Graph::universal(), &Options::default());
        let problem = Problem {
            left: Left::default(),
            right: graph,
            may_end: false,
            propositions: 0,
            depth: 0,
            options,
        };
        let (endless, full) =
            (Scripted("endless", usize::MAX, Ok(())), Scripted("full", 9, Err(Stop::Memory)));
        let slow = Scripted("slow", 100_000, Ok(()));
        for with_threads in [true, false] {
            let budget = Budget::unlimited(Phase::Analysing);
            let winner = |solvers: &[&dyn Solver]| {
                let entrants =
                    Vec::from_iter(solvers.iter().map(|&solver| Entrant { solver, weight: 1 }));
                let (labels, job): (_, Job<_>) =
                    (&mut Labels::new(&budget), &|solver, labels| solver.solve(problem, labels));
                let answer = if with_threads {
                    race(&entrants, 0, labels, job)
                } else {
                    take_turns(&entrants, labels, job)
                };
                answer.map(|answer| answer.solver)
            };
            assert_eq!(winner(&[&endless, &full, &endless, &slow, &endless]), Ok("slow"));
            assert_eq!(winner(&[&full, &full]), Err(Stop::Memory));
        }
    }
}

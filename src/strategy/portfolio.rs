//! Any number of solvers on one problem, until the first has an answer.
//!
//! Each gets a thread, and they share the cores there are by their weights.
//! Those for which no thread can be had take turns on the caller's.

use super::solvers::{Finding, Problem, Solver};
use crate::automaton::{LabelTable, Labels};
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

pub struct Answer {
    pub finding: Finding,
    pub solver: &'static str,
}

/// Every thread has ended when this returns.
pub fn race(entrants: &[Entrant], problem: Problem, labels: &mut Labels) -> Bounded<Answer> {
    if entrants.len() == 1 || labels.budget.watch().threads().is_single() {
        return take_turns(entrants, problem, labels);
    }
    let (budget, decided, table) = (labels.budget, Cancel::new(), (**labels).clone());
    let seats = budget.watch().threads();
    let fork = |lane: &[Entrant]| match lane {
        [only] if only.solver.hoards_memory() => budget.fork(&decided).with_half_the_memory(),
        _ => budget.fork(&decided),
    };
    let run = |lane: &[Entrant], budget: Budget, seat: Seat| -> Bounded<(Answer, LabelTable)> {
        budget.watch().take(seat)?;
        budget.spend(0)?;
        let mut labels = Labels::resume(&table, &budget)?;
        let answer = with_stack_for(problem.depth, || take_turns(lane, problem, &mut labels))?;
        decided.cancel();
        Ok((answer, labels.into_table()))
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
            Ok((answer, table)) => return adopt(answer, &table, problem, labels),
            Err(stop) => stops.push(stop),
        }
    }
    match stops.into_iter().find(|stop| !concerns_one(*stop)) {
        Some(stop) => Err(stop),
        // A hoarder gave way early, and now has all the memory.
        None => {
            let hoarders = entrants.iter().filter(|entrant| entrant.solver.hoards_memory());
            take_turns(&Vec::from_iter(hoarders.copied()), problem, labels)
        }
    }
}

/// Whether only the solver that stopped has to give up.
fn concerns_one(stop: Stop) -> bool {
    matches!(stop, Stop::Memory | Stop::Size | Stop::Inconclusive)
}

fn take_turns(entrants: &[Entrant], problem: Problem, labels: &mut Labels) -> Bounded<Answer> {
    let heaviest = entrants.iter().map(|entrant| entrant.weight).max().unwrap_or(1);
    let (mut entrants, mut effort) = (entrants.to_vec(), FIRST_TURN / u64::from(heaviest));
    while entrants.len() > 1 {
        for entrant @ Entrant { solver, weight } in std::mem::take(&mut entrants) {
            let turn = effort.saturating_mul(weight.into());
            match labels.budget.attempt(turn, || solver.solve(problem, labels)) {
                Ok(Some(finding)) => return Ok(Answer { finding, solver: solver.name() }),
                Ok(None) => entrants.push(entrant),
                Err(stop) if concerns_one(stop) => {}
                Err(stop) => return Err(stop),
            }
        }
        effort = effort.saturating_mul(TURN_GROWTH);
    }
    let last = entrants.first().ok_or(Stop::Memory)?.solver;
    Ok(Answer { finding: last.solve(problem, labels)?, solver: last.name() })
}

/// `answer`, whose labels are in `table`, with labels of the caller's.
fn adopt(
    answer: Answer,
    table: &LabelTable,
    problem: Problem,
    labels: &mut Labels,
) -> Bounded<Answer> {
    let Finding::Word(word) = &answer.finding else { return Ok(answer) };
    let same: Vec<u32> = (0..).take(problem.propositions).collect();
    let copies = labels.import(table, &word.labels(), &same)?;
    Ok(Answer { finding: Finding::Word(word.try_map(|label| Ok(copies[&label]))?), ..answer })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::Graph;
    use crate::options::Options;

    /// Works for so long, and then ends so.
    struct Scripted(&'static str, usize, Bounded<()>);

    impl Solver for Scripted {
        fn name(&self) -> &'static str {
            self.0
        }

        fn solve(&self, _: Problem, labels: &mut Labels) -> Bounded<Finding> {
            (0..self.1).try_for_each(|_| labels.budget.spend(100))?;
            self.2.map(|()| Finding::Included { right_states: 0 })
        }
    }

    #[test]
    fn the_only_solver_that_ends_wins_with_threads_and_without() {
        let (graph, options) = (&Graph::universal(), &Options::default());
        let problem = Problem { left: graph, right: graph, propositions: 0, depth: 0, options };
        let (endless, full) =
            (Scripted("endless", usize::MAX, Ok(())), Scripted("full", 9, Err(Stop::Memory)));
        let slow = Scripted("slow", 100_000, Ok(()));
        for run in [race, take_turns] {
            let budget = Budget::unlimited(Phase::Analysing);
            let winner = |solvers: &[&dyn Solver]| {
                let entrants =
                    Vec::from_iter(solvers.iter().map(|&solver| Entrant { solver, weight: 1 }));
                run(&entrants, problem, &mut Labels::new(&budget)).map(|answer| answer.solver)
            };
            assert_eq!(winner(&[&endless, &full, &endless, &slow, &endless]), Ok("slow"));
            assert_eq!(winner(&[&full, &full]), Err(Stop::Memory));
        }
    }
}

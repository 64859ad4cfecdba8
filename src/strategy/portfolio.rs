//! Any number of solvers on one problem, until the first has an answer.
//!
//! Each gets a thread, and they share the cores there are by their weights.
//! Those for which no thread can be had take turns on the caller's.

use super::solvers::{Finding, Problem, Solver};
use crate::automaton::{LabelTable, Labels};
use crate::support::{
    Bounded, Budget, Cancel, Phase, Seat, Seats, Stop, has_room_for_a_thread, with_stack_for,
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
    if let [only] = entrants {
        return take_turns(&[only.solver], problem, labels);
    }
    let (budget, decided, table) = (labels.budget, Cancel::new(), (**labels).clone());
    let seats = Seats::new(std::thread::available_parallelism().map_or(1, usize::from));
    let fork = |lane: &[&dyn Solver]| match lane {
        [only] if only.hoards_memory() => budget.fork(&decided).with_half_the_memory(),
        _ => budget.fork(&decided),
    };
    let run = |lane: &[&dyn Solver], budget: Budget, seat: Seat| -> Bounded<(Answer, LabelTable)> {
        budget.take(seat);
        budget.spend(0)?;
        let mut labels = Labels::resume(&table, &budget)?;
        let answer = with_stack_for(problem.depth, || take_turns(lane, problem, &mut labels))?;
        decided.cancel();
        Ok((answer, labels.into_table()))
    };
    let outcomes: Vec<_> = std::thread::scope(|scope| {
        let (mut own, mut threads) = (vec![entrants[0].solver], Vec::new());
        let own_seat = seats.claim(entrants[0].weight);
        for &Entrant { solver, weight } in &entrants[1..] {
            let start = || {
                let (budget, seat) = (fork(&[solver]), seats.claim(weight));
                let thread = std::thread::Builder::new().name(solver.name().into());
                thread.spawn_scoped(scope, move || run(&[solver], budget, seat)).ok()
            };
            match has_room_for_a_thread().then(start).flatten() {
                Some(thread) => threads.push(thread),
                None => own.push(solver),
            }
        }
        let joined = threads
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        [run(&own, fork(&own), own_seat)].into_iter().chain(joined).collect()
    });
    budget.enter(Phase::Racing);
    let mut stops = Vec::new();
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
            let solvers = entrants.iter().map(|entrant| entrant.solver);
            take_turns(
                &Vec::from_iter(solvers.filter(|solver| solver.hoards_memory())),
                problem,
                labels,
            )
        }
    }
}

/// Whether only the solver that stopped has to give up.
fn concerns_one(stop: Stop) -> bool {
    matches!(stop, Stop::Memory | Stop::Size | Stop::Inconclusive)
}

fn take_turns(solvers: &[&dyn Solver], problem: Problem, labels: &mut Labels) -> Bounded<Answer> {
    let (mut solvers, mut effort) = (solvers.to_vec(), FIRST_TURN);
    while solvers.len() > 1 {
        for solver in std::mem::take(&mut solvers) {
            match labels.budget.attempt(effort, || solver.solve(problem, labels)) {
                Ok(Some(finding)) => return Ok(Answer { finding, solver: solver.name() }),
                Ok(None) => solvers.push(solver),
                Err(stop) if concerns_one(stop) => {}
                Err(stop) => return Err(stop),
            }
        }
        effort = effort.saturating_mul(TURN_GROWTH);
    }
    let last = solvers.first().ok_or(Stop::Memory)?;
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
        fn with_threads(
            solvers: &[&dyn Solver],
            problem: Problem,
            labels: &mut Labels,
        ) -> Bounded<Answer> {
            race(
                &Vec::from_iter(solvers.iter().map(|&solver| Entrant { solver, weight: 1 })),
                problem,
                labels,
            )
        }
        for run in [with_threads, take_turns] {
            let budget = Budget::unlimited(Phase::Analysing);
            let winner = |solvers: &[&dyn Solver]| {
                run(solvers, problem, &mut Labels::new(&budget)).map(|answer| answer.solver)
            };
            assert_eq!(winner(&[&endless, &full, &endless, &slow, &endless]), Ok("slow"));
            assert_eq!(winner(&[&full, &full]), Err(Stop::Memory));
        }
    }
}

//! Bounded model checking: the system is unrolled step by step into one incremental solver.
//!
//! A lasso is a path whose last state equals an earlier one, with every fairness signal true in between.
//! Its encoding is the linear one of Biere, Heljanko, Junttila, Latvala and Schuppan (LMCS 2006).

use super::shortening::drop_stretches;
use crate::circuit::{Signal, System, Trace};
use crate::sat::{Decisions, Encoder, Literal, SatSolver};
use crate::support::{Bounded, Budget, Cap, Phase, Stop};

/// The most letters in a lasso, by latches and fairness signals. Each of those can take a step
/// of its own, and only counters need much more.
const LONGEST_LASSO: Cap = Cap { fixed: 256, per_item: 4 };
/// About a gigabyte.
const MOST_VARIABLES: usize = 3_000_000;
/// A lasso can be unrolled to any greater length, so lengths can be skipped, or left undecided.
/// They grow by one part in this many.
const LENGTH_GROWTH: usize = 2;
/// Ruling out a length that is just too short can be a pigeonhole problem, where a longer one is easy.
/// So a length gets some hundred conflicts a letter, and this multiple of what it took to unroll.
const EFFORT_PER_LETTER: u64 = 400_000;
/// A design has deep logic, and mostly few lassos.
const EFFORT_PER_DESIGN_STEP: u64 = 10 * EFFORT_PER_LETTER;
const UNROLLING_MULTIPLE: u64 = 4;
/// On a long list of requirements, one assignment of all variables costs about as much as the unrolling.
const FEWEST_ASSIGNMENTS: u64 = 30;

/// A run that meets the goal, or `None` if all paths end before they do. It ends with [`Stop::Depth`] only if none has up to `most_steps`.
pub fn find_trace(
    system: &System,
    decisions: Decisions,
    most_steps: Option<usize>,
    budget: &Budget,
) -> Bounded<Option<Trace>> {
    budget.enter(Phase::Unrolling);
    let encoder = Encoder::new(system, budget)?;
    let unrolling = Unrolling::new(system, &encoder, decisions, budget);
    let longest = LONGEST_LASSO.of(system.latches.len() + system.fairness().len()) as usize;
    let steps = most_steps.unwrap_or(longest);
    let found = match system.bad() {
        Some(_) => unrolling.seek_bad_state(steps),
        None => Lassos::new(unrolling).seek(steps),
    };
    found.map_err(|stop| {
        if stop == Stop::Depth && most_steps.is_none() { Stop::Inconclusive } else { stop }
    })
}

/// A shortest path to the bad state if `effort` finds it, and otherwise `path` with some stretches taken out.
pub fn shortened(mut path: Trace, system: &System, effort: u64, budget: &Budget) -> Bounded<Trace> {
    let bad = system.bad().expect("the path ends");
    budget.attempt(effort, || drop_stretches(&mut path, system, bad, budget))?;
    let shorter = budget.attempt(effort, || {
        let encoder = Encoder::new(system, budget)?;
        Unrolling::new(system, &encoder, Decisions::All, budget)
            .seek_bad_state(path.steps.len() - 1)
    });
    match shorter {
        Err(stop) if stop != Stop::Depth && !stop.concerns_one_solver() => Err(stop),
        other => Ok(other.ok().flatten().flatten().unwrap_or(path)),
    }
}

struct Unrolling<'a> {
    system: &'a System,
    encoder: &'a Encoder<'a>,
    solver: SatSolver<'a>,
    budget: &'a Budget<'a>,
    first: Vec<Literal>,
    /// The latches after the last step.
    state: Vec<Literal>,
    /// For each step, the inputs that it reads.
    inputs: Vec<Vec<Option<Literal>>>,
}

impl<'a> Unrolling<'a> {
    fn new(
        system: &'a System,
        encoder: &'a Encoder,
        decisions: Decisions,
        budget: &'a Budget,
    ) -> Self {
        let mut solver = SatSolver::new(decisions, budget);
        let first = system.latches.iter().map(|latch| match latch.reset.value() {
            Some(value) => solver.constant(value),
            None => solver.variable(),
        });
        let first = Vec::from_iter(first);
        Self { system, encoder, solver, budget, state: first.clone(), first, inputs: Vec::new() }
    }

    /// Gives the signals of the goal in that step.
    fn add_step(&mut self) -> Bounded<Vec<Literal>> {
        let (system, solver) = (self.system, &mut self.solver);
        if solver.variables() > MOST_VARIABLES {
            return Err(Stop::Inconclusive);
        }
        self.budget.spend(system.gates.len() / 4)?;
        let mut step = self.encoder.step(solver);
        system
            .latches
            .iter()
            .zip(&self.state)
            .for_each(|(latch, &now)| step.set(latch.signal, now));
        step.require_constraints(solver)?;
        let goal = step.literals(system.goal.signals().iter().copied(), solver)?;
        self.state = step.literals(system.latches.iter().map(|latch| latch.next), solver)?;
        self.inputs.push(system.inputs().map(|input: Signal| step.known(input)).collect());
        Ok(goal)
    }

    /// Step by step, since the constraints bind only up to the bad state.
    fn seek_bad_state(mut self, longest: usize) -> Bounded<Option<Trace>> {
        while self.inputs.len() < longest {
            let bad = self.add_step()?[0];
            if self.solver.is_satisfiable(&[bad])? {
                return Ok(Some(self.trace(None)));
            } else if self.solver.is_refuted() {
                return Ok(None);
            }
            self.solver.add([!bad])?;
            self.budget.note("steps without a counterexample", self.inputs.len());
        }
        Err(Stop::Depth)
    }

    fn trace(&self, loop_start: Option<usize>) -> Trace {
        let values = |step: &Vec<Option<Literal>>| {
            step.iter().map(|own| own.is_some_and(|own| self.solver.holds(own))).collect()
        };
        let first = self.first.iter().map(|&own| self.solver.holds(own)).collect();
        Trace { first, steps: self.inputs.iter().map(values).collect(), loop_start }
    }
}

struct Lassos<'a> {
    path: Unrolling<'a>,
    /// The latches where the cycle starts and ends. Only a step that claims to be there binds them.
    junction: Vec<Literal>,
    /// For each step, that claim.
    starts_cycle: Vec<Literal>,
    /// True only if the cycle has started.
    in_cycle: Literal,
    /// Each is true only if its fairness signal has been true in the cycle.
    seen: Vec<Literal>,
}

impl<'a> Lassos<'a> {
    fn new(mut path: Unrolling<'a>) -> Self {
        let falsity = path.solver.constant(false);
        Self {
            junction: path.system.latches.iter().map(|_| path.solver.implied()).collect(),
            starts_cycle: Vec::new(),
            in_cycle: falsity,
            seen: vec![falsity; path.system.fairness().len()],
            path,
        }
    }

    fn seek(mut self, longest: usize) -> Bounded<Option<Trace>> {
        let (budget, mut length) = (self.path.budget, longest.min(1));
        loop {
            budget.note("lasso length", length);
            let (start, is_last) = (budget.spent(), length >= longest);
            (self.starts_cycle.len()..length).try_for_each(|_| self.add_step())?;
            let unrolled = budget.spent() - start;
            let per_letter =
                if self.path.system.is_design { EFFORT_PER_DESIGN_STEP } else { EFFORT_PER_LETTER };
            let effort = per_letter * length as u64 + UNROLLING_MULTIPLE * unrolled;
            let answer = match is_last {
                true => self.close()?,
                false => budget
                    .attempt(effort.max(FEWEST_ASSIGNMENTS * unrolled), || self.close())?
                    .flatten(),
            };
            match answer {
                Some(trace) => return Ok(trace),
                None if is_last => return Err(Stop::Depth),
                None => length = longest.min(length + 1 + length / LENGTH_GROWTH),
            }
        }
    }

    /// The answer, if this length gives one. It may be cut short, since the clauses that it adds bind only a variable of its own.
    fn close(&mut self) -> Bounded<Option<Option<Trace>>> {
        let (closes, solver) = (self.at_junction()?, &mut self.path.solver);
        self.seen
            .iter()
            .chain([&self.in_cycle])
            .try_for_each(|&required| solver.add([!closes, required]))?;
        if !solver.is_satisfiable(&[closes])? {
            solver.add([!closes])?;
            let has_path = !solver.is_refuted() && solver.is_satisfiable(&[])?;
            return Ok((!has_path).then_some(None));
        }
        // If several steps claim to start it, the first has all that was seen after it.
        let start = self.starts_cycle.iter().position(|&starts| solver.holds(starts));
        Ok(Some(Some(self.path.trace(start))))
    }

    /// A literal that is true only if the latches are now at the junction.
    fn at_junction(&mut self) -> Bounded<Literal> {
        let there = self.path.solver.variable();
        for (&latch, &junction) in self.path.state.iter().zip(&self.junction) {
            self.path.solver.tie(there, latch, junction)?;
        }
        Ok(there)
    }

    fn add_step(&mut self) -> Bounded<()> {
        let starts_cycle = self.at_junction()?;
        self.starts_cycle.push(starts_cycle);
        let (fairness, solver) = (self.path.add_step()?, &mut self.path.solver);
        self.in_cycle = !solver.all([!self.in_cycle, !starts_cycle].into_iter())?;
        for (seen, fair) in self.seen.iter_mut().zip(fairness) {
            let before = std::mem::replace(seen, solver.variable());
            solver.add([!*seen, before, fair])?;
            solver.add([!*seen, self.in_cycle])?;
        }
        Ok(())
    }
}

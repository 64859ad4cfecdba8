//! SAT on one system whose runs are the counterexamples.

use super::factors::counterexamples;
use super::interface::Solver;
use crate::automaton::Labels;
use crate::circuit::{System, Trace};
use crate::engine::sat::{self, Verdict};
use crate::sat::Decisions;
use crate::strategy::question::problem::{Finding, Problem};
use crate::support::{Bounded, Stop};

/// The shortest path to a bad state is worth a tenth of a second, and as much as the first one took.
const SHORTENING: u64 = 10_000_000;

/// Bounded model checking.
pub struct Bmc;

impl Solver for Bmc {
    fn name(&self) -> &'static str {
        "sat"
    }

    fn describe(&self) -> String {
        "bounded search".into()
    }

    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        let system = counterexamples(problem, labels)?;
        let decisions = if system.is_design { Decisions::All } else { Decisions::Leaves };
        let word = sat::find_trace(&system, decisions, problem.most_steps, labels.budget)?
            .map(|trace| trace.word(&system, labels));
        Ok(problem.finding_of(word.transpose()?))
    }
}

pub struct Ic3;

impl Solver for Ic3 {
    fn name(&self) -> &'static str {
        "sat"
    }

    fn describe(&self) -> String {
        "IC3".into()
    }

    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        let (start, system) = (labels.budget.spent(), counterexamples(problem, labels)?);
        match sat::decide(&system, labels.budget)? {
            Verdict::Run(trace) => {
                shortest(trace, &system, labels.budget.spent() - start, problem, labels)
            }
            Verdict::Proof(proof) => Ok(problem.proved_by(proof)),
        }
    }
}

/// Random simulation, for bad states alone.
pub struct Random;

impl Solver for Random {
    fn name(&self) -> &'static str {
        "random simulation"
    }

    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        if !problem.may_end && problem.left.circuit.is_none_or(|system| system.bad().is_none()) {
            return Err(Stop::Inconclusive);
        }
        let system = counterexamples(problem, labels)?;
        shortest(sat::simulate(&system, labels.budget)?, &system, 0, problem, labels)
    }
}

fn shortest(
    mut trace: Trace,
    system: &System,
    work: u64,
    problem: Problem,
    labels: &mut Labels,
) -> Bounded<Finding> {
    if trace.loop_start.is_none() {
        trace = labels
            .budget
            .uncapped(|| sat::shortened(trace, system, SHORTENING + work, labels.budget))?;
    }
    Ok(problem.finding_of(Some(trace.word(system, labels)?)))
}

//! SAT on one system whose runs are the counterexamples.

use super::factors::counterexamples;
use super::interface::Solver;
use crate::automaton::Labels;
use crate::engine::sat;
use crate::strategy::question::problem::{Finding, Problem};
use crate::support::Bounded;

pub struct Sat;

impl Solver for Sat {
    fn name(&self) -> &'static str {
        "sat"
    }

    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        let system = counterexamples(problem, labels)?;
        let word = sat::find_trace(&system, crate::sat::Decisions::Leaves, labels.budget)?
            .map(|trace| trace.word(&system, labels));
        Ok(problem.finding_of(word.transpose()?))
    }
}

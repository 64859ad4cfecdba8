//! Simulation, which settles a pair of similar automata however large their complements are, and nothing else.

use super::interface::Solver;
use crate::automaton::Labels;
use crate::strategy::question::problem::{Finding, Problem};
use crate::support::{Bounded, Stop};
use crate::transform::reduce::is_simulated;

pub struct Simulation;

/// Ten seconds, beside the others.
const EFFORT: u64 = 1_000_000_000;

impl Solver for Simulation {
    fn name(&self) -> &'static str {
        "simulation"
    }

    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        let left = problem.left.listed().ok_or(Stop::Inconclusive)?;
        let holds = is_simulated(left, problem.right, labels, EFFORT)?;
        if holds { Ok(problem.finding(None)) } else { Err(Stop::Inconclusive) }
    }
}

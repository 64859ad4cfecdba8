//! A solver of which only a yes counts, since its counterexample may be longer than was asked for.

use super::interface::Solver;
use crate::automaton::Labels;
use crate::strategy::question::problem::{Finding, Problem};
use crate::support::{Bounded, Stop};

pub struct Proving(pub &'static dyn Solver);

impl Solver for Proving {
    fn name(&self) -> &'static str {
        self.0.name()
    }

    fn describe(&self) -> String {
        self.0.describe()
    }

    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        Some(self.0.solve(problem, labels)?).filter(Finding::is_yes).ok_or(Stop::Inconclusive)
    }

    fn is_memory_bound(&self) -> bool {
        self.0.is_memory_bound()
    }
}

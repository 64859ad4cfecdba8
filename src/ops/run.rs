//! The frame around every operation.

use crate::error::Result;
use crate::options::Options;
use crate::strategy::plan;
use crate::support::{Budget, Failure, Outcome, Phase, with_stack_for};

impl Options {
    /// Runs `job` under the limits, on a stack for a recursion `depth` deep.
    pub(crate) fn run<T>(
        &self,
        depth: usize,
        job: impl FnOnce(&Budget) -> Outcome<T>,
    ) -> Result<T> {
        plan::check(self)?;
        let budget = Budget::new(&self.limits, self.report.as_ref(), Phase::Analysing);
        let start = || {
            budget.spend(0)?;
            job(&budget)
        };
        with_stack_for(depth, start).map_err(|failure| match failure {
            Failure::Stopped(stop) => budget.explain(stop),
            Failure::Error(error) => error,
        })
    }
}

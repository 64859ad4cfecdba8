//! What a caller can choose.

use crate::construction::Algorithm;
use crate::error::{Error, Result};
use crate::support::{Bounded, Budget, Limits, Report, with_stack_for};

/// Who does the work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// For a question, a short explicit try and then both engines on two threads. The verdict
    /// is always the same, but the counterexample may differ from run to run.
    #[default]
    Auto,
    /// Fixpoints over a BDD relation. For large alphabets and regular structure.
    Symbolic,
    /// Macrostates one by one. For small alphabets and irregular structure.
    Explicit,
}

/// The kind of condition that a listed complement has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Acceptance {
    /// Any Emerson-Lei condition, which takes the fewest states.
    #[default]
    Generic,
    /// `Inf(0)&Inf(1)&...`
    GeneralizedBuchi,
    /// `Inf(0)`
    Buchi,
}

/// Options for every operation. Start from the default and set fields.
///
/// ```
/// let mut options = elco::Options::default();
/// options.engine = elco::Engine::Symbolic;
/// options.limits.timeout = Some(std::time::Duration::from_secs(10));
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Who does the work.
    pub engine: Engine,
    /// The monitor for deterministic components.
    pub algorithm: Algorithm,
    /// Whether to use simulation, pruning and minimization, before and after. On by default.
    /// Useless states are always removed.
    pub reduce: bool,
    /// The kind of condition of a listed complement.
    pub acceptance: Acceptance,
    /// Whether a listed complement has its colours on states.
    pub state_based: bool,
    /// The most colours of a listed complement, or 0 for any number.
    /// The default of 32 is what a stock Spot reads.
    pub max_colours: u32,
    /// Whether each state of a result is named by its macrostate.
    /// A state that stands for several has the name of one of them.
    pub name_states: bool,
    /// Bounds on time and memory, and cancellation.
    pub limits: Limits,
    /// Where to record progress and statistics.
    pub report: Option<Report>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            engine: Engine::Auto,
            algorithm: Algorithm::Auto,
            reduce: true,
            acceptance: Acceptance::Generic,
            state_based: false,
            max_colours: 32,
            name_states: false,
            limits: Limits::default(),
            report: None,
        }
    }
}

impl Options {
    /// Runs `job` under the limits, on a stack for a recursion `depth` deep.
    pub(crate) fn run<T>(
        &self,
        depth: usize,
        job: impl FnOnce(&Budget) -> Bounded<T>,
    ) -> Result<T> {
        if self.algorithm == Algorithm::Age && self.engine == Engine::Symbolic {
            return Err(Error::Usage(
                "the algorithm `age` orders its runs, which has no symbolic encoding; \
                 use the explicit engine, or `fall-through`"
                    .into(),
            ));
        }
        let budget = Budget::new(&self.limits, self.report.as_ref(), "analysing the input");
        let result = budget.spend(0).and_then(|()| with_stack_for(depth, || job(&budget)));
        result.map_err(|stop| budget.explain(stop))
    }
}

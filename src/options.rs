//! What a caller can choose.

use crate::support::{Limits, Report};

/// Who does the work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// For a question, a short explicit try and then all engines side by side. The verdict
    /// is always the same, but the counterexample may differ from run to run.
    #[default]
    Auto,
    /// Fixpoints over a BDD relation. For large alphabets and regular structure.
    Symbolic,
    /// Macrostates one by one. For small alphabets and irregular structure.
    Explicit,
    /// Bounded search for a counterexample, and IC3 for a proof. For wide data and large alphabets, and for questions only.
    Sat,
}

/// The monitor for deterministic strongly connected components.
///
/// With any but `Auto`, `Age` and `Ranks`, nondeterministic components are elevatorized first.
/// The Rabin and Streett monitors serve the components whose condition has their
/// shape, and `Inductive` serves the rest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// What suits the engine. A listed complement tries several and keeps the smallest.
    #[default]
    Auto,
    /// The paper's inductive procedure over tree macrostates.
    Inductive,
    /// `Inductive` with one breakpoint for all `Inf` leaves.
    SharedRoot,
    /// `Inductive` with one breakpoint for the `Inf` leaves of each conjunction.
    SharedSubtree,
    /// `Inductive` where runs try the `Fin` leaves of a disjunction in turn.
    OrFin,
    /// The paper's monitor for a generalized Rabin pair.
    Rabin,
    /// `Rabin` where safe runs try the `Inf` colours in turn.
    RabinSafe,
    /// The paper's monitor for a generalized Streett pair.
    Streett,
    /// One guessed bit a step, for any condition.
    FallThrough,
    /// Deterministic: runs in the order of their age. Only the explicit engine has it.
    Age,
    /// `FallThrough`, and for nondeterministic components a monitor by ranks, whose circuit is polynomial.
    Ranks,
}

/// The kind of condition that a result has.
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
    /// `parity max even`, with one initial state and exactly one colour on each edge, or on each state if they are there.
    Parity,
    /// The same as `parity max odd`.
    ParityMaxOdd,
    /// The same as `parity min even`.
    ParityMinEven,
    /// The same as `parity min odd`.
    ParityMinOdd,
}

/// Which of the recurring colours decides, and when it accepts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct ParityStyle {
    pub is_max: bool,
    pub is_even: bool,
}

impl ParityStyle {
    pub const MAX_EVEN: Self = Self { is_max: true, is_even: true };
}

impl Acceptance {
    pub(crate) fn parity(self) -> Option<ParityStyle> {
        let (is_max, is_even) = match self {
            Self::Generic | Self::GeneralizedBuchi | Self::Buchi => return None,
            Self::Parity => (true, true),
            Self::ParityMaxOdd => (true, false),
            Self::ParityMinEven => (false, true),
            Self::ParityMinOdd => (false, false),
        };
        Some(ParityStyle { is_max, is_even })
    }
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
    /// Whether to use simulation, pruning and minimization, before and after, to simplify
    /// circuits, and to decide questions against a part of the right side. On by default.
    /// Useless states are always removed.
    pub reduce: bool,
    /// The kind of condition of a result.
    pub acceptance: Acceptance,
    /// Whether a result has its colours on states.
    pub state_based: bool,
    /// Whether a result has one initial state, and at most one edge for each state and letter.
    /// With Büchi or generalized Büchi acceptance, a language that has no such automaton is an
    /// [`Error::Usage`](crate::Error::Usage). The engine and the algorithm do not matter to it.
    pub deterministic: bool,
    /// Whether a result has one initial state, and an edge for each state and letter.
    pub complete: bool,
    /// Whether a result has exactly one initial state, even if it accepts nothing.
    pub single_start: bool,
    /// The most colours of a result, or 0 for any number.
    /// The default of 32 is what a stock Spot reads.
    pub max_colours: u32,
    /// Whether each state of a result is named by its macrostate.
    /// A state that stands for several has the name of one of them.
    pub name_states: bool,
    /// Whether a yes for a circuit's own property keeps the [certificate](crate::Checked::certificate) that its engine has.
    pub certify: bool,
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
            deterministic: false,
            complete: false,
            single_start: false,
            max_colours: 32,
            name_states: false,
            certify: false,
            limits: Limits::default(),
            report: None,
        }
    }
}

//! What the options ask for. `auto`, as an engine and as an algorithm, is resolved here alone.

use super::solvers::{Explicit, Solver, Symbolic};
use crate::construction::DeterministicMonitor::{Age, History, Sets};
use crate::construction::{Layout, SetAlgorithm, Sharing, WeakMonitor};
use crate::error::{Error, Result};
use crate::options::{Algorithm, Engine, Options};

pub fn check(options: &Options) -> Result<()> {
    if options.algorithm == Algorithm::Age && options.engine == Engine::Symbolic {
        return Err(Error::Usage(
            "the algorithm `age` orders its runs, which has no symbolic encoding; \
             use the explicit engine, or `fall-through`"
                .into(),
        ));
    }
    Ok(())
}

/// Runs in the order of their age, and Safra forests: deterministic, and so the fewest macrostates.
const ORDERED: Layout = Layout {
    weak: WeakMonitor::SharedOrLoop,
    deterministic: Age,
    breakpoint_for_fin: false,
    joined: false,
    saturated: false,
};

const fn in_sets(algorithm: SetAlgorithm, breakpoint_for_fin: bool) -> Layout {
    Layout {
        weak: WeakMonitor::Shared,
        deterministic: Sets(algorithm),
        breakpoint_for_fin,
        ..ORDERED
    }
}

const FALL_THROUGH: Layout = in_sets(SetAlgorithm::FallThrough { skips_idle_phases: true }, false);

/// The monitors of a circuit. `age` has none, and gets what `auto` does.
pub fn circuit_layout(options: &Options) -> Layout {
    let inductive = |sharing, or_fin| in_sets(SetAlgorithm::Inductive { sharing, or_fin }, false);
    let rabin = |safe_runs_fall| in_sets(SetAlgorithm::Rabin { safe_runs_fall }, false);
    match options.algorithm {
        // One guess a step, and no signal for each phase that would tie all states together.
        Algorithm::Auto | Algorithm::Age => {
            in_sets(SetAlgorithm::FallThrough { skips_idle_phases: false }, true)
        }
        Algorithm::FallThrough => FALL_THROUGH,
        Algorithm::Inductive => inductive(Sharing::None, false),
        Algorithm::SharedRoot => inductive(Sharing::Root, false),
        Algorithm::SharedSubtree => inductive(Sharing::Subtree, false),
        Algorithm::OrFin => inductive(Sharing::None, true),
        Algorithm::Rabin => rabin(false),
        Algorithm::RabinSafe => rabin(true),
        // Without its `Inf` atom, the paper's Streett monitor is a breakpoint.
        Algorithm::Streett => in_sets(SetAlgorithm::Streett, true),
    }
}

/// The monitors of the explicit engine when it has one try.
pub fn explicit_layout(options: &Options) -> Layout {
    match options.algorithm {
        // A question gains nothing from fewer states that cost more colours.
        Algorithm::Auto => Layout { weak: WeakMonitor::Shared, ..ORDERED },
        Algorithm::Age => ORDERED,
        _ => circuit_layout(options),
    }
}

/// How a complement is listed.
pub enum ListingPlan {
    Symbolic,
    Explicit(Layout),
    /// Dualize if that is possible. Otherwise [`FAVOURITE`] and [`RIVALS`] compete.
    Smallest {
        with_symbolic: bool,
    },
}

pub fn listing(options: &Options) -> ListingPlan {
    match (options.engine, options.algorithm) {
        (Engine::Symbolic, _) => ListingPlan::Symbolic,
        (engine, Algorithm::Auto) => {
            ListingPlan::Smallest { with_symbolic: engine == Engine::Auto }
        }
        _ => ListingPlan::Explicit(explicit_layout(options)),
    }
}

/// Nearly always the layout with the smallest complement.
pub const FAVOURITE: Layout = Layout { weak: WeakMonitor::Age, saturated: true, ..ORDERED };

/// For where the favourite blows up, the most promising first.
pub const RIVALS: [Layout; 4] = [
    // Few colours, and polynomial where ordering the runs is factorial.
    Layout { saturated: true, ..FALL_THROUGH },
    Layout { weak: WeakMonitor::History, deterministic: History, ..FAVOURITE },
    ORDERED,
    // One parity condition, however many components there are.
    Layout { weak: WeakMonitor::History, deterministic: History, joined: true, ..FAVOURITE },
];

/// How a question is answered.
pub enum SearchPlan {
    Alone(&'static dyn Solver),
    /// `opener` has a short try, which settles most questions without a thread.
    /// Then simulation has one, and then the portfolio runs.
    Staged {
        opener: &'static dyn Solver,
        portfolio: &'static [&'static dyn Solver],
    },
}

pub fn search(options: &Options) -> SearchPlan {
    match (options.engine, options.algorithm) {
        (Engine::Symbolic, _) => SearchPlan::Alone(&Symbolic),
        (Engine::Explicit, _) | (Engine::Auto, Algorithm::Age) => SearchPlan::Alone(&Explicit),
        (Engine::Auto, _) => {
            SearchPlan::Staged { opener: &Explicit, portfolio: &[&Explicit, &Symbolic] }
        }
    }
}

/// Whether emptiness is a search of the listed graph, which no engine can beat, or is put to the engine that was named.
pub fn lists_for_emptiness(options: &Options) -> bool {
    matches!(options.engine, Engine::Auto | Engine::Explicit)
}

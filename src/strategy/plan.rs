//! What the options ask for: the monitors, and how a complement is listed.

use crate::construction::DeterministicMonitor::{Age, History, Sets};
use crate::construction::{Layout, SetAlgorithm, Sharing, TangledMonitor, WeakMonitor};
use crate::error::{Error, Result};
use crate::options::{Acceptance, Algorithm, Engine, Options};

/// From this many propositions on, the classes of letters that leave one macrostate can be too many to list.
pub const WIDE_ALPHABET: usize = 10;

pub fn check(options: &Options) -> Result<()> {
    if options.algorithm == Algorithm::Age
        && matches!(options.engine, Engine::Symbolic | Engine::Sat)
    {
        return Err(Error::Usage(
            "the algorithm `age` orders its runs, which has no symbolic encoding; \
             use the explicit engine, or `fall-through`"
                .into(),
        ));
    }
    // A parity condition that both accepts and rejects needs three colours to be Büchi's.
    let room = 3 + u32::from(options.acceptance != Acceptance::Parity);
    if options.acceptance.parity().is_some() && (1..room).contains(&options.max_colours) {
        let room = if room == 3 { "three" } else { "four" };
        return Err(Error::Usage(format!("parity acceptance needs room for {room} colours")));
    }
    Ok(())
}

/// Runs in the order of their age, and Safra forests: deterministic, and so the fewest macrostates.
const ORDERED: Layout = Layout {
    weak: WeakMonitor::SharedOrLoop,
    deterministic: Age,
    tangled: TangledMonitor::History,
    breakpoint_for_fin: false,
    joined: false,
    lone_states: false,
    thin_goals: false,
    saturated: false,
};

const fn in_sets(algorithm: SetAlgorithm, breakpoint_for_fin: bool) -> Layout {
    Layout {
        weak: WeakMonitor::Shared,
        deterministic: Sets(algorithm),
        tangled: TangledMonitor::Elevatorized,
        breakpoint_for_fin,
        ..ORDERED
    }
}

const FALL_THROUGH: Layout = in_sets(SetAlgorithm::FallThrough { skips_idle_phases: true }, false);

/// One guess a step, and no signal for each phase that would tie all states together.
const PLAIN_FALL_THROUGH: Layout =
    in_sets(SetAlgorithm::FallThrough { skips_idle_phases: false }, true);

/// The monitors of a circuit. `age` has none, and gets what `auto` does.
pub fn circuit_layout(options: &Options) -> Layout {
    let inductive = |sharing, or_fin| in_sets(SetAlgorithm::Inductive { sharing, or_fin }, false);
    let rabin = |safe_runs_fall| in_sets(SetAlgorithm::Rabin { safe_runs_fall }, false);
    match options.algorithm {
        Algorithm::Auto | Algorithm::Age => {
            Layout { tangled: TangledMonitor::Smaller, ..PLAIN_FALL_THROUGH }
        }
        Algorithm::Ranks => Layout { tangled: TangledMonitor::Ranks, ..PLAIN_FALL_THROUGH },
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

/// The monitors of a circuit that only a search will see.
pub fn search_layout(options: &Options) -> Layout {
    Layout {
        lone_states: options.reduce
            && matches!(options.algorithm, Algorithm::Auto | Algorithm::Ranks),
        ..circuit_layout(options)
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
#[derive(Clone, Copy)]
pub enum ListingPlan {
    Symbolic,
    Explicit(Layout),
    /// Dualize if that is possible. Otherwise [`FAVOURITE`] and [`RIVALS`] compete.
    Smallest {
        with_symbolic: bool,
    },
}

pub fn listing(options: &Options) -> Result<ListingPlan> {
    Ok(match (options.engine, options.algorithm) {
        (Engine::Sat, _) => {
            return Err(Error::Usage(
                "the engine `sat` answers questions, and lists no automaton".into(),
            ));
        }
        (Engine::Symbolic, _) => ListingPlan::Symbolic,
        (engine, Algorithm::Auto) => {
            ListingPlan::Smallest { with_symbolic: engine == Engine::Auto }
        }
        _ => ListingPlan::Explicit(explicit_layout(options)),
    })
}

/// Nearly always the layout with the smallest complement.
pub const FAVOURITE: Layout = Layout { weak: WeakMonitor::Age, saturated: true, ..ORDERED };

/// For where the favourite blows up, the most promising first.
pub const RIVALS: [Layout; 5] = [
    // Few colours, and polynomial where ordering the runs is factorial.
    Layout { tangled: TangledMonitor::History, saturated: true, ..FALL_THROUGH },
    ALL_FORESTS,
    Layout { thin_goals: true, ..FAVOURITE },
    ORDERED,
    ONE_FOREST,
];

const ALL_FORESTS: Layout =
    Layout { weak: WeakMonitor::History, deterministic: History, ..FAVOURITE };
/// One parity condition, however many components there are.
const ONE_FOREST: Layout = Layout { joined: true, ..ALL_FORESTS };

/// Those that make no guess. The first is mostly the smallest, and the last has a parity condition.
pub const DETERMINISTIC_LAYOUTS: [Layout; 3] = [FAVOURITE, ALL_FORESTS, ONE_FOREST];

/// For a product with a left side. They are those of a complement, so that it gets no larger than with one.
pub const DIFFERENCE_LAYOUTS: [Layout; 2] = [FAVOURITE, RIVALS[0]];

/// Whether emptiness is a search of the listed graph, which no engine can beat, or is put to the engine that was named.
pub fn lists_for_emptiness(options: &Options) -> bool {
    matches!(options.engine, Engine::Auto | Engine::Explicit)
}

/// Whether the explicit engine may use the dual of a deterministic right side, and no monitor.
pub fn dualizes(options: &Options) -> bool {
    options.algorithm == Algorithm::Auto
}

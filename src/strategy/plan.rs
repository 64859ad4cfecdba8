//! What the options ask for. `auto`, as an engine and as an algorithm, is resolved here alone.

use super::portfolio::Entrant;
use super::refine::Refined;
use super::solvers::{Explicit, Problem, Sat, Simulation, Solver, Symbolic};
use crate::construction::DeterministicMonitor::{Age, History, Sets};
use crate::construction::{Layout, SetAlgorithm, Sharing, TangledMonitor, WeakMonitor};
use crate::error::{Error, Result};
use crate::options::{Acceptance, Algorithm, Engine, Options};
use crate::support::Cap;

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
    if options.acceptance == Acceptance::Parity && (1..3).contains(&options.max_colours) {
        return Err(Error::Usage("parity acceptance needs room for three colours".into()));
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

/// For a product with a left side, which need not be deterministic.
pub const DIFFERENCE_LAYOUTS: [Layout; 2] =
    [Layout { weak: WeakMonitor::Shared, ..FAVOURITE }, RIVALS[0]];

/// How a question is answered.
pub struct SearchPlan {
    /// Who has a short try first, and for how long. That settles most questions without a thread.
    pub opener: Option<(&'static dyn Solver, u64)>,
    pub portfolio: Vec<Entrant<'static>>,
}

/// From this many propositions on, the classes of letters that leave one macrostate can be too many to list.
const WIDE_ALPHABET: usize = 10;
/// By states and edges: some milliseconds, and time to go through both sides.
const SHORT_TRY: Cap = Cap { fixed: 500_000, per_item: 100 };
/// By those of the left side alone. Over a wide alphabet, listing ends at once or hardly ever.
const GLANCE: Cap = Cap { fixed: 100_000, per_item: 100 };
/// A SAT solver ignores much of what does not matter by itself, and so does listing over a narrow alphabet.
/// Alone, each has the whole right side for some seconds before it is refined.
const WHOLE_FIRST: u64 = 300_000_000;
/// A solver that is likely to win gets a core to itself, if there are two.
const LIKELY: u32 = 6;
const UNLIKELY: u32 = 1;
/// One that ends within a fifth of a second in any case does not wait for the others.
const BRIEF: u32 = 18;

/// The right side tests this many `propositions`.
pub fn search(Problem { left, right, options, .. }: Problem, propositions: usize) -> SearchPlan {
    let short = SHORT_TRY.of(left.size() + right.size());
    type With<Amount> = (&'static dyn Solver, Amount);
    let (opener, mut portfolio): (Option<With<u64>>, Vec<With<u32>>) = match options.engine {
        Engine::Symbolic => (None, vec![(&Refined(&Symbolic), LIKELY)]),
        Engine::Sat => (Some((&Sat, WHOLE_FIRST)), vec![(&Refined(&Sat), LIKELY)]),
        Engine::Auto if options.algorithm != Algorithm::Age && propositions >= WIDE_ALPHABET => (
            Some((&Explicit, GLANCE.of(left.size()))),
            vec![
                (&Refined(&Symbolic), LIKELY),
                (&Sat, LIKELY),
                (&Explicit, UNLIKELY),
                (&Simulation, UNLIKELY),
            ],
        ),
        // Few propositions make no clusters, and the explicit engine is best where little is needed.
        Engine::Auto if options.algorithm != Algorithm::Age => (
            Some((&Explicit, short)),
            vec![(&Explicit, LIKELY), (&Simulation, BRIEF), (&Symbolic, LIKELY), (&Sat, UNLIKELY)],
        ),
        Engine::Auto | Engine::Explicit => {
            let effort = if propositions < WIDE_ALPHABET { short + WHOLE_FIRST } else { short };
            (Some((&Explicit, effort)), vec![(&Refined(&Explicit), LIKELY)])
        }
    };
    portfolio.retain(|(solver, _)| options.reduce || solver.name() != Simulation.name());
    SearchPlan {
        opener,
        portfolio: portfolio
            .into_iter()
            .map(|(solver, weight)| Entrant { solver, weight })
            .collect(),
    }
}

/// Whether emptiness is a search of the listed graph, which no engine can beat, or is put to the engine that was named.
pub fn lists_for_emptiness(options: &Options) -> bool {
    matches!(options.engine, Engine::Auto | Engine::Explicit)
}

/// Whether the explicit engine may use the dual of a deterministic right side, and no monitor.
pub fn dualizes(options: &Options) -> bool {
    options.algorithm == Algorithm::Auto
}

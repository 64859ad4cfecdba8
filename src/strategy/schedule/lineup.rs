//! Which solvers answer a question. The engine `auto` is resolved here alone.

use super::portfolio::Entrant;
use crate::automaton::Labels;
use crate::options::{Algorithm, Engine, Options};
use crate::strategy::abstraction::needed::AsNeeded;
use crate::strategy::abstraction::refine::Refined;
use crate::strategy::plan::WIDE_ALPHABET;
use crate::strategy::question::problem::{Problem, Solver};
use crate::strategy::solver::solvers::{Explicit, Sat, Simulation, Symbolic};
use crate::support::Cap;

pub struct Lineup {
    /// Who has a short try first, and for how long. That settles most questions without a thread.
    pub opener: Option<(&'static dyn Solver, u64)>,
    pub portfolio: Vec<Entrant<'static>>,
}

/// By states and edges: some milliseconds, and time to go through both sides.
const SHORT_TRY: Cap = Cap { fixed: 500_000, per_item: 100 };
/// By those of the left side alone. Over a wide alphabet, listing ends at once or hardly ever.
const GLANCE: Cap = Cap { fixed: 100_000, per_item: 100 };
/// A SAT solver ignores much of what does not matter by itself, and so does listing over a narrow alphabet.
/// Alone, each has the whole right side for some seconds before it is refined.
const WHOLE_FIRST: u64 = 300_000_000;
/// One relation for all properties is worth a try of some tenths of a second.
const WHOLE_BRIEFLY: u64 = 20_000_000;
/// A solver that is likely to win gets a core to itself, if there are two.
const LIKELY: u32 = 6;
const UNLIKELY: u32 = 1;
/// One that ends within a fifth of a second in any case does not wait for the others.
const BRIEF: u32 = 18;

/// More graphs than this are a list of requirements, of which a question mostly needs few.
const FEW_GRAPHS: usize = 8;

type With<Amount> = (&'static dyn Solver, Amount);
type Choice = (Option<With<u64>>, Vec<With<u32>>);

/// One lineup for all `problems`, of which there is at least one.
pub fn of(problems: &[Problem], labels: &Labels) -> Lineup {
    let Problem { left, options, .. } = problems[0];
    let size = left.size() + problems.iter().map(|problem| problem.right.size()).sum::<usize>();
    let (opener, mut portfolio) = match left.listed() {
        Some(_) => {
            let tested = problems
                .iter()
                .map(|problem| labels.variables_under(problem.right.distinct_labels()).len());
            for_a_graph(options, tested.max().unwrap_or(0), size, GLANCE.of(left.size()))
        }
        None => {
            let has_many_graphs = left.graphs.len() > labels.budget.threshold(FEW_GRAPHS);
            for_a_circuit(options, options.reduce && has_many_graphs, SHORT_TRY.of(size))
        }
    };
    portfolio.retain(|(solver, _)| options.reduce || solver.name() != Simulation::BRIEF.name());
    let portfolio =
        portfolio.into_iter().map(|(solver, weight)| Entrant { solver, weight }).collect();
    Lineup { opener, portfolio }
}

pub fn for_one(problem: Problem, labels: &Labels) -> Lineup {
    of(&[problem], labels)
}

/// Up to so many states in all, a relation over a wide alphabet is mostly built in milliseconds.
const SMALL_TRIAL: usize = 400;

/// For a step in the shrinking of a core. Most of a small one is needed, so refinement would only repeat itself.
pub fn for_a_trial(problem: Problem, labels: &Labels) -> Lineup {
    let Problem { left, right, options, .. } = problem;
    let graphs = || left.graphs.iter().chain([&right]);
    let tested = labels.variables_under(graphs().flat_map(|graph| graph.distinct_labels()));
    let is_free = options.engine == Engine::Auto && options.algorithm != Algorithm::Age;
    let is_small = graphs().map(|graph| graph.len()).sum::<usize>() <= SMALL_TRIAL;
    if !is_free || !is_small || left.circuit.is_some() || tested.len() < WIDE_ALPHABET {
        return for_one(problem, labels);
    }
    let solvers: [&dyn Solver; 2] = [&Symbolic, &Sat];
    Lineup {
        opener: None,
        portfolio: solvers.map(|solver| Entrant { solver, weight: LIKELY }).into(),
    }
}

/// Up to so many states and edges, a brief simulation mostly comes to its end.
const BRIEFLY_SIMULATED: usize = 10_000;

/// The right side tests this many `propositions`, and both have this `size` together.
fn for_a_graph(options: &Options, propositions: usize, size: usize, glance: u64) -> Choice {
    let short = SHORT_TRY.of(size);
    let simulation: With<u32> = match size <= BRIEFLY_SIMULATED {
        true => (&Simulation::BRIEF, BRIEF),
        false => (&Simulation::PATIENT, LIKELY / 2),
    };
    match options.engine {
        Engine::Symbolic => (None, vec![(&Refined(&Symbolic), LIKELY)]),
        Engine::Sat => (Some((&Sat, WHOLE_FIRST)), vec![(&Refined(&Sat), LIKELY)]),
        Engine::Auto if options.algorithm != Algorithm::Age && propositions >= WIDE_ALPHABET => (
            Some((&Explicit, glance)),
            vec![
                (&Refined(&Symbolic), LIKELY),
                (&Sat, LIKELY),
                (&Explicit, UNLIKELY),
                (&Simulation::PATIENT, UNLIKELY),
            ],
        ),
        // Few propositions make no disjuncts, and the explicit engine is best where little is needed.
        Engine::Auto if options.algorithm != Algorithm::Age => (
            Some((&Explicit, short)),
            vec![(&Explicit, LIKELY), simulation, (&Symbolic, LIKELY), (&Sat, UNLIKELY)],
        ),
        Engine::Auto | Engine::Explicit => {
            let effort = if propositions < WIDE_ALPHABET { short + WHOLE_FIRST } else { short };
            (Some((&Explicit, effort)), vec![(&Refined(&Explicit), LIKELY)])
        }
    }
}

/// Listing wins on counters, BDDs on wide logic, and SAT on a near counterexample in a large circuit.
fn for_a_circuit(options: &Options, has_many_graphs: bool, short: u64) -> Choice {
    let opener: Option<With<u64>> = Some((&Explicit, short));
    match (options.engine, has_many_graphs) {
        (Engine::Symbolic, false) => (None, vec![(&Refined(&Symbolic), LIKELY)]),
        (Engine::Symbolic, true) => {
            (Some((&Symbolic, WHOLE_BRIEFLY)), vec![(&AsNeeded(&Refined(&Symbolic)), LIKELY)])
        }
        (Engine::Sat, false) => (None, vec![(&Sat, LIKELY)]),
        (Engine::Sat, true) => (Some((&Sat, WHOLE_FIRST)), vec![(&AsNeeded(&Sat), LIKELY)]),
        (Engine::Auto, false) if options.algorithm != Algorithm::Age => {
            (opener, vec![(&Explicit, LIKELY), (&Refined(&Symbolic), LIKELY), (&Sat, UNLIKELY)])
        }
        (Engine::Auto, true) if options.algorithm != Algorithm::Age => (
            opener,
            vec![
                (&AsNeeded(&Refined(&Symbolic)), LIKELY),
                (&Sat, LIKELY),
                (&Symbolic, UNLIKELY),
                (&Explicit, UNLIKELY),
            ],
        ),
        (Engine::Auto | Engine::Explicit, false) => (None, vec![(&Refined(&Explicit), LIKELY)]),
        (Engine::Auto | Engine::Explicit, true) => {
            (opener, vec![(&AsNeeded(&Refined(&Explicit)), LIKELY)])
        }
    }
}

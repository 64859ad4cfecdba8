//! Which solvers answer a question. The engine `auto` is resolved here alone.

use super::board::Group;
use super::portfolio::Entrant;
use crate::automaton::Labels;
use crate::options::{Algorithm, Engine};
use crate::strategy::abstraction::needed::AsNeeded;
use crate::strategy::abstraction::refine::Refined;
use crate::strategy::plan::WIDE_ALPHABET;
use crate::strategy::question::problem::Problem;
use crate::strategy::solver::{
    Bmc, Explicit, Ic3, Proving, Random, Ranking, Simulation, Solver, Symbolic,
};
use crate::support::{Bounded, Cap};
use std::fmt;

pub struct Lineup {
    reason: &'static str,
    /// Who goes first and alone, and for how long. That settles most questions without a thread.
    pub first_try: Option<(&'static dyn Solver, u64)>,
    pub portfolio: Vec<Entrant<'static>>,
}

/// What kind of question it is.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    /// One graph on the left, and few propositions on the right.
    Narrow,
    Wide,
    /// A circuit on the left, or a few graphs.
    Circuit,
    /// Many graphs on the left, of which a question mostly needs few.
    Requirements,
}

const FEW_GRAPHS: usize = 8;
/// Up to so many states in all, a relation over a wide alphabet is mostly built in milliseconds.
const FEW_STATES: usize = 400;

/// By states and edges: some milliseconds, and time to go through both sides.
const SHORT: Cap = Cap { fixed: 500_000, per_item: 100 };
/// By those of the left side alone.
const GLANCE: Cap = Cap { fixed: 100_000, per_item: 100 };
/// Some seconds.
const LONG: u64 = 300_000_000;

/// A solver that is likely to win gets a core to itself, if there are two.
const LIKELY: u32 = 12;
const POSSIBLE: u32 = 4;
const UNLIKELY: u32 = 1;

/// One lineup for all `problems`, of which there is at least one.
pub fn of(problems: &[Problem], labels: &Labels) -> Lineup {
    use Shape::*;
    let Problem { left, options, .. } = problems[0];
    let short =
        SHORT.of(left.size() + problems.iter().map(|problem| problem.right.size()).sum::<usize>());
    let engine =
        if options.algorithm == Algorithm::Age { Engine::Explicit } else { options.engine };
    let right_states: usize = problems.iter().map(|problem| problem.right.len()).sum();
    let row = Lineup::new;
    let mut lineup = match (engine, shape(problems, labels)) {
        (_, _) if problems[0].most_steps.is_some() => {
            let prover: &dyn Solver = match engine {
                Engine::Auto | Engine::Sat => &Proving(&Ic3),
                Engine::Symbolic => &Proving(&Symbolic),
                Engine::Explicit => &Proving(&Explicit),
            };
            row(
                "only bounded search keeps to a depth, and a proof may end it early",
                Some((prover, short)),
                &[(&Bmc, LIKELY), (prover, POSSIBLE)],
            )
        }
        (Engine::Auto, Narrow) => row(
            "over few propositions, listing is best where little is needed, and simulation settles near copies",
            Some((&Explicit, short)),
            &[(&Explicit, LIKELY), (&Simulation, LIKELY), (&Symbolic, LIKELY), (&Bmc, UNLIKELY)],
        ),
        (Engine::Auto, Wide) => row(
            "over a wide alphabet, listing ends at once or hardly ever, and little of the right side is needed",
            Some((&Explicit, GLANCE.of(left.size()))),
            &[
                (&Refined(&Symbolic), LIKELY),
                (&Bmc, LIKELY),
                (&Explicit, UNLIKELY),
                (&Simulation, UNLIKELY),
                // It wins where a yes needs more of the right side than BDDs can take.
                (&Ic3, if right_states > FEW_STATES { POSSIBLE } else { UNLIKELY }),
            ],
        ),
        (Engine::Auto, Circuit) => row(
            "listing wins on counters, IC3 on wide data, BDDs on deep protocols, and the others on bugs",
            Some((&Explicit, short)),
            &[
                (&Explicit, 2 * LIKELY),
                (&Ic3, LIKELY),
                (&Refined(&Symbolic), LIKELY),
                (&Bmc, POSSIBLE),
                (&Random, POSSIBLE),
            ],
        ),
        (Engine::Auto, Requirements) => row(
            "a yes mostly needs few requirements, and an example is mostly short",
            Some((&Explicit, if left.is_tableau() { GLANCE.fixed } else { short })),
            &[
                (&AsNeeded(&Refined(&Symbolic)), LIKELY),
                (&Bmc, LIKELY),
                (&Ic3, LIKELY),
                (&Symbolic, UNLIKELY),
                (&Explicit, UNLIKELY),
            ],
        ),
        (Engine::Symbolic, Requirements) => row(
            "one relation may serve all claims, or else few requirements suffice",
            None,
            &[(&Symbolic, UNLIKELY), (&AsNeeded(&Refined(&Symbolic)), LIKELY)],
        ),
        (Engine::Symbolic, _) => {
            row("BDDs pay for each state that they track", None, &[(&Refined(&Symbolic), LIKELY)])
        }
        (Engine::Sat, Circuit) => row(
            "IC3 proves, and the others go deeper",
            None,
            &[(&Bmc, POSSIBLE), (&Ic3, LIKELY), (&Random, UNLIKELY)],
        ),
        (Engine::Sat, Requirements) => {
            row(BOTH_WAYS, None, &[(&Bmc, LIKELY), (&Ic3, LIKELY), (&AsNeeded(&Ic3), UNLIKELY)])
        }
        (Engine::Sat, _) => {
            row(BOTH_WAYS, None, &[(&Bmc, LIKELY), (&Ic3, LIKELY), (&Refined(&Ic3), UNLIKELY)])
        }
        (Engine::Explicit, Narrow) => {
            row(IGNORES_MUCH, Some((&Explicit, short + LONG)), &[(&Refined(&Explicit), LIKELY)])
        }
        (Engine::Explicit, Wide) => {
            row(SPLITS_LETTERS, Some((&Explicit, short)), &[(&Refined(&Explicit), LIKELY)])
        }
        (Engine::Explicit, Circuit) => {
            row("it was asked for", None, &[(&Refined(&Explicit), LIKELY)])
        }
        (Engine::Explicit, Requirements) => row(
            SPLITS_LETTERS,
            Some((&Explicit, short)),
            &[(&AsNeeded(&Refined(&Explicit)), LIKELY)],
        ),
    };
    lineup.portfolio.retain(|(solver, _)| options.reduce || solver.name() != Simulation.name());
    lineup
}

const IGNORES_MUCH: &str = "it ignores much of what does not matter, so refinement comes late";
const BOTH_WAYS: &str = "bounded search finds a no and IC3 a yes, which may need only a part";
const SPLITS_LETTERS: &str = "each part that is left out saves classes of letters";

/// For a step in the shrinking of a core.
pub fn for_a_trial(problems: &[Problem], labels: &Labels) -> Lineup {
    let Problem { left, right, options, .. } = problems[0];
    let graphs = || left.graphs.iter().chain([&right]);
    let tested = labels.variables_under(graphs().flat_map(|graph| graph.distinct_labels()));
    let is_free = options.engine == Engine::Auto && options.algorithm != Algorithm::Age;
    let is_small = graphs().map(|graph| graph.len()).sum::<usize>() <= FEW_STATES;
    if !is_free || !is_small || left.circuit.is_some() || tested.len() < WIDE_ALPHABET {
        return of(problems, labels);
    }
    Lineup::new(
        "most of a small core is needed, so refinement would repeat itself",
        None,
        &[(&Symbolic, LIKELY), (&Bmc, LIKELY)],
    )
}

/// For a circuit alone. Each of these solvers gives a yes with its proof.
pub fn for_a_proof(problems: &[Problem], _: &Labels) -> Lineup {
    let portfolio: &[Entrant] = match problems[0].options.engine {
        Engine::Symbolic => &[(&Ranking, LIKELY)],
        _ => &[(&Ic3, LIKELY), (&Ranking, LIKELY)],
    };
    Lineup::new("a certificate needs an invariant, which listing does not give", None, portfolio)
}

fn shape(problems: &[Problem], labels: &Labels) -> Shape {
    let Problem { left, options, .. } = problems[0];
    let is_wide = |problem: &Problem| {
        labels.variables_under(problem.right.distinct_labels()).len() >= WIDE_ALPHABET
    };
    match left.listed() {
        Some(_) if problems.iter().any(is_wide) => Shape::Wide,
        Some(_) => Shape::Narrow,
        None if options.reduce && left.conjuncts().len() > labels.budget.threshold(FEW_GRAPHS) => {
            Shape::Requirements
        }
        None => Shape::Circuit,
    }
}

impl Lineup {
    /// The portfolio, with little time for a solver that is promising on no group.
    pub fn weighted_for(
        &self,
        groups: &[Group],
        labels: &mut Labels,
    ) -> Bounded<Vec<Entrant<'static>>> {
        let mut entrants = self.portfolio.clone();
        'solvers: for (solver, weight) in &mut entrants {
            for group in groups {
                if solver.is_promising(group.problems[0], labels)? {
                    continue 'solvers;
                }
            }
            log::info!("{} does not look promising, and gets the least share", solver.describe());
            *weight = UNLIKELY;
        }
        Ok(entrants)
    }

    fn new(
        reason: &'static str,
        first_try: Option<(&'static dyn Solver, u64)>,
        portfolio: &[Entrant<'static>],
    ) -> Self {
        Self { reason, first_try, portfolio: portfolio.to_vec() }
    }
}

impl fmt::Display for Lineup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((solver, effort)) = self.first_try {
            write!(f, "first {} for {effort} units of work, then ", solver.describe())?;
        }
        let entrants = self
            .portfolio
            .iter()
            .map(|(solver, weight)| format!("{} (share {weight})", solver.describe()));
        write!(f, "{}: {}", Vec::from_iter(entrants).join(", "), self.reason)
    }
}

//! Looks for a word that one graph accepts and another rejects, as the plan says.

use super::plan::{self, SearchPlan};
use super::portfolio::{Answer, race};
use crate::automaton::{Labels, Lasso};
use crate::support::{Bounded, Cap, Phase};
use crate::transform::reduce::is_simulated;

pub use super::solvers::Problem;

/// The opener's try, by states and edges: some milliseconds, and time to go through both sides.
const SHORT_TRY: Cap = Cap { fixed: 500_000, per_item: 100 };
/// A simulation that holds spares a search that may be hopeless, so it gets a fifth of a second.
const SIMULATION_EFFORT: u64 = 20_000_000;

/// Words of the left side that the right side rejects.
pub fn find_word(problem: Problem, labels: &mut Labels) -> Bounded<Option<Lasso>> {
    if problem.right.initial().is_empty() && plan::lists_for_emptiness(problem.options) {
        labels.budget.enter(Phase::SeekingCycle);
        return Lasso::accepted_by(&problem.left.redirected(labels, Some)?, labels.budget);
    }
    let Answer { word, solver } = answer(problem, labels)?;
    labels.budget.note("engine", solver);
    Ok(word)
}

fn answer(problem: Problem, labels: &mut Labels) -> Bounded<Answer> {
    let Problem { left, right, options, .. } = problem;
    let (opener, portfolio) = match plan::search(options) {
        SearchPlan::Staged { opener, portfolio } => (opener, portfolio),
        SearchPlan::Alone(solver) => {
            return Ok(Answer { word: solver.solve(problem, labels)?, solver: solver.name() });
        }
    };
    let short = SHORT_TRY.of(left.size() + right.size());
    if let Some(word) = labels.budget.attempt(short, || opener.solve(problem, labels))? {
        return Ok(Answer { word, solver: opener.name() });
    }
    if options.reduce && is_simulated(left, right, labels, SIMULATION_EFFORT)? {
        return Ok(Answer { word: None, solver: "simulation" });
    }
    race(portfolio, problem, labels)
}

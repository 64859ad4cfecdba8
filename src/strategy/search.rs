//! Looks for a word that one graph accepts and another rejects, as the plan says.

use super::plan::{self, SearchPlan};
use super::portfolio::{Answer, race};
use super::solvers::Finding;
use crate::automaton::{Labels, Lasso};
use crate::support::{Bounded, Phase};

pub use super::solvers::Problem;

/// Words of the left side that the right side rejects.
pub fn find_word(problem: Problem, labels: &mut Labels) -> Bounded<Option<Lasso>> {
    if problem.right.initial().is_empty() && plan::lists_for_emptiness(problem.options) {
        labels.budget.enter(Phase::SeekingCycle);
        return Lasso::accepted_by(&problem.left.redirected(labels, Some)?, labels.budget);
    }
    let Answer { finding, solver } = answer(problem, labels)?;
    labels.budget.note("engine", solver);
    match finding {
        Finding::Word(word) => Ok(Some(word)),
        Finding::Included { right_states } => {
            labels.budget.note(
                "right states needed",
                format_args!("{right_states} of {}", problem.right.len()),
            );
            Ok(None)
        }
    }
}

fn answer(problem: Problem, labels: &mut Labels) -> Bounded<Answer> {
    let tested = labels.variables_under(problem.right.distinct_labels()).len();
    let SearchPlan { opener, portfolio } = plan::search(problem, tested);
    if let Some((opener, effort)) = opener
        && let Some(finding) = labels.budget.attempt(effort, || opener.solve(problem, labels))?
    {
        return Ok(Answer { finding, solver: opener.name() });
    }
    race(&portfolio, problem, labels)
}

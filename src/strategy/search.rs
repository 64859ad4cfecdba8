//! Looks for a word that one graph accepts and another rejects, as the plan says.

use super::lineup::{self, Lineup};
use super::plan;
use super::portfolio::{Answer, race};
use super::problem::{Finding, Problem};
use crate::automaton::{Labels, Lasso};
use crate::support::{Bounded, Phase};

/// Words of the left side that the right side rejects.
pub fn find_word(problem: Problem, labels: &mut Labels) -> Bounded<Option<Lasso>> {
    if let Some(left) = problem.left.listed()
        && problem.right.initial().is_empty()
        && plan::lists_for_emptiness(problem.options)
    {
        labels.budget.enter(Phase::SeekingCycle);
        return Lasso::accepted_by(&left.redirected(labels, Some)?, labels.budget);
    }
    let Answer { result, solver, table } = answer(problem, labels)?;
    labels.budget.note("engine", solver);
    match (result, table) {
        (Finding::Word(word), None) => Ok(Some(word)),
        (Finding::Word(word), Some(table)) => {
            let same: Vec<u32> = (0..).take(problem.propositions).collect();
            let copies = labels.import(&table, &word.labels(), &same)?;
            word.try_map(|label| Ok(copies[&label])).map(Some)
        }
        (Finding::Included { right_states }, _) => {
            labels.budget.note(
                "right states needed",
                format_args!("{right_states} of {}", problem.right.len()),
            );
            Ok(None)
        }
    }
}

fn answer(problem: Problem, labels: &mut Labels) -> Bounded<Answer<Finding>> {
    let Lineup { opener, portfolio } = lineup::of(&[problem], labels);
    if let Some((opener, effort)) = opener
        && let Some(result) = labels.budget.attempt(effort, || opener.solve(problem, labels))?
    {
        return Ok(Answer { result, solver: opener.name(), table: None });
    }
    race(&portfolio, problem.depth, labels, &|solver, labels| solver.solve(problem, labels))
}

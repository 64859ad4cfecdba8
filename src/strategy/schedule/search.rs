//! Looks for a word that one graph accepts and another rejects, as the plan says.

use super::lineup::{self, Lineup};
use super::portfolio::{Answer, race};
use crate::automaton::{Labels, Lasso};
use crate::strategy::plan;
use crate::strategy::question::problem::{Finding, Problem};
use crate::support::{Bounded, Phase};

/// Words of the left side that the right side rejects.
pub fn find_word(problem: Problem, labels: &mut Labels) -> Bounded<Option<Lasso>> {
    Ok(match settle(problem, lineup::for_one, labels)? {
        Finding::Word(word) => Some(word),
        Finding::Path(_) => unreachable!("it has no circuit"),
        Finding::Included(_) => None,
    })
}

pub fn settle(
    problem: Problem,
    choose: fn(Problem, &Labels) -> Lineup,
    labels: &mut Labels,
) -> Bounded<Finding> {
    if let Some(left) = problem.left.listed()
        && problem.right.initial().is_empty()
        && plan::lists_for_emptiness(problem.options)
    {
        labels.budget.enter(Phase::SeekingCycle);
        let word = Lasso::accepted_by(left, labels.budget)?;
        return Ok(problem.finding(word));
    }
    let Answer { result, solver, table } = answer(problem, choose(problem, labels), labels)?;
    labels.budget.note("engine", solver);
    match (result, table) {
        (Finding::Word(word), Some(table)) => {
            let same: Vec<u32> = (0..).take(problem.propositions).collect();
            let copies = labels.import(&table, &word.labels(), &same)?;
            word.try_map(|label| Ok(copies[&label])).map(Finding::Word)
        }
        (Finding::Included(enough), _) => {
            labels.budget.note(
                "right states needed",
                format_args!("{} of {}", enough.right_states, problem.right.len()),
            );
            Ok(Finding::Included(enough))
        }
        (Finding::Path(path), Some(table)) => {
            let same: Vec<u32> = (0..).take(problem.propositions).collect();
            let copies = labels.import(&table, &path, &same)?;
            Ok(Finding::Path(path.iter().map(|label| copies[label]).collect()))
        }
        (own_word, None) => Ok(own_word),
    }
}

fn answer(
    problem: Problem,
    Lineup { opener, portfolio }: Lineup,
    labels: &mut Labels,
) -> Bounded<Answer<Finding>> {
    if let Some((opener, effort)) = opener
        && let Some(result) = labels.budget.attempt(effort, || opener.solve(problem, labels))?
    {
        return Ok(Answer { result, solver: opener.name(), table: None });
    }
    race(&portfolio, problem.depth, labels, &|solver, labels| solver.solve(problem, labels))
}

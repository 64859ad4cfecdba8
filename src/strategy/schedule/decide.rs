//! Runs a lineup on many problems, or on one.

use super::board::{Board, Group};
use super::lineup::Lineup;
use super::portfolio::Portfolio;
use crate::automaton::{Labels, Lasso};
use crate::options::Engine;
use crate::strategy::plan;
use crate::strategy::question::problem::{Finding, Problem};
use crate::support::{Bounded, Outcome, Phase};
use std::sync::OnceLock;

/// It may leave the board open. There is at least one problem.
pub fn try_first(
    board: &Board,
    groups: &[Group],
    lineup: &Lineup,
    labels: &mut Labels,
) -> Bounded<()> {
    log::info!("{lineup}");
    let Some((solver, effort)) = lineup.first_try else { return Ok(()) };
    match labels
        .budget
        .attempt(effort, || Portfolio { board, groups }.take_turns(&[(solver, 1)], labels))
    {
        Err(stop) if !stop.concerns_one_solver() => Err(stop),
        _ => Ok(()),
    }
}

/// Ends well only with the board full.
pub fn finish(
    board: &Board,
    groups: &[Group],
    lineup: &Lineup,
    labels: &mut Labels,
) -> Bounded<()> {
    let portfolio = Portfolio { board, groups };
    let Problem { options, most_steps, .. } = groups[0].problems[0];
    match options.engine {
        _ if board.is_full() => Ok(()),
        Engine::Auto if most_steps.is_none() => {
            portfolio.race(&lineup.weighted_for(groups, labels)?, labels)
        }
        // It gives the same answer and counterexample in every run.
        _ => portfolio.take_turns(&lineup.portfolio, labels),
    }
}

/// Decides one problem. Its counterexample is not checked yet.
pub fn settle(
    problem: Problem,
    choose: fn(&[Problem], &Labels) -> Lineup,
    labels: &mut Labels,
) -> Outcome<Finding> {
    if let Some(left) = problem.left.listed()
        && problem.right.initial().is_empty()
        && plan::lists_for_emptiness(problem.options)
    {
        labels.budget.enter(Phase::SeekingCycle);
        return Ok(problem.finding(Lasso::accepted_by(left, labels.budget)?));
    }
    // A solver may have labels of its own, which end with it.
    let found = OnceLock::new();
    let keep = |_, finding: Finding, _, labels: &mut Labels| {
        let mut own = Labels::new(labels.budget);
        _ = found.set((finding.moved(labels, &mut own, problem.propositions)?, own.into_table()));
        Ok(())
    };
    let (board, groups) =
        (Board::new(1), [Group { problems: vec![problem], numbers: vec![0], conclude: &keep }]);
    let lineup = choose(&[problem], labels);
    let ended = try_first(&board, &groups, &lineup, labels)
        .and_then(|()| finish(&board, &groups, &lineup, labels));
    board.close()?;
    ended?;
    let (finding, table) = found.into_inner().expect("the board is full");
    if let Finding::Included(enough) = &finding {
        labels.budget.note(
            "right states needed",
            format_args!("{} of {}", enough.right_states, problem.right.len()),
        );
    }
    Ok(finding.moved(&table, labels, problem.propositions)?)
}

//! Fixpoints on the product of a listed graph with a circuit.

use super::factors::{Factors, left_alone};
use super::interface::{Batch, Solver};
use super::violations::violations;
use crate::automaton::{Graph, Label, Labels};
use crate::engine::symbolic::{self, Searcher};
use crate::strategy::question::problem::{Finding, Problem};
use crate::support::Bounded;

pub struct Symbolic;

/// A tenth of a second, to learn which letters a circuit shows. One-hot outputs rule out most.
const LETTERS_EFFORT: u64 = 10_000_000;

/// The reachable states of a design with more are seldom a small BDD.
const MANY_LATCHES: usize = 160;

impl Solver for Symbolic {
    fn name(&self) -> &'static str {
        "symbolic"
    }

    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        multiply(problem, Factors::of(problem, labels)?, labels)
    }

    fn letters_of_left(&self, problem: Problem, labels: &mut Labels) -> Bounded<Label> {
        if problem.left.listed().is_some() {
            return Ok(Label::TRUE);
        }
        let tested = labels.variables_under(problem.right.distinct_labels());
        let letters = labels.budget.attempt(LETTERS_EFFORT, || {
            with_left_system(problem, &[], labels, |searcher, labels| {
                searcher.letters(&tested, labels)
            })
        })?;
        Ok(letters.unwrap_or(Label::TRUE))
    }

    fn is_promising(&self, problem: Problem, _: &mut Labels) -> Bounded<bool> {
        Ok(problem
            .left
            .circuit
            .is_none_or(|own| !own.is_design || own.latches.len() <= MANY_LATCHES))
    }

    fn shares_work(&self, problem: Problem, _: &mut Labels) -> Bounded<bool> {
        Ok(problem.left.listed().is_none())
    }

    /// Those whose violations are listed share one relation, and the states that fair runs pass.
    fn solve_together(&self, batch: &dyn Batch, labels: &mut Labels) -> Bounded<()> {
        let (problems, budget) = (batch.problems(), labels.budget);
        let listed = problems
            .iter()
            .map(|&problem| violations(problem, labels))
            .collect::<Bounded<Vec<_>>>()?;
        with_left_system(
            problems[0],
            &Vec::from_iter(listed.iter().flatten()),
            labels,
            |searcher, labels| {
                let narrow = &mut |effort| budget.attempt(effort, || searcher.narrow()).map(drop);
                batch.finish_sharing(labels, narrow, &mut |position, labels| {
                    let problem = problems[position];
                    Ok(Some(match &listed[position] {
                        Some(rejected) => problem.finding_of(searcher.find_run(
                            rejected,
                            problem.may_end,
                            labels,
                        )?),
                        None => {
                            multiply(problem, Factors::in_one_circuit(problem, labels)?, labels)?
                        }
                    }))
                })
            },
        )
    }
}

fn multiply(problem: Problem, factors: Factors, labels: &mut Labels) -> Bounded<Finding> {
    let Factors { graph, encoding } = &factors;
    // Beside a complement, the graph says nothing of the property.
    let may_end = problem.may_end && !encoding.circuit.is_within;
    symbolic::with_searcher(&[graph], encoding.model(), labels, |searcher, labels| {
        Ok(problem.finding_of(searcher.find_run(graph, may_end, labels)?))
    })
}

/// Runs `job` on the left side as a relation, which `graphs` can be multiplied with.
fn with_left_system<T>(
    problem: Problem,
    graphs: &[&Graph],
    labels: &mut Labels,
    job: impl FnOnce(&Searcher, &mut Labels) -> Bounded<T>,
) -> Bounded<T> {
    symbolic::with_searcher(graphs, left_alone(problem, labels)?.model(), labels, job)
}

/// For a circuit alone: the fixpoint that keeps its rounds, and so gives a proof.
pub struct Ranking;

impl Solver for Ranking {
    fn name(&self) -> &'static str {
        Symbolic.name()
    }

    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        match symbolic::prove_empty(
            &Graph::universal(),
            left_alone(problem, labels)?.model(),
            labels,
        )? {
            Some(proof) => Ok(problem.proved_by(proof.into())),
            None => Symbolic.solve(problem, labels),
        }
    }
}

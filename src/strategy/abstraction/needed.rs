//! Decides a question with as few of the left side's conjuncts as it can.
//!
//! With fewer the left side has more words, so a yes stands. A counterexample is tried on
//! the others, and some of those that reject it join.

use crate::automaton::Labels;
use crate::strategy::question::problem::{Enough, Finding, Problem};
use crate::strategy::solver::Solver;
use crate::support::{Bounded, Phase};

/// So many may join in a round, or as many as have joined before, which keeps the rounds few.
const FEWEST_TO_JOIN: usize = 4;

pub struct AsNeeded(pub &'static dyn Solver);

impl Solver for AsNeeded {
    fn name(&self) -> &'static str {
        self.0.name()
    }

    fn describe(&self) -> String {
        format!("{} on the requirements that it needs", self.0.describe())
    }

    fn is_memory_bound(&self) -> bool {
        self.0.is_memory_bound()
    }

    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        let origins = problem.left.conjuncts();
        let finding =
            problem.left.in_conjuncts(|left| self.refine(Problem { left, ..problem }, labels))?;
        let Finding::Included(mut enough) = finding else { return Ok(finding) };
        for chosen in enough.graphs.iter_mut() {
            chosen.iter_mut().for_each(|own| *own = origins[*own].0);
            chosen.dedup();
        }
        Ok(Finding::Included(enough))
    }
}

impl AsNeeded {
    fn refine(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        let all = problem.left;
        let (mut chosen, mut others) = (Vec::new(), Vec::from_iter(0..all.members()));
        others.sort_by_key(|&position| all.size_of(position));
        loop {
            labels.budget.note("given automata in use", chosen.len());
            let word = match all
                .keeping(&chosen, |left| self.0.solve(Problem { left, ..problem }, labels))?
            {
                Finding::Word(word) => word.first_instance(problem.propositions, labels)?,
                Finding::Path(_) => unreachable!("members speak of infinite words"),
                Finding::Included(enough) => {
                    return Ok(Finding::Included(Enough { graphs: Some(chosen), ..enough }));
                }
            };
            labels.budget.enter(Phase::Refining);
            let most = chosen.len().max(1 + labels.budget.threshold(FEWEST_TO_JOIN - 1));
            let joining = all.rejecting(others.iter().copied(), most, &word, labels)?;
            if joining.is_empty() {
                return Ok(Finding::Word(word));
            }
            chosen.extend(joining);
            chosen.sort_unstable();
            others.retain(|own| chosen.binary_search(own).is_err());
        }
    }
}

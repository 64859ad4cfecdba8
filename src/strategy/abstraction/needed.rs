//! Decides a question with as few of the left side's graphs as it can.
//!
//! With fewer graphs the left side has more words, so a yes stands. A counterexample is tried on
//! the other graphs, and some of those that reject it join.

use crate::automaton::Labels;
use crate::strategy::question::left::Left;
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

    fn hoards_memory(&self) -> bool {
        self.0.hoards_memory()
    }

    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        let all = problem.left.graphs;
        let (mut chosen, mut others) = (Vec::new(), Vec::from_iter(0..all.len()));
        others.sort_by_key(|&position| all[position].size());
        loop {
            labels.budget.note("given automata in use", chosen.len());
            let graphs = Vec::from_iter(chosen.iter().map(|&position: &usize| all[position]));
            let left = Left { graphs: &graphs, ..problem.left };
            let word = match self.0.solve(Problem { left, ..problem }, labels)? {
                Finding::Word(word) => word.first_instance(problem.propositions, labels)?,
                Finding::Path(_) => unreachable!("graphs speak of infinite words"),
                Finding::Included(enough) => {
                    return Ok(Finding::Included(Enough { graphs: Some(chosen), ..enough }));
                }
            };
            labels.budget.enter(Phase::Refining);
            let before = chosen.len();
            let most = before + before.max(1 + labels.budget.threshold(FEWEST_TO_JOIN - 1));
            for position in std::mem::take(&mut others) {
                let joins = chosen.len() < most && !word.meets(all[position], labels)?;
                if joins { chosen.push(position) } else { others.push(position) }
            }
            if chosen.len() == before {
                return Ok(Finding::Word(word));
            }
        }
    }
}

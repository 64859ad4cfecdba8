//! Proves with BDDs that a problem has no counterexample.

use crate::automaton::Labels;
use crate::circuit::{Proof, System};
use crate::engine::symbolic::prove_empty;
use crate::strategy::prepare::Encoding;
use crate::strategy::question::problem::Problem;
use crate::strategy::solver::factors::Factors;
use crate::support::Bounded;
use crate::transform::convert::{to_generalized_buchi, with_single_start};

/// `None` if it has one.
pub fn prove(problem: Problem, labels: &mut Labels) -> Bounded<Option<Proof>> {
    let Factors { mut graph, encoding } = match problem.left.listed() {
        // Trimming would settle this question, and leave nothing for the proof to vouch for.
        Some(left) if problem.right.initial().is_empty() => Factors {
            graph: left.redirected(labels, Some)?,
            encoding: Encoding::plain(System::new(problem.propositions), Vec::new()),
        },
        _ => Factors::of(problem, labels)?,
    };
    if graph.condition().as_generalized_buchi().is_none() {
        graph = to_generalized_buchi(&graph, labels)?;
    }
    prove_empty(&with_single_start(graph, labels)?, encoding.model(), labels)
}

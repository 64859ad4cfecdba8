//! A problem as a listed graph and a circuit, whose common words are its counterexamples.

use super::violations::{slim_dual, violations};
use crate::automaton::{Graph, Labels};
use crate::circuit::System;
use crate::strategy::prepare::{
    Encoding, INPUT_EFFORT, QUICK_EFFORT, simplify, simplify_for_search,
};
use crate::strategy::question::left::{Encoded, Left, Reader};
use crate::strategy::question::problem::Problem;
use crate::support::Bounded;

pub struct Factors {
    pub graph: Graph,
    pub encoding: Encoding,
}

impl Factors {
    /// The graph is the left side if that is listed, or else the violations of the right side if they can be.
    pub fn of(problem: Problem, labels: &mut Labels) -> Bounded<Self> {
        if let Some(left) = problem.left.listed() {
            let graph = simplify(left, labels, problem.options, INPUT_EFFORT)?;
            return Ok(Self { graph, encoding: complement(problem, labels, INPUT_EFFORT)? });
        }
        let rejected = match problem.asks_for_any_run() {
            true => Some(Graph::universal()),
            false => violations(problem, labels)?,
        };
        match rejected {
            Some(graph) => Ok(Self { graph, encoding: left_alone(problem, labels)? }),
            None => Self::in_one_circuit(problem, labels),
        }
    }

    pub fn in_one_circuit(problem: Problem, labels: &mut Labels) -> Bounded<Self> {
        let mut encoding = complement(problem, labels, INPUT_EFFORT)?;
        let Encoded { circuit, nets } = encoded_left(problem, labels)?;
        encoding.keep_within(&circuit, nets, labels.budget)?;
        Ok(Self { graph: Graph::universal(), encoding })
    }
}

/// The words that the right side rejects, as a circuit for a search.
pub fn complement(problem: Problem, labels: &mut Labels, effort: u64) -> Bounded<Encoding> {
    let Problem { right, propositions, options, .. } = problem;
    let right = simplify_for_search(right, labels, options, effort)?;
    Encoding::for_search(right, propositions, labels, options)
}

pub fn encoded_left(problem: Problem, labels: &mut Labels) -> Bounded<Encoded> {
    problem.left.encoded(problem.propositions, labels, problem.options, Reader::Other)
}

pub fn left_alone(problem: Problem, labels: &mut Labels) -> Bounded<Encoding> {
    let Encoded { circuit, nets } = encoded_left(problem, labels)?;
    Ok(Encoding::plain(circuit, nets))
}

/// One system whose runs are the counterexamples.
pub fn counterexamples(problem: Problem, labels: &mut Labels) -> Bounded<System> {
    let encoded = |left: Left, labels: &mut Labels| {
        Ok(left.encoded(problem.propositions, labels, problem.options, Reader::Sat)?.circuit)
    };
    // A run of the dual settles in one state, where the sets of a complement keep changing.
    if problem.left.listed().is_none()
        && !problem.may_end
        && !problem.asks_for_any_run()
        && let Some(dual) = slim_dual(problem, labels)?
    {
        let left = Left { graphs: &[problem.left.graphs, &[&dual]].concat(), ..problem.left };
        return encoded(left, labels);
    }
    let mut left = encoded(problem.left, labels)?;
    if problem.may_end {
        left.seek_bad_prefix(
            &simplify(problem.right, labels, problem.options, QUICK_EFFORT)?,
            labels,
        )?;
    } else if !problem.asks_for_any_run() {
        let mut both = complement(problem, labels, QUICK_EFFORT)?.circuit;
        both.conjoin(&left, labels.budget)?;
        return Ok(both);
    }
    Ok(left)
}

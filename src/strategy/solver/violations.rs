//! The words that a right side rejects, as a listed graph, to multiply with a circuit on the left.

use crate::automaton::{Graph, Labels};
use crate::strategy::build::listing;
use crate::strategy::build::operations::unshaped;
use crate::strategy::plan::{self, ListingPlan};
use crate::strategy::prepare::{INPUT_EFFORT, simplify};
use crate::strategy::question::problem::Problem;
use crate::support::{Bounded, Cap};
use crate::transform::convert::{dualize, thin_bundles};
use crate::transform::reduce::trim;

/// By states and edges. A condition that has too many cores stays as it is.
const THINNING: Cap = Cap { fixed: 1_000_000, per_item: 10_000 };
/// A third of a second. A complement that takes longer to list is left to the circuit of its construction.
const LISTING: u64 = 30_000_000;

/// For a deterministic right side, which needs no construction.
pub fn dual(
    Problem { right, options, .. }: Problem,
    labels: &mut Labels,
) -> Bounded<Option<Graph>> {
    let is_enough = plan::dualizes(options) && right.is_deterministic(labels)?;
    is_enough.then(|| dualize(right, labels, false)).transpose()
}

/// The same, ready for many steps.
pub fn slim_dual(problem: Problem, labels: &mut Labels) -> Bounded<Option<Graph>> {
    // Without its useless states, all that a safety automaton rejects leads to the dual's sink.
    let useful = problem.may_end.then(|| trim(problem.right, labels)).transpose()?;
    let problem = Problem { right: useful.as_ref().unwrap_or(problem.right), ..problem };
    let Some(dual) = dual(problem, labels)? else { return Ok(None) };
    let dual = trim(&dual, labels)?;
    let thin = labels.budget.attempt(THINNING.of(dual.size()), || thin_bundles(&dual, labels))?;
    Ok(Some(thin.flatten().unwrap_or(dual)))
}

/// The dual, or else a complement that is quickly listed.
pub fn violations(problem: Problem, labels: &mut Labels) -> Bounded<Option<Graph>> {
    let dual = slim_dual(problem, labels)?;
    if dual.is_some() || !plan::dualizes(problem.options) {
        return Ok(dual);
    }
    let (plan, options) =
        (ListingPlan::Smallest { with_symbolic: false }, &unshaped(problem.options));
    labels.budget.attempt(LISTING, || {
        let right = simplify(problem.right, labels, options, INPUT_EFFORT)?;
        listing::complement(plan, right, problem.propositions, labels, options)
    })
}

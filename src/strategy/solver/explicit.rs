//! Listing: the macrostates of the right side, and the states of a circuit on the left.

use super::factors::encoded_left;
use super::interface::{Batch, Solver};
use super::violations::{dual, slim_dual};
use crate::automaton::{Counterexample, Graph, Labels};
use crate::engine::explicit::{Inclusion, OnDemand, Stepper, bad_prefix};
use crate::strategy::plan;
use crate::strategy::prepare::{QUICK_EFFORT, fitted, pruning, simplify, untangled};
use crate::strategy::question::left::Left;
use crate::strategy::question::problem::{Finding, Problem};
use crate::support::{Bounded, Cap, Phase, in_rounds, with_stack_for};
use crate::transform::reduce::trim;

pub struct Explicit;

/// A search is mostly over before a left side of more states and edges would be reduced.
const SMALL_LEFT: usize = 2000;
/// By states and edges: the try of a deterministic right side as it is. Only a product
/// that is far larger than both sides repays reducing them first.
const AGAINST_THE_DUAL: Cap = Cap { fixed: 20_000, per_item: 30 };

/// The first so many states and edges of a design, which get ten milliseconds, tell whether it lists well.
const PROBED_SIZE: usize = 1000;
const PROBE: u64 = 1_000_000;
const FEW_SUCCESSORS: usize = 16;

impl Solver for Explicit {
    fn name(&self) -> &'static str {
        "explicit"
    }

    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        let Problem { right, options, .. } = problem;
        if let Some(system) = problem.left.circuit.filter(|system| system.bad().is_some()) {
            let path = with_stack_for(problem.depth, || {
                Stepper::new(system, labels)?.find_bad_state(labels)
            })?;
            return Ok(problem.finding_of(path.map(Counterexample::Finite)));
        }
        let Some(left) = problem.left.listed() else {
            return by_listing(problem, labels, |left, is_whole, labels| {
                self.try_on(left, is_whole, problem, labels)
            });
        };
        if plan::dualizes(options) {
            let effort = AGAINST_THE_DUAL.of(left.size() + right.size());
            let direct = labels.budget.attempt(effort, || {
                let Some(dual) = dual(problem, labels)? else { return Ok(None) };
                labels.budget.enter(Phase::Exploring);
                Inclusion::new(left, &dual).run(labels).map(Some)
            })?;
            if let Some(word) = direct.flatten() {
                return Ok(problem.finding(word));
            }
        }
        let left = match left.size() <= labels.budget.threshold(SMALL_LEFT) {
            true => simplify(left, labels, options, QUICK_EFFORT)?,
            false => trim(left, labels)?,
        };
        let layout = plan::explicit_layout(options);
        let right = simplify(right, labels, options, QUICK_EFFORT)?;
        let right = fitted(untangled(right, labels, options)?, layout, labels, options)?;
        let pruning = pruning(&right, labels, options, QUICK_EFFORT)?;
        let frame = layout.frame(&right, &pruning, labels)?;
        labels.budget.enter(Phase::Exploring);
        let complement = OnDemand::new(&left, &frame, labels)?;
        Ok(problem.finding(Inclusion::new(&left, complement).run(labels)?))
    }

    /// On a design, it is if a state has few successors.
    fn is_promising(&self, problem: Problem, labels: &mut Labels) -> Bounded<bool> {
        let Some(circuit) = problem.left.circuit.filter(|own| own.is_design) else {
            return Ok(true);
        };
        let budget = labels.budget;
        let probe = || {
            let mut stepper = Stepper::new(circuit, labels)?;
            Ok(stepper.list_up_to(PROBED_SIZE, labels)?
                || stepper.expanded() * FEW_SUCCESSORS > PROBED_SIZE)
        };
        with_stack_for(problem.depth, || Ok(budget.attempt(PROBE, probe)? == Some(true)))
    }

    fn shares_work(&self, problem: Problem, _: &mut Labels) -> Bounded<bool> {
        Ok(problem.left.listed().is_none())
    }

    /// All share one listing of the left side.
    fn solve_together(&self, batch: &dyn Batch, labels: &mut Labels) -> Bounded<()> {
        let problems = batch.problems();
        by_listing(problems[0], labels, |left, is_whole, labels| {
            let solve = &mut |position: usize, labels: &mut Labels| {
                self.try_on(left, is_whole, problems[position], labels)
            };
            match is_whole {
                true => batch.finish(labels, solve)?,
                false => batch.round(EARLY_LOOK.of(left.size()), labels, solve)?,
            }
            Ok((batch.open() == 0).then_some(()))
        })
    }

    fn is_memory_bound(&self) -> bool {
        true
    }
}

impl Explicit {
    /// Against a listing of the left side. Unless it is whole, only a counterexample counts.
    fn try_on(
        &self,
        left: &Graph,
        is_whole: bool,
        problem: Problem,
        labels: &mut Labels,
    ) -> Bounded<Option<Finding>> {
        let finding = match slim_dual(problem, labels)? {
            Some(dual) => {
                labels.budget.enter(Phase::Exploring);
                problem.finding(Inclusion::new(left, &dual).run(labels)?)
            }
            None => {
                self.solve(Problem { left: Left::of(&left), may_end: false, ..problem }, labels)?
            }
        };
        if is_whole || matches!(finding, Finding::Word(_)) {
            return Ok(Some(finding));
        }
        let path = problem.may_end.then(|| bad_prefix(left, &trim(problem.right, labels)?, labels));
        Ok(path.transpose()?.flatten().map(Finding::Path))
    }
}

/// In states and edges: a listing at the first look at it, and its growth until the next.
const FIRST_LISTING: usize = 4000;
const LISTING_GROWTH: u64 = 8;
/// By its states and edges: what one of several problems gets on a listing that is not whole.
const EARLY_LOOK: Cap = Cap { fixed: 1_000_000, per_item: 100 };

/// Lists more and more of the left side until `look` gives something, which it must for the whole.
fn by_listing<T>(
    problem: Problem,
    labels: &mut Labels,
    mut look: impl FnMut(&Graph, bool, &mut Labels) -> Bounded<Option<T>>,
) -> Bounded<T> {
    let circuit = encoded_left(problem, labels)?.circuit;
    with_stack_for(problem.depth + circuit.guesses.len(), || {
        let mut stepper = Stepper::new(&circuit, labels)?;
        in_rounds(labels.budget.threshold(FIRST_LISTING) as u64, LISTING_GROWTH, |size| {
            let is_whole = stepper.list_up_to(size as usize, labels)?;
            look(&stepper.graph, is_whole, labels)
        })
    })
}

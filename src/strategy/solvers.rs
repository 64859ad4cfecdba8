//! The engines behind one interface, each with the preparation that suits it.

use super::plan;
use super::prepare::{
    Encoding, INPUT_EFFORT, fitted, pruning, simplify, simplify_for_search, untangled,
};
use crate::automaton::{Graph, Labels, Lasso};
use crate::engine::explicit::{Inclusion, OnDemand};
use crate::engine::{sat, symbolic};
use crate::options::Options;
use crate::support::{Bounded, Cap, Phase, Stop};
use crate::transform::convert::dualize;
use crate::transform::reduce::{is_simulated, trim};

/// Is there a word that `left` accepts and `right` rejects?
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub left: &'a Graph,
    pub right: &'a Graph,
    /// The labels are over this many variables.
    pub propositions: usize,
    /// How deep operations on the labels and conditions recurse.
    pub depth: usize,
    pub options: &'a Options,
}

#[derive(Debug, PartialEq)]
pub enum Finding {
    /// Words that show that there is one.
    Word(Lasso),
    /// There is none, and this many states of the right side are enough to accept the left.
    Included { right_states: usize },
}

impl Problem<'_> {
    fn finding(&self, word: Option<Lasso>) -> Finding {
        word.map_or(Finding::Included { right_states: self.right.len() }, Finding::Word)
    }
}

pub trait Solver: Sync {
    /// For `--stats`.
    fn name(&self) -> &'static str;

    /// A solver that cannot tell ends with [`Stop::Inconclusive`].
    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding>;

    /// Whether its memory grows with its running time, so that it would crowd out a rival.
    fn hoards_memory(&self) -> bool {
        false
    }
}

pub struct Symbolic;

impl Solver for Symbolic {
    fn name(&self) -> &'static str {
        "symbolic"
    }

    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        let Problem { left, right, propositions, options, .. } = problem;
        let left = simplify(left, labels, options, INPUT_EFFORT)?;
        let right = simplify_for_search(right, labels, options, INPUT_EFFORT)?;
        let encoding = Encoding::for_search(right, propositions, labels, options)?;
        Ok(problem.finding(symbolic::find_word(&left, encoding.model(), labels)?))
    }
}

pub struct Sat;

impl Solver for Sat {
    fn name(&self) -> &'static str {
        "sat"
    }

    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        let Problem { left, right, propositions, options, .. } = problem;
        let right = simplify_for_search(right, labels, options, QUICK_EFFORT)?;
        let mut encoding = Encoding::for_search(right, propositions, labels, options)?;
        encoding.keep_within(left, labels, options, QUICK_EFFORT)?;
        Ok(problem.finding(sat::find_word(&encoding.circuit, labels)?))
    }
}

/// It settles a pair of similar automata however large their complements are, and nothing else.
pub struct Simulation;

/// A simulation that holds spares a search that may be hopeless, so it gets a fifth of a second.
const SIMULATION_EFFORT: u64 = 20_000_000;

impl Solver for Simulation {
    fn name(&self) -> &'static str {
        "simulation"
    }

    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        let holds = is_simulated(problem.left, problem.right, labels, SIMULATION_EFFORT)?;
        if holds { Ok(problem.finding(None)) } else { Err(Stop::Inconclusive) }
    }
}

pub struct Explicit;

/// The work of one simulation before a search that is often over within that time.
const QUICK_EFFORT: u64 = 100_000;
/// A search is mostly over before a left side of more states and edges would be reduced.
const SMALL_LEFT: usize = 2000;
/// By states and edges: the try of a deterministic right side as it is. Only a product
/// that is far larger than both sides repays reducing them first.
const AGAINST_THE_DUAL: Cap = Cap { fixed: 20_000, per_item: 30 };

impl Solver for Explicit {
    fn name(&self) -> &'static str {
        "explicit"
    }

    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        let Problem { left, right, options, .. } = problem;
        if plan::dualizes(options) {
            let effort = AGAINST_THE_DUAL.of(left.size() + right.size());
            let direct = labels.budget.attempt(effort, || {
                if !right.is_deterministic(labels)? {
                    return Ok(None);
                }
                let dual = dualize(right, labels, false)?;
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
        let complement = OnDemand::new(&left, &frame, labels.budget)?;
        Ok(problem.finding(Inclusion::new(&left, complement).run(labels)?))
    }

    fn hoards_memory(&self) -> bool {
        true
    }
}

//! The engines behind one interface, each with the preparation that suits it.

use super::plan;
use super::prepare::{Encoding, INPUT_EFFORT, fitted, pruning, simplify};
use crate::automaton::{Graph, Labels, Lasso};
use crate::engine::{explicit, symbolic};
use crate::options::Options;
use crate::support::{Bounded, Phase};
use crate::transform::reduce::trim;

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

pub trait Solver: Sync {
    /// For `--stats`.
    fn name(&self) -> &'static str;

    /// Such words, or `None` if there is none. A solver that cannot tell runs into a limit.
    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Option<Lasso>>;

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

    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Option<Lasso>> {
        let Problem { left, right, propositions, options, .. } = problem;
        let left = simplify(left, labels, options, INPUT_EFFORT)?;
        let right = simplify(right, labels, options, INPUT_EFFORT)?;
        let encoding = Encoding::new(right, propositions, labels, options)?;
        symbolic::find_word(&left, encoding.model(), labels)
    }
}

pub struct Explicit;

/// The work of one simulation before an explicit search, which is often over within that time.
const EXPLICIT_EFFORT: u64 = 100_000;
/// A search is mostly over before a left side of more states and edges would be reduced.
const SMALL_LEFT: usize = 2000;

impl Solver for Explicit {
    fn name(&self) -> &'static str {
        "explicit"
    }

    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Option<Lasso>> {
        let Problem { left, right, options, .. } = problem;
        let left = match left.size() <= labels.budget.threshold(SMALL_LEFT) {
            true => simplify(left, labels, options, EXPLICIT_EFFORT)?,
            false => trim(left, labels)?,
        };
        let layout = plan::explicit_layout(options);
        let right = simplify(right, labels, options, EXPLICIT_EFFORT)?;
        let right = fitted(right, layout, labels, options)?;
        let pruning = pruning(&right, labels, options, EXPLICIT_EFFORT)?;
        let frame = layout.frame(&right, &pruning, labels)?;
        labels.budget.enter(Phase::Exploring);
        explicit::Inclusion::new(&left, &frame, labels.budget)?.run(labels)
    }

    fn hoards_memory(&self) -> bool {
        true
    }
}

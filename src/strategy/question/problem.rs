//! What a solver is asked, and what it answers.

use super::left::Left;
use crate::automaton::{Counterexample, Graph, Label, Labels, Lasso};
use crate::options::Options;
use crate::support::Bounded;

/// Is there a word that `left` accepts and `right` rejects?
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub left: Left<'a>,
    pub right: &'a Graph,
    /// Whether `right` is a safety automaton and every path of `left` goes on to a word,
    /// so that a counterexample may end where no run of `right` is left.
    pub may_end: bool,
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
    /// A finite counterexample, if the goal of the left side is a bad state or the problem may end.
    Path(Vec<Label>),
    Included(Enough),
}

/// A part of a problem that has no counterexample either.
#[derive(Debug, Default, PartialEq)]
pub struct Enough {
    pub right_states: usize,
    /// Positions among the right side's initial states. `None` for all.
    pub starts: Option<Vec<usize>>,
    /// Positions among the left side's graphs. `None` for all.
    pub graphs: Option<Vec<usize>>,
}

impl Finding {
    /// For a right side whose initial states were at these positions in another.
    pub fn with_starts_from(self, origins: &[usize]) -> Self {
        let Self::Included(enough) = self else { return self };
        let original = |starts: Vec<usize>| starts.iter().map(|&start| origins[start]).collect();
        let starts = enough.starts.map_or_else(|| origins.to_vec(), original);
        Self::Included(Enough { starts: Some(starts), ..enough })
    }
}

impl Problem<'_> {
    pub fn finding(&self, word: Option<Lasso>) -> Finding {
        self.finding_of(word.map(Counterexample::Infinite))
    }

    pub fn finding_of(&self, found: Option<Counterexample>) -> Finding {
        match found {
            Some(Counterexample::Infinite(word)) => Finding::Word(word),
            Some(Counterexample::Finite(path)) => Finding::Path(path),
            None => {
                Finding::Included(Enough { right_states: self.right.len(), ..Enough::default() })
            }
        }
    }

    /// Whether every run of the left side that meets its goal is a counterexample.
    pub fn asks_for_any_run(&self) -> bool {
        self.left.circuit.is_some() && self.right.initial().is_empty()
    }
}

/// A try at one problem. `None` leaves it for later.
pub type Try<'a> = &'a mut dyn FnMut(&mut Labels) -> Bounded<Option<Finding>>;

/// Problems that differ only in their right sides, and the place for their answers.
pub trait Batch {
    /// There is at least one.
    fn problems(&self) -> &[Problem<'_>];

    /// The work that each gets in this turn.
    fn effort(&self) -> u64;

    /// Whether a problem still needs an answer from this solver.
    fn is_open(&self, position: usize) -> bool;

    /// Gives an open problem one try within the effort, and takes note of how that ends.
    fn try_one(&self, position: usize, labels: &mut Labels, solve: Try) -> Bounded<()>;
}

/// Some of the problems of a batch.
pub struct Selection<'a> {
    whole: &'a dyn Batch,
    positions: Vec<usize>,
    problems: Vec<Problem<'a>>,
}

impl<'a> Selection<'a> {
    /// `None` if no position is `wanted`.
    pub fn of(whole: &'a dyn Batch, wanted: impl Fn(usize) -> bool) -> Option<Self> {
        let numbered = whole.problems().iter().copied().enumerate();
        let (positions, problems): (Vec<_>, _) = numbered.filter(|entry| wanted(entry.0)).unzip();
        (!positions.is_empty()).then_some(Self { whole, positions, problems })
    }
}

impl Batch for Selection<'_> {
    fn problems(&self) -> &[Problem<'_>] {
        &self.problems
    }

    fn effort(&self) -> u64 {
        self.whole.effort()
    }

    fn is_open(&self, position: usize) -> bool {
        self.whole.is_open(self.positions[position])
    }

    fn try_one(&self, position: usize, labels: &mut Labels, solve: Try) -> Bounded<()> {
        self.whole.try_one(self.positions[position], labels, solve)
    }
}

pub trait Solver: Sync {
    /// For `--stats`.
    fn name(&self) -> &'static str;

    /// A solver that cannot tell ends with [`Stop::Inconclusive`](crate::support::Stop::Inconclusive).
    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding>;

    /// A turn on each problem. A solver that can share work among them does so here.
    fn solve_each(&self, batch: &dyn Batch, labels: &mut Labels) -> Bounded<()> {
        one_by_one(self, batch, labels)
    }

    /// At least the letters that occur in words of the left side.
    fn letters_of_left(&self, _: Problem, _: &mut Labels) -> Bounded<Label> {
        Ok(Label::TRUE)
    }

    /// Whether its memory grows with its running time, so that it would crowd out a rival.
    fn hoards_memory(&self) -> bool {
        false
    }
}

pub fn one_by_one(
    solver: &(impl Solver + ?Sized),
    batch: &dyn Batch,
    labels: &mut Labels,
) -> Bounded<()> {
    (0..batch.problems().len()).try_for_each(|position| {
        batch.try_one(position, labels, &mut |labels| {
            solver.solve(batch.problems()[position], labels).map(Some)
        })
    })
}

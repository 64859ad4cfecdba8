//! What a solver is asked, and what it answers.

use super::left::Left;
use crate::automaton::{Counterexample, Graph, Label, LabelTable, Labels, Lasso};
use crate::circuit::Proof;
use crate::options::Options;
use crate::support::{Bounded, Id};

/// Is there a word that `left` accepts and `right` rejects?
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub left: Left<'a>,
    pub right: &'a Graph,
    /// Whether `right` is a safety automaton and every path of `left` goes on to a word,
    /// so that a counterexample may end where no run of `right` is left.
    pub may_end: bool,
    /// Bounded search ends with [`Stop::Depth`](crate::support::Stop::Depth) after counterexamples of so many steps.
    pub most_steps: Option<usize>,
    /// The labels are over this many variables.
    pub propositions: usize,
    /// How deep operations on the labels and conditions recurse.
    pub depth: usize,
    pub options: &'a Options,
}

pub enum Finding {
    /// Words that show that there is one.
    Word(Lasso),
    /// A finite counterexample, if the goal of the left side is a bad state or the problem may end.
    Path(Vec<Label>),
    Included(Enough),
}

/// A part of a problem that has no counterexample either.
#[derive(Default)]
pub struct Enough {
    pub right_states: usize,
    /// Positions among the right side's initial states. `None` for all.
    pub starts: Option<Vec<usize>>,
    /// Positions among the left side's members. `None` for all.
    pub graphs: Option<Vec<usize>>,
    /// For a problem that is a circuit alone, if the solver has one.
    pub proof: Option<Box<Proof>>,
}

impl From<Counterexample> for Finding {
    fn from(found: Counterexample) -> Self {
        match found {
            Counterexample::Infinite(word) => Self::Word(word),
            Counterexample::Finite(path) => Self::Path(path),
        }
    }
}

impl Finding {
    pub fn is_yes(&self) -> bool {
        matches!(self, Self::Included(_))
    }

    pub fn counterexample(&self) -> Option<Counterexample> {
        match self {
            Self::Word(word) => Some(Counterexample::Infinite(word.clone())),
            Self::Path(path) => Some(Counterexample::Finite(path.clone())),
            Self::Included(_) => None,
        }
    }

    /// The same with the labels of `target`, from those of `source`. They have this many variables.
    pub fn moved(
        self,
        source: &LabelTable,
        target: &mut Labels,
        variables: usize,
    ) -> Bounded<Self> {
        let Some(word) = self.counterexample().map(Counterexample::into_lasso) else {
            return Ok(self);
        };
        let copies =
            target.import(source, &word.labels(), &Vec::from_iter(u32::range(variables)))?;
        let word = word.try_map(|label| Ok(copies[&label]))?;
        Ok(if let Self::Path(_) = self { Self::Path(word.prefix) } else { Self::Word(word) })
    }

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
        let whole = Enough { right_states: self.right.len(), ..Enough::default() };
        found.map_or(Finding::Included(whole), Finding::from)
    }

    /// A yes, which keeps `proof` if that is one for the circuit on the left.
    pub fn proved_by(&self, proof: Box<Proof>) -> Finding {
        let proof = (self.asks_for_any_run() && self.left.members() == 0).then_some(proof);
        Finding::Included(Enough { right_states: self.right.len(), proof, ..Enough::default() })
    }

    /// Whether every run of the left side that meets its goal is a counterexample.
    pub fn asks_for_any_run(&self) -> bool {
        self.left.circuit.is_some() && self.right.initial().is_empty()
    }
}

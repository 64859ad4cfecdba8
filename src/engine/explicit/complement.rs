//! What a search needs of the complement of its right side, and the two ways to have it.

use super::macrostates::Macrostates;
use super::reach::ReachId;
use crate::automaton::{
    Colours, Condition, Cycles, EdgeId, Exit, Graph, Label, Labels, Marks, State,
};
use crate::construction::Frame;
use crate::support::{Bounded, Budget, Id, IdVec};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;

pub trait Complement {
    /// `None` if it plainly accepts nothing.
    fn initial(&self) -> Option<State>;

    /// The states that are known so far.
    fn len(&self) -> usize;

    /// Appends the edges that go with the left side's `edge`, cut down to its `letters`.
    fn follow(
        &mut self,
        state: State,
        edge: EdgeId,
        letters: Label,
        labels: &mut Labels,
        exits: &mut Vec<Exit>,
    ) -> Bounded<()>;

    /// For the first state that is asked about with each value of `Reach`, the size of that.
    fn novel_size(&mut self, state: State) -> Option<usize>;

    /// The condition on the edges so far, and its number of colours.
    fn acceptance(&self) -> (Condition, usize);

    fn colours(&self, marks: Marks) -> Colours;
}

/// A complement that is listed already, such as the dual of a deterministic graph.
impl Complement for &Graph {
    fn initial(&self) -> Option<State> {
        assert!(Graph::initial(self).len() <= 1);
        Graph::initial(self).first().copied()
    }

    fn len(&self) -> usize {
        Graph::len(self)
    }

    fn follow(
        &mut self,
        state: State,
        _: EdgeId,
        letters: Label,
        labels: &mut Labels,
        exits: &mut Vec<Exit>,
    ) -> Bounded<()> {
        labels.budget.spend(self.edges_from(state).len() / 2)?;
        for edge in self.edges_from(state) {
            if labels.intersects(letters, edge.label)? {
                exits.push(Exit {
                    target: edge.target,
                    marks: edge.marks,
                    label: labels.and(letters, edge.label)?,
                });
            }
        }
        Ok(())
    }

    fn novel_size(&mut self, _: State) -> Option<usize> {
        None
    }

    fn acceptance(&self) -> (Condition, usize) {
        (self.condition().clone(), self.colour_count())
    }

    fn colours(&self, marks: Marks) -> Colours {
        self.palette()[marks].clone()
    }
}

/// The macrostates of a frame, made as one left side reaches them.
pub struct OnDemand<'f> {
    macrostates: Macrostates<'f>,
    /// Whether each left edge lies on an accepting cycle. The monitors run only along those.
    recurring: IdVec<EdgeId, bool>,
    /// Many left edges have one label, and they share a macrostate's successors.
    known: FxHashMap<(State, Label), Range<usize>>,
    successors: Vec<Exit>,
    is_familiar: IdVec<ReachId, bool>,
}

impl<'f> OnDemand<'f> {
    pub fn new(left: &Graph, frame: &'f Frame<'f>, budget: &Budget) -> Bounded<Self> {
        let components = left.components(budget)?;
        Ok(Self {
            macrostates: Macrostates::new(frame, None),
            recurring: Cycles::new(left, budget).supported_edges(components, left.condition())?,
            known: FxHashMap::default(),
            successors: Vec::new(),
            is_familiar: IdVec::new(),
        })
    }
}

impl Complement for OnDemand<'_> {
    fn initial(&self) -> Option<State> {
        (self.macrostates.len() > 0).then_some(State::FIRST)
    }

    fn len(&self) -> usize {
        self.macrostates.len()
    }

    fn follow(
        &mut self,
        state: State,
        edge: EdgeId,
        letters: Label,
        labels: &mut Labels,
        exits: &mut Vec<Exit>,
    ) -> Bounded<()> {
        if !self.recurring[edge] {
            return self.macrostates.restarts(state, letters, labels, exits);
        }
        let range = match self.known.entry((state, letters)) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(unknown) => {
                let start = self.successors.len();
                self.macrostates.successors(state, letters, labels, &mut self.successors)?;
                unknown.insert(start..self.successors.len()).clone()
            }
        };
        exits.extend_from_slice(&self.successors[range]);
        Ok(())
    }

    fn novel_size(&mut self, state: State) -> Option<usize> {
        let reach = self.macrostates.reach(state);
        self.is_familiar.resize(self.is_familiar.len().max(reach.index() + 1), false);
        let is_novel = !std::mem::replace(&mut self.is_familiar[reach], true);
        is_novel.then(|| self.macrostates.states_of(reach).len())
    }

    fn acceptance(&self) -> (Condition, usize) {
        let acceptance = &self.macrostates.acceptance;
        (acceptance.condition(), acceptance.colour_count)
    }

    fn colours(&self, marks: Marks) -> Colours {
        self.macrostates.palette[marks].toggled(&self.macrostates.acceptance.inverted)
    }
}

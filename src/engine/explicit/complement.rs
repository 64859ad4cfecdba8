//! What a search needs of the complement of its right side, and the two ways to have it.

use super::entries::Entries;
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

    /// Appends the edges that go with the left side's `edge`, restricted to its `letters`.
    fn follow(
        &mut self,
        state: State,
        edge: EdgeId,
        letters: Label,
        labels: &mut Labels,
        exits: &mut Vec<Exit>,
    ) -> Bounded<()>;

    /// Takes out of `exits`, which go with the left side's `edge` into `target`, those that
    /// a search for one word can do without. The search follows the others.
    fn thin(
        &mut self,
        _edge: EdgeId,
        _target: State,
        _exits: &mut Vec<Exit>,
        _: &Budget,
    ) -> Bounded<()> {
        Ok(())
    }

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
    contexts: IdVec<EdgeId, Context>,
    /// Many left edges have one context, and they share a macrostate's successors.
    known: FxHashMap<(State, Label, bool), Range<usize>>,
    successors: Vec<Exit>,
    is_familiar: IdVec<ReachId, bool>,
    entries: Entries,
}

/// What the successors that go with a left edge depend on.
#[derive(Clone, Copy)]
struct Context {
    /// The edge's letters, or more.
    within: Label,
    /// Whether it lies on an accepting cycle. The monitors run only along those.
    is_recurring: bool,
}

/// Over few letters, so many edges of a state overlap or exhaust them, and one step on all serves each.
const MANY_EDGES: usize = 6;

impl<'f> OnDemand<'f> {
    pub fn new(left: &Graph, frame: &'f Frame<'f>, labels: &mut Labels) -> Bounded<Self> {
        let budget = labels.budget;
        let recurring = Cycles::new(left, budget)
            .supported_edges(left.components(budget)?, left.condition())?;
        let mut contexts = left.per_edge(Context { within: Label::TRUE, is_recurring: false });
        for state in left.states() {
            let is_shared = labels.signatures_are_exact()
                && left.edges_from(state).len() >= budget.threshold(MANY_EDGES);
            let shared = is_shared.then(|| left.enabled(state, labels)).transpose()?;
            for id in left.edge_ids(state) {
                let within = shared.unwrap_or(left.edge(id).label);
                contexts[id] = Context { within, is_recurring: recurring[id] };
            }
        }
        Ok(Self {
            macrostates: Macrostates::new(frame, None),
            contexts,
            known: FxHashMap::default(),
            successors: Vec::new(),
            is_familiar: IdVec::new(),
            entries: Entries::new(left),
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
        let Context { within, is_recurring } = self.contexts[edge];
        let range = match self.known.entry((state, within, is_recurring)) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(unknown) => {
                let start = self.successors.len();
                match is_recurring {
                    true => {
                        self.macrostates.successors(state, within, labels, &mut self.successors)
                    }
                    false => self.macrostates.restarts(state, within, labels, &mut self.successors),
                }?;
                unknown.insert(start..self.successors.len()).clone()
            }
        };
        if within == letters {
            exits.extend_from_slice(&self.successors[range]);
            return Ok(());
        }
        labels.budget.spend(range.len() / 4)?;
        for exit in &self.successors[range] {
            if labels.intersects(letters, exit.label)? {
                exits.push(Exit { label: labels.and(letters, exit.label)?, ..*exit });
            }
        }
        Ok(())
    }

    fn thin(
        &mut self,
        edge: EdgeId,
        target: State,
        exits: &mut Vec<Exit>,
        budget: &Budget,
    ) -> Bounded<()> {
        if !self.contexts[edge].is_recurring {
            let mut work = 0;
            exits.retain(|exit| {
                self.entries.admits(target, exit.target, &self.macrostates, &mut work)
            });
            budget.spend(work)?;
        }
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

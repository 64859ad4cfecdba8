//! Inclusion on the fly: the product of the left side with the macrostates that it reaches.

use super::macrostates::Macrostates;
use crate::automaton::{
    Components, Condition, Cycles, EdgeId, Exit, Graph, Label, Labels, Lasso, MarkPairs, Marks,
    State,
};
use crate::construction::Frame;
use crate::support::{Bounded, Budget, IdVec};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;

/// The size of the product at the first look for a cycle, and its growth until the next.
/// All looks together then cost a third more than the last.
const FIRST_CHECK: usize = 64;
const CHECK_GROWTH: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    left: State,
    macrostate: State,
}

/// A search for a word of `left` in the complement of a frame.
pub struct Inclusion<'f> {
    left: &'f Graph,
    /// Whether each left edge lies on an accepting cycle. The monitors run only along those.
    recurring: IdVec<EdgeId, bool>,
    macrostates: Macrostates<'f>,
    /// Many left edges have one label, and they share a macrostate's successors.
    known: FxHashMap<(State, Label), Range<usize>>,
    successors: Vec<Exit>,
    pairs: FxHashMap<Pair, State>,
    marks: MarkPairs,
    product: Graph,
    /// Pairs without edges so far, with their numbers. Depth first closes cycles early.
    pending: Vec<(Pair, State)>,
}

impl<'f> Inclusion<'f> {
    pub fn new(left: &'f Graph, right: &'f Frame<'f>, budget: &Budget) -> Bounded<Self> {
        let components = Components::of(left, budget)?;
        Ok(Self {
            left,
            recurring: Cycles::new(left, budget).supported_edges(&components, left.condition())?,
            macrostates: Macrostates::new(right),
            known: FxHashMap::default(),
            successors: Vec::new(),
            pairs: FxHashMap::default(),
            marks: MarkPairs::default(),
            product: Graph::new(Condition::TRUE, 0),
            pending: Vec::new(),
        })
    }

    pub fn run(mut self, labels: &mut Labels) -> Bounded<Option<Lasso>> {
        self.start();
        let (mut edges, mut next_check) = (Vec::new(), FIRST_CHECK);
        while let Some((pair, state)) = self.pending.pop() {
            self.expand(pair, labels, &mut edges)?;
            self.product.add_merged(state, &mut edges, labels)?;
            if self.pending.is_empty() || self.product.size() >= next_check {
                labels.budget.note("macrostates", self.macrostates.len());
                labels.budget.note("product states", self.pairs.len());
                self.paint(labels)?;
                if let Some(lasso) = Lasso::accepted_by(&self.product, labels.budget)? {
                    return Ok(Some(lasso));
                }
                next_check = CHECK_GROWTH * self.product.size();
            }
        }
        Ok(None)
    }

    /// All of the product, which accepts the words of the left side that the right side rejects.
    pub fn whole_product(mut self, labels: &mut Labels) -> Bounded<Graph> {
        self.start();
        let mut edges = Vec::new();
        while let Some((pair, state)) = self.pending.pop() {
            self.expand(pair, labels, &mut edges)?;
            self.product.add_merged(state, &mut edges, labels)?;
        }
        labels.budget.note("macrostates", self.macrostates.len());
        self.paint(labels)?;
        self.product.repaint(Clone::clone);
        Ok(self.product)
    }

    fn start(&mut self) {
        let starts = self.left.initial().iter().take(if self.macrostates.len() > 0 {
            usize::MAX
        } else {
            0
        });
        let initial: Vec<State> =
            starts.map(|&left| self.visit(Pair { left, macrostate: State::FIRST })).collect();
        self.product.set_initial(initial);
    }

    fn visit(&mut self, pair: Pair) -> State {
        *self.pairs.entry(pair).or_insert_with(|| {
            let state = self.product.add_state();
            self.pending.push((pair, state));
            state
        })
    }

    fn expand(
        &mut self,
        Pair { left: state, macrostate }: Pair,
        labels: &mut Labels,
        edges: &mut Vec<Exit>,
    ) -> Bounded<()> {
        for (id, edge) in self.left.edge_ids(state).zip(self.left.edges_from(state)) {
            let first = edges.len();
            if self.recurring[id] {
                let range = match self.known.entry((macrostate, edge.label)) {
                    Entry::Occupied(known) => known.get().clone(),
                    Entry::Vacant(unknown) => {
                        let start = self.successors.len();
                        self.macrostates.successors(
                            macrostate,
                            edge.label,
                            labels,
                            &mut self.successors,
                        )?;
                        unknown.insert(start..self.successors.len()).clone()
                    }
                };
                edges.extend_from_slice(&self.successors[range]);
            } else {
                self.macrostates.restarts(macrostate, edge.label, labels, edges)?;
            }
            labels.budget.spend(2 + 3 * (edges.len() - first))?;
            for Exit { target, marks, .. } in &mut edges[first..] {
                *target = self.visit(Pair { left: edge.target, macrostate: *target });
                *marks = self.marks.marks(edge.marks, *marks);
            }
        }
        Ok(())
    }

    /// Colours the product for the slots known so far.
    fn paint(&mut self, labels: &Labels) -> Bounded<()> {
        let (acceptance, shift) = (&self.macrostates.acceptance, self.left.colour_count());
        let both =
            Condition::all([self.left.condition().clone(), acceptance.condition().shifted(shift)]);
        self.product.set_acceptance(both, shift + acceptance.colour_count);
        labels.budget.spend(self.marks.len() * (5 + acceptance.colour_count / 4))?;
        let right = |marks: Marks| self.macrostates.palette[marks].toggled(&acceptance.inverted);
        self.product.set_palette(self.marks.palette(self.left.palette(), shift, right));
        Ok(())
    }
}

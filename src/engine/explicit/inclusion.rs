//! Inclusion on the fly: the product of the left side with the macrostates that it reaches.

use super::macrostates::Macrostates;
use crate::automaton::{Components, Condition, Cycles, Graph, Label, Labels, Lasso, Marks, State};
use crate::construction::Frame;
use crate::support::{Bounded, Budget, Numbering};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;

/// The size of the product at the first look for a cycle, and its growth until the next.
/// All looks together then cost a third more than the last.
const FIRST_CHECK: usize = 64;
const CHECK_GROWTH: usize = 4;

/// A search for a word of `left` in the complement of a frame.
pub struct Inclusion<'f> {
    left: &'f Graph,
    /// Whether each left edge lies on an accepting cycle. The monitors run only along those.
    recurring: Vec<bool>,
    macrostates: Macrostates<'f>,
    /// Many left edges have one label, and they share a macrostate's successors.
    known: FxHashMap<(State, Label), Range<u32>>,
    successors: Vec<(State, Marks, Label)>,
    /// The number of each pair of a left state and a macrostate.
    pairs: FxHashMap<(State, State), State>,
    /// The marks of `product` number these pairs of left and right marks.
    marks: Numbering<(Marks, Marks)>,
    product: Graph,
    /// Pairs without edges so far, with their numbers. Depth first closes cycles early.
    pending: Vec<(State, State, State)>,
}

impl<'f> Inclusion<'f> {
    pub fn new(left: &'f Graph, right: &'f Frame<'f>, budget: &Budget) -> Bounded<Self> {
        let components = Components::of(left, budget)?;
        Ok(Self {
            left,
            recurring: Cycles::new(left, budget).supported_edges(&components, &left.condition)?,
            macrostates: Macrostates::new(right),
            known: FxHashMap::default(),
            successors: Vec::new(),
            pairs: FxHashMap::default(),
            marks: Numbering::default(),
            product: Graph::new(Condition::TRUE, 0),
            pending: Vec::new(),
        })
    }

    pub fn run(mut self, labels: &mut Labels) -> Bounded<Option<Lasso>> {
        if self.macrostates.len() > 0 {
            self.product.initial =
                self.left.initial.iter().map(|&state| self.visit(state, 0)).collect();
        }
        let (mut edges, mut next_check) = (Vec::new(), FIRST_CHECK);
        while let Some((state, macrostate, pair)) = self.pending.pop() {
            self.expand(state, macrostate, labels, &mut edges)?;
            self.product.add_merged(pair, &mut edges, labels)?;
            if self.pending.is_empty() || self.product.size() >= next_check {
                labels.budget.note("macrostates", self.macrostates.len());
                labels.budget.note("product states", self.pairs.len());
                if let Some(lasso) = self.check(labels)? {
                    return Ok(Some(lasso));
                }
                next_check = CHECK_GROWTH * self.product.size();
            }
        }
        Ok(None)
    }

    fn visit(&mut self, state: State, macrostate: State) -> State {
        let fresh = self.pairs.len() as State;
        *self.pairs.entry((state, macrostate)).or_insert_with(|| {
            self.pending.push((state, macrostate, fresh));
            self.product.grow_to(fresh as usize + 1);
            fresh
        })
    }

    fn expand(
        &mut self,
        state: State,
        macrostate: State,
        labels: &mut Labels,
        edges: &mut Vec<(State, Marks, Label)>,
    ) -> Bounded<()> {
        for (id, edge) in self.left.edge_ids(state).zip(self.left.edges_from(state)) {
            let first = edges.len();
            if self.recurring[id as usize] {
                let range = match self.known.entry((macrostate, edge.label)) {
                    Entry::Occupied(known) => known.get().clone(),
                    Entry::Vacant(unknown) => {
                        let start = self.successors.len() as u32;
                        self.macrostates.successors(
                            macrostate,
                            edge.label,
                            labels,
                            &mut self.successors,
                        )?;
                        unknown.insert(start..self.successors.len() as u32).clone()
                    }
                };
                edges.extend_from_slice(&self.successors[range.start as usize..range.end as usize]);
            } else {
                self.macrostates.restarts(macrostate, edge.label, labels, edges)?;
            }
            labels.budget.spend(2 + 3 * (edges.len() - first))?;
            for (target, marks, _) in &mut edges[first..] {
                *target = self.visit(edge.target, *target);
                *marks = self.marks.insert_full((edge.marks, *marks)).0 as Marks;
            }
        }
        Ok(())
    }

    /// Colours the product for the slots known so far, and looks for an accepting cycle.
    fn check(&mut self, labels: &Labels) -> Bounded<Option<Lasso>> {
        let (acceptance, shift) = (&self.macrostates.acceptance, self.left.colours);
        let right = acceptance.condition().renamed(|colour| shift + colour);
        self.product.condition = Condition::all([self.left.condition.clone(), right]);
        labels.budget.spend(self.marks.len() * (5 + acceptance.colours as usize / 4))?;
        let right =
            |marks: Marks| self.macrostates.palette[marks as usize].toggled(&acceptance.inverted);
        self.product.paint_pairs(&self.marks, &self.left.palette, shift, right);
        Lasso::accepted_by(&self.product, labels.budget)
    }
}

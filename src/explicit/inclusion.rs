//! Inclusion on the fly: the product of the left side with the macrostates that it reaches.

use super::macrostates::Macrostates;
use crate::automaton::{Condition, Graph, Label, Labels, Lasso, Marks, State};
use crate::construction::Frame;
use crate::support::{BitSet, Bounded, Numbering};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::ops::Range;

/// A search for a word of `left` in the complement of a frame, which can go on after a work cap.
pub struct Inclusion<'f> {
    left: &'f Graph,
    macrostates: Macrostates<'f>,
    /// For each left state, or for none: the right states that accept all it accepts.
    covers: &'f [BitSet],
    /// Many left edges have one label, and they share a macrostate's successors.
    known: FxHashMap<(State, Label), Range<u32>>,
    successors: Vec<(State, Marks, Label)>,
    pairs: Numbering<(State, State)>,
    /// The marks of `product` number these pairs of left and right marks.
    marks: Numbering<(Marks, Marks)>,
    product: Graph,
    pending: VecDeque<State>,
    /// The pair being expanded, which a work cap may interrupt.
    current: Option<State>,
    next_check: usize,
}

impl<'f> Inclusion<'f> {
    pub fn new(left: &'f Graph, right: &'f Frame<'f>, covers: &'f [BitSet]) -> Self {
        let mut search = Self {
            left,
            macrostates: Macrostates::new(right),
            covers,
            known: FxHashMap::default(),
            successors: Vec::new(),
            pairs: Numbering::default(),
            marks: Numbering::default(),
            product: Graph::new(Condition::TRUE, 0),
            pending: VecDeque::new(),
            current: None,
            next_check: 64,
        };
        for &state in left.initial.iter().take(search.macrostates.len() * left.initial.len()) {
            let start = search.visit(state, 0);
            search.product.initial.extend(start);
        }
        search.product.grow_to(search.pairs.len());
        search
    }

    pub fn run(&mut self, labels: &mut Labels) -> Bounded<Option<Lasso>> {
        let mut edges = Vec::new();
        loop {
            if let Some(pair) = self.current {
                self.expand(pair, labels, &mut edges)?;
                self.product.add_merged(pair, &mut edges, labels)?;
                self.current = None;
            }
            // Looking for a cycle each time the product has tripled costs little more than looking once.
            if self.pending.is_empty() || self.product.size() >= self.next_check {
                labels.budget.note("macrostates", self.macrostates.len());
                labels.budget.note("product states", self.pairs.len());
                let lasso = self.check(labels)?;
                if lasso.is_some() || self.pending.is_empty() {
                    return Ok(lasso);
                }
                self.next_check = 3 * self.product.size();
            }
            // Depth first closes cycles early.
            self.current = self.pending.pop_back();
        }
    }

    /// The number of a pair, unless all words of the left state are accepted on the right.
    fn visit(&mut self, state: State, macrostate: State) -> Option<State> {
        if let Some(covers) = self.covers.get(state as usize)
            && self.macrostates.reach(macrostate).iter().any(|&right| covers.contains(right))
        {
            return None;
        }
        let (number, new) = self.pairs.insert_full((state, macrostate));
        if new {
            self.pending.push_back(number as State);
        }
        Some(number as State)
    }

    fn expand(
        &mut self,
        pair: State,
        labels: &mut Labels,
        edges: &mut Vec<(State, Marks, Label)>,
    ) -> Bounded<()> {
        let (state, macrostate) = self.pairs[pair as usize];
        for edge in self.left.edges_from(state) {
            let range = match self.known.get(&(macrostate, edge.label)) {
                Some(range) => range.clone(),
                None => {
                    let start = self.successors.len() as u32;
                    self.macrostates.successors(
                        macrostate,
                        edge.label,
                        labels,
                        &mut self.successors,
                    )?;
                    let range = start..self.successors.len() as u32;
                    self.known.insert((macrostate, edge.label), range.clone());
                    range
                }
            };
            labels.budget.spend(1 + 3 * range.len())?;
            for position in range {
                let (next, marks, letters) = self.successors[position as usize];
                if let Some(target) = self.visit(edge.target, next) {
                    edges.push((
                        target,
                        self.marks.insert_full((edge.marks, marks)).0 as Marks + 1,
                        letters,
                    ));
                }
            }
        }
        Ok(())
    }

    /// Colours the product for the slots known so far, and looks for an accepting cycle.
    fn check(&mut self, labels: &Labels) -> Bounded<Option<Lasso>> {
        let (acceptance, shift) = (&self.macrostates.acceptance, self.left.colours);
        let right = acceptance.condition().renamed(|colour| shift + colour);
        self.product.condition = Condition::all([self.left.condition.clone(), right]);
        // A colour that no condition names keeps each entry apart from the empty set at position 0.
        let filler = shift + acceptance.colours;
        self.product.palette.truncate(1);
        for &(left, right) in &self.marks {
            labels.budget.spend(5 + acceptance.colours as usize / 4)?;
            let right = self.macrostates.palette[right as usize].toggled(&acceptance.inverted);
            let mut colours = self.left.palette[left as usize].clone();
            colours.extend(right.iter().map(|colour| shift + colour).chain([filler]));
            self.product.intern(colours);
        }
        Lasso::accepted_by(&self.product, labels.budget)
    }
}

//! Inclusion on the fly: the product of the left side with the states of a complement that it reaches.

use super::agenda::Agenda;
use super::complement::Complement;
use crate::automaton::{Condition, Exit, Graph, Labels, Lasso, MarkPairs, State};
use crate::support::Bounded;
use rustc_hash::FxHashMap;

/// The size of the product at the first look for a cycle, and its growth until the next.
/// All looks together then cost a third more than the last.
const FIRST_CHECK: usize = 64;
const CHECK_GROWTH: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    left: State,
    right: State,
}

/// What a product must accept, of the words that it stands for.
#[derive(Clone, Copy, PartialEq)]
enum Extent {
    OneWord,
    AllWords,
}

/// A search for a word of `left` in a complement.
pub struct Inclusion<'g, C> {
    left: &'g Graph,
    right: C,
    pairs: FxHashMap<Pair, State>,
    marks: MarkPairs,
    product: Graph,
    /// Pairs without edges so far.
    pending: Agenda<Pair>,
    /// Kept only to save allocations, and empty.
    buffers: (Vec<Exit>, Vec<Exit>),
}

impl<'g, C: Complement> Inclusion<'g, C> {
    pub fn new(left: &'g Graph, right: C) -> Self {
        let mut inclusion = Self {
            left,
            right,
            pairs: FxHashMap::default(),
            marks: MarkPairs::default(),
            product: Graph::new(Condition::TRUE, 0),
            pending: Agenda::new(),
            buffers: Default::default(),
        };
        if let Some(right) = inclusion.right.initial() {
            let starts = left.initial().iter().map(|&left| inclusion.visit(Pair { left, right }));
            let starts: Vec<State> = starts.collect();
            inclusion.pending.stack(starts.iter().copied());
            inclusion.product.set_initial(starts);
        }
        inclusion
    }

    pub fn run(mut self, labels: &mut Labels) -> Bounded<Option<Lasso>> {
        let mut next_check = FIRST_CHECK;
        while let Some((pair, state)) = self.pending.pop(&self.product) {
            self.expand(pair, state, Extent::OneWord, labels)?;
            if self.product.size() >= next_check {
                if let Some(lasso) = self.look_for_cycle(labels)? {
                    return Ok(Some(lasso));
                }
                next_check = CHECK_GROWTH * self.product.size();
            }
        }
        self.look_for_cycle(labels)
    }

    fn look_for_cycle(&mut self, labels: &Labels) -> Bounded<Option<Lasso>> {
        labels.budget.note("product states", self.pairs.len());
        self.paint(labels)?;
        Lasso::accepted_by(&self.product, labels.budget)
    }

    /// All of the product, which accepts the words of the left side that the right side rejects.
    pub fn whole_product(mut self, labels: &mut Labels) -> Bounded<Graph> {
        while let Some((pair, state)) = self.pending.pop(&self.product) {
            self.expand(pair, state, Extent::AllWords, labels)?;
        }
        self.paint(labels)?;
        self.product.repaint(Clone::clone);
        Ok(self.product)
    }

    fn visit(&mut self, pair: Pair) -> State {
        *self.pairs.entry(pair).or_insert_with(|| {
            self.pending.push(pair, self.right.novel_size(pair.right));
            self.product.add_state()
        })
    }

    fn expand(
        &mut self,
        pair: Pair,
        state: State,
        extent: Extent,
        labels: &mut Labels,
    ) -> Bounded<()> {
        let (mut along, mut exits) = std::mem::take(&mut self.buffers);
        for (id, edge) in self.left.edge_ids(pair.left).zip(self.left.edges_from(pair.left)) {
            self.right.follow(pair.right, id, edge.label, labels, &mut along)?;
            if extent == Extent::OneWord {
                self.right.thin(id, edge.target, &mut along, labels.budget)?;
            }
            labels.budget.spend(2 + 3 * along.len())?;
            for Exit { target, marks, label } in along.drain(..) {
                let target = self.visit(Pair { left: edge.target, right: target });
                exits.push(Exit { target, marks: self.marks.marks(edge.marks, marks), label });
            }
        }
        self.product.add_merged(state, &mut exits, labels)?;
        self.buffers = (along, exits);
        Ok(())
    }

    /// Colours the product for what is known of the right side so far.
    fn paint(&mut self, labels: &Labels) -> Bounded<()> {
        labels.budget.note("macrostates", self.right.len());
        let ((condition, colour_count), shift) =
            (self.right.acceptance(), self.left.colour_count());
        let both = Condition::all([self.left.condition().clone(), condition.shifted(shift)]);
        self.product.set_acceptance(both, shift + colour_count);
        labels.budget.spend(self.marks.len() * (5 + colour_count / 4))?;
        let right = |marks| self.right.colours(marks);
        self.product.set_palette(self.marks.palette(self.left.palette(), shift, right));
        Ok(())
    }
}

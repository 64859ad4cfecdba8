//! The concrete reading of [`Sets`]: a set is a bitset, and a guess is a branch.

use crate::automaton::Colour;
use crate::construction::{Block, Sets, View};
use crate::support::BitSet;

/// A step is run again for each branch, with the guesses replayed from `choices`.
pub struct Concrete<'a> {
    block: &'a Block,
    view: &'a View<'a>,
    choices: Vec<bool>,
    made: usize,
}

impl<'a> Concrete<'a> {
    pub fn new(block: &'a Block, view: &'a View<'a>) -> Self {
        Self { block, view, choices: Vec::new(), made: 0 }
    }

    /// Prepares the next branch, depth first. A branch that died takes all its continuations with it.
    pub fn next_branch(&mut self) -> bool {
        self.made = 0;
        while let Some(choice) = self.choices.pop() {
            if !choice {
                self.choices.push(true);
                return true;
            }
        }
        false
    }

    fn choose(&mut self) -> bool {
        if self.made == self.choices.len() {
            self.choices.push(false);
        }
        self.made += 1;
        self.choices[self.made - 1]
    }

    #[inline]
    fn gather(&self, set: &BitSet, chosen: impl Fn(u32, u32, &BitSet) -> Option<u32>) -> BitSet {
        if set.is_empty() {
            return BitSet::new();
        }
        let edges = self.view.edges.iter().map(|&id| &self.block.edges[id as usize]);
        let taken = edges.filter(|edge| set.contains(edge.source));
        taken
            .filter_map(|edge| chosen(edge.source, edge.target, self.block.colours_of(edge)))
            .collect()
    }
}

impl Sets for Concrete<'_> {
    type Set = BitSet;
    type Bit = bool;
    type Phase = u32;

    fn empty(&self) -> BitSet {
        BitSet::new()
    }

    fn present(&self) -> BitSet {
        self.view.present.clone()
    }

    fn upcoming(&self) -> BitSet {
        self.view.upcoming.clone()
    }

    fn union(&mut self, a: &BitSet, b: &BitSet) -> BitSet {
        a.union(b)
    }

    fn intersection(&mut self, a: &BitSet, b: &BitSet) -> BitSet {
        a.intersection(b)
    }

    fn minus(&mut self, a: &BitSet, b: &BitSet) -> BitSet {
        a.minus(b)
    }

    fn post(&mut self, set: &BitSet, avoiding: Option<Colour>) -> BitSet {
        self.gather(set, |_, target, colours| {
            avoiding.is_none_or(|c| !colours.contains(c)).then_some(target)
        })
    }

    fn moving(&mut self, set: &BitSet, seeing: Option<Colour>) -> BitSet {
        self.gather(set, |source, _, colours| {
            seeing.is_none_or(|c| colours.contains(c)).then_some(source)
        })
    }

    fn is_empty(&mut self, set: &BitSet) -> bool {
        set.is_empty()
    }

    fn select(&mut self, bit: bool, yes: &BitSet, no: &BitSet) -> BitSet {
        if bit { yes.clone() } else { no.clone() }
    }

    fn guess(&mut self, allowed: bool) -> bool {
        allowed && self.choose()
    }

    fn guess_subset(&mut self, set: &BitSet) -> BitSet {
        set.iter().filter(|_| self.choose()).collect()
    }

    fn require_empty(&mut self, set: &BitSet) -> Option<()> {
        set.is_empty().then_some(())
    }

    fn bit(&self, value: bool) -> bool {
        value
    }

    fn not(&self, bit: bool) -> bool {
        !bit
    }

    fn and(&mut self, a: bool, b: bool) -> bool {
        a && b
    }

    fn phase(&self, value: u32) -> u32 {
        value
    }

    fn is_phase(&mut self, phase: &u32, value: u32) -> bool {
        *phase == value
    }

    fn select_phase(&mut self, bit: bool, yes: &u32, no: &u32) -> u32 {
        if bit { *yes } else { *no }
    }

    fn switch(
        &mut self,
        phase: &u32,
        _: u32,
        mut case: impl FnMut(&mut Self, u32) -> BitSet,
    ) -> BitSet {
        case(self, *phase)
    }
}

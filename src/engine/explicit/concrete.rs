//! The concrete reading of [`Sets`]: a set is a bitset, and a guess is a branch.

use crate::automaton::{Colour, Colours};
use crate::construction::{Place, Sets, View};
use crate::support::BitSet;

type Runs = BitSet<Place>;

/// A step is run again for each branch, with the guesses replayed from `choices`.
pub struct Concrete<'a> {
    view: &'a View<'a>,
    choices: Vec<bool>,
    made: usize,
}

impl<'a> Concrete<'a> {
    pub fn new(view: &'a View<'a>) -> Self {
        Self { view, choices: Vec::new(), made: 0 }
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
    fn gather(&self, set: &Runs, chosen: impl Fn(Place, Place, &Colours) -> Option<Place>) -> Runs {
        if set.is_empty() {
            return BitSet::new();
        }
        let edges = self.view.edges().map(|(_, edge)| edge);
        let taken = edges.filter(|edge| set.contains(edge.source));
        taken
            .filter_map(|edge| chosen(edge.source, edge.target, self.view.block.colours_of(edge)))
            .collect()
    }
}

impl Sets for Concrete<'_> {
    type Set = Runs;
    type Bit = bool;
    type Phase = u32;

    fn empty(&self) -> Runs {
        BitSet::new()
    }

    fn present(&self) -> Runs {
        self.view.present.clone()
    }

    fn upcoming(&self) -> Runs {
        self.view.upcoming.clone()
    }

    fn union(&mut self, a: &Runs, b: &Runs) -> Runs {
        a.union(b)
    }

    fn intersection(&mut self, a: &Runs, b: &Runs) -> Runs {
        a.intersection(b)
    }

    fn minus(&mut self, a: &Runs, b: &Runs) -> Runs {
        a.minus(b)
    }

    fn post(&mut self, set: &Runs, avoiding: Option<Colour>) -> Runs {
        self.gather(set, |_, target, colours| {
            avoiding.is_none_or(|c| !colours.contains(c)).then_some(target)
        })
    }

    fn moving(&mut self, set: &Runs, seeing: Option<Colour>) -> Runs {
        self.gather(set, |source, _, colours| {
            seeing.is_none_or(|c| colours.contains(c)).then_some(source)
        })
    }

    fn is_empty(&mut self, set: &Runs) -> bool {
        set.is_empty()
    }

    fn select(&mut self, bit: bool, yes: &Runs, no: &Runs) -> Runs {
        if bit { yes.clone() } else { no.clone() }
    }

    fn guess(&mut self, allowed: bool) -> bool {
        allowed && self.choose()
    }

    fn guess_subset(&mut self, set: &Runs) -> Runs {
        set.iter().filter(|_| self.choose()).collect()
    }

    fn require_empty(&mut self, set: &Runs) -> Option<()> {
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
        mut case: impl FnMut(&mut Self, u32) -> Runs,
    ) -> Runs {
        case(self, *phase)
    }
}

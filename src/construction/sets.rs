//! The operations that a construction is written in.

use crate::automaton::Colour;

/// One step of one block, on one letter.
///
/// The symbolic reading runs a construction once and records a circuit. The concrete
/// reading runs it on bitsets, once for each outcome of the guesses.
pub trait Sets: Sized {
    /// States of the block. Each stands for the runs that are in it.
    type Set: Clone;
    type Bit: Copy;
    /// A small number.
    type Phase: Clone;

    fn empty(&self) -> Self::Set;
    /// `Reach` in the block, before the step.
    fn present(&self) -> Self::Set;
    /// `Reach` in the block, after the step.
    fn upcoming(&self) -> Self::Set;

    fn union(&mut self, a: &Self::Set, b: &Self::Set) -> Self::Set;
    fn intersection(&mut self, a: &Self::Set, b: &Self::Set) -> Self::Set;
    fn minus(&mut self, a: &Self::Set, b: &Self::Set) -> Self::Set;

    /// The successors along edges inside an SCC, or only along those without the colour `avoiding`.
    fn post(&mut self, set: &Self::Set, avoiding: Option<Colour>) -> Self::Set;
    /// The members that have such an edge, or one with the colour `seeing`.
    fn moving(&mut self, set: &Self::Set, seeing: Option<Colour>) -> Self::Set;

    fn is_empty(&mut self, set: &Self::Set) -> Self::Bit;
    fn select(&mut self, bit: Self::Bit, yes: &Self::Set, no: &Self::Set) -> Self::Set;

    /// Either value if `allowed`, else false.
    fn guess(&mut self, allowed: Self::Bit) -> Self::Bit;
    fn guess_subset(&mut self, set: &Self::Set) -> Self::Set;
    /// The step has no successor unless `set` is empty. `None` says that this is already certain.
    fn require_empty(&mut self, set: &Self::Set) -> Option<()>;

    fn bit(&self, value: bool) -> Self::Bit;
    fn not(&self, bit: Self::Bit) -> Self::Bit;
    fn and(&mut self, a: Self::Bit, b: Self::Bit) -> Self::Bit;

    fn phase(&self, value: u32) -> Self::Phase;
    fn is_phase(&mut self, phase: &Self::Phase, value: u32) -> Self::Bit;
    fn select_phase(&mut self, bit: Self::Bit, yes: &Self::Phase, no: &Self::Phase) -> Self::Phase;
    /// The set that `case` gives for the value of `phase`, which is below `count`.
    fn switch(
        &mut self,
        phase: &Self::Phase,
        count: u32,
        case: impl FnMut(&mut Self, u32) -> Self::Set,
    ) -> Self::Set;

    fn or(&mut self, a: Self::Bit, b: Self::Bit) -> Self::Bit {
        let neither = self.and(self.not(a), self.not(b));
        self.not(neither)
    }

    /// `set` if `bit`, else nothing.
    fn only_if(&mut self, bit: Self::Bit, set: &Self::Set) -> Self::Set {
        self.select(bit, set, &self.empty())
    }

    /// `phase` plus one, modulo `count`.
    fn next_phase(&mut self, phase: &Self::Phase, count: u32) -> Self::Phase {
        (1..count).fold(self.phase(0), |next, value| {
            let here = self.is_phase(phase, value - 1);
            self.select_phase(here, &self.phase(value), &next)
        })
    }
}

/// The state of a monitor that is written in [`Sets`].
pub struct Memory<S: Sets> {
    pub sets: Vec<S::Set>,
    pub phases: Vec<S::Phase>,
}

/// What a monitor's [`Memory`] holds. It starts with phase 0 everywhere and empty sets.
#[derive(Default)]
pub struct Signature {
    pub sets: Vec<String>,
    /// The number of values of each phase.
    pub phases: Vec<u32>,
    /// Whether the first set starts with the initial states instead.
    pub loads_initial: bool,
}

//! Steps that the solvers have found. Most later questions that have a step for an answer get one of these.
//!
//! They are stored by signal, with a bit for each step, so a cube is tested against 64 of them at once.

use crate::circuit::{Signal, Simulator, System};
use crate::support::{Bounded, Budget, Id, ids};

/// So many times 64 are kept, and then the oldest give way.
const WORDS: usize = 16;

ids! {
    /// It stands for another step once that many more have been added.
    pub struct Transition;
}

/// A set of transitions.
type Mask = [u64; WORDS];

pub struct Transitions<'a> {
    system: &'a System,
    simulator: Simulator<'a>,
    /// The latches, and then the inputs and false.
    leaves: Vec<Signal>,
    /// By node, the position among those.
    positions: Vec<u32>,
    /// By position, where it is true.
    now: Vec<Mask>,
    /// By the position of a latch, where it is true afterwards.
    next: Vec<Mask>,
    /// By level, those whose source is in that frame. Others may be too.
    from_frame: Vec<Mask>,
    count: usize,
}

impl<'a> Transitions<'a> {
    pub fn new(system: &'a System) -> Self {
        let latches = system.latches.iter().map(|own| own.signal);
        let leaves = Vec::from_iter(latches.chain(system.inputs()).chain([Signal::FALSE]));
        let mut positions = vec![0; system.gates.len()];
        (0..).zip(&leaves).for_each(|(position, leaf)| positions[leaf.node()] = position);
        Self {
            system,
            simulator: Simulator::new(system),
            positions,
            now: vec![[0; WORDS]; leaves.len()],
            next: vec![[0; WORDS]; system.latches.len()],
            leaves,
            from_frame: Vec::new(),
            count: 0,
        }
    }

    /// It has all states of the one before.
    pub fn add_frame(&mut self) {
        self.from_frame.push(self.from_frame.last().copied().unwrap_or([0; WORDS]));
    }

    /// A step from frame `level` that keeps the constraints, with the inputs and latches that `holds` tells.
    pub fn add(
        &mut self,
        level: usize,
        holds: impl Fn(Signal) -> bool,
        budget: &Budget,
    ) -> Bounded<Transition> {
        self.leaves.iter().for_each(|&leaf| self.simulator.set_all(leaf, holds(leaf)));
        self.simulator.evaluate(budget)?;
        let own = self.count % (64 * WORDS);
        let put = |mask: &mut Mask, value: bool| {
            mask[own / 64] = mask[own / 64] & !(1 << (own % 64)) | u64::from(value) << (own % 64)
        };
        for (mask, &leaf) in self.now.iter_mut().zip(&self.leaves) {
            put(mask, self.simulator.holds(leaf));
        }
        for (mask, latch) in self.next.iter_mut().zip(&self.system.latches) {
            put(mask, self.simulator.holds(latch.next));
        }
        self.from_frame.iter_mut().enumerate().for_each(|(at, mask)| put(mask, at >= level));
        self.count += 1;
        Ok(Transition::new(own))
    }

    /// The frames up to `level` no longer have the cube of `literals`.
    pub fn exclude(&mut self, literals: &[Signal], level: usize) {
        let lost = self.within(&self.now, literals);
        for mask in &mut self.from_frame[..=level] {
            mask.iter_mut().zip(lost).for_each(|(own, lost)| *own &= !lost);
        }
    }

    /// One that leads from frame `level` into the cube of `literals`, from outside it.
    pub fn entering(&self, level: usize, literals: &[Signal]) -> Option<Transition> {
        let [now, next] = [&self.now, &self.next].map(|masks| self.within(masks, literals));
        let words = (0..WORDS).map(|word| self.from_frame[level][word] & !now[word] & next[word]);
        let (word, bits) = words.enumerate().find(|own| own.1 != 0)?;
        Some(Transition::new(64 * word + bits.trailing_zeros() as usize))
    }

    /// For an input or a latch, before the step.
    pub fn holds(&self, transition: Transition, leaf: Signal) -> bool {
        let (mask, own) = (&self.now[self.positions[leaf.node()].index()], transition.index());
        (mask[own / 64] >> (own % 64) & 1 == 1) != leaf.is_inverted()
    }

    fn within(&self, masks: &[Mask], literals: &[Signal]) -> Mask {
        let mut all = [u64::MAX; WORDS];
        for literal in literals {
            let flip = u64::from(literal.is_inverted()).wrapping_neg();
            let mask = &masks[self.positions[literal.node()].index()];
            all.iter_mut().zip(mask).for_each(|(all, own)| *all &= own ^ flip);
        }
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::Phase;

    #[test]
    fn a_step_is_offered_only_from_frames_that_have_its_source_and_until_it_gives_way() {
        let (budget, mut system) = (Budget::unlimited(Phase::Strengthening), System::new(1));
        let (input, [first, second]) =
            (system.propositions[0], [(); 2].map(|()| system.latch(String::new(), None, false)));
        system.set_next(first, input);
        system.set_next(second, first);
        let mut known = Transitions::new(&system);
        (0..3).for_each(|_| known.add_frame());
        let shift = known.add(1, |leaf| leaf == first, &budget).unwrap();
        assert!(known.holds(shift, first) && known.holds(shift, !input));
        let offers = |known: &Transitions, level| known.entering(level, &[second]) == Some(shift);
        assert_eq!([0, 1, 2].map(|level| offers(&known, level)), [false, true, true]);
        assert!(known.entering(1, &[first]).is_none(), "it does not lead there");
        assert!(known.entering(1, &[]).is_none(), "it starts inside");

        known.exclude(&[first, second], 2);
        known.exclude(&[first, !second], 1);
        known.add_frame();
        assert_eq!([1, 2, 3].map(|level| offers(&known, level)), [false, true, true]);
        (0..64 * WORDS).for_each(|_| _ = known.add(0, |_| false, &budget).unwrap());
        assert!(known.entering(3, &[second]).is_none());
    }

    #[test]
    fn it_finds_a_step_exactly_if_one_of_the_latest_fits() {
        let (budget, mut system) = (Budget::unlimited(Phase::Strengthening), System::new(6));
        let latches = [(); 6].map(|()| system.latch(String::new(), None, false));
        (0..6).for_each(|own| system.set_next(latches[own], system.propositions[own]));
        let (mut known, mut rng, mut steps) =
            (Transitions::new(&system), fastrand::Rng::with_seed(0), Vec::new());
        known.add_frame();
        // A step has a bit for each node.
        let holds = |step: u32, leaf: Signal| (step >> leaf.node() & 1 == 1) != leaf.is_inverted();
        for _ in 0..3 * 64 * WORDS {
            let step = rng.u32(..) & rng.u32(..) & !1;
            let added = known.add(0, |leaf| holds(step, leaf), &budget).unwrap();
            assert!(known.leaves.iter().all(|&own| known.holds(added, own) == holds(step, own)));
            steps.push(step);
            let cube = latches.map(|own| own.inverted_if(rng.u8(..4) == 0));
            let enters = |holds: &dyn Fn(Signal) -> bool| {
                cube.iter().all(|&own| holds(system.next_of(own)))
                    && !cube.iter().all(|&own| holds(own))
            };
            let found = known.entering(0, &cube);
            assert!(found.is_none_or(|own| enters(&|leaf| known.holds(own, leaf))));
            let mut latest = steps.iter().rev().take(64 * WORDS);
            assert_eq!(found.is_some(), latest.any(|&own| enters(&|leaf| holds(own, leaf))));
        }
    }
}

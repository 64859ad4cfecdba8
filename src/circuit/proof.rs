//! A proof that a system has no run that meets its goal, and its witness circuit.
//!
//! The *invariant* holds in the first step, and in each step after one that keeps it and the constraints.
//! It excludes a bad state. For fairness there is also a *rank*, a number that no such step raises.
//! While the rank stays, so do the fairness signals that are called *unmet*, of which there is one,
//! and they are false. The rank of a run stays in the end, so the run is not fair.
//!
//! Witness circuits are due to Yu, Biere and Heljanko (CAV 2021), and for fairness to Froleyks and others (CAV 2026).

use super::aig::Signal;
use super::beside::Copies;
use super::system::{Goal, System};
use crate::support::{Bounded, Budget};

#[derive(Clone)]
pub struct Proof {
    /// The system, with further gates, and further latches that it does not read.
    pub circuit: System,
    pub invariant: Signal,
    /// The highest bit is first. They depend on latches alone.
    pub rank: Vec<Signal>,
    /// For each of the [goal's signals](System::goal_signals), unless it is a bad state. They depend on latches alone.
    pub unmet: Vec<Signal>,
}

/// The proof's circuit, with a bad state outside the invariant and other fairness signals.
pub struct Witness {
    pub circuit: System,
    pub outside: Signal,
    /// Each second signal is an input that a checker ties to the first, in another step.
    pub interventions: Vec<[Signal; 2]>,
}

impl Proof {
    pub fn of_invariant(circuit: System, invariant: Signal) -> Self {
        Self { circuit, invariant, rank: Vec::new(), unmet: Vec::new() }
    }

    /// Puts a highest bit on the rank, which falls when `doomed` becomes true. That stays true, and the rest
    /// of the proof need not hold from then on, since the goal's signal at `position` is false for ever.
    pub fn unless(&mut self, doomed: Signal, position: usize) {
        self.invariant = self.circuit.or(self.invariant, doomed);
        if self.circuit.bad().is_none() {
            self.rank.insert(0, Signal::TRUE);
            self.rank
                .iter_mut()
                .chain(&mut self.unmet)
                .for_each(|own| *own = self.circuit.and(*own, !doomed));
            self.unmet[position] = self.circuit.or(self.unmet[position], doomed);
        }
    }

    /// The same proof for `target`. `copies` has a signal there for each input and each of the first
    /// `shared` latches, which behaves alike. The other latches are added.
    pub fn moved_to(
        &self,
        mut target: System,
        mut copies: Copies,
        shared: usize,
        budget: &Budget,
    ) -> Bounded<Self> {
        target.copy_from(&self.circuit, &self.circuit.latches[shared..], &mut copies, budget)?;
        let all = |signals: &[Signal]| signals.iter().map(|&own| copies.of(own)).collect();
        Ok(Self {
            circuit: target,
            invariant: copies.of(self.invariant),
            rank: all(&self.rank),
            unmet: all(&self.unmet),
        })
    }

    /// A fairness signal is false there where it is unmet, unless the other step has a lower rank.
    pub fn into_witness(self, budget: &Budget) -> Bounded<Witness> {
        let Self { mut circuit, invariant, rank, unmet } = self;
        circuit.afford(8 * rank.len() + unmet.len(), budget)?;
        let interventions =
            Vec::from_iter(rank.iter().map(|&bit| [bit, circuit.guess(String::new(), None)]));
        let descends =
            interventions.iter().rev().fold(Signal::FALSE, |lower_bits, &[own, other]| {
                let (if_high, if_low) =
                    (circuit.or(!other, lower_bits), circuit.and(!other, lower_bits));
                circuit.select(own, if_high, if_low)
            });
        let outside = match circuit.bad() {
            Some(bad) => circuit.or(bad, !invariant),
            None => {
                circuit.goal =
                    Goal::Fair(unmet.iter().map(|&own| circuit.or(descends, !own)).collect());
                !invariant
            }
        };
        Ok(Witness { circuit, outside, interventions })
    }

    /// A proof for a circuit that accepts the words of either. Its first step guesses which. Both goals are fairness signals.
    pub fn either(proofs: [Self; 2], budget: &Budget) -> Bounded<Self> {
        let mut circuit = System::new(proofs[0].circuit.propositions.len());
        let (started, takes_first) =
            (circuit.started("started"), circuit.guess("takes_first".into(), None));
        let follows = ["follows_first", "follows_second"];
        let follows = follows.map(|name| circuit.latch(name.into(), None, true));
        let width = proofs.iter().map(|proof| proof.unmet.len()).fold(0, usize::max);
        let (mut fairness, mut unmet) = (vec![Signal::FALSE; width], vec![!started; width]);
        // Both sides are followed before the first step, and one after it.
        let both = circuit.and(follows[0], follows[1]);
        let mut invariants =
            vec![circuit.select(started, !both, both), circuit.or(follows[0], follows[1])];
        let (mut goes_on, mut rank) = (Vec::new(), vec![!started]);
        for (side, proof) in proofs.iter().enumerate() {
            let (copies, followed) = (circuit.import(&proof.circuit, budget)?, follows[side]);
            let is_taken = circuit.or(started, takes_first.inverted_if(side == 1));
            let constraints = proof.circuit.constraints.iter().map(|&holds| copies.of(holds));
            let next = circuit.all(constraints.chain([followed, is_taken]).collect());
            circuit.set_next(followed, next);
            goes_on.push(next);
            invariants.push(circuit.or(!followed, copies.of(proof.invariant)));
            for (position, all) in fairness.iter_mut().enumerate() {
                let own = proof.circuit.fairness().get(position);
                let own = circuit.and(followed, own.map_or(Signal::TRUE, |&fair| copies.of(fair)));
                *all = circuit.or(*all, own);
            }
            for (all, &own) in unmet.iter_mut().zip(&proof.unmet) {
                let own = circuit.and(followed, copies.of(own));
                *all = circuit.or(*all, own);
            }
            rank.extend(proof.rank.iter().map(|&bit| circuit.and(followed, copies.of(bit))));
        }
        let (goes_on, invariant) = (circuit.any(goes_on), circuit.all(invariants));
        circuit.require(goes_on);
        circuit.goal = Goal::Fair(fairness);
        Ok(Self { circuit, invariant, rank, unmet })
    }
}

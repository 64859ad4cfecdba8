//! Runs a system 64 times at once, with a bit for each run.

use super::aig::Signal;
use super::system::System;
use crate::support::{Bounded, Budget};

pub struct Simulator<'a> {
    system: &'a System,
    /// By node.
    values: Vec<u64>,
    gates: Vec<(u32, Signal, Signal)>,
    /// Each with its next value.
    latches: Vec<[Signal; 2]>,
    nexts: Vec<u64>,
}

impl<'a> Simulator<'a> {
    /// The latches are at their resets, and all else is false.
    pub fn new(system: &'a System) -> Self {
        let gates =
            (0..).zip(&system.gates).filter_map(|(node, gate)| gate.map(|(a, b)| (node, a, b)));
        let mut simulator = Self {
            system,
            values: vec![0; system.gates.len()],
            gates: gates.collect(),
            latches: system.latches.iter().map(|latch| [latch.signal, latch.next]).collect(),
            nexts: Vec::new(),
        };
        system
            .latches
            .iter()
            .for_each(|latch| simulator.set_all(latch.signal, latch.reset.value() == Some(true)));
        simulator
    }

    pub fn set(&mut self, leaf: Signal, runs: u64) {
        self.values[leaf.node()] = runs ^ u64::from(leaf.is_inverted()).wrapping_neg();
    }

    /// Gives the latches without a reset their first values.
    pub fn open_at_random(&mut self, rng: &mut fastrand::Rng) {
        let open = self.system.latches.iter().filter(|latch| latch.reset.value().is_none());
        open.for_each(|latch| self.set(latch.signal, rng.u64(..)));
    }

    pub fn set_all(&mut self, leaf: Signal, value: bool) {
        self.set(leaf, u64::from(value).wrapping_neg());
    }

    /// The runs in which it is true.
    #[inline]
    pub fn value(&self, signal: Signal) -> u64 {
        self.values[signal.node()] ^ u64::from(signal.is_inverted()).wrapping_neg()
    }

    /// By node.
    pub fn values(&self) -> &[u64] {
        &self.values
    }

    /// In the first run.
    pub fn holds(&self, signal: Signal) -> bool {
        self.value(signal) & 1 == 1
    }

    /// Gives the gates their values.
    pub fn evaluate(&mut self, budget: &Budget) -> Bounded<()> {
        for &(node, a, b) in &self.gates {
            self.values[node as usize] = self.value(a) & self.value(b);
        }
        budget.spend(1 + self.values.len() / 4)
    }

    /// The runs that keep the constraints in this step.
    pub fn allowed(&self) -> u64 {
        self.system.constraints.iter().fold(u64::MAX, |all, &holds| all & self.value(holds))
    }

    /// Those runs go on to their next states, and the others stay where they are.
    pub fn advance(&mut self) {
        let (allowed, mut nexts) = (self.allowed(), std::mem::take(&mut self.nexts));
        nexts.extend(
            self.latches.iter().map(|&[now, next]| {
                self.value(next) & allowed | self.values[now.node()] & !allowed
            }),
        );
        self.latches
            .iter()
            .zip(nexts.drain(..))
            .for_each(|([now, _], next)| self.values[now.node()] = next);
        self.nexts = nexts;
    }
}

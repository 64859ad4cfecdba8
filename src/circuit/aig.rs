//! An and-inverter graph, in which no gate is made twice.

use super::index::Index;
use crate::support::{Bounded, Budget, Id, fold_balanced};
use rustc_hash::FxHashSet;
use std::convert::Infallible;
use std::ops::Not;

/// A node of an [`Aig`], inverted if the low bit is set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Signal(u32);

impl Signal {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub fn constant(value: bool) -> Self {
        Self(u32::from(value))
    }

    pub fn of_node(node: usize) -> Self {
        Self(2 * u32::new(node))
    }

    pub fn node(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn inverted_if(self, invert: bool) -> Self {
        Self(self.0 ^ u32::from(invert))
    }
}

impl Not for Signal {
    type Output = Self;
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone)]
pub struct Aig {
    /// Each node's operands, which come before it. `None` for false, an input or a latch.
    pub gates: Vec<Option<(Signal, Signal)>>,
    pub(super) index: Index,
}

impl Aig {
    pub fn new() -> Self {
        Self { gates: vec![None], index: Index::default() }
    }

    /// A node that is no gate.
    pub fn leaf(&mut self) -> Signal {
        self.push(None)
    }

    fn push(&mut self, gate: Option<(Signal, Signal)>) -> Signal {
        self.gates.push(gate);
        Signal::of_node(self.gates.len() - 1)
    }

    pub fn and(&mut self, a: Signal, b: Signal) -> Signal {
        let (a, b) = (a.min(b), a.max(b));
        if a == Signal::FALSE || a == !b {
            return Signal::FALSE;
        }
        if a == Signal::TRUE || a == b {
            return b;
        }
        let (fresh, gates) = (u32::new(self.gates.len()), &self.gates);
        match self.index.find_or_add([a.0, b.0], fresh, |node| gates[node] == Some((a, b))) {
            node if node == fresh => self.push(Some((a, b))),
            known => Signal(2 * known),
        }
    }

    /// Pays for up to `gates` more.
    pub fn afford(&self, gates: usize, budget: &Budget) -> Bounded<()> {
        const BYTES_PER_GATE: usize = 20;
        budget.reserve(gates * BYTES_PER_GATE + self.index.bytes_to_grow())?;
        budget.spend(3 * gates)
    }

    pub fn or(&mut self, a: Signal, b: Signal) -> Signal {
        !self.and(!a, !b)
    }

    pub fn all(&mut self, signals: Vec<Signal>) -> Signal {
        let Ok(all) = fold_balanced(signals, |a, b| Ok::<_, Infallible>(self.and(a, b)));
        all.unwrap_or(Signal::TRUE)
    }

    pub fn any(&mut self, signals: impl IntoIterator<Item = Signal>) -> Signal {
        !self.all(signals.into_iter().map(Not::not).collect())
    }

    pub fn select(&mut self, test: Signal, yes: Signal, no: Signal) -> Signal {
        match (yes, no) {
            _ if yes == no => yes,
            (Signal::TRUE, _) => self.or(test, no),
            (_, Signal::TRUE) => self.or(!test, yes),
            _ => {
                let (yes, no) = (self.and(test, yes), self.and(!test, no));
                self.or(yes, no)
            }
        }
    }

    pub fn equal(&mut self, a: Signal, b: Signal) -> Signal {
        self.select(a, b, !b)
    }

    /// Whether `bits`, lowest first, are `value`.
    pub fn has_value(&mut self, bits: &[Signal], value: u32) -> Signal {
        let agrees = |(bit, &signal): (usize, &Signal)| signal.inverted_if(value >> bit & 1 == 0);
        let fits = Signal::constant(value >> bits.len() == 0);
        self.all(bits.iter().enumerate().map(agrees).chain([fits]).collect())
    }

    /// Distinct signals with the same conjunction as `signals`, found by opening the gates that `opens` allows.
    pub fn conjuncts(
        &self,
        signals: impl IntoIterator<Item = Signal>,
        opens: impl Fn(usize) -> bool,
    ) -> Vec<Signal> {
        let (mut pending, mut seen, mut leaves) =
            (Vec::from_iter(signals), FxHashSet::default(), Vec::new());
        pending.reverse();
        while let Some(signal) = pending.pop() {
            match self.gates[signal.node()] {
                _ if !seen.insert(signal) => {}
                Some((a, b)) if !signal.is_inverted() && opens(signal.node()) => {
                    pending.extend([b, a])
                }
                _ => leaves.push(signal),
            }
        }
        leaves
    }

    /// For each node, whether any of `roots` depends on it within one step.
    pub fn cone(&self, roots: impl Iterator<Item = Signal>) -> Vec<bool> {
        self.readers_of(roots).into_iter().map(|count| count > 0).collect()
    }

    /// For each node, whether one of `roots` leads to it. From a node the way goes to its `detour`, or else to its operands.
    pub fn reached(
        &self,
        roots: impl Iterator<Item = Signal>,
        detour: impl Fn(usize) -> Option<Signal>,
    ) -> Vec<bool> {
        let (mut is_inside, mut pending) = (vec![false; self.gates.len()], Vec::from_iter(roots));
        while let Some(node) = pending.pop().map(Signal::node) {
            if !std::mem::replace(&mut is_inside[node], true) {
                match detour(node) {
                    Some(other) => pending.push(other),
                    None => {
                        pending.extend(self.gates[node].into_iter().flat_map(<[Signal; 2]>::from))
                    }
                }
            }
        }
        is_inside
    }

    /// How often each node is read, by one of `roots` or by a gate that they depend on.
    pub fn readers_of(&self, roots: impl Iterator<Item = Signal>) -> Vec<u32> {
        let mut readers = vec![0; self.gates.len()];
        roots.for_each(|root| readers[root.node()] += 1);
        for (node, gate) in self.gates.iter().enumerate().rev() {
            if let Some((a, b)) = gate.filter(|_| readers[node] > 0) {
                readers[a.node()] += 1;
                readers[b.node()] += 1;
            }
        }
        readers
    }
}

//! An and-inverter graph with latches: the complement as hardware.

mod safety;

pub use safety::liveness_to_safety;

use crate::automaton::State;
use crate::support::fold_balanced;
use rustc_hash::FxHashMap;
use std::convert::Infallible;
use std::ops::Not;

/// A node of a [`Circuit`], inverted if the low bit is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Signal(u32);

impl Signal {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub fn constant(value: bool) -> Self {
        Self(u32::from(value))
    }

    pub fn node(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }
}

impl Not for Signal {
    type Output = Self;
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// An input that is not a proposition.
#[derive(Clone)]
pub struct Guess {
    pub signal: Signal,
    pub name: String,
    /// The state that it is about, if any.
    pub owner: Option<State>,
}

#[derive(Clone)]
pub struct Latch {
    pub signal: Signal,
    pub next: Signal,
    pub reset: bool,
    pub name: String,
    pub owner: Option<State>,
}

/// A signal that says that a set is not empty, and so depends on many states at once.
#[derive(Clone)]
pub struct Summary {
    pub any: Signal,
    pub members: Vec<(Signal, State)>,
}

/// It accepts a word if some guesses keep every constraint true on every step
/// and make each fairness signal true again and again.
#[derive(Clone)]
pub struct Circuit {
    /// Each node's operands, which come before it. `None` for false, an input or a latch.
    pub gates: Vec<Option<(Signal, Signal)>>,
    hashed: FxHashMap<(Signal, Signal), Signal>,
    pub propositions: Vec<Signal>,
    pub guesses: Vec<Guess>,
    pub latches: Vec<Latch>,
    pub constraints: Vec<(Signal, Option<State>)>,
    pub fairness: Vec<Signal>,
    pub summaries: Vec<Summary>,
    /// The one output of a safety circuit, which has no constraints and no fairness.
    pub bad: Option<Signal>,
}

impl Circuit {
    pub fn new(propositions: usize) -> Self {
        Self {
            gates: vec![None; 1 + propositions],
            hashed: FxHashMap::default(),
            propositions: (1..=propositions as u32).map(|node| Signal(2 * node)).collect(),
            guesses: Vec::new(),
            latches: Vec::new(),
            constraints: Vec::new(),
            fairness: Vec::new(),
            summaries: Vec::new(),
            bad: None,
        }
    }

    fn push(&mut self, gate: Option<(Signal, Signal)>) -> Signal {
        self.gates.push(gate);
        Signal(2 * (self.gates.len() as u32 - 1))
    }

    pub fn guess(&mut self, name: String, owner: Option<State>) -> Signal {
        let signal = self.push(None);
        self.guesses.push(Guess { signal, name, owner });
        signal
    }

    /// A latch that keeps its value until [`set_next`](Self::set_next) says otherwise.
    pub fn latch(&mut self, name: String, owner: Option<State>, reset: bool) -> Signal {
        let signal = self.push(None);
        self.latches.push(Latch { signal, next: signal, reset, name, owner });
        signal
    }

    pub fn set_next(&mut self, latch: Signal, next: Signal) {
        let position = self.latches.partition_point(|other| other.signal < latch);
        self.latches[position].next = next;
    }

    pub fn require(&mut self, signal: Signal, owner: Option<State>) {
        if signal != Signal::TRUE {
            self.constraints.push((signal, owner));
        }
    }

    pub fn and(&mut self, a: Signal, b: Signal) -> Signal {
        let (a, b) = (a.min(b), a.max(b));
        if a == Signal::FALSE || a == !b {
            return Signal::FALSE;
        }
        if a == Signal::TRUE || a == b {
            return b;
        }
        if let Some(&known) = self.hashed.get(&(a, b)) {
            return known;
        }
        let gate = self.push(Some((a, b)));
        self.hashed.insert((a, b), gate);
        gate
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

    /// The signals that its behaviour is defined by.
    pub fn roots(&self) -> impl Iterator<Item = Signal> + '_ {
        let nexts = self.latches.iter().map(|latch| latch.next);
        let constraints = self.constraints.iter().map(|constraint| constraint.0);
        nexts.chain(constraints).chain(self.fairness.iter().copied()).chain(self.bad)
    }

    /// How often each node is read, by a root or by a gate that a root depends on.
    pub fn readers(&self) -> Vec<u32> {
        let mut readers = vec![0; self.gates.len()];
        self.roots().for_each(|root| readers[root.node()] += 1);
        for (node, gate) in self.gates.iter().enumerate().rev() {
            if let Some((a, b)) = gate.filter(|_| readers[node] > 0) {
                readers[a.node()] += 1;
                readers[b.node()] += 1;
            }
        }
        readers
    }
}

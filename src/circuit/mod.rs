//! An and-inverter graph with latches: the complement as hardware.

mod beside;
mod index;
mod proof;
mod retiming;
mod safety;
mod simplify;
mod within;

pub use beside::Copies;
pub use proof::{Layer, Proof, Witness};
pub use safety::liveness_to_safety;
pub use simplify::{drop_unobserved, merge_latches, retime};

use crate::automaton::{Alphabet, Graph, Label, Labels, State};
use crate::support::{Bounded, Budget, Id, fold_balanced};
use index::Index;
use rustc_hash::{FxHashMap, FxHashSet};
use std::convert::Infallible;
use std::ops::Not;

/// A node of a [`Circuit`], inverted if the low bit is set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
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

/// What a signal is about. A variable order keeps the signals of one owner together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    Proposition(u32),
    State(State),
    /// Something of the left side: a latch of a circuit, or an automaton.
    Part(u32),
}

/// An input that is not a proposition.
#[derive(Clone)]
pub struct Guess {
    pub signal: Signal,
    pub name: String,
    pub owner: Option<Owner>,
}

#[derive(Clone)]
pub struct Latch {
    pub signal: Signal,
    pub next: Signal,
    pub reset: bool,
    pub name: String,
    pub owner: Option<Owner>,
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
    index: Index,
    pub propositions: Vec<Signal>,
    pub guesses: Vec<Guess>,
    pub latches: Vec<Latch>,
    pub constraints: Vec<Signal>,
    pub fairness: Vec<Signal>,
    pub summaries: Vec<Summary>,
    /// The one output of a safety circuit, which has no constraints and no fairness.
    pub bad: Option<Signal>,
    /// Whether it keeps within another automaton, so that it asks about inclusion and not universality.
    pub is_within: bool,
    /// Each [`Owner::Part`] is below this.
    pub parts: u32,
}

impl Circuit {
    pub fn new(propositions: usize) -> Self {
        Self {
            gates: vec![None; 1 + propositions],
            index: Index::default(),
            propositions: (1..=propositions as u32).map(|node| Signal(2 * node)).collect(),
            guesses: Vec::new(),
            latches: Vec::new(),
            constraints: Vec::new(),
            fairness: Vec::new(),
            summaries: Vec::new(),
            bad: None,
            is_within: false,
            parts: 0,
        }
    }

    fn push(&mut self, gate: Option<(Signal, Signal)>) -> Signal {
        self.gates.push(gate);
        Signal(2 * (self.gates.len() as u32 - 1))
    }

    pub fn guess(&mut self, name: String, owner: Option<Owner>) -> Signal {
        let signal = self.push(None);
        self.guesses.push(Guess { signal, name, owner });
        signal
    }

    /// A latch that keeps its value until [`set_next`](Self::set_next) says otherwise.
    pub fn latch(&mut self, name: String, owner: Option<Owner>, reset: bool) -> Signal {
        let signal = self.push(None);
        self.latches.push(Latch { signal, next: signal, reset, name, owner });
        signal
    }

    /// A latch that is false in the first step alone.
    pub fn started(&mut self, name: &str) -> Signal {
        let started = self.latch(name.into(), None, false);
        self.set_next(started, Signal::TRUE);
        started
    }

    pub fn new_part(&mut self) -> Owner {
        self.parts += 1;
        Owner::Part(self.parts - 1)
    }

    pub fn set_next(&mut self, latch: Signal, next: Signal) {
        let position = self.latches.partition_point(|other| other.signal < latch);
        self.latches[position].next = next;
    }

    pub fn require(&mut self, signal: Signal) {
        if signal != Signal::TRUE {
            self.constraints.push(signal);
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

    /// Whether `bits`, lowest first, are `value`.
    pub fn has_value(&mut self, bits: &[Signal], value: u32) -> Signal {
        let agrees = |(bit, &signal): (usize, &Signal)| signal.inverted_if(value >> bit & 1 == 0);
        let fits = Signal::constant(value >> bits.len() == 0);
        self.all(bits.iter().enumerate().map(agrees).chain([fits]).collect())
    }

    /// A signal for each label of `graph`.
    pub fn guards(&mut self, graph: &Graph, labels: &Labels) -> Bounded<FxHashMap<Label, Signal>> {
        labels.translate(
            &graph.distinct_labels(),
            Signal::FALSE,
            |&signal| !signal,
            |variable, high, low| {
                labels.budget.spend(5)?;
                Ok(self.select(self.propositions[variable.index()], high, low))
            },
        )
    }

    /// A copy for a file, whose propositions are in the order of their names and not of their variables.
    pub fn by_names(&self, alphabet: &Alphabet) -> Self {
        let signal = |variable: u32| self.propositions[variable.index()];
        Self {
            propositions: alphabet.variables().into_iter().map(signal).collect(),
            ..self.clone()
        }
    }

    /// The propositions, then the guesses.
    pub fn inputs(&self) -> impl Iterator<Item = Signal> {
        self.propositions.iter().copied().chain(self.guesses.iter().map(|guess| guess.signal))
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

    /// For each node, whether any of `roots` depends on it over any number of steps.
    pub fn influence(&self, roots: impl Iterator<Item = Signal>) -> Vec<bool> {
        let (mut nexts, mut is_inside) =
            (vec![None; self.gates.len()], vec![false; self.gates.len()]);
        self.latches.iter().for_each(|latch| nexts[latch.signal.node()] = Some(latch.next));
        let mut pending = Vec::from_iter(roots);
        while let Some(node) = pending.pop().map(Signal::node) {
            if !std::mem::replace(&mut is_inside[node], true) {
                pending.extend(
                    self.gates[node].into_iter().flat_map(<[Signal; 2]>::from).chain(nexts[node]),
                );
            }
        }
        is_inside
    }

    /// The signals that its behaviour is defined by.
    pub fn roots(&self) -> impl Iterator<Item = Signal> + '_ {
        let nexts = self.latches.iter().map(|latch| latch.next);
        let constraints = self.constraints.iter().copied();
        nexts.chain(constraints).chain(self.fairness.iter().copied()).chain(self.bad)
    }

    /// How often each node is read, by a root or by a gate that a root depends on.
    pub fn readers(&self) -> Vec<u32> {
        self.readers_of(self.roots())
    }

    fn readers_of(&self, roots: impl Iterator<Item = Signal>) -> Vec<u32> {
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

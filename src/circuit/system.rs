//! A circuit with a goal. Every question ends as whether one has a run that meets it.

use super::aig::{Aig, Signal};
use crate::automaton::{Alphabet, Graph, Label, Labels, State};
use crate::support::{Bounded, Id};
use rustc_hash::FxHashMap;
use std::ops::{Deref, DerefMut};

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

/// The first value of a latch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reset {
    To(bool),
    /// Either value. The first letter of a word shows which, in this proposition. That is one
    /// which nothing else reads, or which a constraint ties to the latch.
    Open(Option<u32>),
}

impl From<bool> for Reset {
    fn from(value: bool) -> Self {
        Self::To(value)
    }
}

impl Reset {
    /// `None` if it is open.
    pub fn value(self) -> Option<bool> {
        if let Self::To(value) = self { Some(value) } else { None }
    }
}

#[derive(Clone)]
pub struct Latch {
    pub signal: Signal,
    pub next: Signal,
    pub reset: Reset,
    pub name: String,
    pub owner: Option<Owner>,
}

/// A signal that says that a set is not empty, and so depends on many states at once.
#[derive(Clone)]
pub struct Summary {
    pub any: Signal,
    pub members: Vec<(Signal, State)>,
}

/// What a run has to do, while it keeps every constraint.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Make this signal true. The run ends with that step.
    Bad(Signal),
    /// Go on for ever, and make each of these *fairness signals* true again and again.
    Fair(Vec<Signal>),
}

impl Goal {
    pub fn signals(&self) -> &[Signal] {
        match self {
            Self::Bad(bad) => std::slice::from_ref(bad),
            Self::Fair(signals) => signals,
        }
    }

    pub fn map(&self, mut change: impl FnMut(Signal) -> Signal) -> Self {
        match self {
            Self::Bad(bad) => Self::Bad(change(*bad)),
            Self::Fair(signals) => Self::Fair(signals.iter().copied().map(change).collect()),
        }
    }
}

/// It accepts a word if some first values and guesses make a run that meets the goal.
#[derive(Clone)]
pub struct System {
    aig: Aig,
    pub propositions: Vec<Signal>,
    pub guesses: Vec<Guess>,
    /// Their signals ascend.
    pub latches: Vec<Latch>,
    pub constraints: Vec<Signal>,
    pub goal: Goal,
    pub summaries: Vec<Summary>,
    /// Whether it keeps within another automaton, so that it asks about inclusion and not universality.
    pub is_within: bool,
    /// Whether it has a user's circuit. That has few reachable states and deep logic, where a complement or a tableau has neither.
    pub is_design: bool,
    /// Each [`Owner::Part`] is below this.
    pub parts: u32,
}

impl Deref for System {
    type Target = Aig;
    fn deref(&self) -> &Aig {
        &self.aig
    }
}

impl DerefMut for System {
    fn deref_mut(&mut self) -> &mut Aig {
        &mut self.aig
    }
}

impl System {
    /// It accepts every word.
    pub fn new(propositions: usize) -> Self {
        let mut aig = Aig::new();
        Self {
            propositions: (0..propositions).map(|_| aig.leaf()).collect(),
            aig,
            guesses: Vec::new(),
            latches: Vec::new(),
            constraints: Vec::new(),
            goal: Goal::Fair(Vec::new()),
            summaries: Vec::new(),
            is_within: false,
            is_design: false,
            parts: 0,
        }
    }

    pub fn guess(&mut self, name: String, owner: Option<Owner>) -> Signal {
        let signal = self.leaf();
        self.guesses.push(Guess { signal, name, owner });
        signal
    }

    /// A latch that keeps its value until [`set_next`](Self::set_next) says otherwise.
    pub fn latch(&mut self, name: String, owner: Option<Owner>, reset: impl Into<Reset>) -> Signal {
        let signal = self.leaf();
        self.latches.push(Latch { signal, next: signal, reset: reset.into(), name, owner });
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

    /// What a value of a latch will be in the next step.
    pub fn next_of(&self, value: Signal) -> Signal {
        let position = self.latches.partition_point(|other| other.signal.node() < value.node());
        self.latches[position].next.inverted_if(value.is_inverted())
    }

    pub fn require(&mut self, signal: Signal) {
        if signal != Signal::TRUE {
            self.constraints.push(signal);
        }
    }

    /// Requires that a proposition has the value of `signal`.
    pub fn show(&mut self, proposition: u32, signal: Signal) {
        let agrees = self.aig.equal(self.propositions[proposition.index()], signal);
        self.require(agrees);
    }

    /// Adds a fairness signal. The goal is not a bad state.
    pub fn require_often(&mut self, signal: Signal) {
        let Goal::Fair(signals) = &mut self.goal else { unreachable!("a finite run is not fair") };
        signals.push(signal);
    }

    /// There are none if the goal is a bad state.
    pub fn fairness(&self) -> &[Signal] {
        if self.bad().is_some() { &[] } else { self.goal.signals() }
    }

    /// The signals of the goal, of which there is then at least one.
    pub fn goal_signals(&self) -> &[Signal] {
        Some(self.goal.signals()).filter(|signals| !signals.is_empty()).unwrap_or(&[Signal::TRUE])
    }

    pub fn bad(&self) -> Option<Signal> {
        if let Goal::Bad(bad) = self.goal { Some(bad) } else { None }
    }

    /// A signal for each label of `graph`.
    pub fn guards(&mut self, graph: &Graph, labels: &Labels) -> Bounded<FxHashMap<Label, Signal>> {
        labels.translate(
            &graph.distinct_labels(),
            Signal::FALSE,
            |&signal| !signal,
            |variable, high, low| {
                labels.budget.spend(5)?;
                Ok(self.aig.select(self.propositions[variable.index()], high, low))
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

    /// For each node, whether any of `roots` depends on it over any number of steps.
    pub fn influence(&self, roots: impl Iterator<Item = Signal>) -> Vec<bool> {
        let mut nexts = vec![None; self.gates.len()];
        self.latches.iter().for_each(|latch| nexts[latch.signal.node()] = Some(latch.next));
        self.reached(roots, |node| nexts[node])
    }

    /// The signals that its behaviour is defined by.
    pub fn roots(&self) -> impl Iterator<Item = Signal> + '_ {
        let nexts = self.latches.iter().map(|latch| latch.next);
        let constraints = self.constraints.iter().copied();
        nexts.chain(constraints).chain(self.goal.signals().iter().copied())
    }

    /// How often each node is read, by a root or by a gate that a root depends on.
    pub fn readers(&self) -> Vec<u32> {
        self.readers_of(self.roots())
    }
}

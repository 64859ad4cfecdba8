//! The two sides of a question.

use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::ltl::Ltl;
use crate::netlist::Netlist;

/// A set of words that is claimed or assumed: those of an automaton, a formula or a circuit.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Property<'a> {
    /// The words that it accepts.
    Automaton(&'a Automaton),
    /// The words that satisfy it.
    Formula(&'a Ltl),
    /// Its words as a [`Language`](crate::Language). It is listed for a core, with a reset or a depth, and beside a circuit's own properties.
    Circuit(&'a Netlist),
}

impl<'a> From<&'a Automaton> for Property<'a> {
    fn from(automaton: &'a Automaton) -> Self {
        Self::Automaton(automaton)
    }
}

impl<'a> From<&'a Ltl> for Property<'a> {
    fn from(formula: &'a Ltl) -> Self {
        Self::Formula(formula)
    }
}

impl<'a> Property<'a> {
    /// That of the automaton or formula.
    pub fn name(self) -> Option<&'a str> {
        match self {
            Self::Automaton(automaton) => automaton.name(),
            Self::Formula(formula) => Some(formula.name()),
            Self::Circuit(_) => None,
        }
    }

    /// Those of the automaton, formula or circuit.
    pub fn propositions(self) -> &'a [String] {
        match self {
            Self::Automaton(automaton) => automaton.propositions(),
            Self::Formula(formula) => formula.propositions(),
            Self::Circuit(circuit) => circuit.propositions(),
        }
    }

    pub(super) fn automaton(self) -> Option<&'a Automaton> {
        if let Self::Automaton(automaton) = self { Some(automaton) } else { None }
    }

    pub(super) fn circuit(self) -> Option<&'a Netlist> {
        if let Self::Circuit(circuit) = self { Some(circuit) } else { None }
    }

    pub(super) fn formula(self) -> Option<&'a Ltl> {
        if let Self::Formula(formula) = self { Some(formula) } else { None }
    }
}

/// What properties are checked against: a circuit, automata and formulas that all hold.
#[derive(Clone, Debug, Default)]
pub struct Given<'a> {
    pub(super) circuit: Option<&'a Netlist>,
    pub(super) members: Vec<Property<'a>>,
    pub(super) reset: Option<&'a str>,
    pub(super) depth: Option<usize>,
}

impl<'a> From<Property<'a>> for Given<'a> {
    fn from(property: Property<'a>) -> Self {
        Self::default().and([property])
    }
}

impl<'a> From<&'a Automaton> for Given<'a> {
    fn from(automaton: &'a Automaton) -> Self {
        Self::automata([automaton])
    }
}

impl<'a> From<&'a Ltl> for Given<'a> {
    fn from(formula: &'a Ltl) -> Self {
        Self::default().and([formula])
    }
}

impl<'a> From<&'a Netlist> for Given<'a> {
    fn from(circuit: &'a Netlist) -> Self {
        Self::circuit(circuit)
    }
}

impl<'a> Given<'a> {
    /// The words of `circuit`.
    pub fn circuit(circuit: &'a Netlist) -> Self {
        Self { circuit: Some(circuit), ..Self::default() }
    }

    /// The words that all of `automata` accept. They are never multiplied out.
    pub fn automata(automata: impl IntoIterator<Item = &'a Automaton>) -> Self {
        Self::default().and(automata)
    }

    /// Only those of its words that all `assumptions` accept.
    #[must_use]
    pub fn assuming(self, assumptions: impl IntoIterator<Item = &'a Automaton>) -> Self {
        self.and(assumptions)
    }

    /// The same for formulas, automata or [both](Property).
    #[must_use]
    pub fn and(mut self, assumptions: impl IntoIterator<Item: Into<Property<'a>>>) -> Self {
        self.members.extend(assumptions.into_iter().map(Into::into));
        self
    }

    /// The circuit's input `signal` is active in one first step and never again. With `!` before its name it is active low.
    ///
    /// Properties and assumptions start after that step, and no past operator sees it. A counterexample begins with it.
    #[must_use]
    pub fn with_reset(self, signal: &'a str) -> Self {
        Self { reset: Some(signal), ..self }
    }

    /// Makes a check look only for counterexamples of up to so many `steps`. For a bad state those are the steps 0 to `steps - 1`.
    ///
    /// If there is none, the answer is unknown with [`Limit::Depth`](crate::Limit::Depth), unless a proof turns up. A [`Claim`](crate::Claim) ignores it.
    #[must_use]
    pub fn with_depth(self, steps: usize) -> Self {
        Self { depth: Some(steps), ..self }
    }

    pub(super) fn own_circuit(&self) -> Result<&'a Netlist> {
        self.circuit.ok_or_else(|| Error::Usage("only a circuit has properties of its own".into()))
    }

    /// The position of each member in the order of a left side: the automata, and then the formulas.
    pub(super) fn positions(&self) -> Vec<usize> {
        let mut positions = Vec::from_iter(0..self.members.len());
        positions.sort_by_key(|&own| self.members[own].formula().is_some());
        positions
    }
}

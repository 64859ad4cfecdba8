//! Labels as values of their own.

use crate::automaton::{self, Labels, Order, Ordered, TOO_LARGE, in_a_good_order, inverse};
use crate::error::{Error, Limit, LimitError, Result};
use crate::format::{label_text, parse_named};
use crate::support::{Bounded, Budget, Distinct, Id, Outcome, Phase, with_stack_for};
use std::ops::{BitAnd, BitOr, Not};

/// A Boolean formula over propositions, which are known by their positions. It stands for a set of letters.
///
/// ```
/// use elco::Label;
///
/// let names = ["a".to_owned(), "b".to_owned()];
/// let label = Label::proposition(0) & !Label::proposition(1);
/// assert!(label.holds(|proposition| proposition == 0));
/// assert_eq!(label.to_text(&names)?, "a & !b");
/// assert_eq!(Label::parse("!(a | !b)", &names)?.to_text(&names)?, "!a & b");
/// # Ok::<(), elco::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Label {
    /// Operands come before their gate, and the last gate is the formula. So nothing recurses.
    gates: Vec<Gate>,
}

/// An operand is so many gates back, so that gates can be appended as they are.
#[derive(Clone, Copy, Debug)]
pub(super) enum Gate {
    Constant(bool),
    Proposition(usize),
    Not { back: usize },
    And { back: [usize; 2] },
    Or { back: [usize; 2] },
}

/// A gate with the values of its operands.
pub(super) enum Step<'a, T> {
    Constant(bool),
    Proposition(usize),
    Not(&'a T),
    And(&'a T, &'a T),
    Or(&'a T, &'a T),
}

impl Label {
    /// All letters, or none.
    pub fn constant(value: bool) -> Self {
        Self { gates: vec![Gate::Constant(value)] }
    }

    /// The letters in which the proposition at `index` is true.
    pub fn proposition(index: usize) -> Self {
        Self { gates: vec![Gate::Proposition(index)] }
    }

    /// Reads a formula over the names in `propositions`, written like a letter of a [`Word`](crate::Word).
    pub fn parse(text: &str, propositions: &[String]) -> Result<Self> {
        parse_named(text, propositions, Self::constant, Self::proposition)
    }

    /// Whether it holds in the letter that has these values.
    pub fn holds(&self, value: impl Fn(usize) -> bool) -> bool {
        let Ok(holds) = self.fold(|step: Step<bool>| {
            Ok::<_, std::convert::Infallible>(match step {
                Step::Constant(constant) => constant,
                Step::Proposition(index) => value(index),
                Step::Not(operand) => !operand,
                Step::And(a, b) => a & b,
                Step::Or(a, b) => a | b,
            })
        });
        holds
    }

    /// A short formula for the same letters, which [`parse`](Self::parse) reads back.
    pub fn to_text(&self, propositions: &[String]) -> Result<String> {
        self.check_range(propositions.len())?;
        let budget = Budget::unlimited(Phase::Writing);
        let write = || {
            let Ordered { order, mut labels, built } =
                build_all(&[self], propositions.len(), &budget)?;
            Ok(label_text(
                built[0],
                &|variable| &propositions[order[variable.index()].index()],
                &mut labels,
            )?)
        };
        with_stack_for(propositions.len(), write).map_err(|failure| budget.explain_failure(failure))
    }

    pub(super) fn propositions(&self) -> impl Iterator<Item = usize> {
        self.gates.iter().filter_map(|gate| {
            if let Gate::Proposition(index) = gate { Some(*index) } else { None }
        })
    }

    pub(super) fn check_range(&self, count: usize) -> Result<()> {
        match self.propositions().find(|&index| index >= count) {
            Some(index) => Err(Error::Usage(format!(
                "a label has proposition {index}, but there are only {count}"
            ))),
            None => Ok(()),
        }
    }

    pub(super) fn fold<T, E>(
        &self,
        mut evaluate: impl FnMut(Step<T>) -> std::result::Result<T, E>,
    ) -> std::result::Result<T, E> {
        let mut values: Vec<T> = Vec::with_capacity(self.gates.len());
        for gate in &self.gates {
            let at = |back: usize| &values[values.len() - back];
            values.push(evaluate(match *gate {
                Gate::Constant(value) => Step::Constant(value),
                Gate::Proposition(index) => Step::Proposition(index),
                Gate::Not { back } => Step::Not(at(back)),
                Gate::And { back } => Step::And(at(back[0]), at(back[1])),
                Gate::Or { back } => Step::Or(at(back[0]), at(back[1])),
            })?);
        }
        Ok(values.swap_remove(values.len() - 1))
    }

    /// A decision diagram whose `nodes` come children first, each as a proposition, a low child and a high one.
    /// A child, like `root`, is a number and whether it is negated. Number 0 is false, and the nodes follow.
    pub(super) fn of_diagram(
        nodes: impl Iterator<Item = (usize, [(usize, bool); 2])>,
        root: (usize, bool),
    ) -> Self {
        let (mut gates, mut places) = (vec![Gate::Constant(false), Gate::Not { back: 1 }], vec![0]);
        let place = |places: &[usize], (number, negated): (usize, bool)| {
            places[number] + usize::from(negated)
        };
        for (proposition, [low, high]) in nodes {
            let (low, high, first) = (place(&places, low), place(&places, high), gates.len());
            gates.extend([
                Gate::Proposition(proposition),
                Gate::Not { back: 1 },
                Gate::And { back: [1, first + 2 - low] },
                Gate::And { back: [3, first + 3 - high] },
                Gate::Or { back: [1, 2] },
                Gate::Not { back: 1 },
            ]);
            places.push(gates.len() - 2);
        }
        let back = gates.len() - place(&places, root);
        gates.push(Gate::And { back: [back, back] });
        Self { gates }
    }

    fn joined(mut self, mut other: Self, gate: fn([usize; 2]) -> Gate) -> Self {
        // Appending the shorter keeps a chain linear, whichever way it leans.
        if self.gates.len() < other.gates.len() {
            std::mem::swap(&mut self, &mut other);
        }
        self.gates.extend_from_slice(&other.gates);
        self.gates.push(gate([1, 1 + other.gates.len()]));
        self
    }
}

/// BDDs for `all`, whose propositions are below `count`.
pub(super) fn build_all<'b>(
    all: &[&Label],
    count: usize,
    budget: &'b Budget,
) -> Outcome<Ordered<'b, Vec<automaton::Label>>> {
    let build = |order: &Order, labels: &mut Labels| {
        let variables = inverse(order);
        let mut evaluate = |step: Step<automaton::Label>| match step {
            Step::Constant(value) => Ok(automaton::Label::FALSE.negated_if(value)),
            Step::Proposition(index) => labels.variable(variables[index]),
            Step::Not(&operand) => Ok(!operand),
            Step::And(&a, &b) => labels.and(a, b),
            Step::Or(&a, &b) => labels.or(a, b),
        };
        all.iter().map(|label| label.fold(&mut evaluate)).collect::<Bounded<Vec<_>>>()
    };
    let mentioned = || {
        let mentioned: Distinct<u32> = all
            .iter()
            .flat_map(|label| label.propositions())
            .chain(0..count)
            .map(u32::new)
            .collect();
        Ok(vec![mentioned.iter().rev().copied().collect(), mentioned.into_iter().collect()])
    };
    let size = all.iter().map(|label| label.gates.len()).sum();
    let ordered = in_a_good_order(u32::range(count).collect(), mentioned, size, budget, build)?;
    Ok(ordered.ok_or_else(|| {
        Error::from(LimitError::new(Limit::Size, Phase::Analysing, TOO_LARGE.into()))
    })?)
}

impl Not for Label {
    type Output = Self;
    fn not(mut self) -> Self {
        self.gates.push(Gate::Not { back: 1 });
        self
    }
}

impl BitAnd for Label {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        self.joined(other, |back| Gate::And { back })
    }
}

impl BitOr for Label {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        self.joined(other, |back| Gate::Or { back })
    }
}

//! An expression over numbered variables, in which no two quantifiers on one path bind the same.

use crate::automaton::Automaton;
use crate::ltl::Ltl;
use crate::netlist::{Cone, Wiring};
use crate::support::{BitSet, Id, IdVec, ids};
use std::borrow::Cow;
use std::ops::Not;
use std::rc::Rc;

ids! {
    /// A proposition of the whole expression, or one that a part hides.
    pub struct Variable;
}

/// What stands for a proposition of an operand. Without a variable it is false, unless it is negated.
#[derive(Clone, Copy)]
pub struct Literal {
    pub variable: Option<Variable>,
    pub is_negated: bool,
}

impl Literal {
    pub fn constant(value: bool) -> Self {
        Self { variable: None, is_negated: value }
    }

    pub fn of(variable: Variable) -> Self {
        Self { variable: Some(variable), is_negated: false }
    }
}

#[derive(Clone)]
pub struct Expression<'a> {
    pub is_negated: bool,
    pub shape: Rc<Shape<'a>>,
    /// The variables that it depends on.
    pub free: BitSet<Variable>,
}

/// An operand has a literal for each of its propositions.
pub enum Shape<'a> {
    Automaton(Box<Cow<'a, Automaton>>, Vec<Literal>),
    Formula(&'a Ltl, Vec<Literal>),
    /// Each of its choices is a proposition, so a word has one run.
    Circuit(Wiring<'a>, Cone, Vec<Literal>),
    All(Vec<Expression<'a>>),
    Exists(Vec<Variable>, Expression<'a>),
    /// The first, whose complement is known to be the second.
    WithComplement([Expression<'a>; 2]),
}

impl<'a> From<Shape<'a>> for Expression<'a> {
    fn from(shape: Shape<'a>) -> Self {
        let of_all = |operands: &[Self]| {
            let mut free = BitSet::new();
            operands.iter().for_each(|operand| free.add_all(&operand.free));
            free
        };
        let free = match &shape {
            Shape::Automaton(_, own) | Shape::Formula(_, own) | Shape::Circuit(_, _, own) => {
                own.iter().filter_map(|literal| literal.variable).collect()
            }
            Shape::All(operands) => of_all(operands),
            Shape::WithComplement(both) => of_all(both),
            Shape::Exists(hidden, body) => body.free.minus(&hidden.iter().copied().collect()),
        };
        Self { is_negated: false, shape: Rc::new(shape), free }
    }
}

impl Not for Expression<'_> {
    type Output = Self;
    fn not(self) -> Self {
        self.negated_if(true)
    }
}

impl Expression<'_> {
    /// Its propositions are the `variables`.
    pub fn of_automaton(automaton: Automaton, variables: &[Variable]) -> Self {
        let literals = variables.iter().copied().map(Literal::of).collect();
        Shape::Automaton(Box::new(Cow::Owned(automaton)), literals).into()
    }

    pub fn negated_if(self, negate: bool) -> Self {
        Self { is_negated: self.is_negated != negate, ..self }
    }

    pub fn all(mut operands: Vec<Self>) -> Self {
        if operands.len() == 1 { operands.remove(0) } else { Shape::All(operands).into() }
    }

    /// The quantifier goes as far in as it can, so that a complement has the least to list.
    pub fn exists(self, hidden: &[Variable]) -> Self {
        let hidden = Vec::from_iter(hidden.iter().copied().filter(|&own| self.free.contains(own)));
        if hidden.is_empty() {
            return self;
        }
        if let Some(disjuncts) = self.disjuncts() {
            return !Self::all(disjuncts.into_iter().map(|own| !own.exists(&hidden)).collect());
        }
        let reads = |own: &Self| hidden.iter().any(|&variable| own.free.contains(variable));
        let (inside, mut outside): (Vec<_>, Vec<_>) =
            self.conjuncts(false).into_iter().partition(reads);
        let body = Self::all(inside);
        outside.push(match body.disjuncts() {
            Some(_) => body.exists(&hidden),
            None => Shape::Exists(hidden, body).into(),
        });
        Self::all(outside)
    }

    /// Whether some quantifier stands under a negation, with no known complement to take its place.
    pub fn may_complement_guesses(&self) -> bool {
        match &*self.shape {
            Shape::All(operands) => operands
                .iter()
                .any(|own| own.clone().negated_if(self.is_negated).may_complement_guesses()),
            Shape::Exists(_, body) => self.is_negated || body.may_complement_guesses(),
            _ => false,
        }
    }

    /// `None` unless it is a disjunction.
    pub fn disjuncts(&self) -> Option<Vec<Self>> {
        let Shape::All(operands) = &*self.shape else { return None };
        self.is_negated.then(|| operands.iter().cloned().map(Not::not).collect())
    }

    /// Expressions that all hold where it does. If it `opens_quantifiers`, the variables that those hide are free in them.
    pub fn conjuncts(&self, opens_quantifiers: bool) -> Vec<Self> {
        let (mut pending, mut conjuncts) = (vec![self.clone()], Vec::new());
        while let Some(own) = pending.pop() {
            match (&*own.shape, own.is_negated) {
                (Shape::All(operands), false) => pending.extend(operands.iter().rev().cloned()),
                (Shape::Exists(_, body), false) if opens_quantifiers => pending.push(body.clone()),
                (Shape::WithComplement(both), side) if opens_quantifiers => {
                    pending.push(both[usize::from(side)].clone())
                }
                _ => conjuncts.push(own),
            }
        }
        conjuncts
    }
}

/// A word, with a value for each variable at each step.
#[derive(Clone)]
pub struct Valuation {
    pub steps: Vec<IdVec<Variable, bool>>,
    /// The steps before the cycle.
    pub prefix: usize,
}

impl Valuation {
    /// `letters` have the values of `variables`, and all others of `count` are false.
    pub fn new(
        letters: impl Iterator<Item = Vec<bool>>,
        prefix: usize,
        variables: &[Variable],
        count: usize,
    ) -> Self {
        let spread = |letter: Vec<bool>| {
            let mut values: IdVec<_, _> = Variable::range(count).map(|_| false).collect();
            variables.iter().zip(letter).for_each(|(&variable, value)| values[variable] = value);
            values
        };
        Self { steps: letters.map(spread).collect(), prefix }
    }

    pub fn value(&self, step: usize, Literal { variable, is_negated }: Literal) -> bool {
        variable.is_some_and(|own| self.steps[step][own]) != is_negated
    }
}

//! Simplified formulas over few operators, with negation as a bit.
//!
//! Every rule keeps the value at every step of every word, so it is sound below any operator.
//! A term is *eventual* if it holds at a step whenever it holds at the next, as `F a` does,
//! and *universal* if its negation is eventual (Etessami and Holzmann 2000).

use super::syntax::{Binary, Ltl, Node, NodeId, Unary, Window};
use crate::support::{Bounded, Budget, Id, IdVec, Numbering};
use std::ops::Not;

/// A [`Shape`], negated if the low bit is set. Its operands are smaller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

impl Term {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

impl Not for Term {
    type Output = Self;
    fn not(self) -> Self {
        self.negated_if(true)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    True,
    Variable(u32),
    And(Term, Term),
    Next(Term),
    Until(Term, Term),
    /// `F[0:n]`.
    Within(u32, Term),
    /// `Y`.
    Previous(Term),
    Since(Term, Term),
    /// `O[0:n]`.
    Lately(u32, Term),
}

#[derive(Clone, Copy, Default)]
struct Traits {
    has_future: bool,
    is_eventual: bool,
    is_universal: bool,
}

/// A conjunction is a chain with at most one conjunct of each kind, in this order, so that like meets like.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    WithoutFuture,
    Next,
    Always,
    FinallyAlways,
    Other,
}

/// `X a & X b` becomes `X(a & b)`, and so on inwards for so many levels. That bounds the recursion.
const DEEPEST_MERGE: u32 = 8;

pub struct Terms {
    shapes: Numbering<u32, Shape>,
    traits: Vec<Traits>,
}

impl Default for Terms {
    fn default() -> Self {
        let constant = Traits { has_future: false, is_eventual: true, is_universal: true };
        Self { shapes: Numbering::from_iter([Shape::True]), traits: vec![constant] }
    }
}

impl Terms {
    /// That of `term` without its negation.
    pub fn shape(&self, term: Term) -> Shape {
        self.shapes[term.0 / 2]
    }

    pub fn has_future(&self, term: Term) -> bool {
        self.traits(term).has_future
    }

    /// The term for `formula`, whose propositions are these `variables`.
    /// One that `is_late` is about the word without its first letter.
    pub fn import(
        &mut self,
        formula: &Ltl,
        variables: &[u32],
        is_late: bool,
        budget: &Budget,
    ) -> Bounded<Term> {
        // The steps that past operators can see.
        let seen = if is_late { self.previous(Term::TRUE) } else { Term::TRUE };
        let mut terms = IdVec::<NodeId, Term>::new();
        for &node in &formula.nodes {
            budget.spend(20)?;
            terms.push(match node {
                Node::Constant(value) => Term::FALSE.negated_if(value),
                Node::Proposition(own) => self.add(Shape::Variable(variables[own.index()])),
                Node::Not(a) => !terms[a],
                Node::Unary(operator, window, a) => {
                    budget.spend(10 * window.from.index())?;
                    match operator {
                        Unary::Eventually => self.ahead(window, terms[a]),
                        Unary::Always => !self.ahead(window, !terms[a]),
                        Unary::Once => self.back(window, terms[a], seen),
                        Unary::Historically => !self.back(window, !terms[a], seen),
                    }
                }
                Node::Binary(operator, a, b) => self.binary(operator, terms[a], terms[b], seen),
            });
        }
        Ok(if is_late { self.next(terms[formula.root]) } else { terms[formula.root] })
    }

    fn binary(&mut self, operator: Binary, a: Term, b: Term, seen: Term) -> Term {
        match operator {
            Binary::And => self.and(a, b),
            Binary::Or => !self.and(!a, !b),
            Binary::Implies => !self.and(a, !b),
            Binary::Iff => {
                let (only_a, only_b) = (self.and(a, !b), self.and(!a, b));
                self.and(!only_a, !only_b)
            }
            Binary::Until => self.until(a, b),
            Binary::StrongRelease => {
                let both = self.and(a, b);
                self.until(b, both)
            }
            Binary::Since => {
                let start = self.and(b, seen);
                self.since(a, start)
            }
            Binary::Xor => !self.binary(Binary::Iff, a, b, seen),
            Binary::Release => !self.until(!a, !b),
            Binary::WeakUntil => !self.binary(Binary::StrongRelease, !a, !b, seen),
            Binary::Triggered => !self.binary(Binary::Since, !a, !b, seen),
        }
    }

    fn ahead(&mut self, Window { from, to }: Window, a: Term) -> Term {
        let some = match to.map(|to| to - from) {
            None => self.until(Term::TRUE, a),
            Some(width) if width == 0 || self.traits(a).is_eventual => a,
            Some(width) => self.add(Shape::Within(width, a)),
        };
        (0..from).fold(some, |later, _| self.next(later))
    }

    fn back(&mut self, Window { from, to }: Window, a: Term, seen: Term) -> Term {
        let a = self.and(a, seen);
        let some = match to.map(|to| to - from) {
            None => self.since(Term::TRUE, a),
            Some(width) if width == 0 || self.traits(a).is_universal => a,
            Some(width) => self.add(Shape::Lately(width, a)),
        };
        (0..from).fold(some, |earlier, _| self.previous(earlier))
    }

    fn next(&mut self, a: Term) -> Term {
        match self.traits(a) {
            Traits { is_eventual: true, is_universal: true, .. } => a,
            _ => self.add(Shape::Next(a.negated_if(a.is_negated()))).negated_if(a.is_negated()),
        }
    }

    fn previous(&mut self, a: Term) -> Term {
        if a == Term::FALSE { a } else { self.add(Shape::Previous(a)) }
    }

    fn until(&mut self, a: Term, b: Term) -> Term {
        let a = if a == !b { Term::TRUE } else { a };
        match self.shape(b) {
            _ if a == Term::FALSE || a == b || self.traits(b).is_eventual => b,
            Shape::Until(inner, _) if !b.is_negated() && inner == a => b,
            Shape::Until(_, goal) | Shape::Within(_, goal)
                if !b.is_negated() && a == Term::TRUE =>
            {
                self.add(Shape::Until(a, goal))
            }
            _ => self.add(Shape::Until(a, b)),
        }
    }

    fn since(&mut self, a: Term, b: Term) -> Term {
        let is_plain = a == Term::FALSE || a == b || self.traits(b).is_universal;
        if is_plain { b } else { self.add(Shape::Since(a, b)) }
    }

    pub fn and(&mut self, a: Term, b: Term) -> Term {
        self.merge(a, b, DEEPEST_MERGE)
    }

    fn merge(&mut self, a: Term, b: Term, depth: u32) -> Term {
        if depth == 0 || a == !b || !(self.has_future(a) || self.has_future(b)) {
            return self.pair(a, b);
        }
        let (left, right) = (self.by_kind(a), self.by_kind(b));
        let mut chain = Term::TRUE;
        for (a, b) in left.into_iter().zip(right).rev() {
            let both = match (self.kind(a), self.kind(b)) {
                ((kind, inner), (same, other)) if kind == same && a != b && inner != a => {
                    let inner = self.merge(inner, other, depth - 1);
                    self.of_kind(kind, inner)
                }
                _ => self.pair(a, b),
            };
            chain = self.pair(both, chain);
        }
        chain
    }

    /// The kind of a conjunct, and what is below the operators that make it so.
    fn kind(&self, term: Term) -> (Kind, Term) {
        let always = |term: Term| match self.shape(term) {
            Shape::Until(Term::TRUE, a) if term.is_negated() => Some(!a),
            _ => None,
        };
        match self.shape(term) {
            _ if !self.has_future(term) => (Kind::WithoutFuture, term),
            Shape::Next(a) => (Kind::Next, a.negated_if(term.is_negated())),
            Shape::Until(Term::TRUE, a) if term.is_negated() => (Kind::Always, !a),
            Shape::Until(Term::TRUE, a) => {
                always(a).map_or((Kind::Other, term), |a| (Kind::FinallyAlways, a))
            }
            _ => (Kind::Other, term),
        }
    }

    fn of_kind(&mut self, kind: Kind, inner: Term) -> Term {
        match kind {
            Kind::WithoutFuture | Kind::Other => inner,
            Kind::Next => self.next(inner),
            Kind::Always => !self.until(Term::TRUE, !inner),
            Kind::FinallyAlways => {
                let always = self.of_kind(Kind::Always, inner);
                self.until(Term::TRUE, always)
            }
        }
    }

    /// A term for each kind, whose conjunction is `term`.
    fn by_kind(&self, mut term: Term) -> [Term; 5] {
        let (mut slots, mut free) = ([Term::TRUE; 5], 0);
        while let Shape::And(first, rest) = self.shape(term)
            && !term.is_negated()
            && self.has_future(term)
            && let slot = self.kind(first).0 as usize
            && (free..Kind::Other as usize).contains(&slot)
        {
            (slots[slot], free, term) = (first, slot + 1, rest);
        }
        let slot = self.kind(term).0 as usize;
        slots[if slot < free { Kind::Other as usize } else { slot }] = term;
        slots
    }

    fn pair(&mut self, a: Term, b: Term) -> Term {
        match (a.min(b), a.max(b)) {
            (Term::TRUE, other) => other,
            (Term::FALSE, _) => Term::FALSE,
            _ if a == !b => Term::FALSE,
            _ if a == b => a,
            (a, b) if self.kind(a).0 <= self.kind(b).0 => self.add(Shape::And(a, b)),
            (a, b) => self.add(Shape::And(b, a)),
        }
    }

    fn traits(&self, term: Term) -> Traits {
        let own = self.traits[term.0.index() / 2];
        match term.is_negated() {
            true => Traits { is_eventual: own.is_universal, is_universal: own.is_eventual, ..own },
            false => own,
        }
    }

    fn add(&mut self, shape: Shape) -> Term {
        let of = |term| self.traits(term);
        let (has_future, is_eventual, is_universal) = match shape {
            Shape::True | Shape::Variable(_) => (false, false, false),
            Shape::And(a, b) => (
                of(a).has_future || of(b).has_future,
                of(a).is_eventual && of(b).is_eventual,
                of(a).is_universal && of(b).is_universal,
            ),
            Shape::Next(a) | Shape::Within(_, a) => (true, of(a).is_eventual, of(a).is_universal),
            Shape::Until(a, b) => (true, a == Term::TRUE, of(b).is_universal),
            Shape::Previous(a) | Shape::Lately(_, a) => (of(a).has_future, false, false),
            Shape::Since(a, b) => (of(a).has_future || of(b).has_future, false, a == Term::TRUE),
        };
        let number = self.shapes.number(shape);
        self.traits.resize(self.shapes.len(), Traits { has_future, is_eventual, is_universal });
        Term(2 * number)
    }
}

//! The value of a formula on a word, from the definition of each operator. It checks the tableau, and shares nothing with it.
//!
//! On a word with period `p`, each subformula's values also repeat with period `p`, though past operators
//! take longer to begin that. So each gets a prefix of its own length.
//!
//! A letter may leave a proposition open, and values are then Kleene's three. Each operator is
//! monotone in what is known, so a definite value is that of every way to fill the gaps.

use super::syntax::{Binary, Ltl, Node, NodeId, Unary, Window};
use crate::support::{Bounded, Budget, Id, IdVec};
use std::ops::Not;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Truth {
    False,
    Open,
    True,
}

impl Not for Truth {
    type Output = Self;
    fn not(self) -> Self {
        [Self::True, Self::Open, Self::False][self as usize]
    }
}

impl From<Option<bool>> for Truth {
    fn from(value: Option<bool>) -> Self {
        value.map_or(Self::Open, |value| if value { Self::True } else { Self::False })
    }
}

/// A word: `prefix` steps, and then `period` steps for ever.
pub struct Trace<F> {
    pub prefix: usize,
    pub period: usize,
    /// From a step below their sum and a position among the formula's propositions.
    pub value: F,
}

/// A value for each step. The last `period` of them repeat.
#[derive(Clone)]
struct Row {
    values: Vec<Truth>,
    period: usize,
}

impl Ltl {
    /// `None` if what `trace` leaves open may matter.
    pub(crate) fn value_on(
        &self,
        trace: Trace<impl Fn(usize, usize) -> Option<bool>>,
        budget: &Budget,
    ) -> Bounded<Option<bool>> {
        let (mut rows, period) = (IdVec::<NodeId, Row>::new(), trace.period);
        for &node in &self.nodes {
            let row = match node {
                Node::Constant(value) => Row::of(period, period, |_| Some(value).into()),
                Node::Proposition(own) => Row::of(trace.prefix + period, period, |step| {
                    (trace.value)(step, own.index()).into()
                }),
                Node::Not(a) => rows[a].negated(),
                Node::Unary(operator, window, a) => {
                    budget.spend(window.to.unwrap_or(window.from).index())?;
                    rows[a].unary(operator, window)
                }
                Node::Binary(operator, a, b) => rows[a].binary(operator, &rows[b]),
            };
            budget.spend(20 + 2 * row.values.len())?;
            rows.push(row.trimmed());
        }
        Ok([Some(false), None, Some(true)][rows[self.root].at(0) as usize])
    }
}

impl Row {
    fn of(length: usize, period: usize, value: impl FnMut(usize) -> Truth) -> Self {
        Self { values: (0..length).map(value).collect(), period }
    }

    fn at(&self, step: usize) -> Truth {
        let prefix = self.values.len() - self.period;
        let wrapped = || &self.values[prefix + (step - prefix) % self.period];
        *self.values.get(step).unwrap_or_else(wrapped)
    }

    fn trimmed(mut self) -> Self {
        let pairs = self.values.iter().rev().zip(self.values.iter().rev().skip(self.period));
        let repeated = pairs.take_while(|(a, b)| a == b).count();
        self.values.truncate(self.values.len() - repeated);
        self.values.shrink_to_fit();
        self
    }

    fn negated(&self) -> Self {
        Self::of(self.values.len(), self.period, |step| !self.at(step))
    }

    fn unary(&self, operator: Unary, Window { from, to }: Window) -> Self {
        let (length, from) = (self.values.len(), from.index());
        // From any step, a stretch of the row's length has all values that are yet to come.
        let ahead = to.map_or(length, |to| (to.index() - from).min(length));
        let back = to.map_or(from + self.period, u32::index);
        let (is_future, is_some) = match operator {
            Unary::Eventually => (true, true),
            Unary::Always => (true, false),
            Unary::Once => (false, true),
            Unary::Historically => (false, false),
        };
        let flip = |value: Truth| if is_some { value } else { !value };
        // Before each step: how many values are not false, and how many are true.
        let mut counts = vec![[0u32; 2]];
        for step in 0..length + if is_future { from + ahead } else { back } {
            let ([open, sure], value) = (counts[step], flip(self.at(step)));
            let [is_open, is_sure] = [value != Truth::False, value == Truth::True].map(u32::from);
            counts.push([open + is_open, sure + is_sure]);
        }
        let any_between = |start: usize, end: usize| {
            let levels = counts[start].iter().zip(counts[end]).filter(|(a, b)| *a < b);
            flip([Truth::False, Truth::Open, Truth::True][levels.count()])
        };
        match is_future {
            true => Self::of(length, self.period, |step| {
                any_between(step + from, step + from + ahead + 1)
            }),
            false => Self::of(length + back, self.period, |step| {
                let start = to.map_or(0, |to| step.saturating_sub(to.index()));
                any_between(start, (step + 1).saturating_sub(from))
            }),
        }
    }

    fn binary(&self, operator: Binary, other: &Self) -> Self {
        let (length, period) = (self.values.len().max(other.values.len()), self.period);
        // The value of a step, from that of the step after it, or for a past operator before it.
        let value = |step: usize, beside: Truth| {
            let (a, b) = (self.at(step), other.at(step));
            match operator {
                Binary::And => a.min(b),
                Binary::Or => a.max(b),
                Binary::Xor => a.min(!b).max(b.min(!a)),
                Binary::Implies => b.max(!a),
                Binary::Iff => a.max(!b).min(b.max(!a)),
                Binary::Until | Binary::WeakUntil | Binary::Since => b.max(a.min(beside)),
                Binary::Release | Binary::StrongRelease | Binary::Triggered => b.min(a.max(beside)),
            }
        };
        let is_weak = matches!(operator, Binary::WeakUntil | Binary::Release | Binary::Triggered);
        let mut beside = Truth::from(Some(is_weak));
        let mut sweep = |step| {
            beside = value(step, beside);
            beside
        };
        // A second round of the cycle begins with the value that a third would.
        if matches!(operator, Binary::Since | Binary::Triggered) {
            return Self::of(length + period, period, sweep);
        }
        let mut values = Vec::from_iter((0..length + period).rev().map(&mut sweep).skip(period));
        values.reverse();
        Self { values, period }
    }
}

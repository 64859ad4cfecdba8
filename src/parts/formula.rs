//! Acceptance conditions as values.

use crate::automaton::{Automaton, Colour, Condition};
use crate::error::{Error, Result};
use crate::format::{DEEPEST_CONDITION, MOST_COLOURS, parse_condition};
use crate::support::{Id, Numbering};
use std::str::FromStr;

/// An acceptance condition. It parses from HOA's syntax.
///
/// ```
/// use elco::Formula::{self, All, Fin, Inf};
///
/// assert_eq!("Fin(0) & Inf(1)".parse::<Formula>()?, All(vec![Fin(0), Inf(1)]));
/// # Ok::<(), elco::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Formula {
    /// Edges with this colour are taken again and again.
    Inf(usize),
    /// Edges with this colour are taken only finitely often.
    Fin(usize),
    /// Edges without this colour are taken again and again.
    InfNot(usize),
    /// Edges without this colour are taken only finitely often.
    FinNot(usize),
    /// All of these hold. With none, it is true.
    All(Vec<Formula>),
    /// One of these holds. With none, it is false.
    Any(Vec<Formula>),
}

impl Formula {
    /// The colours from `declared` on stand for the `negated` ones.
    fn of(condition: &Condition, declared: usize, negated: &[Colour]) -> Self {
        let each = |operands: &[Condition]| {
            operands.iter().map(|operand| Self::of(operand, declared, negated)).collect()
        };
        let atom = |colour: &Colour, plain: fn(usize) -> Self, not: fn(usize) -> Self| match colour
            .index()
            .checked_sub(declared)
        {
            Some(position) => not(negated[position].index()),
            None => plain(colour.index()),
        };
        match condition {
            Condition::Inf(colour) => atom(colour, Self::Inf, Self::InfNot),
            Condition::Fin(colour) => atom(colour, Self::Fin, Self::FinNot),
            Condition::All(operands) => Self::All(each(operands)),
            Condition::Any(operands) => Self::Any(each(operands)),
        }
    }

    /// One more than its greatest colour, and its depth, if it is within elco's bounds.
    pub(super) fn colours_and_depth(&self) -> Result<(usize, usize)> {
        let (mut count, mut deepest, mut pending) = (0, 0, vec![(self, 0)]);
        while let Some((formula, depth)) = pending.pop() {
            deepest = deepest.max(depth);
            match formula {
                Self::All(_) | Self::Any(_) if depth == DEEPEST_CONDITION => {
                    return Err(Error::Usage(format!(
                        "the condition nests more than {DEEPEST_CONDITION} deep"
                    )));
                }
                Self::All(operands) | Self::Any(operands) => {
                    pending.extend(operands.iter().map(|operand| (operand, depth + 1)))
                }
                Self::Inf(colour)
                | Self::Fin(colour)
                | Self::InfNot(colour)
                | Self::FinNot(colour) => count = count.max(colour.saturating_add(1)),
            }
        }
        Ok((count, deepest))
    }

    /// The inverse of [`of`](Self::of).
    pub(super) fn to_condition(
        &self,
        declared: usize,
        negated: &mut Numbering<Colour, Colour>,
    ) -> Condition {
        match *self {
            Self::Inf(colour) | Self::Fin(colour) => {
                Condition::atom(Colour::new(colour), matches!(self, Self::Inf(_)))
            }
            Self::InfNot(colour) | Self::FinNot(colour) => Condition::atom(
                negated.number(Colour::new(colour)) + declared,
                matches!(self, Self::InfNot(_)),
            ),
            Self::All(ref operands) | Self::Any(ref operands) => Condition::join(
                matches!(self, Self::All(_)),
                operands.iter().map(|operand| operand.to_condition(declared, negated)),
            ),
        }
    }
}

impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (condition, negated) = parse_condition(text)?;
        Ok(Self::of(&condition, MOST_COLOURS, &negated))
    }
}

impl Automaton {
    /// The acceptance condition. [`condition`](Self::condition) gives it as text.
    pub fn formula(&self) -> Formula {
        Formula::of(self.graph.condition(), self.colour_count(), &self.negated)
    }
}

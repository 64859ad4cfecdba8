//! An expression as it was written.

use crate::automaton::{Automaton, Replacement};
use crate::ltl::Ltl;
use crate::netlist::Netlist;
use std::fmt;
use std::ops::{BitAnd, BitOr, Not, Sub};
use std::sync::Arc;

/// A set of words: those of an [`Automaton`], an [`Ltl`] formula or a [`Circuit`](crate::Circuit), or an expression over such.
///
/// `!`, `&`, `|`, `-`, [`exists`](Self::exists), [`forall`](Self::forall) and [`rename`](Self::rename) do no work, and a clone is cheap.
/// A question or an [`export`](Self::export) makes one circuit of the expression. Only a complement over hidden propositions
/// or guesses can need states to be listed, and a question first tries to do without.
///
/// Propositions are matched by name. Those of a circuit are its inputs, its outputs and its latches that have symbols.
/// Any other name of a signal counts too where another operand has it.
///
/// ```
/// use elco::{Language, Ltl, Options};
///
/// let formula = |text: &str| text.parse::<Ltl>().map(Language::from);
/// let served = formula("G(ask1 -> F serve1) & G(ask2 -> F serve2)")?;
/// let exclusive = formula("G !(serve1 & serve2)")?;
/// let feasible = (served & exclusive).exists(["serve1", "serve2"]);
/// assert_eq!(feasible.propositions()?, ["ask1", "ask2"]);
/// assert!(feasible.universal(&Options::default())?.holds());
/// # Ok::<(), elco::Error>(())
/// ```
#[derive(Clone)]
pub struct Language(Arc<Node>);

struct Node {
    operator: Operator,
    operands: Vec<Language>,
    depth: usize,
}

pub enum Operator {
    Automaton(Arc<Automaton>),
    Formula(Arc<Ltl>),
    Circuit(Arc<Netlist>),
    Not,
    All,
    Exists(Vec<String>),
    Rename(Vec<(String, Replacement)>),
    Suffix(String),
}

impl Language {
    fn new(operator: Operator, operands: Vec<Self>) -> Self {
        let own =
            if let Operator::Automaton(automaton) = &operator { automaton.depth() } else { 0 };
        let depth = 1 + operands.iter().map(Self::depth).fold(own, usize::max);
        Self(Arc::new(Node { operator, operands, depth }))
    }

    /// The words of all `operands`. With none, that is every word.
    pub fn all(operands: impl IntoIterator<Item: Into<Self>>) -> Self {
        let mut operands = Vec::from_iter(operands.into_iter().map(Into::into));
        if operands.len() == 1 { operands.remove(0) } else { Self::new(Operator::All, operands) }
    }

    /// The words of any of `operands`.
    pub fn any(operands: impl IntoIterator<Item: Into<Self>>) -> Self {
        !Self::all(operands.into_iter().map(|operand| !operand.into()))
    }

    /// The words that some values of the `hidden` propositions make one of its own, as in [`project`](crate::project).
    /// A name that it lacks is an [`Error::Usage`](crate::Error::Usage) of the call that does the work.
    #[must_use]
    pub fn exists(&self, hidden: impl IntoIterator<Item: Into<String>>) -> Self {
        self.under(Operator::Exists(hidden.into_iter().map(Into::into).collect()))
    }

    /// The words that all values of the `hidden` propositions make one of its own.
    #[must_use]
    pub fn forall(&self, hidden: impl IntoIterator<Item: Into<String>>) -> Self {
        !(!self).exists(hidden)
    }

    /// With each proposition of `map` replaced, all at once, as in [`rename`](crate::rename).
    #[must_use]
    pub fn rename(&self, map: &[(&str, Replacement)]) -> Self {
        let map = map.iter().map(|(old, new)| ((*old).to_owned(), new.clone()));
        self.under(Operator::Rename(map.collect()))
    }

    /// A second copy, with `suffix` on each name. It goes before any index, so that a bus stays one: `x[3]` becomes `x_2[3]`.
    #[must_use]
    pub fn with_suffix(&self, suffix: &str) -> Self {
        self.under(Operator::Suffix(suffix.to_owned()))
    }

    fn under(&self, operator: Operator) -> Self {
        Self::new(operator, vec![self.clone()])
    }

    pub(crate) fn operator(&self) -> &Operator {
        &self.0.operator
    }

    pub(crate) fn operands(&self) -> &[Self] {
        &self.0.operands
    }

    /// How deep work on it, and on the conditions of its automata, recurses.
    pub(crate) fn depth(&self) -> usize {
        self.0.depth
    }
}

/// A loop of `&` makes a chain that is too long to drop by recursion.
impl Drop for Node {
    fn drop(&mut self) {
        while let Some(operand) = self.operands.pop() {
            if let Some(mut last) = Arc::into_inner(operand.0) {
                self.operands.append(&mut last.operands);
            }
        }
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Language").finish_non_exhaustive()
    }
}

impl From<&Self> for Language {
    fn from(language: &Self) -> Self {
        language.clone()
    }
}

macro_rules! operand {
    ($($kind:ty => $operator:ident),*) => {$(
        impl From<Arc<$kind>> for Language {
            fn from(operand: Arc<$kind>) -> Self {
                Self::new(Operator::$operator(operand), Vec::new())
            }
        }

        impl From<$kind> for Language {
            fn from(operand: $kind) -> Self {
                Arc::new(operand).into()
            }
        }

        impl From<&$kind> for Language {
            fn from(operand: &$kind) -> Self {
                operand.clone().into()
            }
        }
    )*};
}
operand!(Automaton => Automaton, Ltl => Formula, Netlist => Circuit);

macro_rules! operators {
    ($($left:ty),*) => {$(
        impl Not for $left {
            type Output = Language;
            fn not(self) -> Language {
                match self.operator() {
                    Operator::Not => self.operands()[0].clone(),
                    _ => self.under(Operator::Not),
                }
            }
        }

        impl<Right: Into<Language>> BitAnd<Right> for $left {
            type Output = Language;
            fn bitand(self, right: Right) -> Language {
                Language::all([Language::clone(&self), right.into()])
            }
        }

        impl<Right: Into<Language>> BitOr<Right> for $left {
            type Output = Language;
            fn bitor(self, right: Right) -> Language {
                !(!self - right)
            }
        }

        impl<Right: Into<Language>> Sub<Right> for $left {
            type Output = Language;
            fn sub(self, right: Right) -> Language {
                Language::all([Language::clone(&self), !right.into()])
            }
        }
    )*};
}
operators!(Language, &Language);

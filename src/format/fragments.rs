//! A label or a condition on its own.

use super::MOST_COLOURS;
use super::expression::{self, Grammar};
use super::factored::Factored;
use super::fault::{Parsed, Place, invalid};
use super::hoa::Acceptance;
use super::label_text::SHORT_SUM;
use super::lexer::Lexer;
use super::syntax::Syntax;
use super::word::{Atom, read_atom, write_name};
use crate::automaton::{Colour, Condition, Label, Labels};
use crate::error::Result;
use crate::support::{Bounded, Budget, Phase};
use std::ops::{BitAnd, BitOr, Not};

fn parse_whole<G: Grammar>(grammar: &mut G, text: &str) -> Result<G::Value> {
    let mut lexer = Lexer { doubled_operators: true, ..Lexer::new(text.as_bytes()) };
    let mut parse = || {
        let value = expression::parse(grammar, &mut lexer)?;
        if lexer.start()? == text.len() {
            Ok(value)
        } else {
            lexer.unexpected("`&`, `|` or the end")
        }
    };
    parse().map_err(|fault| {
        fault.locate(text.as_bytes(), Place::START, None, &Budget::unlimited(Phase::Reading))
    })
}

/// A condition whose colours from [`MOST_COLOURS`] on stand for the negations of those listed.
pub fn parse_condition(text: &str) -> Result<(Condition, Vec<Colour>)> {
    let mut grammar = Acceptance { colours: MOST_COLOURS, ..Acceptance::default() };
    Ok((parse_whole(&mut grammar, text)?.0, grammar.negated.into_values().collect()))
}

struct Named<'a, T> {
    names: &'a [String],
    constant: fn(bool) -> T,
    proposition: fn(usize) -> T,
}

impl<T: Not<Output = T> + BitAnd<Output = T> + BitOr<Output = T>> Grammar for Named<'_, T> {
    type Value = T;
    const HAS_NEGATION: bool = true;

    fn atom(&mut self, lexer: &mut Lexer) -> Parsed<T> {
        match (lexer.start()?, read_atom(lexer)?) {
            (_, Atom::Constant(value)) => Ok((self.constant)(value)),
            (start, Atom::Name(name)) => match self.names.iter().position(|known| *known == name) {
                Some(index) => Ok((self.proposition)(index)),
                None => invalid(start, format!("there is no proposition {name:?}")),
            },
        }
    }

    fn negate(&mut self, value: T) -> T {
        !value
    }

    fn join(&mut self, conjunction: bool, operands: std::vec::Drain<T>, _: usize) -> Parsed<T> {
        Ok(operands
            .rev()
            .reduce(|a, b| if conjunction { a & b } else { a | b })
            .unwrap_or_else(|| (self.constant)(conjunction)))
    }
}

/// A formula over `names`, in the syntax of a word's letters.
pub fn parse_named<T>(
    text: &str,
    names: &[String],
    constant: fn(bool) -> T,
    proposition: fn(usize) -> T,
) -> Result<T>
where
    T: Not<Output = T> + BitAnd<Output = T> + BitOr<Output = T>,
{
    parse_whole(&mut Named { names, constant, proposition }, text)
}

/// `label` in that syntax, with the `name` of each variable.
pub fn label_text<'n>(
    label: Label,
    name: &dyn Fn(u32) -> &'n String,
    labels: &mut Labels,
) -> Bounded<String> {
    let proposition = &|variable, text: &mut String| write_name(name(variable), text);
    let syntax = Syntax { proposition, and: " & ", truth: "1", falsity: "0" };
    match syntax.sum(label, SHORT_SUM, labels)? {
        Some(text) => Ok(text),
        None => Ok(Factored::text(&syntax, label, usize::MAX, labels)?.unwrap_or_default()),
    }
}

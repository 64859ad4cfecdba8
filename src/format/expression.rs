//! Boolean expressions, parsed without recursion: labels, conditions and the letters of words.

use super::fault::Parsed;
use super::lexer::Lexer;
use crate::automaton::{Label, Labels};

/// What an expression is made of. `!` binds tighter than `&`, and that than `|`.
pub trait Grammar {
    type Value;
    const HAS_NEGATION: bool;

    fn atom(&mut self, lexer: &mut Lexer) -> Parsed<Self::Value>;
    fn negate(&mut self, value: Self::Value) -> Self::Value;
    /// Joins two or more operands, which end at `offset`.
    fn join(
        &mut self,
        conjunction: bool,
        operands: std::vec::Drain<Self::Value>,
        offset: usize,
    ) -> Parsed<Self::Value>;
}

/// An open parenthesis: where its disjuncts and its current conjuncts start, and its sign.
#[derive(Clone, Copy, Default)]
struct Group {
    disjuncts: usize,
    conjuncts: usize,
    negated: bool,
}

pub fn parse<G: Grammar>(grammar: &mut G, lexer: &mut Lexer) -> Parsed<G::Value> {
    let (mut values, mut outer, mut group) = (Vec::new(), Vec::new(), Group::default());
    loop {
        let mut negated = false;
        while G::HAS_NEGATION && lexer.accept(b'!')? {
            negated = !negated;
        }
        if lexer.accept(b'(')? {
            outer.push(group);
            group = Group { disjuncts: values.len(), conjuncts: values.len(), negated };
            continue;
        }
        let mut value = grammar.atom(lexer)?;
        loop {
            values.push(if negated { grammar.negate(value) } else { value });
            if lexer.accept_operator(b'&')? {
                break;
            }
            value = collapse(grammar, true, &mut values, group.conjuncts, lexer.position)?;
            values.push(value);
            if lexer.accept_operator(b'|')? {
                group.conjuncts = values.len();
                break;
            }
            value = collapse(grammar, false, &mut values, group.disjuncts, lexer.position)?;
            let Some(enclosing) = outer.pop() else { return Ok(value) };
            lexer.expect(b')', "`&`, `|` or `)`")?;
            (negated, group) = (group.negated, enclosing);
        }
    }
}

fn collapse<G: Grammar>(
    grammar: &mut G,
    conjunction: bool,
    values: &mut Vec<G::Value>,
    start: usize,
    offset: usize,
) -> Parsed<G::Value> {
    match values.len() - start {
        1 => Ok(values.remove(start)),
        _ => grammar.join(conjunction, values.drain(start..), offset),
    }
}

/// A label in the making. Literals stay apart, so that a cube is built in one pass.
#[derive(Clone, Copy)]
pub enum Term {
    Literal(u32, bool),
    Built(Label),
}

/// The grammar of labels, whose atoms `read_atom` reads.
pub struct LabelGrammar<'a, 'b, F> {
    labels: &'a mut Labels<'b>,
    read_atom: F,
    literals: Vec<(u32, bool)>,
}

pub fn parse_label(
    lexer: &mut Lexer,
    labels: &mut Labels,
    read_atom: impl FnMut(&mut Lexer) -> Parsed<Term>,
) -> Parsed<Label> {
    Ok(match parse(&mut LabelGrammar { labels, read_atom, literals: Vec::new() }, lexer)? {
        Term::Literal(variable, value) => labels.cube([(variable, value)].into_iter())?,
        Term::Built(label) => label,
    })
}

impl<F: FnMut(&mut Lexer) -> Parsed<Term>> Grammar for LabelGrammar<'_, '_, F> {
    type Value = Term;
    const HAS_NEGATION: bool = true;

    #[inline]
    fn atom(&mut self, lexer: &mut Lexer) -> Parsed<Term> {
        (self.read_atom)(lexer)
    }

    fn negate(&mut self, term: Term) -> Term {
        match term {
            Term::Literal(variable, value) => Term::Literal(variable, !value),
            Term::Built(label) => Term::Built(!label),
        }
    }

    /// A disjunction is built as the negated conjunction of the negations.
    fn join(
        &mut self,
        conjunction: bool,
        operands: std::vec::Drain<Term>,
        _: usize,
    ) -> Parsed<Term> {
        let sign = |label: Label| if conjunction { label } else { !label };
        let mut built = Vec::new();
        self.literals.clear();
        for term in operands {
            match term {
                Term::Literal(variable, value) => {
                    self.literals.push((variable, value == conjunction))
                }
                Term::Built(label) => built.push(sign(label)),
            }
        }
        self.literals.sort_unstable();
        self.literals.dedup();
        let clash = self.literals.windows(2).any(|pair| pair[0].0 == pair[1].0);
        let cube =
            if clash { Label::FALSE } else { self.labels.cube(self.literals.iter().copied())? };
        let rest = self.labels.all(built)?;
        Ok(Term::Built(sign(self.labels.and(cube, rest)?)))
    }
}

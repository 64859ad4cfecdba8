//! Operator precedence, with stacks of its own so that nesting takes no recursion.

use super::lexer::{Infix, Kind, Name, Token, keyword};
use super::operands::{Draft, Operand};
use crate::format::fault::{Parsed, excerpt, invalid};
use crate::ltl::{Binary, Ltl, Window};
use std::ops::Range;

#[derive(Clone, Copy)]
enum Operator<'t> {
    Prefix(u8, Option<Window>),
    Infix(Infix),
    /// A parenthesis, perhaps that of a call.
    Open(Option<&'t str>),
}

/// An operator that waits for its last operand.
struct Waiting<'t> {
    operator: Operator<'t>,
    offset: usize,
    /// In the formula's text.
    span: Range<usize>,
}

/// An operand. If an infix operator made it and no parentheses surround it: that, and the end of its left operand.
type Entry = (Operand, Option<(Infix, usize)>);

const ARROWS: u8 = 1;
const TEMPORAL: u8 = 5;
const PREFIX: u8 = 6;
const COMPARISON: u8 = 7;

fn strength(operator: Infix) -> u8 {
    match operator {
        Infix::Logic(Binary::Implies | Binary::Iff) => ARROWS,
        Infix::Logic(Binary::Or) => 2,
        Infix::Logic(Binary::Xor) => 3,
        Infix::Logic(Binary::And) => 4,
        Infix::Logic(_) => TEMPORAL,
        Infix::Compare(..) => COMPARISON,
        Infix::Plus | Infix::Minus => 8,
    }
}

/// Whether tools disagree on `a first b second c`.
fn is_disputed(first: Infix, second: Infix) -> bool {
    strength(first) == strength(second)
        && match strength(first) {
            ARROWS => first != second,
            other => other == TEMPORAL || other == COMPARISON,
        }
}

pub struct Parser<'a, 't> {
    input: &'t str,
    tokens: &'a [Token<'t>],
    draft: Draft<'a>,
    operands: Vec<Entry>,
    waiting: Vec<Waiting<'t>>,
    /// The parentheses among those.
    depth: usize,
    /// The end of the last token taken, in the input.
    end: Option<usize>,
}

impl<'a, 't> Parser<'a, 't> {
    /// The formula that `tokens` begin with, and the tokens after it.
    pub fn formula(
        input: &'t str,
        tokens: &'a [Token<'t>],
        draft: Draft<'a>,
    ) -> Parsed<(Ltl, &'a [Token<'t>])> {
        let (operands, waiting) = (Vec::new(), Vec::new());
        let mut parser = Self { input, tokens, draft, operands, waiting, depth: 0, end: None };
        loop {
            parser.operand()?;
            if !parser.operator()? {
                break;
            }
        }
        parser.reduce(0)?;
        let (whole, _) = parser.pop();
        let root = parser.draft.formula(&whole)?;
        let Draft { tree, text, .. } = parser.draft;
        Ok((Ltl::new(tree, root, text.clone(), text.into()), parser.tokens))
    }

    /// Takes the next token, and gives its place in the formula's text.
    fn take(&mut self) -> Range<usize> {
        let (span, text) = (self.tokens[0].span.clone(), &mut self.draft.text);
        let gap = &self.input[self.end.unwrap_or(span.start)..span.start];
        *text += if gap.bytes().all(|byte| byte == b' ') { gap } else { " " };
        *text += &self.input[span.clone()];
        (self.tokens, self.end) = (&self.tokens[1..], Some(span.end));
        text.len() - span.len()..text.len()
    }

    fn wait(&mut self, operator: Operator<'t>) {
        let (offset, span) = (self.tokens[0].span.start, self.take());
        self.depth += usize::from(matches!(operator, Operator::Open(_)));
        self.waiting.push(Waiting { operator, offset, span });
    }

    fn pop(&mut self) -> Entry {
        self.operands.pop().expect("each operator is followed by an operand")
    }

    fn push(&mut self, mut operand: Operand, offset: usize, span: Range<usize>) {
        (operand.offset, operand.span) = (offset, span);
        self.operands.push((operand, None));
    }

    fn found(&self, token: &Token) -> String {
        excerpt(self.input[token.span.clone()].as_bytes())
    }

    /// Takes prefix operators and parentheses, up to and with a name or a number.
    fn operand(&mut self) -> Parsed<()> {
        while let Some(token) = self.tokens.first() {
            let offset = token.span.start;
            match &token.kind {
                &Kind::Prefix(letter, bounds) => self.wait(Operator::Prefix(letter, bounds)),
                Kind::Open => self.wait(Operator::Open(None)),
                Kind::Call(name) => self.wait(Operator::Open(Some(name))),
                Kind::Name(name) => return self.name(name, offset),
                Kind::Number(text) => {
                    let (operand, span) = (self.draft.number(text, offset)?, self.take());
                    self.push(operand, offset, span);
                    return Ok(());
                }
                Kind::Label(_) => break,
                _ => {
                    let (found, last) = (self.found(token), self.waiting.last());
                    let last = last.map(|last| self.draft.shown(last.span.clone()));
                    let is_letter = |word: &&String| word.starts_with(char::is_uppercase);
                    let hint = [&found].into_iter().chain(&last).find(is_letter).map(|word| {
                        format!("; `{word}` is an operator, and a signal of that name needs quotes")
                    });
                    let hint = hint.unwrap_or_default();
                    return invalid(offset, format!("expected a formula, found `{found}`{hint}"));
                }
            }
        }
        match self.waiting.last() {
            Some(Waiting { offset, span, .. }) => {
                invalid(*offset, format!("no formula follows `{}`", self.draft.shown(span.clone())))
            }
            None => unreachable!("a formula begins with a token that is no label"),
        }
    }

    fn name(&mut self, name: &Name, offset: usize) -> Parsed<()> {
        let (count, span) = (self.draft.vocabulary.operators_in(name, offset)?, self.take());
        for (at, letter) in name.text.bytes().take(count).enumerate() {
            let (operator, start) = (Operator::Prefix(letter, None), span.start + at);
            self.waiting.push(Waiting { operator, offset: offset + at, span: start..start + 1 });
        }
        let rest = Name { text: name.text[count..].into(), slice: name.slice.clone(), ..*name };
        let operand = match keyword(&rest.text) {
            Some(Kind::Number(text)) if count > 0 && rest.slice.is_none() => {
                self.draft.number(text, offset)?
            }
            _ => self.draft.name(&rest, offset + count)?,
        };
        self.push(operand, offset + count, span.start + count..span.end);
        Ok(())
    }

    /// Takes closing parentheses, up to and with an infix operator. False at the end of the formula.
    fn operator(&mut self) -> Parsed<bool> {
        while let Some(token) = self.tokens.first() {
            match token.kind {
                Kind::Infix(operator) => {
                    // What groups to the right, or is disputed, waits for the whole chain.
                    let waits = [ARROWS, TEMPORAL, COMPARISON].contains(&strength(operator));
                    self.reduce(strength(operator) + u8::from(waits))?;
                    self.wait(Operator::Infix(operator));
                    return Ok(true);
                }
                Kind::Close | Kind::Comma if self.depth > 0 => self.close()?,
                Kind::Close => return invalid(token.span.start, "this `)` closes nothing"),
                Kind::Semicolon | Kind::Label(_) => break,
                _ if token.begins_line => break,
                _ => {
                    let message =
                        format!("expected a binary operator, found `{}`", self.found(token));
                    return invalid(token.span.start, message);
                }
            }
        }
        match self.waiting.iter().rfind(|own| matches!(own.operator, Operator::Open(_))) {
            Some(open) => invalid(open.offset, "this `(` is not closed before the formula ends"),
            None => Ok(false),
        }
    }

    fn close(&mut self) -> Parsed<()> {
        self.reduce(0)?;
        let Some(Waiting { operator: Operator::Open(call), offset, span }) = self.waiting.pop()
        else {
            unreachable!("a parenthesis is open, and all after it is reduced")
        };
        let kind = |position: usize| self.tokens.get(position).map(|token| &token.kind);
        let steps = match [0, 1, 2].map(kind) {
            [Some(Kind::Close), ..] => None,
            [_, Some(&Kind::Number(steps)), Some(Kind::Close)] if call == Some("past") => {
                _ = (self.take(), self.take());
                Some(steps)
            }
            _ => {
                let message = "unexpected `,`; it stands in bounds, and in `$past(x, 2)`";
                return invalid(self.tokens[0].span.start, message);
            }
        };
        let (span, (mut inner, _)) = (span.start..self.take().end, self.pop());
        match call {
            Some(name) => inner = self.draft.call(name, inner, steps, offset)?,
            // A conjunct is shown without the parentheses around it.
            None => self.draft.locate(&inner),
        }
        self.depth -= 1;
        self.push(inner, offset, span);
        Ok(())
    }

    /// Applies the waiting operators that bind at least so strongly.
    fn reduce(&mut self, least: u8) -> Parsed<()> {
        let binds = |last: &mut Waiting| match last.operator {
            Operator::Prefix(..) => PREFIX >= least,
            Operator::Infix(operator) => strength(operator) >= least,
            Operator::Open(_) => false,
        };
        while let Some(Waiting { operator, offset, span }) = self.waiting.pop_if(binds) {
            let (right, inner) = self.pop();
            let end = right.span.end;
            match operator {
                Operator::Prefix(letter, bounds) => {
                    let result = self.draft.prefix((letter, bounds), &right, offset)?;
                    self.push(result, offset, span.start..end);
                }
                Operator::Infix(operator) => {
                    let (left, _) = self.pop();
                    let (first, Range { start, end: middle }) = (left.offset, left.span.clone());
                    if let Some((_, cut)) = inner.filter(|inner| is_disputed(operator, inner.0)) {
                        let shown = |span| self.draft.shown(span);
                        let one = format!("({}){}", shown(start..cut), shown(cut..end));
                        let other =
                            format!("{}({})", shown(start..right.span.start), shown(right.span));
                        return invalid(
                            offset,
                            format!("this can mean `{one}` or `{other}`; add parentheses"),
                        );
                    }
                    let mut result = self.draft.infix(operator, left, right)?;
                    (result.offset, result.span) = (first, start..end);
                    self.operands.push((result, Some((operator, middle))));
                }
                Operator::Open(_) => unreachable!("it binds nothing"),
            }
        }
        Ok(())
    }
}

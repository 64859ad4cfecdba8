//! The tokens of formulas.

use crate::format::fault::{Parsed, excerpt, invalid};
use crate::format::{LONGEST_BOUND, WIDEST_BUS};
use crate::ltl::{Binary, Window};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Infix {
    Logic(Binary),
    /// Whether the operands are in this order, or if `false` are not.
    Compare(Ordering, bool),
    Plus,
    Minus,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Name<'t> {
    /// With its dots and indices.
    pub text: Cow<'t, str>,
    pub is_quoted: bool,
    pub slice: Option<Range<u32>>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind<'t> {
    /// `NAME:`
    Label(Cow<'t, str>),
    Name(Name<'t>),
    Number(&'t str),
    /// `!`, or the letter of a temporal operator with its bounds.
    Prefix(u8, Option<Window>),
    Infix(Infix),
    /// `$past` and its like, with the parenthesis after it.
    Call(&'t str),
    Open,
    Close,
    Comma,
    Semicolon,
}

#[derive(Clone, Debug)]
pub struct Token<'t> {
    pub kind: Kind<'t>,
    pub span: Range<usize>,
    pub begins_line: bool,
}

const fn logic(operator: Binary) -> Kind<'static> {
    Kind::Infix(Infix::Logic(operator))
}

const fn compare(order: Ordering, holds: bool) -> Kind<'static> {
    Kind::Infix(Infix::Compare(order, holds))
}

/// The first that fits counts.
const SIGNS: &[(&[&str], Kind)] = &[
    (&["("], Kind::Open),
    (&[")"], Kind::Close),
    (&["&&", "&", "/\\", "∧"], logic(Binary::And)),
    (&["||", "|", "\\/", "∨"], logic(Binary::Or)),
    (&["->", "=>", "→", "⇒"], logic(Binary::Implies)),
    (&["<->", "<=>", "↔", "⇔"], logic(Binary::Iff)),
    (&["^", "⊕"], logic(Binary::Xor)),
    (&["<>", "◇", "◊"], Kind::Prefix(b'F', None)),
    (&["[]", "□"], Kind::Prefix(b'G', None)),
    (&["○"], Kind::Prefix(b'X', None)),
    (&["=="], compare(Ordering::Equal, true)),
    (&["!=", "≠"], compare(Ordering::Equal, false)),
    (&["<=", "≤"], compare(Ordering::Greater, false)),
    (&[">=", "≥"], compare(Ordering::Less, false)),
    (&["<"], compare(Ordering::Less, true)),
    (&[">"], compare(Ordering::Greater, true)),
    (&["!", "~", "¬"], Kind::Prefix(b'!', None)),
    (&["+"], Kind::Infix(Infix::Plus)),
    (&["-"], Kind::Infix(Infix::Minus)),
    (&[","], Kind::Comma),
    (&[";"], Kind::Semicolon),
];

/// What a word means that is neither a name nor a unary operator.
pub fn keyword(word: &str) -> Option<Kind<'static>> {
    Some(match word {
        "true" | "TRUE" | "True" => Kind::Number("1"),
        "false" | "FALSE" | "False" => Kind::Number("0"),
        "xor" => logic(Binary::Xor),
        "U" => logic(Binary::Until),
        "W" => logic(Binary::WeakUntil),
        "R" | "V" => logic(Binary::Release),
        "M" => logic(Binary::StrongRelease),
        "S" => logic(Binary::Since),
        "T" => logic(Binary::Triggered),
        _ => return None,
    })
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn is_blank(c: char) -> bool {
    c == ' ' || c == '\t'
}

pub struct Lexer<'t> {
    text: &'t str,
    at: usize,
    /// Whether a formula, and so a label, may begin here.
    is_at_start: bool,
    /// The end of the last word that was all operators, such as `GF`.
    operators_end: usize,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, at: 0, is_at_start: true, operators_end: 0 }
    }

    pub fn token(&mut self) -> Parsed<Option<Token<'t>>> {
        let before = self.at;
        self.skip_blank()?;
        let (start, begins_line) = (self.at, self.text[before..self.at].contains(['\n', '\r']));
        let Some(first) = self.rest().chars().next() else { return Ok(None) };
        let label = if self.is_at_start || begins_line { self.label()? } else { None };
        let kind = match label {
            Some(name) => Kind::Label(name),
            None => self.kind(first)?,
        };
        self.is_at_start = kind == Kind::Semicolon;
        Ok(Some(Token { kind, span: start..self.at, begins_line }))
    }

    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn take_while(&mut self, fits: impl Fn(char) -> bool) -> &'t str {
        let rest = self.rest();
        let length = rest.find(|c| !fits(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn take(&mut self, sign: &str) -> bool {
        let is_there = self.rest().starts_with(sign);
        self.at += if is_there { sign.len() } else { 0 };
        is_there
    }

    fn skip_blank(&mut self) -> Parsed<()> {
        loop {
            // Joined files have byte-order marks inside, and old ones end in Ctrl-Z.
            self.take_while(|c| c.is_whitespace() || ['\u{feff}', '\u{200b}', '\x1a'].contains(&c));
            let start = self.at;
            if self.is_at_a_delay() {
                return invalid(start, "`##` is SystemVerilog; write `X`, `X[n]` or `F[m:n]`");
            } else if self.take("#") || self.take("//") {
                self.take_while(|c| c != '\n' && c != '\r');
                continue;
            }
            // They nest, as in HOA.
            let mut depth = usize::from(self.take("/*"));
            while depth > 0 {
                self.take_while(|c| c != '*' && c != '/');
                if self.take("/*") {
                    depth += 1;
                } else if self.take("*/") {
                    depth -= 1;
                } else if !self.take("*") && !self.take("/") {
                    return invalid(start, "this comment is never closed");
                }
            }
            if self.at == start {
                return Ok(());
            }
        }
    }

    /// As a comment, the `##1 b` of `a ##1 b` would silently leave another formula.
    fn is_at_a_delay(&self) -> bool {
        let has_steps = |rest: &str| rest.starts_with(|c: char| c.is_ascii_digit() || c == '[');
        let before = || self.text[..self.at].trim_end_matches(is_blank);
        self.rest().strip_prefix("##").is_some_and(has_steps)
            && before().ends_with(|c| c != '\n' && c != '\r')
    }

    fn label(&mut self) -> Parsed<Option<Cow<'t, str>>> {
        let start = self.at;
        let name = match self.rest().starts_with('"') {
            true => self.quoted()?,
            false => self.take_while(|c| is_in_word(c) || " .-".contains(c)).trim_end().into(),
        };
        self.take_while(is_blank);
        let is_label = !name.is_empty() && self.take(":");
        self.at = if is_label { self.at } else { start };
        Ok(is_label.then_some(name))
    }

    fn kind(&mut self, first: char) -> Parsed<Kind<'t>> {
        let start = self.at;
        if first.is_ascii_digit() {
            return Ok(Kind::Number(self.take_while(|c| is_in_word(c) || c == '\'')));
        } else if is_in_word(first) {
            return self.word();
        } else if first == '"' {
            let text = self.quoted()?;
            return Ok(Kind::Name(Name { text, is_quoted: true, slice: self.slice()? }));
        } else if self.take("|->") || self.take("|=>") {
            return invalid(
                start,
                "this is SystemVerilog; write `->` for `|->`, and `-> X` for `|=>`",
            );
        } else if self.take("$") {
            let name = self.take_while(is_in_word);
            self.take_while(is_blank);
            return match self.take("(") {
                true => Ok(Kind::Call(name)),
                false => {
                    invalid(start, format!("expected `(` after `${}`", excerpt(name.as_bytes())))
                }
            };
        }
        let hint = match SIGNS.iter().find(|entry| entry.0.iter().any(|sign| self.take(sign))) {
            Some(&(_, Kind::Prefix(letter @ (b'F' | b'G'), _))) => {
                return Ok(Kind::Prefix(letter, self.bounds()?));
            }
            Some((_, kind)) => return Ok(kind.clone()),
            None => match first {
                '=' => "; buses are compared with `==`",
                '“' | '”' | '\'' | '‘' | '’' => "; a name is quoted with `\"`",
                '{' => "; elco reads LTL, and not the sequences of PSL",
                '[' => "; bounds follow `X`, `F`, `G`, `Y`, `Z`, `O` or `H`, and an index its name",
                ':' => "; a formula's name stands at the start of a line",
                _ => "",
            },
        };
        invalid(start, format!("unexpected `{}`{hint}", excerpt(first.to_string().as_bytes())))
    }

    fn word(&mut self) -> Parsed<Kind<'t>> {
        let start = self.at;
        if start >= self.operators_end {
            let word = self.take_while(|c| is_in_word(c) || c == '.' || c == '$');
            if let Some(kind) = keyword(word) {
                return Ok(kind);
            } else if !word.chars().all(|c| "FGX".contains(c))
                && !["Y", "Z", "O", "H"].contains(&word)
            {
                while self.index() {
                    self.take_while(|c| is_in_word(c) || c == '.' || c == '$');
                }
                let text = self.text[start..self.at].into();
                return Ok(Kind::Name(Name { text, is_quoted: false, slice: self.slice()? }));
            }
            self.operators_end = self.at;
        }
        self.at = start + 1;
        Ok(Kind::Prefix(self.text.as_bytes()[start], self.bounds()?))
    }

    /// Takes a `[3]`.
    fn index(&mut self) -> bool {
        let start = self.at;
        let is_index =
            self.take("[") && !self.take_while(|c| c.is_ascii_digit()).is_empty() && self.take("]");
        self.at = if is_index { self.at } else { start };
        is_index
    }

    fn slice(&mut self) -> Parsed<Option<Range<u32>>> {
        let start = self.at;
        if self.rest().starts_with("[]") || !self.take("[") {
            return Ok(None);
        }
        let high = self.count("an index", u32::MAX - 1)?;
        let low = if self.take(":") { self.count("an index", u32::MAX - 1)? } else { high };
        match (high, low, self.take("]")) {
            (Some(high), Some(low), true) if high < low => {
                invalid(start, format!("a slice has its highest bit first: `[{low}:{high}]`"))
            }
            (Some(high), Some(low), true) if (high - low) as usize >= WIDEST_BUS => {
                invalid(start, format!("a bus has more than {WIDEST_BUS} bits"))
            }
            (Some(high), Some(low), true) => Ok(Some(low..high + 1)),
            _ => invalid(start, "expected an index such as `[3]`, or a slice such as `[7:0]`"),
        }
    }

    fn bounds(&mut self) -> Parsed<Option<Window>> {
        let before = self.at;
        self.take_while(is_blank);
        let start = self.at;
        if self.rest().starts_with("[]") || !self.take("[") {
            self.at = before;
            return Ok(None);
        }
        let from = self.count("a bound", LONGEST_BOUND)?;
        let is_range = self.take(":") || self.take(",") || self.take("..");
        let to = if is_range { self.count("a bound", LONGEST_BOUND)? } else { from };
        _ = to.is_none() && self.take("$");
        match (from, to, self.take("]")) {
            (Some(from), Some(to), true) if from > to => {
                invalid(start, format!("the lower bound {from} is above the upper bound {to}"))
            }
            (Some(from), to, true) => Ok(Some(Window { from, to })),
            _ => invalid(start, "expected bounds such as `[3]` or `[1:5]`"),
        }
    }

    fn count(&mut self, what: &str, most: u32) -> Parsed<Option<u32>> {
        self.take_while(is_blank);
        let (start, digits) = (self.at, self.take_while(|c| c.is_ascii_digit()));
        self.take_while(is_blank);
        match digits.parse() {
            Ok(count) if count <= most => Ok(Some(count)),
            _ if digits.is_empty() => Ok(None),
            _ => {
                let found = excerpt(digits.as_bytes());
                invalid(start, format!("{what} can be at most {most}, and this is {found}"))
            }
        }
    }

    fn quoted(&mut self) -> Parsed<Cow<'t, str>> {
        let (start, mut name) = (self.at, String::new());
        self.take("\"");
        loop {
            name += self.take_while(|c| !"\"\\\n\r".contains(c));
            if self.take("\"") {
                return Ok(name.into());
            } else if self.take("\\\"") {
                name.push('"');
            } else if self.take("\\\\") || self.take("\\") {
                name.push('\\');
            } else {
                return invalid(start, "this quote is not closed on its line");
            }
        }
    }
}

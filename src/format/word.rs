//! Words in Spot's syntax: `a & !b; cycle{!a & b}`.

use super::MOST_PROPOSITIONS;
use super::expression::{Term, parse_label};
use super::fault::{Parsed, Place, decode, invalid, too_large};
use super::lexer::{Lexer, quoted};
use super::syntax::Syntax;
use crate::automaton::{Label, Labels, Lasso, Latin1Names, Word};
use crate::error::{Error, Result};
use crate::support::{Bounded, Budget, Distinct, Phase, Stop, with_stack_for};
use std::fmt;
use std::io;
use std::str::FromStr;

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.')
}

/// Writes a proposition, in quotes where Spot would take it for something else.
pub fn write_name(name: &str, text: &mut String) {
    let is_plain = name.bytes().all(is_name_byte)
        && name.starts_with(|first: char| !first.is_ascii_digit() && !"FGX".contains(first))
        && !["U", "V", "W", "M", "R", "xor", "first_match"].contains(&name)
        && !["true", "false"].iter().any(|constant| name.eq_ignore_ascii_case(constant));
    if is_plain { text.push_str(name) } else { text.push_str(&quoted(name)) }
}

impl Word {
    /// Writes the word as it displays, except that a name which was read as Latin-1 has its own
    /// bytes again. A tool that read the same file then knows it.
    pub fn write(&self, mut out: impl io::Write) -> io::Result<()> {
        // Each character of this text stands for one byte.
        let text = self.text(&|name, text| {
            let mut written = String::new();
            write_name(name, &mut written);
            text.extend(self.latin1.encode(name, &written).into_iter().map(char::from));
        });
        let text = text.map_err(|_| io::ErrorKind::OutOfMemory)?;
        out.write_all(&text.chars().map(|byte| byte as u8).collect::<Vec<_>>())
    }

    fn text(&self, name: &dyn Fn(&str, &mut String)) -> Bounded<String> {
        let budget = Budget::unlimited(Phase::Writing);
        let proposition = &|index, text: &mut String| name(&self.names[index as usize], text);
        let syntax = Syntax { proposition, and: " & ", truth: "1", falsity: "0" };
        let letters = with_stack_for(self.names.len(), || {
            let mut labels = Labels::resume(&self.labels, &budget)?;
            let text = |label| syntax.sum(label, usize::MAX, &mut labels)?.ok_or(Stop::Size);
            self.lasso.labels().into_iter().map(text).collect::<Bounded<Vec<String>>>()
        })?;
        let (prefix, cycle) = letters.split_at(self.prefix_len());
        let prefix: String = prefix.iter().flat_map(|letter| [letter, "; "]).collect();
        Ok(format!("{prefix}cycle{{{}}}", cycle.join("; ")))
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(&write_name).map_err(|_| fmt::Error)?)
    }
}

impl FromStr for Word {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let budget = Budget::unlimited(Phase::Reading);
        let mut parser = Parser {
            lexer: Lexer { doubled_operators: true, ..Lexer::new(text.as_bytes()) },
            labels: Labels::new(&budget),
            names: Distinct::default(),
        };
        match with_stack_for(MOST_PROPOSITIONS.min(text.len() / 2), || parser.lasso()) {
            Ok(lasso) => Ok(Self {
                names: parser.names.into_iter().collect(),
                latin1: Latin1Names::default(),
                labels: parser.labels.into_table(),
                lasso,
                has_named_letters: false,
                is_finite: false,
            }),
            Err(fault) => Err(fault.locate(text.as_bytes(), Place::START, None, &budget)),
        }
    }
}

pub enum Atom {
    Constant(bool),
    Name(String),
}

pub fn read_atom(lexer: &mut Lexer) -> Parsed<Atom> {
    let start = lexer.start()?;
    if let Some(name) = lexer.string()? {
        return Ok(Atom::Name(name));
    }
    match &*decode(lexer.take_while(|byte| is_name_byte(byte) || byte > 127)) {
        name if name == "1" || name.eq_ignore_ascii_case("true") => Ok(Atom::Constant(true)),
        name if name == "0" || name.eq_ignore_ascii_case("false") => Ok(Atom::Constant(false)),
        name if name.starts_with(|first: char| !first.is_ascii_digit()) => {
            Ok(Atom::Name(name.to_owned()))
        }
        _ => {
            lexer.position = start;
            lexer.unexpected("a proposition, in quotes unless it is an identifier")
        }
    }
}

struct Parser<'t, 'b> {
    lexer: Lexer<'t>,
    labels: Labels<'b>,
    names: Distinct<String>,
}

impl Parser<'_, '_> {
    fn lasso(&mut self) -> Parsed<Lasso> {
        let mut prefix = Vec::new();
        loop {
            let start = self.lexer.start()?;
            // Without a brace, `cycle` is a proposition.
            if self.lexer.accept_word(b"cycle")? && self.lexer.accept(b'{')? {
                break;
            }
            self.lexer.position = start;
            prefix.push(self.letter()?);
            self.lexer.expect(b';', "`;` and, at the end, `cycle{...}`")?;
        }
        let mut cycle = vec![self.letter()?];
        while self.lexer.accept(b';')? {
            cycle.push(self.letter()?);
        }
        self.lexer.expect(b'}', "`;` or `}`")?;
        match self.lexer.start()? == self.lexer.text.len() {
            true => Ok(Lasso { prefix, cycle }),
            false => self.lexer.unexpected("nothing after the cycle"),
        }
    }

    fn letter(&mut self) -> Parsed<Label> {
        let start = self.lexer.start()?;
        let letter = parse_label(&mut self.lexer, &mut self.labels, |lexer| {
            let start = lexer.start()?;
            let name = match read_atom(lexer)? {
                Atom::Constant(value) => return Ok(Term::Built(Label::FALSE.negated_if(value))),
                Atom::Name(name) => name,
            };
            match self.names.insert_full(name).0 {
                MOST_PROPOSITIONS => {
                    too_large(start, format!("more than {MOST_PROPOSITIONS} propositions"))
                }
                variable => Ok(Term::Literal(variable as u32, true)),
            }
        })?;
        match letter {
            Label::FALSE => invalid(start, "no letter satisfies this formula"),
            _ => Ok(letter),
        }
    }
}

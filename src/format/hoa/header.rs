//! Reads the header of an automaton.

use crate::automaton::{Colour, Condition};
use crate::format::expression::{self, Grammar};
use crate::format::fault::{Parsed, excerpt, invalid, too_large};
use crate::format::lexer::{Lexer, is_name_byte};
use crate::format::{DEEPEST_CONDITION, MOST_COLOURS, MOST_PROPOSITIONS};
use crate::support::{Budget, Distinct, Id, Numbering};
use std::ops::Range;

/// Copying fewer operands than this costs nothing, and they keep their order.
const LONG_CHAIN: usize = 1000;

pub struct Header<'t> {
    pub name: Option<String>,
    /// Each number with its offset.
    pub states: Option<(u32, usize)>,
    /// Each is a conjunction.
    pub initial: Vec<Vec<(u32, usize)>>,
    pub propositions: Vec<String>,
    pub letters: Vec<String>,
    /// Those of both whose bytes are not UTF-8.
    pub latin1: Vec<String>,
    /// Each with the place of its expression, which can be read only once `AP:` is known.
    pub aliases: Vec<(&'t [u8], Range<usize>)>,
    pub acceptance: Acceptance,
    pub condition: Condition,
}

pub fn parse<'t>(lexer: &mut Lexer<'t>, budget: &Budget) -> Parsed<Header<'t>> {
    lexer.header_name()?;
    let start = lexer.start()?;
    if !matches!(lexer.identifier()?, Some(b"v1" | b"v1.1")) {
        lexer.position = start;
        return lexer.unexpected("the format version `v1`");
    }
    let mut header = Header {
        name: None,
        states: None,
        initial: Vec::new(),
        propositions: Vec::new(),
        letters: Vec::new(),
        latin1: Vec::new(),
        aliases: Vec::new(),
        acceptance: Acceptance::default(),
        condition: Condition::FALSE,
    };
    let mut seen: Vec<&[u8]> = Vec::new();
    loop {
        budget.spend(10)?;
        let start = lexer.start()?;
        if lexer.accept_word(b"--BODY--")? {
            return match seen.contains(&&b"Acceptance"[..]) {
                true => Ok(header),
                false => invalid(start, "the header has no `Acceptance:` line"),
            };
        }
        let Some(name) = lexer.header_name()? else {
            return lexer.unexpected("a header or `--BODY--`");
        };
        if matches!(name, b"States" | b"AP" | b"Acceptance") {
            if seen.contains(&name) {
                return invalid(start, format!("a second `{}:` header", excerpt(name)));
            }
            seen.push(name);
        }
        header.read_item(name, start, lexer)?;
    }
}

impl<'t> Header<'t> {
    fn read_item(&mut self, name: &[u8], start: usize, lexer: &mut Lexer<'t>) -> Parsed<()> {
        let value = lexer.start()?;
        match name {
            b"States" => self.states = Some((lexer.integer("the number of states")?, value)),
            b"Start" => {
                let mut states = vec![(lexer.integer("an initial state")?, value)];
                while lexer.accept(b'&')? {
                    let offset = lexer.start()?;
                    states.push((lexer.integer("an initial state")?, offset));
                }
                self.initial.push(states);
            }
            b"AP" => {
                let count = lexer.integer("the number of propositions")? as usize;
                self.propositions = distinct_names(lexer, "proposition", &mut self.latin1)?;
                let given = self.propositions.len();
                if given != count {
                    return invalid(
                        value,
                        format!("`AP:` declares {count} propositions but names {given}"),
                    );
                }
                if count > MOST_PROPOSITIONS {
                    return too_large(value, format!("more than {MOST_PROPOSITIONS} propositions"));
                }
            }
            b"Alias" => {
                lexer.expect(b'@', "an alias name such as `@a`")?;
                let alias = lexer.take_while(is_name_byte);
                if alias.is_empty() {
                    return invalid(value, "an alias needs a name after `@`");
                }
                let start = lexer.start()?;
                self.aliases.push((alias, start..skip_values(lexer)?));
            }
            b"Acceptance" => {
                self.acceptance.colours = lexer.integer("the number of acceptance sets")?.index();
                if self.acceptance.colours > MOST_COLOURS {
                    return too_large(value, format!("more than {MOST_COLOURS} acceptance sets"));
                }
                self.condition = expression::parse(&mut self.acceptance, lexer)?.0;
            }
            b"name" if lexer.peek()? == b'"' => self.name = lexer.string()?,
            b"elco-letters" => self.letters = distinct_names(lexer, "letter", &mut self.latin1)?,
            b"HOA" => return invalid(start, "a new automaton begins before this one has a body"),
            b"State" => return invalid(start, "expected `--BODY--` before the first `State:`"),
            [b'A'..=b'Z', ..] => {
                let cause = "its capital letter says that it changes the automaton's meaning";
                return invalid(start, format!("unknown header `{}:`; {cause}", excerpt(name)));
            }
            _ => _ = skip_values(lexer)?,
        }
        Ok(())
    }
}

fn distinct_names(lexer: &mut Lexer, what: &str, latin1: &mut Vec<String>) -> Parsed<Vec<String>> {
    let mut names = Distinct::default();
    while let (start, Some(name)) = (lexer.start()?, lexer.string()?) {
        if std::str::from_utf8(&lexer.text[start..lexer.position]).is_err() {
            latin1.push(name.clone());
        }
        if let (position, false) = names.insert_full(name) {
            return invalid(
                start,
                format!("the {what} \"{}\" is declared twice", excerpt(names[position].as_bytes())),
            );
        }
    }
    Ok(names.into_iter().collect())
}

/// Moves to the next header or to what ends the headers, and gives its offset.
fn skip_values(lexer: &mut Lexer) -> Parsed<usize> {
    loop {
        let start = lexer.start()?;
        if lexer.header_name()?.is_some() {
            lexer.position = start;
            return Ok(start);
        }
        match lexer.peek()? {
            b'"' => _ = lexer.string()?,
            b'0'..=b'9' => _ = lexer.take_while(|byte| byte.is_ascii_digit()),
            b'!' | b'&' | b'|' | b'(' | b')' | b'.' => lexer.position += 1,
            b'@' => _ = (lexer.accept(b'@')?, lexer.take_while(is_name_byte)),
            _ if lexer.identifier()?.is_some() => {}
            _ => return Ok(start),
        }
    }
}

/// The acceptance sets, and the grammar of conditions over them.
#[derive(Default)]
pub struct Acceptance {
    pub colours: usize,
    /// Each `c` that occurs as `!c`. Those become further colours, in this order.
    pub negated: Numbering<Colour, Colour>,
}

impl Acceptance {
    #[inline]
    pub fn colour(&self, lexer: &mut Lexer, wanted: &str) -> Parsed<Colour> {
        let (start, colour) = (lexer.start()?, lexer.integer(wanted)?);
        if colour.index() >= self.colours {
            let declared = self.colours;
            return invalid(
                start,
                format!(
                    "acceptance set {colour} is out of range: `Acceptance:` declares {declared}"
                ),
            );
        }
        Ok(Colour::from_word(colour))
    }
}

impl Grammar for Acceptance {
    /// With its depth.
    type Value = (Condition, usize);
    const HAS_NEGATION: bool = false;

    fn atom(&mut self, lexer: &mut Lexer) -> Parsed<Self::Value> {
        let start = lexer.start()?;
        let inf = match lexer.identifier()? {
            Some(constant @ (b"t" | b"f")) => {
                return Ok((Condition::constant(constant == b"t"), 0));
            }
            Some(name @ (b"Inf" | b"Fin")) => name == b"Inf",
            _ => {
                lexer.position = start;
                return lexer.unexpected("`Fin`, `Inf`, `t`, `f` or `(`");
            }
        };
        lexer.expect(b'(', "`(`")?;
        let (negated, mut colour) = (lexer.accept(b'!')?, self.colour(lexer, "an acceptance set")?);
        lexer.expect(b')', "`)`")?;
        if negated {
            colour = self.negated.number(colour) + self.colours;
        }
        Ok((Condition::atom(colour, inf), 0))
    }

    fn negate(&mut self, (condition, depth): Self::Value) -> Self::Value {
        (condition.negated(), depth)
    }

    fn join(
        &mut self,
        conjunction: bool,
        operands: std::vec::Drain<Self::Value>,
        offset: usize,
    ) -> Parsed<Self::Value> {
        let is_flattened =
            |operand: &Condition| operand.operator().is_some_and(|op| op.0 == conjunction);
        let depths = operands
            .as_slice()
            .iter()
            .map(|(operand, depth)| depth + usize::from(!is_flattened(operand)));
        let depth = depths.max().unwrap_or(0);
        if depth > DEEPEST_CONDITION {
            return too_large(
                offset,
                format!("the condition nests `&` and `|` more than {DEEPEST_CONDITION} deep"),
            );
        }
        let mut operands: Vec<Condition> = operands.map(|operand| operand.0).collect();
        // Appending to the long operand keeps a chain that nests to the right linear.
        if let Some(long) =
            operands.iter().position(|operand| operand.operands(conjunction).len() > LONG_CHAIN)
        {
            operands.swap(0, long);
        }
        Ok((Condition::join(conjunction, operands), depth))
    }
}

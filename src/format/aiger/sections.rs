//! The sections of an AIGER file, as they stand. Memory is taken only for what has been read.

use crate::format::fault::{Parsed, decode, excerpt, invalid, too_large};
use crate::netlist::{Kind, Origin, Port, Symbol};
use crate::support::Budget;

/// With one more, a literal would not fit 32 bits.
const MOST_VARIABLES: u64 = (1 << 31) - 1;
/// Inputs take no room in a binary file, so they need a bound of their own.
const MOST_INPUTS: u32 = 1 << 18;

/// A literal, and where it stands in the text.
#[derive(Clone, Copy)]
pub struct Literal {
    pub value: u32,
    pub offset: usize,
}

pub struct Latch {
    pub own: Literal,
    pub next: Literal,
    /// Its own literal if it starts either way.
    pub reset: Literal,
}

#[derive(Default)]
pub struct Sections {
    pub inputs: Vec<Literal>,
    pub latches: Vec<Latch>,
    pub outputs: Vec<Literal>,
    pub bad: Vec<Literal>,
    pub constraints: Vec<Literal>,
    pub justice: Vec<Vec<Literal>>,
    pub fairness: Vec<Literal>,
    /// Each gate, then its operands.
    pub gates: Vec<[Literal; 3]>,
    pub symbols: Vec<Symbol>,
    /// Names from a map, by literal.
    pub wires: Vec<(u32, String)>,
    pub origin: Origin,
    pub complement: Option<Complement>,
}

/// A second circuit, in the comments.
#[derive(Clone, Copy)]
pub struct Complement {
    /// That of the circuit whose complement it is.
    pub fingerprint: u64,
    /// Where its header stands.
    pub start: usize,
}

/// The header stands at `start`.
pub fn read(text: &[u8], start: usize, budget: &Budget) -> Parsed<Sections> {
    let (line_end, is_binary) = (LineEnd::of(&text[start..]), text[start..].starts_with(b"aig"));
    let mut cursor = Cursor { text, at: start, variables: MOST_VARIABLES, line_end, budget };
    let [inputs, latches, outputs, gates, bad, constraints, justice, fairness] =
        cursor.header(is_binary)?;
    let implied = |position: u32, offset| Literal { value: 2 * (position + 1), offset };
    let mut sections = Sections::default();
    if !is_binary {
        sections.inputs = cursor.lines(inputs, "an input")?;
    }
    for position in 0..latches {
        let own = if is_binary {
            implied(inputs + position, cursor.at)
        } else {
            cursor.literal("a latch")?
        };
        sections.latches.push(cursor.latch(own)?);
    }
    sections.outputs = cursor.lines(outputs, "an output")?;
    sections.bad = cursor.lines(bad, "a bad state property")?;
    sections.constraints = cursor.lines(constraints, "a constraint")?;
    let mut sizes = Vec::new();
    for _ in 0..justice {
        sizes.push(cursor.count("the size of a justice property")?);
        cursor.end_line()?;
    }
    for size in sizes {
        sections.justice.push(cursor.lines(size, "a literal of a justice property")?);
    }
    sections.fairness = cursor.lines(fairness, "a fairness constraint")?;
    let first_gate = cursor.at;
    for position in 0..gates {
        sections.gates.push(match is_binary {
            true => {
                cursor.binary_gate(implied(inputs + latches + position, cursor.at), position)?
            }
            false => cursor.gate()?,
        });
    }
    if is_binary {
        cursor.refuse_converted_gates(first_gate)?;
    }
    if inputs > MOST_INPUTS {
        return too_large(0, format!("more than {MOST_INPUTS} inputs"));
    }
    if is_binary {
        sections.inputs = (0..inputs).map(|position| implied(position, 0)).collect();
    }
    sections.symbols = cursor.symbols(|kind| match kind {
        Kind::Input => inputs,
        Kind::Latch => latches,
        Kind::Output => outputs,
        Kind::Bad => bad,
        Kind::Constraint => constraints,
        Kind::Justice => justice,
        Kind::Fairness => fairness,
    })?;
    cursor.comments(&mut sections)?;
    Ok(sections)
}

/// How the lines of a file end, as its header shows.
#[derive(Clone, Copy, PartialEq)]
enum LineEnd {
    Lf,
    CrLf,
    Cr,
}

impl LineEnd {
    fn of(text: &[u8]) -> Self {
        let end = &text[text.iter().take_while(|byte| !b"\r\n".contains(byte)).count()..];
        match (end.first(), end.iter().find(|&&byte| byte != b'\r')) {
            (Some(b'\r'), Some(b'\n')) => Self::CrLf,
            (Some(b'\r'), _) => Self::Cr,
            _ => Self::Lf,
        }
    }

    /// Elsewhere a CR is a blank, or part of a name.
    fn is(self, byte: u8) -> bool {
        byte == b'\n' || byte == b'\r' && self == Self::Cr
    }
}

struct Cursor<'a> {
    text: &'a [u8],
    at: usize,
    /// The header's largest variable.
    variables: u64,
    line_end: LineEnd,
    budget: &'a Budget<'a>,
}

impl<'a> Cursor<'a> {
    /// The counts after the first, in their order.
    fn header(&mut self, is_binary: bool) -> Parsed<[u32; 8]> {
        const COUNTS: [&str; 8] = [
            "inputs",
            "latches",
            "outputs",
            "gates",
            "bad state properties",
            "constraints",
            "justice properties",
            "fairness constraints",
        ];
        if self.rest_of_line().starts_with(b"aig2") {
            let message = "this is ABC's compact format, which is not AIGER; write it with `write_aiger` and no `-c`";
            return invalid(self.at, message);
        }
        self.at += "aig".len();
        if !matches!(self.rest_of_line(), [] | [b' ' | b'\t', ..]) {
            return self.unexpected("a blank and the counts of the header");
        }
        let first_count = self.at + 1;
        let (variables, mut counts) = (self.count("the header's largest variable")?, [0; 8]);
        for (position, (count, what)) in counts.iter_mut().zip(COUNTS).enumerate() {
            if position < 4 || !self.is_at_line_end() {
                *count = self.count(&format!("the header's number of {what}"))?;
            }
        }
        if !self.is_at_line_end() {
            return self.unexpected("the end of the header, which has at most nine numbers");
        }
        self.end_line()?;
        self.variables = variables.into();
        let defined: u64 = [counts[0], counts[1], counts[3]].into_iter().map(u64::from).sum();
        if defined > self.variables || is_binary && defined != self.variables {
            return invalid(
                first_count,
                format!(
                    "the header has {variables} variables, but {defined} inputs, latches and gates"
                ),
            );
        }
        Ok(counts)
    }

    fn rest_of_line(&self) -> &'a [u8] {
        let line =
            self.text[self.at..].split(|&byte| self.line_end.is(byte)).next().unwrap_or_default();
        match self.line_end {
            LineEnd::CrLf => {
                &line[..line.iter().rposition(|&byte| byte != b'\r').map_or(0, |last| last + 1)]
            }
            _ => line.strip_suffix(b"\r").unwrap_or(line),
        }
    }

    fn is_at_line_end(&mut self) -> bool {
        let is_blank = |byte: &u8| b" \t\r".contains(byte) && !self.line_end.is(*byte);
        self.at += self.text[self.at..].iter().take_while(|byte| is_blank(byte)).count();
        self.text.get(self.at).is_none_or(|&byte| self.line_end.is(byte))
    }

    fn unexpected<T>(&self, expected: &str) -> Parsed<T> {
        invalid(
            self.at,
            match self.rest_of_line() {
                _ if self.at == self.text.len() => {
                    format!("the file is cut short: expected {expected}")
                }
                [] => format!("expected {expected}, found the end of the line"),
                rest => format!("expected {expected}, found `{}`", excerpt(rest)),
            },
        )
    }

    /// A number that lacks its line break may have lost digits too.
    fn end_line(&mut self) -> Parsed<()> {
        if !self.is_at_line_end() || self.at == self.text.len() {
            return self.unexpected("the end of the line");
        }
        self.at += 1;
        Ok(self.budget.spend(4)?)
    }

    /// Any that is too large reads as the largest.
    fn number(&mut self, what: &str) -> Parsed<(u64, usize)> {
        self.is_at_line_end();
        let (start, mut number) = (self.at, 0u64);
        while let Some(digit @ b'0'..=b'9') = self.text.get(self.at) {
            number = number.saturating_mul(10).saturating_add((digit - b'0').into());
            self.at += 1;
        }
        if self.at == start { self.unexpected(what) } else { Ok((number, start)) }
    }

    fn count(&mut self, what: &str) -> Parsed<u32> {
        match self.number(what)? {
            (count @ ..=MOST_VARIABLES, _) => Ok(count as u32),
            (_, offset) => invalid(offset, format!("{what} is more than {MOST_VARIABLES}")),
        }
    }

    fn literal(&mut self, what: &str) -> Parsed<Literal> {
        let (value, offset) = self.number(what)?;
        if value / 2 > self.variables {
            let (digits, most) = (excerpt(&self.text[offset..self.at]), 2 * self.variables + 1);
            return invalid(
                offset,
                format!("literal {digits} is undefined: the header allows none above {most}"),
            );
        }
        Ok(Literal { value: value as u32, offset })
    }

    fn lines(&mut self, count: u32, what: &str) -> Parsed<Vec<Literal>> {
        let mut literals = Vec::new();
        for _ in 0..count {
            literals.push(self.literal(what)?);
            self.end_line()?;
        }
        Ok(literals)
    }

    fn latch(&mut self, own: Literal) -> Parsed<Latch> {
        let next = self.literal("the next value of a latch")?;
        let reset = match self.is_at_line_end() {
            true => Literal { value: 0, offset: self.at },
            false => self.literal("the reset of a latch")?,
        };
        self.end_line()?;
        Ok(Latch { own, next, reset })
    }

    fn gate(&mut self) -> Parsed<[Literal; 3]> {
        let gate = [
            self.literal("a gate")?,
            self.literal("the first operand of a gate")?,
            self.literal("the second operand of a gate")?,
        ];
        self.end_line().map(|()| gate)
    }

    /// Each operand is given by how far it lies below the literal before it.
    fn binary_gate(&mut self, own: Literal, position: u32) -> Parsed<[Literal; 3]> {
        self.budget.spend(4)?;
        let fail = |cause| {
            invalid(own.offset, format!("gate {position}, at byte {}: {cause}", own.offset))
        };
        let mut gate = [own; 3];
        for operand in 1..3 {
            // Seven bits a byte, lowest first, with the high bit set on all but the last.
            let Some(last) = self.text[self.at..].iter().position(|byte| byte & 0x80 == 0) else {
                return fail("the file is cut short");
            };
            let append = |high: u64, byte: &u8| high.saturating_mul(0x80) | u64::from(byte & 0x7f);
            let delta = self.text[self.at..][..=last].iter().rev().fold(0, append);
            let Some(value) = u64::from(gate[operand - 1].value).checked_sub(delta) else {
                return fail("an operand is undefined, since it would be a literal below 0");
            };
            (gate[operand].value, self.at) = (value as u32, self.at + last + 1);
        }
        Ok(gate)
    }

    /// A program that changed the line ends of a binary file has changed its gates too, if they had such a byte.
    fn refuse_converted_gates(&self, first_gate: usize) -> Parsed<()> {
        let is_suspect = |&at: &usize| match self.line_end {
            LineEnd::Lf => false,
            LineEnd::CrLf => self.text[at..].starts_with(b"\r\n"),
            LineEnd::Cr => self.text[at] == b'\r',
        };
        let message = "this binary file has had its line ends converted, which damages its gates";
        (first_gate..self.at).find(is_suspect).map_or(Ok(()), |offset| invalid(offset, message))
    }

    /// Reads up to the comments. ABC puts binary data straight after their `c`.
    fn symbols(&mut self, count: impl Fn(Kind) -> u32) -> Parsed<Vec<Symbol>> {
        let mut symbols = Vec::new();
        let mut line = self.text[..self.at].iter().filter(|&&byte| self.line_end.is(byte)).count();
        while self.at < self.text.len() {
            line += 1;
            if self.is_at_line_end() {
                self.at = self.text.len().min(self.at + 1);
                continue;
            }
            let (letter, has_position) =
                (self.text[self.at], self.text.get(self.at + 1).is_some_and(u8::is_ascii_digit));
            let kind = match Kind::of_letter(letter) {
                Some(kind) if has_position => kind,
                Some(Kind::Constraint) => break,
                _ => return self.unexpected(
                    "a symbol, the `c` of the comments, or the end that the header's counts give",
                ),
            };
            let start = self.at;
            self.at += 1;
            let port = Port { kind, position: self.count("the position of a symbol")? };
            if port.position >= count(kind) {
                return invalid(
                    start,
                    format!(
                        "a symbol for {port}, but the header counts {} of that kind",
                        count(kind)
                    ),
                );
            }
            let Some(name) = self.rest_of_line().strip_prefix(b" ") else {
                return self.unexpected("a blank and a name");
            };
            let is_latin1 = std::str::from_utf8(name).is_err();
            symbols.push(Symbol { port, text: decode(name).into_owned(), is_latin1, line });
            self.budget.spend(20 + name.len())?;
            self.at += 1 + name.len();
            self.end_line()?;
        }
        Ok(symbols)
    }

    /// Takes what the comments say, if they begin as those of elco's exports do.
    fn comments(&mut self, sections: &mut Sections) -> Parsed<()> {
        self.at += self.rest_of_line().len();
        if self.end_line().is_err() {
            return Ok(());
        }
        let line = self.rest_of_line();
        let has_complement = match line.strip_prefix(b"elco aiger ") {
            None => return Ok(()),
            Some(b"safety, format version 1") => {
                sections.origin = Origin::SafetyExport;
                return Ok(());
            }
            Some(b"justice, format version 1") => false,
            Some(b"justice, format version 2") => true,
            _ => {
                return invalid(
                    self.at,
                    format!("`{}` is damaged, or from a later elco", excerpt(line)),
                );
            }
        };
        if sections.justice.len() != 1 {
            return invalid(self.at, "elco's justice export has exactly one justice property");
        }
        self.at += line.len();
        self.end_line()?;
        if !self.rest_of_line().starts_with(b"propositions ") {
            return self.unexpected("`propositions` and their number");
        }
        self.at += "propositions".len();
        let (propositions, offset) = self.number("the number of propositions")?;
        if propositions > sections.inputs.len() as u64 {
            return invalid(offset, "there are more propositions than inputs");
        }
        self.end_line()?;
        sections.origin = Origin::JusticeExport { propositions: propositions as usize };
        sections.complement = has_complement.then(|| self.complement()).transpose()?;
        Ok(())
    }

    fn complement(&mut self) -> Parsed<Complement> {
        let line = self.rest_of_line();
        let digits = line.strip_prefix(b"complement of ").map(decode);
        let Some(fingerprint) = digits.and_then(|own| u64::from_str_radix(&own, 16).ok()) else {
            return self.unexpected("`complement of` and a fingerprint");
        };
        self.at += line.len();
        self.end_line()?;
        if !self.rest_of_line().starts_with(b"aag ") {
            return self.unexpected("the header of the complement");
        }
        Ok(Complement { fingerprint, start: self.at })
    }
}

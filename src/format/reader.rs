//! Splits a stream into automata and hands each to its parser.

use super::fault::{Parsed, Place, decode, excerpt, invalid};
use super::hoa::{self, Ending, Splitter};
use super::input::Input;
use super::lexer::Lexer;
use super::{SignalMap, Syntax, aiger, ba, foreign, ltl};
use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::ltl::Ltl;
use crate::netlist::Netlist;
use crate::support::{Budget, Limits, Phase};
use std::io::Read;
use std::str::FromStr;

/// Reads automata one by one: a stream of HOA, or one `.ba` automaton. It also reads a [circuit](Self::circuit), or [formulas](Self::formulas).
///
/// The input may be gzip-compressed, in UTF-8, Latin-1 or UTF-16, with any line ends.
/// An automaton is returned as soon as its `--END--` has arrived. After an error there are
/// no more. Input without any automaton is an error, unless it has an `--ABORT--`.
///
/// ```
/// let text = "HOA: v1 Acceptance: 0 t --BODY-- --END-- HOA: v1 Acceptance: 0 x";
/// let mut reader = elco::Reader::new(text.as_bytes());
/// assert_eq!(reader.next().unwrap()?.state_count(), 0);
/// assert!(reader.next().unwrap().unwrap_err().to_string().starts_with("1:64: automaton 2:"));
/// assert!(reader.next().is_none());
/// # Ok::<(), elco::Error>(())
/// ```
pub struct Reader<R> {
    input: Input<R>,
    limits: Limits,
    /// Where the unconsumed text begins.
    place: Place,
    /// The automata begun so far, aborted ones too.
    count: usize,
    first_line: usize,
    finished: bool,
    expects_formulas: bool,
    maps: Vec<SignalMap>,
}

/// How much of a text that is not HOA is looked at to tell what it is.
const SNIFFED: usize = 1 << 16;

impl<R: Read> Reader<R> {
    /// A reader of `source`, which needs no buffering of its own.
    pub fn new(source: R) -> Self {
        Self::with_limits(source, Limits::default())
    }

    /// The same, with limits on the reading of each automaton.
    /// They cannot interrupt a `source` that blocks.
    pub fn with_limits(source: R, limits: Limits) -> Self {
        Self {
            input: Input::new(source),
            limits,
            place: Place::START,
            count: 0,
            first_line: 1,
            finished: false,
            expects_formulas: false,
            maps: Vec::new(),
        }
    }

    /// Which automaton of the stream was read last, from 1. Aborted ones count.
    pub fn automaton_number(&self) -> usize {
        self.count
    }

    /// The line on which the automaton that was read last begins, from 1.
    pub fn automaton_line(&self) -> usize {
        self.first_line
    }

    /// Whether more than white space has already arrived after the last automaton.
    pub fn has_more_buffered(&self) -> bool {
        !self.input.text().trim_ascii_start().is_empty()
    }

    /// The only automaton of the input. None, or a second one, is an error.
    pub fn single(mut self) -> Result<Automaton> {
        let budget = Budget::new(&self.limits, None, Phase::Reading);
        let Some(first) = self.read(&budget)? else {
            return self
                .locate(invalid(0, "the only automaton was cancelled with `--ABORT--`"), &budget);
        };
        if !self.skip_blank(&budget)? {
            return Ok(first);
        }
        let (place, number) = (self.place, self.count + 1);
        if self.read(&budget)?.is_none() {
            return Ok(first);
        }
        (self.place, self.count) = (place, number);
        self.locate(invalid(0, "expected one automaton, but the input holds several"), &budget)
    }

    /// The circuit that the input is, if it is AIGER and nothing has been read from it yet.
    /// Otherwise the reader goes on as it would have.
    pub fn circuit(&mut self) -> Result<Option<Netlist>> {
        let budget = Budget::new(&self.limits, None, Phase::Reading);
        while self.count == 0
            && self.input.text().len() < aiger::TELLING_BYTES
            && self.fill(&budget)?
        {}
        if self.count > 0 || aiger::header(self.input.text()).is_none() {
            return Ok(None);
        }
        (self.count, self.finished) = (1, true);
        while self.fill(&budget)? {}
        let parsed = aiger::parse(self.input.text(), &self.maps, &budget);
        let circuit =
            parsed.map_err(|fault| fault.locate(self.input.text(), self.place, None, &budget));
        self.input.consume(self.input.text().len());
        circuit.map(Some)
    }

    /// Gives the [`circuit`](Self::circuit) the names of `map` too. A map of another circuit is an error, where that shows.
    #[must_use]
    pub fn with_map(mut self, map: SignalMap) -> Self {
        self.maps.push(map);
        self
    }

    /// The [`circuit`](Self::circuit), where anything else is an error.
    pub fn only_circuit(mut self) -> Result<Netlist> {
        let Some(circuit) = self.circuit()? else {
            let found =
                excerpt(self.input.text().split(|&byte| byte == b'\n').next().unwrap_or_default());
            let message = match self.input.text().trim_ascii() {
                [] => "the input is empty: there is no circuit".into(),
                _ => format!(
                    "expected AIGER, which begins with `aag` or `aig` and its counts, found `{found}`"
                ),
            };
            return self.locate(invalid(0, message), &Budget::unlimited(Phase::Reading));
        };
        Ok(circuit)
    }

    /// The formulas that the input is, if it is any and nothing has been read from it yet.
    /// Otherwise the reader goes on as it would have. Their names must be signals or buses of `circuit`, if there is one.
    ///
    /// ```
    /// let mut reader = elco::Reader::new("R1: G(alarm -> F stop)  # soon\nR2: F alarm".as_bytes());
    /// let formulas = reader.formulas(None, elco::Syntax::Auto)?.unwrap();
    /// assert_eq!((formulas[1].name(), formulas.len()), ("R2", 2));
    /// # Ok::<(), elco::Error>(())
    /// ```
    pub fn formulas(
        &mut self,
        circuit: Option<&Netlist>,
        syntax: Syntax,
    ) -> Result<Option<Vec<Ltl>>> {
        let budget = Budget::new(&self.limits, None, Phase::Reading);
        if self.count > 0 || !self.skip_blank(&budget)? && !self.expects_formulas {
            return Ok(None);
        }
        self.skip_realizable_line(&budget)?;
        if self.is_at_hoa() || !self.expects_formulas && !ltl::resembles(self.beginning(&budget)?) {
            return Ok(None);
        }
        (self.count, self.finished) = (1, true);
        while self.fill(&budget)? {}
        let text = decode(self.input.text());
        let parsed = ltl::parse(&text, circuit, syntax, &budget);
        parsed.map(Some).map_err(|fault| fault.locate(text.as_bytes(), self.place, None, &budget))
    }

    /// Makes [`formulas`](Self::formulas) take any input but HOA. A text such as `1` is otherwise a `.ba` automaton.
    #[must_use]
    pub fn expecting_formulas(self) -> Self {
        Self { expects_formulas: true, ..self }
    }

    fn is_at_hoa(&self) -> bool {
        self.input.text().starts_with(b"HOA:") || self.input.text().starts_with(b"--ABORT--")
    }

    /// Enough of the text to tell what it is.
    fn beginning(&mut self, budget: &Budget) -> Result<&[u8]> {
        while self.count <= 1 && self.input.text().len() < SNIFFED && self.fill(budget)? {}
        let text = self.input.text();
        // The last line may be cut short.
        let end = text.iter().rposition(|&byte| byte == b'\n').filter(|_| text.len() >= SNIFFED);
        Ok(&text[..end.unwrap_or(text.len())])
    }

    fn locate<T>(&self, parsed: Parsed<T>, budget: &Budget) -> Result<T> {
        parsed.map_err(|fault| {
            fault.locate(self.input.text(), self.place, Some(self.count.max(1)), budget)
        })
    }

    fn fill(&mut self, budget: &Budget) -> Result<bool> {
        let more = self.input.fill()?;
        // A full check for every chunk, since the text itself takes memory.
        budget.spend(1 << 13).map_err(|stop| budget.explain(stop))?;
        Ok(more)
    }

    fn consume(&mut self, bytes: usize) {
        self.place = self.place.after(&self.input.text()[..bytes]);
        self.input.consume(bytes);
    }

    /// Skips white space and comments, and tells whether anything follows.
    fn skip_blank(&mut self, budget: &Budget) -> Result<bool> {
        // Enough to hold any keyword that may come next.
        const LOOKAHEAD: usize = 9;
        let mut ended = false;
        loop {
            let mut lexer = Lexer::new(self.input.text());
            let skipped = lexer.skip_between_automata().map(|()| lexer.position);
            match skipped {
                Ok(blank) => self.consume(blank),
                Err(_) if ended => return self.locate(skipped.map(|_| false), budget),
                Err(_) => {}
            }
            let length = self.input.text().len();
            if ended || skipped.is_ok() && length >= LOOKAHEAD {
                return Ok(length > 0);
            }
            // A long comment is scanned again only when the text has doubled.
            while !ended
                && self.input.text().len() <= if length > SNIFFED { 2 * length } else { length }
            {
                ended = !self.fill(budget)?;
            }
        }
    }

    fn read(&mut self, budget: &Budget) -> Result<Option<Automaton>> {
        while self.skip_blank(budget)? {
            self.skip_realizable_line(budget)?;
            (self.count, self.first_line) = (self.count + 1, self.place.line);
            if !self.is_at_hoa() {
                return self.read_other(budget).map(Some);
            }
            let mut splitter = Splitter::default();
            let (length, ending) = loop {
                if let Some(found) = splitter.find_end(self.input.text()) {
                    break found;
                }
                if !self.fill(budget)? {
                    break (self.input.text().len(), Ending::End);
                }
            };
            let parsed =
                (ending == Ending::End).then(|| hoa::parse(&self.input.text()[..length], budget));
            let automaton = self.locate(parsed.transpose(), budget)?;
            self.consume(length);
            if automaton.is_some() {
                return Ok(automaton);
            }
        }
        match self.count {
            0 => self
                .locate(invalid(0, "the input is empty: there is no automaton or circuit"), budget),
            _ => Ok(None),
        }
    }

    fn skip_realizable_line(&mut self, budget: &Budget) -> Result<()> {
        let is_unclear = |text: &[u8]| text.starts_with(b"R") && text.len() < aiger::TELLING_BYTES;
        while is_unclear(self.input.text()) && self.fill(budget)? {}
        let line = foreign::realizable_line(self.input.text());
        if self.input.text()[line..].starts_with(b"HOA:") {
            self.consume(line);
        }
        Ok(())
    }

    fn read_other(&mut self, budget: &Budget) -> Result<Automaton> {
        let length = self.beginning(budget)?.len();
        let text = &self.input.text()[..length];
        let is_ltl =
            || self.count == 1 && text.iter().any(u8::is_ascii_punctuation) && ltl::resembles(text);
        let ltl =
            || is_ltl().then(|| "expected `HOA:`; an LTL formula cannot stand here".to_owned());
        let known = foreign::recognize(text);
        if self.count > 1 || !ba::resembles(text, known.is_some()) {
            return self.locate(
                invalid(0, known.or_else(ltl).unwrap_or_else(|| foreign::describe(text))),
                budget,
            );
        }
        while self.fill(budget)? {}
        let automaton = self.locate(ba::parse(self.input.text(), budget), budget)?;
        self.consume(self.input.text().len());
        Ok(automaton)
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Automaton>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.finished {
            return None;
        }
        let next = self.read(&Budget::new(&self.limits, None, Phase::Reading)).transpose();
        self.finished = !matches!(next, Some(Ok(_)));
        next
    }
}

/// Parses exactly one automaton.
impl FromStr for Automaton {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Reader::new(text.as_bytes()).single()
    }
}

/// Parses ASCII AIGER.
impl FromStr for Netlist {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Reader::new(text.as_bytes()).only_circuit()
    }
}

/// Parses exactly one formula, with [`Syntax::Auto`].
impl FromStr for Ltl {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        one_formula(text, None)
    }
}

impl Netlist {
    /// Parses exactly one formula over its signals and buses.
    ///
    /// ```
    /// let wires: elco::Circuit = "aag 2 2 0 0 0\n2\n4\ni0 n[0]\ni1 n[1]\n".parse()?;
    /// assert_eq!(wires.formula("G(n < 3)")?.propositions(), ["n[0]", "n[1]"]);
    /// # Ok::<(), elco::Error>(())
    /// ```
    pub fn formula(&self, text: &str) -> Result<Ltl> {
        one_formula(text, Some(self))
    }
}

fn one_formula(text: &str, circuit: Option<&Netlist>) -> Result<Ltl> {
    let budget = Budget::unlimited(Phase::Reading);
    let one = |mut all: Vec<Ltl>| match all.len() {
        1 => Ok(all.remove(0)),
        count => invalid(0, format!("expected one formula, but the text holds {count}")),
    };
    let parsed = ltl::parse(text, circuit, Syntax::Auto, &budget).and_then(one);
    parsed.map_err(|fault| fault.locate(text.as_bytes(), Place::START, None, &budget))
}

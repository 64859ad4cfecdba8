//! What the signals of a circuit are called.

use crate::circuit::Signal;
use crate::error::{Error, Result};
use crate::support::OrderedMap;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Input,
    Latch,
    Output,
    Bad,
    Constraint,
    Justice,
    Fairness,
}

const LETTERS: [(u8, Kind); 7] = [
    (b'i', Kind::Input),
    (b'l', Kind::Latch),
    (b'o', Kind::Output),
    (b'b', Kind::Bad),
    (b'c', Kind::Constraint),
    (b'j', Kind::Justice),
    (b'f', Kind::Fairness),
];

impl Kind {
    pub fn of_letter(letter: u8) -> Option<Self> {
        LETTERS.iter().find(|entry| entry.0 == letter).map(|entry| entry.1)
    }
}

/// It displays as AIGER's symbols begin: `i3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Port {
    pub kind: Kind,
    pub position: u32,
}

impl fmt::Display for Port {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", char::from(LETTERS[self.kind as usize].0), self.position)
    }
}

#[derive(Clone, Debug)]
pub struct Symbol {
    pub port: Port,
    pub text: String,
    pub is_latin1: bool,
    pub line: usize,
}

/// How a name comes from a symbol. An earlier way overrules a later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Way {
    Whole,
    Part,
    /// Yosys writes `!name` for a latch that holds the negation.
    NegatedPart,
    /// A map names a literal.
    Wire,
    Position,
}

#[derive(Clone, Copy, Debug)]
struct Claim {
    way: Way,
    signal: Signal,
    /// `None` for a wire.
    port: Option<Port>,
    /// 0 without a symbol.
    line: usize,
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.port, self.line) {
            (None, _) => f.write_str("a wire of a map"),
            (Some(port), 0) => port.fmt(f),
            (Some(port), line) => write!(f, "{port} on line {line}"),
        }
    }
}

/// For each name, the best claim to it, and one as good for another signal.
#[derive(Clone, Debug, Default)]
pub struct Names(OrderedMap<String, (Claim, Option<Claim>)>);

const MOST_SUGGESTIONS: usize = 3;
/// Comparing names takes the product of their lengths.
const LONGEST_COMPARED: usize = 100;

impl Names {
    pub fn add(&mut self, symbol: &Symbol, signal: Signal, with_parts: bool) {
        let claim = |way, signal| Claim { way, signal, port: Some(symbol.port), line: symbol.line };
        self.claim(&symbol.text, claim(Way::Whole, signal));
        for part in symbol.text.split_whitespace().filter(|_| with_parts) {
            self.claim(part, claim(Way::Part, signal));
            if let Some(name) = part.strip_prefix('!') {
                self.claim(name, claim(Way::NegatedPart, !signal));
            }
        }
    }

    /// Names `port` by its position, with as many `_` as it takes to be new.
    pub fn add_position(&mut self, port: Port, signal: Signal) -> String {
        let mut name = port.to_string();
        while self.0.contains_key(&name) {
            name.push('_');
        }
        self.claim(&name, Claim { way: Way::Position, signal, port: Some(port), line: 0 });
        name
    }

    pub fn add_wire(&mut self, name: &str, signal: Signal) {
        self.claim(name, Claim { way: Way::Wire, signal, port: None, line: 0 });
    }

    /// Each name that a source could have, with its one signal. So a symbol with several names counts as those.
    pub fn of_the_source(&self) -> impl Iterator<Item = (&str, Signal)> {
        let is_name = |name: &str| {
            name.starts_with(|first: char| first.is_alphabetic() || "_\\".contains(first))
                && !name.contains(char::is_whitespace)
        };
        let clear = self
            .0
            .iter()
            .filter(|(_, (claim, rival))| rival.is_none() && claim.way != Way::Position);
        clear.map(|(name, (claim, _))| (&**name, claim.signal)).filter(move |own| is_name(own.0))
    }

    fn claim(&mut self, name: &str, claim: Claim) {
        match self.0.get_mut(name) {
            Some((best, rival)) if best.way <= claim.way => {
                if best.way == claim.way && best.signal != claim.signal {
                    rival.get_or_insert(claim);
                }
            }
            _ => _ = self.0.insert(name.to_owned(), (claim, None)),
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub fn means(&self, name: &str, signal: Signal) -> bool {
        matches!(self.0.get(name), Some((claim, None)) if claim.signal == signal)
    }

    pub fn find(&self, name: &str) -> Result<(Option<Port>, Signal)> {
        Err(Error::Usage(match self.0.get(name) {
            Some((claim, None)) => return Ok((claim.port, claim.signal)),
            Some((claim, Some(rival))) => {
                format!("{name:?} names two different signals of the circuit: {claim} and {rival}")
            }
            None if self.0.is_empty() => {
                format!("the circuit has no signal {name:?}, nor any other")
            }
            None if self.0.values().all(|own| own.0.way == Way::Position) => format!(
                "the circuit has no signal {name:?}, and no names but such as {}; give its map with --map, or write it with Yosys's -symbols",
                self.closest(name)
            ),
            None => {
                format!("the circuit has no signal {name:?}; closest to it: {}", self.closest(name))
            }
        }))
    }

    fn closest(&self, name: &str) -> String {
        let start =
            |name: &str| name.to_lowercase().chars().take(LONGEST_COMPARED).collect::<String>();
        let (wanted, mut known) = (start(name), Vec::from_iter(self.0.keys()));
        known.sort_by_cached_key(|other| strsim::osa_distance(&wanted, &start(other)));
        Vec::from_iter(known.iter().take(MOST_SUGGESTIONS).map(|name| format!("{name:?}")))
            .join(", ")
    }
}

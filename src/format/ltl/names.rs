//! What a word means: a signal, a bus, or operators before one.

use super::lexer::{Kind, Name, Token, keyword};
use crate::format::WIDEST_BUS;
use crate::format::fault::{Parsed, excerpt, invalid};
use crate::netlist::Netlist;
use rustc_hash::FxHashMap;

/// How to read a word such as `Fgrant`, which begins with `F`, `G` or `X`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// A circuit's signals decide. Without one it is split if all names are then like `a` or `p1`. Any doubt is an error.
    #[default]
    Auto,
    /// As `F grant`, like Spot.
    Spot,
    /// As a name, like NuSMV and BLACK.
    Names,
}

pub struct Vocabulary<'a> {
    pub circuit: Option<&'a Netlist>,
    syntax: Syntax,
    /// The highest index of each bus, in the circuit or else in the text.
    buses: FxHashMap<&'a str, u32>,
}

/// `x` and 3, for `x[3]`.
fn indexed(name: &str) -> Option<(&str, u32)> {
    let (bus, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((bus, index.parse().ok()?))
}

/// How many letters Spot takes for operators. One before a digit, as in `X1`, is none.
fn operators(name: &Name) -> usize {
    let count = name.text.bytes().take_while(|letter| b"FGX".contains(letter)).count();
    let is_word = |at: usize| name.text[at..].starts_with(|c: char| c.is_alphabetic() || c == '_');
    let constant = (1..count).find(|&at| is_constant(&name.text[at..]));
    match constant {
        _ if name.is_quoted => 0,
        Some(at) => at,
        None => count.saturating_sub(usize::from(!is_word(count))),
    }
}

fn is_constant(word: &str) -> bool {
    matches!(keyword(word), Some(Kind::Number(_)))
}

/// Whether it is like `a` or `p1`.
fn is_short(word: &str) -> bool {
    let digits = word.strip_prefix(|c: char| c.is_ascii_lowercase());
    digits.is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))
}

impl<'a> Vocabulary<'a> {
    pub fn new(tokens: &'a [Token], circuit: Option<&'a Netlist>, mut syntax: Syntax) -> Self {
        let names = || {
            tokens.iter().filter_map(|token| match &token.kind {
                Kind::Name(name) => Some(name),
                _ => None,
            })
        };
        let mut rests = names().map(|name| &name.text[operators(name)..]);
        if syntax == Syntax::Auto
            && circuit.is_none()
            && rests.all(|rest| is_short(rest) || is_constant(rest))
        {
            syntax = Syntax::Spot;
        }
        let bit = |name: &'a Name| match &name.slice {
            Some(slice) => Some((&*name.text, slice.end - 1)),
            None => indexed(&name.text),
        };
        let bits = match circuit {
            Some(circuit) => Vec::from_iter(circuit.names.all().filter_map(indexed)),
            None => names().filter_map(bit).collect(),
        };
        let mut buses = FxHashMap::default();
        for (bus, index) in bits {
            buses.entry(bus).and_modify(|high| *high = index.max(*high)).or_insert(index);
        }
        Self { circuit, syntax, buses }
    }

    pub fn is_bus(&self, name: &str) -> bool {
        self.buses.contains_key(name)
    }

    /// How many letters at the start of `name` are operators.
    pub fn operators_in(&self, name: &Name, offset: usize) -> Parsed<usize> {
        let (most, word) = (operators(name), &*name.text);
        let readings = match (self.syntax, self.circuit) {
            (Syntax::Spot, _) => return Ok(most),
            _ if most == 0 || self.syntax == Syntax::Names => return Ok(0),
            (_, None) => vec![0, most],
            (_, Some(circuit)) => {
                let exists =
                    |rest| circuit.names.has(rest) || self.is_bus(rest) || is_constant(rest);
                (0..=most).filter(|&count| exists(&word[count..])).take(2).collect()
            }
        };
        let spelled = |count: usize| {
            let operators = String::from_iter(word[..count].chars().flat_map(|c| [c, ' ']));
            excerpt(format!("{operators}\"{}\"", &word[count..]).as_bytes())
        };
        match readings[..] {
            [] => Ok(0),
            [count] => Ok(count),
            [first, second, ..] => invalid(
                offset,
                format!(
                    "`{}` can mean `{}` or `{}`; write one of those, or give --syntax names or --syntax spot",
                    excerpt(word.as_bytes()),
                    spelled(first),
                    spelled(second)
                ),
            ),
        }
    }

    /// A hint, if `word` is a slip of the pen for a bus.
    fn near_bus(&self, word: &str) -> String {
        const MOST_SLIPS: usize = 2;
        // Comparing names takes the product of their lengths.
        const LONGEST: usize = 100;
        let alike = self.buses.keys().filter(|bus| bus.len().max(word.len()) <= LONGEST);
        let nearest = alike.map(|bus| (strsim::osa_distance(bus, word), bus)).min();
        let near = nearest.filter(|own| (1..=MOST_SLIPS).contains(&own.0));
        near.map(|(_, bus)| format!(", and the bus {bus:?}")).unwrap_or_default()
    }

    /// The propositions that `name` stands for, lowest bit first.
    pub fn bits(&self, name: &Name, offset: usize) -> Parsed<Vec<String>> {
        let (word, shown) = (&*name.text, excerpt(name.text.as_bytes()));
        let is_signal = self.circuit.is_none_or(|circuit| circuit.names.has(word));
        let high = self.buses.get(word).filter(|_| self.circuit.is_some());
        let indices = match (name.slice.clone(), high) {
            (Some(slice), _) => Some(slice),
            (None, Some(&high)) if !is_signal && high as usize >= WIDEST_BUS => {
                return invalid(offset, format!("`{shown}` has more than {WIDEST_BUS} bits"));
            }
            (None, Some(high)) if !is_signal => Some(0..high + 1),
            (None, Some(high @ 1..)) if !name.is_quoted => {
                let both = format!("write `\"{shown}\"` or `{shown}[{high}:0]`");
                return invalid(offset, format!("`{shown}` is both a signal and a bus; {both}"));
            }
            (None, _) => None,
        };
        let bits = match indices {
            Some(indices) => indices.map(|index| format!("{word}[{index}]")).collect(),
            None => vec![word.to_owned()],
        };
        let unknown = |bit: &String| self.circuit?.names.find(bit).err();
        match bits.iter().find_map(unknown) {
            Some(error) => invalid(offset, error.to_string() + &self.near_bus(word)),
            None => Ok(bits),
        }
    }
}

//! The names that Yosys writes beside a circuit, with `write_aiger -map`, `-vmap` or `-ywmap`.

use super::sections::Sections;
use crate::error::{Error, ParseError, Result};
use crate::format::fault::{Parsed, Place, decode, excerpt, invalid};
use crate::format::input::Input;
use crate::netlist::{Kind, Port, Symbol};
use crate::support::OrderedMap;
use nojson::{JsonParseError, RawJson, RawJsonValue};
use rustc_hash::{FxHashMap, FxHashSet};
use std::io::Read;
use std::str::FromStr;

/// Names for the signals and assertions of a circuit, from a file of Yosys's `-map`, `-vmap` or `-ywmap`.
///
/// ```
/// let map: elco::SignalMap = "input 0 0 press\nlatch 0 0 light\n".parse()?;
/// let echo = elco::Reader::new(&b"aag 2 1 1 0 0\n2\n4 2\n"[..]).with_map(map).only_circuit()?;
/// assert_eq!(echo.propositions(), ["press", "light"]);
/// # Ok::<(), elco::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct SignalMap {
    bits: Vec<Bit>,
    /// For `-ywmap`, the inputs and latches of its circuit. The other maps name every signal that has a name.
    sizes: Option<[usize; 2]>,
}

#[derive(Clone, Debug)]
struct Bit {
    place: Target,
    /// What a symbol has before the name: `!` for an inverted latch, `init:` for a first value.
    prefix: &'static str,
    name: String,
    /// `None` for an assertion.
    index: Option<i64>,
}

#[derive(Clone, Copy, Debug)]
enum Target {
    Port(Port),
    Literal(u32),
}

impl FromStr for SignalMap {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::read(text.as_bytes())
    }
}

impl SignalMap {
    /// The content tells the kinds apart. Encodings and line ends are as for a [`Reader`](crate::Reader).
    pub fn read(source: impl Read) -> Result<Self> {
        let mut input = Input::new(source);
        while input.fill()? {}
        let text = &*decode(input.text());
        if text.trim_start().starts_with('{') {
            return from_json(text).map_err(|error| {
                let cause = match &error {
                    JsonParseError::InvalidValue { error, .. } => error.to_string(),
                    JsonParseError::UnexpectedEos { .. } => "it ends too early".into(),
                    _ => "it is no JSON".into(),
                };
                fault(
                    text,
                    error.position(),
                    format!("expected a map of Yosys's -ywmap, but {cause}"),
                )
            });
        }
        let (mut bits, mut offset) = (Vec::new(), 0);
        for line in text.split(['\n', '\r']) {
            let Some(bit) = from_line(line) else {
                let cause = format!(
                    "expected a line of Yosys's -map or -vmap, such as `latch 3 0 count`, found `{}`",
                    excerpt(line.as_bytes())
                );
                return Err(fault(text, offset, cause));
            };
            bits.extend(bit);
            offset += line.len() + 1;
        }
        Ok(Self { bits, sizes: None })
    }

    /// Each name as the circuit has it: without an index if its wire has one bit.
    fn names(&self) -> impl Iterator<Item = (Target, String)> {
        let is_bus = |bit: &&Bit| bit.index.is_some_and(|index| index != 0);
        let buses: FxHashSet<&str> =
            self.bits.iter().filter(is_bus).map(|bit| &*bit.name).collect();
        self.bits.iter().map(move |Bit { place, prefix, name, index }| {
            let index = index.filter(|_| buses.contains(&**name));
            (
                *place,
                format!("{prefix}{name}{}", index.map_or(String::new(), |own| format!("[{own}]"))),
            )
        })
    }
}

/// Gives `sections` the names of `maps`.
///
/// The symbols of a file number a bus from 0 and `-map` as it is declared, so they are never mixed.
pub fn apply(maps: &[SignalMap], sections: &mut Sections) -> Parsed<()> {
    let (whole, partial): (Vec<_>, Vec<_>) = maps.iter().partition(|map| map.sizes.is_none());
    if whole.iter().any(|map| !map.bits.is_empty()) {
        sections
            .symbols
            .retain(|own| ![Kind::Input, Kind::Latch, Kind::Output].contains(&own.port.kind));
    }
    let counts = FxHashMap::from_iter([
        (Kind::Input, sections.inputs.len()),
        (Kind::Latch, sections.latches.len()),
        (Kind::Output, sections.outputs.len()),
        (Kind::Bad, sections.bad.len()),
    ]);
    let other = |what: String| invalid(0, format!("a map is for another circuit: {what}"));
    for map in whole.into_iter().chain(partial) {
        if let Some([inputs, latches]) = map.sizes
            && [inputs, latches] != [counts[&Kind::Input], counts[&Kind::Latch]]
        {
            return other(format!("that has {inputs} inputs and {latches} latches"));
        }
        let named: FxHashSet<Port> = sections.symbols.iter().map(|own| own.port).collect();
        let mut texts: OrderedMap<Port, Vec<String>> = OrderedMap::default();
        for (place, name) in map.names() {
            match place {
                Target::Literal(literal) => sections.wires.push((literal, name)),
                Target::Port(port) if port.position as usize >= counts[&port.kind] => {
                    return other(format!("it names {port}, which this one lacks"));
                }
                Target::Port(port) if named.contains(&port) => {}
                Target::Port(port) => texts.entry(port).or_default().push(name),
            }
        }
        sections.symbols.extend(texts.into_iter().map(|(port, mut names)| {
            // The first is what the signal is called.
            names.sort_by_key(|name| (name.contains("_witness_."), name.len()));
            Symbol { port, text: names.join(" "), is_latin1: false, line: 0 }
        }));
    }
    Ok(())
}

fn fault(text: &str, offset: usize, message: String) -> Error {
    let Place { line, column, .. } = Place::START.after(&text.as_bytes()[..offset.min(text.len())]);
    ParseError { line, column, automaton: None, message }.into()
}

/// `None` if it is ill formed. A name with `$` in front is one that Yosys made up.
fn from_line(line: &str) -> Option<Option<Bit>> {
    let (kind, number, index, name) = match Vec::from_iter(line.split_whitespace())[..] {
        [] | ["ninitff", _] => return Some(None),
        [kind, number, index, name] => (kind, number.parse().ok()?, index.parse().ok()?, name),
        _ => return None,
    };
    let port = |kind| Target::Port(Port { kind, position: number });
    let (place, prefix) = match kind {
        "input" => (port(Kind::Input), ""),
        "init" => (port(Kind::Input), "init:"),
        "output" => (port(Kind::Output), ""),
        "latch" => (port(Kind::Latch), ""),
        "invlatch" => (port(Kind::Latch), "!"),
        "wire" => (Target::Literal(number), ""),
        _ => return None,
    };
    let bit = Bit { place, prefix, name: name.to_owned(), index: Some(index) };
    Some((!name.starts_with('$')).then_some(bit))
}

fn from_json(text: &str) -> FromJson<SignalMap> {
    let json = RawJson::parse(text)?;
    let map = json.value();
    let sizes = [member(map, "input_count")?.try_into()?, member(map, "latch_count")?.try_into()?];
    let mut bits = Vec::new();
    for (key, prefix) in [("inputs", ""), ("seqs", ""), ("inits", "init:")] {
        for entry in member(map, key)?.to_array()? {
            let position = member(entry, "input")?.try_into()?;
            bits.push(Bit {
                place: Target::Port(Port { kind: Kind::Input, position }),
                prefix,
                name: name_at(member(entry, "path")?)?,
                index: Some(member(entry, "offset")?.try_into()?),
            });
        }
    }
    // Older maps have none.
    if let Some(assertions) = map.to_member("asserts")?.optional() {
        for (position, path) in (0..).zip(assertions.to_array()?) {
            let place = Target::Port(Port { kind: Kind::Bad, position });
            bits.push(Bit { place, prefix: "", name: name_at(path)?, index: None });
        }
    }
    Ok(SignalMap { bits, sizes: Some(sizes) })
}

type Json<'a> = RawJsonValue<'a, 'a>;
type FromJson<T> = std::result::Result<T, JsonParseError>;

fn member<'a>(object: Json<'a>, key: &str) -> FromJson<Json<'a>> {
    object.to_member(key)?.required()
}

/// `top.mem[3]` for `["\\top", "\\mem", "\\[3]"]`.
fn name_at(path: Json) -> FromJson<String> {
    let mut name = String::new();
    for part in path.to_array()? {
        let part = part.to_unquoted_string_str()?;
        let part = part.strip_prefix('\\').unwrap_or(&part);
        name.extend((!name.is_empty() && !part.starts_with('[')).then_some('.'));
        name += part;
    }
    Ok(name.replace(char::is_whitespace, "_"))
}

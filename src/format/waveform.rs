//! A word as a value change dump (IEEE 1364).

use crate::automaton::Word;
use crate::support::OrderedMap;
use std::io::{self, Write};
use vcd::{ReferenceIndex, SimulationCommand, TimescaleUnit, Value, VarType};

/// A proposition, or several with consecutive indices.
struct Wire<'a> {
    name: &'a str,
    index: Option<ReferenceIndex>,
    /// Positions among the word's names, highest index first.
    bits: Vec<usize>,
}

impl Word {
    /// Writes it as a VCD waveform, a nanosecond a letter. `x[0]`, `x[1]` and so on become one bus.
    ///
    /// The propositions are in the scope `word`, with `x` for a value that is left open.
    /// In the scope `lasso`, the signal `cycle` is 1 on the letters that repeat.
    /// A finite counterexample ends with its failing step.
    pub fn write_vcd(&self, out: impl Write) -> io::Result<()> {
        let (mut writer, wires) = (vcd::Writer::new(io::BufWriter::new(out)), wires(&self.names));
        writer.version("elco trace, format version 1")?;
        writer.timescale(1, TimescaleUnit::NS)?;
        writer.add_module("lasso")?;
        let cycle = writer.add_wire(1, "cycle")?;
        writer.upscope()?;
        writer.add_module("word")?;
        let declare = |wire: &Wire| {
            writer.add_var(
                VarType::Wire,
                wire.bits.len() as u32,
                &identifier(wire.name),
                wire.index,
            )
        };
        let codes = wires.iter().map(declare).collect::<io::Result<Vec<_>>>()?;
        writer.upscope()?;
        writer.enddefinitions()?;

        let (length, mut shown) = (
            self.prefix_len() + usize::from(!self.is_finite) * self.cycle_len(),
            vec![Vec::new(); wires.len()],
        );
        for step in 0..length {
            writer.timestamp(step as u64)?;
            if step == 0 {
                writer.begin(SimulationCommand::Dumpvars)?;
            }
            if step == 0 || step == self.prefix_len() {
                writer.change_scalar(cycle, step == self.prefix_len())?;
            }
            let values = self.values(step);
            for ((wire, &code), shown) in wires.iter().zip(&codes).zip(&mut shown) {
                let now = wire.bits.iter().map(|&bit| values[bit].map_or(Value::X, Value::from));
                let now = Vec::from_iter(now);
                match now[..] {
                    _ if now == *shown => {}
                    [only] => writer.change_scalar(code, only)?,
                    _ => writer.change_vector(code, now.iter().copied())?,
                }
                *shown = now;
            }
            if step == 0 {
                writer.end()?;
            }
        }
        writer.timestamp(length as u64)?;
        writer.flush()
    }
}

/// In the order of their first names. A gap in the indices starts another wire.
fn wires(names: &[String]) -> Vec<Wire<'_>> {
    let mut families: OrderedMap<(&str, bool), Vec<(i32, usize)>> = OrderedMap::default();
    for (position, name) in names.iter().enumerate() {
        let (key, index) =
            indexed(name).map_or(((&**name, false), 0), |bit| ((bit.0, true), bit.1));
        families.entry(key).or_default().push((index, position));
    }
    let mut wires = Vec::new();
    for ((name, is_indexed), mut bits) in families {
        bits.sort_unstable_by(|a, b| b.cmp(a));
        for run in bits.chunk_by(|higher, lower| higher.0 - 1 == lower.0) {
            let index = match (run[0].0, run[run.len() - 1].0) {
                _ if !is_indexed => None,
                (high, low) if high == low => Some(ReferenceIndex::BitSelect(high)),
                (high, low) => Some(ReferenceIndex::Range(high, low)),
            };
            wires.push(Wire { name, index, bits: run.iter().map(|bit| bit.1).collect() });
        }
    }
    wires
}

/// `x` and 3 for `x[3]`. Any other spelling of the number would not be read back.
fn indexed(name: &str) -> Option<(&str, i32)> {
    let (base, digits) = name.strip_suffix(']')?.rsplit_once('[')?;
    let index = digits.parse().ok().filter(|&index: &i32| index >= 0)?;
    (!base.is_empty() && index.to_string() == digits).then_some((base, index))
}

/// A name that Verilog does not take as it is gets a backslash before it. A byte that would end it,
/// or be read as an index or a keyword, becomes `%` and two digits. No two names get one identifier.
fn identifier(name: &str) -> String {
    let is_plain = name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let escape = |byte: u8| match byte.is_ascii_graphic() && !b"%[]$\\".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    match name {
        _ if is_plain => name.to_owned(),
        "" => "\\%".to_owned(),
        _ => format!("\\{}", String::from_iter(name.bytes().map(escape))),
    }
}

//! A waveform as a value change dump (IEEE 1364).

use super::waveform::{Waveform, Wire, indexed};
use crate::automaton::Word;
use std::io::{self, Write};
use vcd::{IdCode, ReferenceIndex, SimulationCommand, TimescaleUnit, Value, VarType};

/// The versions of the format.
#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    /// Each name is one identifier.
    Flat = 1,
    /// Dots make scopes, the word of a memory keeps its index, and a signal marks the failing step.
    Design = 2,
}

impl Word {
    /// Writes it as a VCD waveform, a nanosecond a letter. `x[0]`, `x[1]` and so on become one bus.
    ///
    /// The propositions are in the scope `word`, with `x` for a value that is left open.
    /// In the scope `lasso`, the signal `cycle` is 1 on the letters that repeat.
    /// A finite counterexample ends with its failing step. [`Circuit::write_vcd`](crate::Circuit::write_vcd) adds the other signals of a circuit.
    pub fn write_vcd(&self, out: impl Write) -> io::Result<()> {
        Waveform::of_word(self).write_vcd(Layout::Flat, out)
    }
}

impl Waveform<'_> {
    pub fn write_vcd(&self, layout: Layout, out: impl Write) -> io::Result<()> {
        let (mut writer, mut wires) = (vcd::Writer::new(io::BufWriter::new(out)), self.wires());
        writer.version(&format!("elco trace, format version {}", layout as u8))?;
        writer.timescale(1, TimescaleUnit::NS)?;
        writer.add_module("lasso")?;
        let cycle = writer.add_wire(1, "cycle")?;
        let fails = (layout == Layout::Design).then(|| writer.add_wire(1, "fails")).transpose()?;
        writer.upscope()?;
        wires.sort_by_cached_key(|wire| layout.path(wire.name).0);
        let codes = declare(&wires, layout, &mut writer)?;
        writer.enddefinitions()?;

        let mut shown = vec![Vec::new(); wires.len()];
        for step in 0..self.steps {
            writer.timestamp(step as u64)?;
            if step == 0 {
                writer.begin(SimulationCommand::Dumpvars)?;
            }
            let failing_step = self.loop_start.is_none().then_some(self.steps - 1);
            for (code, start) in [(Some(cycle), self.loop_start), (fails, failing_step)] {
                if let Some(code) = code.filter(|_| step == 0 || Some(step) == start) {
                    writer.change_scalar(code, Some(step) == start)?;
                }
            }
            let values = (self.values)(step);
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
        writer.timestamp(self.steps as u64)?;
        writer.flush()
    }
}

/// The `wires` of each scope stand together.
fn declare(
    wires: &[Wire],
    layout: Layout,
    writer: &mut vcd::Writer<impl Write>,
) -> io::Result<Vec<IdCode>> {
    writer.add_module("word")?;
    let (mut open, mut codes) = (Vec::new(), Vec::new());
    for wire in wires {
        let (scopes, name) = layout.path(wire.name);
        let shared = scopes.iter().zip(&open).take_while(|(a, b)| a == b).count();
        open[shared..].iter().try_for_each(|_| writer.upscope())?;
        scopes[shared..].iter().try_for_each(|own| writer.add_module(&layout.identifier(own)))?;
        open = scopes;
        let index = wire.range.map(|(high, low)| match high == low {
            true => ReferenceIndex::BitSelect(high),
            false => ReferenceIndex::Range(high, low),
        });
        let (width, name) = (wire.bits.len() as u32, layout.identifier(name));
        codes.push(writer.add_var(VarType::Wire, width, &name, index)?);
    }
    (0..=open.len()).try_for_each(|_| writer.upscope())?;
    Ok(codes)
}

impl Layout {
    /// The scopes of a name, and the rest of it.
    fn path(self, name: &str) -> (Vec<&str>, &str) {
        match name.rsplit_once('.') {
            Some((scopes, last)) if self == Self::Design && !name.split('.').any(str::is_empty) => {
                (scopes.split('.').collect(), last)
            }
            _ => (Vec::new(), name),
        }
    }

    /// A name that Verilog does not take as it is gets a backslash before it. A byte that would end it,
    /// or be read as an index or a keyword, becomes `%` and two digits. No two names get one identifier.
    fn identifier(self, name: &str) -> String {
        let is_plain = name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let escape = |byte: u8| match byte.is_ascii_graphic() && !b"%[]$\\".contains(&byte) {
            true => char::from(byte).to_string(),
            false => format!("%{byte:02X}"),
        };
        let mut stem = name;
        while let Some((shorter, _)) = indexed(stem).filter(|_| self == Self::Design) {
            stem = shorter;
        }
        match name {
            _ if is_plain => name.to_owned(),
            "" => "\\%".to_owned(),
            _ => {
                format!("\\{}{}", String::from_iter(stem.bytes().map(escape)), &name[stem.len()..])
            }
        }
    }
}

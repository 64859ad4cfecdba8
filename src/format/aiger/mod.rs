//! AIGER 1.9, binary and ASCII.
//!
//! oxidd-parser and flussab-aiger both allocate what a header promises, and keep names as UTF-8,
//! where elco's exports can have Latin-1.

mod fingerprint;
mod linker;
mod map;
mod sections;
mod writer;

pub use map::SignalMap;
pub use writer::{check_names, write, write_model, write_own_model, write_witness};

use super::fault::{Parsed, invalid};
use super::foreign::realizable_line;
use crate::netlist::Netlist;
use crate::support::Budget;
use sections::Complement;

/// Fewer than any automaton has, so that none of a stream has to wait for the next.
pub const TELLING_BYTES: usize = 32;

/// Where the header stands, if `text` begins like AIGER. It is the whole input, or has its telling bytes.
///
/// A damaged header counts too, so that it gets an error about itself.
pub fn header(text: &[u8]) -> Option<usize> {
    let header = text[realizable_line(text)..].trim_ascii_start();
    let rest = header.strip_prefix(b"aag").or_else(|| header.strip_prefix(b"aig"))?;
    let line = rest.split(|byte| b"\r\n".contains(byte)).next()?;
    let is_count = |word: &[u8]| !word.is_empty() && word.iter().all(u8::is_ascii_digit);
    // A state or letter of a `.ba` file can be called so too.
    let has_counts = line.split(u8::is_ascii_whitespace).any(is_count)
        && !line.first().is_some_and(u8::is_ascii_alphabetic)
        && !line.iter().any(|byte| b"[>".contains(byte));
    (has_counts || rest.trim_ascii().is_empty()).then_some(text.len() - header.len())
}

pub fn parse(text: &[u8], maps: &[SignalMap], budget: &Budget) -> Parsed<Netlist> {
    let mut sections = sections::read(text, header(text).unwrap_or(0), budget)?;
    map::apply(maps, &mut sections)?;
    let (kept, mut circuit) = (sections.complement, linker::link(sections, budget)?);
    let Some(Complement { fingerprint, start }) = kept else { return Ok(circuit) };
    let parts = &circuit.parts;
    if fingerprint != fingerprint::fingerprint(&parts.logic, &circuit.recurring()) {
        log::info!(
            "the circuit was changed after elco wrote it, so the complement in its comments is ignored"
        );
        return Ok(circuit);
    }
    let others = linker::link(sections::read(text, start, budget)?, budget)?;
    if others.parts.origin != parts.origin {
        return invalid(start, "the complement is no justice export over the same propositions");
    }
    circuit.complement = Some(others.into());
    Ok(circuit)
}

//! The registers of a circuit that Yosys wrote with `-zinit`.
//!
//! There all latches start false. A register without a first value is the input `init:NAME` in the
//! first step, which a further latch tells from the others, and the latch `NAME` only afterwards.

use super::names::{Kind, Symbol};
use crate::circuit::{Latch, Reset, Signal, System};
use rustc_hash::FxHashMap;

/// For each latch, the signal that its name means.
pub fn registers<'s>(logic: &mut System, symbols: &'s [Symbol]) -> Vec<Signal> {
    let mut registers = Vec::from_iter(logic.latches.iter().map(|latch| latch.signal));
    let is_started = |latch: &&Latch| (latch.reset, latch.next) == (Reset::To(false), Signal::TRUE);
    let Some(started) = logic.latches.iter().rfind(is_started).map(|latch| latch.signal) else {
        return registers;
    };
    let names = |kind| {
        let own = symbols.iter().filter(move |symbol| symbol.port.kind == kind);
        own.flat_map(|symbol| {
            symbol.text.split_whitespace().map(|name| (name, symbol.port.position as usize))
        })
    };
    let first_value = |(name, input): (&'s str, usize)| {
        Some((name.strip_prefix("init:")?, logic.guesses[input].signal))
    };
    let first_values: FxHashMap<&str, Signal> =
        names(Kind::Input).filter_map(first_value).collect();
    let gates = logic.gates.len();
    for (name, position) in names(Kind::Latch) {
        if let Some(&first) = first_values.get(name) {
            let latch = logic.latches[position].signal;
            let register = logic.select(started, latch, first);
            // A name alone proves nothing: the file must have those gates too.
            if register.node() < gates {
                registers[position] = register;
            }
        }
    }
    registers
}

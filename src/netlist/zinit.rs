//! The registers of a circuit that Yosys wrote with `-zinit`.
//!
//! There all latches start false. A register without a first value is the input `init:NAME` in the
//! first step, which a further latch tells from the others, and the latch `NAME` only afterwards.

use super::names::{Kind, Port, Symbol};
use crate::circuit::{Latch, Reset, Signal, System};
use rustc_hash::FxHashMap;

/// The latch that is false in the first step alone.
fn started(logic: &System) -> Option<Signal> {
    let is_started = |latch: &&Latch| (latch.reset, latch.next) == (Reset::To(false), Signal::TRUE);
    logic.latches.iter().rfind(is_started).map(|latch| latch.signal)
}

/// A `-ywmap` names only the inputs. So a latch without a symbol gets the name of the input that stands for it in the first step.
pub fn name_registers(logic: &System, symbols: &mut Vec<Symbol>) {
    let first_value = |own: &Symbol| {
        let name = own.text.strip_prefix("init:").filter(|_| own.port.kind == Kind::Input)?;
        Some((logic.guesses[own.port.position as usize].signal, name.to_owned()))
    };
    let has_names = symbols.iter().any(|own| own.port.kind == Kind::Latch);
    let first_values: FxHashMap<Signal, String> = symbols.iter().filter_map(first_value).collect();
    let Some(started) = started(logic).filter(|_| !has_names && !first_values.is_empty()) else {
        return;
    };
    // What the gate that `denied` negates has beside `known`.
    let beside = |denied: Signal, known: Signal| {
        let (a, b) = logic.gates[denied.node()].filter(|_| denied.is_inverted())?;
        [(a, b), (b, a)].into_iter().find(|own| own.0 == known).map(|own| own.1)
    };
    let register = |(later, first): (Signal, Signal)| {
        let latch = logic.latches.binary_search_by_key(&beside(later, started)?, |own| own.signal);
        let port = Port { kind: Kind::Latch, position: latch.ok()? as u32 };
        let text = first_values.get(&beside(first, !started)?)?.clone();
        Some(Symbol { port, text, is_latin1: false, line: 0 })
    };
    symbols.extend(
        logic.gates.iter().flatten().flat_map(|&(a, b)| [(a, b), (b, a)]).filter_map(register),
    );
}

/// For each latch, the signal that its name means.
pub fn registers<'s>(logic: &mut System, symbols: &'s [Symbol]) -> Vec<Signal> {
    let mut registers = Vec::from_iter(logic.latches.iter().map(|latch| latch.signal));
    let Some(started) = started(logic) else {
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

//! Writes a circuit as AIGER.

use crate::automaton::Alphabet;
use crate::circuit::{Signal, System, Witness};
use crate::format::identifiers::one_line;
use rustc_hash::FxHashMap;
use std::io::{Result, Write};

/// The propositions of `alphabet` are the first inputs.
pub fn write(circuit: &System, alphabet: &Alphabet, binary: bool, out: &mut Vec<u8>) -> Result<()> {
    let form = if circuit.bad().is_some() { "safety" } else { "justice" };
    _ = write_logic(circuit, circuit.bad(), binary, out)?;
    write_symbols(circuit, alphabet, out)?;
    let propositions = circuit.propositions.len();
    writeln!(out, "c\nelco aiger {form}, format version 1\npropositions {propositions}")
}

/// The model is a justice export with a further comment.
pub fn write_model(circuit: &System, alphabet: &Alphabet, out: &mut Vec<u8>) -> Result<()> {
    write(circuit, alphabet, true, out)?;
    writeln!(out, "elco certificate model, format version 1")
}

/// It has no symbols, since Certifaiger would read a `=` in one as a mapping.
/// Its first inputs and its latches are then those of the model, by position.
pub fn write_witness(witness: &Witness, out: &mut Vec<u8>) -> Result<()> {
    let literal = write_logic(&witness.circuit, Some(witness.outside), true, out)?;
    writeln!(out, "c\nelco certificate witness, format version 1")?;
    // Without this comment, Certifaiger would tie each latch to its next function.
    writeln!(out, "INTERVENTION {}", witness.interventions.len())?;
    let mut pairs = witness.interventions.iter();
    pairs.try_for_each(|&[own, input]| writeln!(out, "{} {}", literal(own), literal(input)))
}

/// Writes the gates that matter, and gives the literal of each. Without justice, `bad` is an output.
fn write_logic(
    circuit: &System,
    bad: Option<Signal>,
    binary: bool,
    out: &mut Vec<u8>,
) -> Result<impl Fn(Signal) -> usize + use<>> {
    let inputs: Vec<_> = circuit.inputs().collect();
    let (readers, with_justice) =
        (circuit.readers_of(circuit.roots().chain(bad)), circuit.bad().is_none());
    let used =
        |(node, gate): (usize, &Option<_>)| Some((node, (*gate)?)).filter(|_| readers[node] > 0);
    let gates: Vec<(usize, (Signal, Signal))> =
        circuit.gates.iter().enumerate().filter_map(used).collect();

    // AIGER numbers the inputs, then the latches, then the gates.
    let ports = inputs.iter().copied().chain(circuit.latches.iter().map(|latch| latch.signal));
    let mut literals = vec![0; circuit.gates.len()];
    let mut variables = 0;
    for node in ports.map(Signal::node).chain(gates.iter().map(|gate| gate.0)) {
        variables += 1;
        literals[node] = 2 * variables;
    }
    let own_literals = Vec::from_iter(gates.iter().map(|gate| literals[gate.0]));
    let literal = move |signal: Signal| literals[signal.node()] + usize::from(signal.is_inverted());

    let (magic, latches) = (if binary { "aig" } else { "aag" }, circuit.latches.len());
    let outputs = usize::from(!with_justice);
    write!(out, "{magic} {variables} {} {latches} {outputs} {}", inputs.len(), gates.len())?;
    if with_justice {
        write!(out, " {} {} 1 0", bad.iter().len(), circuit.constraints.len())?;
    }
    writeln!(out)?;
    for input in inputs.iter().filter(|_| !binary) {
        writeln!(out, "{}", literal(*input))?;
    }
    for latch in &circuit.latches {
        if !binary {
            write!(out, "{} ", literal(latch.signal))?;
        }
        match latch.reset.value().map_or(literal(latch.signal), usize::from) {
            0 => writeln!(out, "{}", literal(latch.next))?,
            reset => writeln!(out, "{} {reset}", literal(latch.next))?,
        }
    }
    for signal in bad.iter().chain(&circuit.constraints) {
        writeln!(out, "{}", literal(*signal))?;
    }
    if with_justice {
        // Tools disagree on a justice property without literals.
        let justice =
            if circuit.fairness().is_empty() { &[Signal::TRUE] } else { circuit.fairness() };
        writeln!(out, "{}", justice.len())?;
        justice.iter().try_for_each(|&signal| writeln!(out, "{}", literal(signal)))?;
    }
    for (&(_, (a, b)), own) in gates.iter().zip(own_literals) {
        let (first, second) = (literal(a).max(literal(b)), literal(a).min(literal(b)));
        match binary {
            true => {
                [own - first, first - second].into_iter().for_each(|delta| write_delta(delta, out))
            }
            false => writeln!(out, "{own} {first} {second}")?,
        }
    }
    Ok(literal)
}

/// The names that a new symbol may not have. ABC makes two more from a latch's, with these endings.
#[derive(Default)]
struct Symbols(FxHashMap<Box<str>, Use>);

const ENDINGS: [&str; 2] = ["L", "_in"];

#[derive(Clone, Copy, PartialEq)]
enum Use {
    Plain,
    /// The name with either ending is taken too.
    WithEndings,
}

impl Symbols {
    fn stems(name: &str) -> impl Iterator<Item = &str> {
        ENDINGS.into_iter().filter_map(|ending| name.strip_suffix(ending))
    }

    fn take(&mut self, name: &str, how: Use) {
        Self::stems(name).for_each(|stem| _ = self.0.entry(stem.into()).or_insert(Use::Plain));
        self.0.insert(name.into(), how);
    }

    fn is_taken(&self, name: &str) -> bool {
        self.0.contains_key(name)
            || Self::stems(name).any(|stem| self.0.get(stem) == Some(&Use::WithEndings))
    }

    /// `name`, with a number if it needs one.
    fn fresh(&mut self, name: &str) -> String {
        let (mut symbol, mut number) = (name.to_owned(), 0);
        while self.is_taken(&symbol) {
            number += 1;
            symbol = format!("{name}_{number}");
        }
        self.take(&symbol, Use::WithEndings);
        symbol
    }
}

/// A proposition keeps its name if a symbol can hold it. Every other name gives way.
fn write_symbols(circuit: &System, alphabet: &Alphabet, out: &mut Vec<u8>) -> Result<()> {
    let fits = |name: &&String| !name.trim().is_empty() && one_line(name) == **name;
    let mut symbols = Symbols::default();
    symbols.0.reserve(circuit.latches.len() + circuit.guesses.len());
    alphabet.propositions.iter().filter(fits).for_each(|name| symbols.take(name, Use::Plain));
    let mut fresh = |name: &str| symbols.fresh(name);
    for (position, name) in alphabet.propositions.iter().enumerate() {
        let symbol = match name {
            _ if fits(&name) => name.clone(),
            _ if one_line(name).trim().is_empty() => fresh(&format!("proposition{position}")),
            _ => fresh(&one_line(name)),
        };
        write!(out, "i{position} ")?;
        out.extend(alphabet.latin1.encode(name, &symbol));
        writeln!(out)?;
    }
    for (position, guess) in (circuit.propositions.len()..).zip(&circuit.guesses) {
        writeln!(out, "i{position} {}", fresh(&guess.name))?;
    }
    for (position, latch) in circuit.latches.iter().enumerate() {
        writeln!(out, "l{position} {}", fresh(&latch.name))?;
    }
    match circuit.bad() {
        Some(_) => writeln!(
            out,
            "o0 {}",
            fresh(if circuit.is_within { "not_included" } else { "not_universal" })
        ),
        None => writeln!(out, "j0 {}", fresh("complement_accepts")),
    }
}

/// Seven bits a byte, lowest first, with the high bit set on all but the last.
fn write_delta(mut delta: usize, out: &mut Vec<u8>) {
    while delta >= 0x80 {
        out.push(delta as u8 | 0x80);
        delta >>= 7;
    }
    out.push(delta as u8);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_symbol_meets_another_or_what_abc_makes_of_one() {
        let mut symbols = Symbols::default();
        ["p", "qL"].iter().for_each(|name| symbols.take(name, Use::Plain));
        let given =
            ["p", "pL", "q", "x", "x", "xL", "x_in", "y_in", "y"].map(|name| symbols.fresh(name));
        assert_eq!(given, ["p_1", "pL", "q_1", "x", "x_1", "xL_1", "x_in_1", "y_in", "y_1"]);
    }
}

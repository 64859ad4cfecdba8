//! Writes a circuit as AIGER.

use super::fingerprint::fingerprint;
use crate::automaton::Alphabet;
use crate::circuit::{Goal, Signal, System, Witness};
use crate::error::Error;
use crate::format::identifiers::{Meaning, one_line};
use crate::netlist::Parts;
use crate::support::OrderedMap;
use rustc_hash::FxHashMap;
use std::io::{Result, Write};

/// The propositions of `alphabet` are the first inputs. A `complement` goes into the comments, where other tools do not see it.
pub fn write(
    circuit: &System,
    complement: Option<&System>,
    (alphabet, meaning): (&Alphabet, Meaning),
    binary: bool,
    out: &mut Vec<u8>,
) -> Result<()> {
    _ = write_logic(circuit, Layout::for_export(circuit), binary, out)?;
    write_symbols(circuit, alphabet, meaning, out)?;
    write_origin(circuit, 1 + complement.iter().len(), out)?;
    let Some(complement) = complement else { return Ok(()) };
    writeln!(out, "complement of {:016x}", fingerprint(circuit, circuit.goal_signals()))?;
    _ = write_logic(complement, Layout::for_export(complement), false, out)?;
    write_origin(complement, 1, out)
}

fn write_origin(circuit: &System, version: usize, out: &mut Vec<u8>) -> Result<()> {
    let form = if circuit.bad().is_some() { "safety" } else { "justice" };
    let propositions = circuit.propositions.len();
    writeln!(out, "c\nelco aiger {form}, format version {version}\npropositions {propositions}")
}

/// Whether a file keeps each name, so that a later operation matches the same propositions.
pub fn check_names(alphabet: &Alphabet) -> crate::error::Result<()> {
    match alphabet.propositions.iter().find(|name| !is_symbol(name)) {
        Some(name) => Err(Error::Usage(format!("AIGER cannot hold the name {name:?}; rename it"))),
        None => Ok(()),
    }
}

fn is_symbol(name: &str) -> bool {
    !name.trim().is_empty() && one_line(name) == name
}

/// The model is a justice export with a further comment.
pub fn write_model(circuit: &System, alphabet: &Alphabet, out: &mut Vec<u8>) -> Result<()> {
    write(circuit, None, (alphabet, Meaning::of_complement(circuit)), true, out)?;
    writeln!(out, "elco certificate model, format version 1")
}

/// A circuit as it was read, with `goal` as its one property.
pub fn write_own_model(parts: &Parts, goal: &Goal, out: &mut Vec<u8>) -> Result<()> {
    let mut circuit = parts.logic.clone();
    circuit.goal = goal.clone();
    _ = write_logic(&circuit, Layout::of(parts, &circuit, circuit.bad()), true, out)?;
    writeln!(out, "c\nelco certificate model, format version 2")
}

/// For a model with these `parts`, or else for one that elco derived.
///
/// It has no symbols, since Certifaiger would read a `=` in one as a mapping.
/// Its first inputs and latches are then those of the model, by position.
pub fn write_witness(witness: &Witness, parts: Option<&Parts>, out: &mut Vec<u8>) -> Result<()> {
    let (circuit, bad) = (&witness.circuit, Some(witness.outside));
    let layout = parts.map_or(Layout { bad, ..Layout::for_export(circuit) }, |parts| {
        Layout::of(parts, circuit, bad)
    });
    let further = witness.interventions.iter().map(|pair| pair[0]).collect();
    let literal = write_logic(circuit, Layout { further, ..layout }, true, out)?;
    writeln!(out, "c\nelco certificate witness, format version {}", 1 + parts.iter().len())?;
    // Without this comment, Certifaiger would tie each latch to its next function.
    writeln!(out, "INTERVENTION {}", witness.interventions.len())?;
    let mut pairs = witness.interventions.iter();
    pairs.try_for_each(|&[own, input]| writeln!(out, "{} {}", literal(own), literal(input)))
}

/// Where the signals of a goal stand in a file.
#[derive(Default)]
struct Layout<'a> {
    output: Option<Signal>,
    bad: Option<Signal>,
    justice: Option<&'a [Signal]>,
    fairness: &'a [Signal],
    reset_functions: Option<&'a OrderedMap<usize, Signal>>,
    /// Signals that need a literal, though nothing in the file reads them.
    further: Vec<Signal>,
}

impl<'a> Layout<'a> {
    /// Tools disagree on a justice property without literals, so it gets one.
    fn for_export(circuit: &'a System) -> Self {
        Self {
            output: circuit.bad(),
            justice: circuit.bad().is_none().then(|| circuit.goal_signals()),
            ..Self::default()
        }
    }

    /// For `circuit`, which has the latches of `parts` first.
    fn of(parts: &'a Parts, circuit: &'a System, bad: Option<Signal>) -> Self {
        let split = circuit
            .bad()
            .is_none()
            .then(|| circuit.fairness().split_at(parts.logic.fairness().len()));
        let (fairness, justice) = split.unzip();
        Self {
            bad,
            justice,
            fairness: fairness.unwrap_or_default(),
            reset_functions: Some(&parts.reset_functions),
            ..Self::default()
        }
    }
}

/// Writes the gates that matter, and gives the literal of each.
fn write_logic(
    circuit: &System,
    layout: Layout,
    binary: bool,
    out: &mut Vec<u8>,
) -> Result<impl Fn(Signal) -> usize + use<>> {
    let Layout { output, bad, justice, fairness, reset_functions, further } = layout;
    let inputs: Vec<_> = circuit.inputs().collect();
    let resets = reset_functions.into_iter().flat_map(|own| own.values().copied());
    let readers = circuit.readers_of(circuit.roots().chain(bad).chain(resets).chain(further));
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
    let outputs = output.iter().len();
    write!(out, "{magic} {variables} {} {latches} {outputs} {}", inputs.len(), gates.len())?;
    if output.is_none() {
        write!(
            out,
            " {} {} {} {}",
            bad.iter().len(),
            circuit.constraints.len(),
            justice.iter().len(),
            fairness.len()
        )?;
    }
    writeln!(out)?;
    for input in inputs.iter().filter(|_| !binary) {
        writeln!(out, "{}", literal(*input))?;
    }
    for (position, latch) in circuit.latches.iter().enumerate() {
        if !binary {
            write!(out, "{} ", literal(latch.signal))?;
        }
        let first = reset_functions.and_then(|own| own.get(&position)).unwrap_or(&latch.signal);
        match latch.reset.value().map_or(literal(*first), usize::from) {
            0 => writeln!(out, "{}", literal(latch.next))?,
            reset => writeln!(out, "{} {reset}", literal(latch.next))?,
        }
    }
    for signal in output.iter().chain(&bad).chain(&circuit.constraints) {
        writeln!(out, "{}", literal(*signal))?;
    }
    justice.iter().try_for_each(|signals| writeln!(out, "{}", signals.len()))?;
    for &signal in justice.into_iter().flatten().chain(fairness) {
        writeln!(out, "{}", literal(signal))?;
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
fn write_symbols(
    circuit: &System,
    alphabet: &Alphabet,
    meaning: Meaning,
    out: &mut Vec<u8>,
) -> Result<()> {
    let fits = |name: &&String| is_symbol(name);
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
        Some(_) => writeln!(out, "o0 {}", fresh(meaning.output)),
        None => writeln!(out, "j0 {}", fresh(meaning.justice)),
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

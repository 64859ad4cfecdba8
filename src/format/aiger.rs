//! AIGER 1.9, binary and ASCII.

use super::identifiers::one_line;
use crate::circuit::{Circuit, Signal};
use std::io::{Result, Write};

/// Writes the gates that matter. `propositions` names the first inputs.
pub fn write(
    circuit: &Circuit,
    propositions: &[String],
    binary: bool,
    out: &mut Vec<u8>,
) -> Result<()> {
    let guesses = circuit.guesses.iter().map(|guess| (guess.signal, &guess.name));
    let inputs: Vec<_> =
        circuit.propositions.iter().copied().zip(propositions).chain(guesses).collect();
    let readers = circuit.readers();
    let used =
        |(node, gate): (usize, &Option<_>)| Some((node, (*gate)?)).filter(|_| readers[node] > 0);
    let gates: Vec<(usize, (Signal, Signal))> =
        circuit.gates.iter().enumerate().filter_map(used).collect();

    // AIGER numbers the inputs, then the latches, then the gates.
    let ports =
        inputs.iter().map(|input| input.0).chain(circuit.latches.iter().map(|latch| latch.signal));
    let mut literals = vec![0; circuit.gates.len()];
    let mut variables = 0;
    for node in ports.map(Signal::node).chain(gates.iter().map(|gate| gate.0)) {
        variables += 1;
        literals[node] = 2 * variables;
    }
    let literal = |signal: Signal| literals[signal.node()] + usize::from(signal.is_inverted());

    let (magic, latches) = (if binary { "aig" } else { "aag" }, circuit.latches.len());
    write!(
        out,
        "{magic} {variables} {} {latches} {} {}",
        inputs.len(),
        circuit.bad.iter().len(),
        gates.len()
    )?;
    if circuit.bad.is_none() {
        write!(out, " 0 {} 1 0", circuit.constraints.len())?;
    }
    writeln!(out)?;
    for input in inputs.iter().filter(|_| !binary) {
        writeln!(out, "{}", literal(input.0))?;
    }
    for latch in &circuit.latches {
        if !binary {
            write!(out, "{} ", literal(latch.signal))?;
        }
        writeln!(out, "{}{}", literal(latch.next), if latch.reset { " 1" } else { "" })?;
    }
    for signal in
        circuit.bad.iter().chain(circuit.constraints.iter().map(|constraint| &constraint.0))
    {
        writeln!(out, "{}", literal(*signal))?;
    }
    if circuit.bad.is_none() {
        // Tools disagree on a justice property without literals.
        let justice =
            if circuit.fairness.is_empty() { &[Signal::TRUE] } else { &circuit.fairness[..] };
        writeln!(out, "{}", justice.len())?;
        justice.iter().try_for_each(|&signal| writeln!(out, "{}", literal(signal)))?;
    }
    for &(node, (a, b)) in &gates {
        let (own, first, second) =
            (literals[node], literal(a).max(literal(b)), literal(a).min(literal(b)));
        match binary {
            true => {
                [own - first, first - second].into_iter().for_each(|delta| write_delta(delta, out))
            }
            false => writeln!(out, "{own} {first} {second}")?,
        }
    }
    for (position, (_, name)) in
        inputs.iter().enumerate().filter(|(_, input)| !input.1.trim().is_empty())
    {
        writeln!(out, "i{position} {}", one_line(name))?;
    }
    for (position, latch) in circuit.latches.iter().enumerate() {
        writeln!(out, "l{position} {}", one_line(&latch.name))?;
    }
    let (property, form) = match circuit.bad {
        Some(_) => ("o0 not_universal", "safety"),
        None => ("j0 complement_accepts", "justice"),
    };
    writeln!(
        out,
        "{property}\nc\nelco aiger {form}, format version 1\npropositions {}",
        propositions.len()
    )
}

/// Seven bits a byte, lowest first, with the high bit set on all but the last.
fn write_delta(mut delta: usize, out: &mut Vec<u8>) {
    while delta >= 0x80 {
        out.push(delta as u8 | 0x80);
        delta >>= 7;
    }
    out.push(delta as u8);
}

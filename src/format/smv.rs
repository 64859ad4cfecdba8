//! SMV for NuSMV and nuXmv, in the part of the grammar that both read.

use super::identifiers::{Identifiers, one_line};
use super::lexer::quoted;
use crate::circuit::{Signal, System};
use std::io::{Result, Write};

/// An expression that nests deeper than this gets a name although it is read only once.
const DEEPEST_EXPRESSION: u32 = 32;

/// Inputs are `VAR` and not `IVAR`, since constraints and fairness read them.
pub fn write(
    circuit: &System,
    propositions: &[String],
    claim: &str,
    out: &mut Vec<u8>,
) -> Result<()> {
    // No keyword begins like any of these names.
    let (mut identifiers, mut names) = (Identifiers::default(), vec![None; circuit.gates.len()]);
    let mut declare = |signal: Signal, name: &str, comment: &str, out: &mut Vec<u8>| {
        let identifier = names[signal.node()].insert(identifiers.fresh(name));
        writeln!(out, "  {identifier} : boolean;{comment}")
    };
    writeln!(out, "-- elco smv, format version 1\nMODULE main")?;
    if circuit.propositions.len() + circuit.guesses.len() + circuit.latches.len() > 0 {
        writeln!(out, "VAR")?;
    }
    for (&signal, name) in circuit.propositions.iter().zip(propositions) {
        declare(
            signal,
            &format!("p_{name}"),
            &format!(" -- proposition {}", one_line(&quoted(name))),
            out,
        )?;
    }
    circuit
        .guesses
        .iter()
        .try_for_each(|guess| declare(guess.signal, &guess.name, " -- guess", out))?;
    circuit.latches.iter().try_for_each(|latch| declare(latch.signal, &latch.name, "", out))?;

    let (readers, mut depths) = (circuit.readers(), vec![0; circuit.gates.len()]);
    let (mut printer, mut section) = (Printer { circuit, names }, "DEFINE\n");
    for (node, gate) in circuit.gates.iter().enumerate().filter(|(node, _)| readers[*node] > 0) {
        let Some((a, b)) = gate else { continue };
        depths[node] = 1 + depths[a.node()].max(depths[b.node()]);
        if readers[node] > 1 || depths[node] > DEEPEST_EXPRESSION {
            let name = identifiers.fresh(&format!("g{node}"));
            writeln!(
                out,
                "{}  {name} := {};",
                std::mem::take(&mut section),
                printer.gate(node, false)
            )?;
            (printer.names[node], depths[node]) = (Some(name), 0);
        }
    }
    if !circuit.latches.is_empty() {
        writeln!(out, "ASSIGN")?;
    }
    for latch in &circuit.latches {
        let name = printer.text(latch.signal);
        if let Some(reset) = latch.reset.value() {
            writeln!(out, "  init({name}) := {};", printer.text(Signal::constant(reset)))?;
        }
        writeln!(out, "  next({name}) := {};", printer.text(latch.next))?;
    }
    for &constraint in &circuit.constraints {
        writeln!(out, "INVAR {};", printer.text(constraint))?;
    }
    for &fair in circuit.fairness() {
        writeln!(out, "JUSTICE {};", printer.text(fair))?;
    }
    writeln!(out, "-- This holds exactly when {claim}.")?;
    match circuit.bad() {
        Some(bad) => writeln!(out, "INVARSPEC {};", printer.text(!bad)),
        None => writeln!(out, "LTLSPEC F FALSE;"),
    }
}

struct Printer<'c> {
    circuit: &'c System,
    names: Vec<Option<String>>,
}

impl Printer<'_> {
    fn text(&self, signal: Signal) -> String {
        match &self.names[signal.node()] {
            _ if signal == Signal::TRUE => "TRUE".into(),
            _ if signal == Signal::FALSE => "FALSE".into(),
            Some(name) => format!("{}{name}", if signal.is_inverted() { "!" } else { "" }),
            None => self.gate(signal.node(), signal.is_inverted()),
        }
    }

    /// An inverted gate reads better as a disjunction.
    fn gate(&self, node: usize, inverted: bool) -> String {
        let operands = self.circuit.gates[node].iter().flat_map(|&(a, b)| [a, b]).map(|operand| {
            let operand = if inverted { !operand } else { operand };
            let is_other_operator =
                self.names[operand.node()].is_none() && operand.is_inverted() != inverted;
            if is_other_operator { format!("({})", self.text(operand)) } else { self.text(operand) }
        });
        operands.collect::<Vec<_>>().join(if inverted { " | " } else { " & " })
    }
}

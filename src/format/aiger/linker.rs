//! Resolves the literals of a file, whose gates may come in any order.

use super::sections::{Latch, Literal, Sections};
use crate::circuit::{Goal, Reset, Signal, System};
use crate::format::fault::{Parsed, invalid};
use crate::netlist::{Netlist, Parts};
use crate::support::{Budget, OrderedMap};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
enum Definition {
    Built(Signal),
    /// A position among the gates.
    Waiting(u32),
    /// Its operands are being built, so meeting it again closes a cycle.
    Open(u32),
}

struct Linker<'a> {
    logic: System,
    /// By variable.
    definitions: FxHashMap<u32, Definition>,
    gates: &'a [[Literal; 3]],
    budget: &'a Budget<'a>,
}

pub fn link(sections: Sections, budget: &Budget) -> Parsed<Netlist> {
    let definitions = FxHashMap::from_iter([(0, Definition::Built(Signal::FALSE))]);
    let mut linker = Linker { logic: System::new(0), definitions, gates: &sections.gates, budget };
    for &input in &sections.inputs {
        let signal = linker.logic.guess(String::new(), None);
        linker.define(input, Definition::Built(signal))?;
    }
    for latch in &sections.latches {
        let reset = if latch.reset.value < 2 {
            Reset::To(latch.reset.value == 1)
        } else {
            Reset::Open(None)
        };
        let signal = linker.logic.latch(String::new(), None, reset);
        linker.define(latch.own, Definition::Built(signal))?;
    }
    for (position, gate) in (0..).zip(&sections.gates) {
        linker.define(gate[0], Definition::Waiting(position))?;
    }
    for gate in &sections.gates {
        linker.signal(gate[0])?;
    }
    for (position, latch) in sections.latches.iter().enumerate() {
        linker.logic.latches[position].next = linker.signal(latch.next)?;
    }
    linker.logic.constraints = linker.signals(&sections.constraints)?;
    linker.logic.goal = Goal::Fair(linker.signals(&sections.fairness)?);
    let has_functions =
        sections.latches.iter().any(|latch| ![0, 1, latch.own.value].contains(&latch.reset.value));
    let reset_functions = if has_functions {
        linker.reset_functions(&sections.latches)?
    } else {
        OrderedMap::default()
    };
    let agree = |(&position, &first): (&usize, &Signal)| {
        let latch = linker.logic.latches[position].signal;
        linker.logic.equal(latch, first)
    };
    let agreements = reset_functions.iter().map(agree).collect();
    let mut wires = Vec::new();
    for (value, name) in sections.wires {
        let Ok(signal) = linker.signal(Literal { value, offset: 0 }) else {
            return invalid(
                0,
                format!(
                    "a map is for another circuit: it names the literal {value}, which this one lacks"
                ),
            );
        };
        wires.push((name, signal));
    }
    let parts = Parts {
        resets_hold: linker.logic.all(agreements),
        reset_functions,
        outputs: linker.signals(&sections.outputs)?,
        bad: linker.signals(&sections.bad)?,
        justice: sections
            .justice
            .iter()
            .map(|literals| linker.signals(literals))
            .collect::<Parsed<_>>()?,
        gate_count: sections.gates.len(),
        origin: sections.origin,
        logic: linker.logic,
    };
    let mut circuit = Netlist::new(parts, sections.symbols, budget)?;
    wires.iter().for_each(|(name, signal)| circuit.names.add_wire(name, *signal));
    Ok(circuit)
}

impl Linker<'_> {
    fn define(&mut self, Literal { value, offset }: Literal, definition: Definition) -> Parsed<()> {
        const BYTES_PER_DEFINITION_WHILE_DOUBLING: usize = 30;
        if self.definitions.len() == self.definitions.capacity() {
            self.budget.reserve(self.definitions.len() * BYTES_PER_DEFINITION_WHILE_DOUBLING)?;
        }
        self.budget.spend(5)?;
        if value < 2 || value % 2 == 1 {
            return invalid(
                offset,
                format!("literal {value} is a constant or negated, and cannot be defined"),
            );
        }
        match self.definitions.insert(value / 2, definition) {
            Some(_) => invalid(offset, format!("literal {value} is defined twice")),
            None => Ok(()),
        }
    }

    fn definition(&self, Literal { value, offset }: Literal) -> Parsed<Definition> {
        match self.definitions.get(&(value / 2)) {
            Some(Definition::Built(signal)) => {
                Ok(Definition::Built(signal.inverted_if(value % 2 == 1)))
            }
            Some(&definition) => Ok(definition),
            None => invalid(
                offset,
                format!("literal {value} is undefined: no input, latch or gate is {}", value & !1),
            ),
        }
    }

    /// By position, the first value of each latch that has neither a constant nor itself there.
    fn reset_functions(&mut self, latches: &[Latch]) -> Parsed<OrderedMap<usize, Signal>> {
        let mut functions = OrderedMap::default();
        for (position, &Latch { own, reset, .. }) in latches.iter().enumerate() {
            if reset.value >= 2 && reset.value != own.value {
                functions.insert(position, self.signal(reset)?);
            }
        }
        // Take away what no first value depends on. Whatever stays lies on a cycle, or below one.
        let mut operands = self.logic.gates.clone();
        functions.iter().for_each(|(&at, &first)| {
            operands[self.logic.latches[at].signal.node()] = Some((first, first))
        });
        let both = |node: usize| operands[node].into_iter().flat_map(|(a, b)| [a.node(), b.node()]);
        let mut readers = vec![0u32; operands.len()];
        (0..operands.len()).flat_map(both).for_each(|node| readers[node] += 1);
        let mut unread = Vec::from_iter((0..operands.len()).filter(|&node| readers[node] == 0));
        while let Some(node) = unread.pop() {
            for operand in both(node) {
                readers[operand] -= 1;
                unread.extend((readers[operand] == 0).then_some(operand));
            }
        }
        match functions.keys().find(|&&at| readers[self.logic.latches[at].signal.node()] > 0) {
            Some(&at) => invalid(
                latches[at].reset.offset,
                "the reset of a latch is part of a cycle of resets, or is read by one",
            ),
            None => Ok(functions),
        }
    }

    fn signals(&mut self, literals: &[Literal]) -> Parsed<Vec<Signal>> {
        literals.iter().map(|&literal| self.signal(literal)).collect()
    }

    fn signal(&mut self, root: Literal) -> Parsed<Signal> {
        // Each is an operand of the one before.
        let mut path = vec![root];
        while let Some(&literal) = path.last() {
            let position = match self.definition(literal)? {
                Definition::Built(signal) if path.len() == 1 => return Ok(signal),
                Definition::Built(_) => {
                    path.pop();
                    continue;
                }
                Definition::Waiting(position) | Definition::Open(position) => position,
            };
            let [own, a, b] = self.gates[position as usize];
            self.definitions.insert(own.value / 2, Definition::Open(position));
            self.logic.afford(1, self.budget)?;
            match [(a, self.definition(a)?), (b, self.definition(b)?)] {
                [(_, Definition::Built(a)), (_, Definition::Built(b))] => {
                    self.definitions.insert(own.value / 2, Definition::Built(self.logic.and(a, b)));
                }
                [(open, Definition::Open(_)), _] | [_, (open, Definition::Open(_))] => {
                    let cause = format!(
                        "a cycle of gates: {} reads {}, which depends on it",
                        own.value,
                        open.value & !1
                    );
                    return invalid(open.offset, cause);
                }
                [(waiting, Definition::Waiting(_)), _] | [_, (waiting, _)] => path.push(waiting),
            }
        }
        unreachable!("the root stays on the path")
    }
}

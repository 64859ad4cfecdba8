//! Latches that never change, and those that always agree. The reachable states correspond one to one.
//!
//! Constants come from ternary simulation. For the others it supposes that all latches with one reset agree, and
//! splits those whose next values are then different gates, until none are. What is left holds by induction.

use super::edit::{Edit, Keep};
use crate::circuit::{Latch, Reset, Signal, System};
use crate::support::{Bounded, Budget, Cap, Groups, Id, Numbering};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// By gates. A round takes a few units for each and tells one more link of a chain apart,
/// so only chains of some 30 latches use this up.
const MERGING: Cap = Cap { fixed: 100_000, per_item: 150 };
/// A round on a large circuit misses the cache on every gate, so all of them together get this at most.
const LONGEST_MERGING: u64 = 15_000_000;
/// That does not pay for the two rounds which any merge needs on a larger circuit.
const MOST_GATES_TO_MERGE: usize = LONGEST_MERGING as usize / 6;

pub fn edit(system: &System, budget: &Budget) -> Bounded<Edit> {
    let varies = varying_latches(system, budget)?;
    let merged = |classes: &[u32]| {
        let mut firsts = vec![None; classes.len()];
        let pair = |(latch, class): (&Latch, &u32)| match varies[latch.signal.node()] {
            true => [latch.signal, *firsts[class.index()].get_or_insert(latch.signal)],
            false => [latch.signal, Signal::constant(latch.reset == Reset::To(true))],
        };
        let pairs = system.latches.iter().zip(classes).map(pair);
        Edit { replaced: pairs.filter(|[own, other]| own != other).collect(), ..Edit::default() }
    };
    let refine = || {
        let mut resets = Numbering::<u32, _>::default();
        let mut classes = Vec::from_iter(
            system
                .latches
                .iter()
                .map(|latch| resets.number(latch.reset.value().ok_or(latch.signal))),
        );
        let mut count = resets.len();
        while count < classes.len() {
            let supposed = merged(&classes).apply(system, Keep::AllLatches, budget)?.counterparts;
            let mut keys = Numbering::<u32, _>::default();
            for (class, latch) in classes.iter_mut().zip(&system.latches) {
                *class = keys.number((*class, supposed.of(latch.next)));
            }
            if std::mem::replace(&mut count, keys.len()) == keys.len() {
                break;
            }
        }
        Ok(classes)
    };
    let classes = match system.gates.len() <= MOST_GATES_TO_MERGE {
        true => budget.attempt(MERGING.of(system.gates.len()).min(LONGEST_MERGING), refine)?,
        false => None,
    };
    Ok(merged(&classes.map_or_else(|| alike_without_cycles(system, budget), Ok)?))
}

/// A class for each latch, in linear time. Latches agree if they have one reset and next values that are known to agree.
fn alike_without_cycles(system: &System, budget: &Budget) -> Bounded<Vec<u32>> {
    let position = |node| system.latches.binary_search_by_key(&node, |own| own.signal.node()).ok();
    if system.gates.len() > MOST_GATES_TO_MERGE {
        return Ok(u32::range(system.latches.len()).collect());
    }
    budget.spend(10 * system.gates.len())?;
    // By node, once it is visited: a node that always has its value.
    let (mut equals, mut known) = (vec![None; system.gates.len()], FxHashMap::default());
    let mut pending = Vec::from_iter(system.latches.iter().map(|own| (own.signal.node(), false)));
    while let Some((node, has_operands)) = pending.pop() {
        let latch = position(node).map(|own| &system.latches[own]);
        let (reset, operands) = match (system.gates[node], latch) {
            (Some(operands), _) => (None, operands.into()),
            (_, Some(&Latch { reset: Reset::To(value), next, .. })) => (Some(value), [next; 2]),
            _ => continue,
        };
        if has_operands {
            let [a, b] = operands.map(|own: Signal| {
                Signal::of_node(equals[own.node()].unwrap_or(own.node()))
                    .inverted_if(own.is_inverted())
            });
            equals[node] = Some(*known.entry((reset, a.min(b), a.max(b))).or_insert(node));
        } else if equals[node].is_none() {
            equals[node] = Some(node);
            pending.push((node, true));
            pending.extend(operands.map(|own| (own.node(), false)));
        }
    }
    let class = |(own, latch): (usize, &Latch)| {
        equals[latch.signal.node()].and_then(position).unwrap_or(own)
    };
    Ok(system.latches.iter().enumerate().map(class).map(u32::new).collect())
}

/// For each node, whether it may differ from its value at the start with all inputs false.
///
/// This is simulation in three values: a gate is constant if both operands are, or one is false.
fn varying_latches(circuit: &System, budget: &Budget) -> Bounded<Vec<bool>> {
    const BYTES_PER_GATE: usize = 16;
    budget.reserve(BYTES_PER_GATE * circuit.gates.len())?;
    budget.spend(4 * circuit.gates.len())?;
    let mut values = vec![false; circuit.gates.len()];
    let value = |values: &[bool], signal: Signal| values[signal.node()] != signal.is_inverted();
    let mut pending: VecDeque<usize> = circuit.inputs().map(Signal::node).collect();
    circuit
        .latches
        .iter()
        .for_each(|latch| values[latch.signal.node()] = latch.reset == Reset::To(true));
    for (node, gate) in circuit.gates.iter().enumerate() {
        if let Some((a, b)) = *gate {
            values[node] = value(&values, a) && value(&values, b);
        }
    }
    for latch in &circuit.latches {
        pending.extend(
            (Some(value(&values, latch.next)) != latch.reset.value())
                .then_some(latch.signal.node()),
        );
    }
    let gates = circuit.gates.iter().enumerate().filter_map(|(node, gate)| Some((node, (*gate)?)));
    let reads = gates
        .flat_map(|(node, (a, b))| [(a, node), (b, node)])
        .chain(circuit.latches.iter().map(|latch| (latch.next, latch.signal.node())))
        .map(|(operand, reader)| (u32::new(operand.node()), u32::new(reader)));
    let (readers, mut varies) = (Groups::new(values.len(), reads), vec![false; values.len()]);
    // Breadth first, the misses of the cache overlap.
    while let Some(node) = pending.pop_front() {
        let is_off = |signal: Signal| !varies[signal.node()] && !value(&values, signal);
        if !varies[node] && !circuit.gates[node].is_some_and(|(a, b)| is_off(a) || is_off(b)) {
            varies[node] = true;
            pending.extend(readers[u32::new(node)].iter().map(|reader| reader.index()));
        }
    }
    Ok(varies)
}

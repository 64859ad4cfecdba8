//! Circuits with fewer latches that accept the same words.

use super::{Copies, Goal, Guess, Latch, Owner, Reset, Signal, Summary, System};
use crate::support::{Bounded, Budget, Cap, Groups, Id, Numbering};
use std::collections::VecDeque;

/// By gates. A round takes a few units for each and tells one more link of a chain apart,
/// so only chains of some 30 latches use this up, and those have nothing to merge.
const MERGING: Cap = Cap { fixed: 100_000, per_item: 150 };
/// A round on a large circuit misses the cache on every gate, so all of them together get this at most.
const LONGEST_MERGING: u64 = 15_000_000;
/// That does not pay for the two rounds which any merge needs on a larger circuit.
const MOST_GATES_TO_MERGE: usize = LONGEST_MERGING as usize / 6;

/// A copy of a circuit in the making, with the signal that stands for each old node.
pub(super) struct Rebuild<'a> {
    old: &'a System,
    pub new: System,
    signals: Vec<Option<Signal>>,
    /// The old latch behind each of the first new ones.
    kept: Vec<&'a Latch>,
}

impl<'a> Rebuild<'a> {
    /// It has the inputs, and no latch yet.
    pub fn new(old: &'a System) -> Self {
        let (mut new, mut signals) =
            (System::new(old.propositions.len()), vec![None; old.gates.len()]);
        for &signal in old.propositions.iter().chain([&Signal::FALSE]) {
            signals[signal.node()] = Some(signal);
        }
        for Guess { signal, name, owner } in &old.guesses {
            signals[signal.node()] = Some(new.guess(name.clone(), *owner));
        }
        Self { old, new, signals, kept: Vec::new() }
    }

    /// All calls come before any other latch is added.
    pub fn keep(&mut self, latch: &'a Latch) -> Signal {
        let signal = self.new.latch(latch.name.clone(), latch.owner, latch.reset);
        self.replace(latch, signal);
        self.kept.push(latch);
        signal
    }

    pub fn replace(&mut self, latch: &Latch, signal: Signal) {
        self.signals[latch.signal.node()] = Some(signal);
    }

    /// Copies each gate that depends on no latch that was left out.
    fn copy_gates(&mut self, budget: &Budget) -> Bounded<()> {
        // The copy may be far smaller, so it is paid for as it grows.
        const INSTALMENT: usize = 1 << 14;
        for (node, gate) in self.old.gates.iter().enumerate() {
            if node % INSTALMENT == 0 {
                self.new.afford(INSTALMENT.min(self.old.gates.len() - node), budget)?;
            }
            if let Some((a, b)) = gate.and_then(|(a, b)| self.get(a).zip(self.get(b))) {
                self.signals[node] = Some(self.new.and(a, b));
            }
        }
        Ok(())
    }

    fn get(&self, signal: Signal) -> Option<Signal> {
        Some(self.signals[signal.node()]?.inverted_if(signal.is_inverted()))
    }

    fn needed(&self, signal: Signal) -> Signal {
        self.get(signal).expect("only latches that nothing reads are left out")
    }

    /// The new circuit, and what stands there for each old latch that has a counterpart.
    pub fn finish(mut self, budget: &Budget) -> Bounded<(System, Vec<Option<Signal>>)> {
        self.copy_gates(budget)?;
        for position in 0..self.kept.len() {
            self.new.latches[position].next = self.needed(self.kept[position].next);
        }
        for &constraint in &self.old.constraints {
            self.new.require(self.needed(constraint));
        }
        self.new.goal = self.old.goal.map(|signal| self.needed(signal));
        let copy = |summary: &Summary| {
            let members =
                summary.members.iter().map(|&(member, state)| Some((self.get(member)?, state)));
            Some(Summary { any: self.get(summary.any)?, members: members.collect::<Option<_>>()? })
        };
        self.new.summaries = self.old.summaries.iter().filter_map(copy).collect();
        let counterparts = self.old.latches.iter().map(|latch| self.get(latch.signal)).collect();
        Ok((self.new, counterparts))
    }
}

/// Removes the latches that never change, and merges those that always agree.
/// Returns what stands for each old latch: a constant or a latch.
///
/// The reachable states of the two circuits correspond one to one.
pub fn merge_latches(circuit: &System, budget: &Budget) -> Bounded<(System, Vec<Signal>)> {
    let varies = varying_latches(circuit, budget)?;
    let merge = |classes: &[u32]| {
        let (mut rebuild, mut firsts) = (Rebuild::new(circuit), vec![None; classes.len() + 1]);
        for (latch, class) in circuit.latches.iter().zip(classes) {
            let signal = match varies[latch.signal.node()] {
                true => *firsts[class.index()].get_or_insert_with(|| rebuild.keep(latch)),
                false => Signal::constant(latch.reset == Reset::To(true)),
            };
            rebuild.replace(latch, signal);
        }
        rebuild
    };
    // Suppose that all latches with one reset agree, and split them until that is inductive.
    let refine = || {
        let (mut classes, mut count) = (vec![0; circuit.latches.len()], 0);
        let mut resets = Numbering::<u32, _>::default();
        for (class, latch) in classes.iter_mut().zip(&circuit.latches) {
            *class = resets.number(latch.reset.value().ok_or(latch.signal));
        }
        loop {
            let (mut supposed, mut keys) = (merge(&classes), Numbering::<u32, _>::default());
            supposed.copy_gates(budget)?;
            for (class, latch) in classes.iter_mut().zip(&circuit.latches) {
                *class = keys.number((*class, supposed.needed(latch.next)));
            }
            if std::mem::replace(&mut count, keys.len()) == keys.len() || count == classes.len() {
                return Ok(classes);
            }
        }
    };
    let classes = match circuit.gates.len() <= MOST_GATES_TO_MERGE {
        true => budget.attempt(MERGING.of(circuit.gates.len()).min(LONGEST_MERGING), refine)?,
        false => None,
    };
    let classes = classes.unwrap_or_else(|| u32::range(circuit.latches.len()).collect());
    let (merged, counterparts) = merge(&classes).finish(budget)?;
    Ok((merged, counterparts.into_iter().flatten().collect()))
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

/// Removes the latches on which no constraint and no fairness signal depends, and the
/// fairness signals that add nothing. The states are then no longer the macrostates.
pub fn drop_unobserved(circuit: &System, budget: &Budget) -> Bounded<System> {
    let observed =
        circuit.influence(circuit.constraints.iter().chain(circuit.goal.signals()).copied());
    let mut rebuild = Rebuild::new(circuit);
    circuit
        .latches
        .iter()
        .filter(|latch| observed[latch.signal.node()])
        .for_each(|latch| _ = rebuild.keep(latch));
    let mut result = rebuild.finish(budget)?.0;
    let mut seen = rustc_hash::FxHashSet::from_iter([Signal::TRUE]);
    if let Goal::Fair(signals) = &mut result.goal {
        signals.retain(|&fair| seen.insert(fair));
    }
    Ok(result)
}

/// Where many latches only remember facts about the last letter, remembers its propositions instead.
///
/// Such a latch is its reset on the first step, and later its function of the propositions before.
pub fn retime(circuit: &System, budget: &Budget) -> Bounded<System> {
    let chosen = super::retiming::worthwhile(circuit, budget)?;
    let mut rebuild = Rebuild::new(circuit);
    let latches = || circuit.latches.iter().zip(&chosen);
    latches().filter(|(_, chosen)| !**chosen).for_each(|(latch, _)| _ = rebuild.keep(latch));
    let started = rebuild.new.started("started");
    let needed =
        circuit.cone(latches().filter(|(_, chosen)| **chosen).map(|(latch, _)| latch.next));
    let mut before = Copies::for_nodes_of(circuit);
    for (index, &proposition) in
        (0..).zip(&circuit.propositions).filter(|(_, signal)| needed[signal.node()])
    {
        let last =
            rebuild.new.latch(format!("last{index}"), Some(Owner::Proposition(index)), false);
        rebuild.new.set_next(last, proposition);
        before.set(proposition.node(), last);
    }
    for (node, gate) in circuit.gates.iter().enumerate().filter(|(node, _)| needed[*node]) {
        if let Some((a, b)) = *gate {
            before.set(node, rebuild.new.and(before.of(a), before.of(b)));
        }
    }
    for (latch, _) in latches().filter(|(_, chosen)| **chosen) {
        let signal = rebuild.new.select(
            started,
            before.of(latch.next),
            Signal::constant(latch.reset == Reset::To(true)),
        );
        rebuild.replace(latch, signal);
    }
    Ok(rebuild.finish(budget)?.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::Phase;
    use fastrand::Rng;
    use std::collections::BTreeSet;

    /// A signal's values step by step, with a bit for each of 64 runs.
    type Trace = Vec<u64>;

    /// Two copies of one machine, of which the second may differ in a gate, and facts about the last letter.
    fn random_circuit(rng: &mut Rng) -> System {
        let mut circuit = System::new(2);
        let (seed, mut inputs) = (rng.u64(..), circuit.propositions.clone());
        let pick = |signals: &[Signal], rng: &mut Rng| {
            signals[rng.usize(..signals.len())].inverted_if(rng.bool())
        };
        for _ in 0..rng.usize(..6) {
            let fact = circuit.latch(String::new(), None, rng.bool());
            let next = circuit.and(pick(&inputs[..2], rng), pick(&inputs[..2], rng));
            circuit.set_next(fact, next);
            inputs.push(fact);
        }
        inputs.push(circuit.guess(String::new(), None));
        for flaw in [None, Some(rng.usize(..20))] {
            let same = &mut Rng::with_seed(seed);
            let latches = [(); 5].map(|()| circuit.latch(String::new(), None, same.u8(..4) == 0));
            let mut signals = [&inputs, &latches[..], &latches].concat();
            for gate in 0..10 {
                let [a, b] = [(); 2].map(|()| pick(&signals, same));
                signals.push(circuit.and(a.inverted_if(flaw == Some(gate)), b));
            }
            let own = &signals[inputs.len()..];
            latches.iter().for_each(|&latch| circuit.set_next(latch, pick(own, same)));
            circuit.require(pick(own, rng));
            (0..2).for_each(|_| circuit.require_often(pick(own, rng)));
        }
        circuit
    }

    /// Whether all constraints hold, and each fairness signal that is not always true, on the same random inputs.
    fn behaviour(circuit: &System) -> (Trace, BTreeSet<Trace>) {
        let (mut rng, mut values) = (Rng::with_seed(1), vec![0; circuit.gates.len()]);
        let bits = |value: bool| if value { u64::MAX } else { 0 };
        let read = |values: &[u64], at: Signal| values[at.node()] ^ bits(at.is_inverted());
        let mut state = Vec::from_iter(
            circuit.latches.iter().map(|latch| bits(latch.reset == Reset::To(true))),
        );
        let (mut allowed, mut fair) = (Trace::new(), vec![Trace::new(); circuit.fairness().len()]);
        for _ in 0..16 {
            circuit.inputs().for_each(|input| values[input.node()] = rng.u64(..));
            for (latch, &value) in circuit.latches.iter().zip(&state) {
                values[latch.signal.node()] = value;
            }
            for (node, gate) in circuit.gates.iter().enumerate() {
                gate.inspect(|&(a, b)| values[node] = read(&values, a) & read(&values, b));
            }
            allowed.push(circuit.constraints.iter().fold(!0, |all, &c| all & read(&values, c)));
            (fair.iter_mut().zip(circuit.fairness()))
                .for_each(|(trace, &signal)| trace.push(read(&values, signal)));
            state = circuit.latches.iter().map(|latch| read(&values, latch.next)).collect();
        }
        (allowed, fair.into_iter().filter(|trace| trace.iter().any(|&bits| bits != !0)).collect())
    }

    #[test]
    fn each_simplification_keeps_the_behaviour_and_saves_latches() {
        type Pass = fn(&System, &Budget) -> Bounded<System>;
        let merge: Pass = |circuit, budget| Ok(merge_latches(circuit, budget)?.0);
        let budget = Budget::unlimited(Phase::BuildingCircuit);
        for (pass, least_share) in [(merge, 80), (drop_unobserved, 80), (retime, 20)] {
            let shrinks = |&seed: &u64| {
                let before = random_circuit(&mut Rng::with_seed(seed));
                let after = pass(&before, &budget).unwrap();
                assert_eq!(behaviour(&before), behaviour(&after), "seed {seed}");
                // Retiming adds one, which tells the first step from the others.
                assert!(after.latches.len() <= before.latches.len() + 1, "seed {seed}");
                after.latches.len() < before.latches.len()
            };
            let percent = (0..1000).filter(shrinks).count() / 10;
            assert!(percent >= least_share, "{percent}");
        }
    }
}

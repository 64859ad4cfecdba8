//! The value of every signal along a witness, and the signals that explain it.

use super::design::Netlist;
use super::stimulus::Stimulus;
use crate::circuit::{Signal, Simulator};
use crate::support::{Bounded, Budget, OrderedMap};
use rustc_hash::FxHashSet;

/// Yosys makes up such names for first values, undefined values and the latches of an assertion.
fn is_made_up(name: &str) -> bool {
    name.starts_with("init:") || name.starts_with('$') || name.contains("_witness_.")
}

pub struct Simulation<'a> {
    netlist: &'a Netlist,
    /// For each step, a bit for each node.
    steps: Vec<Vec<u64>>,
}

impl<'a> Simulation<'a> {
    pub fn new(netlist: &'a Netlist, stimulus: &Stimulus, budget: &Budget) -> Bounded<Self> {
        let logic = &netlist.parts.logic;
        budget.reserve(stimulus.inputs.len() * logic.gates.len() / 8)?;
        let (mut simulator, mut steps) = (Simulator::new(logic), Vec::new());
        for (latch, bit) in logic.latches.iter().zip(stimulus.first_latches.bytes()) {
            simulator.set_all(latch.signal, bit == b'1');
        }
        for inputs in &stimulus.inputs {
            let inputs = logic.inputs().zip(inputs.bytes());
            inputs.for_each(|(input, bit)| simulator.set_all(input, bit == b'1'));
            simulator.evaluate(budget)?;
            let pack = |nodes: &[u64]| nodes.iter().rev().fold(0, |all, own| all << 1 | own & 1);
            steps.push(simulator.values().chunks(64).map(pack).collect());
            simulator.advance();
        }
        Ok(Self { netlist, steps })
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    pub fn value(&self, step: usize, signal: Signal) -> bool {
        (self.steps[step][signal.node() / 64] >> (signal.node() % 64) & 1 == 1)
            != signal.is_inverted()
    }

    /// The nearest signals with names from the source that `roots` are computed from, in this step or through other latches.
    pub fn named_sources(&self, roots: &[Signal]) -> OrderedMap<&'a str, Signal> {
        let (logic, mut named) = (&self.netlist.parts.logic, self.netlist.named_signals());
        named.retain(|name, _| !is_made_up(name));
        let nodes: FxHashSet<usize> = named.values().map(|own| own.node()).collect();
        let is_reached = logic.reached(roots.iter().copied(), |node| {
            let latch = || logic.latches.binary_search_by_key(&node, |own| own.signal.node()).ok();
            if nodes.contains(&node) {
                Some(Signal::FALSE)
            } else {
                Some(logic.latches[latch()?].next)
            }
        });
        // A signal with several names is shown under the first.
        let mut is_shown = FxHashSet::from_iter([Signal::FALSE.node()]);
        named.retain(|_, own| is_reached[own.node()] && is_shown.insert(own.node()));
        named
    }

    /// The inputs whose values, in some steps, suffice for those of the constraints and of `roots` from the step `first` on.
    /// A false gate needs only one false operand. An input that Yosys made up counts only if it is ever true.
    pub fn inputs_that_matter(
        &self,
        roots: &[Signal],
        first: usize,
        budget: &Budget,
    ) -> Bounded<OrderedMap<&'a str, Signal>> {
        let logic = &self.netlist.parts.logic;
        let (mut matters, mut pending) = (vec![false; logic.gates.len()], Vec::new());
        let mut visited = vec![usize::MAX; logic.gates.len()];
        for step in (0..self.len()).rev() {
            pending.extend(logic.constraints.iter().chain(roots.iter().filter(|_| step >= first)));
            let mut earlier = Vec::new();
            while let Some(node) = pending.pop().map(Signal::node) {
                if std::mem::replace(&mut visited[node], step) == step {
                    continue;
                }
                budget.spend(3)?;
                matters[node] = true;
                match logic.gates[node] {
                    Some((a, b)) if self.value(step, Signal::of_node(node)) => {
                        pending.extend([a, b])
                    }
                    Some((a, b)) => {
                        let reasons = [a, b].into_iter().filter(|&own| !self.value(step, own));
                        pending.extend(reasons.min_by_key(|own| !matters[own.node()]));
                    }
                    None => {
                        let latch =
                            logic.latches.binary_search_by_key(&node, |own| own.signal.node());
                        earlier.extend(latch.map(|own| logic.latches[own].next));
                    }
                }
            }
            pending = earlier;
        }
        let is_ever_true = |own| (0..self.len()).any(|step| self.value(step, own));
        let inputs = self.netlist.inputs().iter().map(String::as_str).zip(logic.inputs());
        let needed = inputs.filter(|(_, own)| matters[own.node()]);
        Ok(needed.filter(|&(name, own)| !is_made_up(name) || is_ever_true(own)).collect())
    }
}

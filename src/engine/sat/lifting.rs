//! From one state to all that agree with it on the latches that matter.
//!
//! With the inputs as they are, a true gate needs both its operands and a false one only one false operand.
//! Following those from some signals down to the latches gives a cube in which the signals keep their values.

use super::lemmas::Cube;
use crate::circuit::{Signal, System};
use crate::support::{Bounded, Budget};

pub struct Lifter<'a> {
    system: &'a System,
    /// By node. An entry counts only if its visit is one of the present call's.
    nodes: Vec<Node>,
    visit: u32,
    pending: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
struct Node {
    visit: u32,
    value: bool,
    /// That of the least wanted latch that its value needs, or 0 if inputs suffice.
    cost: f32,
}

impl<'a> Lifter<'a> {
    pub fn new(system: &'a System) -> Self {
        Self {
            system,
            nodes: vec![Node::default(); system.gates.len()],
            visit: 0,
            pending: Vec::new(),
        }
    }

    /// A cube that keeps `targets` and the constraints true. `leaf` gives the value of an input or latch, and what it costs.
    pub fn lift(
        &mut self,
        targets: &[Signal],
        leaf: impl Fn(Signal) -> (bool, Option<f32>),
        budget: &Budget,
    ) -> Bounded<Cube> {
        let (evaluated, needed) = (self.visit + 1, self.visit + 2);
        self.visit = needed;
        let roots = targets.iter().chain(&self.system.constraints).map(|own| own.node());
        let (nodes, pending, mut work) = (&mut self.nodes, &mut self.pending, 0);
        let holds =
            |nodes: &[Node], signal: Signal| nodes[signal.node()].value != signal.is_inverted();
        pending.extend(roots.clone());
        while let Some(&node) = pending.last() {
            work += 1;
            let (value, cost) = match self.system.gates[node] {
                _ if nodes[node].visit == evaluated => (nodes[node].value, nodes[node].cost),
                None => {
                    let (value, cost) = leaf(Signal::of_node(node));
                    (value, cost.unwrap_or(0.0))
                }
                Some((a, _)) if nodes[a.node()].visit != evaluated => {
                    pending.push(a.node());
                    continue;
                }
                Some((a, _)) if !holds(nodes, a) && nodes[a.node()].cost == 0.0 => (false, 0.0),
                Some((_, b)) if nodes[b.node()].visit != evaluated => {
                    pending.push(b.node());
                    continue;
                }
                Some((a, b)) => {
                    let [of_a, of_b] = [a, b].map(|own| nodes[own.node()].cost);
                    match (holds(nodes, a), holds(nodes, b)) {
                        (true, true) => (true, of_a.max(of_b)),
                        (false, false) => (false, of_a.min(of_b)),
                        (false, true) => (false, of_a),
                        (true, false) => (false, of_b),
                    }
                }
            };
            nodes[node] = Node { visit: evaluated, value, cost };
            pending.pop();
        }
        let mut literals = Vec::new();
        pending.extend(roots);
        while let Some(node) = pending.pop() {
            if nodes[node].cost == 0.0
                || std::mem::replace(&mut nodes[node].visit, needed) == needed
            {
                continue;
            }
            match self.system.gates[node] {
                None => literals.push(Signal::of_node(node).inverted_if(!nodes[node].value)),
                Some((a, b)) if nodes[node].value => pending.extend([a.node(), b.node()]),
                Some((a, b)) => {
                    let price = |own: Signal| match nodes[own.node()] {
                        _ if holds(nodes, own) => f32::INFINITY,
                        Node { visit, .. } if visit == needed => 0.0,
                        Node { cost, .. } => cost,
                    };
                    pending.push(if price(a) <= price(b) { a.node() } else { b.node() });
                }
            }
        }
        budget.spend(work)?;
        Ok(Cube::new(literals))
    }
}

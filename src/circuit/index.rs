//! Finds the gate that has two given operands, so that none is made twice.
//!
//! A hash table would miss the cache on every gate of a large circuit. But most nodes have few readers,
//! made soon after them or in their order. So a gate goes on a short list of its later operand, or if
//! that is full of its earlier one, and only then into a table. A full list stays full, so a search
//! that comes to a list with room has seen every place where the gate could be.

use rustc_hash::FxHashMap;

/// A position among a circuit's nodes. The first is a constant, and so ends a list.
type Node = u32;

const LONGEST_LIST: usize = 8;

#[derive(Clone, Copy, Default)]
struct Links {
    /// The newest gate on this node's list.
    newest: Node,
    /// The next older gate on the list that this node is on.
    older: Node,
}

#[derive(Clone, Default)]
pub struct Index {
    links: Vec<Links>,
    crowded: FxHashMap<[u32; 2], Node>,
}

impl Index {
    /// What the table takes at once if it is about to double. The vectors fill their room bit by bit.
    pub fn bytes_to_grow(&self) -> usize {
        const BYTES_PER_ENTRY_WHILE_DOUBLING: usize = 30;
        let (entries, room) = (self.crowded.len(), self.crowded.capacity());
        if entries > room - room / 8 { room * BYTES_PER_ENTRY_WHILE_DOUBLING } else { 0 }
    }

    /// The gate on these `literals`, which `is_it` recognizes. If there is none, `fresh` now is.
    /// A literal is twice a node before `fresh`, plus a sign.
    #[inline]
    pub fn find_or_add(
        &mut self,
        literals: [u32; 2],
        fresh: Node,
        is_it: impl Fn(usize) -> bool,
    ) -> Node {
        self.links.resize(fresh as usize + 1, Links::default());
        for owner in [literals[1], literals[0]].map(|literal| literal as usize / 2) {
            let (mut gate, mut length) = (self.links[owner].newest, 0);
            while gate != 0 {
                if is_it(gate as usize) {
                    return gate;
                }
                (gate, length) = (self.links[gate as usize].older, length + 1);
            }
            if length < LONGEST_LIST {
                self.links[fresh as usize].older =
                    std::mem::replace(&mut self.links[owner].newest, fresh);
                return fresh;
            }
        }
        *self.crowded.entry(literals).or_insert(fresh)
    }
}

#[cfg(test)]
mod tests {
    use crate::circuit::System;
    use std::collections::HashMap;

    /// Few nodes get most readers, so their lists fill up.
    #[test]
    fn equal_operands_give_one_gate_and_others_do_not() {
        let (mut rng, mut circuit) = (fastrand::Rng::with_seed(1), System::new(12));
        let (mut signals, mut known) = (circuit.propositions.clone(), HashMap::new());
        for _ in 0..5000 {
            let [a, b] = [12, signals.len()].map(|wide| {
                let count = if rng.bool() { wide } else { 12 };
                signals[rng.usize(..count)].inverted_if(rng.bool())
            });
            if a.node() != b.node() {
                let (gate, operands) = (circuit.and(a, b), (a.min(b), a.max(b)));
                assert_eq!(circuit.gates[gate.node()], Some(operands));
                assert_eq!(*known.entry(operands).or_insert(gate), gate);
                signals.push(gate);
            }
        }
        assert!(!circuit.index.crowded.is_empty());
    }
}

//! A deterministic monitor for a deterministic block: its runs, oldest first.
//!
//! A run that stays in the block comes to rest in one slot, which then shows its colours.
//! The idea is that of Li, Turrini, Feng, Vardi and Zhang (CAV 2022) for Büchi automata.

use super::{Block, View};
use crate::support::BitSet;

/// Writes the next list of states, and the colours of the leading slots that kept their runs.
pub fn step(block: &Block, view: &View, runs: &[u32], next: &mut Vec<u32>, kept: &mut Vec<BitSet>) {
    let mut taken = BitSet::new();
    for (slot, &state) in runs.iter().enumerate() {
        let mut edges = view.edges_from(block, state).peekable();
        let Some(target) = edges.peek().map(|edge| edge.target) else { continue };
        if taken.contains(target) {
            continue;
        }
        taken.insert(target);
        if next.len() == slot {
            // Parallel edges occur only without `Fin`, where a run may take them in turn.
            kept.push(edges.fold(BitSet::new(), |all, edge| all.union(block.colours_of(edge))));
        }
        next.push(target);
    }
    next.extend(view.upcoming.minus(&taken).iter());
}

pub fn describe(runs: &[u32], name: impl Fn(u32) -> String) -> String {
    format!("<{}>", runs.iter().map(|&state| name(state)).collect::<Vec<_>>().join(","))
}

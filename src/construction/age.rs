//! A deterministic monitor for a deterministic block: its runs, oldest first.
//!
//! A run that stays in the block comes to rest in one slot, which then shows its colours.
//! The idea is that of Li, Turrini, Feng, Vardi and Zhang (CAV 2022) for Büchi automata.

use super::{Block, View};
use crate::support::BitSet;

/// A buffer that steps reuse.
#[derive(Default)]
pub struct Age {
    /// For each state, the position of its first edge in the view. An entry may be stale.
    first_edge: Vec<u32>,
}

impl Age {
    /// Writes the next list of states, and the colours of the leading slots that kept their runs.
    pub fn step(
        &mut self,
        block: &Block,
        view: &View,
        runs: &[u32],
        next: &mut Vec<u32>,
        kept: &mut Vec<BitSet>,
    ) {
        let edge = |id: &u32| &block.edges[*id as usize];
        self.first_edge.resize(block.origins.len(), 0);
        for (position, id) in view.edges.iter().enumerate().rev() {
            self.first_edge[edge(id).source as usize] = position as u32;
        }
        let mut taken = BitSet::new();
        for (slot, &state) in runs.iter().enumerate() {
            let rest =
                view.edges.get(self.first_edge[state as usize] as usize..).unwrap_or_default();
            let mut edges = rest.iter().map(edge).take_while(|edge| edge.source == state);
            let Some(first) = edges.next().filter(|edge| !taken.contains(edge.target)) else {
                continue;
            };
            taken.insert(first.target);
            if next.len() == slot {
                // Parallel edges occur only without `Fin`, where a run may take them in turn.
                kept.push(edges.fold(block.colours_of(first).clone(), |all, edge| {
                    all.union(block.colours_of(edge))
                }));
            }
            next.push(first.target);
        }
        next.extend(view.upcoming.iter().filter(|&state| !taken.contains(state)));
    }
}

pub fn describe(runs: &[u32], name: impl Fn(u32) -> String) -> String {
    format!("<{}>", runs.iter().map(|&state| name(state)).collect::<Vec<_>>().join(","))
}

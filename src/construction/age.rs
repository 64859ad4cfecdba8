//! A deterministic monitor for a deterministic block: its runs, oldest first.
//!
//! New runs join at the end, and of two that merge the older stays. So a run only ever moves
//! toward the front, and one that stays in the block comes to rest in one slot, which then shows
//! its colours. Conversely, a slot that stops moving holds one run for ever. The block thus has no
//! accepting run exactly when each slot moves again and again or violates the condition.
//! The idea is that of Li, Turrini, Feng, Vardi and Zhang (CAV 2022) for Büchi automata.

use super::{Place, View};
use crate::automaton::Colours;
use crate::support::{BitSet, Id, ScratchMap};

/// Takes steps. Its map is kept only to save allocations.
#[derive(Default)]
pub struct Age {
    /// For each place, the position of its first edge in the view.
    first_edge: ScratchMap<Place, u32>,
}

impl Age {
    /// Writes the next list of places, and the colours of the leading slots that kept their runs.
    pub fn step(
        &mut self,
        view: &View,
        runs: &[u32],
        next: &mut Vec<u32>,
        kept: &mut Vec<Colours>,
    ) {
        self.first_edge.reset(view.block.origins.len());
        for (position, (_, edge)) in (0..).zip(view.edges()) {
            self.first_edge.insert(edge.source, position);
        }
        let mut taken = BitSet::new();
        next.clear();
        for (slot, place) in places(runs).enumerate() {
            let Some(position) = self.first_edge.get(place) else { continue };
            let edges = view.edges_from_position(position.index()).map(|(_, edge)| edge);
            let mut edges = edges.take_while(|edge| edge.source == place);
            let Some(first) = edges.next().filter(|edge| !taken.contains(edge.target)) else {
                continue;
            };
            taken.insert(first.target);
            if next.len() == slot {
                // Parallel edges occur only without `Fin`, where a run may take them in turn.
                let colours = view.block.colours_of(first).clone();
                kept.push(edges.fold(colours, |all, edge| all.union(view.block.colours_of(edge))));
            }
            next.push(first.target.word());
        }
        next.extend(view.upcoming.iter().filter(|&place| !taken.contains(place)).map(Place::word));
    }
}

fn places(runs: &[u32]) -> impl Iterator<Item = Place> {
    runs.iter().copied().map(Place::from_word)
}

pub fn initial(runs: &BitSet<Place>, words: &mut Vec<u32>) {
    words.clear();
    words.extend(runs.iter().map(Place::word));
}

pub fn describe(runs: &[u32], name: impl Fn(Place) -> String) -> String {
    format!("<{}>", places(runs).map(name).collect::<Vec<_>>().join(","))
}

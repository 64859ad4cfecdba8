//! A monitor for any generalized Büchi block, with a circuit of polynomial size.
//!
//! It uses the ranks of Kupferman and Vardi (TOCL 2001, TACAS 2004), but guesses one bit a step
//! instead of a ranking. Runs lie in a stack of *layers*. They enter at the top and only ever move
//! down, and where two merge the lower stays. From the top, there is a *transit* layer, a
//! *refuge* for each goal, a transit layer again, and so on down to a last transit layer.
//!
//! - A run in the refuge of a goal falls to the next layer when it shows that goal.
//! - The breakpoint `B` holds runs that have stayed in one transit layer since it was loaded.
//!   The guess moves them all one layer down. A step accepts when `B` is empty.
//!
//! Sound: a run that stays in the block comes to rest in one layer. In a transit layer it would
//! keep `B` from emptying, so that is a refuge, whose goal it never shows again.
//!
//! Complete: if no run accepts, peel the graph of all runs from the bottom layer up. A transit
//! layer takes the vertices with finitely many descendants among those left, and a refuge those
//! from which its goal cannot be shown. Each round of refuges takes an infinite path. These paths
//! are disjoint, and each ends up among the states on cycles that miss a goal. So as many rounds
//! as there are such states take every vertex. The monitor can keep each run at or above its true
//! layer: a fall is always right, and by König's lemma all of `B` comes to be strictly above,
//! which is when to guess.

use super::sets::{Memory, Sets, Signature};
use crate::automaton::{Clause, Colour, Cycles};
use crate::support::{BitSet, Bounded, Id};

/// Its sets are `B`, then for each layer below the top the runs that are in it or lower.
/// That takes fewer gates than the layers themselves. Colour `j` is on the edges that do *not* show goal `j`.
#[derive(Clone)]
pub struct Ranks {
    pub goals: usize,
    pub rounds: usize,
}

impl Ranks {
    pub fn of(clause: &Clause, cycles: &mut Cycles) -> Bounded<Self> {
        let mut idle = BitSet::new();
        for goal in &clause.goals {
            let others: Vec<_> =
                clause.edges.iter().copied().filter(|&id| !goal.contains(id)).collect();
            idle.extend(
                cycles.split(&others)?.concat().into_iter().map(|id| cycles.graph.edge(id).source),
            );
        }
        Ok(Self { goals: clause.goals.len(), rounds: idle.len() })
    }

    pub fn layers(&self) -> usize {
        1 + self.rounds * (1 + self.goals)
    }

    /// The goal of a refuge. `None` for a transit layer.
    fn goal_of(&self, layer: usize) -> Option<Colour> {
        (layer % (1 + self.goals)).checked_sub(1).map(Colour::new)
    }

    pub fn signature(&self) -> Signature {
        let layers = (1..self.layers()).map(|layer| format!("L{layer}"));
        Signature {
            sets: ["B".into()].into_iter().chain(layers).collect(),
            phases: Vec::new(),
            loads_initial: true,
        }
    }

    pub fn step<S: Sets>(&self, s: &mut S, memory: &mut Memory<S>) -> Option<S::Bit> {
        let (breakpoint, lower) = memory.sets.split_first_mut()?;
        let guess = s.guess(s.bit(true));
        let settled = s.only_if(guess, breakpoint);
        // The runs in the layer in hand or below it, before and after the step.
        let (mut before, mut after) = (s.present(), s.upcoming());
        let (mut remaining, mut in_transit) = (s.empty(), s.empty());
        for layer in 0..self.layers() {
            let (mut under, mut fallen) =
                (lower.get(layer).cloned().unwrap_or_else(|| s.empty()), s.empty());
            match self.goal_of(layer) {
                Some(goal) => fallen = s.post(&before, Some(goal)),
                None => {
                    let pushed = s.intersection(&before, &settled);
                    under = s.union(&under, &pushed);
                }
            }
            if layer == lower.len() {
                s.require_empty(&under)?;
                under = s.empty();
            }
            let reached = s.post(&under, None);
            let under_after = s.union(&reached, &fallen);
            if self.goal_of(layer).is_none() {
                let (own, watched) =
                    (s.minus(&after, &under_after), s.intersection(&before, breakpoint));
                let followed = s.post(&watched, None);
                let stayed = s.intersection(&followed, &own);
                (remaining, in_transit) =
                    (s.union(&remaining, &stayed), s.union(&in_transit, &own));
            }
            lower.get_mut(layer).into_iter().for_each(|stored| stored.clone_from(&under_after));
            (before, after) = (under, under_after);
        }
        let done = s.is_empty(&remaining);
        *breakpoint = s.select(done, &in_transit, &remaining);
        Some(done)
    }
}

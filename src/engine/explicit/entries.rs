//! Where a search has restarted its monitors, as an antichain for each state of the left side.
//!
//! A counterexample's run takes finitely many edges that lie on no accepting cycle. After each, the
//! rest of the word is rejected from `Reach`, and so from any `Reach` that accepts less. If the search
//! has been at that left state with such a one, it finds a counterexample from there. The idea is that
//! of De Wulf, Doyen, Henzinger and Raskin (CAV 2006) for finite words.

use super::macrostates::Macrostates;
use super::reach::ReachId;
use crate::automaton::{Graph, State};
use crate::support::{BitSet, IdVec};
use rustc_hash::FxHashMap;

/// A longer antichain is dear to compare with, and seldom covers more.
const MOST_ENTRIES: usize = 32;

pub struct Entries {
    least: IdVec<State, Vec<ReachId>>,
    /// The states of a `Reach`, and those that one of them is known to accept as much as.
    covered: FxHashMap<ReachId, BitSet<State>>,
}

impl Entries {
    pub fn new(left: &Graph) -> Self {
        Self { least: left.per_state(Vec::new()), covered: FxHashMap::default() }
    }

    /// Whether the search must go to `left` with `start`, a macrostate whose monitors have just begun.
    /// If so, that counts as done. It adds to `work`.
    pub fn admits(
        &mut self,
        left: State,
        start: State,
        macrostates: &Macrostates,
        work: &mut usize,
    ) -> bool {
        let (reach, least) = (macrostates.reach(start), &mut self.least[left]);
        *work += 1 + least.len();
        if least.contains(&reach) {
            return false;
        }
        self.covered.entry(reach).or_insert_with(|| {
            let subsets = &macrostates.frame.pruning.inclusions.subsets;
            let mut covered: BitSet<State> = macrostates.states_of(reach).collect();
            let lesser = macrostates.states_of(reach).filter_map(|state| subsets.get(state));
            lesser.for_each(|states| covered.add_all(states));
            covered
        });
        let accepts_less = |one, other| {
            let covered = &self.covered[&other];
            macrostates.states_of(one).all(|state| covered.contains(state))
        };
        if least.iter().any(|&known| accepts_less(known, reach)) {
            return false;
        }
        least.retain(|&known| !accepts_less(reach, known));
        if least.len() < MOST_ENTRIES {
            least.push(reach);
        }
        true
    }
}

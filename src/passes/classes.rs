//! Signals that no simulation has told apart so far.

use crate::circuit::{Signal, Simulator};
use crate::support::{Bounded, Budget};
use rustc_hash::FxHashMap;

pub struct Classes {
    /// By node, the earliest signal that seems equal to it.
    leaders: Vec<Signal>,
    /// Ascending: the nodes that may have another leader than themselves.
    members: Vec<usize>,
}

impl Classes {
    /// Each of `members` seems to be the constant that it is in the first run.
    pub fn new(members: Vec<usize>, simulator: &Simulator) -> Self {
        let mut leaders = Vec::from_iter((0..simulator.values().len()).map(Signal::of_node));
        members.iter().for_each(|&node| {
            leaders[node] = Signal::constant(simulator.holds(Signal::of_node(node)))
        });
        Self { leaders, members }
    }

    /// `None` if it is alone, or leads.
    pub fn leader(&self, node: usize) -> Option<Signal> {
        Some(self.leaders[node]).filter(|leader| leader.node() != node)
    }

    pub fn isolate(&mut self, node: usize) {
        self.leaders[node] = Signal::of_node(node);
    }

    /// Each member with its leader.
    pub fn pairs(&self) -> impl Iterator<Item = [Signal; 2]> {
        self.members.iter().filter_map(|&node| Some([Signal::of_node(node), self.leader(node)?]))
    }

    /// Splits them by the present values, and says whether any differed.
    pub fn refine(&mut self, simulator: &Simulator, budget: &Budget) -> Bounded<bool> {
        budget.spend(self.members.len() / 4)?;
        let (leaders, mut new_leaders) = (&mut self.leaders, FxHashMap::default());
        self.members.retain(|&node| {
            let leader = leaders[node];
            if simulator.value(leader) != simulator.values()[node] {
                let own = Signal::of_node(node).inverted_if(leader.is_inverted());
                leaders[node] = new_leaders
                    .entry((leader.node(), simulator.value(own)))
                    .or_insert(own)
                    .inverted_if(leader.is_inverted());
            }
            leaders[node].node() != node
        });
        Ok(!new_leaders.is_empty())
    }
}

//! A deterministic monitor for any generalized Büchi block: a Safra forest, oldest node first.
//!
//! A forest is stored as its number of nodes, then a parent and a goal counter for each
//! node, then each state with the deepest node that holds it.

use super::{Block, View};
use crate::support::BitSet;

const NONE: u32 = u32::MAX;

/// One root that holds `states`, if there are any.
pub fn initial(states: &BitSet) -> Vec<u32> {
    if states.is_empty() {
        return vec![0];
    }
    [1, NONE, 0].into_iter().chain(states.iter().flat_map(|state| [state, 0])).collect()
}

fn parts(forest: &[u32]) -> (&[[u32; 2]], &[[u32; 2]]) {
    forest[1..].as_chunks().0.split_at(forest[0] as usize)
}

/// A node during a step. The `n` old ones come first, then a new child of each, then a new root.
#[derive(Clone, Default)]
struct Node {
    parent: u32,
    counter: u32,
    size: u32,
    /// Ends as the node's position in post-order, where older siblings come first.
    order: u32,
    has_own_states: bool,
    occupied: bool,
    /// The good ancestor that took this node's states, or the node itself.
    owner: u32,
    new_index: u32,
}

/// Buffers that steps reuse.
#[derive(Default)]
pub struct History {
    nodes: Vec<Node>,
    node_of: Vec<u32>,
    /// For each target, the best offer so far: its rank, its node and its edge.
    offers: Vec<(u32, u32, u32)>,
}

impl History {
    /// Writes the next forest, and the colours of the leading slots that kept their nodes:
    /// colour 0 for a good node. The slots after a good one cannot matter, and count as moved.
    pub fn step(
        &mut self,
        block: &Block,
        view: &View,
        forest: &[u32],
        next: &mut Vec<u32>,
        kept: &mut Vec<BitSet>,
    ) {
        let old = self.load(block, forest);
        self.place_targets(block, view, old);
        next.push(0);
        let mut stable = true;
        for index in 0..self.nodes.len() {
            let Node { parent, occupied, has_own_states, mut counter, .. } = self.nodes[index];
            let above = self.nodes.get(parent as usize);
            let absorbed = above.filter(|above| above.owner != parent || !above.has_own_states);
            let (owner, new_parent) =
                (absorbed.map(|a| a.owner), above.map_or(NONE, |a| a.new_index));
            self.nodes[index].owner = owner.unwrap_or(index as u32);
            if !occupied || owner.is_some() {
                stable = false;
                continue;
            }
            if stable && index < old {
                kept.push(BitSet::from_iter((!has_own_states).then_some(0)));
                stable = has_own_states;
            }
            if !has_own_states {
                counter = self.next_counter(block, view, index);
            }
            self.nodes[index].new_index = next[0];
            next[0] += 1;
            next.extend([new_parent, counter]);
        }
        for state in view.upcoming.iter() {
            let owner = self.nodes[self.offers[state as usize].1 as usize].owner;
            next.extend([state, self.nodes[owner as usize].new_index]);
        }
    }

    /// Returns the number of old nodes.
    fn load(&mut self, block: &Block, forest: &[u32]) -> usize {
        let (old, states) = parts(forest);
        let node =
            |[parent, counter]: [u32; 2]| Node { parent, counter, size: 1, ..Node::default() };
        self.nodes.clear();
        self.nodes.extend(old.iter().copied().map(node));
        self.nodes.extend((0..old.len() as u32).chain([NONE]).map(|parent| node([parent, 0])));
        for index in (0..old.len()).rev().filter(|&index| old[index][0] != NONE) {
            self.nodes[old[index][0] as usize].size += self.nodes[index].size;
        }
        // `order` is a cursor: each child takes the next stretch of its parent's positions.
        let mut roots = 0;
        for index in 0..old.len() {
            let Node { parent, size, .. } = self.nodes[index];
            let cursor = self.nodes.get_mut(parent as usize).map_or(&mut roots, |p| &mut p.order);
            *cursor += size;
            self.nodes[index].order = *cursor - size;
        }
        self.node_of.resize(block.origins.len(), 0);
        states.iter().for_each(|&[state, node]| self.node_of[state as usize] = node);
        old.len()
    }

    /// Gives each target to the first node in post-order that reaches it, or to
    /// that node's new child if the edge shows the node's goal.
    fn place_targets(&mut self, block: &Block, view: &View, old: usize) {
        self.offers.resize(block.origins.len(), (0, 0, 0));
        let new_root = (NONE, 2 * old as u32, NONE);
        view.upcoming.iter().for_each(|state| self.offers[state as usize] = new_root);
        for &id in view.edges {
            let edge = &block.edges[id as usize];
            let index = self.node_of[edge.source as usize];
            let node = &self.nodes[index as usize];
            let offer = match block.colours_of(edge).contains(node.counter) {
                true => (2 * node.order, index + old as u32, id),
                false => (2 * node.order + 1, index, id),
            };
            let best = &mut self.offers[edge.target as usize];
            *best = offer.min(*best);
        }
        for state in view.upcoming.iter() {
            self.nodes[self.offers[state as usize].1 as usize].has_own_states = true;
        }
        for index in (0..self.nodes.len()).rev() {
            let Node { parent, occupied, has_own_states, .. } = self.nodes[index];
            self.nodes[index].occupied |= has_own_states;
            if let Some(parent) = self.nodes.get_mut(parent as usize) {
                parent.occupied |= occupied || has_own_states;
            }
        }
    }

    /// The next goal of a good node, skipping those that all its runs show on this step.
    fn next_counter(&self, block: &Block, view: &View, index: usize) -> u32 {
        let Node { counter, order, size, .. } = self.nodes[index];
        let shown_by_all = |goal: &u32| {
            let offers = view.upcoming.iter().map(|state| self.offers[state as usize]);
            let mut own =
                offers.filter(|offer| (order + 1 - size..=order).contains(&(offer.0 / 2)));
            own.all(|offer| block.colours_of(&block.edges[offer.2 as usize]).contains(*goal))
        };
        let mut goals = (1..block.colours).map(|step| (counter + step) % block.colours);
        goals.find(|goal| !shown_by_all(goal)).unwrap_or(counter)
    }
}

/// Each node as its age, its goal if not the first, its own states and its children.
pub fn describe(forest: &[u32], name: impl Fn(u32) -> String) -> String {
    let (nodes, states) = parts(forest);
    let mut below = vec![String::new(); nodes.len() + 1];
    for (index, &[parent, counter]) in nodes.iter().enumerate().rev() {
        let own =
            states.iter().filter(|entry| entry[1] == index as u32).map(|entry| name(entry[0]));
        let goal = if counter > 0 { format!("@{counter}") } else { String::new() };
        let text = format!("({index}{goal}:{}{})", own.collect::<Vec<_>>().join(","), below[index]);
        below[nodes.len().min(parent as usize)].insert_str(0, &text);
    }
    format!("[{}]", below[nodes.len()])
}

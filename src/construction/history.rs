//! A deterministic monitor for any generalized Büchi block: a forest of Safra trees.
//!
//! It follows Safra (FOCS 1988), with colours on edges and nodes ordered by age as in Schewe's
//! history trees (FoSSaCS 2009). A node holds a set of runs, and waits for them to show one goal
//! colour. Its children hold those that have, so they are disjoint subsets of it. One step:
//!
//! 1. Every run moves. One whose edge shows its node's goal goes to a new youngest child.
//!    Runs that enter the block go to a new youngest root.
//! 2. Where runs merge, the one that comes first in post-order stays: deeper, then older.
//! 3. Nodes without runs go.
//! 4. A node whose runs are all in its children is *good*. It takes them back from its
//!    descendants, which go, and turns to the next goal.
//!
//! Sound: if a node stays for ever and is good again and again, each of its runs has shown
//! the goal between two such steps, so by König's lemma one run shows every goal for ever.
//! Complete: an accepting run can only move to older nodes, so it settles in a root. Either that
//! is good again and again, or the run settles in a child, and so on down to a node that is.
//!
//! A node's *slot* is its position by age. A node that stays comes to rest in one slot, so the
//! block has no accepting run exactly when each slot moves again and again or is finally never good.

use super::{Block, BlockEdgeId, Place, View};
use crate::automaton::{Colour, Colours};
use crate::support::{BitSet, Id, IdVec, ids};

ids! {
    /// A node's position by age. A parent is older than its children.
    struct Slot;
}

/// The colour of a slot whose node is good.
pub const GOOD: Colour = Colour::FIRST;

/// A node between steps.
#[derive(Clone, Copy)]
struct Node {
    parent: Option<Slot>,
    goal: Colour,
}

/// A forest in words, for hash-consing: the number of nodes, a parent and a goal for each,
/// then each place that has a run with the deepest node that holds it.
#[derive(Clone, Copy)]
struct Forest<'a> {
    nodes: &'a [[u32; 2]],
    runs: &'a [[u32; 2]],
}

const NO_PARENT: u32 = u32::MAX;

impl<'a> Forest<'a> {
    fn decode(words: &'a [u32]) -> Self {
        let (nodes, runs) = words[1..].as_chunks().0.split_at(words[0].index());
        Self { nodes, runs }
    }

    fn nodes(self) -> impl DoubleEndedIterator<Item = Node> + ExactSizeIterator {
        self.nodes.iter().map(|&[parent, goal]| Node {
            parent: (parent != NO_PARENT).then_some(Slot::from_word(parent)),
            goal: Colour::from_word(goal),
        })
    }

    fn runs(self) -> impl Iterator<Item = (Place, Slot)> {
        self.runs.iter().map(|&[place, slot]| (Place::from_word(place), Slot::from_word(slot)))
    }
}

/// Writes a [`Forest`]: all nodes, oldest first, and then the runs.
struct Encoder<'a>(&'a mut Vec<u32>);

impl<'a> Encoder<'a> {
    fn new(words: &'a mut Vec<u32>) -> Self {
        words.clear();
        words.push(0);
        Self(words)
    }

    fn node(&mut self, Node { parent, goal }: Node) -> Slot {
        self.0.extend([parent.map_or(NO_PARENT, Slot::word), goal.word()]);
        self.0[0] += 1;
        Slot::from_word(self.0[0] - 1)
    }

    fn run(&mut self, place: Place, slot: Slot) {
        self.0.extend([place.word(), slot.word()]);
    }
}

/// One root that holds `runs`, if there are any.
pub fn initial(runs: &BitSet<Place>, words: &mut Vec<u32>) {
    let mut forest = Encoder::new(words);
    if !runs.is_empty() {
        let root = forest.node(Node { parent: None, goal: Colour::FIRST });
        runs.iter().for_each(|place| forest.run(place, root));
    }
}

/// A node during a step. The `n` old ones come first, then a new child of each, then a new root.
#[derive(Clone, Copy)]
struct Draft {
    node: Node,
    /// The positions in post-order of an old node's subtree end with its own.
    subtree_size: u32,
    post_order: u32,
    has_own_runs: bool,
    /// Itself or through a descendant.
    has_runs: bool,
    /// Where its runs are after the step.
    new_slot: Slot,
    /// Whether it or an ancestor is good, so that its children go.
    absorbs: bool,
}

/// A node's claim to the run that an edge leads to. The least one wins.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Claim {
    /// That of the old node which the run comes from.
    post_order: u32,
    /// A new child comes just before its parent in post-order.
    stays_in_node: bool,
    draft: Slot,
    edge: BlockEdgeId,
}

/// Takes steps. Its vectors are kept only to save allocations: each step fills them anew.
#[derive(Default)]
pub struct History {
    drafts: IdVec<Slot, Draft>,
    /// For each place that has a run before the step.
    slot_of: IdVec<Place, Slot>,
    /// For each place that has one after it.
    claims: IdVec<Place, Claim>,
}

impl History {
    /// Writes the next forest, and the colours of the leading slots that kept their nodes.
    /// The slots after a good one cannot matter, and count as moved.
    pub fn step(
        &mut self,
        view: &View,
        forest: &[u32],
        next: &mut Vec<u32>,
        kept: &mut Vec<Colours>,
    ) {
        let forest = Forest::decode(forest);
        self.spawn(forest);
        self.move_runs(view, forest);
        let (mut next, mut is_stable) = (Encoder::new(next), true);
        for slot in self.drafts.keys() {
            let Draft { node, has_runs, has_own_runs, .. } = self.drafts[slot];
            if !has_runs {
                is_stable = false;
                continue;
            }
            let parent = node.parent.map(|parent| self.drafts[parent]);
            if let Some(parent) = parent.filter(|parent| parent.absorbs) {
                (self.drafts[slot].new_slot, self.drafts[slot].absorbs) = (parent.new_slot, true);
                is_stable = false;
            } else {
                let is_good = !has_own_runs;
                if is_stable && slot.index() < forest.nodes.len() {
                    kept.push(is_good.then_some(GOOD).into_iter().collect());
                    is_stable = !is_good;
                }
                let goal = if is_good { self.next_goal(view, slot) } else { node.goal };
                let new_slot =
                    next.node(Node { parent: parent.map(|parent| parent.new_slot), goal });
                (self.drafts[slot].new_slot, self.drafts[slot].absorbs) = (new_slot, is_good);
            }
        }
        for place in view.upcoming.iter() {
            next.run(place, self.drafts[self.claims[place].draft].new_slot);
        }
    }

    /// Lays out the drafts, and numbers the old ones in post-order.
    fn spawn(&mut self, forest: Forest) {
        let old = Slot::range(forest.nodes.len());
        let young = |parent| Node { parent, goal: Colour::FIRST };
        let draft = |node| Draft {
            node,
            subtree_size: 1,
            post_order: 0,
            has_own_runs: false,
            has_runs: false,
            new_slot: Slot::FIRST,
            absorbs: false,
        };
        let drafts = &mut self.drafts;
        drafts.clear();
        drafts.extend(forest.nodes().map(draft));
        drafts.extend((0..forest.nodes.len()).map(|slot| draft(young(Some(Slot::new(slot))))));
        drafts.push(draft(young(None)));
        for slot in old.clone().rev() {
            if let Some(parent) = drafts[slot].node.parent {
                drafts[parent].subtree_size += drafts[slot].subtree_size;
            }
        }
        // A node starts at the first position of its subtree, and moves past each child's in turn.
        let mut past_roots = 0;
        for slot in old {
            let Draft { node, subtree_size, .. } = drafts[slot];
            let cursor =
                node.parent.map_or(&mut past_roots, |parent| &mut drafts[parent].post_order);
            let first = std::mem::replace(cursor, *cursor + subtree_size);
            drafts[slot].post_order = first;
        }
    }

    /// Rules 1 and 2.
    fn move_runs(&mut self, view: &View, forest: Forest) {
        let (old, places) = (forest.nodes.len(), view.block.origins.len());
        self.slot_of.resize(places, Slot::FIRST);
        forest.runs().for_each(|(place, slot)| self.slot_of[place] = slot);
        let entering =
            Claim { post_order: u32::MAX, draft: Slot::new(2 * old), ..Claim::default() };
        self.claims.resize(places, entering);
        view.upcoming.iter().for_each(|place| self.claims[place] = entering);
        for (id, edge) in view.edges() {
            let slot = self.slot_of[edge.source];
            let Draft { node, post_order, .. } = self.drafts[slot];
            let stays_in_node = !view.block.colours_of(edge).contains(node.goal);
            let draft = if stays_in_node { slot } else { slot + old };
            let best = &mut self.claims[edge.target];
            *best = Claim { post_order, stays_in_node, draft, edge: id }.min(*best);
        }
        for place in view.upcoming.iter() {
            self.drafts[self.claims[place].draft].has_own_runs = true;
        }
        for slot in self.drafts.keys().rev() {
            let draft = &mut self.drafts[slot];
            draft.has_runs |= draft.has_own_runs;
            if let Some(parent) = draft.node.parent.filter(|_| draft.has_runs) {
                self.drafts[parent].has_runs = true;
            }
        }
    }

    /// The next goal of a good node, skipping those that all its runs show on this step.
    fn next_goal(&self, view: &View, slot: Slot) -> Colour {
        let (block, Draft { node, post_order, subtree_size, .. }): (&Block, _) =
            (view.block, self.drafts[slot]);
        let subtree = post_order + 1 - subtree_size..=post_order;
        let is_shown_by_all = |goal: Colour| {
            let claims = view.upcoming.iter().map(|place| self.claims[place]);
            let mut own = claims.filter(|claim| subtree.contains(&claim.post_order));
            own.all(|claim| block.colours_of(&block.edges[claim.edge]).contains(goal))
        };
        let count = block.colour_count;
        let mut later = (1..count).map(|step| Colour::new((node.goal.index() + step) % count));
        later.find(|&goal| !is_shown_by_all(goal)).unwrap_or(node.goal)
    }
}

/// Each node as its age, its goal if not the first, its own runs and its children.
pub fn describe(forest: &[u32], name: impl Fn(Place) -> String) -> String {
    let forest = Forest::decode(forest);
    let mut children: IdVec<Slot, String> = forest.nodes().map(|_| String::new()).collect();
    let mut roots = String::new();
    for (slot, Node { parent, goal }) in children.keys().zip(forest.nodes()).rev() {
        let own: Vec<_> =
            forest.runs().filter(|run| run.1 == slot).map(|run| name(run.0)).collect();
        let goal = if goal == Colour::FIRST { String::new() } else { format!("@{goal}") };
        let text = format!("({slot}{goal}:{}{})", own.join(","), children[slot]);
        parent.map_or(&mut roots, |parent| &mut children[parent]).insert_str(0, &text);
    }
    format!("[{roots}]")
}

//! OxiDD's nodes under plain numbers. All of elco's `unsafe` is here.
//!
//! OxiDD's safe handles count references atomically, on every step of an operation, and its cache
//! takes a lock for every look. docs/architecture.md has what that costs. So instead, each node
//! gets one extra reference when it is made, and only [`Arena::sweep`] takes that away.
//!
//! Nothing outside this file can reach the manager, and two invariants hold whatever is passed in:
//!
//! 1. A node's bit in `live` is set only while the node has its extra reference. No number is followed without that bit.
//! 2. A node lies on a level above its children, so a sweep from the top meets parents first.
//!
//! A caller that would break either gets a panic.

#![allow(unsafe_code)]

use crate::bdd::{Branch, Function};
use crate::support::{Bounded, Stop, Watch};
use oxidd::bcdd::{BCDDFunction, BCDDManagerRef, new_manager};
use oxidd::{HasLevel, HasWorkers, InnerNode, Manager as _, ManagerRef, Node, WorkerPool};
use oxidd_core::LevelView;
use oxidd_core::util::{Own, Ref};
use oxidd_rules_bdd::complement_edge::EdgeTag;
use std::mem::ManuallyDrop;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Release};

type Manager<'id> = <BCDDFunction as oxidd::Function>::Manager<'id>;
type Edge<'id> = <Manager<'id> as oxidd::Manager>::Edge;
type Inner<'id> = <Manager<'id> as oxidd::Manager>::InnerNode;

pub struct Arena {
    manager: BCDDManagerRef,
    /// A bit for each node that the manager has room for.
    live: Box<[AtomicU64]>,
}

/// Reads and makes nodes. No sweep can run while there is one.
#[derive(Clone, Copy)]
pub struct Access<'a, 'id: 'a> {
    manager: &'a Manager<'id>,
    live: &'a [AtomicU64],
}

/// OxiDD's one terminal is node 0, and is true.
#[inline(always)]
fn number(edge: Ref<Edge>) -> Function {
    Function::of_node(edge.node_id()).negated_if(edge.tag() == EdgeTag::None)
}

/// The inverse of [`number`].
#[inline(always)]
fn raw<'id>(function: Function) -> Edge<'id> {
    // SAFETY: An edge is a transparent `u32`, so any value is one.
    unsafe { std::mem::transmute::<u32, Edge<'id>>((!function).id().rotate_right(1)) }
}

/// Whether this version of OxiDD has the node in the low bits of an edge and the tag in the top one.
fn knows_layout() -> bool {
    let is_kept = |function| {
        // SAFETY: The node is not read.
        number(unsafe { Ref::from_raw(raw(function)) }) == function
    };
    [0, 1, 0x1234_5678].map(Function::of_node).into_iter().all(|f| is_kept(f) && is_kept(!f))
}

/// The word of `live` for a node, and its bit there.
#[inline(always)]
fn bit(node: usize) -> (usize, u64) {
    (node / 64, 1 << (node % 64))
}

impl Arena {
    /// `None` if OxiDD's edges are not laid out as this file expects.
    pub fn new(nodes: usize, levels: u32, workers: u32) -> Option<Self> {
        let manager = knows_layout().then(|| new_manager(nodes, 1, workers))?;
        manager.with_manager_exclusive(|manager| manager.add_vars(levels));
        // SAFETY: Zero is an `AtomicU64`. Unlike a loop, this touches no page.
        let mut live: Box<[AtomicU64]> =
            unsafe { Box::new_zeroed_slice(bit(nodes).0 + 1).assume_init() };
        *live[0].get_mut() = bit(Function::TRUE.node()).1;
        Some(Self { manager, live })
    }

    /// The nodes, garbage included.
    pub fn len(&self) -> usize {
        self.manager.with_manager_shared(|manager| manager.num_inner_nodes())
    }

    pub fn access<T>(&self, job: impl FnOnce(Access) -> T) -> T {
        self.manager.with_manager_shared(|manager| job(Access { manager, live: &self.live }))
    }

    /// Frees the nodes that none of `roots` needs, and counts the others.
    pub fn sweep(&mut self, roots: &[Function], watch: &Watch) -> Bounded<usize> {
        // A panic inside `reorder` would abort the process.
        self.access(|nodes| roots.iter().for_each(|&root| nodes.assert_live(root)));
        let (mut is_needed, mut kept) = (Vec::new(), 0);
        let need = |is_needed: &mut Vec<bool>, function: Function| {
            if is_needed.len() <= function.node() {
                is_needed.resize(function.node() + 1, false);
            }
            is_needed[function.node()] = true;
        };
        roots.iter().for_each(|&root| need(&mut is_needed, root));
        let live = &mut self.live;
        // Only inside `reorder` can OxiDD collect level by level, and so be interrupted.
        self.manager.with_manager_exclusive(|manager| {
            manager.reorder(|manager| {
                for mut level in manager.levels() {
                    for edge in level.iter() {
                        if is_needed.get(edge.node_id()) == Some(&true) {
                            let Branch { low, high, .. } = branch(manager, edge);
                            [low, high].into_iter().for_each(|child| need(&mut is_needed, child));
                        } else {
                            let (word, mask) = bit(edge.node_id());
                            *live[word].get_mut() &= !mask;
                            // SAFETY: This is the extra reference. By invariant 2 the node's parents
                            // are gone, so `gc` frees it below and no sweep meets it again.
                            manager.drop_edge(unsafe { Own::from_raw(edge.raw()) });
                        }
                    }
                    let before = level.len();
                    level.gc();
                    kept += level.len();
                    // It will fill again, and growing by doubling would cost as much as the sweep.
                    level.reserve((before - level.len()) / 2);
                    watch.check()?;
                }
                Ok(kept)
            })
        })
    }
}

#[inline(always)]
fn branch<'id>(manager: &Manager<'id>, edge: Ref<Edge<'id>>) -> Branch {
    let function = number(edge);
    let Node::Inner(node) = manager.get_node(edge) else {
        return Branch { variable: u32::MAX, low: function, high: function };
    };
    let child = |index| number(node.child(index)).negated_if(!function.is_negated());
    Branch { variable: node.level(), low: child(1), high: child(0) }
}

impl<'a, 'id> Access<'a, 'id> {
    pub fn workers(self) -> &'a (impl WorkerPool + use<'id>) {
        self.manager.workers()
    }

    #[inline(always)]
    fn assert_live(self, function: Function) {
        let (word, mask) = bit(function.node());
        let is_live = self.live.get(word).is_some_and(|word| word.load(Acquire) & mask != 0);
        assert!(is_live, "a function has no node");
    }

    #[inline(always)]
    fn edge(self, function: Function) -> Ref<'a, Edge<'id>> {
        self.assert_live(function);
        // SAFETY: By invariant 1 its extra reference keeps the node, also from OxiDD's own collector.
        unsafe { Ref::from_raw(raw(function)) }
    }

    #[inline(always)]
    pub fn branch(self, function: Function) -> Branch {
        branch(self.manager, self.edge(function))
    }

    /// A branch on `variable`, which must lie above all of `low` and `high`.
    #[inline(always)]
    pub fn node(self, variable: u32, low: Function, high: Function) -> Bounded<Function> {
        if low == high {
            return Ok(low);
        }
        // OxiDD has the high child first, and without a tag.
        let negate = !high.is_negated();
        let children = [self.edge(high.negated_if(negate)), self.edge(low.negated_if(negate))];
        // SAFETY: Both are live, and these handles are only compared, never given up.
        let pattern = children.map(|child| unsafe { Own::from_raw(child.raw()) });
        let pattern = ManuallyDrop::new(Inner::new(variable, pattern));
        let mut level = self.manager.level(variable);
        if let Some(known) = level.get(&pattern) {
            return Ok(number(known).negated_if(negate));
        }
        let is_below = |child| variable < branch(self.manager, child).variable;
        assert!(children.into_iter().all(is_below), "a node must lie above its children");
        let node = Inner::new(variable, children.map(|child| self.manager.clone_edge(child)));
        // The level is locked, so the node is new, and this is its one extra reference.
        let made = ManuallyDrop::new(level.get_or_insert(node).map_err(|_| Stop::Memory)?);
        let (word, mask) = bit(made.node_id());
        self.live[word].fetch_or(mask, Release);
        Ok(number(made.borrowed()).negated_if(negate))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::Limits;
    use std::panic::{AssertUnwindSafe, catch_unwind};

    fn panics<T>(job: impl FnOnce() -> T) -> bool {
        catch_unwind(AssertUnwindSafe(job)).is_err()
    }

    fn literal(nodes: Access, variable: u32) -> Function {
        nodes.node(variable, Function::FALSE, Function::TRUE).unwrap()
    }

    #[test]
    fn a_number_without_a_node_is_never_followed() {
        let (mut arena, watch) =
            (Arena::new(1 << 18, 3, 1).unwrap(), Watch::new(&Limits::default()));
        let [kept, swept] = arena.access(|nodes| [1, 2].map(|variable| literal(nodes, variable)));
        assert_eq!(arena.sweep(&[kept], &watch), Ok(1));
        for wrong in [swept, !swept, Function::of_node(1000), Function::of_node((1 << 31) - 1)] {
            assert!(panics(|| arena.access(|nodes| nodes.branch(wrong))));
            assert!(panics(|| arena.access(|nodes| nodes.node(0, kept, wrong))));
            assert!(panics(|| arena.access(|nodes| nodes.node(0, wrong, kept))));
            assert!(panics(|| arena.sweep(&[kept, wrong], &watch)));
        }
        assert_eq!(arena.access(|nodes| nodes.branch(kept).variable), 1);
        assert_eq!(arena.sweep(&[], &watch), Ok(0));
    }

    #[test]
    fn no_node_is_made_at_or_below_its_child() {
        let (mut arena, watch) =
            (Arena::new(1 << 18, 3, 1).unwrap(), Watch::new(&Limits::default()));
        let child = arena.access(|nodes| literal(nodes, 1));
        for variable in [1, 2, 3, u32::MAX] {
            assert!(panics(|| arena.access(|nodes| nodes.node(variable, child, Function::TRUE))));
            assert!(panics(|| arena.access(|nodes| nodes.node(variable, Function::TRUE, child))));
        }
        let parent = arena.access(|nodes| nodes.node(0, child, Function::TRUE)).unwrap();
        assert_eq!(arena.sweep(&[parent], &watch), Ok(2));
        assert_eq!(arena.sweep(&[], &watch), Ok(0));
    }
}

//! OxiDD's nodes under plain numbers. All of elco's `unsafe` is here.
//!
//! OxiDD's safe handles count references atomically, on every step of an operation, and its cache
//! takes a lock for every look. docs/architecture.md has what that costs. So instead, each node
//! gets one extra reference when it is made, and only [`Arena::sweep`] takes that away.
//!
//! A function is *live* if it is constant, or an arena of this manager gave it and it has been
//! under the roots of every sweep since. Only live functions may be passed in. `OxiStore` checks
//! that for those from outside. All others are children, new nodes, or in a cache that is emptied
//! at each sweep.

#![allow(unsafe_code)]

use crate::bdd::{Branch, Function};
use crate::support::{Bounded, Stop, Watch};
use oxidd::bcdd::BCDDFunction;
use oxidd::{HasLevel, InnerNode, Manager as _, Node};
use oxidd_core::LevelView;
use oxidd_core::util::{Own, Ref};
use oxidd_rules_bdd::complement_edge::EdgeTag;
use std::mem::ManuallyDrop;

pub type Manager<'id> = <BCDDFunction as oxidd::Function>::Manager<'id>;
type Edge<'id> = <Manager<'id> as oxidd::Manager>::Edge;
type Inner<'id> = <Manager<'id> as oxidd::Manager>::InnerNode;

#[derive(Clone, Copy)]
pub struct Arena<'a, 'id: 'a>(pub &'a Manager<'id>);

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
pub fn knows_layout() -> bool {
    let is_kept = |function| {
        // SAFETY: The node is not read.
        number(unsafe { Ref::from_raw(raw(function)) }) == function
    };
    [0, 1, 0x1234_5678].map(Function::of_node).into_iter().all(|f| is_kept(f) && is_kept(!f))
}

impl<'a, 'id> Arena<'a, 'id> {
    #[inline(always)]
    fn edge(self, live: Function) -> Ref<'a, Edge<'id>> {
        // SAFETY: Its extra reference keeps the node, also from OxiDD's own collector.
        unsafe { Ref::from_raw(raw(live)) }
    }

    #[inline(always)]
    pub fn branch(self, live: Function) -> Branch {
        let Node::Inner(node) = self.0.get_node(self.edge(live)) else {
            return Branch { variable: u32::MAX, low: live, high: live };
        };
        let child = |index| number(node.child(index)).negated_if(!live.is_negated());
        Branch { variable: node.level(), low: child(1), high: child(0) }
    }

    #[inline(always)]
    pub fn node(self, variable: u32, low: Function, high: Function) -> Bounded<Function> {
        if low == high {
            return Ok(low);
        }
        // OxiDD has the high child first, and without a tag.
        let negate = !high.is_negated();
        let (low, high) = (low.negated_if(negate), high.negated_if(negate));
        // SAFETY: Both are live, and these handles are only compared, never given up.
        let pattern = unsafe { [Own::from_raw(raw(high)), Own::from_raw(raw(low))] };
        let pattern = ManuallyDrop::new(Inner::new(variable, pattern));
        let mut level = self.0.level(variable);
        if let Some(known) = level.get(&pattern) {
            return Ok(number(known).negated_if(negate));
        }
        let children = [self.0.clone_edge(self.edge(high)), self.0.clone_edge(self.edge(low))];
        let made = level.get_or_insert(Inner::new(variable, children)).map_err(|_| Stop::Memory)?;
        // The level is locked, so the node is new, and this is its one extra reference.
        Ok(number(ManuallyDrop::new(made).borrowed()).negated_if(negate))
    }

    /// Frees the nodes that none of `roots` needs, and counts the others. It must run inside
    /// `Manager::reorder`: that is the way to collect level by level, and so to be interrupted.
    pub fn sweep(self, roots: &[Function], watch: &Watch) -> Bounded<usize> {
        let (mut is_needed, mut kept) = (Vec::new(), 0);
        let need = |is_needed: &mut Vec<bool>, function: Function| {
            if is_needed.len() <= function.node() {
                is_needed.resize(function.node() + 1, false);
            }
            is_needed[function.node()] = true;
        };
        roots.iter().for_each(|&root| need(&mut is_needed, root));
        // Parents come before their children.
        for mut level in self.0.levels() {
            for edge in level.iter() {
                if is_needed.get(edge.node_id()) == Some(&true) {
                    let Branch { low, high, .. } = self.branch(number(edge));
                    [low, high].into_iter().for_each(|child| need(&mut is_needed, child));
                } else {
                    // SAFETY: This is the extra reference, and the node goes before the next sweep.
                    self.0.drop_edge(unsafe { Own::from_raw(edge.raw()) });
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
    }
}

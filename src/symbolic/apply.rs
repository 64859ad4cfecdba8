//! The recursive BDD operations, on oxidd's nodes and cache.
//!
//! oxidd's own operations cannot be interrupted. These spend from a budget on every
//! cache miss, so that limits, cancellation and work caps hold inside one operation.

use crate::support::{Bounded, Budget, Stop};
use oxidd::{HasLevel, InnerNode, Manager, Node};
use oxidd_core::util::{EdgeDropGuard, Own, Ref};
use oxidd_core::{ApplyCache, DiagramRules, HasApplyCache};
use oxidd_rules_bdd::complement_edge::{BCDDOp, EdgeTag};

const WORK_PER_STEP: usize = 8;

/// Some variables to quantify: those whose entry in `stages` is `stage`.
#[derive(Clone, Copy)]
pub struct Quantified<'a> {
    pub stages: &'a [u32],
    pub stage: u32,
    /// One past the deepest of them.
    pub end: u32,
    /// Tells this set from the others of its manager, in the cache.
    pub id: u32,
}

pub struct Apply<'a, M: Manager> {
    pub manager: &'a M,
    pub truth: Ref<'a, M::Edge>,
    pub budget: &'a Budget,
}

pub fn not<E: oxidd::Edge<Tag = EdgeTag>>(edge: Ref<'_, E>) -> Ref<'_, E> {
    edge.with_tag(!edge.tag())
}

fn not_owned<E: oxidd::Edge<Tag = EdgeTag>>(edge: Own<E>) -> Own<E> {
    let tag = !edge.tag();
    edge.with_tag(tag)
}

/// A level with its high and low cofactor. A constant lies below all levels.
pub type Top<'e, E> = (u32, Ref<'e, E>, Ref<'e, E>);

impl<'a, M> Apply<'a, M>
where
    M: Manager<EdgeTag = EdgeTag, InnerNode: HasLevel> + HasApplyCache<M, BCDDOp>,
{
    #[inline]
    pub fn top<'e>(&self, f: Ref<'e, M::Edge>) -> Top<'e, M::Edge>
    where
        'a: 'e,
    {
        match self.manager.get_node(f) {
            Node::Inner(node) => {
                let child = |n| node.child(n).with_tag(node.child(n).tag() ^ f.tag());
                (node.level(), child(0), child(1))
            }
            Node::Terminal(_) => (u32::MAX, f, f),
        }
    }

    #[inline]
    fn cofactors<'e>(&self, f: Ref<'e, M::Edge>, g: Ref<'e, M::Edge>) -> [Top<'e, M::Edge>; 2]
    where
        'a: 'e,
    {
        let (a, b) = (self.top(f), self.top(g));
        [if a.0 <= b.0 { a } else { (b.0, f, f) }, if b.0 <= a.0 { b } else { (a.0, g, g) }]
    }

    fn guard(&self, edge: Own<M::Edge>) -> EdgeDropGuard<'a, M> {
        EdgeDropGuard::new(self.manager, edge)
    }

    #[inline]
    pub fn node(&self, level: u32, high: Own<M::Edge>, low: Own<M::Edge>) -> Bounded<Own<M::Edge>> {
        let reduced = M::Rules::reduce(self.manager, level, [high, low]);
        reduced.then_insert(self.manager, level).map_err(|_| Stop::Size)
    }

    pub fn and(&self, f: Ref<'_, M::Edge>, g: Ref<'_, M::Edge>) -> Bounded<Own<M::Edge>> {
        let (manager, falsity) = (self.manager, not(self.truth));
        if f == falsity || g == falsity || f == not(g) {
            return Ok(manager.clone_edge(falsity));
        }
        if f == self.truth || f == g {
            return Ok(manager.clone_edge(g));
        }
        if g == self.truth {
            return Ok(manager.clone_edge(f));
        }
        let key = if f < g { [f, g] } else { [g, f] };
        if let Some(known) = manager.apply_cache().get(manager, BCDDOp::And, &key) {
            return Ok(known);
        }
        self.budget.spend(WORK_PER_STEP)?;
        let [(level, f1, f0), (_, g1, g0)] = self.cofactors(f, g);
        let high = self.guard(self.and(f1, g1)?);
        let low = self.guard(self.and(f0, g0)?);
        // One operand often implies the other, and then the unique table need not be asked.
        let result = match (high.borrowed(), low.borrowed()) {
            children if children == (f1, f0) => manager.clone_edge(f),
            children if children == (g1, g0) => manager.clone_edge(g),
            _ => self.node(level, high.into_edge(), low.into_edge())?,
        };
        manager.apply_cache().add(manager, BCDDOp::And, &key, result.borrowed());
        Ok(result)
    }

    pub fn and_exists(
        &self,
        f: Ref<'_, M::Edge>,
        g: Ref<'_, M::Edge>,
        variables: &Quantified,
    ) -> Bounded<Own<M::Edge>> {
        let (manager, falsity) = (self.manager, not(self.truth));
        if f == falsity || g == falsity || f == not(g) {
            return Ok(manager.clone_edge(falsity));
        }
        let [(level, f1, f0), (_, g1, g0)] = self.cofactors(f, g);
        if level >= variables.end {
            return self.and(f, g);
        }
        let operands = if f < g { [f, g] } else { [g, f] };
        let key = (&operands[..], &[variables.id][..]);
        if let Some(([known], [])) =
            manager.apply_cache().get_extended(manager, BCDDOp::ExistAnd, key)
        {
            return Ok(known);
        }
        self.budget.spend(WORK_PER_STEP)?;
        let high = self.guard(self.and_exists(f1, g1, variables)?);
        let result = if variables.stages[level as usize] != variables.stage {
            let low = self.and_exists(f0, g0, variables)?;
            self.node(level, high.into_edge(), low)?
        } else if high.borrowed() == self.truth {
            high.into_edge()
        } else {
            let low = self.guard(self.and_exists(f0, g0, variables)?);
            not_owned(self.and(not(high.borrowed()), not(low.borrowed()))?)
        };
        manager.apply_cache().add_extended(
            manager,
            BCDDOp::ExistAnd,
            key,
            (&[result.borrowed()], &[]),
        );
        Ok(result)
    }

    /// Moves every variable of `f` by `distance` levels.
    pub fn shift(&self, f: Ref<'_, M::Edge>, distance: i32) -> Bounded<Own<M::Edge>> {
        let (manager, (level, f1, f0)) = (self.manager, self.top(f));
        if level == u32::MAX {
            return Ok(manager.clone_edge(f));
        }
        let key = (&[f][..], &[distance as u32][..]);
        if let Some(([known], [])) =
            manager.apply_cache().get_extended(manager, BCDDOp::Substitute, key)
        {
            return Ok(known);
        }
        self.budget.spend(WORK_PER_STEP)?;
        let high = self.guard(self.shift(f1, distance)?);
        let low = self.shift(f0, distance)?;
        let result = self.node(level.wrapping_add_signed(distance), high.into_edge(), low)?;
        manager.apply_cache().add_extended(
            manager,
            BCDDOp::Substitute,
            key,
            (&[result.borrowed()], &[]),
        );
        Ok(result)
    }
}

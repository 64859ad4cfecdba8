//! The fair-cycle fixpoint, for any Emerson-Lei condition as it is written.

use super::bdd::Bdd;
use super::product::{Goal, Product, Region, Scope};
use super::system::Direction;
use crate::automaton::{Colour, Condition, State};
use crate::support::Bounded;
use std::collections::{BTreeMap, BTreeSet};

/// For each `Inf` colour, the states that a step with that colour leads to.
pub type Trails = BTreeMap<Colour, Region>;

impl Product<'_> {
    /// Shrinks `scope` and keeps all its accepting cycles, also if it is cut short.
    ///
    /// In the end every state lies beyond a cycle, beyond a step of each fairness signal, and
    /// beyond enough colours to satisfy `condition` if its `Fin` atoms held. An edge with a `Fin`
    /// colour remains only where the condition could do without that atom. For a Streett
    /// condition, and so for generalized Büchi, what is left then has an accepting cycle.
    pub fn hull(
        &self,
        direction: Direction,
        scope: &mut Scope,
        condition: &Condition,
    ) -> Bounded<Trails> {
        let (infs, fins) = (condition.colours_under(true), condition.colours_under(false));
        loop {
            let before = scope.clone();
            for fair in 0..self.system.fairness.len() {
                scope.region = self.trail(direction, Goal::Fair(fair), scope)?;
            }
            let trail = |colour| Ok((colour, self.trail(direction, Goal::Colour(colour), scope)?));
            let trails: Trails = infs.iter().map(trail).collect::<Bounded<_>>()?;
            for (state, set) in scope.region.clone() {
                let hopeful = self.hopeful(condition, state, &trails, None)?;
                self.put(&mut scope.region, state, self.manager.and(&set, &hopeful)?);
            }
            for (&id, gate) in &mut scope.gates {
                let edge = self.left.edge(id);
                for colour in self.left.colours_of(edge).intersection(&fins).iter() {
                    let hopeful = self.hopeful(condition, edge.target, &trails, Some(colour))?;
                    *gate = self.manager.and(gate, &hopeful)?;
                }
            }
            scope.gates.retain(|_, gate| !self.manager.is_false(gate));
            self.drop_loose_ends(direction, scope)?;
            if scope.region.is_empty() || *scope == before {
                return Ok(trails);
            }
        }
    }

    /// The states of `scope` beyond a `goal` step.
    pub fn trail(&self, direction: Direction, goal: Goal, scope: &Scope) -> Bounded<Region> {
        self.closure(direction, self.step(direction, &scope.region, goal, scope)?, scope)
    }

    /// Where `condition` holds, reading `Inf` from the trails and every `Fin` but `spent` as true.
    fn hopeful(
        &self,
        condition: &Condition,
        state: State,
        trails: &Trails,
        spent: Option<Colour>,
    ) -> Bounded<Bdd> {
        self.manager.budget.spend(4)?;
        let each = |operands: &[Condition]| -> Bounded<Vec<Bdd>> {
            operands.iter().map(|operand| self.hopeful(operand, state, trails, spent)).collect()
        };
        match condition {
            Condition::Inf(colour) => Ok(self.at(&trails[colour], state)),
            Condition::Fin(colour) if Some(*colour) == spent => Ok(self.manager.falsity.clone()),
            Condition::Fin(_) => Ok(self.manager.truth.clone()),
            Condition::All(operands) => self.manager.all(each(operands)?),
            Condition::Any(operands) => self.manager.any(&each(operands)?),
        }
    }

    /// Drops the states that no step leads to, until there are none.
    /// A long chain thus costs an image a link, and not a round of the whole fixpoint.
    fn drop_loose_ends(&self, direction: Direction, scope: &mut Scope) -> Bounded<()> {
        let mut doubtful: BTreeSet<State> = scope.region.keys().copied().collect();
        while let Some(state) = doubtful.pop_first() {
            let (old, mut fed) = (self.at(&scope.region, state), self.manager.falsity.clone());
            for edges in
                self.neighbours(direction.reversed(), state, scope).chunk_by(|a, b| a.0 == b.0)
            {
                if fed != old {
                    let from = self.at(&scope.region, edges[0].0);
                    let image = self.cross(direction, &from, (edges, Goal::Any), &old, scope)?;
                    fed = self.manager.or(&fed, &image)?;
                }
            }
            if fed != old {
                self.put(&mut scope.region, state, fed);
                doubtful.extend(
                    self.neighbours(direction, state, scope).into_iter().map(|next| next.0),
                );
            }
        }
        Ok(())
    }
}

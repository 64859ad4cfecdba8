//! The fair-cycle fixpoint, for any Emerson-Lei condition as it is written.

use super::bdd::Bdd;
use super::machine::Direction;
use super::product::{Product, Region, Scope, StepKind};
use crate::automaton::{Colour, Condition, State};
use crate::support::Bounded;
use std::collections::{BTreeMap, BTreeSet};

/// For each `Inf` colour, the states that a step with that colour leads to.
pub type BeyondColours = BTreeMap<Colour, Region>;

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
    ) -> Bounded<BeyondColours> {
        let (infs, fins) = (condition.colours_under(true), condition.colours_under(false));
        let mut round = 0;
        loop {
            round += 1;
            self.manager.budget.note("rounds of the fixpoint", round);
            let before = scope.clone();
            for fair in 0..self.machine.fairness.len() {
                scope.region = self.beyond_step(direction, StepKind::Fair(fair), scope)?;
            }
            let of_colour = |colour| {
                Ok((colour, self.beyond_step(direction, StepKind::Colour(colour), scope)?))
            };
            let beyond: BeyondColours = infs.iter().map(of_colour).collect::<Bounded<_>>()?;
            for (state, set) in scope.region.clone() {
                let hopeful = self.hopeful(condition, state, &beyond, None)?;
                self.put(&mut scope.region, state, self.manager.and(&set, &hopeful)?);
            }
            for (&id, targets) in &mut scope.edges {
                let edge = self.left.edge(id);
                for colour in self.left.colours_of(edge).intersection(&fins).iter() {
                    let hopeful = self.hopeful(condition, edge.target, &beyond, Some(colour))?;
                    *targets = self.manager.and(targets, &hopeful)?;
                }
            }
            scope.edges.retain(|_, targets| !self.manager.is_false(targets));
            self.drop_loose_ends(direction, scope)?;
            if scope.region.is_empty() || *scope == before {
                return Ok(beyond);
            }
        }
    }

    /// The states of `scope` beyond a `kind` step.
    pub fn beyond_step(
        &self,
        direction: Direction,
        kind: StepKind,
        scope: &Scope,
    ) -> Bounded<Region> {
        self.closure(direction, self.step(direction, &scope.region, kind, scope)?, scope)
    }

    /// Where `condition` holds, reading `Inf` from `beyond` and every `Fin` but `spent` as true.
    fn hopeful(
        &self,
        condition: &Condition,
        state: State,
        beyond: &BeyondColours,
        spent: Option<Colour>,
    ) -> Bounded<Bdd> {
        self.manager.budget.spend(4)?;
        let each = |operands: &[Condition]| -> Bounded<Vec<Bdd>> {
            operands.iter().map(|operand| self.hopeful(operand, state, beyond, spent)).collect()
        };
        match condition {
            Condition::Inf(colour) => Ok(self.at(&beyond[colour], state)),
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
                    let image =
                        self.cross(direction, &from, (edges, StepKind::Any), &old, scope)?;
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

//! The product of a listed automaton with a system, as a BDD of macrostates for each listed state.

use super::bdd::{Bdd, Manager};
use super::system::{Direction, System};
use crate::automaton::{Colour, EdgeId, Graph, Incoming, Label, State};
use crate::support::Bounded;
use std::collections::BTreeMap;

/// A set of product states. No entry is false.
pub type Region = BTreeMap<State, Bdd>;

/// A kind of step that a cycle must take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Any,
    /// One on which this fairness signal of the system is true.
    Fair(usize),
    /// One along a left edge with this colour.
    Colour(Colour),
}

/// A part of the product.
#[derive(Clone, PartialEq)]
pub struct Scope {
    pub region: Region,
    /// The left edges that may be taken, each with the macrostates that it may enter.
    pub gates: BTreeMap<EdgeId, Bdd>,
}

pub struct Product<'a> {
    pub system: &'a System<'a>,
    pub manager: &'a Manager<'a>,
    pub left: &'a Graph,
    incoming: Incoming,
}

impl<'a> Product<'a> {
    pub fn new(system: &'a System<'a>, left: &'a Graph) -> Bounded<Self> {
        Ok(Self {
            system,
            manager: system.manager,
            left,
            incoming: left.incoming(system.manager.budget)?,
        })
    }

    pub fn initial(&self) -> Region {
        self.left.initial.iter().map(|&state| (state, self.system.initial.clone())).collect()
    }

    pub fn everything(&self) -> Scope {
        let truth = || self.manager.truth.clone();
        Scope {
            region: self.left.states().map(|state| (state, truth())).collect(),
            gates: (0..self.left.edges.len() as EdgeId).map(|id| (id, truth())).collect(),
        }
    }

    /// The part of `region` that lies along `edges`, which are strongly connected.
    pub fn scope(&self, region: &Region, edges: &[EdgeId]) -> Scope {
        let sources = edges.iter().map(|&id| self.left.edge(id).source);
        Scope {
            region: sources
                .filter_map(|state| Some((state, region.get(&state)?.clone())))
                .collect(),
            gates: edges.iter().map(|&id| (id, self.manager.truth.clone())).collect(),
        }
    }

    pub fn at(&self, region: &Region, state: State) -> Bdd {
        region.get(&state).unwrap_or(&self.manager.falsity).clone()
    }

    pub fn put(&self, region: &mut Region, state: State, set: Bdd) {
        match self.manager.is_false(&set) {
            true => region.remove(&state),
            false => region.insert(state, set),
        };
    }

    /// Adds `more` to `region`, and returns what was new.
    pub fn extend(&self, region: &mut Region, more: &Region) -> Bounded<Region> {
        let mut new = Region::new();
        for (&state, set) in more {
            let old = self.at(region, state);
            self.put(&mut new, state, self.manager.minus(set, &old)?);
            region.insert(state, self.manager.or(set, &old)?);
        }
        Ok(new)
    }

    /// The edges of `scope` at `state`, with the state at their other end.
    pub fn neighbours(
        &self,
        direction: Direction,
        state: State,
        scope: &Scope,
    ) -> Vec<(State, EdgeId)> {
        let mut found: Vec<(State, EdgeId)> = match direction {
            Direction::Forward => {
                self.left.edge_ids(state).map(|id| (self.left.edge(id).target, id)).collect()
            }
            Direction::Backward => self
                .incoming
                .edges_into(state)
                .iter()
                .map(|&id| (self.left.edge(id).source, id))
                .collect(),
        };
        found.retain(|(_, id)| scope.gates.contains_key(id));
        found.sort_unstable();
        found
    }

    /// What a step along `edge` must satisfy to count for `goal`.
    pub fn guard(&self, edge: EdgeId, goal: Goal) -> Bounded<Bdd> {
        let edge = self.left.edge(edge);
        let label = match goal {
            Goal::Colour(colour) if !self.left.colours_of(edge).contains(colour) => Label::FALSE,
            _ => edge.label,
        };
        match goal {
            Goal::Fair(index) => {
                self.manager.and(&self.system.guards[&label], &self.system.fairness[index])
            }
            _ => Ok(self.system.guards[&label].clone()),
        }
    }

    /// The macrostates of `within` that `set` leads to across any of `edges`, which are parallel.
    pub fn cross(
        &self,
        direction: Direction,
        set: &Bdd,
        (edges, goal): (&[(State, EdgeId)], Goal),
        within: &Bdd,
        scope: &Scope,
    ) -> Bounded<Bdd> {
        let manager = self.manager;
        manager.budget.spend(10 * edges.len())?;
        let mut reached = manager.falsity.clone();
        for group in edges.chunk_by(|a, b| scope.gates[&a.1] == scope.gates[&b.1]) {
            let guards =
                group.iter().map(|&(_, id)| self.guard(id, goal)).collect::<Bounded<Vec<_>>>()?;
            let (guard, gate) = (manager.any(&guards)?, &scope.gates[&group[0].1]);
            if manager.is_false(&guard) {
                continue;
            }
            let image = match direction {
                Direction::Forward => {
                    self.system.image(direction, set, &guard, &manager.and(within, gate)?)
                }
                Direction::Backward => {
                    self.system.image(direction, &manager.and(set, gate)?, &guard, within)
                }
            };
            reached = manager.or(&reached, &image?)?;
        }
        Ok(reached)
    }

    /// The states of `scope` one `goal` step from `from`.
    pub fn step(
        &self,
        direction: Direction,
        from: &Region,
        goal: Goal,
        scope: &Scope,
    ) -> Bounded<Region> {
        let mut reached = Region::new();
        for (&state, set) in from {
            for edges in self.neighbours(direction, state, scope).chunk_by(|a, b| a.0 == b.0) {
                let other = edges[0].0;
                let image = self.cross(
                    direction,
                    set,
                    (edges, goal),
                    &self.at(&scope.region, other),
                    scope,
                )?;
                let all = self.manager.or(&self.at(&reached, other), &image)?;
                self.put(&mut reached, other, all);
            }
        }
        Ok(reached)
    }

    /// `seed` and all that it leads to inside `scope`.
    pub fn closure(&self, direction: Direction, seed: Region, scope: &Scope) -> Bounded<Region> {
        let (mut reached, mut frontier) = (seed.clone(), seed);
        while !frontier.is_empty() && reached != scope.region {
            let image = self.step(direction, &frontier, Goal::Any, scope)?;
            frontier = self.extend(&mut reached, &image)?;
            if super::relation::tune("FULL", 0) == 1 {
                frontier.iter_mut().for_each(|(state, set)| *set = reached[state].clone());
            }
        }
        Ok(reached)
    }
}

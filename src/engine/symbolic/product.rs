//! The product of a listed automaton with a machine, as a BDD of macrostates for each listed state.

use super::bdd::{Bdd, Manager};
use super::machine::{Direction, Machine};
use crate::automaton::{Colour, Edge, EdgeId, Graph, State};
use crate::support::{Bounded, Groups, Id};
use std::collections::BTreeMap;

/// A set of product states. No entry is false.
pub type Region = BTreeMap<State, Bdd>;

/// A kind of step that a cycle must take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StepKind {
    Any,
    /// One on which this fairness signal of the machine is true.
    Fair(usize),
    /// One along a left edge with this colour.
    Colour(Colour),
}

/// A part of the product.
#[derive(Clone, PartialEq)]
pub struct Scope {
    pub region: Region,
    /// The left edges that may be taken, each with the macrostates that it may enter.
    pub edges: BTreeMap<EdgeId, Bdd>,
}

pub struct Product<'a> {
    pub machine: &'a Machine<'a>,
    pub manager: &'a Manager<'a>,
    pub left: &'a Graph,
    incoming: Groups<State, EdgeId>,
}

impl<'a> Product<'a> {
    pub fn new(machine: &'a Machine<'a>, left: &'a Graph) -> Bounded<Self> {
        Ok(Self {
            machine,
            manager: machine.manager,
            left,
            incoming: left.incoming(machine.manager.budget)?,
        })
    }

    pub fn initial(&self) -> Region {
        self.left.initial().iter().map(|&state| (state, self.machine.initial.clone())).collect()
    }

    /// All edges, and `macrostates` at every left state.
    pub fn everywhere(&self, macrostates: &Bdd) -> Scope {
        let truth = || self.manager.truth.clone();
        Scope {
            region: self
                .left
                .states()
                .filter(|_| !self.manager.is_false(macrostates))
                .map(|state| (state, macrostates.clone()))
                .collect(),
            edges: EdgeId::range(self.left.edges().len()).map(|id| (id, truth())).collect(),
        }
    }

    pub fn everything(&self) -> Scope {
        self.everywhere(&self.manager.truth)
    }

    /// The part of `region` that lies along `edges`, which are strongly connected.
    pub fn scope(&self, region: &Region, edges: &[EdgeId]) -> Scope {
        let sources = edges.iter().map(|&id| self.left.edge(id).source);
        Scope {
            region: sources
                .filter_map(|state| Some((state, region.get(&state)?.clone())))
                .collect(),
            edges: edges.iter().map(|&id| (id, self.manager.truth.clone())).collect(),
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

    pub fn intersection(&self, region: &Region, other: &Region) -> Bounded<Region> {
        let mut both = Region::new();
        for (&state, set) in region {
            self.put(&mut both, state, self.manager.and(set, &self.at(other, state))?);
        }
        Ok(both)
    }

    /// What `more` adds to `region`, and the entries of their union that differ from `region`'s.
    pub fn additions(&self, region: &Region, more: &Region) -> Bounded<(Region, Region)> {
        let (mut new, mut grown) = (Region::new(), Region::new());
        for (&state, set) in more {
            let old = self.at(region, state);
            let union = self.manager.or(set, &old)?;
            if union != old {
                new.insert(state, self.manager.minus(set, &old)?);
                grown.insert(state, union);
            }
        }
        Ok((new, grown))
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
            Direction::Backward => {
                self.incoming[state].iter().map(|&id| (self.left.edge(id).source, id)).collect()
            }
        };
        found.retain(|(_, id)| scope.edges.contains_key(id));
        found.sort_unstable();
        found
    }

    /// What a step along one of `edges` must satisfy to count for `kind`.
    pub fn guard(&self, edges: impl IntoIterator<Item = EdgeId>, kind: StepKind) -> Bounded<Bdd> {
        let counts = |edge: &&Edge| !matches!(kind, StepKind::Colour(colour) if !self.left.colours_of(edge).contains(colour));
        let edges = edges.into_iter().map(|id| self.left.edge(id)).filter(counts);
        let letters = self
            .manager
            .any(&edges.map(|edge| self.machine.guards[&edge.label].clone()).collect::<Vec<_>>())?;
        match kind {
            StepKind::Fair(index) => self.manager.and(&letters, &self.machine.fairness[index]),
            _ => Ok(letters),
        }
    }

    /// The macrostates of `within` that `set` leads to across any of `edges`, which are parallel.
    pub fn cross(
        &self,
        direction: Direction,
        set: &Bdd,
        (edges, kind): (&[(State, EdgeId)], StepKind),
        within: &Bdd,
        scope: &Scope,
    ) -> Bounded<Bdd> {
        let manager = self.manager;
        manager.budget.spend(10 * edges.len())?;
        let mut reached = manager.falsity.clone();
        for group in edges.chunk_by(|a, b| scope.edges[&a.1] == scope.edges[&b.1]) {
            let (guard, targets) =
                (&self.guard(group.iter().map(|edge| edge.1), kind)?, &scope.edges[&group[0].1]);
            if manager.is_false(guard) {
                continue;
            }
            let image = match direction {
                Direction::Forward => {
                    self.machine.image(direction, set, guard, &manager.and(within, targets)?)
                }
                Direction::Backward => {
                    self.machine.image(direction, &manager.and(set, targets)?, guard, within)
                }
            };
            reached = manager.or(&reached, &image?)?;
        }
        Ok(reached)
    }

    /// The states of `scope` one `kind` step from `from`.
    pub fn step(
        &self,
        direction: Direction,
        from: &Region,
        kind: StepKind,
        scope: &Scope,
    ) -> Bounded<Region> {
        let mut reached = Region::new();
        for (&state, set) in from {
            for edges in self.neighbours(direction, state, scope).chunk_by(|a, b| a.0 == b.0) {
                let other = edges[0].0;
                let image = self.cross(
                    direction,
                    set,
                    (edges, kind),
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
        // Making a frontier smaller costs about as much as an image over one piece.
        let simplifies = self.machine.circuit.is_design && !self.machine.relation.is_whole();
        while !frontier.is_empty() && reached != scope.region {
            let image = self.step(direction, &frontier, StepKind::Any, scope)?;
            frontier.clear();
            // The whole of a set that grew is mostly a smaller BDD than what is new in it.
            for (state, set) in image {
                let old = self.at(&reached, state);
                let grown = self.manager.or(&old, &set)?;
                if grown != old {
                    let front = if simplifies {
                        self.manager.simplified(&grown, &old.not())?
                    } else {
                        grown.clone()
                    };
                    frontier.insert(state, front);
                    reached.insert(state, grown);
                }
            }
        }
        Ok(reached)
    }
}

//! Concrete paths through the product.

use super::bdd::{Assignment, Bdd};
use super::hull::Trails;
use super::product::{Goal, Product, Region, Scope};
use super::relation::Sweep;
use super::system::Direction::Backward;
use crate::automaton::{EdgeId, State};
use crate::support::Bounded;

/// One product state.
pub type Point = (State, Bdd);

pub struct Step {
    pub from: Point,
    pub edge: EdgeId,
    /// The value of every variable on this step.
    pub values: Assignment,
}

pub struct Walker<'a> {
    product: &'a Product<'a>,
    keep_all: Sweep,
}

impl<'a> Walker<'a> {
    pub fn new(product: &'a Product<'a>) -> Self {
        let system = product.system;
        let keep_all = system.relation.sweep(&system.variables.roles, |_| true, system.manager);
        Self { product, keep_all }
    }

    fn pick(&self, region: &Region) -> Bounded<Option<Point>> {
        let Some((&state, set)) = region.first_key_value() else { return Ok(None) };
        let (system, values) = (self.product.system, self.product.manager.pick(set));
        Ok(Some((state, system.macrostate(|latch| values[system.variables.latches[latch]])?)))
    }

    pub fn contains(&self, region: &Region, (state, macrostate): &Point) -> Bounded<bool> {
        self.product.manager.intersects(&self.product.at(region, *state), macrostate)
    }

    /// A `goal` step from `from` into `into`, where one is known to exist, and its end.
    fn step(
        &self,
        from: Point,
        goal: Goal,
        into: &Region,
        scope: &Scope,
    ) -> Bounded<(Step, Point)> {
        let (product, system, manager) = (self.product, self.product.system, self.product.manager);
        for (target, edge) in product.neighbours(Backward.reversed(), from.0, scope) {
            let ends =
                manager.primed(&manager.and(&product.at(into, target), &scope.gates[&edge])?)?;
            let start = manager.all(vec![from.1.clone(), product.guard([edge], goal)?, ends])?;
            let steps = self.keep_all.of(&start, manager)?;
            if !manager.is_false(&steps) {
                let values = manager.pick(&steps);
                let end = system.macrostate(|latch| values[system.variables.latches[latch] + 1])?;
                return Ok((Step { from, edge, values }, (target, end)));
            }
        }
        unreachable!("the point came from a preimage of the region")
    }

    /// The shortest path to `end` that starts with a `goal` step, from `start` if that is given.
    /// If there is none, a point as far before `end` as any.
    fn path_to(
        &self,
        end: &Point,
        goal: Goal,
        start: Option<&Point>,
        scope: &Scope,
    ) -> Bounded<Result<Vec<Step>, Point>> {
        let mut seen = Region::from([end.clone()]);
        let (mut ring, mut rings) = (seen.clone(), Vec::new());
        let mut here = loop {
            let sources = self.product.step(Backward, &ring, goal, scope)?;
            let found = match start {
                Some(start) => self.contains(&sources, start)?.then(|| start.clone()),
                None => self.pick(&sources)?,
            };
            if let Some(found) = found {
                rings.push(ring);
                break found;
            }
            let sources = match goal {
                Goal::Any => sources,
                _ => self.product.step(Backward, &ring, Goal::Any, scope)?,
            };
            let (earlier, grown) = self.product.additions(&seen, &sources)?;
            seen.extend(grown);
            if earlier.is_empty() {
                return Ok(Err(self.pick(&ring)?.unwrap_or_else(|| end.clone())));
            }
            rings.push(std::mem::replace(&mut ring, earlier));
        };
        let mut path = Vec::new();
        for ring in rings.iter().rev() {
            let (step, next) =
                self.step(here, if path.is_empty() { goal } else { Goal::Any }, ring, scope)?;
            path.push(step);
            here = next;
        }
        Ok(Ok(path))
    }

    fn meets(&self, step: &Step, goal: Goal) -> Bounded<bool> {
        Ok(self.product.manager.holds(&self.product.guard([step.edge], goal)?, &step.values))
    }

    /// A cycle in a forward hull that is fair and shows every colour whose trail it lies on.
    /// `None` if the hull is empty. It starts looking in the first of `rings` that meets the hull.
    pub fn cycle(
        &self,
        scope: &Scope,
        trails: &Trails,
        rings: &[Region],
    ) -> Bounded<Option<Vec<Step>>> {
        let (product, mut first) = (self.product, None);
        for ring in rings.iter().filter(|_| !scope.region.is_empty()) {
            first = self.pick(&product.intersection(ring, &scope.region)?)?;
            if first.is_some() {
                break;
            }
        }
        let Some(mut anchor) = first else { return Ok(None) };
        // Each failure moves the anchor to an earlier SCC, and in a first one nothing fails.
        loop {
            match self.cycle_through(&anchor, scope, trails)? {
                Ok(cycle) => return Ok(Some(cycle)),
                Err(earlier) => anchor = earlier,
            }
        }
    }

    fn cycle_through(
        &self,
        anchor: &Point,
        scope: &Scope,
        trails: &Trails,
    ) -> Bounded<Result<Vec<Step>, Point>> {
        let mut goals: Vec<Goal> =
            (0..self.product.system.fairness.len()).map(Goal::Fair).collect();
        for (&colour, trail) in trails {
            goals.extend(self.contains(trail, anchor)?.then_some(Goal::Colour(colour)));
        }
        let mut walk: Vec<Step> = Vec::new();
        'goals: for goal in goals {
            for step in &walk {
                if self.meets(step, goal)? {
                    continue 'goals;
                }
            }
            match self.path_to(walk.first().map_or(anchor, |step| &step.from), goal, None, scope)? {
                Ok(path) => _ = walk.splice(..0, path),
                Err(earlier) => return Ok(Err(earlier)),
            }
        }
        if walk.first().is_some_and(|step| step.from == *anchor) {
            return Ok(Ok(walk));
        }
        let closing = self.path_to(
            walk.first().map_or(anchor, |step| &step.from),
            Goal::Any,
            Some(anchor),
            scope,
        )?;
        Ok(closing.map(|path| path.into_iter().chain(walk).collect()))
    }

    /// A shortest path from the start to `end`, which lies in the ring after `rings`.
    pub fn prefix(&self, mut end: Point, rings: &[Region]) -> Bounded<Vec<Step>> {
        let (mut scope, mut path) = (self.product.everything(), Vec::new());
        for ring in rings.iter().rev() {
            scope.region = ring.clone();
            let into = Region::from([end]);
            let before = self.pick(&self.product.step(Backward, &into, Goal::Any, &scope)?)?;
            let (step, _) = self.step(
                before.expect("a ring follows the one before"),
                Goal::Any,
                &into,
                &scope,
            )?;
            end = step.from.clone();
            path.push(step);
        }
        path.reverse();
        Ok(path)
    }

    /// The value of each proposition on `step`.
    pub fn letter(&self, step: &Step) -> Vec<bool> {
        let levels = &self.product.system.variables.propositions;
        levels
            .iter()
            .map(|variable| variable.is_some_and(|variable| step.values[variable]))
            .collect()
    }
}

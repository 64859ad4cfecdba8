//! Concrete paths through the product.

use super::bdd::{Assignment, Bdd};
use super::fair_cycles::BeyondColours;
use super::machine::Direction::Backward;
use super::product::{Product, Region, Scope, StepKind};
use super::relation::ImagePlan;
use crate::automaton::{EdgeId, State};
use crate::circuit::Trace;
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
    keep_all: ImagePlan,
}

impl<'a> Walker<'a> {
    pub fn new(product: &'a Product<'a>) -> Self {
        let machine = product.machine;
        let keep_all = machine.relation.plan(&machine.variables.roles, |_| true, machine.manager);
        Self { product, keep_all }
    }

    pub fn pick(&self, region: &Region) -> Bounded<Option<Point>> {
        let Some((&state, set)) = region.first_key_value() else { return Ok(None) };
        let (machine, values) = (self.product.machine, self.product.manager.pick(set));
        Ok(Some((state, machine.macrostate(|latch| values[machine.variables.latches[latch]])?)))
    }

    pub fn contains(&self, region: &Region, (state, macrostate): &Point) -> Bounded<bool> {
        self.product.manager.intersects(&self.product.at(region, *state), macrostate)
    }

    /// A `kind` step from `from` into `into`, where one is known to exist, and its end.
    pub fn step(
        &self,
        from: Point,
        kind: StepKind,
        into: &Region,
        scope: &Scope,
    ) -> Bounded<(Step, Point)> {
        let (product, machine, manager) =
            (self.product, self.product.machine, self.product.manager);
        for (target, edge) in product.neighbours(Backward.reversed(), from.0, scope) {
            let ends =
                manager.primed(&manager.and(&product.at(into, target), &scope.edges[&edge])?)?;
            let start = manager.all(vec![from.1.clone(), product.guard([edge], kind)?, ends])?;
            let steps = self.keep_all.of(&start, manager)?;
            if !manager.is_false(&steps) {
                let values = manager.pick(&steps);
                let end =
                    machine.macrostate(|latch| values[machine.variables.latches[latch] + 1])?;
                return Ok((Step { from, edge, values }, (target, end)));
            }
        }
        unreachable!("the point came from a preimage of the region")
    }

    /// The shortest path to `end` that starts with a `kind` step, from `start` if that is given.
    /// If there is none, a point as far before `end` as any.
    fn path_to(
        &self,
        end: &Point,
        kind: StepKind,
        start: Option<&Point>,
        scope: &Scope,
    ) -> Bounded<Result<Vec<Step>, Point>> {
        let mut seen = Region::from([end.clone()]);
        let (mut ring, mut rings) = (seen.clone(), Vec::new());
        let mut here = loop {
            let sources = self.product.step(Backward, &ring, kind, scope)?;
            let found = match start {
                Some(start) => self.contains(&sources, start)?.then(|| start.clone()),
                None => self.pick(&sources)?,
            };
            if let Some(found) = found {
                rings.push(ring);
                break found;
            }
            let sources = match kind {
                StepKind::Any => sources,
                _ => self.product.step(Backward, &ring, StepKind::Any, scope)?,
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
                self.step(here, if path.is_empty() { kind } else { StepKind::Any }, ring, scope)?;
            path.push(step);
            here = next;
        }
        Ok(Ok(path))
    }

    fn meets(&self, step: &Step, kind: StepKind) -> Bounded<bool> {
        Ok(self.product.manager.holds(&self.product.guard([step.edge], kind)?, &step.values))
    }

    /// A cycle in a forward hull that is fair and shows every colour that it lies beyond.
    /// `None` if the hull is empty. It starts looking in the first of `rings` that meets the hull.
    pub fn cycle(
        &self,
        scope: &Scope,
        beyond: &BeyondColours,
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
            match self.cycle_through(&anchor, scope, beyond)? {
                Ok(cycle) => return Ok(Some(cycle)),
                Err(earlier) => anchor = earlier,
            }
        }
    }

    fn cycle_through(
        &self,
        anchor: &Point,
        scope: &Scope,
        beyond: &BeyondColours,
    ) -> Bounded<Result<Vec<Step>, Point>> {
        let mut kinds: Vec<StepKind> =
            (0..self.product.machine.fairness.len()).map(StepKind::Fair).collect();
        for (&colour, region) in beyond {
            kinds.extend(self.contains(region, anchor)?.then_some(StepKind::Colour(colour)));
        }
        let mut walk: Vec<Step> = Vec::new();
        'kinds: for kind in kinds {
            for step in &walk {
                if self.meets(step, kind)? {
                    continue 'kinds;
                }
            }
            match self.path_to(walk.first().map_or(anchor, |step| &step.from), kind, None, scope)? {
                Ok(path) => _ = walk.splice(..0, path),
                Err(earlier) => return Ok(Err(earlier)),
            }
        }
        if walk.first().is_some_and(|step| step.from == *anchor) {
            return Ok(Ok(walk));
        }
        let closing = self.path_to(
            walk.first().map_or(anchor, |step| &step.from),
            StepKind::Any,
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
            let before =
                self.pick(&self.product.step(Backward, &into, StepKind::Any, &scope)?)?;
            let (step, _) = self.step(
                before.expect("a ring follows the one before"),
                StepKind::Any,
                &into,
                &scope,
            )?;
            end = step.from.clone();
            path.push(step);
        }
        path.reverse();
        Ok(path)
    }

    pub fn trace(&self, steps: &[Step], loop_start: Option<usize>) -> Trace {
        let variables = self.product.machine.variables;
        let letter = |step: &Step| {
            variables
                .propositions
                .iter()
                .map(|own| own.is_some_and(|own| step.values[own]))
                .collect()
        };
        Trace {
            first: variables.latches.iter().map(|&latch| steps[0].values[latch]).collect(),
            steps: steps.iter().map(letter).collect(),
            loop_start,
        }
    }
}

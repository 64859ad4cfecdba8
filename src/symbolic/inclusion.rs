//! Words of a listed automaton that a circuit accepts.

use super::product::{Goal, Product, Region, Scope};
use super::system::{Direction, Model};
use super::witness::{Step, Walker};
use crate::automaton::{Components, Condition, Cycles, EdgeId, Graph, LabelTable, Labels, Lasso};
use crate::support::{BitSet, Bounded, Budget};

/// A word that both `left` and the circuit accept.
pub fn find_word(left: &Graph, model: Model, labels: &mut Labels) -> Bounded<Option<Lasso>> {
    let budget = labels.budget;
    let cycles = Cycles::new(left, budget);
    let with_condition = |edges: Vec<EdgeId>| (cycles.own_condition(&edges), edges);
    let mut components: Vec<_> =
        Components::of(left, budget)?.cyclic.into_iter().map(with_condition).collect();
    components.retain(|(condition, _)| !condition.is_false());
    let found = model.with_system(left, labels, budget, |system| {
        let product = Product::new(system, left)?;
        Search { walker: Walker::new(&product), product: &product, components: &components }.run()
    })?;
    let mut spell = |letters: Vec<Vec<bool>>| {
        let cube = |letter: Vec<bool>| {
            labels.cube(letter.into_iter().enumerate().map(|(v, b)| (v as u32, b)))
        };
        letters.into_iter().map(cube).collect::<Bounded<_>>()
    };
    found
        .map(|[prefix, cycle]| Ok(Lasso { prefix: spell(prefix)?, cycle: spell(cycle)? }))
        .transpose()
}

/// The number of reachable macrostates, in decimal.
pub fn count_reachable(model: Model, labels: &LabelTable, budget: &Budget) -> Bounded<String> {
    let left = Graph::universal();
    model.with_system(&left, labels, budget, |system| {
        let product = Product::new(system, &left)?;
        let reachable = product.at(&product.reachable()?, 0);
        Ok(system.manager.count(&reachable, model.circuit.latches.len() as u32))
    })
}

impl Product<'_> {
    pub fn reachable(&self) -> Bounded<Region> {
        self.manager.budget.enter("finding the reachable macrostates");
        self.closure(Direction::Forward, self.initial(), &self.everything())
    }
}

/// The prefix and the cycle of a word, with a value for each proposition in each letter.
type Letters = [Vec<Vec<bool>>; 2];

struct Search<'a> {
    product: &'a Product<'a>,
    walker: Walker<'a>,
    components: &'a [(Condition, Vec<EdgeId>)],
}

impl Search<'_> {
    fn run(&self) -> Bounded<Option<Letters>> {
        let (product, budget) = (self.product, self.product.manager.budget);
        let (everything, mut reached) = (product.everything(), product.initial());
        let mut rings = vec![reached.clone()];
        let (mut last_look, mut spent_looking, start) = (0, 0, budget.spent());
        loop {
            budget.enter("finding the reachable macrostates");
            let image = product.step(
                Direction::Forward,
                &rings[rings.len() - 1],
                Goal::Any,
                &everything,
            )?;
            let ring = product.extend(&mut reached, &image)?;
            if ring.is_empty() {
                return self.look(&reached, &rings);
            }
            rings.push(ring);
            budget.note("reachability iterations", rings.len());
            // Look early each time the work has doubled, and spend on that as much again at most.
            let explored = budget.spent() - start - spent_looking;
            if explored > 2 * last_look {
                let before = budget.spent();
                if let Some(Some(word)) =
                    budget.attempt(100_000 + explored / 2, || self.look(&reached, &rings))?
                {
                    return Ok(Some(word));
                }
                (last_look, spent_looking) = (explored, spent_looking + budget.spent() - before);
            }
        }
    }

    fn look(&self, reached: &Region, rings: &[Region]) -> Bounded<Option<Letters>> {
        self.product.manager.budget.enter("looking for an accepting cycle");
        for (condition, edges) in self.components {
            let scope = self.product.scope(reached, edges);
            if let Some(cycle) = self.accepting_cycle(scope, condition, rings)? {
                return self.spell(cycle, rings).map(Some);
            }
        }
        Ok(None)
    }

    fn accepting_cycle(
        &self,
        scope: Scope,
        condition: &Condition,
        rings: &[Region],
    ) -> Bounded<Option<Vec<Step>>> {
        let left = self.product.left;
        let colours = |id: EdgeId| left.colours_of(left.edge(id));
        let mut pending = vec![(scope, condition.clone())];
        while let Some((mut scope, condition)) = pending.pop() {
            if let [_, _, ..] = condition.disjuncts() {
                pending.extend(
                    condition.disjuncts().iter().map(|disjunct| (scope.clone(), disjunct.clone())),
                );
                continue;
            }
            let trails = self.product.hull(Direction::Forward, &mut scope, &condition)?;
            let Some(cycle) = self.walker.cycle(&scope, &trails, rings)? else { continue };
            let seen = cycle.iter().fold(BitSet::new(), |all, step| all.union(colours(step.edge)));
            if condition.accepts(&seen) {
                return Ok(Some(cycle));
            }
            // Only a disjunction of several `Fin` gets here. An accepting cycle avoids this colour or can bear it.
            let colour = condition.violated_fin(&seen).expect("the hull satisfies every Inf");
            pending.push((scope.clone(), condition.without_fin(colour)));
            scope.gates.retain(|&id, _| !colours(id).contains(colour));
            pending.push((scope, condition));
        }
        Ok(None)
    }

    /// Enters `cycle` where it is nearest to the start.
    fn spell(&self, mut cycle: Vec<Step>, rings: &[Region]) -> Bounded<Letters> {
        for (depth, ring) in rings.iter().enumerate() {
            for position in 0..cycle.len() {
                if self.walker.contains(ring, &cycle[position].from)? {
                    cycle.rotate_left(position);
                    let prefix = self.walker.prefix(cycle[0].from.clone(), &rings[..depth])?;
                    return Ok([prefix, cycle]
                        .map(|steps| steps.iter().map(|s| self.walker.letter(s)).collect()));
                }
            }
        }
        unreachable!("the cycle lies in the reached region")
    }
}

//! Words of a listed automaton that a circuit accepts.

use super::bdd::{Bdd, Variable};
use super::machine::{Direction, Machine, Model};
use super::product::{Product, Region, Scope, StepKind};
use super::variables::Purpose;
use super::witness::{Step, Walker};
use crate::automaton::{
    Colours, Condition, Counterexample, Cycles, Edge, EdgeId, Graph, Label, LabelTable, Labels,
    Lasso, State,
};
use crate::circuit::Trace;
use crate::support::{Bounded, Budget, Cap, Distinct, Id, Phase, in_rounds};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;

/// By the relation's nodes: enough for some images.
const FIRST_TURN: Cap = Cap { fixed: 100_000, per_item: 100 };
/// Going forward wins only with a near counterexample, so its turns are this many times shorter.
const FORWARD_SHARE: u64 = 4;
/// What a look for a cycle gets before reachability has cost anything.
const EARLY_LOOK: u64 = 100_000;

/// A word that both `left` and the circuit accept.
pub fn find_word(left: &Graph, model: Model, labels: &mut Labels) -> Bounded<Option<Lasso>> {
    with_searcher(&[left], model, labels, |searcher, labels| {
        Ok(searcher.find_run(left, false, labels)?.map(Counterexample::into_lasso))
    })
}

/// Builds one relation for searches with any of `graphs`.
pub fn with_searcher<T>(
    graphs: &[&Graph],
    model: Model,
    labels: &mut Labels,
    job: impl FnOnce(&Searcher, &mut Labels) -> Bounded<T>,
) -> Bounded<T> {
    let guards: Distinct<Label> = graphs.iter().flat_map(|graph| graph.distinct_labels()).collect();
    model.with_machine(Purpose::Fixpoints, &Vec::from_iter(guards), labels, |machine, labels| {
        job(&Searcher { machine, passed: RefCell::default(), is_narrow: Cell::new(false) }, labels)
    })
}

pub struct Searcher<'a> {
    machine: &'a Machine<'a>,
    /// Reachable states, among them all that fair runs pass.
    passed: RefCell<Option<Bdd>>,
    is_narrow: Cell<bool>,
}

impl Searcher<'_> {
    /// Finds the states that fair runs pass, so that later searches keep to them. If it is cut short, they keep to more.
    pub fn narrow(&self) -> Bounded<()> {
        if self.is_narrow.get() {
            return Ok(());
        }
        let everything = Graph::universal();
        let product = Product::new(self.machine, &everything)?;
        let reachable = match self.passed.take() {
            Some(known) => known,
            None => product.at(&product.reachable()?, State::FIRST),
        };
        let mut fair = product.everywhere(&reachable);
        self.machine.manager.budget.enter(Phase::SeekingCyclesBackward);
        let ended = product.hull(Direction::Backward, &mut fair, &Condition::TRUE);
        self.passed.replace(Some(product.at(&fair.region, State::FIRST)));
        ended.map(|_| self.is_narrow.set(true))
    }

    /// The values of `propositions` in the steps from reachable states.
    pub fn letters(&self, propositions: &[u32], labels: &mut Labels) -> Bounded<Label> {
        let (Machine { manager, variables, relation, .. }, everything) =
            (self.machine, Graph::universal());
        let product = Product::new(self.machine, &everything)?;
        let reachable = product.at(&product.reachable()?, State::FIRST);
        let own =
            |&proposition: &u32| Some((variables.propositions[proposition.index()]?, proposition));
        let kept: FxHashMap<Variable, u32> = propositions.iter().filter_map(own).collect();
        let plan =
            relation.plan(&variables.roles, |variable| kept.contains_key(&variable), manager);
        manager.copy_into(&plan.of(&reachable, manager)?, labels, |variable| kept[&variable])
    }

    /// A word that both `left` and the circuit accept, or a path to the circuit's bad state.
    /// If every path of the circuit goes on, it `may_end` where `left` accepts whatever follows.
    pub fn find_run(
        &self,
        left: &Graph,
        may_end: bool,
        labels: &mut Labels,
    ) -> Bounded<Option<Counterexample>> {
        let circuit = self.machine.circuit;
        let cycles = Cycles::new(left, labels.budget);
        let with_condition = |edges: Vec<EdgeId>| (cycles.own_condition(&edges), edges);
        let mut components: Vec<_> =
            left.components(labels.budget)?.cyclic.iter().cloned().map(with_condition).collect();
        components.retain(|(condition, _)| !condition.is_false() && circuit.bad().is_none());
        let is_sink = |state: State| {
            let accepts = |edge: &Edge| left.condition().accepts(left.colours_of(edge));
            left.edges_from(state)
                .iter()
                .any(|edge| (edge.target, edge.label) == (state, Label::TRUE) && accepts(edge))
        };
        let is_last = |(_, edge): &(EdgeId, &Edge)| {
            circuit.bad().is_some() || may_end && is_sink(edge.target)
        };
        let last_edges = Vec::from_iter(left.numbered_edges().filter(is_last).map(|edge| edge.0));
        let product = Product::new(self.machine, left)?;
        let search = Search {
            walker: Walker::new(&product),
            product: &product,
            components: &components,
            last_edges,
        };
        search
            .run(self.passed.borrow().as_ref())?
            .map(|trace| trace.word(circuit, labels))
            .transpose()
    }
}

/// The number of reachable macrostates, in decimal.
pub fn count_reachable(model: Model, labels: &LabelTable, budget: &Budget) -> Bounded<String> {
    let left = Graph::universal();
    model.with_machine(
        Purpose::Fixpoints,
        &[],
        &mut Labels::resume(labels, budget)?,
        |machine, _| {
            let product = Product::new(machine, &left)?;
            let reachable = product.at(&product.reachable()?, State::FIRST);
            machine.manager.count(&reachable, model.circuit.latches.len())
        },
    )
}

impl Product<'_> {
    pub fn reachable(&self) -> Bounded<Region> {
        self.manager.budget.enter(Phase::Reaching);
        self.closure(Direction::Forward, self.initial(), &self.everything())
    }
}

struct Search<'a> {
    product: &'a Product<'a>,
    walker: Walker<'a>,
    components: &'a [(Condition, Vec<EdgeId>)],
    /// A run can end with a step along one of these, on which the bad signal is true if there is one.
    last_edges: Vec<EdgeId>,
}

/// Breadth-first reachability inside a scope, which can go on after a work cap.
struct Exploration {
    scope: Scope,
    reached: Region,
    rings: Vec<Region>,
    /// The work spent on rings so far, and at the last look for a cycle.
    work: (u64, u64),
}

impl Exploration {
    fn new(product: &Product, scope: Scope) -> Bounded<Self> {
        let reached = product.intersection(&product.initial(), &scope.region)?;
        Ok(Self { scope, rings: vec![reached.clone()], reached, work: (0, 0) })
    }
}

impl Search<'_> {
    /// Two searches take turns. Going forward finds a near counterexample at once. Going
    /// backward from the cycles needs no reachable set, which can be far harder than the proof.
    fn run(&self, passed: Option<&Bdd>) -> Bounded<Option<Trace>> {
        let (product, budget) = (self.product, self.product.manager.budget);
        let mut forward = Exploration::new(
            product,
            product.everywhere(passed.unwrap_or(&product.manager.truth)),
        )?;
        // Preimages of large sets are too slow over clusters, unless they keep to reachable states.
        if product.machine.relation.is_whole() || passed.is_some() {
            let size = product.machine.relation.size();
            let mut possible = product.everywhere(passed.unwrap_or(&product.machine.invariant));
            let mut hulls: Vec<Scope> = self
                .components
                .iter()
                .map(|(_, edges)| product.scope(&possible.region, edges))
                .collect();
            let mut settled = 0;
            let first = in_rounds(FIRST_TURN.of(size), 2, |effort| {
                let share = effort / FORWARD_SHARE;
                if let Some(answer) = budget.attempt(share, || self.explore(&mut forward))? {
                    return Ok(Some(ControlFlow::Break(answer)));
                }
                // A design reaches few of its states, so those are a better start than all.
                if product.machine.circuit.is_design
                    && forward.rings.last().is_some_and(Region::is_empty)
                {
                    return Ok(Some(ControlFlow::Break(self.explore(&mut forward)?)));
                }
                Ok(budget
                    .attempt(effort, || self.useful(&mut hulls, &mut settled, &possible))?
                    .map(ControlFlow::Continue))
            })?;
            let useful = match first {
                ControlFlow::Break(answer) => return Ok(answer),
                ControlFlow::Continue(useful) => useful,
            };
            possible.region = useful;
            forward = Exploration::new(product, possible)?;
        }
        self.explore(&mut forward)
    }

    /// A region that has every state from which some word is accepted. The first `settled` hulls are final.
    fn useful(
        &self,
        hulls: &mut [Scope],
        settled: &mut usize,
        possible: &Scope,
    ) -> Bounded<Region> {
        self.product.manager.budget.enter(Phase::SeekingCyclesBackward);
        while let Some(hull) = hulls.get_mut(*settled) {
            self.product.hull(Direction::Backward, hull, &self.components[*settled].0)?;
            *settled += 1;
        }
        let seeds = match self.product.machine.circuit.bad() {
            Some(_) => self.last_states(&possible.region)?.0,
            None => hulls.iter().flat_map(|hull| hull.region.clone()).collect(),
        };
        self.product.closure(Direction::Backward, seeds, possible)
    }

    fn last_kind(&self) -> StepKind {
        self.product.machine.circuit.bad().map_or(StepKind::Any, |_| StepKind::Fair(0))
    }

    /// The states of `region` that have a last step, and the scope of such steps.
    fn last_states(&self, region: &Region) -> Bounded<(Region, Scope)> {
        let scope = self.product.scope(region, &self.last_edges);
        let anywhere = self.product.everything().region;
        Ok((self.product.step(Direction::Backward, &anywhere, self.last_kind(), &scope)?, scope))
    }

    /// A shortest run whose last step leaves the last of `rings`.
    fn finite_run(&self, rings: &[Region]) -> Bounded<Option<Trace>> {
        let Some((last, earlier)) = rings.split_last().filter(|_| !self.last_edges.is_empty())
        else {
            return Ok(None);
        };
        let (sources, scope) = self.last_states(last)?;
        let Some(point) = self.walker.pick(&sources)? else { return Ok(None) };
        let mut steps = self.walker.prefix(point.clone(), earlier)?;
        steps.push(
            self.walker.step(point, self.last_kind(), &self.product.everything().region, &scope)?.0,
        );
        Ok(Some(self.walker.trace(&steps, None)))
    }

    fn explore(&self, exploration: &mut Exploration) -> Bounded<Option<Trace>> {
        let (product, budget) = (self.product, self.product.manager.budget);
        let Exploration { scope, reached, rings, work } = exploration;
        while let Some(last) = rings.last().filter(|ring| !ring.is_empty()) {
            budget.enter(Phase::Reaching);
            if let Some(trace) = self.finite_run(rings)? {
                return Ok(Some(trace));
            }
            let (start, image) =
                (budget.spent(), product.step(Direction::Forward, last, StepKind::Any, scope)?);
            let (ring, grown) = product.additions(reached, &image)?;
            reached.extend(grown);
            rings.push(ring);
            budget.note("reachability iterations", rings.len() - 1);
            work.0 += budget.spent() - start;
            // Look early each time the work has doubled, for half as long again at most.
            if work.0 > 2 * work.1 {
                work.1 = work.0;
                if let Some(Some(word)) =
                    budget.attempt(EARLY_LOOK + work.0 / 2, || self.look(reached, rings))?
                {
                    return Ok(Some(word));
                }
            }
        }
        self.look(reached, rings)
    }

    fn look(&self, reached: &Region, rings: &[Region]) -> Bounded<Option<Trace>> {
        self.product.manager.budget.enter(Phase::SeekingCycle);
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
            let beyond = self.product.hull(Direction::Forward, &mut scope, &condition)?;
            let Some(cycle) = self.walker.cycle(&scope, &beyond, rings)? else { continue };
            let seen = cycle.iter().fold(Colours::new(), |all, step| all.union(colours(step.edge)));
            if condition.accepts(&seen) {
                return Ok(Some(cycle));
            }
            // Only a disjunction of several `Fin` gets here. An accepting cycle avoids this colour or can bear it.
            let colour = condition.violated_fin(&seen).expect("the hull satisfies every Inf");
            pending.push((scope.clone(), condition.without_fin(colour)));
            scope.edges.retain(|&id, _| !colours(id).contains(colour));
            pending.push((scope, condition));
        }
        Ok(None)
    }

    /// Enters `cycle` where it is nearest to the start.
    fn spell(&self, mut cycle: Vec<Step>, rings: &[Region]) -> Bounded<Trace> {
        for (depth, ring) in rings.iter().enumerate() {
            for position in 0..cycle.len() {
                if self.walker.contains(ring, &cycle[position].from)? {
                    cycle.rotate_left(position);
                    let mut steps = self.walker.prefix(cycle[0].from.clone(), &rings[..depth])?;
                    steps.append(&mut cycle);
                    return Ok(self.walker.trace(&steps, Some(depth)));
                }
            }
        }
        unreachable!("the cycle lies in the reached region")
    }
}

//! A circuit as a finite state machine in BDDs.

use super::bdd::{Bdd, Manager, Zeal};
use super::relation::{ImagePlan, Relation};
pub use super::scheduling::Direction;
use super::translate::{Translation, translate};
use super::variables::{Purpose, Variables};
use super::{fanin, order};
use crate::automaton::{Graph, Label, LabelTable, Labels};
use crate::circuit::{Owner, System};
use crate::support::{Bounded, Id, Phase, with_stack_for};
use rustc_hash::FxHashMap;
use std::cell::Cell;

/// So few hold no words that must be interleaved, and do better in the order that keeps nets short.
const FEW_LATCHES: usize = 24;

/// A complement's circuit, and the automaton whose structure orders its variables.
#[derive(Clone, Copy)]
pub struct Model<'a> {
    pub circuit: &'a System,
    pub graph: &'a Graph,
    /// What else the circuit ties together. They have every proposition that it reads and the graph does not.
    /// A design may come without any.
    pub nets: &'a [Vec<Owner>],
}

pub struct Machine<'a> {
    pub manager: &'a Manager<'a>,
    pub circuit: &'a System,
    pub variables: &'a Variables,
    pub initial: Bdd,
    pub relation: Relation,
    /// It holds in every reachable macrostate, and the relation has steps only from where it does.
    pub invariant: Bdd,
    /// Over the variables of one step, helpers included.
    pub fairness: Vec<Bdd>,
    /// The labels of the listed graphs that it is multiplied with.
    pub guards: FxHashMap<Label, Bdd>,
    forward: ImagePlan,
    backward: ImagePlan,
    images: Cell<u64>,
}

impl Model<'_> {
    /// Builds the machine, with a BDD for each of `guards`, and runs `job` on it.
    pub(super) fn with_machine<T>(
        self,
        purpose: Purpose,
        guards: &[Label],
        labels: &mut Labels,
        job: impl FnOnce(&Machine, &mut Labels) -> Bounded<T>,
    ) -> Bounded<T> {
        let budget = labels.budget;
        budget.enter(Phase::Ordering);
        let is_small = self.circuit.latches.len() <= budget.threshold(FEW_LATCHES);
        let walks_gates = self.circuit.is_design && (!is_small || self.nets.is_empty());
        let order = match walks_gates && purpose == Purpose::Fixpoints {
            true => fanin::derive(
                self.circuit,
                &labels.variables_under(guards.iter().copied()),
                budget,
            )?,
            false => order::derive(
                self.graph,
                self.circuit,
                (self.nets, guards),
                purpose == Purpose::Dump,
                labels,
                budget,
            )?,
        };
        let variables = Variables::new(self.circuit, &order, purpose);
        let levels = variables.roles.len();
        budget.note("latches", self.circuit.latches.len());
        budget.note("BDD variables", levels);
        budget.reserve(levels * 2048)?;
        with_stack_for(levels, || {
            budget.enter(Phase::BuildingRelation);
            let manager = Manager::new(
                levels,
                if purpose == Purpose::Fixpoints { variables.blocks.clone() } else { Vec::new() },
                if self.circuit.is_design { Zeal::HIGH } else { Zeal::LOW },
                budget,
            );
            let machine = Machine::new(self.circuit, &variables, guards, labels, &manager)?;
            let result = job(&machine, labels);
            budget.note("images", machine.images.get());
            budget.note("BDD nodes at peak", manager.peak_nodes());
            budget.note("reorderings", manager.reorderings());
            result
        })
    }
}

impl<'a> Machine<'a> {
    fn new(
        circuit: &'a System,
        variables: &'a Variables,
        guards: &[Label],
        labels: &LabelTable,
        manager: &'a Manager<'a>,
    ) -> Bounded<Self> {
        let Translation { conjuncts, invariants, fairness } =
            translate(circuit, variables, manager)?;
        let relation = Relation::new(conjuncts, circuit.is_design, &variables.roles, manager)?;
        let invariant = manager.all(invariants)?;
        let guards =
            labels.translate(guards, manager.falsity.clone(), Bdd::not, |v, high, low| {
                manager.if_then_else(
                    variables.propositions[v.index()].expect("the order has all that is tested"),
                    &high,
                    &low,
                )
            })?;
        let roles = &variables.roles;
        let resets = circuit.latches.iter().zip(&variables.latches);
        let resets = resets.filter_map(|(latch, &variable)| Some((variable, latch.reset.value()?)));
        Ok(Self {
            forward: relation.image_plan(roles, Direction::Forward, manager),
            backward: relation.image_plan(roles, Direction::Backward, manager),
            initial: manager.cube(resets)?,
            images: Cell::new(0),
            manager,
            circuit,
            variables,
            relation,
            invariant,
            fairness,
            guards,
        })
    }

    /// The one macrostate with these latch values.
    pub fn macrostate(&self, value: impl Fn(usize) -> bool) -> Bounded<Bdd> {
        self.manager.cube(
            self.variables
                .latches
                .iter()
                .enumerate()
                .map(|(latch, &variable)| (variable, value(latch))),
        )
    }

    /// The macrostates of `within` that are one step from `set`, over steps that satisfy `guard`.
    pub fn image(
        &self,
        direction: Direction,
        set: &Bdd,
        guard: &Bdd,
        within: &Bdd,
    ) -> Bounded<Bdd> {
        let manager = self.manager;
        if manager.is_false(set) || manager.is_false(within) {
            return Ok(manager.falsity.clone());
        }
        self.images.set(self.images.get() + 1);
        let (mut start, plan) = match direction {
            Direction::Forward => (manager.and(set, guard)?, &self.forward),
            Direction::Backward => (manager.and(&manager.primed(set)?, guard)?, &self.backward),
        };
        // Halfway through the clusters, the sources among all values of the latches can be far more.
        if direction == Direction::Backward && !self.relation.is_whole() {
            start = manager.and(&start, within)?;
        }
        let reached = plan.of(&start, manager)?;
        match direction {
            Direction::Forward => manager.and(&manager.unprimed(&reached)?, within),
            Direction::Backward => manager.and(&reached, within),
        }
    }
}

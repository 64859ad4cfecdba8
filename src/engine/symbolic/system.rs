//! A circuit as a transition system in BDDs.

use super::bdd::{Bdd, Manager, Schedule};
use super::invariant::local_invariants;
use super::order;
use super::relation::Relation;
use super::variables::{Cut, Role, Variables};
use crate::automaton::{Graph, Label, LabelTable};
use crate::circuit::{Circuit, Signal};
use crate::support::{Bounded, Budget, Phase, with_stack_for};
use rustc_hash::FxHashMap;
use std::cell::Cell;

/// A complement's circuit, and the automaton whose structure orders its variables.
#[derive(Clone, Copy)]
pub struct Model<'a> {
    pub circuit: &'a Circuit,
    pub graph: &'a Graph,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub fn reversed(self) -> Self {
        if self == Self::Forward { Self::Backward } else { Self::Forward }
    }
}

pub struct System<'a> {
    pub manager: &'a Manager<'a>,
    pub variables: &'a Variables,
    pub initial: Bdd,
    pub relation: Relation,
    /// It holds in every reachable macrostate, and the relation has steps only from where it does.
    pub invariant: Bdd,
    /// Over the variables of one step, helpers included.
    pub fairness: Vec<Bdd>,
    /// The labels of the left automaton.
    pub guards: FxHashMap<Label, Bdd>,
    forward: Schedule,
    backward: Schedule,
    images: Cell<u64>,
}

impl Model<'_> {
    /// Builds the system and runs `job` on it.
    pub(super) fn with_system<T>(
        self,
        left: &Graph,
        labels: &LabelTable,
        budget: &Budget,
        job: impl FnOnce(&System) -> Bounded<T>,
    ) -> Bounded<T> {
        budget.enter(Phase::Ordering);
        let order =
            order::derive(self.graph, left, self.circuit.propositions.len(), labels, budget)?;
        let variables = Variables::new(self.circuit, self.graph.len(), &order);
        let levels = variables.roles.len();
        budget.note("latches", self.circuit.latches.len());
        budget.note("BDD variables", levels);
        budget.reserve(levels * 2048)?;
        with_stack_for(levels, || {
            budget.enter(Phase::BuildingRelation);
            let manager = Manager::new(levels as u32, budget);
            let system = System::new(self.circuit, &variables, left, labels, &manager)?;
            let result = job(&system);
            budget.note("images", system.images.get());
            budget.note("BDD nodes at peak", manager.peak_nodes());
            result
        })
    }
}

impl<'a> System<'a> {
    fn new(
        circuit: &Circuit,
        variables: &'a Variables,
        left: &Graph,
        labels: &LabelTable,
        manager: &'a Manager<'a>,
    ) -> Bounded<Self> {
        let mut builder = Builder::new(circuit, variables, manager)?;
        let fairness =
            circuit.fairness.iter().map(|&fair| builder.function(fair)).collect::<Bounded<_>>()?;
        let (conjuncts, invariant) = builder.conjuncts()?;
        let relation = Relation::new(conjuncts, manager)?;
        let guards = labels.translate(
            &left.distinct_labels(),
            manager.falsity.clone(),
            Bdd::not,
            |v, high, low| manager.if_then_else(variables.propositions[v as usize], &high, &low),
        )?;
        let roles = &variables.roles;
        let mut system = Self {
            forward: relation.schedule(roles, |role| matches!(role, Role::Next(_)), manager),
            backward: relation.schedule(roles, |role| matches!(role, Role::Current(_)), manager),
            initial: manager.truth.clone(),
            images: Cell::new(0),
            manager,
            variables,
            relation,
            invariant,
            fairness,
            guards,
        };
        system.initial = system.macrostate(|latch| circuit.latches[latch].reset)?;
        Ok(system)
    }

    /// The one macrostate with these latch values.
    pub fn macrostate(&self, value: impl Fn(usize) -> bool) -> Bounded<Bdd> {
        let literal = |(level, role): (u32, &Role)| match role {
            Role::Current(latch) => Some((level, value(*latch))),
            _ => None,
        };
        self.manager.cube(&(0..).zip(&self.variables.roles).filter_map(literal).collect::<Vec<_>>())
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
        let (mut start, schedule) = match direction {
            Direction::Forward => (manager.and(set, guard)?, &self.forward),
            Direction::Backward => (manager.and(&manager.shift(set, 1)?, guard)?, &self.backward),
        };
        // Halfway through the clusters, the sources among all values of the latches can be far more.
        if direction == Direction::Backward && self.relation.size_if_whole().is_none() {
            start = manager.and(&start, within)?;
        }
        let reached = self.relation.product(&start, schedule, manager)?;
        match direction {
            Direction::Forward => manager.and(&manager.shift(&reached, -1)?, within),
            Direction::Backward => manager.and(&reached, within),
        }
    }
}

/// Turns signals into BDDs, and collects the conjuncts of the relation.
struct Builder<'a> {
    circuit: &'a Circuit,
    variables: &'a Variables,
    manager: &'a Manager<'a>,
    functions: Vec<Option<Bdd>>,
    /// The cuts that were read and still need their definitions.
    undefined: Vec<&'a Cut>,
    /// Each with the level that it belongs at.
    conjuncts: Vec<(u32, Bdd)>,
}

impl<'a> Builder<'a> {
    fn new(
        circuit: &'a Circuit,
        variables: &'a Variables,
        manager: &'a Manager<'a>,
    ) -> Bounded<Self> {
        let mut functions = vec![None; circuit.gates.len()];
        functions[0] = Some(manager.falsity.clone());
        for (level, role) in (0..).zip(&variables.roles) {
            let signal = match *role {
                Role::Proposition(index) => circuit.propositions[index],
                Role::Guess(index) => circuit.guesses[index].signal,
                Role::Current(index) => circuit.latches[index].signal,
                _ => continue,
            };
            functions[signal.node()] = Some(manager.variable(level)?);
        }
        Ok(Self {
            circuit,
            variables,
            manager,
            functions,
            undefined: Vec::new(),
            conjuncts: Vec::new(),
        })
    }

    fn known(&self, signal: Signal) -> Option<Bdd> {
        let function = self.functions[signal.node()].as_ref()?;
        Some(if signal.is_inverted() { function.not() } else { function.clone() })
    }

    fn function(&mut self, signal: Signal) -> Bounded<Bdd> {
        let mut pending = vec![signal.node()];
        while let Some(&node) = pending.last() {
            let Some((a, b)) = self.circuit.gates[node].filter(|_| self.functions[node].is_none())
            else {
                pending.pop();
                continue;
            };
            if let Some(cut) = self.variables.cuts.get(&node) {
                let any = self.manager.variable(cut.level)?;
                let inverted = self.circuit.summaries[cut.summary].any.is_inverted();
                self.functions[node] = Some(if inverted { any.not() } else { any });
                self.undefined.push(cut);
            } else if let (Some(a), Some(b)) = (self.known(a), self.known(b)) {
                self.functions[node] = Some(self.manager.and(&a, &b)?);
            } else {
                pending.extend([a.node(), b.node()]);
            }
        }
        Ok(self.known(signal).expect("the loop has built it"))
    }

    /// What spans all states comes first, so that the states' variables can go one after another.
    /// The second result is an invariant, which is among the conjuncts too.
    fn conjuncts(mut self) -> Bounded<(Vec<Bdd>, Bdd)> {
        // Invariants only help, so they get what building the relation may take.
        const WORK_PER_GATE: u64 = 5000;
        let (circuit, variables, manager) = (self.circuit, self.variables, self.manager);
        let mut definitions = Vec::new();
        for (latch, &level) in circuit.latches.iter().zip(&variables.latches) {
            definitions.push(manager.define(level + 1, &self.function(latch.next)?)?);
        }
        let find = || local_invariants(circuit, variables, &definitions, manager);
        let invariants = manager
            .budget
            .attempt(WORK_PER_GATE * circuit.gates.len() as u64, find)?
            .unwrap_or_default();
        self.conjuncts.extend(variables.of_state.iter().copied().zip(invariants.iter().cloned()));
        self.conjuncts.extend(variables.latches.iter().copied().zip(definitions));
        for &(constraint, owner) in &circuit.constraints {
            let function = self.function(constraint)?;
            self.conjuncts.push((owner.map_or(0, |state| variables.of_state[state]), function));
        }
        while let Some(cut) = self.undefined.pop() {
            self.define_cut(cut)?;
        }
        self.conjuncts.sort_by_key(|conjunct| conjunct.0);
        Ok((
            self.conjuncts.into_iter().map(|conjunct| conjunct.1).collect(),
            manager.all(invariants)?,
        ))
    }

    fn define_cut(&mut self, cut: &Cut) -> Bounded<()> {
        // In a good order the disjunction is linear in its members.
        const WORK_PER_MEMBER: u64 = 4000;
        let manager = self.manager;
        let mut members = Vec::new();
        for (&level, member) in cut.members.iter().zip(&self.circuit.summaries[cut.summary].members)
        {
            members.push((level, self.function(member.0)?));
        }
        members.sort_by_key(|member| member.0);
        let (levels, mut members): (Vec<u32>, Vec<Bdd>) = members.into_iter().unzip();
        let cap = WORK_PER_MEMBER * members.len() as u64;
        let any = match manager.budget.attempt(cap, || manager.any(&members))? {
            Some(any) => any,
            None => {
                for (member, &level) in members.iter_mut().zip(&levels) {
                    self.conjuncts.push((level, manager.define(level, member)?));
                    *member = manager.variable(level)?;
                }
                manager.any(&members)?
            }
        };
        self.conjuncts.push((cut.level, manager.define(cut.level, &any)?));
        Ok(())
    }
}

//! Turns a circuit into BDDs: the conjuncts of its relation, and its fairness signals.

use super::bdd::{Bdd, Manager, Variable};
use super::invariant::local_invariants;
use super::variables::{CutPoint, Variables};
use crate::circuit::{Signal, System};
use crate::support::Bounded;

/// Invariants only help, so they get about what building the relation may take.
const INVARIANT_WORK_PER_GATE: u64 = 2000;
/// In a good order a disjunction is linear in its members.
const WORK_PER_MEMBER: u64 = 1500;

/// A gate with more nodes becomes a cut point.
const LARGEST_FUNCTION: usize = 3000;

pub struct Conjunct {
    pub function: Bdd,
    /// The variable that it gives a value, if any.
    pub defines: Option<Variable>,
}

impl Conjunct {
    fn definition(variable: Variable, value: &Bdd, manager: &Manager) -> Bounded<Self> {
        Ok(Self { function: manager.define(variable, value)?, defines: Some(variable) })
    }

    fn constraint(function: Bdd) -> Self {
        Self { function, defines: None }
    }
}

pub struct Translation {
    /// Together they are the steps, over the variables of one step, helpers included.
    pub conjuncts: Vec<Conjunct>,
    /// Those of them that hold in every reachable macrostate.
    pub invariants: Vec<Bdd>,
    pub fairness: Vec<Bdd>,
}

pub fn translate(
    circuit: &System,
    variables: &Variables,
    manager: &Manager,
) -> Bounded<Translation> {
    let mut builder = Builder::new(circuit, variables, manager)?;
    let fairness = circuit
        .goal
        .signals()
        .iter()
        .map(|&fair| builder.function(fair))
        .collect::<Bounded<_>>()?;
    let mut conjuncts = Vec::new();
    for (latch, &variable) in circuit.latches.iter().zip(&variables.latches) {
        conjuncts.push(Conjunct::definition(
            variable + 1,
            &builder.function(latch.next)?,
            manager,
        )?);
    }
    let definitions: Vec<Bdd> =
        conjuncts.iter().map(|conjunct| conjunct.function.clone()).collect();
    let find = || local_invariants(circuit, variables, &definitions, manager);
    let cap = INVARIANT_WORK_PER_GATE * circuit.gates.len() as u64;
    let invariants = manager.budget.attempt(cap, find)?.unwrap_or_default();
    conjuncts.extend(invariants.iter().cloned().map(Conjunct::constraint));
    for constraint in circuit.conjuncts(circuit.constraints.iter().copied(), |_| true) {
        conjuncts.push(Conjunct::constraint(builder.function(constraint)?));
    }
    while let Some(cut) = builder.undefined.pop() {
        builder.define_cut(cut, &mut conjuncts)?;
    }
    conjuncts.append(&mut builder.cut_gates);
    Ok(Translation { conjuncts, invariants, fairness })
}

struct Builder<'a> {
    circuit: &'a System,
    variables: &'a Variables,
    manager: &'a Manager<'a>,
    functions: Vec<Option<Bdd>>,
    /// By node, how many readers still need its function. Sifting should not work on the others.
    readers: Vec<u32>,
    /// The definitions of the gates that became cut points.
    cut_gates: Vec<Conjunct>,
    /// The cut points that were read and still need their definitions.
    undefined: Vec<&'a CutPoint>,
}

impl<'a> Builder<'a> {
    fn new(
        circuit: &'a System,
        variables: &'a Variables,
        manager: &'a Manager<'a>,
    ) -> Bounded<Self> {
        let mut functions = vec![None; circuit.gates.len()];
        functions[Signal::FALSE.node()] = Some(manager.falsity.clone());
        let propositions = circuit.propositions.iter().zip(&variables.propositions);
        let propositions =
            propositions.filter_map(|(&signal, &variable)| Some((signal, variable?)));
        let guesses =
            circuit.guesses.iter().map(|guess| guess.signal).zip(variables.guesses.iter().copied());
        let latches =
            circuit.latches.iter().map(|latch| latch.signal).zip(variables.latches.iter().copied());
        for (signal, variable) in propositions.chain(guesses).chain(latches) {
            functions[signal.node()] = Some(manager.variable(variable)?);
        }
        Ok(Self {
            circuit,
            variables,
            manager,
            functions,
            readers: circuit.readers(),
            cut_gates: Vec::new(),
            undefined: Vec::new(),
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
                assert!(self.functions[node].is_some(), "the order has each leaf that is read");
                pending.pop();
                continue;
            };
            if let Some(cut) = self.variables.cut_points.get(&node) {
                let any = self.manager.variable(cut.variable)?;
                let inverted = self.circuit.summaries[cut.summary].any.is_inverted();
                self.functions[node] = Some(if inverted { any.not() } else { any });
                self.undefined.push(cut);
            } else if let (Some(f), Some(g)) = (self.known(a), self.known(b)) {
                let function = self.manager.and(&f, &g)?;
                self.functions[node] = Some(self.cut_if_large(node, function)?);
                [a, b].into_iter().for_each(|operand| self.release(operand));
            } else {
                pending.extend([a.node(), b.node()]);
            }
        }
        Ok(self.known(signal).expect("the loop has built it"))
    }

    fn cut_if_large(&mut self, node: usize, function: Bdd) -> Bounded<Bdd> {
        match self.variables.spares.get(&node) {
            Some(&spare)
                if self.manager.measure(&function)?.0
                    > self.manager.budget.threshold(LARGEST_FUNCTION) =>
            {
                self.cut_gates.push(Conjunct::definition(spare, &function, self.manager)?);
                self.manager.variable(spare)
            }
            _ => Ok(function),
        }
    }

    fn is_cut(&self, node: usize) -> bool {
        self.variables
            .spares
            .get(&node)
            .is_some_and(|&spare| self.cut_gates.iter().any(|own| own.defines == Some(spare)))
    }

    /// A function that is asked for again all the same is built again.
    fn release(&mut self, operand: Signal) {
        let node = operand.node();
        self.readers[node] = self.readers[node].wrapping_sub(1);
        if self.readers[node] == 0
            && self.circuit.gates[node].is_some()
            && self.circuit.summaries.is_empty()
            && !self.is_cut(node)
        {
            self.functions[node] = None;
        }
    }

    fn define_cut(&mut self, cut: &CutPoint, conjuncts: &mut Vec<Conjunct>) -> Bounded<()> {
        let (manager, mut members) = (self.manager, Vec::new());
        for (&variable, member) in
            cut.members.iter().zip(&self.circuit.summaries[cut.summary].members)
        {
            members.push((variable, self.function(member.0)?));
        }
        members.sort_by_key(|member| member.0);
        let (helpers, mut members): (Vec<_>, Vec<Bdd>) = members.into_iter().unzip();
        let cap = WORK_PER_MEMBER * members.len() as u64;
        let any = match manager.budget.attempt(cap, || manager.any(&members))? {
            Some(any) => any,
            None => {
                for (member, &helper) in members.iter_mut().zip(&helpers) {
                    conjuncts.push(Conjunct::definition(helper, member, manager)?);
                    *member = manager.variable(helper)?;
                }
                manager.any(&members)?
            }
        };
        conjuncts.push(Conjunct::definition(cut.variable, &any, manager)?);
        Ok(())
    }
}

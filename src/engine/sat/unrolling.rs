//! The steps of a circuit as clauses.

use super::formula::{Formula, Literal};
use crate::circuit::{Signal, System, Trace};
use crate::support::{Bounded, Budget, Stop};

pub enum Outcome {
    Lasso(Trace),
    NoLasso,
    /// Not even a path is that long.
    NoPath,
}

struct Step {
    letter: Vec<Literal>,
    starts_cycle: Literal,
}

pub struct Unrolling<'a> {
    circuit: &'a System,
    formula: Formula<'a>,
    /// The gates that get a variable, each with the operands of its whole tree of conjunctions.
    gates: Vec<(usize, Vec<Signal>)>,
    /// The constraints.
    clauses: Vec<Vec<Signal>>,
    steps: Vec<Step>,
    first: Vec<Literal>,
    /// In the last step.
    bad: Literal,
    /// The latches after the last step.
    state: Vec<Literal>,
    /// The latches where the cycle starts and ends. Only a step that claims to be there binds them.
    junction: Vec<Literal>,
    /// True only if the cycle has started.
    in_cycle: Literal,
    /// Each is true only if its fairness signal has been true in the cycle.
    seen: Vec<Literal>,
}

impl<'a> Unrolling<'a> {
    pub fn new(circuit: &'a System, budget: &'a Budget) -> Self {
        let (mut formula, readers) = (Formula::new(budget), circuit.readers());
        let is_private = |node: usize| readers[node] == 1;
        let clause = |holds: Signal| {
            circuit.conjuncts([!holds], is_private).into_iter().map(|s| !s).collect()
        };
        let clauses: Vec<Vec<Signal>> = circuit
            .conjuncts(circuit.constraints.iter().copied(), |_| true)
            .into_iter()
            .map(clause)
            .collect();
        let mut needed = vec![false; circuit.gates.len()];
        let nexts = circuit.latches.iter().map(|latch| &latch.next);
        nexts
            .chain(circuit.goal.signals())
            .chain(clauses.iter().flatten())
            .for_each(|s| needed[s.node()] = true);
        let mut gates = Vec::new();
        for (node, gate) in circuit.gates.iter().enumerate().rev() {
            if let Some((a, b)) = gate.filter(|_| needed[node]) {
                let operands = circuit.conjuncts([a, b], is_private);
                operands.iter().for_each(|operand| needed[operand.node()] = true);
                gates.push((node, operands));
            }
        }
        gates.reverse();
        let truth = formula.truth;
        let first: Vec<Literal> = circuit
            .latches
            .iter()
            .map(|latch| {
                latch.reset.value().map_or_else(|| formula.variable(), |high| truth ^ !high)
            })
            .collect();
        Self {
            first: first.clone(),
            bad: !truth,
            state: first,
            junction: circuit.latches.iter().map(|_| formula.implied()).collect(),
            in_cycle: !truth,
            seen: vec![!truth; circuit.fairness().len()],
            steps: Vec::new(),
            circuit,
            formula,
            gates,
            clauses,
        }
    }

    pub fn extend_to(&mut self, length: usize) -> Bounded<()> {
        (self.steps.len()..length).try_for_each(|_| self.add_step())
    }

    /// It may be cut short, since the clauses that it adds bind only a variable of its own.
    pub fn seek_lasso(&mut self) -> Bounded<Outcome> {
        let closes = self.at_junction()?;
        for &required in self.seen.iter().chain([&self.in_cycle]) {
            self.formula.add([!closes, required])?;
        }
        if !self.formula.is_satisfiable(&[closes])? {
            self.formula.add([!closes])?;
            let has_path = !self.formula.is_refuted() && self.formula.is_satisfiable(&[])?;
            return Ok(if has_path { Outcome::NoLasso } else { Outcome::NoPath });
        }
        // If several steps claim to start it, the first has all that was seen after it.
        let start = self.steps.iter().position(|step| self.formula.holds(step.starts_cycle));
        Ok(Outcome::Lasso(self.trace(start)))
    }

    /// Step by step, since the constraints bind only up to the bad state.
    pub fn seek_bad_state(&mut self, longest: usize) -> Bounded<Option<Trace>> {
        while self.steps.len() < longest {
            self.add_step()?;
            if self.formula.is_satisfiable(&[self.bad])? {
                return Ok(Some(self.trace(None)));
            } else if self.formula.is_refuted() {
                return Ok(None);
            }
        }
        Err(Stop::Inconclusive)
    }

    fn trace(&self, loop_start: Option<usize>) -> Trace {
        let values =
            |literals: &[Literal]| literals.iter().map(|&own| self.formula.holds(own)).collect();
        Trace {
            first: values(&self.first),
            steps: self.steps.iter().map(|step| values(&step.letter)).collect(),
            loop_start,
        }
    }

    /// A literal that is true only if the latches are now at the junction.
    fn at_junction(&mut self) -> Bounded<Literal> {
        let there = self.formula.variable();
        for (&latch, &junction) in self.state.iter().zip(&self.junction) {
            self.formula.add([!there, !latch, junction])?;
            self.formula.add([!there, latch, !junction])?;
        }
        Ok(there)
    }

    fn add_step(&mut self) -> Bounded<()> {
        let starts_cycle = self.at_junction()?;
        let (circuit, formula) = (self.circuit, &mut self.formula);
        self.in_cycle = !formula.all([!self.in_cycle, !starts_cycle].into_iter())?;
        let mut values = vec![!formula.truth; circuit.gates.len()];
        let value =
            |values: &[Literal], signal: Signal| values[signal.node()] ^ signal.is_inverted();
        circuit.inputs().for_each(|input| values[input.node()] = formula.variable());
        circuit
            .latches
            .iter()
            .zip(&self.state)
            .for_each(|(latch, &now)| values[latch.signal.node()] = now);
        for (node, operands) in &self.gates {
            values[*node] = formula.all(operands.iter().map(|&operand| value(&values, operand)))?;
        }
        for clause in &self.clauses {
            formula.add(clause.iter().map(|&signal| value(&values, signal)))?;
        }
        for (seen, &fair) in self.seen.iter_mut().zip(circuit.fairness()) {
            let before = std::mem::replace(seen, formula.variable());
            formula.add([!*seen, before, value(&values, fair)])?;
            formula.add([!*seen, self.in_cycle])?;
        }
        self.bad = value(&values, circuit.bad().unwrap_or_default());
        self.state = circuit.latches.iter().map(|latch| value(&values, latch.next)).collect();
        let letter = circuit.propositions.iter().map(|&signal| value(&values, signal)).collect();
        self.steps.push(Step { letter, starts_cycle });
        Ok(())
    }
}

//! Gives a solver the clauses of one step of a circuit, as far as somebody asks for its signals.

use super::cells::{Cell, Cube};
use super::solver::{Literal, SatSolver};
use crate::circuit::{Aig, Signal, System};
use crate::support::{Bounded, Budget};
use std::cell::OnceCell;

/// What all steps of one circuit have in common.
pub struct Encoder<'a> {
    aig: &'a Aig,
    readers: Vec<u32>,
    cells: Vec<OnceCell<Cell>>,
    /// The constraints.
    clauses: Vec<Vec<Signal>>,
}

impl<'a> Encoder<'a> {
    pub fn new(system: &'a System, budget: &Budget) -> Bounded<Self> {
        Self::of_gates(system, &system.constraints, system.roots(), budget)
    }

    /// `roots` are the signals that will mostly be asked for, with the `constraints`.
    pub fn of_gates(
        aig: &'a Aig,
        constraints: &[Signal],
        roots: impl Iterator<Item = Signal>,
        budget: &Budget,
    ) -> Bounded<Self> {
        budget.reserve(aig.gates.len() * 2 * size_of::<Cell>())?;
        budget.spend(aig.gates.len())?;
        let readers = aig.readers_of(roots);
        let clause = |holds: Signal| {
            aig.conjuncts([!holds], |node| readers[node] == 1).into_iter().map(|own| !own).collect()
        };
        let clauses =
            aig.conjuncts(constraints.iter().copied(), |_| true).into_iter().map(clause).collect();
        Ok(Self {
            aig,
            cells: aig.gates.iter().map(|_| OnceCell::new()).collect(),
            readers,
            clauses,
        })
    }

    /// A step whose inputs and latches get variables of their own, unless they are [`set`](Step::set) first.
    pub fn step(&self, solver: &SatSolver) -> Step<'_> {
        let mut literals = vec![Literal::UNDEF; self.aig.gates.len()];
        literals[Signal::FALSE.node()] = solver.constant(false);
        Step { encoder: self, literals }
    }

    fn cell(&self, node: usize) -> &Cell {
        self.cells[node].get_or_init(|| Cell::of(node, self.aig, |own| self.readers[own] == 1))
    }
}

/// The literals of one step in one solver.
pub struct Step<'a> {
    encoder: &'a Encoder<'a>,
    /// By node, or `UNDEF`.
    literals: Vec<Literal>,
}

impl Step<'_> {
    pub fn set(&mut self, leaf: Signal, literal: Literal) {
        self.literals[leaf.node()] = literal ^ leaf.is_inverted();
    }

    /// Gives the latches that have a reset its value.
    pub fn reset(&mut self, system: &System, solver: &SatSolver) {
        for latch in &system.latches {
            latch.reset.value().inspect(|&value| self.set(latch.signal, solver.constant(value)));
        }
    }

    /// `None` if nobody has asked for it.
    pub fn known(&self, signal: Signal) -> Option<Literal> {
        let literal = self.literals[signal.node()];
        (literal != Literal::UNDEF).then(|| literal ^ signal.is_inverted())
    }

    /// In the assignment that was found last. A leaf that nobody has asked for is false.
    pub fn holds(&self, signal: Signal, solver: &SatSolver) -> bool {
        self.known(signal).map_or(signal.is_inverted(), |literal| solver.holds(literal))
    }

    pub fn require_constraints(&mut self, solver: &mut SatSolver) -> Bounded<()> {
        for clause in &self.encoder.clauses {
            let literals = self.literals(clause.iter().copied(), solver)?;
            solver.add(literals)?;
        }
        Ok(())
    }

    pub fn literals(
        &mut self,
        signals: impl IntoIterator<Item = Signal>,
        solver: &mut SatSolver,
    ) -> Bounded<Vec<Literal>> {
        signals.into_iter().map(|signal| self.literal(signal, solver)).collect()
    }

    pub fn literal(&mut self, signal: Signal, solver: &mut SatSolver) -> Bounded<Literal> {
        if let Some(literal) = self.known(signal) {
            return Ok(literal);
        }
        let mut pending = vec![signal.node()];
        while let Some(&node) = pending.last() {
            if self.literals[node] == Literal::UNDEF {
                let cell = self.encoder.aig.gates[node].map(|_| self.encoder.cell(node));
                let (before, operands) = (pending.len(), cell.into_iter().flat_map(Cell::operands));
                pending.extend(
                    operands
                        .map(|own| own.node())
                        .filter(|&own| self.literals[own] == Literal::UNDEF),
                );
                if pending.len() > before {
                    continue;
                }
                let of = |own: &Signal| self.literals[own.node()] ^ own.is_inverted();
                self.literals[node] = match cell {
                    None => solver.variable(),
                    Some(Cell::All(operands)) => solver.all(operands.iter().map(of))?,
                    Some(Cell::Function { operands, cubes }) => {
                        define(&Vec::from_iter(operands.iter().map(of)), cubes, solver)?
                    }
                };
            }
            pending.pop();
        }
        Ok(self.literals[signal.node()] ^ signal.is_inverted())
    }
}

/// A literal for the function that `cubes` cover. Constant operands often leave a constant, or another operand.
fn define(
    operands: &[Literal],
    cubes: &[Box<[Cube]>; 2],
    solver: &mut SatSolver,
) -> Bounded<Literal> {
    let having = |value| {
        (0..operands.len())
            .filter(|&own| operands[own] == solver.constant(value))
            .map(|own| 1 << own)
            .sum::<u8>()
    };
    let fixed = [having(false), having(true)];
    let left = |value: usize| {
        let possible =
            cubes[value].iter().filter(move |cube| cube[0] & fixed[1] | cube[1] & fixed[0] == 0);
        possible.map(move |cube| [cube[0] & !fixed[0], cube[1] & !fixed[1]])
    };
    if fixed != [0, 0] {
        if let Some(value) = [0, 1].into_iter().find(|&value| left(1 - value).next().is_none()) {
            return Ok(solver.constant(value == 1));
        }
        let follows = |[low, high]: &Cube| {
            low.count_ones() + high.count_ones() == 1 && left(0).any(|other| other == [*high, *low])
        };
        if let Some([low, high]) = left(1).find(follows) {
            return Ok(operands[(low | high).trailing_zeros() as usize] ^ (high == 0));
        }
    }
    let output = solver.implied();
    for value in [0, 1] {
        for [low, high] in left(value) {
            let against = |own: usize| {
                ((low | high) >> own & 1 == 1).then(|| operands[own] ^ (high >> own & 1 == 1))
            };
            solver.add((0..operands.len()).filter_map(against).chain([output ^ (value == 0)]))?;
        }
    }
    Ok(output)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::circuit::Simulator;
    use crate::sat::Decisions;
    use crate::support::Phase;

    #[test]
    fn every_signal_has_the_value_that_simulation_gives_it() {
        let budget = Budget::unlimited(Phase::Unrolling);
        for mut rng in (0..300).map(fastrand::Rng::with_seed) {
            let mut system = System::new(5);
            let mut signals = system.propositions.clone();
            for _ in 0..40 {
                let [a, b] =
                    [(); 2].map(|()| signals[rng.usize(..signals.len())].inverted_if(rng.bool()));
                signals.push(system.and(a, b));
            }
            signals[40..].iter().for_each(|&root| system.require_often(root));
            let (encoder, mut simulator) =
                (Encoder::new(&system, &budget).unwrap(), Simulator::new(&system));
            let mut solver =
                SatSolver::new([Decisions::All, Decisions::Leaves][rng.usize(..2)], &budget);
            let mut step = encoder.step(&solver);
            for &input in system.propositions.iter().filter(|_| rng.u8(..3) == 0) {
                step.set(input, solver.constant(input.node() % 2 == 0));
            }
            let literals = step.literals(signals.iter().rev().copied(), &mut solver).unwrap();
            let wish = literals[rng.usize(..10)] ^ rng.bool();
            assert!(
                solver.is_satisfiable(&[wish]).unwrap() || solver.is_satisfiable(&[!wish]).unwrap()
            );
            system.inputs().for_each(|input| simulator.set_all(input, step.holds(input, &solver)));
            simulator.evaluate(&budget).unwrap();
            assert!(signals.iter().all(|&own| simulator.holds(own) == step.holds(own, &solver)));
        }
    }

    /// Trees become cells, and constant operands leave parts of those.
    #[test]
    fn a_tree_has_its_truth_table_whichever_inputs_are_constant() {
        fn tree(depth: usize, system: &mut System, rng: &mut fastrand::Rng) -> Signal {
            if depth == 0 || rng.u8(..6) == 0 {
                return system.propositions[rng.usize(..4)].inverted_if(rng.bool());
            }
            let [a, b] = [(); 2].map(|()| tree(depth - 1, system, rng));
            system.and(a, b).inverted_if(rng.bool())
        }
        let budget = Budget::unlimited(Phase::Unrolling);
        for mut rng in (0..2000).map(fastrand::Rng::with_seed) {
            let mut system = System::new(4);
            let root = tree(rng.usize(2..=4), &mut system, &mut rng);
            system.require_often(root);
            let (encoder, mut simulator) =
                (Encoder::new(&system, &budget).unwrap(), Simulator::new(&system));
            let mut solver = SatSolver::new(Decisions::All, &budget);
            let (mut step, fixed, values) = (encoder.step(&solver), rng.u8(..16), rng.u8(..16));
            let inputs = || (0..).zip(system.inputs());
            for (bit, input) in inputs().filter(|own| fixed >> own.0 & 1 == 1) {
                step.set(input, solver.constant(values >> bit & 1 == 1));
            }
            let literals = step.literals(system.inputs().chain([root]), &mut solver).unwrap();
            for row in (0..16).filter(|row| (row ^ values) & fixed == 0) {
                inputs().for_each(|(bit, input)| simulator.set_all(input, row >> bit & 1 == 1));
                simulator.evaluate(&budget).unwrap();
                let signals = system.inputs().chain([root]).zip(&literals);
                let mut wanted =
                    Vec::from_iter(signals.map(|(own, &literal)| literal ^ !simulator.holds(own)));
                assert_eq!(solver.is_satisfiable(&wanted), Ok(true));
                wanted[4] = !wanted[4];
                assert_eq!(solver.is_satisfiable(&wanted), Ok(false));
            }
        }
    }
}

//! Signal correspondence (van Eijk 2000): latches and gates that are equal in every step.
//!
//! Random simulation suggests classes. SAT checks that they hold in the first step, and in a step after one that keeps
//! them and the constraints. A counterexample splits them, and the check starts again. The constraints of the step
//! itself are not assumed, so the members can give way to their leaders inside the constraints too.
//!
//! Each check is on a circuit where that has been done already, which makes most pairs one gate.
//! If a pair differs, the earliest that does still differs there (Mony and others, DAC 2005).

use super::classes::Classes;
use super::edit::Edit;
use crate::circuit::{Aig, Copies, Signal, Simulator, System};
use crate::sat::{Decisions, Encoder, SatSolver};
use crate::support::{Bounded, Budget};
use fastrand::Rng;

/// Simulation goes on until so many looks at the classes in a row have split none.
const IDLE_LOOKS_AT_FIRST: usize = 16;
const IDLE_LOOKS_LATER: usize = 2;
/// A long simulation looks only at one step in so many.
const STEPS_PER_LOOK: usize = 16;
/// Some hundred conflicts. A pair that takes more is split.
const EFFORT_PER_PAIR: u64 = 1_000_000;

pub fn edit(system: &System, budget: &Budget) -> Bounded<Edit> {
    let (mut simulator, mut rng) = (Simulator::new(system), Rng::with_seed(0));
    // A latch that starts either way equals nothing else.
    let with_reset = system.latches.iter().filter(|latch| latch.reset.value().is_some());
    let mut members = Vec::from_iter(with_reset.map(|latch| latch.signal.node()));
    members.extend((0..system.gates.len()).filter(|&node| system.gates[node].is_some()));
    members.sort_unstable();
    simulator.open_at_random(&mut rng);
    simulator.evaluate(budget)?;
    let mut search =
        Search { system, classes: Classes::new(members, &simulator), simulator, rng, budget };
    search.simulate(IDLE_LOOKS_AT_FIRST)?;
    while !search.check(false)? {}
    while !search.check(true)? {}
    Ok(Edit { replaced: search.classes.pairs().collect(), ..Edit::default() })
}

struct Search<'a> {
    system: &'a System,
    classes: Classes,
    /// Whatever state it is in, the classes that will be proved hold there.
    simulator: Simulator<'a>,
    rng: Rng,
    budget: &'a Budget<'a>,
}

/// One step in which each member has given way to its leader.
struct Frame {
    copies: Copies,
    /// Each member whose own logic is then another gate than its leader: its node, its leader, and those two.
    doubts: Vec<(usize, Signal, [Signal; 2])>,
}

impl Search<'_> {
    fn simulate(&mut self, patience: usize) -> Bounded<()> {
        let (mut idle, mut looks) = (0, 0);
        while idle < patience {
            for _ in 0..(1 + looks / patience).min(STEPS_PER_LOOK) {
                self.simulator.advance();
                self.system.inputs().for_each(|input| self.simulator.set(input, self.rng.u64(..)));
                self.simulator.evaluate(self.budget)?;
            }
            idle = if self.classes.refine(&self.simulator, self.budget)? { 0 } else { idle + 1 };
            looks += 1;
        }
        Ok(())
    }

    /// `state` has a signal for each latch, or `None` for any value that the classes allow.
    fn frame(&self, state: impl Iterator<Item = Option<Signal>>, aig: &mut Aig) -> Bounded<Frame> {
        aig.afford(self.system.gates.len(), self.budget)?;
        let mut given = vec![None; self.system.gates.len()];
        self.system
            .latches
            .iter()
            .zip(state)
            .for_each(|(latch, own)| given[latch.signal.node()] = own);
        let (mut copies, mut doubts) = (Copies::for_nodes_of(self.system), Vec::new());
        for (node, gate) in self.system.gates.iter().enumerate().skip(1) {
            let own = gate.map(|(a, b)| aig.and(copies.of(a), copies.of(b))).or(given[node]);
            let leader = self.classes.leader(node);
            copies.set(
                node,
                leader.map(|other| copies.of(other)).or(own).unwrap_or_else(|| aig.leaf()),
            );
            doubts.extend(
                leader
                    .zip(own)
                    .map(|(leader, own)| (node, leader, [own, copies.of(leader)]))
                    .filter(|(.., [a, b])| a != b),
            );
        }
        Ok(Frame { copies, doubts })
    }

    /// Whether the classes hold in the first step, or else after one that keeps them. If not, it splits some.
    fn check(&mut self, is_later: bool) -> Bounded<bool> {
        let (system, budget, mut aig) = (self.system, self.budget, Aig::new());
        let before = is_later
            .then(|| self.frame(system.latches.iter().map(|_| None), &mut aig))
            .transpose()?;
        let state = system.latches.iter().map(|latch| match &before {
            Some(before) => Some(before.copies.of(latch.next)),
            None => Some(latch.reset.value().map_or_else(|| aig.leaf(), Signal::constant)),
        });
        let now = self.frame(Vec::from_iter(state).into_iter(), &mut aig)?;
        if now.doubts.is_empty() {
            return Ok(true);
        }
        let assumed =
            Vec::from_iter(before.iter().flat_map(|frame| &frame.doubts).map(|doubt| doubt.2));
        let constraints = Vec::from_iter(
            before
                .iter()
                .flat_map(|frame| system.constraints.iter().map(|&own| frame.copies.of(own))),
        );
        let pairs = assumed.iter().copied().chain(now.doubts.iter().map(|doubt| doubt.2));
        let encoder = Encoder::of_gates(
            &aig,
            &constraints,
            pairs.flatten().chain(constraints.iter().copied()),
            budget,
        )?;
        let solver = &mut SatSolver::new(Decisions::All, budget);
        let (mut step, mut holds) = (encoder.step(solver), true);
        step.require_constraints(solver)?;
        for pair in assumed {
            let both = step.literals(pair, solver)?;
            solver.tie(solver.truth, both[0], both[1])?;
        }
        for (node, leader, pair) in now.doubts {
            if self.classes.leader(node) != Some(leader) {
                continue;
            }
            let [a, b] = [step.literal(pair[0], solver)?, step.literal(pair[1], solver)?];
            let differ = budget.attempt(EFFORT_PER_PAIR, || {
                Ok(solver.is_satisfiable(&[a, !b])? || solver.is_satisfiable(&[!a, b])?)
            })?;
            holds &= differ == Some(false);
            match differ {
                Some(false) => solver.tie(solver.truth, a, b)?,
                Some(true) => {
                    self.follow(before.as_ref().map(|frame| &frame.copies), &now.copies, |own| {
                        step.known(own).map(|literal| solver.holds(literal))
                    })?
                }
                None => self.classes.isolate(node),
            }
        }
        Ok(holds)
    }

    /// Splits the classes by a counterexample, and by what comes after it.
    fn follow(
        &mut self,
        before: Option<&Copies>,
        now: &Copies,
        holds: impl Fn(Signal) -> Option<bool>,
    ) -> Bounded<()> {
        let (system, simulator, salt) = (self.system, &mut self.simulator, self.rng.u64(..));
        // The solver says nothing of a leaf that no question reads, so each run tries a value of its own.
        let runs = |own: Signal| match holds(own) {
            Some(value) => u64::from(value).wrapping_neg(),
            None => {
                Rng::with_seed(salt ^ own.node() as u64).u64(..)
                    ^ u64::from(own.is_inverted()).wrapping_neg()
            }
        };
        match before {
            Some(before) => {
                let leaves = system.inputs().chain(system.latches.iter().map(|latch| latch.signal));
                leaves.for_each(|leaf| simulator.set(leaf, runs(before.of(leaf))));
                simulator.evaluate(self.budget)?;
                simulator.advance();
            }
            None => {
                system.latches.iter().for_each(|latch| {
                    simulator.set_all(latch.signal, latch.reset.value() == Some(true))
                });
                let open = system.latches.iter().filter(|latch| latch.reset.value().is_none());
                open.for_each(|latch| simulator.set(latch.signal, runs(now.of(latch.signal))));
            }
        }
        for input in system.inputs() {
            // The first run is the counterexample, and the others are near it.
            let flips = self.rng.u64(..) & self.rng.u64(..) & self.rng.u64(..) & !1;
            simulator.set(input, flips ^ runs(now.of(input)));
        }
        simulator.evaluate(self.budget)?;
        self.classes.refine(simulator, self.budget)?;
        self.simulate(IDLE_LOOKS_LATER)
    }
}

//! IC3's frames, and the questions that it asks of them.
//!
//! Frame 0 is the first states. Each later one is the states outside its lemmas, and has all that can
//! be reached in as many steps. Each has a solver, which gets the gates that its questions read.

use super::lemmas::{Cube, Lemmas};
use super::lifting::Lifter;
use crate::circuit::{Latch, Signal, System};
use crate::sat::{Decisions, Encoder, SatSolver, Step};
use crate::support::{Bounded, Budget};

/// A solver assigns all gates that it was ever asked about, so it is made anew after this many questions.
const QUESTIONS_PER_SOLVER: usize = 300;
/// What a latch's part in a lemma counts for, against its part in the one before.
const ACTIVITY_GROWTH: f32 = 1.01;

pub struct Frames<'a> {
    system: &'a System,
    encoder: &'a Encoder<'a>,
    budget: &'a Budget<'a>,
    pub lemmas: Lemmas,
    solvers: Vec<Option<FrameSolver<'a>>>,
    lifter: Lifter<'a>,
    /// By node.
    latches: Vec<Option<&'a Latch>>,
    /// By node: how much a latch has been in recent lemmas.
    activity: Vec<f32>,
    increment: f32,
}

struct FrameSolver<'a> {
    solver: SatSolver<'a>,
    step: Step<'a>,
    questions: usize,
}

impl FrameSolver<'_> {
    fn exclude(&mut self, cube: &Cube) -> Bounded<()> {
        let clause =
            self.step.literals(cube.literals().iter().map(|&own| !own), &mut self.solver)?;
        self.solver.add(clause)
    }
}

impl<'a> Frames<'a> {
    pub fn new(system: &'a System, encoder: &'a Encoder, budget: &'a Budget) -> Self {
        let mut latches = vec![None; system.gates.len()];
        system.latches.iter().for_each(|latch| latches[latch.signal.node()] = Some(latch));
        let mut frames = Self {
            system,
            encoder,
            budget,
            lemmas: Lemmas::default(),
            solvers: Vec::new(),
            lifter: Lifter::new(system),
            activity: vec![0.0; latches.len()],
            increment: 1.0,
            latches,
        };
        frames.add_frame();
        frames
    }

    pub fn add_frame(&mut self) {
        self.lemmas.0.push(Vec::new());
        self.solvers.push(None);
    }

    pub fn last(&self) -> usize {
        self.solvers.len() - 1
    }

    fn latch(&self, literal: Signal) -> &'a Latch {
        self.latches[literal.node()].expect("a cube has only latches")
    }

    /// Whether no first state has this literal.
    fn excludes_start(&self, literal: Signal) -> bool {
        self.latch(literal).reset.value() == Some(literal.is_inverted())
    }

    pub fn has_first_state(&self, literals: &[Signal]) -> bool {
        !literals.iter().any(|&own| self.excludes_start(own))
    }

    /// The signals that say that the next state has `literals`.
    pub fn nexts(&self, literals: &[Signal]) -> Vec<Signal> {
        literals.iter().map(|&own| self.latch(own).next.inverted_if(own.is_inverted())).collect()
    }

    /// Puts those first that recent lemmas have most.
    pub fn sort(&self, literals: &mut [Signal]) {
        literals.sort_by(|a, b| self.activity[b.node()].total_cmp(&self.activity[a.node()]));
    }

    /// Rules `cube` out up to `level`. The frames below `lowest` do so already.
    pub fn add_lemma(&mut self, cube: Cube, lowest: usize, level: usize) -> Bounded<()> {
        self.budget.spend(self.lemmas.0.iter().map(Vec::len).sum::<usize>() / 4)?;
        self.solvers[lowest..=level].iter_mut().flatten().try_for_each(|own| own.exclude(&cube))?;
        self.lemmas.add(cube, level);
        Ok(())
    }

    pub fn bump(&mut self, literals: &[Signal]) {
        literals.iter().for_each(|own| self.activity[own.node()] += self.increment);
        self.increment *= ACTIVITY_GROWTH;
        if self.increment > 1e20 {
            self.activity.iter_mut().chain([&mut self.increment]).for_each(|own| *own /= 1e20);
        }
    }

    fn solver(&mut self, level: usize) -> Bounded<&mut FrameSolver<'a>> {
        self.solvers[level]
            .take_if(|own| own.questions > self.budget.threshold(QUESTIONS_PER_SOLVER));
        if self.solvers[level].is_none() {
            let mut solver = SatSolver::new(Decisions::Leaves, self.budget);
            let mut step = self.encoder.step(&solver);
            if level == 0 {
                step.reset(self.system, &solver);
            }
            step.require_constraints(&mut solver)?;
            let mut own = FrameSolver { solver, step, questions: 0 };
            self.lemmas.from(level).filter(|_| level > 0).try_for_each(|cube| own.exclude(cube))?;
            self.solvers[level] = Some(own);
        }
        let own = self.solvers[level].as_mut().expect("it was just made");
        own.questions += 1;
        Ok(own)
    }

    /// Whether a step from frame `level` can make `signal` true.
    pub fn allows(&mut self, level: usize, signal: Signal) -> Bounded<bool> {
        let FrameSolver { solver, step, .. } = self.solver(level)?;
        let literal = step.literal(signal, solver)?;
        solver.is_satisfiable(&[literal])
    }

    /// If no step leads from frame `level` into the cube of `literals` from outside it, those of them that
    /// suffice for that. The cube has no first state, nor has the result.
    pub fn blocks(
        &mut self,
        level: usize,
        literals: &[Signal],
        is_in_frame: bool,
    ) -> Bounded<Option<Vec<Signal>>> {
        let nexts = self.nexts(literals);
        let FrameSolver { solver, step, .. } = self.solver(level)?;
        let mut assumptions = step.literals(nexts, solver)?;
        // A variable of its own switches the clause on for this one question.
        let switch = (is_in_frame && level > 0).then(|| solver.variable());
        if let Some(switch) = switch {
            let clause = step.literals(literals.iter().map(|&own| !own), solver)?;
            solver.add(clause.into_iter().chain([!switch]))?;
            assumptions.insert(0, switch);
        }
        let is_reached = solver.is_satisfiable(&assumptions)?;
        let needed = literals
            .iter()
            .zip(&assumptions[switch.iter().len()..])
            .filter(|own| !is_reached && solver.needed(*own.1));
        let mut core = Vec::from_iter(needed.map(|own| *own.0));
        switch.map(|switch| solver.add([!switch])).transpose()?;
        if !is_reached && self.has_first_state(&core) {
            core.extend(literals.iter().find(|&&own| self.excludes_start(own)));
        }
        Ok((!is_reached).then_some(core))
    }

    /// In the step that frame `level` has just shown.
    pub fn holds(&self, level: usize, signal: Signal) -> bool {
        self.solvers[level].as_ref().is_some_and(|own| own.step.holds(signal, &own.solver))
    }

    /// States from which the inputs of that step keep the constraints and make `targets` true.
    pub fn sources(&mut self, level: usize, targets: &[Signal]) -> Bounded<Cube> {
        let FrameSolver { solver, step, .. } =
            self.solvers[level].as_ref().expect("it has shown a step");
        let cost = |leaf: Signal| {
            self.latches[leaf.node()]
                .map(|_| 1.0 / (1e-6 + self.activity[leaf.node()] / self.increment))
        };
        self.lifter.lift(targets, |leaf| (step.holds(leaf, solver), cost(leaf)), self.budget)
    }
}

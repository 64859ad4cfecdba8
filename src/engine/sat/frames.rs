//! IC3's frames, and the questions that it asks of them.
//!
//! Frame 0 is the first states. Each later one is the states outside its lemmas, and has all that can
//! be reached in as many steps. Each has a solver, which gets the gates that its questions read.

use super::lemmas::{Cube, Lemma, Lemmas, State};
use super::lifting::Lifter;
use super::transitions::{Transition, Transitions};
use crate::circuit::{Latch, Signal, System};
use crate::sat::{Decisions, Encoder, SatSolver, Step};
use crate::support::{Bounded, Budget, Id};

/// Each question leaves a clause behind, so a solver is made anew after this many.
const QUESTIONS_PER_SOLVER: usize = 300;
/// On a smaller circuit, making a [narrow](Query::Narrow) solver costs more than it saves.
const FEWEST_GATES_FOR_TWO_SOLVERS: usize = 4000;
/// What a latch's part in a lemma counts for, against its part in the one before.
const ACTIVITY_GROWTH: f32 = 1.01;

pub struct Frames<'a> {
    system: &'a System,
    encoder: &'a Encoder<'a>,
    budget: &'a Budget<'a>,
    pub lemmas: Lemmas,
    /// By level, and then by [`Query`].
    solvers: Vec<[Option<FrameSolver<'a>>; 2]>,
    has_two_solvers: bool,
    transitions: Transitions<'a>,
    /// The one that answered the last question.
    shown: Transition,
    lifter: Lifter<'a>,
    /// By node.
    latches: Vec<Option<&'a Latch>>,
    /// By node: how much a latch has been in recent lemmas.
    activity: Vec<f32>,
    increment: f32,
}

/// A solver assigns all gates that it was ever asked about. So the many questions about a few latches get their own.
#[derive(Clone, Copy, PartialEq)]
pub enum Query {
    /// About a cube that comes from a state, and may have most latches.
    Wide,
    /// About a lemma in the making.
    Narrow,
}

struct FrameSolver<'a> {
    solver: SatSolver<'a>,
    step: Step<'a>,
    questions: usize,
    /// Its variables after the first.
    first_size: usize,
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
            has_two_solvers: system.gates.len() >= budget.threshold(FEWEST_GATES_FOR_TWO_SOLVERS),
            transitions: Transitions::new(system),
            shown: Transition::FIRST,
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
        self.solvers.push([None, None]);
        self.transitions.add_frame();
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

    /// Rules its cube out up to `level`. The frames below `lowest` do so already.
    pub fn add_lemma(&mut self, lemma: Lemma, lowest: usize, level: usize) -> Bounded<()> {
        self.budget.spend(self.lemmas.0.iter().map(Vec::len).sum::<usize>() / 4)?;
        self.solvers[lowest..=level]
            .iter_mut()
            .flatten()
            .flatten()
            .try_for_each(|own| own.exclude(&lemma.cube))?;
        self.transitions.exclude(lemma.cube.literals(), level);
        self.lemmas.add(lemma, lowest, level);
        Ok(())
    }

    pub fn bump(&mut self, literals: &[Signal]) {
        literals.iter().for_each(|own| self.activity[own.node()] += self.increment);
        self.increment *= ACTIVITY_GROWTH;
        if self.increment > 1e20 {
            self.activity.iter_mut().chain([&mut self.increment]).for_each(|own| *own /= 1e20);
        }
    }

    /// Before the questions about another lemma, drops the narrow solvers that earlier ones have made grow.
    pub fn focus(&mut self) {
        for [_, narrow] in &mut self.solvers {
            narrow.take_if(|own| {
                own.solver.variables() > own.questions + own.first_size + own.first_size / 2
            });
        }
    }

    /// Which of a frame's solvers answers it.
    fn slot(&self, query: Query) -> usize {
        if self.has_two_solvers { query as usize } else { Query::Wide as usize }
    }

    fn solver(&mut self, level: usize, query: Query) -> Bounded<&mut FrameSolver<'a>> {
        let slot = self.slot(query);
        let slot = &mut self.solvers[level][slot];
        slot.take_if(|own| own.questions > self.budget.threshold(QUESTIONS_PER_SOLVER));
        if slot.is_none() {
            // Saved values pay only where a question takes many conflicts.
            let decisions =
                if self.has_two_solvers { Decisions::All } else { Decisions::FalseFirst };
            let mut solver = SatSolver::new(decisions, self.budget);
            let mut step = self.encoder.step(&solver);
            if level == 0 {
                step.reset(self.system, &solver);
            }
            step.require_constraints(&mut solver)?;
            let mut own = FrameSolver { solver, step, questions: 0, first_size: 0 };
            self.lemmas.from(level).filter(|_| level > 0).try_for_each(|cube| own.exclude(cube))?;
            *slot = Some(own);
        }
        let own = slot.as_mut().expect("it was just made");
        if own.questions == 1 {
            own.first_size = own.solver.variables();
        }
        own.questions += 1;
        Ok(own)
    }

    /// Whether a step from frame `level` can make `signal` true.
    pub fn allows(&mut self, level: usize, signal: Signal) -> Bounded<bool> {
        let FrameSolver { solver, step, .. } = self.solver(level, Query::Wide)?;
        let literal = step.literal(signal, solver)?;
        let is_allowed = solver.is_satisfiable(&[literal])?;
        is_allowed.then(|| self.keep_step(level, Query::Wide)).transpose()?;
        Ok(is_allowed)
    }

    /// The one that this solver has just found.
    fn keep_step(&mut self, level: usize, query: Query) -> Bounded<()> {
        let FrameSolver { solver, step, .. } =
            self.solvers[level][self.slot(query)].as_ref().expect("it has answered");
        self.shown = self.transitions.add(level, |leaf| step.holds(leaf, solver), self.budget)?;
        Ok(())
    }

    /// If no step leads from frame `level` into the cube of `literals` from outside it, those of them that
    /// suffice for that. The cube has no first state, nor has the result.
    pub fn blocks(
        &mut self,
        level: usize,
        literals: &[Signal],
        is_in_frame: bool,
        query: Query,
    ) -> Bounded<Option<Vec<Signal>>> {
        // A lemma in the making asks about much the same cubes over and over.
        if query == Query::Narrow
            && let Some(known) = self.transitions.entering(level, literals)
        {
            self.shown = known;
            return self.budget.spend(literals.len()).map(|()| None);
        }
        let nexts = self.nexts(literals);
        let FrameSolver { solver, step, .. } = self.solver(level, query)?;
        let mut assumptions = step.literals(nexts, solver)?;
        // A variable of its own switches the clause on for this one question.
        let switch = (is_in_frame && level > 0).then(|| solver.variable());
        if let Some(switch) = switch {
            let clause = step.literals(literals.iter().map(|&own| !own), solver)?;
            solver.add(clause.into_iter().chain([!switch]))?;
            assumptions.insert(0, switch);
        }

        let blocked = (!solver.is_satisfiable(&assumptions)?).then(|| {
            let assumed = literals.iter().zip(&assumptions[switch.iter().len()..]);
            Vec::from_iter(assumed.filter(|own| solver.needed(*own.1)).map(|own| *own.0))
        });
        switch.map(|switch| solver.add([!switch])).transpose()?;
        let Some(mut blocked) = blocked else {
            return self.keep_step(level, query).map(|()| None);
        };
        if self.has_first_state(&blocked) {
            blocked.extend(literals.iter().find(|&&own| self.excludes_start(own)));
        }
        Ok(Some(blocked))
    }

    /// For an input or a latch, in the step that the last question has shown.
    pub fn holds(&self, leaf: Signal) -> bool {
        self.transitions.holds(self.shown, leaf)
    }

    /// The source of that step.
    pub fn state(&self) -> State {
        let true_ones = self.system.latches.iter().filter(|latch| self.holds(latch.signal));
        true_ones.map(|latch| u32::new(latch.signal.node())).collect()
    }

    /// States from which the inputs of that step keep the constraints and make `targets` true.
    pub fn sources(&mut self, targets: &[Signal]) -> Bounded<Cube> {
        let cost = |leaf: Signal| {
            self.latches[leaf.node()]
                .map(|_| 1.0 / (1e-6 + self.activity[leaf.node()] / self.increment))
        };
        let leaf = |own| (self.transitions.holds(self.shown, own), cost(own));
        self.lifter.lift(targets, leaf, self.budget)
    }
}

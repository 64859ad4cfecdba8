//! Which passes run, in which order, and for how long.

use super::edit::{Edit, Edited, Keep};
use super::way_back::WayBack;
use super::{autarky, constraints, correspondence, definitions, latches, retiming};
use crate::automaton::{Counterexample, Labels};
use crate::circuit::{Goal, Proof, Signal, System};
use crate::support::{BitSet, Bounded, Budget, Cap, Distinct, Id, Phase};
use std::sync::Arc;

/// It gets, by node, whether that is an input which may be replaced.
type Plan = fn(&mut System, &[bool], &Budget) -> Bounded<Edit>;

pub struct Pass {
    pub name: &'static str,
    plan: Plan,
    /// By gates, and in any case.
    effort: (Cap, u64),
}

/// A few times through the gates, or a third of a second.
const LINEAR: (Cap, u64) = (Cap { fixed: 1_000_000, per_item: 500 }, 30_000_000);

/// One can make work for another, so they go round.
pub const STRUCTURAL: [Pass; 5] = [
    Pass {
        name: "constant and equal latches",
        plan: |own, _, budget| latches::edit(own, budget),
        effort: LINEAR,
    },
    Pass {
        name: "constraint recovery",
        plan: |own, _, budget| constraints::recover(own, budget),
        effort: LINEAR,
    },
    Pass {
        name: "constraint splitting",
        plan: |own, _, budget| constraints::split(own, budget),
        effort: LINEAR,
    },
    Pass {
        name: "defined inputs",
        plan: |own, is_free, budget| definitions::edit(own, is_free, budget),
        effort: LINEAR,
    },
    Pass {
        name: "autarkies",
        plan: |own, is_free, budget| autarky::edit(own, is_free, budget),
        effort: LINEAR,
    },
];
const MOST_ROUNDS: usize = 8;

/// Up to about three seconds.
pub const CORRESPONDENCE: Pass = Pass {
    name: "signal correspondence",
    plan: |own, _, budget| correspondence::edit(own, budget),
    effort: (Cap { fixed: 20_000_000, per_item: 30_000 }, 600_000_000),
};

/// A system without guesses after some passes, and the way back through them.
#[derive(Clone)]
pub struct Simplified {
    pub system: Arc<System>,
    /// The propositions that something outside reads.
    watched: BitSet,
    steps: Vec<Arc<WayBack>>,
}

impl Simplified {
    pub fn new(system: System, watched: BitSet) -> Self {
        Self { system: system.into(), watched, steps: Vec::new() }
    }

    /// The cone of `question`, which is this system with another goal, and with constraints that define the `watched` propositions.
    pub fn narrowed_to(
        &self,
        question: &System,
        watched: BitSet,
        budget: &Budget,
    ) -> Bounded<Self> {
        let Edited { system, origins, .. } =
            Edit::default().apply(question, Keep::Observed, budget)?;
        let step = WayBack { old: self.system.clone(), edit: Edit::default(), origins };
        Ok(Self {
            system: system.into(),
            watched,
            steps: self.steps.iter().cloned().chain([step.into()]).collect(),
        })
    }

    /// The passes that take about linear time.
    pub fn by_structure(&mut self, budget: &Budget) -> Bounded<()> {
        let mut idle = 0;
        for pass in STRUCTURAL.iter().cycle().take(MOST_ROUNDS * STRUCTURAL.len()) {
            idle = if self.run(pass, budget)? { 0 } else { idle + 1 };
            if idle == STRUCTURAL.len() {
                break;
            }
        }
        Ok(())
    }

    /// The pass that asks a SAT solver about every signal. It keeps each signal of the goal, so that may list those of many questions.
    pub fn by_induction(&mut self, budget: &Budget) -> Bounded<()> {
        self.run(&STRUCTURAL[0], budget)?;
        self.run(&CORRESPONDENCE, budget).map(drop)
    }

    /// Whether it changed anything.
    pub fn run(&mut self, pass: &Pass, budget: &Budget) -> Bounded<bool> {
        budget.enter(Phase::Simplifying);
        let system = Arc::make_mut(&mut self.system);
        let mut is_free = vec![false; system.gates.len()];
        system.inputs().enumerate().for_each(|(position, own)| {
            is_free[own.node()] = !self.watched.contains(u32::new(position))
        });
        let effort = pass.effort.0.of(system.gates.len()).min(pass.effort.1);
        let edit = budget.attempt(effort, || (pass.plan)(system, &is_free, budget))?;
        if edit.is_none() {
            log::info!("{} takes too long", pass.name);
        }
        let Some(edit) = edit.filter(|edit| !edit.is_empty()) else { return Ok(false) };
        // A replacement can leave gates that nothing reads, which only the next edit sees.
        for edit in [edit, Edit::default()] {
            let Edited { system, origins, .. } =
                edit.apply(&self.system, Keep::Observed, budget)?;
            self.steps.push(
                WayBack { old: std::mem::replace(&mut self.system, system.into()), edit, origins }
                    .into(),
            );
        }
        let System { latches, constraints, .. } = &*self.system;
        let gates = self.system.gates.iter().flatten().count();
        log::info!(
            "{} leaves {} latches, {gates} gates and {} constraints",
            pass.name,
            latches.len(),
            constraints.len()
        );
        Ok(true)
    }

    pub fn word_back(&self, found: Counterexample, labels: &mut Labels) -> Bounded<Counterexample> {
        self.steps.iter().rev().try_fold(found, |found, step| step.word(found, labels))
    }

    pub fn proof_back(&self, proof: Proof, budget: &Budget) -> Bounded<Proof> {
        self.steps.iter().rev().try_fold(proof, |proof, step| step.proof(&proof, budget))
    }
}

/// Also gives what stands for each old latch: a constant or a latch.
pub fn merge_latches(system: &System, budget: &Budget) -> Bounded<(System, Vec<Signal>)> {
    let Edited { system: merged, counterparts, .. } =
        latches::edit(system, budget)?.apply(system, Keep::AllLatches, budget)?;
    Ok((merged, system.latches.iter().map(|latch| counterparts.of(latch.signal)).collect()))
}

/// For a complement. It keeps the words, but the states are no longer the macrostates.
pub fn for_search(system: &System, budget: &Budget) -> Bounded<System> {
    let mut system = Edit::default().apply(system, Keep::Observed, budget)?.system;
    let edit = retiming::edit(&mut system, budget)?;
    let mut system = edit.apply(&system, Keep::Observed, budget)?.system;
    let needed = system.fairness().iter().copied().filter(|&fair| fair != Signal::TRUE);
    system.goal = Goal::Fair(Distinct::from_iter(needed).into_iter().collect());
    Ok(system)
}

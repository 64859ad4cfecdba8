//! The part of a user's circuit that some properties read, simplified once for all of them.

use crate::circuit::{Copies, Goal, Proof, Signal, System, safety_to_liveness};
use crate::netlist::{Cone, Wiring};
use crate::passes::Simplified;
use crate::support::{BitSet, Bounded, Budget, Distinct, Id};

/// One gate in so many is worth starting again for.
const WORTHY_GAIN: usize = 10;
/// Within both bounds, listing or BDDs mostly finish in about the time that merging takes.
const FEW_LATCHES: usize = 24;
const FEW_GATES: usize = 1000;

#[derive(Clone)]
pub struct Design<'a> {
    wiring: &'a Wiring<'a>,
    /// The signals of the netlist that are read, in the order in which the goal of `whole` lists them.
    read: Distinct<Signal>,
    cone: Cone,
    whole: Simplified,
    reduces: bool,
}

impl<'a> Design<'a> {
    pub fn new<'g>(
        wiring: &'a Wiring,
        watched: &BitSet,
        goals: impl Iterator<Item = &'g Goal>,
        reduces: bool,
        budget: &Budget,
    ) -> Bounded<Self> {
        let watched = watched.iter().map(|variable| wiring.signals[variable.index()]);
        let read: Distinct<Signal> =
            goals.flat_map(Goal::signals).copied().chain(watched).collect();
        let cone = wiring.cone(
            BitSet::new(),
            Some(&Goal::Fair(read.iter().copied().collect())),
            budget,
        )?;
        let whole = Simplified::new(wiring.slice(&cone, budget)?, BitSet::new());
        Ok(Self { wiring, read, cone, whole, reduces })
    }

    pub fn is_small(&self, budget: &Budget) -> bool {
        let whole = &self.whole.system;
        whole.latches.len() <= budget.threshold(FEW_LATCHES) && whole.gates.len() <= FEW_GATES
    }

    /// Merges what SAT proves equal, which is worth its time only for a hard question. `None` if that gains little.
    pub fn with_signals_merged(&self, budget: &Budget) -> Bounded<Option<Self>> {
        let mut merged = self.clone();
        match self.reduces.then(|| merged.whole.by_induction(budget)) {
            Some(Err(stop)) if !stop.concerns_one_solver() => return Err(stop),
            Some(Ok(())) => {}
            _ => return Ok(None),
        }
        let (old, new) = (&self.whole.system, &merged.whole.system);
        let gain = old.gates.len().saturating_sub(new.gates.len());
        let repays = new.latches.len() < old.latches.len() || gain * WORTHY_GAIN > old.gates.len();
        Ok(repays.then_some(merged))
    }

    /// The system for one of the goals, whose words show the `watched` variables.
    /// With `is_infinite`, a path to a bad state goes on as any word.
    pub fn slice(
        &self,
        watched: &BitSet,
        goal: &Goal,
        is_infinite: bool,
        budget: &Budget,
    ) -> Bounded<Simplified> {
        let mut system = System::clone(&self.whole.system);
        let copy = |own: Signal| {
            self.whole.system.goal.signals()
                [self.read.get_index_of(&own).expect("it was announced")]
        };
        system.goal = goal.map(copy);
        watched.iter().for_each(|variable| {
            system.show(variable, copy(self.wiring.signals[variable.index()]))
        });
        if let Some(bad) = system.bad().filter(|_| is_infinite) {
            system = safety_to_liveness(system, bad);
        }
        let mut slice = self.whole.narrowed_to(&system, watched.clone(), budget)?;
        if self.reduces {
            slice.by_structure(budget)?;
        }
        Ok(slice)
    }

    /// From a proof for a `slice` that shows no variable and is not infinite, one for the netlist with its `goal`.
    pub fn proof_back(
        &self,
        slice: &Simplified,
        proof: Proof,
        goal: &Goal,
        budget: &Budget,
    ) -> Bounded<Proof> {
        let (proof, parts) = (slice.proof_back(proof, budget)?, &self.wiring.netlist.parts);
        let (mut copies, mut target) = (Copies::for_nodes_of(&proof.circuit), parts.logic.clone());
        target.goal = goal.clone();
        for input in target.inputs() {
            copies.set(
                proof.circuit.propositions[self.wiring.choosers[&input.node()].index()].node(),
                input,
            );
        }
        for (own, &position) in proof.circuit.latches.iter().zip(&self.cone.latches) {
            copies.set(own.signal.node(), target.latches[position].signal);
        }
        let mut proof = proof.moved_to(target, copies, self.cone.latches.len(), budget)?;
        // What was a constraint on the first step now follows from the resets.
        if parts.resets_hold != Signal::TRUE {
            let started = proof.circuit.latches[parts.logic.latches.len()].signal;
            let is_reset = proof.circuit.or(started, parts.resets_hold);
            proof.invariant = proof.circuit.and(proof.invariant, is_reset);
        }
        Ok(proof)
    }
}

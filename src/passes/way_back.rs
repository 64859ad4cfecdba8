//! What a counterexample or a proof of a smaller system says of the one before a pass.

use super::edit::Edit;
use crate::automaton::{Counterexample, Labels};
use crate::circuit::{Copies, Proof, Reset, Signal, Simulator, System, Trace};
use crate::support::{Bounded, Budget, Id};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub struct WayBack {
    pub old: Arc<System>,
    pub edit: Edit,
    /// For each new latch, the old one.
    pub origins: Vec<Signal>,
}

impl WayBack {
    fn is_input(&self, signal: Signal) -> bool {
        let latch =
            self.old.latches.binary_search_by_key(&signal.node(), |latch| latch.signal.node());
        self.old.gates[signal.node()].is_none() && latch.is_err()
    }

    /// Fills in the inputs that were replaced. The system has no guesses, so a word decides its run.
    pub fn word(&self, found: Counterexample, labels: &mut Labels) -> Bounded<Counterexample> {
        let definitions =
            Vec::from_iter(self.edit.replaced.iter().filter(|own| self.is_input(own[0])));
        if definitions.is_empty() {
            return Ok(found);
        }
        let (old, is_finite) = (&*self.old, matches!(found, Counterexample::Finite(_)));
        let (word, mut simulator) = (found.into_lasso(), Simulator::new(old));
        // A definition may read latches that are gone, and that have a longer period than the word.
        let matters = old.influence(definitions.iter().map(|own| own[1]));
        let (mut trace, mut seen) = (
            Trace { first: Vec::new(), steps: Vec::new(), loop_start: None },
            FxHashMap::default(),
        );
        for (step, letter) in word.letters().enumerate() {
            let mut values = vec![false; old.propositions.len()];
            labels.path(letter).for_each(|(variable, value)| values[variable.index()] = value);
            for latch in old.latches.iter().filter(|_| step == 0) {
                if let Reset::Open(Some(proposition)) = latch.reset {
                    simulator.set_all(latch.signal, values[proposition.index()]);
                }
            }
            if step
                .checked_sub(word.prefix.len())
                .is_some_and(|later| later % word.cycle.len() == 0)
            {
                let state = old.latches.iter().filter(|latch| matters[latch.signal.node()]);
                trace.loop_start = seen
                    .insert(Vec::from_iter(state.map(|latch| simulator.holds(latch.signal))), step);
                if is_finite || trace.loop_start.is_some() {
                    break;
                }
            }
            old.inputs().zip(values).for_each(|(input, value)| simulator.set_all(input, value));
            simulator.evaluate(labels.budget)?;
            definitions
                .iter()
                .for_each(|&&[input, value]| simulator.set(input, simulator.value(value)));
            simulator.evaluate(labels.budget)?;
            trace.steps.push(old.inputs().map(|input| simulator.holds(input)).collect());
            labels.budget.spend(10 + old.propositions.len())?;
            simulator.advance();
        }
        trace.word(old, labels)
    }

    /// The old invariant adds the equations that the pass relied on.
    pub fn proof(&self, proof: &Proof, budget: &Budget) -> Bounded<Proof> {
        let mut copies = Copies::for_nodes_of(&proof.circuit);
        let leaves =
            proof.circuit.inputs().chain(proof.circuit.latches.iter().map(|latch| latch.signal));
        leaves
            .zip(self.old.inputs().chain(self.origins.iter().copied()))
            .for_each(|(own, old)| copies.set(own.node(), old));
        let mut proof =
            proof.moved_to(System::clone(&self.old), copies, self.origins.len(), budget)?;
        let equations = self.edit.replaced.iter().filter(|own| !self.is_input(own[0]));
        let equations = Vec::from_iter(
            equations.map(|&[own, other]| proof.circuit.equal(own, other)).chain([proof.invariant]),
        );
        proof.invariant = proof.circuit.all(equations);
        self.edit.doomed.iter().for_each(|&(states, position)| proof.unless(states, position));
        Ok(proof)
    }
}

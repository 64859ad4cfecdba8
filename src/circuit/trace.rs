//! A run of a system, as an engine finds it.

use super::system::{Reset, System};
use crate::automaton::{Counterexample, Labels, Lasso};
use crate::support::{Bounded, Id};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    /// The first value of each latch.
    pub first: Vec<bool>,
    /// In each step, the value of each input. The guesses may be left out.
    pub steps: Vec<Vec<bool>>,
    /// The step that comes again after the last. `None` if the run ends there.
    pub loop_start: Option<usize>,
}

impl Trace {
    /// Its letters, of which the first also shows the open resets.
    pub fn word(mut self, system: &System, labels: &mut Labels) -> Bounded<Counterexample> {
        self.steps.iter_mut().for_each(|step| step.truncate(system.propositions.len()));
        if self.loop_start == Some(0) {
            self.steps.push(self.steps[0].clone());
            self.loop_start = Some(1);
        }
        for (latch, &value) in system.latches.iter().zip(&self.first) {
            if let Reset::Open(Some(proposition)) = latch.reset {
                self.steps[0][proposition.index()] = value;
            }
        }
        let Some(start) = self.loop_start else {
            return labels.letters_of(&self.steps).map(Counterexample::Finite);
        };
        let (prefix, cycle) = self.steps.split_at(start);
        Lasso::of_letters(prefix, cycle, labels).map(Counterexample::Infinite)
    }
}

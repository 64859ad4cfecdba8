//! A run of a circuit as an AIGER witness.

use super::names::{Kind, Port};
use super::replay::Run;
use super::wiring::{Cone, Wiring};
use crate::automaton::{Labels, Lasso};
use crate::circuit::{Goal, Signal};
use crate::error::Error;
use crate::support::{BitSet, Outcome};
use rustc_hash::FxHashMap;
use std::fmt;

/// Latches that no property reads, such as a free-running timer, can have any period.
/// A run is unrolled to so many latch values in all for their sake, which takes a moment.
const MOST_UNROLLED: usize = 1 << 20;

pub struct Stimulus {
    /// `None` if it is not one of the circuit's own.
    property: Option<Port>,
    pub(super) first_latches: String,
    pub(super) inputs: Vec<String>,
    /// The step whose inputs come again after the last. `None` if the run ends there.
    pub repeats_from: Option<usize>,
    /// The step whose latches are those after the last.
    loop_start: Option<usize>,
}

impl Wiring<'_> {
    /// The run that the choices of `word` bring about. For a bad state property of the circuit it ends
    /// in that state, from step `first_bad` on, and for a finite counterexample with the prefix. Otherwise the cycle is repeated until the latches are, as AIGER demands of a lasso.
    pub fn stimulus(
        &self,
        word: &Lasso,
        is_finite: bool,
        first_bad: usize,
        own: Option<usize>,
        labels: &Labels,
    ) -> Outcome<Stimulus> {
        let (parts, logic) = (&self.netlist.parts, &self.netlist.parts.logic);
        let goal = own.map_or(Ok(Goal::Fair(Vec::new())), |own| self.netlist.own_goal(own))?;
        let property = own.map(|own| match own.checked_sub(parts.bad.len()) {
            None => Port { kind: Kind::Bad, position: own as u32 },
            Some(later) => Port { kind: Kind::Justice, position: later as u32 },
        });
        let (bad, recurring) = (own.and_then(|own| parts.bad.get(own)), goal.signals());
        let whole = Cone {
            watched: BitSet::new(),
            goal: goal.clone(),
            nodes: (0..logic.gates.len()).collect(),
            latches: (0..logic.latches.len()).collect(),
        };
        let bits = |run: &Run, signals: &mut dyn Iterator<Item = Signal>| {
            String::from_iter(signals.map(|signal| if run.value(signal) { '1' } else { '0' }))
        };
        let mut stimulus = Stimulus {
            property,
            first_latches: String::new(),
            inputs: Vec::new(),
            repeats_from: None,
            loop_start: None,
        };
        let (mut run, mut position) = (Run::new(self, &whole, labels), 0);
        let (mut seen, mut last_true) = (FxHashMap::default(), vec![None; recurring.len()]);
        for step in 0usize.. {
            let (letter, next) = word.step(position);
            run.step(letter)?;
            let latches = bits(&run, &mut logic.latches.iter().map(|latch| latch.signal));
            if step == 0 {
                stimulus.first_latches.clone_from(&latches);
            }
            if position == word.prefix.len() {
                if own.is_none() && is_finite {
                    return Ok(stimulus);
                }
                stimulus.loop_start = seen.insert(latches, step);
                if stimulus.loop_start.is_some() {
                    stimulus.repeats_from = stimulus.loop_start;
                    break;
                }
                if own.is_none() && seen.len() > 1 && step * logic.latches.len() > MOST_UNROLLED {
                    stimulus.inputs.truncate(word.prefix.len() + word.cycle.len());
                    stimulus.repeats_from = Some(word.prefix.len());
                    return Ok(stimulus);
                }
            }
            stimulus.inputs.push(bits(&run, &mut logic.inputs()));
            if bad.is_some_and(|&bad| step >= first_bad && run.value(bad)) {
                return Ok(stimulus);
            }
            let now_true = last_true.iter_mut().zip(recurring).filter(|(_, own)| run.value(**own));
            now_true.for_each(|(last, _)| *last = Some(step));
            position = next;
        }
        let is_met = bad.is_none() && last_true.iter().all(|&last| last >= stimulus.loop_start);
        match property.filter(|_| !is_met) {
            None => Ok(stimulus),
            Some(own) => {
                Err(Error::Usage(format!("the word is no counterexample to {own}")).into())
            }
        }
    }
}

impl fmt::Display for Stimulus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Without a number it names no property, and Yosys still finds its way.
        let property = self.property.map_or_else(|| "j".into(), |own| own.to_string());
        writeln!(f, "1\n{property}\n{}", self.first_latches)?;
        self.inputs.iter().try_for_each(|step| writeln!(f, "{step}"))?;
        writeln!(f, ".\nc elco trace, format version 1")?;
        self.loop_start.map_or(Ok(()), |step| writeln!(f, "c the loop starts at step {step}"))
    }
}

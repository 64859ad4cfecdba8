//! Runs a word on the gates as they were read, with no engine's help.

use super::wiring::{Cone, Wiring};
use crate::automaton::{Label, Labels, Lasso};
use crate::circuit::{Goal, Signal};
use crate::support::{Bounded, Id};
use rustc_hash::FxHashMap;

impl Wiring<'_> {
    /// Whether the choices that `word` makes, with open ones false, bring about an infinite run:
    /// the watched signals fit each letter, the constraints hold, and the fairness signals recur.
    pub fn replays(&self, word: &Lasso, cone: &Cone, labels: &Labels) -> Bounded<bool> {
        Ok(self.replay(word, cone, usize::MAX, labels)? == Replay::Fair)
    }

    /// The same for up to `most` steps, and for a goal of either kind.
    ///
    /// The latches can have a longer period than the word, so its cycle is run until they repeat.
    pub fn replay(
        &self,
        word: &Lasso,
        cone: &Cone,
        most: usize,
        labels: &Labels,
    ) -> Bounded<Replay> {
        let (mut run, signals) = (Run::new(self, cone, labels), cone.goal.signals());
        let (mut seen, mut last_true) = (FxHashMap::default(), vec![None; signals.len()]);
        for (step, letter) in word.letters().take(most).enumerate() {
            if let Some(earlier) = run.note_round(word, step, &mut seen) {
                let is_fair = last_true.iter().all(|&last| last >= Some(earlier));
                return Ok(if is_fair { Replay::Fair } else { Replay::Fails });
            }
            if !run.step(letter)? {
                return Ok(Replay::Fails);
            }
            if matches!(cone.goal, Goal::Bad(bad) if run.value(bad)) {
                return Ok(Replay::BadAt(step));
            }
            let now_true = last_true.iter_mut().zip(signals).filter(|(_, own)| run.value(**own));
            now_true.for_each(|(last, _)| *last = Some(step));
        }
        Ok(Replay::GoesOn)
    }

    /// The word of an endless circuit that begins with `path`, after which all choices are false.
    pub fn continued(&self, path: &[Label], cone: &Cone, labels: &mut Labels) -> Bounded<Lasso> {
        let choices = Lasso { prefix: path.to_vec(), cycle: vec![Label::TRUE] };
        let (mut run, mut seen) = (Run::new(self, cone, labels), FxHashMap::default());
        let mut letters = Vec::new();
        let start = loop {
            if let Some(earlier) = run.note_round(&choices, letters.len(), &mut seen) {
                break earlier;
            }
            run.step(choices.step(letters.len().min(path.len())).0)?;
            letters.push(run.letter.clone());
        };
        let (prefix, cycle) = letters.split_at(start);
        Lasso::of_letters(prefix, cycle, labels)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Replay {
    /// A step does not fit, or the run repeats without meeting the goal.
    Fails,
    /// All steps that were asked for fit.
    GoesOn,
    Fair,
    BadAt(usize),
}

pub(super) struct Run<'a> {
    wiring: &'a Wiring<'a>,
    cone: &'a Cone,
    labels: &'a Labels<'a>,
    /// Those of the cone, for the coming step. `None` before the first.
    latches: Option<Vec<bool>>,
    /// By variable, in the last step.
    letter: Vec<bool>,
    /// By node, in the last step.
    values: Vec<bool>,
}

impl<'a> Run<'a> {
    pub fn new(wiring: &'a Wiring, cone: &'a Cone, labels: &'a Labels) -> Self {
        Self {
            wiring,
            cone,
            labels,
            latches: None,
            letter: Vec::new(),
            values: vec![false; wiring.netlist.parts.logic.gates.len()],
        }
    }

    pub fn value(&self, signal: Signal) -> bool {
        self.values[signal.node()] != signal.is_inverted()
    }

    /// If the coming `step` begins the cycle of `word`, an earlier one that did so with the same latches.
    fn note_round(
        &self,
        word: &Lasso,
        step: usize,
        seen: &mut FxHashMap<Vec<bool>, usize>,
    ) -> Option<usize> {
        let begins_cycle = step.checked_sub(word.prefix.len())? % word.cycle.len() == 0;
        seen.insert(self.latches.as_ref().filter(|_| begins_cycle)?.clone(), step)
    }

    /// Whether the step fits `letter` and the constraints.
    pub fn step(&mut self, letter: Label) -> Bounded<bool> {
        let (Wiring { netlist, signals, choosers }, cone) = (self.wiring, self.cone);
        let (logic, mut chosen) = (&netlist.parts.logic, vec![false; signals.len()]);
        self.labels.budget.spend(10 + signals.len() + cone.nodes.len() / 2)?;
        self.labels.path(letter).for_each(|(variable, value)| chosen[variable.index()] = value);
        let choice = |signal: Signal| chosen[choosers[&signal.node()].index()];
        logic.inputs().for_each(|input| self.values[input.node()] = choice(input));
        for (index, &position) in cone.latches.iter().enumerate() {
            let latch = &logic.latches[position];
            self.values[latch.signal.node()] = match &self.latches {
                Some(latches) => latches[index],
                None => latch.reset.value().unwrap_or_else(|| choice(latch.signal)),
            };
        }
        for &node in &cone.nodes {
            if let Some((a, b)) = logic.gates[node] {
                self.values[node] = self.value(a) && self.value(b);
            }
        }
        let is_reset = self.latches.is_some() || self.value(netlist.parts.resets_hold);
        self.latches =
            Some(cone.latches.iter().map(|&latch| self.value(logic.latches[latch].next)).collect());
        cone.watched.iter().map(u32::index).for_each(|own| chosen[own] = self.value(signals[own]));
        self.letter = chosen;
        Ok(is_reset
            && self.labels.holds(letter, |variable| self.letter[variable.index()])
            && logic.constraints.iter().all(|&holds| self.value(holds)))
    }
}

//! Runs a word on the gates as they were read, with no engine's help.

use super::wiring::{Cone, Wiring};
use crate::automaton::{Label, Labels, Lasso};
use crate::circuit::Signal;
use crate::support::{Bounded, Id};
use rustc_hash::FxHashMap;

impl Wiring<'_> {
    /// Whether the choices that `word` makes, with open ones false, bring about one of its words:
    /// the watched signals fit each letter, the constraints hold, and the fairness signals recur.
    ///
    /// The latches can have a longer period than the word, so its cycle is run until they repeat.
    pub fn replays(&self, word: &Lasso, cone: &Cone, labels: &Labels) -> Bounded<bool> {
        let recurring = self.netlist.recurring();
        let mut run = Run::new(self, cone, labels);
        for &letter in &word.prefix {
            if !run.step(letter)? {
                return Ok(false);
            }
        }
        let (mut rounds, mut last_true) = (FxHashMap::default(), vec![None; recurring.len()]);
        for round in 0usize.. {
            if let Some(earlier) =
                run.latches.clone().and_then(|latches| rounds.insert(latches, round))
            {
                return Ok(last_true.iter().all(|&last| last >= Some(earlier)));
            }
            for &letter in &word.cycle {
                if !run.step(letter)? {
                    return Ok(false);
                }
                let now_true =
                    last_true.iter_mut().zip(&recurring).filter(|(_, fair)| run.value(**fair));
                now_true.for_each(|(last, _)| *last = Some(round));
            }
        }
        unreachable!("the latches have finitely many values")
    }
}

pub(super) struct Run<'a> {
    wiring: &'a Wiring<'a>,
    cone: &'a Cone,
    labels: &'a Labels<'a>,
    /// Those of the cone, for the coming step. `None` before the first.
    pub latches: Option<Vec<bool>>,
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
            values: vec![false; wiring.netlist.parts.logic.gates.len()],
        }
    }

    pub fn value(&self, signal: Signal) -> bool {
        self.values[signal.node()] != signal.is_inverted()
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
        self.latches =
            Some(cone.latches.iter().map(|&latch| self.value(logic.latches[latch].next)).collect());
        let actual = |variable: u32| match cone.watched.contains(variable) {
            true => self.value(signals[variable.index()]),
            false => chosen[variable.index()],
        };
        Ok(self.labels.holds(letter, actual)
            && logic.constraints.iter().all(|&holds| self.value(holds)))
    }
}

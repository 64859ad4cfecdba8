//! Small random circuits, their AIGER files and their listings.

use super::{Edge, Listed};
use fastrand::Rng;
use std::collections::BTreeSet;

/// Signals are AIGER's literals: the inputs come first, then the latches, then the gates.
#[derive(Clone, Debug)]
pub struct Design {
    pub inputs: usize,
    /// The next value, and the reset if there is one.
    pub latches: Vec<(usize, Option<bool>)>,
    pub gates: Vec<[usize; 2]>,
    /// The outputs `a` and `b`.
    pub outputs: [usize; 2],
    pub bad: Vec<usize>,
    pub constraints: Vec<usize>,
    pub justice: Vec<Vec<usize>>,
    pub fairness: Vec<usize>,
}

impl Design {
    pub fn random(rng: &mut Rng) -> Self {
        let (inputs, latches, gates) = (rng.usize(..=2), rng.usize(..=4), rng.usize(..=8));
        let below = |variables: usize, rng: &mut Rng| rng.usize(..2 * (variables + 1));
        let any = |rng: &mut Rng| below(inputs + latches + gates, rng);
        let some = |most: usize, rng: &mut Rng| (0..rng.usize(..=most)).map(|_| any(rng)).collect();
        let reset = |rng: &mut Rng| (rng.u8(..4) > 0).then(|| rng.bool());
        Self {
            inputs,
            latches: (0..latches).map(|_| (any(rng), reset(rng))).collect(),
            gates: (0..gates)
                .map(|at| [(); 2].map(|()| below(inputs + latches + at, rng)))
                .collect(),
            outputs: [any(rng), any(rng)],
            bad: vec![any(rng)],
            constraints: some(usize::from(rng.bool()), rng),
            justice: vec![some(3, rng)],
            fairness: some(2 * usize::from(rng.bool()), rng),
        }
    }

    /// In ASCII, the gates and symbols are in any order.
    pub fn aiger(&self, is_binary: bool, rng: &mut Rng) -> Vec<u8> {
        let Self { inputs, latches, gates, outputs, bad, constraints, justice, fairness } = self;
        let (first_gate, literal) = (inputs + latches.len(), |position: usize| 2 * position + 2);
        let counts = [first_gate + gates.len(), *inputs, latches.len(), 2, gates.len()];
        let more = [bad.len(), constraints.len(), justice.len(), fairness.len()];
        let mut text = String::from(if is_binary { "aig" } else { "aag" });
        counts.iter().chain(&more).for_each(|count| text += &format!(" {count}"));
        text += "\n";
        (0..*inputs).filter(|_| !is_binary).for_each(|at| text += &format!("{}\n", literal(at)));
        for (at, (next, reset)) in (*inputs..).zip(latches) {
            let own = if is_binary { String::new() } else { format!("{} ", literal(at)) };
            text += &format!("{own}{next} {}\n", reset.map_or(literal(at), usize::from));
        }
        let sizes = justice.iter().map(Vec::len).collect();
        let lists = [&outputs.to_vec(), bad, constraints, &sizes, &justice.concat(), fairness];
        lists.into_iter().flatten().for_each(|number| text += &format!("{number}\n"));
        let mut lines = Vec::new();
        for (own, &[a, b]) in (first_gate..).map(literal).zip(gates) {
            lines.push(match is_binary {
                true => vec![(own - a.max(b)) as u8, a.abs_diff(b) as u8],
                false => format!("{own} {a} {b}\n").into_bytes(),
            });
        }
        if !is_binary {
            rng.shuffle(&mut lines);
        }
        let symbols = rng.choice(["o0 a\no1 b\n", "o1 other b\no0 a\nc\nA comment\n"]).unwrap();
        [text.into_bytes(), lines.concat(), symbols.into()].concat()
    }

    pub fn circuit(&self, rng: &mut Rng) -> elco::Circuit {
        elco::Reader::new(&self.aiger(rng.bool(), rng)[..]).only_circuit().unwrap()
    }

    /// Its words over `outputs`, which are `a` or both, and then the inputs if they are wanted.
    pub fn listed(&self, outputs: &[String], with_inputs: bool) -> Listed {
        let inputs = (0..self.inputs).filter(|_| with_inputs);
        let names = outputs.iter().cloned().chain(inputs.clone().map(|at| format!("i{at}")));
        let shown = self.outputs[..outputs.len()].iter().copied();
        let shown = Vec::from_iter(shown.chain(inputs.map(|at| 2 * at + 2)));
        self.listing(names.collect(), &shown, &self.fairness)
    }

    /// The first step in which a path that keeps the constraints can be in the bad state.
    pub fn bad_step(&self) -> Option<usize> {
        let Listed { states, initial, edges, .. } =
            self.listing(vec!["bad".into()], &self.bad, &[]);
        let mut reached = BTreeSet::from_iter(initial);
        (0..states).find(|_| {
            let steps = Vec::from_iter(edges.iter().filter(|edge| reached.contains(&edge.source)));
            reached = steps.iter().map(|edge| edge.target).collect();
            steps.iter().any(|edge| edge.letter == 1)
        })
    }

    /// Its runs on which `recurring` recur, with a proposition for each of `shown`.
    pub fn listing(&self, names: Vec<String>, shown: &[usize], recurring: &[usize]) -> Listed {
        let (states, mut edges) = (1 << self.latches.len(), Vec::new());
        for (source, inputs) in (0..states).flat_map(|s| (0..1 << self.inputs).map(move |i| (s, i)))
        {
            let ports = (inputs | source << self.inputs) << 1;
            let mut values =
                Vec::from_iter((0..=self.inputs + self.latches.len()).map(|at| ports >> at & 1));
            for [a, b] in &self.gates {
                values.push((values[a / 2] ^ (a % 2)) & (values[b / 2] ^ (b % 2)));
            }
            let value = |literal: usize| values[literal / 2] ^ (literal % 2);
            let number = |bits: &[usize]| bits.iter().rev().fold(0, |n, &bit| 2 * n + value(bit));
            if self.constraints.iter().all(|&holds| value(holds) == 1) {
                let target = number(&Vec::from_iter(self.latches.iter().map(|latch| latch.0)));
                let colours = (0..recurring.len()).filter(|&at| value(recurring[at]) == 1);
                let colours = BTreeSet::from_iter(colours);
                edges.push(Edge { source, letter: number(shown), target, colours });
            }
        }
        let can_start = |state: &usize| {
            let mut resets = self.latches.iter().map(|latch| latch.1).enumerate();
            resets.all(|(at, reset)| reset.is_none_or(|reset| reset == (state >> at & 1 == 1)))
        };
        let condition = (0..recurring.len()).fold("t".into(), |all, at| format!("{all}&Inf({at})"));
        let initial = (0..states).filter(can_start).collect();
        Listed { names, states, initial, edges, colours: recurring.len(), condition }
    }
}

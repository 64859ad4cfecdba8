//! Checks properties against a circuit and graphs that all hold, each property on its cone.

use super::confirm::{confirmed, separates};
use super::left::Left;
use super::problem::Problem;
use super::rounds::{Announce, Group, decide_each};
use crate::automaton::{Alphabet, Graph, Labels, Lasso, Word};
use crate::circuit::Circuit;
use crate::netlist::Wiring;
use crate::options::Options;
use crate::support::{BitSet, Bounded, OrderedMap, Outcome, Phase};

pub struct Subject<'a> {
    pub wiring: Option<&'a Wiring<'a>>,
    pub alphabet: &'a Alphabet,
    pub given: &'a [&'a Graph],
    pub properties: &'a [Graph],
    /// For each property, the variables that it or a given graph declares.
    pub declared: &'a [BitSet],
    /// Those that no word shows.
    pub unnamed: BitSet,
    pub depth: usize,
    pub options: &'a Options,
}

/// For each property, its counterexample if it has one, or why it is undecided.
pub fn check_each(
    subject: &Subject,
    announce: Announce,
    labels: &mut Labels,
) -> Outcome<Vec<Bounded<Option<Word>>>> {
    let slices = subject.slices(labels)?;
    let groups = slices.iter().map(|slice| Group {
        problems: slice.numbers.iter().map(|&number| subject.problem(number, slice)).collect(),
        numbers: slice.numbers.clone(),
    });
    decide_each(
        &Vec::from_iter(groups),
        &|number, word, work, labels| subject.confirm(number, word, work, labels),
        announce,
        labels,
    )
}

/// The properties that depend on the same latches, and that part of the circuit.
struct Slice {
    circuit: Option<Circuit>,
    numbers: Vec<usize>,
}

impl Subject<'_> {
    /// Runs `job` on the problem of the one property that there is.
    pub fn with_problem<T>(
        &self,
        labels: &mut Labels,
        job: impl FnOnce(Problem, &mut Labels) -> Outcome<T>,
    ) -> Outcome<T> {
        job(self.problem(0, &self.slices(labels)?[0]), labels)
    }

    fn problem<'p>(&'p self, number: usize, slice: &'p Slice) -> Problem<'p> {
        Problem {
            left: Left { circuit: slice.circuit.as_ref(), graphs: self.given },
            right: &self.properties[number],
            propositions: self.alphabet.propositions.len(),
            depth: self.depth,
            options: self.options,
        }
    }

    fn slices(&self, labels: &Labels) -> Bounded<Vec<Slice>> {
        let Some(wiring) = self.wiring else {
            return Ok(vec![Slice {
                circuit: None,
                numbers: (0..self.properties.len()).collect(),
            }]);
        };
        labels.budget.enter(Phase::BuildingCircuit);
        let mut by_latches: OrderedMap<Vec<usize>, (BitSet, Vec<usize>)> = OrderedMap::default();
        for (number, declared) in self.declared.iter().enumerate() {
            let (watched, numbers) = by_latches
                .entry(wiring.cone(declared.clone(), labels.budget)?.latches)
                .or_default();
            watched.add_all(declared);
            numbers.push(number);
        }
        by_latches.sort_by(|latches, _, others, _| latches.len().cmp(&others.len()));
        let slice = |(watched, numbers)| {
            Ok(Slice {
                circuit: Some(wiring.slice(&wiring.cone(watched, labels.budget)?, labels.budget)?),
                numbers,
            })
        };
        by_latches.into_values().map(slice).collect()
    }

    fn confirm(
        &self,
        number: usize,
        word: &Lasso,
        work: u64,
        labels: &mut Labels,
    ) -> Outcome<Word> {
        let separates = |word: &Lasso, labels: &mut Labels| {
            separates(word, self.given, &self.properties[number], labels)
        };
        let Some(wiring) = self.wiring else {
            return confirmed(word.clone(), work, labels, separates, |word, labels| {
                Word::spell(word, self.alphabet, labels)
            });
        };
        let cone = wiring.cone(self.declared[number].clone(), labels.budget)?;
        let refutes = |word: &Lasso, labels: &mut Labels| {
            Ok(wiring.replays(word, &cone, labels)? && separates(word, labels)?)
        };
        let shown = cone.watched.minus(&self.unnamed);
        confirmed(word.clone(), work, labels, refutes, |word, labels| {
            wiring.spell(word, &shown, self.alphabet, labels)
        })
    }
}

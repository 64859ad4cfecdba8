//! Checks properties against a circuit and graphs that all hold, each property on its cone.

use super::confirm::{Tidying, confirmed, separates};
use super::left::Left;
use super::problem::Problem;
use super::rounds::{Announce, Group, decide_each};
use crate::automaton::{Alphabet, Graph, Labels, Lasso, Word};
use crate::circuit::System;
use crate::netlist::Wiring;
use crate::options::Options;
use crate::support::{BitSet, Bounded, Id, OrderedMap, Outcome, Phase};
use std::sync::LazyLock;

pub struct Subject<'a> {
    pub wiring: Option<&'a Wiring<'a>>,
    pub alphabet: &'a Alphabet,
    pub given: &'a [&'a Graph],
    pub properties: &'a [Graph],
    /// The numbers of those that accept their violations, and so belong on the left side.
    pub dualized: BitSet,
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

/// The latches of a cone, and the number of a property if it has a left side of its own.
type SliceKey = (Vec<usize>, Option<usize>);

/// The properties that depend on the same latches, and that part of the circuit.
struct Slice<'a> {
    circuit: Option<System>,
    graphs: Vec<&'a Graph>,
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
            left: Left { circuit: slice.circuit.as_ref(), graphs: &slice.graphs },
            right: self.right(number),
            propositions: self.alphabet.propositions.len(),
            depth: self.depth,
            options: self.options,
        }
    }

    fn dual(&self, number: usize) -> Option<&Graph> {
        self.dualized.contains(u32::new(number)).then(|| &self.properties[number])
    }

    fn left(&self, number: usize) -> Vec<&Graph> {
        self.given.iter().copied().chain(self.dual(number)).collect()
    }

    fn right(&self, number: usize) -> &Graph {
        static NO_WORD: LazyLock<Graph> = LazyLock::new(Graph::empty);
        if self.dual(number).is_some() { &NO_WORD } else { &self.properties[number] }
    }

    fn slices(&self, labels: &Labels) -> Bounded<Vec<Slice<'_>>> {
        labels.budget.enter(Phase::BuildingCircuit);
        let cone =
            |watched| self.wiring.map(|wiring| wiring.cone(watched, labels.budget)).transpose();
        let mut alike: OrderedMap<SliceKey, (BitSet, Vec<usize>)> = OrderedMap::default();
        for (number, declared) in self.declared.iter().enumerate() {
            let latches = cone(declared.clone())?.map(|cone| cone.latches).unwrap_or_default();
            let (watched, numbers) =
                alike.entry((latches, self.dual(number).map(|_| number))).or_default();
            watched.add_all(declared);
            numbers.push(number);
        }
        alike.sort_by_cached_key(|(latches, _), _| latches.len());
        let slice = |(watched, numbers): (_, Vec<usize>)| {
            let circuit = self
                .wiring
                .zip(cone(watched)?)
                .map(|(wiring, cone)| wiring.slice(&cone, labels.budget));
            Ok(Slice { circuit: circuit.transpose()?, graphs: self.left(numbers[0]), numbers })
        };
        alike.into_values().map(slice).collect()
    }

    fn confirm(
        &self,
        number: usize,
        word: &Lasso,
        work: u64,
        labels: &mut Labels,
    ) -> Outcome<Word> {
        let tidying = Tidying { work, rests: true };
        let separates = |word: &Lasso, labels: &mut Labels| {
            separates(word, &self.left(number), self.right(number), labels)
        };
        let Some(wiring) = self.wiring else {
            return confirmed(word.clone(), tidying, labels, separates, |word, labels| {
                Word::spell(word, self.alphabet, labels)
            });
        };
        let cone = wiring.cone(self.declared[number].clone(), labels.budget)?;
        let refutes = |word: &Lasso, labels: &mut Labels| {
            Ok(wiring.replays(word, &cone, labels)? && separates(word, labels)?)
        };
        let shown = cone.watched.minus(&self.unnamed);
        confirmed(word.clone(), tidying, labels, refutes, |word, labels| {
            wiring.spell(word, &shown, self.alphabet, labels)
        })
    }
}

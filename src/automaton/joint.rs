//! Several automata over one alphabet and one table of labels.

use super::ordering::interleaved;
use super::{
    Alphabet, Automaton, Graph, Label, Labels, Order, Ordered, TOO_LARGE, in_a_good_order, inverse,
};
use crate::error::{Error, Limit, LimitError};
use crate::support::{Bounded, Budget, Id, Outcome, Phase};
use rustc_hash::FxHashMap;

/// How many automata after the first get to put their own order first.
const MOST_LEADERS: usize = 8;

pub struct Joint<'b> {
    pub alphabet: Alphabet,
    pub labels: Labels<'b>,
    /// Without names.
    pub graphs: Vec<Graph>,
}

impl<'b> Joint<'b> {
    /// Propositions and named letters are matched by name.
    pub fn of(automata: &[&Automaton], budget: &'b Budget) -> Outcome<Self> {
        assert!(automata.iter().all(|automaton| automaton.branching.is_none()));
        let alphabet = Alphabet::union(automata.iter().map(|automaton| &automaton.alphabet))?;
        if !alphabet.letters.is_empty() {
            let mut labels = Labels::new(budget);
            let graphs =
                automata.iter().map(|automaton| with_letters(automaton, &alphabet, &mut labels));
            return Ok(Self { graphs: graphs.collect::<Bounded<_>>()?, alphabet, labels });
        }
        // Each automaton's own order, over the joint propositions.
        let positions = positions(&alphabet.propositions);
        let own_order = |automaton: &&Automaton| {
            automaton
                .alphabet
                .order
                .iter()
                .map(|proposition| positions[&automaton.propositions()[proposition.index()]])
                .collect()
        };
        let orders: Vec<Order> = automata.iter().map(own_order).collect();
        let used: Vec<Vec<Label>> =
            automata.iter().map(|automaton| automaton.graph.distinct_labels()).collect();
        let import = |order: &Order, labels: &mut Labels| {
            let (variables, mut copies) = (inverse(order), Vec::new());
            for ((automaton, own), used) in automata.iter().zip(&orders).zip(&used) {
                let renaming: Vec<u32> =
                    own.iter().map(|proposition| variables[proposition.index()]).collect();
                copies.push(labels.import(&automaton.labels, used, &renaming)?);
            }
            Ok(copies)
        };
        let count = alphabet.propositions.len();
        let led_by = |first: &Order| interleaved([first].into_iter().chain(&orders), count);
        let guessed = || Ok(orders.iter().skip(1).take(MOST_LEADERS).map(led_by).collect());
        let size = automata.iter().map(|automaton| automaton.labels.len()).sum();
        let Some(Ordered { order, labels, built }) =
            in_a_good_order(led_by(&Order::new()), guessed, size, budget, import)?
        else {
            return Err(Error::from(LimitError::new(
                Limit::Size,
                Phase::Analysing,
                TOO_LARGE.into(),
            ))
            .into());
        };
        let graphs = automata
            .iter()
            .zip(built)
            .map(|(automaton, copies)| relabelled(automaton, &copies))
            .collect();
        Ok(Self { alphabet: Alphabet { order, ..alphabet }, labels, graphs })
    }
}

fn positions(names: &[String]) -> FxHashMap<&String, u32> {
    names.iter().zip(0..).collect()
}

fn relabelled(automaton: &Automaton, copies: &FxHashMap<Label, Label>) -> Graph {
    let mut graph = automaton.graph.without_names();
    graph.relabel(|label| copies[&label]);
    graph
}

/// An automaton without letters of its own has no propositions either, and so only constant labels.
fn with_letters(automaton: &Automaton, alphabet: &Alphabet, labels: &mut Labels) -> Bounded<Graph> {
    let own = &automaton.alphabet;
    if own.letters.is_empty() {
        return Ok(automaton.graph.without_names());
    }
    let (codes, positions) = (alphabet.letter_labels(labels)?, positions(&alphabet.letters));
    let translate = |label: Label| {
        let letters = own.letters_in(&automaton.labels, label).into_iter();
        Ok((
            label,
            labels.any(letters.map(|letter| codes[positions[&own.letters[letter]].index()]))?,
        ))
    };
    Ok(relabelled(
        automaton,
        &automaton.graph.distinct_labels().into_iter().map(translate).collect::<Bounded<_>>()?,
    ))
}

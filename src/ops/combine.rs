//! The operations around a complement: reduction, Boolean combinations and projection.

use super::run::{dual, with_joint};
use crate::automaton::{Alphabet, Automaton, Joint, Labels, Propositions};
use crate::error::{Error, Result};
use crate::options::Options;
use crate::strategy::build::acceptance::EFFORT;
use crate::strategy::build::alternation::opened;
use crate::strategy::build::operations::{self, THOROUGH_EFFORT, result};
use crate::strategy::prepare::working_copy;
use crate::support::Id;
use crate::transform;

/// An automaton with the same words, as small as elco can make it, in the form that `options` ask for.
pub fn reduce(automaton: &Automaton, options: &Options) -> Result<Automaton> {
    options.run(automaton.depth(), |budget| {
        let automaton = opened(automaton, options, budget)?;
        let labels = &mut Labels::resume(&automaton.labels, budget)?;
        let graph = result(
            &working_copy(&automaton, options.name_states),
            THOROUGH_EFFORT,
            labels,
            options,
        )?;
        Ok(Automaton {
            name: automaton.name.clone(),
            ..options.wrap(&automaton.alphabet, graph, labels)?
        })
    })
}

/// An automaton for the words that all of `automata` accept.
///
/// Propositions are matched by name, and the result has all of them, in the order of their first appearance.
pub fn intersect(automata: &[&Automaton], options: &Options) -> Result<Automaton> {
    with_joint(automata, 0, options, |Joint { alphabet, labels, graphs }, _| {
        let graph =
            result(&operations::intersect(graphs, labels, options)?, EFFORT, labels, options)?;
        Ok(options.wrap(alphabet, graph, labels)?)
    })
}

/// An automaton for the words that any of `automata` accepts. Propositions are as for [`intersect`].
pub fn union(automata: &[&Automaton], options: &Options) -> Result<Automaton> {
    with_joint(automata, 0, options, |Joint { alphabet, labels, graphs }, _| {
        let graph =
            result(&operations::union(std::mem::take(graphs), labels)?, EFFORT, labels, options)?;
        Ok(options.wrap(alphabet, graph, labels)?)
    })
}

/// An automaton for the words that `left` accepts and `right` rejects. Propositions are as for [`intersect`].
///
/// It is the intersection with the [`complement`](crate::complement). Where that is too large to list, only the
/// macrostates of `right` that `left` reaches are built, except with [`Engine::Symbolic`](crate::Engine::Symbolic).
pub fn difference(left: &Automaton, right: &Automaton, options: &Options) -> Result<Automaton> {
    if let Some(others) = dual(right, options)? {
        return intersect(&[left, &others], options);
    }
    with_joint(&[left, right], 0, options, |Joint { alphabet, labels, graphs }, _| {
        let (left, propositions) = (graphs.remove(0), alphabet.propositions.len());
        let raw = operations::difference(left, &graphs[0], propositions, labels, options)?;
        let graph = result(&raw, EFFORT, labels, options)?;
        Ok(options.wrap(alphabet, graph, labels)?)
    })
}

/// An automaton without the `hidden` propositions, which accepts a word if some values of those make `automaton` accept it.
/// `x` also stands for a bus `x[0]`, `x[1]` and so on.
pub fn project(automaton: &Automaton, hidden: &[&str], options: &Options) -> Result<Automaton> {
    let own = &automaton.alphabet;
    if !own.letters.is_empty() && !hidden.is_empty() {
        return Err(Error::Usage(
            "the automaton reads named letters (.ba), and has no propositions to hide".into(),
        ));
    }
    let is_hidden =
        Propositions { names: &own.propositions, owner: "the automaton" }.hidden(hidden)?;
    let kept = own.propositions.iter().zip(&is_hidden).filter(|own| !own.1);
    let propositions = kept.map(|own| own.0.clone()).collect();
    let new_index = ranks(is_hidden.iter().map(|own| !own));
    let order = own.order.iter().filter_map(|proposition| new_index[proposition.index()]).collect();
    let alphabet = Alphabet { propositions, order, ..own.clone() };
    let renaming =
        ranks(own.order.iter().map(|proposition| new_index[proposition.index()].is_some()));
    options.run(automaton.depth(), |budget| {
        let automaton = opened(automaton, options, budget)?;
        let labels = &mut Labels::resume(&automaton.labels, budget)?;
        let raw = transform::projection(
            &working_copy(&automaton, options.name_states),
            &renaming,
            labels,
        )?;
        let graph = result(&raw, EFFORT, labels, options)?;
        Ok(options.wrap(&alphabet, graph, labels)?)
    })
}

/// Numbers those that are kept.
fn ranks(kept: impl Iterator<Item = bool>) -> Vec<Option<u32>> {
    let mut numbers = 0..;
    kept.map(|is_kept| if is_kept { numbers.next() } else { None }).collect()
}

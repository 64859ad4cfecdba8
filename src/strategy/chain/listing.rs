//! A circuit as an automaton: its states one by one, and its letters as labels.

use crate::automaton::{Alphabet, Automaton, Labels, inverse};
use crate::circuit::System;
use crate::engine::explicit::Stepper;
use crate::options::Options;
use crate::strategy::prepare::{INPUT_EFFORT, simplify};
use crate::support::{Bounded, Budget, Distinct, Id, with_stack_for};
use crate::transform::projection;

/// A message names so many guesses.
const NAMED_GUESSES: usize = 3;

/// Says in the log, and in the error after a limit, that the complement of `system` is the step which lists.
pub fn announce(system: &System, unless: &str, budget: &Budget) {
    let guesses = system.guesses_read();
    let (named, more) = guesses.split_at(guesses.len().min(NAMED_GUESSES));
    let more = if more.is_empty() { String::new() } else { format!(" and {} more", more.len()) };
    let (named, latches) = (named.join(", "), system.latches.len());
    let step =
        format!("the complement over the hidden {named}{more}, in a circuit of {latches} latches");
    log::info!("{step}, has to be listed{unless}");
    budget.blame(format!("{step}, has to be listed{unless}"));
}

/// It is simplified. `alphabet` names the propositions of `system`.
pub fn listed(
    system: &System,
    alphabet: Alphabet,
    options: &Options,
    budget: &Budget,
) -> Bounded<Automaton> {
    let (order, count) = (inputs_as_read(system), system.propositions.len());
    let mut ordered = System::new(order.len());
    let inputs = inverse(&order).into_iter().map(|rank| ordered.propositions[rank.index()]);
    let inputs = Vec::from_iter(inputs);
    let words = ordered.embed(system, &inputs, "", budget)?;
    ordered.accept(words);
    with_stack_for(order.len(), || {
        let labels = &mut Labels::new(budget);
        let mut stepper = Stepper::new(&ordered, labels)?;
        stepper.list_up_to(usize::MAX, labels)?;
        let (mut ranks, is_shown) = (0.., |input: &u32| input.index() < count);
        let kept = Vec::from_iter(order.iter().map(|own| is_shown(own).then(|| ranks.next())?));
        let raw = projection(&stepper.graph, &kept, labels)?;
        let graph = simplify(&raw, labels, options, INPUT_EFFORT)?;
        log::info!("listing gives {} states, and reducing leaves {}", raw.len(), graph.len());
        let order = order.iter().copied().filter(is_shown).collect();
        Automaton::derive(&Alphabet { order, ..alphabet }, graph, labels)
    })
}

/// The positions of all inputs, as a walk through the gates meets them. So bits that are compared are neighbours in the labels.
fn inputs_as_read(system: &System) -> Vec<u32> {
    let inputs: Distinct<usize> = system.inputs().map(|input| input.node()).collect();
    let (mut order, mut is_seen) = (Distinct::default(), vec![false; system.gates.len()]);
    let nexts = system.latches.iter().map(|latch| &latch.next);
    let roots = system.constraints.iter().chain(system.goal.signals()).chain(nexts);
    let mut pending = Vec::from_iter(roots.rev().map(|root| root.node()));
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut is_seen[node], true) {
            order.extend(inputs.get_index_of(&node).map(u32::new));
            pending.extend(system.gates[node].iter().flat_map(|(a, b)| [b.node(), a.node()]));
        }
    }
    order.extend(u32::range(inputs.len()));
    order.into_iter().collect()
}

//! Puts all sides of a question over one alphabet.

use super::given::{Given, Property};
use super::run::with_joint;
use crate::automaton::{Alphabet, Automaton, Graph, Joint, LabelTable, Labels};
use crate::circuit::{Goal, Signal};
use crate::error::{Error, Result};
use crate::language::Language;
use crate::ltl::Ltl;
use crate::netlist::Wiring;
use crate::options::Options;
use crate::strategy::build::operations::unshaped;
use crate::strategy::check::{self, Subject};
use crate::strategy::question::formula::{Formula, Variables};
use crate::support::{BitSet, Bounded, Distinct, Id, Outcome};
use std::time::Instant;

#[derive(Clone, Copy)]
pub(super) enum Asked<'a> {
    /// With the complement of each automaton, where that comes in linear time.
    Properties(&'a [Property<'a>], &'a [Option<Automaton>]),
    /// Positions among the properties of the given circuit.
    Own(&'a [usize]),
    /// Whether no first step is allowed.
    NoStep,
}

/// The propositions of `formulas`. Bits that are compared are neighbours in its order.
pub(super) fn alphabet_of<'a>(formulas: impl Iterator<Item = &'a Ltl>) -> Alphabet {
    let (mut names, mut order) = (Distinct::default(), Distinct::default());
    for formula in formulas {
        let own =
            Vec::from_iter(formula.propositions().iter().map(|name| names.insert_full(name).0));
        order.extend(formula.order().map(|position| u32::new(own[position.index()])));
    }
    let alphabet = Alphabet::of_propositions(names.into_iter().cloned().collect());
    Alphabet { order: order.into_iter().collect(), ..alphabet }
}

pub(super) fn variables_of(alphabet: &Alphabet) -> Variables<'_> {
    alphabet.propositions.iter().zip(alphabet.variables()).rev().collect()
}

/// Like [`with_joint`]. The graphs are those of the automata and the listed circuits, and the alphabet also serves the formulas.
pub(super) fn with_properties<'a, T>(
    properties: &[Property<'a>],
    further: usize,
    options: &Options,
    job: impl FnOnce(&mut Joint, usize) -> Outcome<T>,
) -> Result<T> {
    let (start, circuits) = (Instant::now(), properties.iter().filter_map(|own| own.circuit()));
    let list = |own| Language::from(own).to_automaton(&unshaped(&options.since(start)));
    let listed = circuits.map(list).collect::<Result<Vec<_>>>()?;
    let (options, mut listed) = (&options.since(start), listed.iter());
    let automaton =
        |own: &Property<'a>| own.automaton().or_else(|| own.circuit().and_then(|_| listed.next()));
    let mut automata = Vec::from_iter(properties.iter().filter_map(automaton));
    let (count, alphabet) =
        (automata.len(), alphabet_of(properties.iter().filter_map(|own| own.formula())));
    if !alphabet.propositions.is_empty() && automata.iter().any(|own| !own.letters().is_empty()) {
        let cause = "an automaton reads named letters (.ba), which cannot be matched with the propositions of a formula";
        return Err(Error::Usage(cause.into()));
    }
    let names = Automaton::new(alphabet, LabelTable::default(), Graph::empty());
    automata.extend((count < properties.len()).then_some(&names));
    with_joint(&automata, further, options, |joint, depth| {
        joint.graphs.truncate(count);
        job(joint, depth)
    })
}

pub(super) fn with_subject<T>(
    given: &Given,
    asked: Asked,
    options: &Options,
    job: impl FnOnce(Subject, &mut Labels) -> Outcome<T>,
) -> Result<T> {
    let (claims, duals) = match asked {
        Asked::Properties(claims, duals) => (claims, duals),
        _ => (&[][..], &[][..]),
    };
    let claimed =
        claims.iter().zip(duals).map(|(&own, dual)| dual.as_ref().map_or(own, Into::into));
    let all = Vec::from_iter(claimed.chain(given.members.iter().copied()));
    let no_circuit = || Error::Usage("a reset is an input of a circuit, and none is given".into());
    let reset = given.reset.map(|name| given.circuit.ok_or_else(no_circuit)?.after_reset(name));
    let reset = reset.transpose()?;
    let (circuit, is_late) = (reset.as_ref().or(given.circuit), reset.is_some());
    let choices = circuit.map_or(0, |own| own.input_count() + own.open_latches().count());
    with_properties(&all, choices, options, |Joint { alphabet, labels, graphs }, depth| {
        let wiring = circuit.map(|circuit| Wiring::new(circuit, alphabet));
        let wiring = wiring.transpose()?.map(|wiring| wiring.with_every_choice(alphabet));
        for graph in graphs.iter_mut().filter(|_| is_late) {
            *graph = graph.delayed(labels)?;
        }
        let (variables, mut graphs) = (variables_of(alphabet), graphs.iter());
        let declared = |own: &Property| {
            BitSet::from_iter(own.propositions().iter().map(|name| variables[name]))
        };
        let mut properties = Vec::new();
        for (claim, dual) in all.iter().zip(duals) {
            let mut graph = || graphs.next().expect("each automaton has one");
            properties.push(match (claim.formula(), dual) {
                (Some(ltl), _) => {
                    check::Property::Formula(Formula::against(ltl, &variables, is_late), None)
                }
                (None, None) => check::Property::Accepted(graph(), declared(claim)),
                (None, Some(_)) => check::Property::Rejected(graph(), declared(claim)),
            });
        }
        match (asked, circuit) {
            (Asked::Own(positions), Some(circuit)) => {
                for &position in positions {
                    properties.push(check::Property::Own(circuit.own_goal(position)?));
                }
            }
            (Asked::NoStep, _) => properties.push(check::Property::Own(Goal::Bad(Signal::TRUE))),
            _ => {}
        }
        let formulas = given.members.iter().filter_map(|own| own.formula());
        let formulas = formulas.map(|ltl| Formula::of(ltl, &variables, is_late, labels.budget));
        let formulas = formulas.collect::<Bounded<Vec<_>>>()?;
        let mut assumed = BitSet::new();
        given.members.iter().for_each(|own| assumed.add_all(&declared(own)));
        let subject = Subject {
            wiring: wiring.as_ref(),
            alphabet,
            given: &Vec::from_iter(graphs),
            formulas: &Vec::from_iter(&formulas),
            assumed,
            is_endless: given.members.is_empty()
                && given.circuit.is_some_and(|own| own.is_endless()),
            properties,
            most_steps: given.depth,
            depth,
            options,
        };
        job(subject, labels)
    })
}

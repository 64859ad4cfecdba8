//! A circuit's bad state and justice properties, as automata.

use crate::automaton::{
    Alphabet, Automaton, Colour, Colours, Condition, Graph, Label, Labels, NO_MARKS, State,
};
use crate::circuit::Signal;
use crate::error::{Error, Result};
use crate::netlist::Netlist;
use crate::options::Options;
use crate::support::{Bounded, Id};
use rustc_hash::{FxHashMap, FxHashSet};

/// The automata, and the signal behind each of their propositions. Neither the circuit nor
/// `assumptions` use those names.
pub fn own_properties(
    circuit: Option<&Netlist>,
    assumptions: &[&Automaton],
    options: &Options,
) -> Result<(Vec<Automaton>, FxHashMap<String, Signal>)> {
    let circuit =
        circuit.ok_or_else(|| Error::Usage("only a circuit has properties of its own".into()))?;
    let parts = &circuit.parts;
    if parts.bad.is_empty() && parts.justice.is_empty() {
        return Err(Error::Usage("the circuit has no bad state or justice property; give properties, or have its outputs treated as bad states".into()));
    }
    let taken: FxHashSet<&String> =
        assumptions.iter().flat_map(|automaton| automaton.propositions()).collect();
    let mut fresh = (0usize..)
        .map(|number| format!("own property signal {number}"))
        .filter(|name| !taken.contains(name) && !circuit.names.has(name));
    let bad = parts.bad.iter().map(|bad| (std::slice::from_ref(bad), never as Build));
    let justice = parts.justice.iter().map(|signals| (&signals[..], not_all_recur as Build));
    let names = circuit.bad_properties().into_iter().chain(circuit.justice_properties());
    options.run(0, |budget| {
        let (mut automata, mut meanings) = (Vec::new(), FxHashMap::default());
        for ((signals, build), name) in bad.chain(justice).zip(names) {
            let alphabet = Alphabet::of_propositions(fresh.by_ref().take(signals.len()).collect());
            meanings.extend(alphabet.propositions.iter().cloned().zip(signals.iter().copied()));
            let mut labels = Labels::new(budget);
            let tests = u32::range(signals.len())
                .map(|variable| labels.variable(variable))
                .collect::<Bounded<Vec<_>>>()?;
            automata.push(Automaton {
                name: Some(name),
                ..Automaton::new(alphabet, labels.into_table(), build(&tests))
            });
        }
        Ok((automata, meanings))
    })
}

type Build = fn(&[Label]) -> Graph;

fn never(bad: &[Label]) -> Graph {
    let mut graph = Graph::new(Condition::TRUE, 0);
    graph.set_initial([State::FIRST]);
    graph.add_edge(State::FIRST, !bad[0], State::FIRST, NO_MARKS);
    graph
}

/// It waits for each signal in turn, and accepts if it is left waiting.
fn not_all_recur(signals: &[Label]) -> Graph {
    let mut graph = Graph::new(Condition::Fin(Colour::FIRST), 1);
    let progress = graph.intern(Colours::from_iter([Colour::FIRST]));
    graph.set_initial([State::FIRST]);
    for (state, &signal) in State::range(signals.len()).zip(signals) {
        graph.add_edge(state, !signal, state, NO_MARKS);
        graph.add_edge(state, signal, State::new((state.index() + 1) % signals.len()), progress);
    }
    graph
}

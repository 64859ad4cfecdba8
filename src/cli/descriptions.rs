//! What `info` prints.

use super::answers::{object, one_line};
use super::input::Item;
use elco::{Automaton, Circuit, Info};
use serde_json::{Value, json};

pub fn describe_circuit(file: &str, circuit: &Circuit, as_json: bool) -> String {
    let fields = [
        ("file", json!(file)),
        ("circuit", json!(true)),
        ("inputs", json!(circuit.input_count())),
        (
            "named inputs",
            json!(Some(circuit.inputs().len()).filter(|&count| count < circuit.input_count())),
        ),
        ("latches", json!(circuit.latch_count())),
        ("latches without reset", json!(circuit.unset_latch_count())),
        ("outputs", json!(circuit.outputs().len())),
        ("gates", json!(circuit.gate_count())),
        ("constraints", json!(circuit.constraint_count())),
        ("fairness constraints", json!(circuit.fairness_count())),
        ("bad properties", json!(circuit.bad_properties().len())),
        ("justice properties", json!(circuit.justice_properties().len())),
    ];
    record(fields, as_json)
}

pub fn describe(item: &Item, automaton: &Automaton, info: &Info, as_json: bool) -> String {
    let fields = [
        ("file", json!(item.file)),
        ("automaton", json!(item.number)),
        ("name", json!(automaton.name())),
        ("states", json!(automaton.state_count())),
        ("initial states", json!(info.initial_states)),
        ("edges", json!(automaton.edge_count())),
        ("propositions", json!(automaton.propositions().len())),
        ("letters", json!(Some(automaton.letters().len()).filter(|&count| count > 0))),
        ("colours", json!(automaton.colour_count())),
        ("condition", json!(automaton.condition())),
        ("rejecting SCCs", json!(info.rejecting_sccs)),
        ("weak SCCs", json!(info.weak_sccs)),
        ("deterministic SCCs", json!(info.deterministic_sccs)),
        ("co-Buchi SCCs", json!(info.co_buchi_sccs)),
        ("nondeterministic SCCs", json!(info.nondeterministic_sccs)),
        ("deterministic", json!(info.deterministic)),
        ("complete", json!(info.complete)),
        ("elevator", json!(info.elevator)),
        ("semi-deterministic", json!(info.semi_deterministic)),
        ("complement latches", json!(info.complement_latches)),
    ];
    record(fields, as_json)
}

fn record(fields: impl IntoIterator<Item = (&'static str, Value)>, as_json: bool) -> String {
    if as_json {
        return object(fields);
    }
    let line = |(name, value): (&str, Value)| match value {
        Value::Null => String::new(),
        Value::Bool(holds) => format!("{name}: {}\n", if holds { "yes" } else { "no" }),
        Value::String(text) => format!("{name}: {}\n", one_line(&text)),
        number => format!("{name}: {number}\n"),
    };
    fields.into_iter().map(line).collect()
}

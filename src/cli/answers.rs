//! Verdicts and descriptions, as lines or as JSON.

use super::input::Item;
use elco::{Checked, Circuit, Info, Word};
use serde_json::{Value, json};
use std::io::{self, Write};

pub struct Answer {
    /// The word for a yes.
    pub claim: &'static str,
    /// `None` for a yes.
    pub counterexample: Option<Word>,
    pub accepted_by: Option<String>,
}

impl Answer {
    pub fn write(&self, as_json: bool, out: &mut dyn Write) -> io::Result<()> {
        let (word, mut text) = (self.counterexample.as_ref(), Vec::new());
        let verdict = format!("{}{}", if word.is_some() { "not " } else { "" }, self.claim);
        if as_json {
            let fields = [
                ("verdict", json!(verdict)),
                ("holds", json!(word.is_none())),
                ("counterexample", json!(word.map(Word::to_string))),
                ("accepted by", json!(self.accepted_by)),
            ];
            return out.write_all(object(fields).as_bytes());
        }
        writeln!(text, "{verdict}")?;
        write_word("counterexample", word, &mut text)?;
        if let Some(file) = &self.accepted_by {
            writeln!(text, "accepted by: {file}")?;
        }
        out.write_all(&text)
    }
}

fn write_word(key: &str, word: Option<&Word>, text: &mut Vec<u8>) -> io::Result<()> {
    let Some(word) = word else { return Ok(()) };
    write!(text, "{key}: ")?;
    word.write(&mut *text)?;
    writeln!(text)
}

/// What `check` knows of one property.
#[derive(Clone, Default)]
pub struct Line {
    pub name: Option<String>,
    pub answer: Option<Checked>,
}

impl Line {
    pub fn holds(&self) -> Option<bool> {
        self.answer.as_ref()?.holds()
    }

    /// `number` counts from 1.
    pub fn write(&self, number: usize, as_json: bool, out: &mut dyn Write) -> io::Result<()> {
        let word = self.answer.as_ref().and_then(Checked::counterexample);
        if as_json {
            let fields = [
                ("property", json!(number)),
                ("name", json!(self.name)),
                ("holds", json!(self.holds())),
                ("counterexample", json!(word.map(Word::to_string))),
            ];
            return out.write_all(object(fields).as_bytes());
        }
        let verdict = self.holds().map_or("unknown", |holds| if holds { "holds" } else { "fails" });
        let name = self
            .name
            .as_ref()
            .map_or_else(|| number.to_string(), |name| name.replace(char::is_control, " "));
        let mut text = format!("{verdict}: {name}\n").into_bytes();
        write_word("counterexample", word, &mut text)?;
        out.write_all(&text)
    }
}

pub fn write_example(example: Option<&Word>, as_json: bool, out: &mut dyn Write) -> io::Result<()> {
    let verdict = if example.is_some() { "consistent" } else { "contradictory" };
    if as_json {
        let fields = [
            ("verdict", json!(verdict)),
            ("holds", json!(example.is_some())),
            ("example", json!(example.map(Word::to_string))),
        ];
        return out.write_all(object(fields).as_bytes());
    }
    let mut text = format!("{verdict}\n").into_bytes();
    write_word("example", example, &mut text)?;
    out.write_all(&text)
}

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

pub fn describe(item: &Item, info: &Info, as_json: bool) -> String {
    let automaton = item.automaton();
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
        Value::String(text) => format!("{name}: {}\n", text.replace(char::is_control, " ")),
        number => format!("{name}: {number}\n"),
    };
    fields.into_iter().map(line).collect()
}

/// One line of JSON, with the fields in order and their names in snake case.
fn object(fields: impl IntoIterator<Item = (&'static str, Value)>) -> String {
    let entry = |(name, value): (&str, Value)| {
        format!("\"{}\":{value}", name.to_lowercase().replace([' ', '-'], "_"))
    };
    format!("{{{}}}\n", fields.into_iter().map(entry).collect::<Vec<_>>().join(","))
}

//! Operations and questions, by the names of their commands.

use crate::automaton::Automaton;
use crate::calls::run;
use crate::ltl::Property;
use crate::options::{Takes, options};
use crate::word::Word;
use elco::{Error, Replacement, Side};
use pyo3::prelude::*;
use pyo3::types::PyDict;

#[pyfunction]
pub fn transform(
    py: Python,
    name: String,
    automata: Vec<Automaton>,
    hidden: Vec<String>,
    keywords: &Bound<PyDict>,
) -> PyResult<Automaton> {
    run(py, options(keywords, Takes::Shape)?, move |options| {
        let automata = Vec::from_iter(automata.iter().map(|automaton| &*automaton.0));
        let hidden = Vec::from_iter(hidden.iter().map(String::as_str));
        let result = match (name.as_str(), &automata[..]) {
            ("complement", [only]) => elco::complement(only, options),
            ("reduce", [only]) => elco::reduce(only, options),
            ("elevatorize", [only]) => elco::elevatorize(only, options),
            ("project", [only]) => elco::project(only, &hidden, options),
            ("difference", [left, right]) => elco::difference(left, right, options),
            ("intersect", all) => elco::intersect(all, options),
            ("union", all) => elco::union(all, options),
            _ => Err(unknown(&name)),
        };
        result.map(Automaton::from)
    })
}

/// A constant, or a name and whether it is negated.
#[derive(FromPyObject)]
pub enum New {
    Constant(bool),
    Literal(String, bool),
}

pub fn replacements(map: &[(String, New)]) -> Vec<(&str, Replacement)> {
    let replacement = |new: &New| match new {
        New::Constant(value) => Replacement::Constant(*value),
        New::Literal(name, true) => Replacement::Negation(name.clone()),
        New::Literal(name, false) => Replacement::Proposition(name.clone()),
    };
    map.iter().map(|(old, new)| (old.as_str(), replacement(new))).collect()
}

#[pyfunction]
pub fn rename(
    automaton: Automaton,
    map: Vec<(String, New)>,
    keywords: &Bound<PyDict>,
) -> PyResult<Automaton> {
    run(keywords.py(), options(keywords, Takes::Shape)?, move |options| {
        elco::rename(&automaton.0, &replacements(&map), options).map(Automaton::from)
    })
}

/// The counterexample, and the side that accepts it.
pub type Verdict = (Option<Word>, Option<&'static str>);

pub fn verdict(verdict: elco::Verdict) -> Verdict {
    let side = verdict.accepted_by().map(|side| if side == Side::Left { "left" } else { "right" });
    (verdict.counterexample().map(Word::from), side)
}

#[pyfunction]
pub fn ask(
    py: Python,
    name: String,
    automata: Vec<Property>,
    keywords: &Bound<PyDict>,
) -> PyResult<Verdict> {
    run(py, options(keywords, Takes::Method)?, move |options| {
        match (name.as_str(), &automata[..]) {
            ("empty", [only]) => only.get().empty(options),
            ("universal", [only]) => only.get().universal(options),
            ("included", [left, right]) => right.get().includes(left.get(), options),
            ("equivalent", [left, right]) => left.get().equivalent(right.get(), options),
            _ => Err(unknown(&name)),
        }
        .map(verdict)
    })
}

fn unknown(name: &str) -> Error {
    Error::Internal(format!("`{name}` is no call with so many automata"))
}

#[pyfunction]
pub fn accepts(
    py: Python,
    automaton: Property,
    word: Word,
    keywords: &Bound<PyDict>,
) -> PyResult<bool> {
    run(py, options(keywords, Takes::Method)?, move |options| {
        automaton.get().accepts(&word.0, options)
    })
}

#[pyfunction]
pub fn info<'py>(
    automaton: Automaton,
    keywords: &Bound<'py, PyDict>,
) -> PyResult<Bound<'py, PyDict>> {
    let py = keywords.py();
    let info = run(py, options(keywords, Takes::Method)?, move |options| {
        elco::info(&automaton.0, options)
    })?;
    let fields = PyDict::new(py);
    fields.set_item("initial_states", info.initial_states)?;
    fields.set_item("rejecting_sccs", info.rejecting_sccs)?;
    fields.set_item("weak_sccs", info.weak_sccs)?;
    fields.set_item("deterministic_sccs", info.deterministic_sccs)?;
    fields.set_item("co_buchi_sccs", info.co_buchi_sccs)?;
    fields.set_item("nondeterministic_sccs", info.nondeterministic_sccs)?;
    fields.set_item("deterministic", info.deterministic)?;
    fields.set_item("complete", info.complete)?;
    fields.set_item("elevator", info.elevator)?;
    fields.set_item("semi_deterministic", info.semi_deterministic)?;
    fields.set_item("complement_latches", info.complement_latches)?;
    Ok(fields)
}

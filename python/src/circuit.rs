//! Circuits, and properties of them or of automata that all hold.

use crate::automaton::Automaton;
use crate::calls::{run, run_once};
use crate::errors::exception;
use crate::options::{Takes, options};
use crate::word::Word;
use elco::{Error, Given, Reader};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::sync::Arc;

#[pyclass(frozen, from_py_object, module = "elco._native")]
#[derive(Clone)]
pub struct Circuit(pub Arc<elco::Circuit>);

#[pymethods]
impl Circuit {
    #[new]
    fn new(data: &[u8], outputs_are_bad: bool, keywords: &Bound<PyDict>) -> PyResult<Self> {
        let data = data.to_vec();
        run(keywords.py(), options(keywords, Takes::Limits)?, move |options| {
            let mut circuit =
                Reader::with_limits(&data[..], options.limits.clone()).only_circuit()?;
            if outputs_are_bad {
                circuit.treat_outputs_as_bad();
            }
            Ok(Self(Arc::new(circuit)))
        })
    }

    fn inputs(&self) -> &[String] {
        self.0.inputs()
    }

    fn latches(&self) -> &[String] {
        self.0.latches()
    }

    fn outputs(&self) -> &[String] {
        self.0.outputs()
    }

    fn bad_properties(&self) -> Vec<String> {
        self.0.bad_properties()
    }

    fn justice_properties(&self) -> Vec<String> {
        self.0.justice_properties()
    }

    fn gate_count(&self) -> usize {
        self.0.gate_count()
    }

    fn port(&self, proposition: &str) -> PyResult<String> {
        self.0.port(proposition).map_err(exception)
    }

    fn accepts(&self, word: Word, keywords: &Bound<PyDict>) -> PyResult<bool> {
        let circuit = self.0.clone();
        run(keywords.py(), options(keywords, Takes::Method)?, move |options| {
            circuit.accepts(&word.0, options)
        })
    }

    fn witness(
        &self,
        word: Word,
        own: Option<usize>,
        keywords: &Bound<PyDict>,
    ) -> PyResult<String> {
        let circuit = self.0.clone();
        run(keywords.py(), options(keywords, Takes::Method)?, move |options| {
            circuit.witness(&word.0, own, options)
        })
    }
}

pub fn given<'a>(circuit: &'a Option<Circuit>, automata: &'a [Automaton]) -> Given<'a> {
    let alone = circuit.as_ref().map(|circuit| Given::circuit(&circuit.0));
    alone.unwrap_or_default().assuming(automata.iter().map(|automaton| &*automaton.0))
}

#[derive(IntoPyObject)]
pub struct Checked {
    name: Option<String>,
    counterexample: Option<Word>,
    limit: Option<PyErr>,
    step: Option<usize>,
    vacuous: bool,
}

/// Without `properties`, the circuit's own.
#[pyfunction]
pub fn check(
    circuit: Option<Circuit>,
    automata: Vec<Automaton>,
    properties: Option<Vec<Automaton>>,
    keywords: &Bound<PyDict>,
) -> PyResult<Vec<Checked>> {
    run_once(keywords.py(), options(keywords, Takes::Method)?, move |options| {
        let given = given(&circuit, &automata);
        let answers = match &properties {
            Some(all) => {
                elco::check(&given, &Vec::from_iter(all.iter().map(|one| &*one.0)), options)
            }
            None => elco::check_own(&given, options),
        };
        let checked = |answer: &elco::Checked| Checked {
            name: answer.name().map(str::to_owned),
            counterexample: answer.counterexample().map(Word::from),
            limit: answer.limit().map(|limit| exception(Error::Limit(limit.clone()))),
            step: answer.step(),
            vacuous: answer.is_vacuous(),
        };
        Ok(answers?.iter().map(checked).collect())
    })
}

/// An example.
#[pyfunction]
pub fn consistent(
    circuit: Option<Circuit>,
    automata: Vec<Automaton>,
    keywords: &Bound<PyDict>,
) -> PyResult<Option<Word>> {
    run_once(keywords.py(), options(keywords, Takes::Method)?, move |options| {
        Ok(elco::consistent(&given(&circuit, &automata), options)?.example().map(Word::from))
    })
}

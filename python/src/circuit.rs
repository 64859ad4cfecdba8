//! Circuits, and properties of them or of automata that all hold.

use crate::calls::{run, run_once};
use crate::errors::exception;
use crate::ltl::Property;
use crate::options::{Takes, options};
use crate::word::Word;
use elco::{Error, Reader, SignalMap};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::sync::Arc;

#[pyclass(frozen, from_py_object, module = "elco._native")]
#[derive(Clone)]
pub struct Map(SignalMap);

#[pymethods]
impl Map {
    #[new]
    fn new(data: &[u8]) -> PyResult<Self> {
        SignalMap::read(data).map(Self).map_err(exception)
    }
}

#[pyclass(frozen, from_py_object, module = "elco._native")]
#[derive(Clone)]
pub struct Circuit(pub Arc<elco::Circuit>);

#[pymethods]
impl Circuit {
    #[new]
    fn new(
        data: &[u8],
        outputs_are_bad: bool,
        maps: Vec<Map>,
        keywords: &Bound<PyDict>,
    ) -> PyResult<Self> {
        let data = data.to_vec();
        run(keywords.py(), options(keywords, Takes::Limits)?, move |options| {
            let reader = Reader::with_limits(&data[..], options.limits.clone());
            let reader = maps.iter().fold(reader, |all, map| all.with_map(map.0.clone()));
            let mut circuit = reader.only_circuit()?;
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

    fn vcd(&self, word: Word, own: Option<usize>, keywords: &Bound<PyDict>) -> PyResult<String> {
        let circuit = self.0.clone();
        let bytes = run(keywords.py(), options(keywords, Takes::Method)?, move |options| {
            let mut bytes = Vec::new();
            circuit.write_vcd(&word.0, own, &mut bytes, options).map(|()| bytes)
        })?;
        Ok(String::from_utf8(bytes)?)
    }

    fn table(
        &self,
        word: Word,
        own: Option<usize>,
        read: Vec<String>,
        keywords: &Bound<PyDict>,
    ) -> PyResult<String> {
        let circuit = self.0.clone();
        run(keywords.py(), options(keywords, Takes::Method)?, move |options| {
            circuit.table(&word.0, own, &read, options)
        })
    }
}

/// A circuit, what holds, and the reset.
#[derive(Clone, FromPyObject)]
pub struct Given(pub Option<Circuit>, pub Vec<Property>, pub Option<String>);

impl Given {
    pub fn get(&self) -> elco::Given<'_> {
        let Self(circuit, members, reset) = self;
        let alone = circuit.as_ref().map(|circuit| elco::Given::circuit(&circuit.0));
        let all = alone.unwrap_or_default().and(members.iter().map(Property::get));
        reset.iter().fold(all, |all, signal| all.with_reset(signal))
    }
}

#[derive(IntoPyObject)]
pub struct Checked {
    name: Option<String>,
    counterexample: Option<Word>,
    limit: Option<PyErr>,
    step: Option<usize>,
    vacuous: bool,
    progress: Vec<String>,
}

/// Without `properties`, the circuit's own, or those of them at the positions `only`.
#[pyfunction]
pub fn check(
    given: Given,
    properties: Option<Vec<Property>>,
    only: Option<Vec<usize>>,
    depth: Option<usize>,
    keywords: &Bound<PyDict>,
) -> PyResult<Vec<Checked>> {
    let mut options = options(keywords, Takes::Method)?;
    options.report.get_or_insert_default();
    run_once(keywords.py(), options, move |options| {
        let given = depth.into_iter().fold(given.get(), elco::Given::with_depth);
        let answers = match (&properties, only) {
            (Some(all), _) => given.check(all.iter().map(Property::get), options),
            (None, Some(positions)) => given.check_own_observed(positions, options, |_, _| {}),
            (None, None) => elco::check_own(&given, options),
        };
        let checked = |answer: &elco::Checked| Checked {
            name: answer.name().map(str::to_owned),
            counterexample: answer.counterexample().map(Word::from),
            limit: answer.limit().map(|limit| exception(Error::Limit(limit.clone()))),
            step: answer.step(),
            vacuous: answer.is_vacuous(),
            progress: answer.progress().to_vec(),
        };
        Ok(answers?.iter().map(checked).collect())
    })
}

/// An example.
#[pyfunction]
pub fn consistent(given: Given, keywords: &Bound<PyDict>) -> PyResult<Option<Word>> {
    run_once(keywords.py(), options(keywords, Takes::Method)?, move |options| {
        Ok(elco::consistent(&given.get(), options)?.example().map(Word::from))
    })
}

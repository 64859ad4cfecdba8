//! Expressions that do no work until they are asked.

use crate::automaton::Automaton;
use crate::calls::run;
use crate::circuit::Circuit;
use crate::complement::FORMATS;
use crate::errors::exception;
use crate::ltl::Property;
use crate::operations::{New, Verdict, replacements, verdict};
use crate::options::{Takes, named, options};
use crate::word::Word;
use elco::Options;
use pyo3::prelude::*;
use pyo3::types::PyDict;

#[pyclass(frozen, from_py_object, module = "elco._native")]
#[derive(Clone)]
pub struct Language(elco::Language);

#[pymethods]
impl Language {
    #[new]
    fn new(operand: Property) -> Self {
        Self(match operand {
            Property::Automaton(automaton) => automaton.0.into(),
            Property::Formula(formula) => formula.0.into(),
            Property::Circuit(Circuit(circuit)) => circuit.into(),
        })
    }

    #[staticmethod]
    fn all(operands: Vec<Self>) -> Self {
        Self(elco::Language::all(operands.into_iter().map(|own| own.0)))
    }

    fn complement(&self) -> Self {
        Self(!&self.0)
    }

    fn exists(&self, hidden: Vec<String>) -> Self {
        Self(self.0.exists(hidden))
    }

    fn rename(&self, map: Vec<(String, New)>) -> Self {
        Self(self.0.rename(&replacements(&map)))
    }

    fn with_suffix(&self, suffix: &str) -> Self {
        Self(self.0.with_suffix(suffix))
    }

    fn propositions(&self) -> PyResult<Vec<String>> {
        self.0.propositions().map_err(exception)
    }

    fn empty(&self, keywords: &Bound<PyDict>) -> PyResult<Verdict> {
        self.run(keywords, Takes::Method, |own, options| own.empty(options).map(verdict))
    }

    fn included_in(&self, right: Self, keywords: &Bound<PyDict>) -> PyResult<Verdict> {
        self.run(keywords, Takes::Method, move |own, options| {
            own.included_in(&right.0, options).map(verdict)
        })
    }

    fn equivalent(&self, right: Self, keywords: &Bound<PyDict>) -> PyResult<Verdict> {
        self.run(keywords, Takes::Method, move |own, options| {
            own.equivalent(&right.0, options).map(verdict)
        })
    }

    fn accepts(&self, word: Word, keywords: &Bound<PyDict>) -> PyResult<bool> {
        self.run(keywords, Takes::Method, move |own, options| own.accepts(&word.0, options))
    }

    fn to_automaton(&self, keywords: &Bound<PyDict>) -> PyResult<Automaton> {
        self.run(keywords, Takes::Shape, |own, options| own.to_automaton(options).map(Into::into))
    }

    fn export(&self, format: &str, safety: bool, keywords: &Bound<PyDict>) -> PyResult<Vec<u8>> {
        let format = named("format", format, FORMATS)?;
        self.run(keywords, Takes::Method, move |own, options| {
            let mut bytes = Vec::new();
            let export =
                if safety { elco::Language::export_safety } else { elco::Language::export };
            export(own, format, &mut bytes, options)?;
            Ok(bytes)
        })
    }
}

impl Language {
    fn run<T: Send + 'static>(
        &self,
        keywords: &Bound<PyDict>,
        takes: Takes,
        job: impl Fn(&elco::Language, &Options) -> elco::Result<T> + Send + Sync + 'static,
    ) -> PyResult<T> {
        let own = self.0.clone();
        run(keywords.py(), options(keywords, takes)?, move |options| job(&own, options))
    }
}

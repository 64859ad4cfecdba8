//! Complements that are never listed.

use crate::calls::run;
use crate::circuit::Given;
use crate::ltl::Property;
use crate::options::{Takes, named, options};
use crate::word::Word;
use elco::{ExportFormat, Options, SymbolicComplement};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::sync::Arc;

pub const FORMATS: &[(&str, ExportFormat)] = &[
    ("aig", ExportFormat::Aig),
    ("aag", ExportFormat::Aag),
    ("smv", ExportFormat::Smv),
    ("dddmp", ExportFormat::Dddmp),
    ("lib-bdd", ExportFormat::LibBdd),
];

#[pyclass(frozen, module = "elco._native")]
pub struct Complement {
    complement: Arc<SymbolicComplement>,
    options: Options,
}

#[pymethods]
impl Complement {
    #[new]
    fn new(property: Property, within: Given, keywords: &Bound<PyDict>) -> PyResult<Self> {
        let options = options(keywords, Takes::Method)?;
        let complement =
            run(keywords.py(), options.clone(), move |options| match (&property, &within) {
                (Property::Automaton(automaton), Given(None, members, _)) if members.is_empty() => {
                    SymbolicComplement::new(&automaton.0, options)
                }
                _ => SymbolicComplement::of(property.get(), within.get(), options),
            })?;
        Ok(Self { complement: Arc::new(complement), options })
    }

    fn latch_count(&self) -> usize {
        self.complement.latch_count()
    }

    /// In decimal.
    fn reachable_macrostates(&self, py: Python) -> PyResult<String> {
        self.run(py, |complement| Ok(complement.reachable_macrostates()?.to_string()))
    }

    fn counterexample(&self, py: Python) -> PyResult<Option<Word>> {
        self.run(py, |complement| Ok(complement.empty()?.counterexample().map(Word::from)))
    }

    fn accepts(&self, py: Python, word: Word) -> PyResult<bool> {
        self.run(py, move |complement| complement.accepts(&word.0))
    }

    fn export(&self, py: Python, format: &str, safety: bool) -> PyResult<Vec<u8>> {
        let format = named("format", format, FORMATS)?;
        self.run(py, move |complement| {
            let mut bytes = Vec::new();
            match safety {
                true => complement.export_safety(format, &mut bytes)?,
                false => complement.export(format, &mut bytes)?,
            }
            Ok(bytes)
        })
    }
}

impl Complement {
    /// Each call has a copy with limits of its own, so that Ctrl-C ends no other.
    fn run<T: Send + 'static>(
        &self,
        py: Python,
        job: impl Fn(&SymbolicComplement) -> elco::Result<T> + Send + Sync + 'static,
    ) -> PyResult<T> {
        let shared = self.complement.clone();
        run(py, self.options.clone(), move |options| {
            let mut own = SymbolicComplement::clone(&shared);
            own.set_limits(options.limits.clone());
            job(&own)
        })
    }
}

//! Cores and certificates.

use crate::automaton::Automaton;
use crate::calls::run_once;
use crate::circuit::{Circuit, given};
use crate::options::{Takes, options};
use crate::word::Word;
use elco::{Error, Options};
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// A claim by the name of its constructor, with the handles that it borrows from.
#[pyclass(frozen, module = "elco._native")]
#[derive(Clone)]
pub struct Claim {
    name: String,
    circuit: Option<Circuit>,
    automata: Vec<Automaton>,
    right: Option<Right>,
}

#[derive(Clone, FromPyObject)]
pub enum Right {
    Automaton(Automaton),
    Word(Word),
    Own(usize),
}

#[pymethods]
impl Claim {
    #[new]
    fn new(
        name: String,
        circuit: Option<Circuit>,
        automata: Vec<Automaton>,
        right: Option<Right>,
    ) -> Self {
        Self { name, circuit, automata, right }
    }

    fn is_vacuous(&self, keywords: &Bound<PyDict>) -> PyResult<bool> {
        self.run(keywords, |claim, options| claim.is_vacuous(options))
    }

    /// The members, and whether they are known to be minimal.
    fn core(&self, keywords: &Bound<PyDict>) -> PyResult<Option<(Vec<usize>, bool)>> {
        let core = self.run(keywords, |claim, options| claim.core(options))?;
        Ok(core.map(|core| (core.members().to_vec(), core.is_minimal())))
    }

    /// The model and the witness.
    fn certificate(
        &self,
        members: Option<Vec<usize>>,
        keywords: &Bound<PyDict>,
    ) -> PyResult<Option<(Vec<u8>, Vec<u8>)>> {
        let certificate = self.run(keywords, move |claim, options| match &members {
            Some(members) => claim.certificate_from(members, options),
            None => claim.certificate(options),
        })?;
        Ok(certificate.map(|own| (own.model().to_vec(), own.witness().to_vec())))
    }
}

impl Claim {
    fn run<T: Send + 'static>(
        &self,
        keywords: &Bound<PyDict>,
        job: impl FnOnce(elco::Claim, &Options) -> elco::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let Self { name, circuit, automata, right } = self.clone();
        run_once(keywords.py(), options(keywords, Takes::Method)?, move |options| {
            let given = given(&circuit, &automata);
            let claim = match (name.as_str(), &automata[..], &right) {
                ("empty", _, None) => elco::Claim::empty(given),
                ("holds", _, Some(Right::Automaton(right))) => elco::Claim::holds(given, &right.0),
                ("holds", _, Some(Right::Own(position))) => {
                    elco::Claim::holds_own(given, *position)
                }
                ("included", _, Some(Right::Automaton(right))) => {
                    elco::Claim::included(given, &right.0)
                }
                ("equivalent", [left], Some(Right::Automaton(right))) => {
                    elco::Claim::equivalent(&left.0, &right.0)
                }
                ("accepts", [only], Some(Right::Word(word))) => {
                    elco::Claim::accepts(&only.0, &word.0)
                }
                _ => {
                    return Err(Error::Internal(format!(
                        "`{name}` is no claim with such arguments"
                    )));
                }
            };
            job(claim, options)
        })
    }
}

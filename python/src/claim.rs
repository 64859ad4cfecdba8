//! Cores, certificates and audits.

use crate::calls::run_once;
use crate::circuit::Given;
use crate::errors::exception;
use crate::ltl::Property;
use crate::options::{Takes, options};
use crate::word::Word;
use elco::{Error, Flaw, Options};
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// A claim by the name of its constructor, with the handles that it borrows from.
#[pyclass(frozen, module = "elco._native")]
#[derive(Clone)]
pub struct Claim {
    name: String,
    given: Given,
    right: Option<Right>,
}

#[derive(Clone, FromPyObject)]
pub enum Right {
    Property(Property),
    Word(Word),
    Own(usize),
}

/// The members, whether they are known to be minimal, and the conjuncts of each.
type Core = (Vec<usize>, bool, Vec<Vec<usize>>);

fn core_of(core: &elco::Core) -> Core {
    let conjuncts = core.members().iter().map(|&member| core.conjuncts(member)).collect();
    (core.members().to_vec(), core.is_minimal(), conjuncts)
}

/// Its kind, the requirement, the trigger and the reason.
type Finding = (&'static str, Option<usize>, Option<String>, Core);

/// The findings, and the limit that may have hidden more.
#[pyfunction]
pub fn audit(
    requirements: Vec<Property>,
    keywords: &Bound<PyDict>,
) -> PyResult<(Vec<Finding>, Option<PyErr>)> {
    run_once(keywords.py(), options(keywords, Takes::Method)?, move |options| {
        let audit =
            elco::Given::default().and(requirements.iter().map(Property::get)).audit(options)?;
        let finding = |(flaw, core): &(Flaw, _)| match flaw.clone() {
            Flaw::Clash => Ok(("clash", None, None, core_of(core))),
            Flaw::Redundant(own) => Ok(("redundant", Some(own), None, core_of(core))),
            Flaw::NeverTriggered(own, text) => {
                Ok(("never triggered", Some(own), Some(text), core_of(core)))
            }
            other => Err(Error::Internal(format!("{other:?} has no name in Python"))),
        };
        let findings = audit.findings().iter().map(finding).collect::<elco::Result<_>>()?;
        Ok((findings, audit.limit().map(|limit| exception(Error::Limit(limit.clone())))))
    })
}

#[pymethods]
impl Claim {
    #[new]
    fn new(name: String, given: Given, right: Option<Right>) -> Self {
        Self { name, given, right }
    }

    fn is_vacuous(&self, keywords: &Bound<PyDict>) -> PyResult<bool> {
        self.run(keywords, |claim, options| claim.is_vacuous(options))
    }

    fn core(&self, keywords: &Bound<PyDict>) -> PyResult<Option<Core>> {
        let core = self.run(keywords, |claim, options| claim.core(options))?;
        Ok(core.as_ref().map(core_of))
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
        let Self { name, given, right } = self.clone();
        run_once(keywords.py(), options(keywords, Takes::Method)?, move |options| {
            let (members, given) = (&given.1[..], given.get());
            let claim = match (name.as_str(), members, &right) {
                ("empty", _, None) => elco::Claim::empty(given),
                ("included", _, Some(Right::Property(Property::Automaton(right)))) => {
                    elco::Claim::included(given, &right.0)
                }
                ("holds" | "included", _, Some(Right::Property(right))) => {
                    elco::Claim::satisfies(given, right.get())
                }
                ("holds", _, Some(Right::Own(position))) => {
                    elco::Claim::holds_own(given, *position)
                }
                ("equivalent", [left], Some(Right::Property(right))) => {
                    elco::Claim::same_words(left.get(), right.get())
                }
                ("accepts", [only], Some(Right::Word(word))) => {
                    elco::Claim::has_word(only.get(), &word.0)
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

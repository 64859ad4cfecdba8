//! Formulas, and what may be a formula, an automaton or a circuit.

use crate::automaton::Automaton;
use crate::calls::run;
use crate::circuit::Circuit;
use crate::options::{Takes, named, options};
use elco::{Error, Reader, Syntax};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::sync::Arc;

const SYNTAXES: &[(&str, Syntax)] =
    &[("auto", Syntax::Auto), ("spot", Syntax::Spot), ("names", Syntax::Names)];

#[pyclass(frozen, from_py_object, module = "elco._native")]
#[derive(Clone)]
pub struct Ltl(pub Arc<elco::Ltl>);

impl From<elco::Ltl> for Ltl {
    fn from(formula: elco::Ltl) -> Self {
        Self(Arc::new(formula))
    }
}

#[pymethods]
impl Ltl {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn text(&self) -> String {
        self.0.to_string()
    }

    fn propositions(&self) -> &[String] {
        self.0.propositions()
    }

    fn conjuncts(&self) -> Vec<Self> {
        self.0.conjuncts().into_iter().map(Self::from).collect()
    }

    fn negation(&self) -> Self {
        (!&*self.0).into()
    }

    fn named(&self, name: String) -> Self {
        let mut formula = elco::Ltl::clone(&self.0);
        formula.set_name(Some(name));
        formula.into()
    }

    fn to_automaton(&self, keywords: &Bound<PyDict>) -> PyResult<Automaton> {
        let formula = self.0.clone();
        run(keywords.py(), options(keywords, Takes::Shape)?, move |options| {
            formula.to_automaton(options).map(Automaton::from)
        })
    }
}

#[pyfunction]
pub fn formulas(
    text: &[u8],
    circuit: Option<Circuit>,
    syntax: &str,
    keywords: &Bound<PyDict>,
) -> PyResult<Vec<Ltl>> {
    let (text, syntax) = (text.to_vec(), named("syntax", syntax, SYNTAXES)?);
    run(keywords.py(), options(keywords, Takes::Limits)?, move |options| {
        let mut reader =
            Reader::with_limits(&text[..], options.limits.clone()).expecting_formulas();
        let all = reader.formulas(circuit.as_ref().map(|own| &*own.0), syntax)?;
        let all = all.ok_or_else(|| Error::Usage("expected formulas, but this is HOA".into()))?;
        Ok(all.into_iter().map(Ltl::from).collect())
    })
}

#[derive(Clone, FromPyObject)]
pub enum Property {
    Automaton(Automaton),
    Formula(Ltl),
    Circuit(Circuit),
}

impl Property {
    pub fn get(&self) -> elco::Property<'_> {
        match self {
            Self::Automaton(automaton) => elco::Property::Automaton(&automaton.0),
            Self::Formula(formula) => elco::Property::Formula(&formula.0),
            Self::Circuit(circuit) => elco::Property::Circuit(&circuit.0),
        }
    }
}

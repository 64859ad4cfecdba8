//! Words.

use crate::calls::run_whole;
use pyo3::prelude::*;
use std::sync::Arc;

/// Too short for a letter whose formula takes long.
const SHORT_WORD: usize = 200;

#[pyclass(frozen, from_py_object, module = "elco._native")]
#[derive(Clone)]
pub struct Word(pub Arc<elco::Word>);

impl From<&elco::Word> for Word {
    fn from(word: &elco::Word) -> Self {
        Self(Arc::new(word.clone()))
    }
}

#[pymethods]
impl Word {
    #[new]
    fn new(py: Python, text: String) -> PyResult<Self> {
        run_whole(py, text.len() < SHORT_WORD, move |_| Ok(Self(Arc::new(text.parse()?))))
    }

    fn text(&self) -> String {
        self.0.to_string()
    }

    fn prefix_len(&self) -> usize {
        self.0.prefix_len()
    }

    fn cycle_len(&self) -> usize {
        self.0.cycle_len()
    }

    fn propositions(&self) -> &[String] {
        self.0.propositions()
    }

    fn values(&self, position: usize) -> Vec<Option<bool>> {
        self.0.values(position)
    }

    fn vcd(&self) -> PyResult<String> {
        let mut bytes = Vec::new();
        self.0.write_vcd(&mut bytes)?;
        Ok(String::from_utf8(bytes)?)
    }

    fn table(&self) -> String {
        self.0.table()
    }

    fn value(&self, position: usize, proposition: &str) -> Option<bool> {
        self.0.value(position, proposition)
    }
}

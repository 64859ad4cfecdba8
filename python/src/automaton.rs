//! Automata: reading, building, looking and writing.

use crate::calls::{SHORT_INPUT, run, run_whole};
use crate::errors::exception;
use crate::options::{Takes, named, options};
use elco::{Builder, Cancel, Error, Label, Reader};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::io::{self, Write};
use std::sync::Arc;

/// Source, label, target and colours.
type Edge = (usize, String, usize, Vec<usize>);

/// Shared, because a job may outlive the call that Ctrl-C ended.
#[pyclass(frozen, from_py_object, module = "elco._native")]
#[derive(Clone)]
pub struct Automaton(pub Arc<elco::Automaton>);

impl From<elco::Automaton> for Automaton {
    fn from(automaton: elco::Automaton) -> Self {
        Self(Arc::new(automaton))
    }
}

#[pymethods]
impl Automaton {
    fn name(&self) -> Option<&str> {
        self.0.name()
    }

    fn propositions(&self) -> &[String] {
        self.0.propositions()
    }

    fn letters(&self) -> &[String] {
        self.0.letters()
    }

    fn state_count(&self) -> usize {
        self.0.state_count()
    }

    fn edge_count(&self) -> usize {
        self.0.edge_count()
    }

    fn colour_count(&self) -> usize {
        self.0.colour_count()
    }

    fn condition(&self) -> String {
        self.0.condition()
    }

    fn is_alternating(&self) -> bool {
        self.0.is_alternating()
    }

    fn initial_states(&self) -> PyResult<Vec<usize>> {
        self.0.initial_states().map_err(exception)
    }

    fn state_name(&self, state: usize) -> Option<&str> {
        self.0.state_name(state)
    }

    fn edges_from(&self, py: Python, state: usize) -> PyResult<Vec<Edge>> {
        let automaton = self.0.clone();
        run_whole(py, self.has_short_labels(), move |cancel| {
            let edges = automaton.edges_from(state)?.take_while(|_| !cancel.is_cancelled());
            let with_text = |edge: elco::Edge| {
                let label = edge.label.to_text(automaton.propositions())?;
                Ok((edge.source, label, edge.target, edge.colours))
            };
            edges.map(with_text).collect()
        })
    }

    fn write(&self, py: Python, format: &str, aliases: bool) -> PyResult<Vec<u8>> {
        let is_dot = named("format", format, &[("hoa", false), ("dot", true)])?;
        let automaton = self.0.clone();
        let is_short = self.has_short_labels() && automaton.edge_count() < SHORT_INPUT;
        run_whole(py, is_short, move |cancel| {
            let mut out = Buffer { bytes: Vec::new(), cancel };
            match (is_dot, aliases) {
                (true, _) => automaton.write_dot(&mut out)?,
                (false, true) => automaton.write_hoa(&mut out)?,
                (false, false) => automaton.write_hoa_without_aliases(&mut out)?,
            }
            Ok(out.bytes)
        })
    }
}

impl Automaton {
    fn has_short_labels(&self) -> bool {
        self.0.propositions().len() <= FEW_PROPOSITIONS
    }
}

/// No label over so few takes long, however it is written.
const FEW_PROPOSITIONS: usize = 10;

/// Refuses more bytes after Ctrl-C.
struct Buffer {
    bytes: Vec<u8>,
    cancel: Cancel,
}

impl Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.cancel.is_cancelled() {
            true => Err(io::Error::other("cancelled")),
            false => self.bytes.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[pyfunction]
pub fn parse(py: Python, text: &[u8], keywords: &Bound<PyDict>) -> PyResult<Automaton> {
    let text = text.to_vec();
    run(py, options(keywords, Takes::Limits)?, move |options| {
        Reader::with_limits(&text[..], options.limits.clone()).single().map(Automaton::from)
    })
}

#[pyfunction]
pub fn build(
    py: Python,
    propositions: Vec<String>,
    condition: String,
    states: usize,
    initial: Vec<usize>,
    edges: Vec<Edge>,
) -> PyResult<Automaton> {
    let is_short = propositions.len() <= FEW_PROPOSITIONS && states + edges.len() < SHORT_INPUT;
    run_whole(py, is_short, move |_| {
        let condition = condition.parse().map_err(|error| within("the condition", error))?;
        let mut builder = Builder::new(&propositions, condition);
        for _ in 0..states {
            builder.add_state();
        }
        initial.into_iter().for_each(|state| builder.add_initial(state));
        for (source, label, target, colours) in edges {
            let label = Label::parse(&label, &propositions).map_err(|error| {
                within(&format!("the label {label:?} from state {source} to {target}"), error)
            })?;
            builder.add_edge(source, label, target, colours);
        }
        builder.build().map(Automaton::from)
    })
}

/// Says which of several texts a fault is in.
fn within(place: &str, mut error: Error) -> Error {
    if let Error::Parse(fault) = &mut error {
        fault.message = format!("in {place}: {}", fault.message);
    }
    error
}

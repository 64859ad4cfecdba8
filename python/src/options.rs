//! Keyword arguments as options.

use crate::errors::UsageError;
use elco::{Acceptance, Algorithm, Engine, Options, Threads};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::time::Duration;

const ENGINES: &[(&str, Engine)] = &[
    ("auto", Engine::Auto),
    ("symbolic", Engine::Symbolic),
    ("explicit", Engine::Explicit),
    ("sat", Engine::Sat),
];

const ALGORITHMS: &[(&str, Algorithm)] = &[
    ("auto", Algorithm::Auto),
    ("inductive", Algorithm::Inductive),
    ("shared-root", Algorithm::SharedRoot),
    ("shared-subtree", Algorithm::SharedSubtree),
    ("or-fin", Algorithm::OrFin),
    ("rabin", Algorithm::Rabin),
    ("rabin-safe", Algorithm::RabinSafe),
    ("streett", Algorithm::Streett),
    ("fall-through", Algorithm::FallThrough),
    ("age", Algorithm::Age),
    ("ranks", Algorithm::Ranks),
];

const ACCEPTANCES: &[(&str, Acceptance)] = &[
    ("generic", Acceptance::Generic),
    ("gen-buchi", Acceptance::GeneralizedBuchi),
    ("buchi", Acceptance::Buchi),
    ("parity", Acceptance::Parity),
    ("parity-max-odd", Acceptance::ParityMaxOdd),
    ("parity-min-even", Acceptance::ParityMinEven),
    ("parity-min-odd", Acceptance::ParityMinOdd),
];

/// Which keywords a call takes. Each takes those of the one before it too.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Takes {
    Limits,
    Method,
    Shape,
}

pub fn options(keywords: &Bound<PyDict>, takes: Takes) -> PyResult<Options> {
    let mut options = Options::default();
    for (keyword, value) in keywords {
        let keyword: &str = keyword.extract()?;
        set(&mut options, keyword, &value, takes).map_err(|error| {
            match error.is_instance_of::<UsageError>(keywords.py()) {
                true => error,
                false => PyTypeError::new_err(format!(
                    "{keyword}={value:?}: {}",
                    error.value(keywords.py())
                )),
            }
        })?;
    }
    Ok(options)
}

fn set(options: &mut Options, keyword: &str, value: &Bound<PyAny>, takes: Takes) -> PyResult<()> {
    let (method, shape) = (takes >= Takes::Method, takes >= Takes::Shape);
    match keyword {
        "timeout" => {
            options.limits.timeout = value.extract::<Option<f64>>()?.map(seconds).transpose()?
        }
        "max_memory" => options.limits.max_memory = value.extract()?,
        "threads" => {
            options.limits.threads = value.extract::<Option<usize>>()?.map(threads).transpose()?
        }
        "engine" if method => options.engine = named(keyword, value.extract()?, ENGINES)?,
        "algorithm" if method => options.algorithm = named(keyword, value.extract()?, ALGORITHMS)?,
        "reduce" if method => options.reduce = value.extract()?,
        "acceptance" if shape => {
            options.acceptance = named(keyword, value.extract()?, ACCEPTANCES)?
        }
        "state_based" if shape => options.state_based = value.extract()?,
        "deterministic" if shape => options.deterministic = value.extract()?,
        "complete" if shape => options.complete = value.extract()?,
        "single_start" if shape => options.single_start = value.extract()?,
        "max_colours" if shape => options.max_colours = value.extract()?,
        "names" if shape => options.name_states = value.extract()?,
        _ => return Err(PyTypeError::new_err("this call has no such option")),
    }
    Ok(())
}

fn seconds(timeout: f64) -> PyResult<Duration> {
    Duration::try_from_secs_f64(timeout).map_err(|_| {
        UsageError::new_err(format!(
            "timeout is {timeout}, but must be a number of seconds, or None"
        ))
    })
}

fn threads(count: usize) -> PyResult<Threads> {
    let refusal = |_| UsageError::new_err("threads is 0, but must be 1 or more, or None");
    count.try_into().map(Threads::new).map_err(refusal)
}

pub fn named<T: Copy>(keyword: &str, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or_else(|| {
        let names = Vec::from_iter(choices.iter().map(|choice| choice.0)).join(", ");
        UsageError::new_err(format!("{keyword} is {name:?}, but must be one of {names}"))
    })
}

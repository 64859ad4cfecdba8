//! Rust's errors and panics as the exceptions of `elco._errors`.

use elco::{Error, Limit};
use pyo3::prelude::*;
use std::panic::{AssertUnwindSafe, catch_unwind};

pyo3::import_exception!(elco._errors, ParseError);
pyo3::import_exception!(elco._errors, LimitError);
pyo3::import_exception!(elco._errors, UsageError);
pyo3::import_exception!(elco._errors, InternalError);

pub fn exception(error: Error) -> PyErr {
    match error {
        Error::Parse(fault) => {
            ParseError::new_err((fault.message, fault.line, fault.column, fault.automaton))
        }
        Error::Limit(reached) => {
            let limit = match reached.limit {
                Limit::Time => "time",
                Limit::Memory => "memory",
                Limit::Depth => "depth",
                _ => "size",
            };
            LimitError::new_err((reached.to_string(), limit))
        }
        Error::Usage(message) => UsageError::new_err(message),
        Error::Io(error) => error.into(),
        other => InternalError::new_err(other.to_string()),
    }
}

/// A panic becomes an error. Jobs only read what they share, so none leaves a value half changed.
pub fn guarded<T>(job: impl FnOnce() -> elco::Result<T>) -> elco::Result<T> {
    catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str);
        let message = message.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        Err(Error::Internal(message.into()))
    })
}

//! Messages and exit codes for errors.

use super::args::Common;
use elco::{Engine, Error, Limit};
use std::io::Write;

pub const BAD_INPUT: u8 = 2;
pub const LIMIT_REACHED: u8 = 3;

/// Prints `error` and gives its exit code.
pub fn report(error: &anyhow::Error, common: &Common) -> u8 {
    let limit = match error.downcast_ref() {
        Some(Error::Limit(reached)) => Some(reached.limit),
        Some(Error::Io(io)) if io.kind() == std::io::ErrorKind::OutOfMemory => Some(Limit::Memory),
        _ => None,
    };
    say(&format!(
        "elco: {error:#}{}\n",
        limit.map(|limit| advice(limit, common)).unwrap_or_default()
    ));
    if limit.is_some() { LIMIT_REACHED } else { BAD_INPUT }
}

/// What to try after `limit`, as a further line.
pub fn advice(limit: Limit, common: &Common) -> String {
    let mut options = vec![match limit {
        Limit::Time => "a larger --timeout",
        Limit::Memory if common.max_memory.is_some() => "a larger --max-memory",
        Limit::Memory => "a machine or job with more memory",
        _ => return String::new(),
    }];
    options.extend((common.engine != Engine::Auto).then_some("--engine auto"));
    options.extend(
        (common.engine == Engine::Auto && limit == Limit::Memory).then_some("one --engine alone"),
    );
    options.extend((common.algorithm != elco::Algorithm::Auto).then_some("--algorithm auto"));
    options.extend(common.no_reduce.then_some("leaving out --no-reduce"));
    format!("\nelco: try {}, or `elco export`, which explores nothing", options.join(", "))
}

/// Writes to standard error, which may be closed.
pub fn say(text: &str) {
    let _ = std::io::stderr().write_all(text.as_bytes());
}

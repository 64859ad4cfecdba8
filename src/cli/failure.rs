//! Messages and exit codes for errors.

use super::args::Common;
use elco::{Engine, Error, Limit, Stage};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

pub const BAD_INPUT: u8 = 2;
pub const LIMIT_REACHED: u8 = 3;
pub const INTERNAL_FAULT: u8 = 4;

static HAS_ONE_CODE: AtomicBool = AtomicBool::new(false);

/// Makes every failure exit as [`BAD_INPUT`] does. Callers of autfilt know no other, and might read it as a no.
pub fn use_one_code() {
    HAS_ONE_CODE.store(true, Ordering::Relaxed);
}

pub fn exit_code(failure: u8) -> u8 {
    if HAS_ONE_CODE.load(Ordering::Relaxed) { BAD_INPUT } else { failure }
}

/// Makes a panic on any thread end the process as the internal fault that it is.
pub fn catch_panics() {
    std::panic::set_hook(Box::new(|panic| {
        say(&format!("elco: {}\n", Error::Internal(panic.to_string())));
        std::process::exit(exit_code(INTERNAL_FAULT).into());
    }));
}

/// Prints `error` and gives its exit code.
pub fn report(error: &anyhow::Error, common: &Common) -> u8 {
    let limit = match error.downcast_ref() {
        Some(Error::Limit(reached)) => Some((reached.limit, reached.stage)),
        Some(Error::Io(io)) if io.kind() == std::io::ErrorKind::OutOfMemory => {
            Some((Limit::Memory, Stage::Writing))
        }
        _ => None,
    };
    say(&format!(
        "elco: {error:#}{}\n",
        limit.map(|(limit, stage)| advice(limit, stage, common)).unwrap_or_default()
    ));
    match error.downcast_ref() {
        Some(Error::Internal(_)) => INTERNAL_FAULT,
        _ if limit.is_some() => LIMIT_REACHED,
        _ => BAD_INPUT,
    }
}

/// What to try after `limit`, as a further line.
pub fn advice(limit: Limit, stage: Stage, common: &Common) -> String {
    let mut options = vec![match limit {
        Limit::Time => "a larger --timeout",
        Limit::Memory if common.max_memory.is_some() => "a larger --max-memory",
        Limit::Memory => "a machine or job with more memory",
        _ => return String::new(),
    }];
    options
        .extend((stage == Stage::Converting).then_some("--max-colours 0 with generic acceptance"));
    options.extend((common.engine != Engine::Auto).then_some("--engine auto"));
    options.extend((common.algorithm != elco::Algorithm::Auto).then_some("--algorithm auto"));
    options.extend(common.no_reduce.then_some("leaving out --no-reduce"));
    options.extend((stage == Stage::Listing).then_some("`elco export`, which explores nothing"));
    format!("\nelco: try {}", options.join(", or "))
}

/// Writes to standard error, which may be closed.
pub fn say(text: &str) {
    let _ = std::io::stderr().write_all(text.as_bytes());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_self_check_has_its_own_code_and_asks_for_a_report() {
        let error =
            anyhow::Error::new(Error::Internal("no counterexample".into())).context("a.hoa");
        assert_eq!(report(&error, &Common::default()), 4);
        assert!(format!("{error:#}").contains("please report it"));
    }
}

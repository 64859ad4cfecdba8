//! `-v`: the library's log, on standard error.

use super::failure::say;
use log::{LevelFilter, Log, Metadata, Record};
use std::sync::LazyLock;
use std::time::Instant;

struct Logger(Instant);

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with("elco")
    }

    fn log(&self, record: &Record) {
        if self.enabled(record.metadata()) {
            say(&format!("elco: {:.3} s: {}\n", self.0.elapsed().as_secs_f64(), record.args()));
        }
    }

    fn flush(&self) {}
}

pub fn start() {
    static LOGGER: LazyLock<Logger> = LazyLock::new(|| Logger(Instant::now()));
    if log::set_logger(&*LOGGER).is_ok() {
        log::set_max_level(LevelFilter::Info);
    }
}

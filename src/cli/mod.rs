//! Arguments, files, exit codes and progress. It uses only the library's public interface.

mod answers;
mod args;
mod commands;
mod failure;
mod input;
mod output;
mod stream;
mod watchdog;

use clap::Parser;
use std::process::ExitCode;

pub fn run() -> ExitCode {
    failure::catch_panics();
    let args = args::Args::parse();
    let watchdog = watchdog::Watchdog::start(&args.common);
    let outcome = commands::run(&args, &watchdog);
    watchdog.finish();
    ExitCode::from(match outcome {
        Ok(yes) => u8::from(!yes),
        Err(error) => failure::report(&error, &args.common),
    })
}

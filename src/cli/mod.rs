//! Arguments, files, exit codes and progress. It uses only the library's public interface.

mod answers;
mod args;
mod audit;
mod autfilt;
mod check;
mod commands;
mod descriptions;
mod explain;
mod failure;
mod input;
mod lists;
mod logger;
mod operations;
mod output;
mod progress;
mod properties;
mod questions;
mod runner;
mod sheet;
mod signals;
mod stream;
mod values;
mod watchdog;
mod witness;

use std::process::ExitCode;

pub fn run() -> ExitCode {
    failure::catch_panics();
    let args = args::Args::of_process();
    if matches!(args.command, args::Command::Autfilt { .. }) {
        failure::use_one_code();
    }
    if args.common.verbose {
        logger::start();
    }
    let watchdog = watchdog::Watchdog::start(&args.common);
    let outcome = commands::run(&args, &watchdog);
    watchdog.finish();
    ExitCode::from(match outcome {
        Ok(yes) => u8::from(!yes),
        Err(error) => failure::exit_code(failure::report(&error, &args.common)),
    })
}

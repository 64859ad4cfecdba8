//! The integration tests, in one binary, since each binary takes its own time to build and to run.
//!
//! `../limits.rs` needs a process to itself, and `../released.rs` is a user's program.

#[path = "../common/mod.rs"]
mod common;
#[cfg(all(feature = "cli", unix))]
#[path = "../common/shell.rs"]
mod shell;

mod alternating;
#[cfg(all(feature = "cli", unix))]
mod autfilt;
#[cfg(all(feature = "cli", unix))]
mod bad_states;
#[cfg(all(feature = "cli", unix))]
mod chains;
#[cfg(all(feature = "cli", unix))]
mod check;
mod circuits;
#[cfg(all(feature = "cli", unix))]
mod cli;
mod complement;
mod constructions;
#[cfg(all(feature = "cli", unix))]
mod explanations;
mod exports;
#[cfg(all(feature = "cli", unix))]
mod formula_commands;
mod formulas;
mod fuzz;
#[cfg(all(feature = "cli", unix))]
mod hardware_flow;
mod hoars;
mod labels;
mod languages;
mod operations;
mod parts;
mod questions;
mod reader;
mod reductions;
#[cfg(all(feature = "cli", unix))]
mod rename;
#[cfg(all(feature = "cli", unix))]
mod reported;

//! The public operations. Each checks its arguments, calls a strategy and wraps the result.

mod complement;
mod elevatorize;
mod info;
mod questions;
mod run;
mod symbolic_complement;

pub use complement::complement;
pub use elevatorize::elevatorize;
pub use info::{Info, info};
pub use questions::{Side, Verdict, accepts, empty, equivalent, included, universal};
pub use symbolic_complement::{Count, ExportFormat, SymbolicComplement};

//! The public operations. Each checks its arguments, calls a strategy and wraps the result.

mod audit;
mod certificate;
mod check;
mod circuits;
mod claim;
mod combine;
mod complement;
mod elevatorize;
mod export;
mod formulas;
mod given;
mod info;
mod languages;
mod questions;
#[cfg(feature = "lib-bdd")]
mod relation;
mod rename;
mod run;
mod structure;
mod subject;
mod symbolic_complement;
mod waveforms;

pub use audit::{Audit, Flaw};
pub use certificate::Certificate;
pub use check::{Checked, Consistency, check, check_observed, check_own, consistent};
pub use claim::{Claim, Core};
pub use combine::{difference, intersect, project, reduce, union};
pub use complement::complement;
pub use elevatorize::elevatorize;
pub use export::ExportFormat;
pub use given::{Given, Property};
pub use info::{Info, info};
pub use questions::{Side, Verdict, accepts, empty, equivalent, included, universal};
#[cfg(feature = "lib-bdd")]
pub use relation::Relation;
pub use rename::rename;
pub use structure::{Structure, structure};
pub use symbolic_complement::{Count, SymbolicComplement};

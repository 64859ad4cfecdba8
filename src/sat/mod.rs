//! Circuits as clauses: the solver, and the one encoder that all its users share.

mod cells;
mod encoder;
mod solver;

pub use encoder::{Encoder, Step};
pub use solver::{Decisions, Literal, SatSolver};

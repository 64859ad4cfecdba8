//! The SAT engine: bounded search for a run.

mod bounded;
mod random;

pub use bounded::{find_trace, shortened};
pub use random::simulate;

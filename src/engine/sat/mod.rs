//! The SAT engine: bounded search for a run.

mod bounded;
mod frames;
mod ic3;
mod lemmas;
mod lifting;
mod random;

pub use bounded::{find_trace, shortened};
pub use random::simulate;

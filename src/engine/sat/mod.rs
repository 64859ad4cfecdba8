//! The SAT engines: bounded search for a run, and IC3 for a proof that there is none.
//!
//! Each file imports only those before it: `shortening`, `bounded`, `random`, `lemmas`, `lifting`, `transitions`, `frames`, `ic3`, `stabilizing`, `validation` and `liveness`.

mod bounded;
mod frames;
mod ic3;
mod lemmas;
mod lifting;
mod liveness;
mod random;
mod shortening;
mod stabilizing;
mod transitions;
mod validation;

pub use bounded::{find_trace, shortened};
pub use ic3::Verdict;
pub use liveness::decide;
pub use random::simulate;
#[cfg(test)]
pub use validation::is_valid;

//! Circuits: an and-inverter graph, the system that adds latches and a goal, and what is done to it.

mod aig;
mod beside;
mod compose;
mod index;
mod proof;
mod safety;
mod simulator;
mod system;
mod trace;
mod within;

pub use aig::{Aig, Signal};
pub use beside::Copies;
pub use compose::Acceptance;
pub use proof::{Proof, Witness};
pub use safety::{liveness_to_safety, safety_to_liveness};
pub use simulator::Simulator;
pub use system::{Goal, Latch, Owner, Reset, Summary, System};
pub use trace::Trace;
pub use within::NextState;

//! Circuits: an and-inverter graph, the system that adds latches and a goal, and what is done to it.

mod aig;
mod beside;
mod index;
mod proof;
mod retiming;
mod safety;
mod simplify;
mod simulator;
mod system;
mod trace;
mod within;

pub use aig::{Aig, Signal};
pub use beside::Copies;
pub use proof::{Proof, Witness};
pub use safety::{liveness_to_safety, safety_to_liveness};
pub use simplify::{drop_unobserved, merge_latches, retime};
pub use simulator::Simulator;
pub use system::{Goal, Guess, Latch, Owner, Reset, Summary, System};
pub use trace::Trace;

//! A user's circuit: its names, the part that a question is about, and words run on it.

mod design;
mod names;
mod replay;
mod reset;
mod simulation;
mod spelling;
mod stimulus;
mod wiring;
mod zinit;

pub use design::{Netlist, Origin, Parts};
pub use names::{Kind, Port, Symbol};
pub use replay::Replay;
pub use simulation::Simulation;
pub use stimulus::Stimulus;
pub use wiring::{Cone, Wiring};

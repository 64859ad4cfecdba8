//! The engines behind one interface, each with the preparation that suits it.

mod explicit;
pub mod factors;
mod interface;
mod proving;
mod sat;
mod simulation;
mod symbolic;
mod violations;

pub use explicit::Explicit;
pub use interface::{Batch, Solver, Try};
pub use proving::Proving;
pub use sat::{Bmc, Ic3, Random};
pub use simulation::Simulation;
pub use symbolic::{Ranking, Symbolic};

//! The engines behind one interface, each with the preparation that suits it.

pub mod factors;
pub mod solvers;
pub mod violations;

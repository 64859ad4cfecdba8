//! The engines. Each works on what a construction gives it, and none knows another.

pub mod explicit;
pub mod sat;
pub mod symbolic;

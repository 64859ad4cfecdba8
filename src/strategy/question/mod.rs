//! What is asked.

pub mod formula;
pub mod left;
pub mod problem;

//! What is asked.

pub mod left;
pub mod problem;

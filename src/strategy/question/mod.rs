//! What is asked.

pub mod design;
pub mod formula;
pub mod left;
pub mod problem;

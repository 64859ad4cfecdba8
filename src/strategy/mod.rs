//! Who does the work, in which order, and for how long.

pub mod acceptance;
pub mod confirm;
pub mod determinize;
pub mod listing;
pub mod operations;
pub mod plan;
mod portfolio;
pub mod prepare;
mod refine;
mod scouts;
pub mod search;
mod smallest;
mod solvers;

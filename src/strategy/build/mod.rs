//! Building automata: which construction, which reductions, and how long each may take.

pub mod acceptance;
pub mod alternation;
pub mod determinize;
pub mod listing;
pub mod operations;
mod scouts;
mod smallest;

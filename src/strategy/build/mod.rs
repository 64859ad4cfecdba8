//! Building automata: which construction, which reductions, and how long each may take.

pub mod acceptance;
pub mod alternation;
mod blockwise;
pub mod determinize;
pub mod listing;
pub mod operations;
mod smallest;

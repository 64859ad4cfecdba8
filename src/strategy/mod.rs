//! Who does the work, in which order, and for how long.
//!
//! A question goes down this list, and each part imports only later ones: `chain`, `check`, `evidence`, `schedule`,
//! `abstraction`, `solver`, `question`, `build`, `prepare`, `plan`. An operation that gives an automaton starts at `build`.

mod abstraction;
pub mod build;
pub mod chain;
pub mod check;
pub mod evidence;
pub mod plan;
pub mod prepare;
pub mod question;
pub mod schedule;
mod solver;

//! Automaton in, automaton out.

pub mod convert;
mod elevatorize;
pub mod reduce;

pub use elevatorize::elevatorize;

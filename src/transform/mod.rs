//! Automaton in, automaton out.

pub mod convert;
mod elevatorize;
mod memoryless;
mod pieces;
pub mod reduce;

pub use elevatorize::elevatorize;
pub use memoryless::rewire_memoryless;
pub use pieces::{Piece, Pieces};

//! Automaton in, automaton out.

pub mod convert;
mod elevatorize;
mod memoryless;
mod pieces;
pub mod reduce;

pub use elevatorize::{elevator_fits, elevatorize, elevatorize_where};
pub use memoryless::rewire_memoryless;
pub use pieces::{Piece, Pieces};

//! Automaton in, automaton out.

mod alternation;
pub mod convert;
mod elevatorize;
mod game;
mod memoryless;
mod pieces;
mod product;
pub mod reduce;

pub use alternation::Alternating;
pub use elevatorize::{elevator_fits, elevatorize, elevatorize_where};
pub use game::{Defeats, Game, Player};
pub use memoryless::rewire_memoryless;
pub use pieces::{Piece, Pieces};
pub use product::{intersection, projection, union};

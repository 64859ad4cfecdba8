//! Expressions over automata, formulas and circuits. They stay circuits, except where a complement is taken over hidden guesses.
//!
//! Each file imports only those before it: `listing`, `circuits`, `game`, `search`.

pub mod circuits;
mod game;
pub mod listing;
pub mod search;

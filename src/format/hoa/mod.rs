//! The Hanoi Omega-Automata format, version 1.

mod affinity;
mod body;
mod header;
mod splitter;
mod writer;

pub use header::Acceptance;
pub use splitter::{Ending, Splitter};

use super::fault::Parsed;
use super::lexer::Lexer;
use crate::automaton::Automaton;
use crate::support::{Budget, with_stack_for};

/// Parses `text`, which begins with `HOA:` and ends with the automaton.
pub fn parse(text: &[u8], budget: &Budget) -> Parsed<Automaton> {
    let mut lexer = Lexer::new(text);
    let header = header::parse(&mut lexer, budget)?;
    with_stack_for(header.propositions.len(), || body::parse(header, lexer, budget))
}

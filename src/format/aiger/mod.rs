//! AIGER 1.9, binary and ASCII.
//!
//! oxidd-parser and flussab-aiger both allocate what a header promises, and keep names as UTF-8,
//! where elco's exports can have Latin-1.

mod linker;
mod sections;
mod writer;

pub use writer::{write, write_model, write_witness};

use super::fault::Parsed;
use crate::netlist::Netlist;
use crate::support::Budget;

pub const TELLING_BYTES: usize = 5;

/// Whether `text`, which is the whole input or has its telling bytes, begins like AIGER.
pub fn begins(text: &[u8]) -> bool {
    matches!(
        text,
        [b'a', b'a' | b'i', b'g']
            | [b'a', b'a' | b'i', b'g', b' ']
            | [b'a', b'a' | b'i', b'g', b' ', b'0'..=b'9', ..]
    )
}

pub fn parse(text: &[u8], budget: &Budget) -> Parsed<Netlist> {
    linker::link(sections::read(text, budget)?, budget)
}

//! A reader or a writer for each format.

pub mod aiger;
mod ba;
pub mod dddmp;
mod dot;
mod expression;
mod factored;
mod fault;
mod foreign;
mod fragments;
mod hoa;
#[cfg(feature = "hoars")]
mod hoars;
mod identifiers;
mod input;
mod label_text;
mod lexer;
pub mod lib_bdd;
mod ltl;
mod reader;
pub mod smv;
mod syntax;
mod table;
mod vcd;
mod waveform;
mod word;
mod writing;

pub use aiger::SignalMap;
pub use fragments::{label_text, parse_condition, parse_named};
pub use identifiers::{Meaning, dump_names};
pub use ltl::Syntax;
pub use reader::Reader;
pub use vcd::Layout;
pub use waveform::Waveform;

/// The portable searchers. The others first ask the processor what it can do,
/// which in a virtual machine takes longer than reading a typical automaton.
use memchr::arch::all::memchr as bytes;

/// The fixed bounds on input, which docs/limits.md states.
pub const MOST_PROPOSITIONS: usize = 100_000;
pub const MOST_COLOURS: usize = 100_000;
pub const DEEPEST_CONDITION: usize = 2_000;
pub const LONGEST_BOUND: u32 = 100_000;
pub const WIDEST_BUS: usize = 65_536;
pub const LARGEST_FORMULA: usize = 4_000_000;

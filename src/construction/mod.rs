//! The complementation constructions: a frame, and a monitor for each block of SCCs.
//!
//! A macrostate is `Reach`, the subset construction, with one monitor state for each block.
//! A monitor accepts when no run that stays in its block accepts.

pub mod age;
mod breakpoint;
mod fall_through;
mod frame;
pub mod history;
mod inductive;
mod layout;
mod lone;
mod monitor;
mod rabin;
mod ranks;
mod sets;
mod streett;
mod to_circuit;
mod tree;

pub use frame::{Block, BlockEdgeId, BlockId, Frame, Place, Pruning, View};
pub use inductive::Sharing;
pub use layout::{DeterministicMonitor, Layout, SetAlgorithm, TangledMonitor, WeakMonitor};
pub use monitor::{Monitor, SetMonitor};
pub use ranks::Ranks;
pub use sets::{Memory, Sets, Signature};
pub use to_circuit::to_circuit;

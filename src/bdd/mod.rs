//! Binary decision diagrams with complement edges, for labels and for the symbolic engine.
//!
//! Nodes lie in one growing array, children first. Every operation spends from a budget, so
//! limits, cancellation and work caps hold inside it. Variables are ordered by their numbers.

mod apply;
mod cache;
mod sift;
mod store;
mod table;

pub use apply::Quantified;
pub use sift::sift;
pub use store::Store;
pub use table::{Branch, Function, Table};

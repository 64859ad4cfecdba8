//! Binary decision diagrams with complement edges, for labels and for the symbolic engine.
//!
//! The operations are written once, in `apply`. Each spends from a budget, so limits,
//! cancellation and work caps hold inside it. Variables are ordered by their numbers.

mod apply;
mod cache;
mod oxi;
mod package;
mod sift;
mod store;
mod table;

pub use apply::{Operation, Quantified};
pub use package::Package;
pub use sift::sift;
pub use store::Store;
pub use table::{Branch, Function, Table};

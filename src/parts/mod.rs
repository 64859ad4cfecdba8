//! Automata as plain values, for programs that make them or walk through them.

mod builder;
mod edges;
mod formula;
mod label;
#[cfg(feature = "lib-bdd")]
mod lib_bdd;

pub use builder::Builder;
pub use edges::Edge;
pub use formula::Formula;
pub use label::Label;

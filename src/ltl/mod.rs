//! Formulas of linear temporal logic: as they were read, simplified, and as circuits.

mod evaluate;
mod split;
mod syntax;

pub use evaluate::Trace;
pub use syntax::{Binary, Ltl, Node, NodeId, Tree, Unary, Window};

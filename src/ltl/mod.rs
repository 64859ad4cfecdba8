//! Formulas of linear temporal logic: as they were read, simplified, and as circuits.

mod syntax;

pub use syntax::{Binary, Ltl, Node, NodeId, Tree, Unary, Window};

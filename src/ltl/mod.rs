//! Formulas of linear temporal logic: as they were read, simplified, and as circuits.

mod evaluate;
mod split;
mod syntax;
mod tableau;
mod terms;
#[cfg(test)]
mod tests;

pub use evaluate::Trace;
pub use syntax::{Binary, Ltl, Node, NodeId, Tree, Unary, Window};
pub use tableau::{Acceptance, encode};
pub use terms::{Term, Terms};

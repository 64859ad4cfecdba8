//! Expressions over automata, formulas and circuits: as a user writes them, and with their names resolved.

mod expression;
mod lazy;
mod resolve;

pub use expression::{Expression, Literal, Shape, Valuation, Variable};
pub use lazy::{Language, Operator};
pub use resolve::Resolved;

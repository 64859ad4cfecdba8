//! Who does the work, in which order, and for how long.
//!
//! A question goes down this list, and each file imports only later ones: `check`, `core` and `certify`, `search` and `rounds`,
//! `lineup`, `portfolio`, `solvers`, `refine`, `needed`, `factors`, `violations`, `problem`, `left`, `prepare`, `plan`.

pub mod acceptance;
pub mod alternation;
pub mod certify;
pub mod check;
mod clusters;
pub mod confirm;
pub mod core;
pub mod determinize;
mod factors;
pub mod left;
mod lineup;
pub mod listing;
mod needed;
pub mod operations;
pub mod plan;
mod portfolio;
pub mod prepare;
pub mod problem;
mod refine;
mod rounds;
mod scouts;
pub mod search;
mod smallest;
mod solvers;
mod violations;

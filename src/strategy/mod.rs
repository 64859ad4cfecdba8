//! Who does the work, in which order, and for how long.
//!
//! A question goes down this list, and each file imports only later ones: `check`, `core` and `certify`, `search` and `rounds`,
//! `lineup`, `portfolio`, `solvers`, `refine`, `needed`, `factors`, `violations`, `problem`, `left`, `prepare`, `plan`.

pub mod build;
pub mod certify;
pub mod check;
mod clusters;
pub mod confirm;
pub mod core;
mod factors;
pub mod left;
mod lineup;
mod needed;
pub mod plan;
mod portfolio;
pub mod prepare;
pub mod problem;
mod refine;
mod rounds;
pub mod search;
mod solvers;
mod violations;

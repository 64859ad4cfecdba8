//! Solvers that decide a smaller problem first, and refine it.

pub mod disjuncts;
pub mod needed;
pub mod refine;

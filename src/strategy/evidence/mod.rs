//! What justifies a verdict.

pub mod certify;
pub mod confirm;
pub mod core;

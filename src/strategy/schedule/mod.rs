//! Who runs when.

pub mod lineup;
pub mod portfolio;
pub mod rounds;
pub mod search;

//! The explicit engine: macrostates as bitsets, built one by one as they are reached.

mod concrete;
mod inclusion;
mod macrostates;
mod moves;
mod tracker;

pub use inclusion::Inclusion;
pub use macrostates::Listing;

//! The explicit engine: macrostates as bitsets, built one by one as they are reached.

mod concrete;
mod inclusion;
mod listing;
mod macrostates;
mod moves;
mod reach;
mod tracker;

pub use inclusion::Inclusion;
pub use listing::Listing;

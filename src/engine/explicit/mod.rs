//! The explicit engine: macrostates as bitsets, built one by one as they are reached.

mod agenda;
mod bad_prefix;
mod complement;
mod concrete;
mod entries;
mod inclusion;
mod listing;
mod macrostates;
mod moves;
mod reach;
mod stepping;
mod tracker;

pub use bad_prefix::bad_prefix;
pub use complement::OnDemand;
pub use inclusion::Inclusion;
pub use listing::Listing;
pub use reach::Live;
pub use stepping::Stepper;

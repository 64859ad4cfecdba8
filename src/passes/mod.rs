//! Passes: each makes a system smaller, and keeps its words.

mod autarky;
mod constraints;
mod definitions;
mod edit;
mod latches;
mod pipeline;
mod retiming;

pub use pipeline::{for_search, merge_latches};

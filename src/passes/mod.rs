//! Passes: each makes a system smaller, and keeps its words as far as some propositions go.
//!
//! | Pass | What goes |
//! | --- | --- |
//! | cone of influence, after each other | what no constraint and no goal depends on |
//! | `latches` | latches that ternary simulation shows constant, or whose logic is the same |
//! | `constraints` | a latch that only remembers that all has been valid, in favour of small constraints |
//! | `definitions` | an input that a constraint defines |
//! | `autarky` | constraints that one input can switch off, such as a tableau that no goal reads |
//! | `correspondence` | latches and gates that SAT proves equal by induction |
//! | `retiming` | latches that remember less well than the last letter would; for complements alone |
//!
//! A pass only describes an [`Edit`](edit::Edit). Making it, and the way back for words and proofs, are written once.

mod autarky;
mod classes;
mod constraints;
mod correspondence;
mod definitions;
mod edit;
mod latches;
mod pipeline;
mod retiming;
#[cfg(test)]
mod tests;
mod way_back;

pub use pipeline::{Simplified, for_search, merge_latches};

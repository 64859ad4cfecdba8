//! The symbolic engine: a circuit's successor relation in BDDs, and fixpoints over it.
//!
//! Each file imports only those before it: `bdd`, `order`, `variables`, `invariant`, `translate`,
//! `relation`, `system`, `product`, `hull`, `witness`, and then `inclusion`, `ranking`, `listing` and `dump`.

mod bdd;
mod dump;
mod hull;
mod inclusion;
mod invariant;
mod listing;
mod order;
mod product;
mod ranking;
mod relation;
mod system;
mod translate;
mod variables;
mod witness;

pub use dump::Dump;
pub use inclusion::{Searcher, count_reachable, find_word, with_searcher};
pub use listing::list;
pub use ranking::prove_empty;
pub use system::Model;
pub use variables::Role;

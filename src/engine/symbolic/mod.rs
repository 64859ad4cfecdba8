//! The symbolic engine: a circuit's successor relation in BDDs, and fixpoints over it.
//!
//! Each file imports only those before it: `bdd`, `order`, `fanin`, `variables`, `invariant`, `translate`,
//! `scheduling`, `relation`, `machine`, `product`, `fair_cycles`, `witness`, and then `inclusion`, `game`, `ranking`, `listing` and `dump`.

mod bdd;
mod dump;
mod fair_cycles;
mod fanin;
mod game;
mod inclusion;
mod invariant;
mod listing;
mod machine;
mod order;
mod product;
mod ranking;
mod relation;
mod scheduling;
mod translate;
mod variables;
mod witness;

pub use dump::Dump;
pub use game::{Game, Play, play};
pub use inclusion::{Searcher, count_reachable, find_word, with_searcher};
pub use listing::list;
pub use machine::Model;
pub use ranking::prove_empty;
pub use variables::Role;

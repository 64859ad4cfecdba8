//! The same language under a simpler kind of acceptance.

mod degeneralize;
mod dualize;
mod remove_fin;
mod serialize;
mod state_based;
mod uneven;

pub use degeneralize::degeneralize;
pub use dualize::dualize;
pub use remove_fin::to_generalized_buchi;
pub use serialize::serialize_goals;
pub use state_based::to_state_based;
pub use uneven::make_uneven;

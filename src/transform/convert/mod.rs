//! The same language under a simpler kind of acceptance.

mod degeneralize;
mod dualize;
mod parity;
mod remove_fin;
mod restyle;
mod serialize;
mod shape;
mod state_based;
mod thin;
mod uneven;

pub use degeneralize::degeneralize;
pub use dualize::dualize;
pub use parity::Decomposition;
pub use remove_fin::to_generalized_buchi;
pub use restyle::restyled;
pub use serialize::serialize_goals;
pub use shape::{completed, with_single_start};
pub use state_based::{to_state_based, to_state_based_parity};
pub use thin::thin_bundles;
pub use uneven::make_uneven;

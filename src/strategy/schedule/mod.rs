//! Who runs when. The `lineup` names the solvers, the `portfolio` gives them threads and turns,
//! and all write to one `board`.

mod aside;
mod board;
mod decide;
pub mod lineup;
mod portfolio;

pub use aside::unless_improved;
pub use board::{Board, Group};
pub use decide::{finish, settle, try_first};

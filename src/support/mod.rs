//! Containers and resource accounting that know nothing of automata.

use corosensei::stack::DefaultStack;

mod bitset;
mod budget;
mod groups;
mod ids;
mod limits;
pub mod memory;
mod numbering;
mod phase;
mod scratch;
mod seats;
mod stop;
mod stress;
mod tuples;
mod turns;
mod union_find;
mod watch;

pub use bitset::BitSet;
pub use budget::{Budget, Cap, Failure, Fork, Outcome};
pub use groups::Groups;
pub(crate) use ids::ids;
pub use ids::{Id, IdVec, Ids};
pub use limits::{Cancel, Limits, Report};
pub use numbering::Numbering;
pub use phase::Phase;
pub use scratch::ScratchMap;
pub use seats::{Loan, Seat, Threads};
pub use stop::{Bounded, Stop};
pub use stress::Stress;
pub use tuples::Tuples;
pub use turns::{in_rounds, with_tasks};
pub use union_find::UnionFind;
pub use watch::Watch;

/// A set that iterates in insertion order.
pub type Distinct<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;

/// A map that iterates in insertion order, so that results never depend on hashes.
pub type OrderedMap<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;

/// Runs `job` on a stack that holds a recursion `depth` calls deep.
///
/// BDD operations recurse once a variable, and conditions once a parenthesis.
pub fn with_stack_for<T, E: From<Stop>>(
    depth: usize,
    job: impl FnOnce() -> Result<T, E>,
) -> Result<T, E> {
    const FITS_ANY_STACK: usize = 200;
    if depth <= FITS_ANY_STACK {
        return job();
    }
    corosensei::on_stack(stack_for(depth).ok_or(Stop::Memory)?, job)
}

fn stack_for(depth: usize) -> Option<DefaultStack> {
    const BYTES_PER_CALL: usize = if cfg!(debug_assertions) { 4096 } else { 1024 };
    let bytes = (depth + 1024) * BYTES_PER_CALL;
    DefaultStack::new(bytes).ok()
}

/// Whether another thread is affordable. The C library maps 128 MiB to make a heap for each,
/// and where that fails it maps a page for every allocation.
pub fn has_room_for_a_thread() -> bool {
    memory::can_map(512 << 20)
}

/// Folds neighbours pairwise, which keeps a long chain of BDD operations near linear.
pub fn fold_balanced<T, E>(
    mut items: Vec<T>,
    mut join: impl FnMut(T, T) -> Result<T, E>,
) -> Result<Option<T>, E> {
    while items.len() > 1 {
        let mut joined = Vec::with_capacity(items.len().div_ceil(2));
        let mut rest = items.into_iter();
        while let Some(first) = rest.next() {
            joined.push(match rest.next() {
                Some(second) => join(first, second)?,
                None => first,
            });
        }
        items = joined;
    }
    Ok(items.pop())
}

/// The number of bits that tell `count` values apart.
pub fn bits_for(count: usize) -> u32 {
    count.next_power_of_two().trailing_zeros()
}

//! Makes a manager where the process can bear one.
//!
//! OxiDD maps its whole store at once and starts its threads, and panics or aborts if either fails.

use super::arena::Arena;
use crate::support::{Budget, memory};
use std::sync::{Mutex, PoisonError, RwLock};
use std::thread::Builder;

/// A node takes 16 bytes of the store, and about as much again in tables.
const BYTES_PER_NODE: u64 = 40;
/// `Function` holds no more.
const MOST_NODES: u64 = 1 << 30;
/// Each thread takes free nodes 2^16 at a time.
const FEWEST_NODES_PER_THREAD: u64 = 1 << 17;
/// The workers lock each level's table, so more would mostly wait.
const MOST_WORKERS: usize = 8;
/// OxiDD's stacks may take one part in this many of what can still be mapped.
const STACK_SHARE: usize = 4;

/// A manager with a worker for each seat that is idle now, and one for the caller's.
pub fn start(variables: u32, budget: &Budget) -> Option<Arena> {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    let workers = (1 + budget.watch().threads().idle()).min(MOST_WORKERS);
    let nodes = (budget.memory_left() / BYTES_PER_NODE).min(MOST_NODES - 1);
    let fits = nodes >= FEWEST_NODES_PER_THREAD * (1 + workers as u64)
        && memory::can_map(worker_stack().saturating_mul(workers * STACK_SHARE));
    (fits && can_start(workers)).then(|| Arena::new(nodes as usize, variables, workers as u32))?
}

/// What OxiDD gives each worker.
fn worker_stack() -> usize {
    std::env::var("OXIDD_STACK_SIZE").ok().and_then(|text| text.parse().ok()).unwrap_or(1 << 30)
}

/// Tries threads like OxiDD's: the workers and a collector. As many again allow for those that
/// others start meanwhile, and for these, which the kernel counts for a moment after they end.
fn can_start(workers: usize) -> bool {
    const SMALL_STACK: usize = 64 << 10;
    let barrier = RwLock::new(());
    std::thread::scope(|scope| {
        let closed = barrier.write();
        let start = |index| {
            let stack = if index < workers { worker_stack() } else { SMALL_STACK };
            Builder::new().stack_size(stack).spawn_scoped(scope, || drop(barrier.read())).ok()
        };
        let wanted = 2 * (workers + 1);
        let threads: Vec<_> = (0..wanted).map_while(start).collect();
        drop(closed);
        threads.into_iter().filter_map(|thread| thread.join().ok()).count() == wanted
    })
}

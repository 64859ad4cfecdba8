//! Works through a stream of automata on several threads, and keeps its order.

use super::input::{Item, Items};
use anyhow::Result;
use elco::Threads;
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Arc, Mutex};

/// Each worker holds a whole computation in memory, so many cores are not all used.
const MOST_WORKERS: usize = 8;
/// A thread's stack and heap take address space, of which `ulimit` may leave little.
const BYTES_PER_WORKER: usize = 512 << 20;
/// How many results may wait behind a slow one.
const BACKLOG: usize = 256;

/// Gives `emit` the result of `work` on each item, until it returns false or anything fails.
/// Workers that are still busy then end with the process.
pub fn for_each<T: Send + 'static>(
    mut items: Items,
    threads: &Threads,
    work: impl Fn(Item) -> Result<T> + Send + Sync + 'static,
    mut emit: impl FnMut(T) -> Result<bool>,
) -> Result<()> {
    // One automaton, or a producer that waits for each answer, needs no threads.
    let first = loop {
        let Some(item) = items.next().transpose()? else { return Ok(()) };
        if items.has_more() {
            break item;
        }
        if !emit(work(item)?)? {
            return Ok(());
        }
    };
    let (order, slots) = sync_channel::<Receiver<Result<T>>>(BACKLOG);
    let shared = Arc::new((Mutex::new(Some(std::iter::once(Ok(first)).chain(items))), work));
    let start_worker = |_: &usize| {
        let (shared, order) = (Arc::clone(&shared), order.clone());
        let take = move |items: &Mutex<Option<_>>| {
            let mut items = items.lock().ok()?;
            let item: Result<Item> = Iterator::next(items.as_mut()?)?;
            // The slot is queued under the lock, which is what keeps the order.
            let (result, slot) = sync_channel(1);
            order.send(slot).ok()?;
            if item.is_err() {
                *items = None;
            }
            Some((item, result))
        };
        let serve = move || {
            while let Some((item, result)) = take(&shared.0) {
                let _ = result.send(item.and_then(&shared.1));
            }
        };
        std::thread::Builder::new().stack_size(8 << 20).spawn(serve).is_ok()
    };
    if (0..wanted_workers(threads)).take_while(start_worker).count() == 0 {
        let items = shared.0.lock().ok().and_then(|mut items| items.take());
        for item in items.into_iter().flatten() {
            if !emit(shared.1(item?)?)? {
                break;
            }
        }
        return Ok(());
    }
    drop(order);
    for slot in slots {
        if !emit(slot.recv()??)? {
            break;
        }
    }
    Ok(())
}

/// None where the calling thread does as well alone.
fn wanted_workers(threads: &Threads) -> usize {
    let workers = threads.count().min(MOST_WORKERS).min(mappable_bytes() / BYTES_PER_WORKER);
    if workers > 1 { workers } else { 0 }
}

#[cfg(target_os = "linux")]
fn mappable_bytes() -> usize {
    use rustix::process::{Resource, getrlimit};
    let limits = [Resource::As, Resource::Data].into_iter().filter_map(|of| getrlimit(of).current);
    limits.min().and_then(|bytes| bytes.try_into().ok()).unwrap_or(usize::MAX)
}

#[cfg(not(target_os = "linux"))]
fn mappable_bytes() -> usize {
    usize::MAX
}

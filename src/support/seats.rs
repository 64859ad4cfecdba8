//! Shares a few cores among more threads, by weight.
//!
//! A thread works only while it has a seat, and offers it at short intervals to whichever has had
//! the least time for its weight. This is stride scheduling (Waldspurger and Weihl, 1995).

use std::num::NonZeroUsize;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

/// A bound on the threads that work at once. Clones share it, so it can hold for many calls together.
///
/// The default is the number of cores that the process may use.
///
/// ```
/// let mut options = elco::Options::default();
/// options.limits.threads = Some(elco::Threads::new(std::num::NonZeroUsize::MIN));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Threads(Arc<Room>);

#[derive(Debug, Default)]
struct Room {
    chosen: Option<NonZeroUsize>,
    /// Finding it reads several files, which a short call is spared.
    cores: OnceLock<usize>,
    queue: Mutex<Queue>,
    changed: Condvar,
}

#[derive(Debug, Default)]
struct Queue {
    taken: usize,
    waiting: Vec<Claim>,
    tickets: u64,
    /// The most that any thread had used when it was seated. Newcomers start from here.
    clock: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Claim {
    /// Its time so far over its weight.
    used: Duration,
    ticket: u64,
}

impl Threads {
    /// At most `count` at once. With 1, a call does all its work on the thread that made it.
    pub fn new(count: NonZeroUsize) -> Self {
        Self(Arc::new(Room { chosen: Some(count), ..Room::default() }))
    }

    /// How many may work at once.
    pub fn count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.0.chosen.map_or_else(|| *self.0.cores.get_or_init(cores), usize::from)
    }

    /// Whether the caller asked for one. On a single core, threads still serve to take turns.
    pub(crate) fn is_single(&self) -> bool {
        self.0.chosen == Some(NonZeroUsize::MIN)
    }

    /// A claim that is served in the order of these calls.
    pub(crate) fn claim(&self, weight: u32) -> Seat {
        let mut queue = self.queue();
        let claim = Claim { used: queue.clock, ticket: queue.tickets };
        queue.tickets += 1;
        queue.waiting.push(claim);
        self.seat_the_most_deserving(&mut queue);
        Seat { threads: self.clone(), claim, weight, since: Instant::now() }
    }

    /// The seats that no thread has.
    pub(crate) fn idle(&self) -> usize {
        self.count() - self.queue().taken
    }

    /// `seats` idle ones, all or none.
    pub(crate) fn lend(&self, seats: usize) -> Option<Loan> {
        let mut queue = self.queue();
        (queue.taken + seats <= self.count()).then(|| {
            queue.taken += seats;
            Loan { threads: self.clone(), seats }
        })
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.0.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether it seated any.
    fn seat_the_most_deserving(&self, queue: &mut Queue) -> bool {
        let waited = queue.waiting.len();
        while let Some(&first) = queue.waiting.iter().min()
            && (queue.taken == 0 || queue.taken < self.count())
        {
            queue.waiting.retain(|&claim| claim != first);
            queue.clock = queue.clock.max(first.used);
            queue.taken += 1;
        }
        queue.waiting.len() < waited
    }

    fn free(&self, mut queue: MutexGuard<Queue>, seats: usize) {
        queue.taken -= seats;
        if self.seat_the_most_deserving(&mut queue) {
            self.0.changed.notify_all();
        }
    }
}

/// A seat, or a place in the queue for one.
pub struct Seat {
    threads: Threads,
    claim: Claim,
    weight: u32,
    since: Instant,
}

impl Seat {
    /// Whether it is this thread's turn, now or within `patience`.
    pub fn wait(&mut self, patience: Duration) -> bool {
        let waits = |queue: &mut Queue| queue.waiting.contains(&self.claim);
        let waited =
            self.threads.0.changed.wait_timeout_while(self.threads.queue(), patience, waits);
        self.since = Instant::now();
        !waited.unwrap_or_else(PoisonError::into_inner).1.timed_out()
    }

    /// Lets a more deserving thread work first. [`wait`](Self::wait) must follow.
    pub fn offer(&mut self) {
        let mut queue = self.threads.queue();
        if queue.waiting.contains(&self.claim) {
            return;
        }
        self.claim.used += self.since.elapsed() / self.weight;
        if queue.waiting.iter().any(|&other| other < self.claim) {
            queue.waiting.push(self.claim);
            self.threads.free(queue, 1);
        }
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        let mut queue = self.threads.queue();
        let was_seated = !queue.waiting.contains(&self.claim);
        queue.waiting.retain(|&claim| claim != self.claim);
        self.threads.free(queue, usize::from(was_seated));
    }
}

/// Seats that were idle. Their borrower gives them back soon after they are wanted.
pub struct Loan {
    threads: Threads,
    seats: usize,
}

impl Loan {
    pub fn is_wanted(&self) -> bool {
        !self.threads.queue().waiting.is_empty()
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        self.threads.free(self.threads.queue(), self.seats);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    fn threads(count: usize) -> Threads {
        Threads::new(count.try_into().unwrap())
    }

    #[test]
    fn all_threads_finish_and_no_more_work_at_once_than_there_are_seats() {
        let (threads, working) = (threads(2), &AtomicUsize::new(0));
        std::thread::scope(|scope| {
            for mut seat in (1..6).map(|weight| threads.claim(weight)) {
                scope.spawn(move || {
                    for _ in 0..200 {
                        while !seat.wait(Duration::from_millis(1)) {}
                        assert!(working.fetch_add(1, SeqCst) < 2);
                        std::thread::yield_now();
                        working.fetch_sub(1, SeqCst);
                        seat.offer();
                    }
                });
            }
        });
        assert_eq!(threads.idle(), 2);
    }

    #[test]
    fn a_loan_takes_only_idle_seats_and_hands_them_to_those_who_wait() {
        let threads = threads(3);
        let _first = threads.claim(1);
        assert!(threads.lend(3).is_none());
        let loan = threads.lend(2).unwrap();
        assert!(!loan.is_wanted());
        let mut second = threads.claim(1);
        assert!(loan.is_wanted() && !second.wait(Duration::ZERO));
        drop(loan);
        assert!(second.wait(Duration::ZERO));
        assert_eq!(threads.idle(), 1);
    }
}

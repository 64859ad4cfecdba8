//! Shares a few cores among more threads, by weight.
//!
//! A thread works only while it has a seat, and offers it at short intervals to whichever has had
//! the least time for its weight. This is stride scheduling (Waldspurger and Weihl, 1995).

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

#[derive(Clone)]
pub struct Seats(Arc<(Mutex<Room>, Condvar)>);

struct Room {
    free: usize,
    /// For each thread, its time so far over its weight, if it waits.
    waiting: Vec<Option<Duration>>,
}

impl Room {
    fn seat_the_most_deserving(&mut self) {
        while self.free > 0
            && let Some(first) = self.waiting.iter_mut().filter(|time| time.is_some()).min()
        {
            *first = None;
            self.free -= 1;
        }
    }
}

impl Seats {
    pub fn new(count: usize) -> Self {
        Self(Arc::new((Mutex::new(Room { free: count, waiting: Vec::new() }), Condvar::new())))
    }

    /// A claim that is served in the order of these calls, once [`Seat::wait`] is called on it.
    pub fn claim(&self, weight: u32) -> Seat {
        let mut room = self.room();
        let number = room.waiting.len();
        room.waiting.push(Some(Duration::ZERO));
        room.seat_the_most_deserving();
        Seat { seats: self.clone(), number, weight, used: Duration::ZERO, since: Instant::now() }
    }

    fn room(&self) -> MutexGuard<'_, Room> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub struct Seat {
    seats: Seats,
    number: usize,
    weight: u32,
    used: Duration,
    since: Instant,
}

impl Seat {
    /// Returns when it is this thread's turn.
    pub fn wait(&mut self) {
        drop(
            self.seats
                .0
                .1
                .wait_while(self.seats.room(), |room| room.waiting[self.number].is_some()),
        );
        self.since = Instant::now();
    }

    /// Lets a more deserving thread work first.
    pub fn offer(&mut self) {
        self.used += self.since.elapsed() / self.weight;
        self.leave(Some(self.used));
        self.wait();
    }

    fn leave(&self, waits_with: Option<Duration>) {
        let mut room = self.seats.room();
        let was_seated = std::mem::replace(&mut room.waiting[self.number], waits_with).is_none();
        room.free += usize::from(was_seated);
        room.seat_the_most_deserving();
        if waits_with.is_none() || room.waiting[self.number].is_some() {
            self.seats.0.1.notify_all();
        }
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        self.leave(None);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    #[test]
    fn all_threads_finish_and_no_more_work_at_once_than_there_are_seats() {
        let (seats, working) = (Seats::new(2), &AtomicUsize::new(0));
        std::thread::scope(|scope| {
            for mut seat in (1..6).map(|weight| seats.claim(weight)) {
                scope.spawn(move || {
                    seat.wait();
                    for _ in 0..200 {
                        assert!(working.fetch_add(1, SeqCst) < 2);
                        std::thread::yield_now();
                        working.fetch_sub(1, SeqCst);
                        seat.offer();
                    }
                });
            }
        });
        assert_eq!(seats.room().free, 2);
    }
}

//! The limits that depend on the clock and the machine, and not on work.

use super::limits::{Cancel, Limits};
use super::memory;
use super::seats::{Seat, Threads};
use super::stop::{Bounded, Stop};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

/// Reading `/proc` takes some microseconds, and little memory can be taken in this time.
/// It is also how long a thread keeps its seat.
const TIME_BETWEEN_MEMORY_CHECKS: Duration = Duration::from_millis(2);
/// How late a thread that waits for a seat may notice a limit.
const TIME_BETWEEN_WAKINGS: Duration = Duration::from_millis(50);

/// One thread's view of them, which its tasks and the workers of one BDD operation share.
#[derive(Clone)]
pub struct Watch {
    deadline: Option<Instant>,
    max_memory: Option<u64>,
    cancels: Vec<Cancel>,
    threads: Arc<OnceLock<Threads>>,
    turn: Arc<Mutex<Turn>>,
}

struct Turn {
    seat: Option<Seat>,
    began: Instant,
}

impl Watch {
    pub fn new(limits: &Limits) -> Self {
        let now = Instant::now();
        Self {
            deadline: limits.timeout.and_then(|timeout| now.checked_add(timeout)),
            max_memory: limits.max_memory,
            cancels: limits.cancel.iter().cloned().collect(),
            threads: limits.threads.clone().map_or_else(OnceLock::new, OnceLock::from).into(),
            turn: Mutex::new(Turn { seat: None, began: now }).into(),
        }
    }

    /// The same limits for another thread, which `cancel` also stops.
    pub fn fork(&self, cancel: &Cancel) -> Self {
        Self {
            deadline: self.deadline,
            max_memory: self.max_memory,
            cancels: self.cancels.iter().chain([cancel]).cloned().collect(),
            threads: Arc::new(self.threads().clone().into()),
            turn: Mutex::new(Turn { seat: None, began: Instant::now() }).into(),
        }
    }

    /// Those that the caller gave, or else this call's own, where it has the first seat.
    pub fn threads(&self) -> &Threads {
        self.threads.get_or_init(|| {
            let threads = Threads::default();
            self.turn().seat = Some(threads.claim(1));
            threads
        })
    }

    /// Waits for `seat`, and from then on works only while it has it.
    pub fn take(&self, seat: Seat) -> Bounded<()> {
        self.wait_for(self.turn().seat.insert(seat))
    }

    /// Gives up the seat, so as to wait for other threads.
    pub fn stand(&self) {
        self.turn().seat = None;
    }

    /// From now on it stops when the process has taken half of what it may still take.
    pub fn halve_memory(&mut self) {
        self.max_memory = memory::resident().map(|resident| resident + self.memory_left() / 2);
    }

    pub fn memory_left(&self) -> u64 {
        memory::headroom(self.max_memory)
    }

    /// Fails if a limit is reached. It may first let other threads work.
    pub fn check(&self) -> Bounded<()> {
        let now = self.time_unless_stopped()?;
        let mut turn = self.turn();
        if now.saturating_duration_since(turn.began) >= TIME_BETWEEN_MEMORY_CHECKS {
            if memory::is_exhausted(self.max_memory) {
                return Err(Stop::Memory);
            }
            if let Some(seat) = &mut turn.seat {
                seat.offer();
                self.wait_for(seat)?;
            }
            turn.began = Instant::now();
        }
        Ok(())
    }

    fn time_unless_stopped(&self) -> Bounded<Instant> {
        if self.cancels.iter().any(Cancel::is_cancelled) {
            return Err(Stop::Cancelled);
        }
        let now = Instant::now();
        if self.deadline.is_some_and(|deadline| now >= deadline) {
            Err(Stop::Time)
        } else {
            Ok(now)
        }
    }

    fn wait_for(&self, seat: &mut Seat) -> Bounded<()> {
        while !seat.wait(TIME_BETWEEN_WAKINGS) {
            self.time_unless_stopped()?;
        }
        Ok(())
    }

    fn turn(&self) -> MutexGuard<'_, Turn> {
        self.turn.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

//! A measure of work that does not depend on scheduling.
//!
//! How many steps an operation takes depends on what the cache has lost and on which worker came
//! first. Which subproblems it meets does not: a result is cached only after all subproblems below
//! it were met. So the *distinct* subproblems since the cache was last emptied are the same in
//! every run. They are counted exactly, but only on a sample of the levels.

use crate::bdd::cache::{Key, mix};
use rustc_hash::FxHashSet;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// Primes, since levels repeat in blocks. Counting a subproblem costs as much as solving it.
const STRIDES: [u32; 6] = [61, 29, 13, 7, 3, 1];
const FEWEST_SAMPLED_LEVELS: u32 = 6;
/// Enough that workers seldom want the same one.
const SHARDS: usize = 32;

pub struct Subproblems {
    shards: [Mutex<FxHashSet<Key>>; SHARDS],
    count: AtomicU64,
    stride: u32,
    is_sampled: Vec<bool>,
}

impl Subproblems {
    pub fn new(levels: u32) -> Self {
        let stride = STRIDES
            .into_iter()
            .find(|stride| levels / stride >= FEWEST_SAMPLED_LEVELS)
            .unwrap_or(1);
        let is_sampled =
            (0..levels.next_multiple_of(stride)).map(|level| level % stride == 0).collect();
        Self { shards: Default::default(), count: AtomicU64::new(0), stride, is_sampled }
    }

    #[inline]
    pub fn samples(&self, level: u32) -> bool {
        self.is_sampled[level as usize]
    }

    /// Takes note of a subproblem on a sampled level.
    pub fn meet(&self, key: Key) {
        let shard = (mix(key.operation, key.left, key.right) >> 32) as usize % SHARDS;
        if self.shards[shard].lock().unwrap_or_else(PoisonError::into_inner).insert(key) {
            self.count.fetch_add(1, Relaxed);
        }
    }

    /// An estimate of the distinct subproblems on all levels.
    pub fn steps(&self) -> u64 {
        self.count.load(Relaxed) * u64::from(self.stride)
    }

    /// Call it exactly when the cache is emptied.
    pub fn restart(&mut self) {
        for shard in &mut self.shards {
            shard.get_mut().unwrap_or_else(PoisonError::into_inner).clear();
        }
        *self.count.get_mut() = 0;
        // Other levels each time, so that none stays unseen.
        self.is_sampled.rotate_right(self.stride as usize / 2);
    }
}

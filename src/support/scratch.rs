//! A map for inner loops that would otherwise allocate or clear a vector each time round.

use super::Id;
use std::marker::PhantomData;

/// A map from ids that is emptied in constant time.
pub struct ScratchMap<I, T> {
    /// An entry counts only if it has the current stamp.
    entries: Vec<(u32, T)>,
    stamp: u32,
    ids: PhantomData<I>,
}

impl<I, T> Default for ScratchMap<I, T> {
    fn default() -> Self {
        Self { entries: Vec::new(), stamp: 0, ids: PhantomData }
    }
}

impl<I: Id, T: Copy + Default> ScratchMap<I, T> {
    /// Empties it, for ids below `count`. Every use begins with this.
    #[inline]
    pub fn reset(&mut self, count: usize) {
        if self.stamp == u32::MAX {
            *self = Self::default();
        }
        self.stamp += 1;
        if self.entries.len() < count {
            self.entries.resize(count, (0, T::default()));
        }
    }

    #[inline]
    pub fn get(&self, id: I) -> Option<T> {
        let (stamp, value) = self.entries[id.index()];
        (stamp == self.stamp).then_some(value)
    }

    #[inline]
    pub fn contains(&self, id: I) -> bool {
        self.entries[id.index()].0 == self.stamp
    }

    #[inline]
    pub fn set(&mut self, id: I, value: T) {
        self.entries[id.index()] = (self.stamp, value);
    }

    /// Sets the value unless there is one, and tells whether it did.
    #[inline]
    pub fn insert(&mut self, id: I, value: T) -> bool {
        let is_new = !self.contains(id);
        if is_new {
            self.set(id, value);
        }
        is_new
    }

    #[inline]
    pub fn remove(&mut self, id: I) {
        self.entries[id.index()].0 = 0;
    }
}

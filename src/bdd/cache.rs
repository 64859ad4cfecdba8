//! Results of recent operations. A new one overwrites whatever has its slot.

use super::Function;

/// An operation and its operands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key {
    pub operation: u32,
    pub left: Function,
    pub right: Function,
}

/// No operation asks for two constants, so this key marks a free slot.
const FREE: Key = Key { operation: 0, left: Function::FALSE, right: Function::FALSE };

/// A small cache costs nothing to set up, and most automata need no more.
const FEWEST_SLOTS: usize = 1 << 8;
/// 2 MiB, which the processor holds close by. A larger cache makes every step slower.
pub const NEAR_SLOTS: usize = 1 << 17;
/// 128 MiB.
pub const MOST_SLOTS: usize = 1 << 23;

pub struct Cache {
    slots: Vec<(Key, Function)>,
    /// Results that were stored since it last grew, or a large one began an operation.
    stored: usize,
}

impl Cache {
    pub fn new() -> Self {
        Self { slots: vec![(FREE, Function::FALSE); FEWEST_SLOTS], stored: 0 }
    }

    #[inline]
    fn slot(&self, key: Key) -> usize {
        (mix(key.operation, key.left, key.right) >> 32) as usize & (self.slots.len() - 1)
    }

    #[inline]
    pub fn get(&self, key: Key) -> Option<Function> {
        let (stored, result) = self.slots[self.slot(key)];
        (stored == key).then_some(result)
    }

    #[inline]
    pub fn put(&mut self, key: Key, result: Function) {
        let slot = self.slot(key);
        self.slots[slot] = (key, result);
        self.stored += 1;
    }

    /// Past a modest size it grows only if one operation needs it to, which could otherwise
    /// take exponential time.
    #[inline]
    pub fn begin_operation(&mut self) {
        if self.slots.len() >= NEAR_SLOTS {
            self.stored = 0;
        }
    }

    /// Whether it has been overwritten so often that growing costs less than has been lost.
    #[inline]
    pub fn is_worn(&self) -> bool {
        self.stored > 2 * self.slots.len()
    }

    /// Doubles if `has_room` for that many bytes.
    #[cold]
    pub fn grow(&mut self, has_room: impl FnOnce(usize) -> bool) {
        self.stored = 0;
        if self.slots.len() < MOST_SLOTS && has_room(4 * size_of_val(&self.slots[..])) {
            // A key's slot gains one high bit, so the right half holds it if the left does not.
            self.slots.extend_from_within(..);
        }
    }

    /// Keeps the results whose nodes all have a new place.
    pub fn relocate(&mut self, moved: impl Fn(Function) -> Option<Function>) {
        let free = vec![(FREE, Function::FALSE); self.slots.len()];
        for (key, result) in std::mem::replace(&mut self.slots, free) {
            if key != FREE
                && let Some(left) = moved(key.left)
                && let Some(right) = moved(key.right)
                && let Some(result) = moved(result)
            {
                let key = Key { left, right, ..key };
                let slot = self.slot(key);
                self.slots[slot] = (key, result);
            }
        }
    }
}

/// A hash whose high half depends on all of its arguments.
#[inline]
pub fn mix(tag: u32, a: Function, b: Function) -> u64 {
    let pair = u64::from(a.0) << 32 | u64::from(b.0);
    let wide = u128::from(pair ^ u64::from(tag).wrapping_mul(0xd6e8_feb8_6659_fd93))
        * 0x9e37_79b9_7f4a_7c15;
    (wide >> 64) as u64 ^ wide as u64 ^ (wide >> 32) as u64
}

//! Results of recent operations, which workers share without a lock.

use crate::bdd::Function;
use crate::bdd::cache::{Key, MOST_SLOTS, mix};
use crate::support::Budget;
use portable_atomic::AtomicU128;
use std::sync::atomic::Ordering::{Acquire, Release};

/// A slot has a key above its result. No operation asks for two constants, so 0 is a free one.
pub struct Memo(Vec<AtomicU128>);

#[inline(always)]
fn pack(key: Key) -> u128 {
    u128::from(key.left.id()) << 96
        | u128::from(key.right.id()) << 64
        | u128::from(key.operation) << 32
}

impl Memo {
    /// `slots` is a power of two.
    pub fn new(slots: usize) -> Self {
        Self(std::iter::repeat_with(AtomicU128::default).take(slots).collect())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    fn slot(&self, key: Key) -> &AtomicU128 {
        &self.0[(mix(key.operation, key.left, key.right) >> 32) as usize & (self.0.len() - 1)]
    }

    #[inline(always)]
    pub fn get(&self, key: Key) -> Option<Function> {
        let entry = self.slot(key).load(Acquire);
        (entry >> 32 == pack(key) >> 32).then_some(Function(entry as u32))
    }

    #[inline(always)]
    pub fn put(&self, key: Key, result: Function) {
        self.slot(key).store(pack(key) | u128::from(result.id()), Release);
    }

    pub fn clear(&mut self) {
        self.0.iter_mut().for_each(|slot| *slot.get_mut() = 0);
    }

    /// False if there is no room.
    pub fn double(&mut self, budget: &Budget) -> bool {
        let slots = self.0.len();
        if slots >= MOST_SLOTS || budget.reserve(4 * size_of_val(&self.0[..])).is_err() {
            return false;
        }
        // A key's slot gains one high bit, so the right half holds it if the left does not.
        self.0.reserve_exact(slots);
        for slot in 0..slots {
            let entry = *self.0[slot].get_mut();
            self.0.push(AtomicU128::new(entry));
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slot_answers_only_its_own_key() {
        let ([f, g, result], memo) = ([1, 2, 3].map(Function::of_node), Memo::new(1));
        let key = Key { operation: 1, left: f, right: g };
        memo.put(key, result);
        assert_eq!(memo.get(key), Some(result));
        for other in [Key { operation: 2, ..key }, Key { left: !f, ..key }, Key { right: f, ..key }]
        {
            assert_eq!(memo.get(other), None);
        }
    }
}

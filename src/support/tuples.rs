//! Hash-consing for sequences of integers.

use super::Id;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::marker::PhantomData;

/// Numbers distinct sequences from 0, all stored in one allocation.
#[derive(Clone, Default)]
pub struct Tuples<I> {
    words: Vec<u32>,
    ends: Vec<usize>,
    /// A sequence's number beside its hash, so that growing reads no sequence.
    table: HashTable<(u32, u32)>,
    ids: PhantomData<I>,
}

impl<I: Id> Tuples<I> {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, id: I) -> &[u32] {
        slice(&self.words, &self.ends, id.word())
    }

    pub fn find(&self, tuple: &[u32]) -> Option<I> {
        let hash = FxBuildHasher.hash_one(tuple) as u32;
        let same = |&(id, h): &(u32, u32)| h == hash && slice(&self.words, &self.ends, id) == tuple;
        self.table.find(widen(hash), same).map(|entry| I::from_word(entry.0))
    }

    /// The number of `tuple`, which is the old [`len`](Self::len) if it is new.
    #[inline]
    pub fn intern(&mut self, tuple: &[u32]) -> I {
        let hash = FxBuildHasher.hash_one(tuple) as u32;
        let same = |&(id, h): &(u32, u32)| h == hash && slice(&self.words, &self.ends, id) == tuple;
        match self.table.entry(widen(hash), same, |entry| widen(entry.1)) {
            Entry::Occupied(entry) => I::from_word(entry.get().0),
            Entry::Vacant(entry) => {
                let id = self.ends.len() as u32;
                entry.insert((id, hash));
                self.words.extend_from_slice(tuple);
                self.ends.push(self.words.len());
                I::from_word(id)
            }
        }
    }
}

#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

#[inline]
fn slice<'a>(words: &'a [u32], ends: &[usize], id: u32) -> &'a [u32] {
    let start = if id == 0 { 0 } else { ends[id as usize - 1] };
    &words[start..ends[id as usize]]
}

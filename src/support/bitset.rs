//! Sets of ids: states of a block, or colours.

use super::Id;
use std::cmp::Ordering;
use std::marker::PhantomData;

/// A bitset that allocates nothing below 64 and is sparse above.
///
/// Most blocks and conditions fit one word, while a few have thousands of
/// members of which a handful are set at a time.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BitSet<I = u32> {
    low: u64,
    /// Words by ascending index, from 1. None is zero.
    high: Vec<(u32, u64)>,
    members: PhantomData<I>,
}

impl<I: Id> BitSet<I> {
    pub const fn new() -> Self {
        Self { low: 0, high: Vec::new(), members: PhantomData }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.low == 0 && self.high.is_empty()
    }

    pub fn len(&self) -> usize {
        self.words().map(|(_, word)| word.count_ones() as usize).sum()
    }

    #[inline]
    pub fn contains(&self, member: I) -> bool {
        let member = member.word();
        self.word(member / 64) >> (member % 64) & 1 == 1
    }

    #[inline]
    pub fn insert(&mut self, member: I) {
        let member = member.word();
        let (index, bit) = (member / 64, 1 << (member % 64));
        if index == 0 {
            self.low |= bit;
            return;
        }
        match self.high.binary_search_by_key(&index, |word| word.0) {
            Ok(at) => self.high[at].1 |= bit,
            Err(at) => self.high.insert(at, (index, bit)),
        }
    }

    #[inline]
    pub fn union(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a | b)
    }

    #[inline]
    pub fn intersection(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a & b)
    }

    #[inline]
    pub fn minus(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a & !b)
    }

    /// Flips the members of `other`.
    pub fn toggled(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a ^ b)
    }

    #[inline]
    pub fn add_all(&mut self, other: &Self) {
        if other.high.is_empty() {
            self.low |= other.low;
        } else {
            *self = self.union(other);
        }
    }

    #[inline]
    pub fn is_subset(&self, other: &Self) -> bool {
        self.low & !other.low == 0 && self.high.iter().all(|&(i, word)| word & !other.word(i) == 0)
    }

    #[inline]
    pub fn intersects(&self, other: &Self) -> bool {
        self.low & other.low != 0 || self.high.iter().any(|&(i, word)| word & other.word(i) != 0)
    }

    /// The members in ascending order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = I> + '_ {
        let (mut base, mut word, mut rest) = (0, self.low, self.high.iter());
        std::iter::from_fn(move || {
            if word == 0 {
                let &(index, next) = rest.next()?;
                (base, word) = (index * 64, next);
            }
            let bit = word.trailing_zeros();
            word &= word - 1;
            Some(I::from_word(base + bit))
        })
    }

    /// Appends a canonical, self-delimiting encoding.
    #[inline]
    pub fn encode(&self, out: &mut Vec<u32>) {
        out.extend([self.low as u32, (self.low >> 32) as u32, self.high.len() as u32]);
        for &(index, word) in &self.high {
            out.extend([word as u32, (word >> 32) as u32, index]);
        }
    }

    /// Takes one encoded set off the front of `input`.
    #[inline]
    pub fn decode(input: &mut &[u32]) -> Self {
        let word = |triple: &[u32]| u64::from(triple[0]) | u64::from(triple[1]) << 32;
        let (encoded, rest) = input.split_at(3 + 3 * input[2] as usize);
        *input = rest;
        let high = encoded[3..].chunks(3).map(|triple| (triple[2], word(triple))).collect();
        Self { low: word(encoded), high, members: PhantomData }
    }

    fn words(&self) -> impl Iterator<Item = (u32, u64)> + '_ {
        std::iter::once((0, self.low)).chain(self.high.iter().copied())
    }

    #[inline]
    fn word(&self, index: u32) -> u64 {
        if index == 0 {
            return self.low;
        }
        self.high.binary_search_by_key(&index, |word| word.0).map_or(0, |at| self.high[at].1)
    }

    #[inline]
    fn combine(&self, other: &Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        let mut high = Vec::new();
        let (mut i, mut j) = (0, 0);
        while i < self.high.len() || j < other.high.len() {
            let (left, a) = self.high.get(i).copied().unwrap_or((u32::MAX, 0));
            let (right, b) = other.high.get(j).copied().unwrap_or((u32::MAX, 0));
            let word = match left.cmp(&right) {
                Ordering::Less => operation(a, 0),
                Ordering::Equal => operation(a, b),
                Ordering::Greater => operation(0, b),
            };
            if word != 0 {
                high.push((left.min(right), word));
            }
            i += usize::from(left <= right);
            j += usize::from(right <= left);
        }
        Self { low: operation(self.low, other.low), high, members: PhantomData }
    }
}

impl<I: Id> Extend<I> for BitSet<I> {
    #[inline]
    fn extend<M: IntoIterator<Item = I>>(&mut self, members: M) {
        members.into_iter().for_each(|member| self.insert(member));
    }
}

impl<I: Id> FromIterator<I> for BitSet<I> {
    #[inline]
    fn from_iter<M: IntoIterator<Item = I>>(members: M) -> Self {
        let mut set = Self::new();
        set.extend(members);
        set
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn agrees_with_a_tree_set() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let range = [8, 70, 300][rng.usize(..3)];
            let mut draw =
                || -> BTreeSet<u32> { (0..rng.u32(..9)).map(|_| rng.u32(..range)).collect() };
            let (a, b) = (draw(), draw());
            let set = |members: &BTreeSet<u32>| members.iter().rev().copied().collect::<BitSet>();
            let (x, y) = (set(&a), set(&b));
            assert!(x.iter().eq(a.iter().copied()));
            assert_eq!(x.len(), a.len());
            assert_eq!(x.union(&y), set(&(&a | &b)));
            assert_eq!(x.intersection(&y), set(&(&a & &b)));
            assert_eq!(x.minus(&y), set(&(&a - &b)));
            assert_eq!(x.toggled(&y), set(&(&a ^ &b)));
            assert_eq!(x.is_subset(&y), a.is_subset(&b));
            assert_eq!(x.intersects(&y), !a.is_disjoint(&b));
            let mut words = Vec::new();
            x.encode(&mut words);
            y.encode(&mut words);
            let rest = &mut &words[..];
            assert_eq!((BitSet::decode(rest), BitSet::decode(rest)), (x, y));
        }
    }
}

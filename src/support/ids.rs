//! Numbers that say what they number.

use std::hash::Hash;
use std::marker::PhantomData;

/// A vector that only `I` can index.
pub type IdVec<I, T> = typed_index_collections::TiVec<I, T>;

/// A number below 2³², from 0 and without gaps.
pub trait Id: Copy + Ord + Hash + Default {
    /// The inverse of [`word`](Self::word).
    fn from_word(word: u32) -> Self;
    /// For hash-consing among other words.
    fn word(self) -> u32;

    #[inline]
    fn new(index: usize) -> Self {
        debug_assert!(u32::try_from(index).is_ok());
        Self::from_word(index as u32)
    }

    #[inline]
    fn index(self) -> usize {
        self.word() as usize
    }

    /// The first `count` of them.
    #[inline]
    fn range(count: usize) -> Ids<Self> {
        Ids::between(Self::new(0), Self::new(count))
    }
}

/// For positions that have no type of their own.
impl Id for u32 {
    #[inline]
    fn from_word(word: u32) -> Self {
        word
    }

    #[inline]
    fn word(self) -> u32 {
        self
    }
}

/// Declares types of [`Id`]. Adding a count to one shifts it.
macro_rules! ids {
    ($($(#[$doc:meta])* $visibility:vis struct $name:ident;)+) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        $visibility struct $name(u32);

        impl $name {
            #[allow(dead_code, reason = "not every kind has a special first one")]
            pub const FIRST: Self = Self(0);
        }

        impl $crate::support::Id for $name {
            #[inline]
            fn from_word(word: u32) -> Self {
                Self(word)
            }

            #[inline]
            fn word(self) -> u32 {
                self.0
            }
        }

        impl From<usize> for $name {
            #[inline]
            fn from(index: usize) -> Self {
                $crate::support::Id::new(index)
            }
        }

        impl From<$name> for usize {
            #[inline]
            fn from(id: $name) -> Self {
                $crate::support::Id::index(id)
            }
        }

        impl std::ops::Add<usize> for $name {
            type Output = Self;
            #[inline]
            fn add(self, count: usize) -> Self {
                (usize::from(self) + count).into()
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(f)
            }
        }
    )+};
}
pub(crate) use ids;

/// Consecutive ids.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Ids<I>(std::ops::Range<u32>, PhantomData<I>);

impl<I: Id> Ids<I> {
    /// From `start` up to, and without, `end`.
    #[inline]
    pub fn between(start: I, end: I) -> Self {
        Self(start.word()..end.word(), PhantomData)
    }
}

impl<I: Id> Iterator for Ids<I> {
    type Item = I;

    #[inline]
    fn next(&mut self) -> Option<I> {
        self.0.next().map(I::from_word)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<I: Id> DoubleEndedIterator for Ids<I> {
    #[inline]
    fn next_back(&mut self) -> Option<I> {
        self.0.next_back().map(I::from_word)
    }
}

impl<I: Id> ExactSizeIterator for Ids<I> {}

//! Ids for values, in the order of their first appearance.

use super::{Distinct, Id};
use std::hash::Hash;
use std::marker::PhantomData;

#[derive(Clone, Debug)]
pub struct Numbering<I, T>(Distinct<T>, PhantomData<I>);

impl<I, T> Default for Numbering<I, T> {
    fn default() -> Self {
        Self(Distinct::default(), PhantomData)
    }
}

impl<I: Id, T: Eq + Hash> Numbering<I, T> {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The id of `value`, which is the old [`len`](Self::len) if it is new.
    #[inline]
    pub fn number(&mut self, value: T) -> I {
        I::new(self.0.insert_full(value).0)
    }

    pub fn find(&self, value: &T) -> Option<I> {
        self.0.get_index_of(value).map(I::new)
    }

    #[inline]
    pub fn get(&self, id: I) -> Option<&T> {
        self.0.get_index(id.index())
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &T> + Clone {
        self.0.iter()
    }

    pub fn entries(&self) -> impl Iterator<Item = (I, &T)> {
        I::range(self.len()).zip(&self.0)
    }

    pub fn into_values(self) -> impl Iterator<Item = T> {
        self.0.into_iter()
    }
}

impl<I: Id, T> std::ops::Index<I> for Numbering<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}

impl<I, T: Eq + Hash> FromIterator<T> for Numbering<I, T> {
    fn from_iter<V: IntoIterator<Item = T>>(values: V) -> Self {
        Self(values.into_iter().collect(), PhantomData)
    }
}

//! A list of values for each id, all in one allocation.

use super::Id;
use std::marker::PhantomData;

pub struct Groups<I, T> {
    starts: Vec<u32>,
    values: Vec<T>,
    ids: PhantomData<I>,
}

impl<I: Id, T: Copy + Default> Groups<I, T> {
    /// The ids are below `count`. Each one's values keep their order.
    pub fn new(count: usize, entries: impl DoubleEndedIterator<Item = (I, T)> + Clone) -> Self {
        let mut starts = vec![0; count + 1];
        entries.clone().for_each(|(id, _)| starts[id.index()] += 1);
        (0..count).for_each(|id| starts[id + 1] += starts[id]);
        let mut values = vec![T::default(); starts[count].index()];
        for (id, value) in entries.rev() {
            starts[id.index()] -= 1;
            values[starts[id.index()].index()] = value;
        }
        Self { starts, values, ids: PhantomData }
    }

    /// All values, by ascending id.
    pub fn into_values(self) -> Vec<T> {
        self.values
    }
}

impl<I: Id, T> std::ops::Index<I> for Groups<I, T> {
    type Output = [T];

    #[inline]
    fn index(&self, id: I) -> &[T] {
        &self.values[self.starts[id.index()].index()..self.starts[id.index() + 1].index()]
    }
}

//! The sets of colours that a graph uses, so that an edge holds one number.

use super::Colours;
use crate::support::{Id, IdVec, Numbering, ids};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

ids! {
    /// A set of colours, as its position in a [`Palette`].
    pub struct Marks;
}

/// The empty set of colours, in every palette.
pub const NO_MARKS: Marks = Marks::FIRST;

/// Equal marks mean equal colours. The converse holds for marks from [`intern`](Self::intern).
#[derive(Clone, Debug)]
pub struct Palette {
    sets: IdVec<Marks, Colours>,
    /// The first marks of each set but the empty one.
    index: HashTable<Marks>,
}

impl Default for Palette {
    fn default() -> Self {
        Self { sets: vec![Colours::new()].into(), index: HashTable::new() }
    }
}

impl Palette {
    pub fn len(&self) -> usize {
        self.sets.len()
    }

    /// Something for each marks.
    pub fn map<T>(&self, change: impl FnMut(&Colours) -> T) -> IdVec<Marks, T> {
        self.sets.iter().map(change).collect()
    }

    #[inline]
    pub fn intern(&mut self, colours: Colours) -> Marks {
        self.find(&colours).unwrap_or_else(|| self.push(colours))
    }

    #[inline]
    fn find(&self, colours: &Colours) -> Option<Marks> {
        if colours.is_empty() {
            return Some(NO_MARKS);
        }
        let hash = FxBuildHasher.hash_one(colours);
        self.index.find(hash, |&marks| self.sets[marks] == *colours).copied()
    }

    fn push(&mut self, colours: Colours) -> Marks {
        let marks = self.sets.push_and_get_key(colours);
        let hash = |&marks: &Marks| FxBuildHasher.hash_one(&self.sets[marks]);
        self.index.insert_unique(hash(&marks), marks, hash);
        marks
    }
}

impl std::ops::Index<Marks> for Palette {
    type Output = Colours;

    #[inline]
    fn index(&self, marks: Marks) -> &Colours {
        &self.sets[marks]
    }
}

/// The marks of a product, which stand for pairs of its factors' marks until it is painted.
#[derive(Default)]
pub struct MarkPairs(Numbering<Marks, (Marks, Marks)>);

impl MarkPairs {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Never [`NO_MARKS`], since even a pair of those may be painted with colours.
    #[inline]
    pub fn marks(&mut self, left: Marks, right: Marks) -> Marks {
        self.0.number((left, right)) + 1
    }

    /// The colours that `right` gives the second factor come after the `shift` colours of the first.
    pub fn palette(
        &self,
        left: &Palette,
        shift: usize,
        right: impl Fn(Marks) -> Colours,
    ) -> Palette {
        let mut palette = Palette::default();
        for &(first, second) in self.0.iter() {
            let mut colours = left[first].clone();
            colours.extend(right(second).iter().map(|colour| colour + shift));
            // Different pairs can have the same colours, and each must keep its number.
            match palette.find(&colours) {
                Some(_) => palette.sets.push(colours),
                None => _ = palette.push(colours),
            }
        }
        debug_assert_eq!(Marks::new(palette.len()), Marks::new(self.len()) + 1);
        palette
    }
}

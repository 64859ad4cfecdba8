//! Disjoint sets of the numbers below a bound.

pub struct UnionFind(Vec<usize>);

impl UnionFind {
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// The least member of the set of `member`.
    pub fn root(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    pub fn join_all(&mut self, members: impl IntoIterator<Item = usize>) {
        members.into_iter().reduce(|first, other| {
            let (first, other) = (self.root(first), self.root(other));
            self.0[first.max(other)] = first.min(other);
            first
        });
    }
}

//! The order in which a search expands what it has reached.

/// Takes turns between two orders, so that it costs at most twice what the better one would.
///
/// Depth first closes cycles early, but gets lost among the many macrostates with one large `Reach`.
/// So the first item with each new `Reach` goes by its size: a counterexample is where the right side has few runs.
pub struct Agenda<T> {
    deepest: Vec<T>,
    by_size: Vec<Vec<T>>,
    /// No list of `by_size` before this one has an item.
    smallest: usize,
    is_turn_of_size: bool,
}

impl<T> Agenda<T> {
    pub fn new() -> Self {
        Self { deepest: Vec::new(), by_size: Vec::new(), smallest: 0, is_turn_of_size: false }
    }

    /// `novel_size` is that of its `Reach`, if that is new.
    pub fn push(&mut self, item: T, novel_size: Option<usize>) {
        let Some(size) = novel_size else { return self.deepest.push(item) };
        if self.by_size.len() <= size {
            self.by_size.resize_with(size + 1, Vec::new);
        }
        self.by_size[size].push(item);
        self.smallest = self.smallest.min(size);
    }

    pub fn pop(&mut self) -> Option<T> {
        self.is_turn_of_size = !self.is_turn_of_size;
        match self.is_turn_of_size {
            true => self.pop_smallest().or_else(|| self.deepest.pop()),
            false => self.deepest.pop().or_else(|| self.pop_smallest()),
        }
    }

    fn pop_smallest(&mut self) -> Option<T> {
        while self.by_size.get(self.smallest)?.is_empty() {
            self.smallest += 1;
        }
        self.by_size[self.smallest].pop()
    }
}

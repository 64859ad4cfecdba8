//! A table that grows, and never holds a node twice.

use super::apply::{self, Nodes, Operation};
use super::cache::{Cache, Key, mix};
use super::{Branch, Function, Table};
use crate::support::{Bounded, Budget, Stop};

const MOST_NODES: usize = 1 << 30;
const FEWEST_SLOTS: usize = 1 << 6;

pub struct Store {
    table: Table,
    /// The nodes by their hashes, with linear probing, and at most half full. A slot is 0 or a
    /// node's position. Its spare high bits repeat the hash, so most probes read no node.
    slots: Vec<u32>,
    cache: Cache,
}

impl std::ops::Deref for Store {
    type Target = Table;
    fn deref(&self) -> &Table {
        &self.table
    }
}

impl Store {
    pub fn new() -> Self {
        Self { table: Table::default(), slots: vec![0; FEWEST_SLOTS], cache: Cache::new() }
    }

    /// Goes on from `table`, whose functions keep their meaning.
    pub fn resume(table: Table, budget: &Budget) -> Bounded<Self> {
        budget.spend(2 * table.len())?;
        let mut store = Self { table, slots: Vec::new(), cache: Cache::new() };
        store.index((2 * store.len() + 2).next_power_of_two().max(FEWEST_SLOTS));
        Ok(store)
    }

    pub fn into_table(self) -> Table {
        self.table
    }

    /// Says that the calls from here on belong together, which lets the cache find its size.
    #[inline]
    pub fn begin_operation(&mut self) {
        self.cache.begin_operation();
    }

    #[inline]
    pub fn and(&mut self, f: Function, g: Function, budget: &Budget) -> Bounded<Function> {
        apply::and(&mut Metered { store: self, budget }, f, g)
    }

    /// Whether both can be true. It makes no node.
    pub fn intersects(&mut self, f: Function, g: Function, budget: &Budget) -> Bounded<bool> {
        apply::intersects(&mut Metered { store: self, budget }, f, g)
    }

    pub fn apply(
        &mut self,
        operation: Operation,
        operands: [Function; 2],
        budget: &Budget,
    ) -> Bounded<Function> {
        self.begin_operation();
        operation.apply(&mut Metered { store: self, budget }, operands)
    }

    /// The first slot to try for `branch`, and the bits that mark it there.
    #[inline]
    fn probe(&self, branch: Branch) -> (usize, u32) {
        let (hash, mask) = (mix(branch.variable, branch.low, branch.high), self.slots.len() - 1);
        ((hash >> 32) as usize & mask, hash as u32 & !(mask as u32))
    }

    /// A branch on `variable`, which lies above all of `low` and `high`.
    #[inline]
    pub fn node(
        &mut self,
        variable: u32,
        low: Function,
        high: Function,
        budget: &Budget,
    ) -> Bounded<Function> {
        if low == high {
            return Ok(low);
        }
        debug_assert!(variable < self.branch(low).variable.min(self.branch(high).variable));
        budget.spend(2)?;
        if 2 * self.len() >= self.slots.len() {
            self.grow(budget)?;
        }
        let negate = low.is_negated();
        let branch = Branch { variable, low: low.regular(), high: high.negated_if(negate) };
        let ((mut slot, mark), mask) = (self.probe(branch), self.slots.len() - 1);
        loop {
            let entry = self.slots[slot];
            if entry == 0 {
                self.slots[slot] = mark | self.len() as u32;
                self.table.0.push(branch);
                return Ok(Function::of_node(self.len() - 1).negated_if(negate));
            }
            let node = (entry ^ mark) as usize;
            if node <= mask && self.table.0[node] == branch {
                return Ok(Function::of_node(node).negated_if(negate));
            }
            slot = (slot + 1) & mask;
        }
    }

    #[cold]
    fn grow(&mut self, budget: &Budget) -> Bounded<()> {
        if self.len() >= MOST_NODES {
            return Err(Stop::Size);
        }
        budget.reserve(self.len() * (size_of::<Branch>() + 4 * size_of::<u32>()))?;
        self.table.0.reserve_exact(self.len());
        self.index(2 * self.slots.len());
        Ok(())
    }

    fn index(&mut self, slots: usize) {
        self.slots.clear();
        self.slots.resize(slots, 0);
        for node in 1..self.len() {
            let (mut slot, mark) = self.probe(self.table.0[node]);
            while self.slots[slot] != 0 {
                slot = (slot + 1) & (slots - 1);
            }
            self.slots[slot] = mark | node as u32;
        }
    }

    /// Drops the nodes that none of `roots` needs. Every other function becomes meaningless.
    pub fn collect(&mut self, roots: &mut [Function]) {
        const DEAD: u32 = u32::MAX;
        let nodes = &mut self.table.0;
        let mut places = vec![DEAD; nodes.len()];
        places[0] = 0;
        roots.iter().for_each(|root| places[root.node()] = 0);
        for (node, branch) in nodes.iter().enumerate().rev() {
            if places[node] != DEAD {
                (places[branch.low.node()], places[branch.high.node()]) = (0, 0);
            }
        }
        let moved = |places: &[u32], function: Function| {
            Function::of_node(places[function.node()] as usize).negated_if(function.is_negated())
        };
        let mut kept = 1;
        for node in 1..nodes.len() {
            if places[node] != DEAD {
                let Branch { variable, low, high } = nodes[node];
                nodes[kept] =
                    Branch { variable, low: moved(&places, low), high: moved(&places, high) };
                places[node] = kept as u32;
                kept += 1;
            }
        }
        nodes.truncate(kept);
        roots.iter_mut().for_each(|root| *root = moved(&places, *root));
        self.cache.relocate(|f| (places[f.node()] != DEAD).then(|| moved(&places, f)));
        self.index(self.slots.len());
    }
}

/// A store whose steps are paid from a budget, one by one.
struct Metered<'a> {
    store: &'a mut Store,
    budget: &'a Budget<'a>,
}

impl Nodes for Metered<'_> {
    type Halt = Stop;

    #[inline]
    fn branch(&self, function: Function) -> Branch {
        self.store.branch(function)
    }

    #[inline]
    fn node(&mut self, variable: u32, low: Function, high: Function) -> Bounded<Function> {
        self.store.node(variable, low, high, self.budget)
    }

    #[inline]
    fn recall(&self, key: Key) -> Option<Function> {
        self.store.cache.get(key)
    }

    #[inline]
    fn step(&mut self, _: Key, _: u32, work: usize) -> Bounded<()> {
        self.budget.spend(work)
    }

    #[inline(always)]
    fn remember(&mut self, key: Key, result: Function) -> Bounded<Function> {
        let cache = &mut self.store.cache;
        cache.put(key, result);
        if cache.is_worn() {
            cache.grow(|bytes| self.budget.reserve(bytes).is_ok());
        }
        Ok(result)
    }
}

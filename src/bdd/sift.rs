//! Looks for a better order of variables by sifting (Rudell, ICCAD 1993).
//!
//! It works on a copy with reference counts and a hash table for each variable, which the store
//! does without. So being interrupted costs nothing but the work.

use super::cache::mix;
use super::{Branch, Function, Table};
use crate::support::{Bounded, Budget, Id};
use hashbrown::HashTable;
use std::ops::Range;

/// A block stops moving in one direction once the size has grown by one part in this many.
const TOLERATED_GROWTH: usize = 10;
/// Swapping two variables costs about this much for each node that it looks at, or rebuilds.
const WORK_PER_VISIT: usize = 1;
const WORK_PER_REBUILD: usize = 10;

/// Functions in another order of variables.
pub struct Reordered {
    pub table: Table,
    pub roots: Vec<Function>,
    /// The old number of each new variable.
    pub order: Vec<u32>,
}

/// Moves `blocks`, which are consecutive and cover all variables, each as a whole.
/// It settles for what it has after about `effort`.
pub fn sift(
    table: &Table,
    roots: &[Function],
    blocks: &[Range<u32>],
    effort: u64,
    budget: &Budget,
) -> Bounded<Reordered> {
    let end = budget.spent().saturating_add(effort);
    let mut sifter = Sifter::new(table, roots, blocks, budget)?;
    let weight =
        |block: &Range<u32>| block.clone().map(|v| sifter.nodes_of[v.index()].len()).sum::<usize>();
    let mut turns: Vec<_> = blocks.iter().filter(|block| weight(block) > 0).cloned().collect();
    turns.sort_by_cached_key(|block| std::cmp::Reverse(weight(block)));
    for block in turns.iter().take_while(|_| budget.spent() < end) {
        sifter.place(block, end)?;
    }
    Ok(sifter.finish(roots))
}

#[derive(Clone, Copy)]
struct Node {
    branch: Branch,
    references: u32,
}

struct Sifter<'b> {
    /// A node keeps its position and its function. Variables keep their old numbers.
    nodes: Vec<Node>,
    free: Vec<u32>,
    nodes_of: Vec<HashTable<u32>>,
    /// The blocks in their present order.
    blocks: Vec<Range<u32>>,
    size: usize,
    rebuilt: Vec<u32>,
    budget: &'b Budget<'b>,
}

fn hash(branch: Branch) -> u64 {
    mix(0, branch.low, branch.high).rotate_left(32).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl<'b> Sifter<'b> {
    fn new(
        table: &Table,
        roots: &[Function],
        blocks: &[Range<u32>],
        budget: &'b Budget,
    ) -> Bounded<Self> {
        budget.spend(WORK_PER_REBUILD * table.len())?;
        budget.reserve(3 * size_of::<Node>() * table.len())?;
        let variables = blocks.last().map_or(0, |block| block.end.index());
        let mut sifter = Self {
            nodes: table.0.iter().map(|&branch| Node { branch, references: 0 }).collect(),
            free: Vec::new(),
            nodes_of: vec![HashTable::new(); variables],
            blocks: blocks.to_vec(),
            size: 0,
            rebuilt: Vec::new(),
            budget,
        };
        roots.iter().for_each(|&root| sifter.hold(root));
        for node in (1..table.len()).rev() {
            let Node { branch, references } = sifter.nodes[node];
            if references > 0 {
                [branch.low, branch.high].into_iter().for_each(|child| sifter.hold(child));
                sifter.list(u32::new(node));
                sifter.size += 1;
            }
        }
        Ok(sifter)
    }

    /// Tries `block` toward the nearer end and then the other, and leaves it where it was best.
    fn place(&mut self, block: &Range<u32>, end: u64) -> Bounded<()> {
        let mut position = self.blocks.iter().take_while(|other| *other != block).count();
        let (start, last) = (position, self.blocks.len() - 1);
        let (mut least, mut best) = (self.size, position);
        for target in if 2 * start > last { [last, 0] } else { [0, last] } {
            self.carry(&mut position, start)?;
            let mut least_this_way = self.size;
            while position != target
                && self.size <= least_this_way + least_this_way / TOLERATED_GROWTH
                && self.budget.spent() < end
            {
                let next = if target > position { position + 1 } else { position - 1 };
                self.carry(&mut position, next)?;
                least_this_way = least_this_way.min(self.size);
                if self.size < least {
                    (least, best) = (self.size, position);
                }
            }
        }
        self.carry(&mut position, best)
    }

    fn carry(&mut self, position: &mut usize, target: usize) -> Bounded<()> {
        while *position != target {
            let upper = if target > *position { *position } else { *position - 1 };
            for rising in self.blocks[upper + 1].clone() {
                for sinking in self.blocks[upper].clone().rev() {
                    self.swap(sinking, rising)?;
                }
            }
            self.blocks.swap(upper, upper + 1);
            *position = if target > *position { upper + 1 } else { upper };
        }
        Ok(())
    }

    /// `upper` is just above `lower`, and ends just below it.
    fn swap(&mut self, upper: u32, lower: u32) -> Bounded<()> {
        if self.nodes_of[lower.index()].is_empty() {
            return self.budget.spend(WORK_PER_VISIT);
        }
        let (mut rebuilt, nodes) = (std::mem::take(&mut self.rebuilt), &self.nodes);
        let tests_lower = |child: Function| nodes[child.node()].branch.variable == lower;
        let own = &mut self.nodes_of[upper.index()];
        let visited = own.len();
        rebuilt.extend(own.extract_if(|node| {
            let branch = nodes[node.index()].branch;
            tests_lower(branch.low) || tests_lower(branch.high)
        }));
        self.budget.spend(WORK_PER_VISIT * (1 + visited) + WORK_PER_REBUILD * rebuilt.len())?;
        for node in rebuilt.drain(..) {
            let Branch { low, high, .. } = self.nodes[node.index()].branch;
            let ([low_low, low_high], [high_low, high_high]) =
                (self.halves(low, lower), self.halves(high, lower));
            let (if_false, if_true) =
                (self.node(upper, low_low, high_low), self.node(upper, low_high, high_high));
            self.nodes[node.index()].branch =
                Branch { variable: lower, low: if_false, high: if_true };
            self.list(node);
            [low, high].into_iter().for_each(|child| self.release(child));
        }
        self.rebuilt = rebuilt;
        // A table that was once large would slow every later visit.
        let (own, nodes) = (&mut self.nodes_of[upper.index()], &self.nodes);
        if own.capacity() > 64 + 8 * own.len() {
            own.shrink_to(2 * own.len(), |node| hash(nodes[node.index()].branch));
        }
        Ok(())
    }

    fn halves(&self, function: Function, variable: u32) -> [Function; 2] {
        match self.nodes[function.node()].branch {
            branch if branch.variable != variable => [function; 2],
            Branch { low, high, .. } => {
                [low, high].map(|half| half.negated_if(function.is_negated()))
            }
        }
    }

    /// The function with these halves, held once more.
    fn node(&mut self, variable: u32, low: Function, high: Function) -> Function {
        let negate = low.is_negated();
        let branch = Branch { variable, low: low.regular(), high: high.negated_if(negate) };
        let is_same = |node: &u32| self.nodes[node.index()].branch == branch;
        let function = if low == high {
            low
        } else if let Some(known) = self.nodes_of[variable.index()].find(hash(branch), is_same) {
            Function::of_node(known.index()).negated_if(negate)
        } else {
            let fresh = Node { branch, references: 0 };
            let node = self.free.pop().unwrap_or_else(|| {
                self.nodes.push(fresh);
                u32::new(self.nodes.len() - 1)
            });
            self.nodes[node.index()] = fresh;
            [low, high].into_iter().for_each(|child| self.hold(child));
            self.list(node);
            self.size += 1;
            Function::of_node(node.index()).negated_if(negate)
        };
        self.hold(function);
        function
    }

    fn list(&mut self, node: u32) {
        let hash_of = |node: &u32| hash(self.nodes[node.index()].branch);
        let variable = self.nodes[node.index()].branch.variable;
        self.nodes_of[variable.index()].insert_unique(hash_of(&node), node, hash_of);
    }

    fn hold(&mut self, function: Function) {
        self.nodes[function.node()].references += u32::from(!function.is_constant());
    }

    fn release(&mut self, function: Function) {
        if function.is_constant() {
            return;
        }
        let node = &mut self.nodes[function.node()];
        node.references -= 1;
        if let Node { branch, references: 0 } = *node {
            let position = u32::new(function.node());
            let entry = self.nodes_of[branch.variable.index()]
                .find_entry(hash(branch), |&other| other == position);
            entry.expect("every live node is listed").remove();
            self.free.push(position);
            self.size -= 1;
            [branch.low, branch.high].into_iter().for_each(|child| self.release(child));
        }
    }

    fn finish(self, roots: &[Function]) -> Reordered {
        let order: Vec<u32> = self.blocks.into_iter().flatten().collect();
        let (mut table, mut places) = (Table::default(), vec![Function::FALSE; self.nodes.len()]);
        let moved = |places: &[Function], f: Function| places[f.node()].negated_if(f.is_negated());
        for (variable, old) in u32::range(order.len()).zip(&order).rev() {
            for node in &self.nodes_of[old.index()] {
                let Branch { low, high, .. } = self.nodes[node.index()].branch;
                places[node.index()] = Function::of_node(table.len());
                table.0.push(Branch {
                    variable,
                    low: moved(&places, low),
                    high: moved(&places, high),
                });
            }
        }
        Reordered { table, roots: roots.iter().map(|&root| moved(&places, root)).collect(), order }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bdd::Store;
    use crate::support::Phase;

    #[test]
    fn sifting_keeps_functions_and_blocks_and_finds_pairs() {
        let (budget, mut rng) = (&Budget::unlimited(Phase::Analysing), fastrand::Rng::with_seed(1));
        for round in 0..30 {
            let mut store = Store::new();
            let mut pool: Vec<_> = (0..10)
                .map(|v| store.node(v, Function::FALSE, Function::TRUE, budget).unwrap())
                .collect();
            let mut roots = vec![Function::TRUE];
            for v in 0..5 {
                let pair = store.and(pool[v], pool[5 + v], budget).unwrap();
                roots[0] = store.and(roots[0], !pair, budget).unwrap();
            }
            for _ in 0..3 * round {
                let [f, g] = [(); 2].map(|()| pool[rng.usize(..pool.len())].negated_if(rng.bool()));
                pool.push(store.and(f, g, budget).unwrap());
                roots.extend(rng.bool().then_some(!pool[pool.len() - 1]));
            }
            let blocks = match round {
                0 => (0..10).map(|v| v..v + 1).collect(),
                _ => vec![0..2, 2..3, 3..6, 6..7, 7..8, 8..10],
            };
            let sifted = sift(&store, &roots, &blocks, u64::MAX, budget).unwrap();
            assert!(sifted.table.len() <= if round == 0 { 11 } else { store.len() });
            assert_eq!(
                sifted.table.len(),
                1 + sifted.table.nodes_under(sifted.roots.clone()).len()
            );
            assert!(blocks.iter().all(|block| {
                sifted.order.windows(block.len()).any(|run| run.iter().copied().eq(block.clone()))
            }));
            for (row, (&old, &new)) in (0..1024)
                .flat_map(|row| roots.iter().zip(&sifted.roots).map(move |pair| (row, pair)))
            {
                let value = |variable: u32| row >> variable & 1 == 1;
                assert_eq!(
                    store.holds(old, value),
                    sifted.table.holds(new, |v| value(sifted.order[v.index()]))
                );
            }
        }
    }
}

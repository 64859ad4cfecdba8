//! The recursive operations.

use super::cache::Key;
use super::{Branch, Function, Store};
use crate::support::{Bounded, Budget};

/// The operations in the cache. Each set of quantified variables has a further one.
const AND: u32 = 0;
const SHIFT_DOWN: u32 = 1;
const SHIFT_UP: u32 = 2;
const INTERSECTS: u32 = 3;
const FIRST_QUANTIFIER: u32 = 4;

/// Some variables to quantify: those whose entry in `stages` is `stage`.
#[derive(Clone, Copy)]
pub struct Quantified<'a> {
    pub stages: &'a [u32],
    pub stage: u32,
    /// One past the last of them.
    pub end: u32,
    /// Tells this set from all others that are used with one store.
    pub id: u32,
}

impl Store {
    /// Both functions split by the first variable of either.
    #[inline(always)]
    fn split(&self, f: Function, g: Function) -> (Branch, Branch) {
        let (a, b) = (self.branch(f), self.branch(g));
        let flat = |variable, function| Branch { variable, low: function, high: function };
        (
            if a.variable <= b.variable { a } else { flat(b.variable, f) },
            if b.variable <= a.variable { b } else { flat(a.variable, g) },
        )
    }

    #[inline(always)]
    fn remember(&mut self, key: Key, result: Function, budget: &Budget) -> Bounded<Function> {
        self.cache.put(key, result);
        if self.cache.is_worn() {
            self.cache.grow(|bytes| budget.reserve(bytes).is_ok());
        }
        Ok(result)
    }

    #[inline]
    pub fn and(&mut self, f: Function, g: Function, budget: &Budget) -> Bounded<Function> {
        let (f, g) = (f.min(g), f.max(g));
        if f == Function::FALSE || f == !g {
            Ok(Function::FALSE)
        } else if f == Function::TRUE || f == g {
            Ok(g)
        } else {
            self.conjoin(f, g, budget)
        }
    }

    fn conjoin(&mut self, f: Function, g: Function, budget: &Budget) -> Bounded<Function> {
        let key = Key { operation: AND, left: f, right: g };
        if let Some(known) = self.cache.get(key) {
            return Ok(known);
        }
        budget.spend(1)?;
        let (a, b) = self.split(f, g);
        // One operand often implies the other, and then no node need be looked up.
        let result = match (self.and(a.low, b.low, budget)?, self.and(a.high, b.high, budget)?) {
            halves if halves == (a.low, a.high) => f,
            halves if halves == (b.low, b.high) => g,
            (low, high) => self.node(a.variable, low, high, budget)?,
        };
        self.remember(key, result, budget)
    }

    /// Whether both can be true. It makes no node.
    pub fn intersects(&mut self, f: Function, g: Function, budget: &Budget) -> Bounded<bool> {
        let (f, g) = (f.min(g), f.max(g));
        if f.is_constant() || f.regular() == g.regular() {
            return Ok(f != Function::FALSE && f != !g);
        }
        let key = Key { operation: INTERSECTS, left: f, right: g };
        if let Some(known) = self.cache.get(key) {
            return Ok(known == Function::TRUE);
        }
        budget.spend(1)?;
        let (a, b) = self.split(f, g);
        let found =
            self.intersects(a.low, b.low, budget)? || self.intersects(a.high, b.high, budget)?;
        self.remember(key, Function::FALSE.negated_if(found), budget)?;
        Ok(found)
    }

    /// Whether some values of `variables` make both true.
    pub fn and_exists(
        &mut self,
        f: Function,
        g: Function,
        variables: &Quantified,
        budget: &Budget,
    ) -> Bounded<Function> {
        let (f, g) = if f == g { (Function::TRUE, g) } else { (f.min(g), f.max(g)) };
        if f == Function::FALSE || f == !g {
            return Ok(Function::FALSE);
        }
        let (a, b) = self.split(f, g);
        if a.variable >= variables.end {
            return self.and(f, g, budget);
        }
        let key = Key { operation: FIRST_QUANTIFIER + variables.id, left: f, right: g };
        if let Some(known) = self.cache.get(key) {
            return Ok(known);
        }
        budget.spend(2)?;
        let low = self.and_exists(a.low, b.low, variables, budget)?;
        let result = if variables.stages[a.variable as usize] != variables.stage {
            let high = self.and_exists(a.high, b.high, variables, budget)?;
            self.node(a.variable, low, high, budget)?
        } else if low == Function::TRUE {
            low
        } else {
            let high = self.and_exists(a.high, b.high, variables, budget)?;
            !self.and(!low, !high, budget)?
        };
        self.remember(key, result, budget)
    }

    /// Renames every variable of `f` to the one after it, or else to the one before.
    pub fn shift(&mut self, f: Function, down: bool, budget: &Budget) -> Bounded<Function> {
        if f.is_constant() {
            return Ok(f);
        }
        let operation = if down { SHIFT_DOWN } else { SHIFT_UP };
        let key = Key { operation, left: f.regular(), right: Function::FALSE };
        if let Some(known) = self.cache.get(key) {
            return Ok(known.negated_if(f.is_negated()));
        }
        budget.spend(1)?;
        let Branch { variable, low, high } = self.branch(f.regular());
        let (low, high) = (self.shift(low, down, budget)?, self.shift(high, down, budget)?);
        let result =
            self.node(if down { variable + 1 } else { variable - 1 }, low, high, budget)?;
        Ok(self.remember(key, result, budget)?.negated_if(f.is_negated()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::Phase;

    const VARIABLES: u32 = 7;

    fn truth_table(store: &Store, f: Function) -> u128 {
        let holds = |&row: &u32| store.holds(f, |variable| row >> variable & 1 == 1);
        (0..1 << VARIABLES).filter(holds).map(|row| 1 << row).sum()
    }

    #[test]
    fn operations_and_collection_agree_with_truth_tables() {
        let (budget, mut rng) = (Budget::unlimited(Phase::Analysing), fastrand::Rng::with_seed(1));
        let mut store = Store::new();
        let variable = |v| store.node(v, Function::FALSE, Function::TRUE, &budget).unwrap();
        let mut pool: Vec<Function> = (0..VARIABLES).map(variable).collect();
        for round in 0..4000 {
            let [f, g] = [(); 2].map(|()| pool[rng.usize(..pool.len())].negated_if(rng.bool()));
            let hidden = rng.u32(..1 << VARIABLES) & rng.u32(..) & rng.u32(..);
            let stages: Vec<u32> = (0..VARIABLES).map(|v| hidden >> v & 1).collect();
            let end = u32::BITS - hidden.leading_zeros();
            let quantified = Quantified { stages: &stages, stage: 1, end, id: hidden };
            let result = store.and_exists(f, g, &quantified, &budget).unwrap();
            let both = truth_table(&store, f) & truth_table(&store, g);
            let has_witness = |&row: &u32| {
                (0..128).any(|other: u32| (row ^ other) & !hidden == 0 && both >> other & 1 == 1)
            };
            let expected: u128 = (0..128).filter(has_witness).map(|row| 1 << row).sum();
            assert_eq!(truth_table(&store, result), expected);
            assert_eq!(store.count(result, 7, &budget), Ok(expected.count_ones().into()));
            let shifted = store.shift(result, true, &budget).unwrap();
            assert_eq!(store.shift(shifted, false, &budget), Ok(result));
            pool.extend((!result.is_constant()).then_some(result));
            if round % 100 == 99 {
                pool.truncate(rng.usize(VARIABLES as usize..=pool.len()));
                let before: Vec<u128> = pool.iter().map(|&f| truth_table(&store, f)).collect();
                store.collect(&mut pool);
                assert_eq!(store.len(), 1 + store.nodes_under(pool.iter().copied()).len());
                assert!(pool.iter().map(|&f| truth_table(&store, f)).eq(before));
            }
        }
    }
}

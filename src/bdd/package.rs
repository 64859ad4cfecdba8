//! Who holds the nodes of the symbolic engine: OxiDD, once a job has proved long and has an operation for its workers.

use super::apply::Operation;
use super::oxi::OxiStore;
use super::{Branch, Function, Store, Table};
use crate::support::{Bounded, Budget};
use std::borrow::Cow;

/// Some 20 ms. Starting OxiDD and moving there takes 1 to 2.
const WORK_BEFORE_OXIDD: u64 = 2_000_000;
/// About where OxiDD's workers begin to share one. Shorter ones pay up to twice their time for its locks.
const LONG_OPERATION: u64 = 100_000;
/// Fixpoints come back to nodes that were garbage, so a built-in store this small keeps them.
const FEWEST_NODES_TO_COLLECT: usize = 1 << 18;
/// A collection then costs less than making the nodes since the last one did.
const GROWTH_BETWEEN_COLLECTIONS: usize = 3;

pub struct Package {
    variables: u32,
    holder: Holder,
}

enum Holder {
    BuiltIn {
        store: Store,
        collect_at: usize,
        /// The work of an operation at which it gives way. `None` if OxiDD could not be had.
        allowance: Option<u64>,
    },
    Oxidd(Box<OxiStore>),
}

impl Package {
    pub fn new(variables: u32, budget: &Budget) -> Self {
        let holder = Holder::BuiltIn {
            store: Store::new(),
            collect_at: budget.threshold(FEWEST_NODES_TO_COLLECT),
            allowance: Some(budget.head_start(WORK_BEFORE_OXIDD)),
        };
        Self { variables, holder }
    }

    /// The nodes, garbage included. It must steer no choice.
    pub fn len(&self) -> usize {
        match &self.holder {
            Holder::BuiltIn { store, .. } => store.len(),
            Holder::Oxidd(store) => store.len(),
        }
    }

    /// `None` if the functions have to [`move_on`](Self::move_on) first.
    pub fn apply(
        &mut self,
        operation: Operation,
        operands: [Function; 2],
        budget: &Budget,
    ) -> Bounded<Option<Function>> {
        match &mut self.holder {
            Holder::BuiltIn { store, allowance: None, .. } => {
                store.apply(operation, operands, budget).map(Some)
            }
            Holder::BuiltIn { store, allowance: Some(allowance), .. } => {
                let (before, least) = (budget.spent(), LONG_OPERATION.min(*allowance));
                let result =
                    budget.attempt_exactly(*allowance, || store.apply(operation, operands, budget));
                *allowance = allowance.saturating_sub(budget.spent() - before).max(least);
                result
            }
            Holder::Oxidd(store) => store.apply(operation, operands, budget).map(Some),
        }
    }

    /// Moves `roots` to OxiDD, if it can be had.
    pub fn move_on(&mut self, roots: &mut Vec<Function>, budget: &Budget) -> Bounded<()> {
        if let Holder::BuiltIn { allowance, .. } = &mut self.holder {
            *allowance = None;
        }
        let Some(mut store) = OxiStore::new(self.variables, budget) else {
            budget.note("BDD package", "built-in, for want of threads or memory");
            return Ok(());
        };
        let table = self.compact(roots, budget)?;
        *roots = store.import(&table, roots, budget)?;
        self.holder = Holder::Oxidd(Box::new(store));
        budget.note("BDD package", "oxidd");
        Ok(())
    }

    pub fn wants_collection(&self) -> bool {
        match &self.holder {
            Holder::BuiltIn { store, collect_at, .. } => store.len() > *collect_at,
            Holder::Oxidd(store) => store.wants_collection(),
        }
    }

    /// Drops the nodes that none of `roots` needs. Every other function becomes meaningless.
    pub fn collect(&mut self, roots: &mut [Function], budget: &Budget) -> Bounded<()> {
        match &mut self.holder {
            Holder::BuiltIn { store, collect_at, .. } => {
                budget.spend(store.len() / 2)?;
                budget.reserve(store.len() * size_of::<Function>())?;
                store.collect(roots);
                *collect_at = (GROWTH_BETWEEN_COLLECTIONS * store.len()).max(*collect_at);
                Ok(())
            }
            Holder::Oxidd(store) => store.collect(roots, budget),
        }
    }

    /// A table without garbage, and `roots` in it. The package is then fit only to be refilled or dropped.
    pub fn compact(
        &mut self,
        roots: &mut Vec<Function>,
        budget: &Budget,
    ) -> Bounded<Cow<'_, Table>> {
        if matches!(self.holder, Holder::BuiltIn { .. }) {
            self.collect(roots, budget)?;
        }
        let (table, copies) = self.view(roots, budget)?;
        *roots = copies;
        Ok(table)
    }

    /// A table that has `roots`, and what they are in it.
    pub fn view(
        &self,
        roots: &[Function],
        budget: &Budget,
    ) -> Bounded<(Cow<'_, Table>, Vec<Function>)> {
        match &self.holder {
            Holder::BuiltIn { store, .. } => Ok((Cow::Borrowed(store), roots.to_vec())),
            Holder::Oxidd(store) => {
                store.export(roots, budget).map(|(table, roots)| (Cow::Owned(table), roots))
            }
        }
    }

    /// Replaces all functions by `roots` of `table`.
    pub fn refill(
        &mut self,
        table: Table,
        roots: Vec<Function>,
        budget: &Budget,
    ) -> Bounded<Vec<Function>> {
        match &mut self.holder {
            Holder::BuiltIn { store, .. } => Store::resume(table, budget).map(|full| {
                *store = full;
                roots
            }),
            Holder::Oxidd(store) => store.import(&table, &roots, budget),
        }
    }

    /// Goes from `function` to a constant, by the halves that `choose` picks, and says which it is.
    pub fn descend(&self, function: Function, choose: impl FnMut(Branch) -> bool) -> bool {
        match &self.holder {
            Holder::BuiltIn { store, .. } => function.descend(|f| store.branch(f), choose),
            Holder::Oxidd(store) => store.descend(function, choose),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bdd::Quantified;
    use crate::support::{Limits, Phase, Threads};
    use fastrand::Rng;

    fn budget(threads: usize) -> Budget<'static> {
        let limits = Limits {
            threads: Some(Threads::new(threads.try_into().unwrap())),
            ..Limits::default()
        };
        let budget = Budget::new(&limits, None, Phase::Analysing);
        budget.watch().take(budget.watch().threads().claim(1)).unwrap();
        budget
    }

    /// One that stays with the built-in store, or that has moved to OxiDD.
    fn package(variables: u32, in_oxidd: bool, budget: &Budget) -> Package {
        let holder = Holder::BuiltIn { store: Store::new(), collect_at: 0, allowance: None };
        let mut package = Package { variables, holder };
        if in_oxidd {
            package.move_on(&mut Vec::new(), budget).unwrap();
            assert!(matches!(package.holder, Holder::Oxidd(_)));
        }
        package
    }

    fn apply(
        package: &mut Package,
        operation: Operation,
        operands: [Function; 2],
        budget: &Budget,
    ) -> Function {
        package.apply(operation, operands, budget).unwrap().unwrap()
    }

    fn truth_table(package: &Package, f: Function) -> u128 {
        let holds = |&row: &u32| package.descend(f, |branch| row >> branch.variable & 1 == 1);
        (0..128).filter(holds).map(|row| 1 << row).sum()
    }

    #[test]
    fn operations_and_collection_agree_with_truth_tables() {
        const VARIABLES: u32 = 7;
        for in_oxidd in [false, true] {
            let (budget, mut rng) = (&budget(1), Rng::with_seed(1));
            let package = &mut package(VARIABLES + 1, in_oxidd, budget);
            let variable =
                |v| apply(package, Operation::Cube(&[(v, true)]), [Function::TRUE; 2], budget);
            let mut pool: Vec<Function> = (0..VARIABLES).map(variable).collect();
            for round in 0..3000 {
                let [f, g] = [(); 2].map(|()| pool[rng.usize(..pool.len())].negated_if(rng.bool()));
                let hidden = rng.u32(..1 << VARIABLES) & rng.u32(..) & rng.u32(..);
                let stages: Vec<u32> = (0..VARIABLES).map(|v| hidden >> v & 1).collect();
                let end = u32::BITS - hidden.leading_zeros();
                let quantified = Quantified { stages: &stages, stage: 1, end, id: hidden };
                let result = apply(package, Operation::AndExists(quantified), [f, g], budget);
                let both = truth_table(package, f) & truth_table(package, g);
                let has_witness = |&row: &u32| {
                    (0..128)
                        .any(|other: u32| (row ^ other) & !hidden == 0 && both >> other & 1 == 1)
                };
                let expected: u128 = (0..128).filter(has_witness).map(|row| 1 << row).sum();
                assert_eq!(truth_table(package, result), expected);
                let restricted = apply(package, Operation::Restrict, [f, g], budget);
                assert_eq!(truth_table(package, restricted) & truth_table(package, g), both);
                let intersects = apply(package, Operation::Intersects, [f, g], budget);
                assert_eq!(intersects, Function::TRUE.negated_if(both == 0));
                let (table, copies) = package.view(&[result], budget).unwrap();
                assert_eq!(table.count(copies[0], 7, budget), Ok(expected.count_ones().into()));
                let shifted = apply(package, Operation::Shift { down: true }, [result; 2], budget);
                assert_eq!(
                    apply(package, Operation::Shift { down: false }, [shifted; 2], budget),
                    result
                );
                pool.extend((!result.is_constant()).then_some(result));
                if round % 100 == 99 {
                    pool.truncate(rng.usize(VARIABLES as usize..=pool.len()));
                    let before: Vec<u128> = pool.iter().map(|&f| truth_table(package, f)).collect();
                    package.collect(&mut pool, budget).unwrap();
                    let (table, copies) = package.view(&pool, budget).unwrap();
                    assert_eq!(
                        package.len(),
                        usize::from(!in_oxidd) + table.nodes_under(copies).len()
                    );
                    assert!(pool.iter().map(|&f| truth_table(package, f)).eq(before));
                }
            }
        }
    }

    /// Conjoins random clauses, each time first under a cap, and projects.
    /// Gives the number of models after each clause, and the work so far.
    fn solve_clauses(in_oxidd: bool, threads: usize) -> (Vec<String>, Vec<u64>) {
        const VARIABLES: u32 = 42;
        let (budget, mut rng) = (&budget(threads), Rng::with_seed(2));
        let (package, mut all) = (&mut package(VARIABLES, in_oxidd, budget), [Function::TRUE]);
        let (stages, mut models, mut work) =
            (Vec::from_iter((0..VARIABLES).map(|v| v % 5)), Vec::new(), Vec::new());
        for round in 0..31 {
            let literals = [0, 1, 2].map(|third| (14 * third + rng.u32(..14), rng.bool()));
            let operands =
                [all[0], !apply(package, Operation::Cube(&literals), [Function::TRUE; 2], budget)];
            budget
                .attempt(rng.u64(..200_000), || package.apply(Operation::And, operands, budget))
                .unwrap();
            all = [apply(package, Operation::And, operands, budget)];
            let quantified = Quantified { stages: &stages, stage: 4, end: VARIABLES, id: 0 };
            let projected =
                apply(package, Operation::AndExists(quantified), [all[0], Function::TRUE], budget);
            let (table, copies) = package.view(&[projected], budget).unwrap();
            models.push(table.count(copies[0], VARIABLES as usize, budget).unwrap().to_string());
            work.push(budget.spent());
            if round % 8 == 7 {
                package.collect(&mut all, budget).unwrap();
            }
        }
        assert!(package.len() > 200_000, "{} nodes are too few to be shared", package.len());
        (models, work)
    }

    #[test]
    fn workers_change_neither_results_nor_counts_of_work() {
        let alone = solve_clauses(true, 1);
        assert_eq!(solve_clauses(true, 3), alone);
        assert_eq!(solve_clauses(false, 1).0, alone.0);
    }
}

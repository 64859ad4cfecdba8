//! BDDs as values that outlive garbage collection.

use crate::automaton::{Label, Labels};
use crate::bdd::{Function, Quantified, Store};
use crate::support::{Bounded, Budget, fold_balanced};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// A Boolean function. A variable is known by its level, and levels never change.
#[derive(Clone)]
pub struct Bdd {
    /// Shared with the manager, which updates it when nodes move.
    root: Rc<Cell<Function>>,
    negated: bool,
}

impl Bdd {
    pub fn not(&self) -> Self {
        Self { root: Rc::clone(&self.root), negated: !self.negated }
    }

    /// Valid until the manager's next operation.
    fn function(&self) -> Function {
        self.root.get().negated_if(self.negated)
    }
}

impl PartialEq for Bdd {
    fn eq(&self, other: &Self) -> bool {
        self.function() == other.function()
    }
}

/// For each variable, the stage of a product at which it is quantified.
pub struct Schedule {
    stages: Vec<u32>,
    ends: Vec<u32>,
    first_id: u32,
}

/// The stage of a variable that stays.
pub const KEPT: u32 = u32::MAX;

/// Fixpoints come back to nodes that were garbage, so a store this small keeps them.
const FEWEST_NODES_TO_COLLECT: usize = 1 << 19;
/// A collection then costs less than making the nodes since the last one did.
const GROWTH_BETWEEN_COLLECTIONS: usize = 3;

pub struct Manager<'b> {
    pub truth: Bdd,
    pub falsity: Bdd,
    pub budget: &'b Budget,
    store: RefCell<Store>,
    /// The root of every [`Bdd`]. One that only this list holds is dead.
    roots: RefCell<Vec<Rc<Cell<Function>>>>,
    levels: u32,
    next_id: Cell<u32>,
    collect_at: Cell<usize>,
    peak: Cell<usize>,
}

impl<'b> Manager<'b> {
    pub fn new(levels: u32, budget: &'b Budget) -> Self {
        let truth = Bdd { root: Rc::new(Cell::new(Function::TRUE)), negated: false };
        Self {
            falsity: truth.not(),
            truth,
            budget,
            store: RefCell::new(Store::new()),
            roots: RefCell::default(),
            levels,
            next_id: Cell::new(0),
            collect_at: Cell::new(budget.threshold(FEWEST_NODES_TO_COLLECT)),
            peak: Cell::new(0),
        }
    }

    /// The most nodes that it has held at once, garbage included.
    pub fn peak_nodes(&self) -> usize {
        self.peak.get().max(self.store.borrow().len())
    }

    fn collect(&self) -> Bounded<()> {
        self.peak.set(self.peak_nodes());
        let (mut store, mut roots) = (self.store.borrow_mut(), self.roots.borrow_mut());
        self.budget.spend(store.len() / 2)?;
        self.budget.reserve(store.len() * size_of::<Function>())?;
        roots.retain(|root| Rc::strong_count(root) > 1);
        let mut functions: Vec<Function> = roots.iter().map(|root| root.get()).collect();
        store.collect(&mut functions);
        roots.iter().zip(functions).for_each(|(root, function)| root.set(function));
        self.collect_at.set(self.collect_at.get().max(GROWTH_BETWEEN_COLLECTIONS * store.len()));
        Ok(())
    }

    /// Nodes move only before `operation`, so that is where it must read its operands.
    fn make(&self, operation: impl FnOnce(&mut Store) -> Bounded<Function>) -> Bounded<Bdd> {
        self.budget.spend(4)?;
        if self.store.borrow().len() > self.collect_at.get() {
            self.collect()?;
        }
        self.store.borrow_mut().begin_operation();
        let function = operation(&mut self.store.borrow_mut())?;
        if function.is_constant() {
            return Ok(Bdd { negated: function == Function::FALSE, ..self.truth.clone() });
        }
        let (root, mut roots) = (Rc::new(Cell::new(function)), self.roots.borrow_mut());
        if roots.len() == roots.capacity() {
            roots.retain(|root| Rc::strong_count(root) > 1);
            let live = roots.len();
            roots.reserve(live);
        }
        roots.push(Rc::clone(&root));
        Ok(Bdd { root, negated: false })
    }

    pub fn is_false(&self, f: &Bdd) -> bool {
        *f == self.falsity
    }

    pub fn variable(&self, level: u32) -> Bounded<Bdd> {
        self.cube(&[(level, true)])
    }

    /// The conjunction of `literals`, which come by strictly ascending level.
    pub fn cube(&self, literals: &[(u32, bool)]) -> Bounded<Bdd> {
        self.make(|store| {
            literals.iter().rev().try_fold(Function::TRUE, |rest, &(level, value)| match value {
                true => store.node(level, Function::FALSE, rest, self.budget),
                false => store.node(level, rest, Function::FALSE, self.budget),
            })
        })
    }

    pub fn and(&self, f: &Bdd, g: &Bdd) -> Bounded<Bdd> {
        if *f == self.truth || *g == self.falsity {
            return Ok(g.clone());
        }
        if *g == self.truth || *f == self.falsity {
            return Ok(f.clone());
        }
        self.make(|store| store.and(f.function(), g.function(), self.budget))
    }

    pub fn or(&self, f: &Bdd, g: &Bdd) -> Bounded<Bdd> {
        Ok(self.and(&f.not(), &g.not())?.not())
    }

    pub fn minus(&self, f: &Bdd, g: &Bdd) -> Bounded<Bdd> {
        self.and(f, &g.not())
    }

    pub fn all(&self, functions: Vec<Bdd>) -> Bounded<Bdd> {
        Ok(fold_balanced(functions, |f, g| self.and(&f, &g))?.unwrap_or_else(|| self.truth.clone()))
    }

    pub fn any(&self, functions: &[Bdd]) -> Bounded<Bdd> {
        Ok(self.all(functions.iter().map(Bdd::not).collect())?.not())
    }

    pub fn if_then_else(&self, level: u32, high: &Bdd, low: &Bdd) -> Bounded<Bdd> {
        let test = self.variable(level)?;
        self.or(&self.and(&test, high)?, &self.minus(low, &test)?)
    }

    /// That the variable at `level` equals `f`.
    pub fn define(&self, level: u32, f: &Bdd) -> Bounded<Bdd> {
        self.if_then_else(level, f, &f.not())
    }

    /// Moves every variable of `f` one level down, if `distance` is 1, or up.
    pub fn shift(&self, f: &Bdd, distance: i32) -> Bounded<Bdd> {
        self.make(|store| store.shift(f.function(), distance > 0, self.budget))
    }

    /// `stages` has an entry for each level, below `count` or [`KEPT`].
    pub fn schedule(&self, stages: Vec<u32>, count: usize) -> Schedule {
        let mut ends = vec![0; count];
        for (level, &stage) in (0..).zip(&stages).filter(|entry| *entry.1 != KEPT) {
            ends[stage as usize] = level + 1;
        }
        let first_id = self.next_id.replace(self.next_id.get() + count as u32);
        Schedule { stages, ends, first_id }
    }

    /// The conjunction, less the variables that `schedule` quantifies at `stage`.
    pub fn and_exists(&self, f: &Bdd, g: &Bdd, schedule: &Schedule, stage: usize) -> Bounded<Bdd> {
        let (end, stage) = (schedule.ends[stage], stage as u32);
        let variables =
            Quantified { stages: &schedule.stages, stage, end, id: schedule.first_id + stage };
        self.make(|store| store.and_exists(f.function(), g.function(), &variables, self.budget))
    }

    /// The level of each node of `f`, in no order.
    pub fn node_levels(&self, f: &Bdd) -> Bounded<Vec<u32>> {
        let store = self.store.borrow();
        let nodes = store.nodes_under([f.function()]);
        self.budget.spend(2 * nodes.len())?;
        Ok(nodes.into_iter().map(|node| store.branch(node).variable).collect())
    }

    /// The least assignment of all levels that satisfies `f`, which is not false.
    pub fn pick(&self, f: &Bdd) -> Vec<bool> {
        let mut values = vec![false; self.levels as usize];
        let store = self.store.borrow();
        store.path(f.function()).for_each(|(level, value)| values[level as usize] = value);
        values
    }

    pub fn holds(&self, f: &Bdd, values: &[bool]) -> bool {
        self.store.borrow().holds(f.function(), |level| values[level as usize])
    }

    /// Copies `f` into a table of labels with the `variable` of each level, in the same order.
    pub fn copy_into(
        &self,
        f: &Bdd,
        labels: &mut Labels,
        variable: impl Fn(u32) -> u32,
    ) -> Bounded<Label> {
        let (root, copy) =
            (f.function(), |level, high, low| labels.node(variable(level), low, high));
        Ok(self.store.borrow().translate(&[root], Label::FALSE, |&label| !label, copy)?[&root])
    }

    /// The satisfying assignments of `variables` variables, which include all of `f`'s, in decimal.
    pub fn count(&self, f: &Bdd, variables: usize) -> Bounded<String> {
        Ok(self.store.borrow().count(f.function(), variables, self.budget)?.to_string())
    }
}

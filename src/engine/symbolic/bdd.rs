//! BDDs as values that outlive garbage collection and reordering.

use crate::automaton::{Label, Labels};
use crate::bdd::{Function, Operation, Package, Quantified, sift};
use crate::support::{Bounded, Budget, Cap, Id, IdVec, fold_balanced, ids};
use std::cell::{Cell, RefCell};
use std::ops::{Not, Range};
use std::rc::Rc;

ids! {
    /// Its number is its level until variables are first reordered.
    pub struct Variable;
}

/// A value for each variable.
pub type Assignment = IdVec<Variable, bool>;

/// A Boolean function.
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
    stages: IdVec<Variable, u32>,
    first_id: u32,
    by_level: RefCell<ScheduleByLevel>,
}

struct ScheduleByLevel {
    /// It is out of date once the manager's count is another.
    reorderings: Option<usize>,
    stages: Vec<u32>,
    /// For each stage, one past its last level.
    ends: Vec<u32>,
}

/// The stage of a variable that stays.
pub const KEPT: u32 = u32::MAX;

/// A shorter job is over before a better order would pay.
const WORK_BEFORE_REORDERING: usize = 300_000;
/// BDDs that have grown so many times over are new ones, on which it may help again.
const ALARMING_GROWTH: usize = 3;
/// Sifting has helped if it saves one node in this many.
const HELPFUL_GAIN: usize = 5;

/// By the nodes of a function. One that takes longer to restrict will not get smaller.
const RESTRICTING: Cap = Cap { fixed: 300_000, per_item: 100 };

/// How much time sifting gets, in per cent of the work since the last.
#[derive(Clone, Copy)]
pub struct Zeal {
    /// While it helps. Early on, when the BDDs are small, is when it gains most.
    eager: u64,
    wary: u64,
    /// If it has not helped, the next stretch of work is this many times longer. Each time empties the cache.
    patience: u64,
}

impl Zeal {
    /// For a first order that was guessed from a netlist.
    pub const HIGH: Self = Self { eager: 1600, wary: 300, patience: 3 };
    /// For one that follows the structure of automata.
    pub const LOW: Self = Self { eager: 400, wary: 50, patience: 6 };
}

#[derive(Clone, Copy)]
struct Sifting {
    /// A count of the budget's work.
    at: u64,
    helped: bool,
    /// What it left.
    nodes: usize,
}

/// Where each variable is.
struct Levels {
    of_variable: IdVec<Variable, u32>,
    variables: Vec<Variable>,
    /// The levels that move as one. With none, the order is fixed.
    blocks: Vec<Range<u32>>,
    reorderings: usize,
}

pub struct Manager<'b> {
    pub truth: Bdd,
    pub falsity: Bdd,
    pub budget: &'b Budget<'b>,
    package: RefCell<Package>,
    /// The root of every [`Bdd`]. One that only this list holds is dead.
    roots: RefCell<Vec<Rc<Cell<Function>>>>,
    levels: RefCell<Levels>,
    next_id: Cell<u32>,
    zeal: Zeal,
    last_sifting: Cell<Sifting>,
    /// A count of the budget's work.
    reorder_at: Cell<u64>,
    peak: Cell<usize>,
    /// What stopped it while its functions were on the move. They mean nothing from then on.
    failure: Cell<Bounded<()>>,
}

impl<'b> Manager<'b> {
    /// It reorders if there are `blocks`, which cover the variables and move as wholes.
    pub fn new(variables: usize, blocks: Vec<Range<u32>>, zeal: Zeal, budget: &'b Budget) -> Self {
        let truth = Bdd { root: Rc::new(Cell::new(Function::TRUE)), negated: false };
        let first_reordering = match blocks.len() {
            ..=1 => u64::MAX,
            _ => budget.spent() + budget.threshold(WORK_BEFORE_REORDERING) as u64,
        };
        Self {
            falsity: truth.not(),
            truth,
            budget,
            package: RefCell::new(Package::new(u32::new(variables), budget)),
            roots: RefCell::default(),
            levels: RefCell::new(Levels {
                of_variable: u32::range(variables).collect(),
                variables: Variable::range(variables).collect(),
                blocks,
                reorderings: 0,
            }),
            next_id: Cell::new(0),
            zeal,
            last_sifting: Cell::new(Sifting { at: budget.spent(), helped: true, nodes: 0 }),
            reorder_at: Cell::new(first_reordering),
            peak: Cell::new(0),
            failure: Cell::new(Ok(())),
        }
    }

    /// The most nodes that it has held at once, garbage included.
    pub fn peak_nodes(&self) -> usize {
        self.peak.get().max(self.package.borrow().len())
    }

    pub fn reorderings(&self) -> usize {
        self.levels.borrow().reorderings
    }

    pub fn level(&self, variable: Variable) -> u32 {
        self.levels.borrow().of_variable[variable]
    }

    /// Lets `rewrite` move the functions that are in use. It runs outside all caps, which are meant
    /// for the operation that happens to come next.
    fn relocate<T>(
        &self,
        rewrite: impl FnOnce(&mut Package, &mut Vec<Function>) -> Bounded<T>,
    ) -> Bounded<T> {
        self.failure.get()?;
        self.peak.set(self.peak_nodes());
        let mut roots = self.roots.borrow_mut();
        roots.retain(|root| Rc::strong_count(root) > 1);
        let mut functions: Vec<Function> = roots.iter().map(|root| root.get()).collect();
        let result =
            self.budget.uncapped(|| rewrite(&mut self.package.borrow_mut(), &mut functions));
        let result = result.inspect_err(|&stop| self.failure.set(Err(stop)))?;
        roots.iter().zip(functions).for_each(|(root, function)| root.set(function));
        Ok(result)
    }

    /// Sifts for a time that follows the work since it last did, and whether that helped.
    fn reorder(&self) -> Bounded<()> {
        let last = self.last_sifting.get();
        let worked = self.budget.spent() - last.at;
        let (helped, nodes) = self.relocate(|package, functions| {
            let (mut levels, table) =
                (self.levels.borrow_mut(), package.compact(functions, self.budget)?);
            let is_eager = last.helped || table.len() > ALARMING_GROWTH * last.nodes;
            let effort = worked * if is_eager { self.zeal.eager } else { self.zeal.wary } / 100;
            let sifted = sift(&table, functions, &levels.blocks, effort, self.budget)?;
            let helped = sifted.table.len() < table.len() - table.len() / HELPFUL_GAIN;
            let nodes = sifted.table.len();
            drop(table);
            *functions = package.refill(sifted.table, sifted.roots, self.budget)?;
            levels.adopt(&sifted.order);
            Ok((helped, nodes))
        })?;
        self.last_sifting.set(Sifting { at: self.budget.spent(), helped, nodes });
        self.reorder_at
            .set(self.budget.spent() + worked * if helped { 2 } else { self.zeal.patience });
        Ok(())
    }

    /// The only place where levels change, so an operation is described after it.
    fn tidy(&self) -> Bounded<()> {
        self.budget.spend(4)?;
        if self.budget.spent() > self.reorder_at.get() {
            self.reorder()
        } else if self.package.borrow().wants_collection() {
            self.relocate(|package, functions| package.collect(functions, self.budget))
        } else {
            Ok(())
        }
    }

    /// Runs an operation that can blow up. If it goes far past the time for reordering, it starts again in a better order.
    fn patiently(&self, operation: impl Fn() -> Bounded<Bdd>) -> Bounded<Bdd> {
        loop {
            self.tidy()?;
            let (due, last) = (self.reorder_at.get(), self.last_sifting.get().at);
            let allowance =
                due.saturating_add((due - last) / 2 + 1).saturating_sub(self.budget.spent());
            if let Some(result) = self.budget.attempt_exactly(allowance, &operation)? {
                return Ok(result);
            }
        }
    }

    fn make(&self, operation: Operation, operands: [&Bdd; 2]) -> Bounded<Bdd> {
        self.failure.get()?;
        let function = loop {
            let operands = operands.map(Bdd::function);
            if let Some(function) =
                self.package.borrow_mut().apply(operation, operands, self.budget)?
            {
                break function;
            }
            self.relocate(|package, functions| package.move_on(functions, self.budget))?;
        };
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

    pub fn variable(&self, variable: Variable) -> Bounded<Bdd> {
        self.cube([(variable, true)])
    }

    /// The conjunction of `literals`, whose variables are distinct.
    pub fn cube(&self, literals: impl IntoIterator<Item = (Variable, bool)>) -> Bounded<Bdd> {
        self.tidy()?;
        let mut literals =
            Vec::from_iter(literals.into_iter().map(|(v, value)| (self.level(v), value)));
        self.budget.spend(literals.len())?;
        literals.sort_unstable();
        self.make(Operation::Cube(&literals), [&self.truth; 2])
    }

    pub fn and(&self, f: &Bdd, g: &Bdd) -> Bounded<Bdd> {
        if *f == self.truth || *g == self.falsity {
            return Ok(g.clone());
        }
        if *g == self.truth || *f == self.falsity {
            return Ok(f.clone());
        }
        self.patiently(|| self.make(Operation::And, [f, g]))
    }

    /// A function that agrees with `f` where `care` holds, and has no more nodes.
    pub fn simplified(&self, f: &Bdd, care: &Bdd) -> Bounded<Bdd> {
        self.tidy()?;
        let size = self.measure(f)?.0;
        let restricted = self
            .budget
            .attempt(RESTRICTING.of(size), || self.make(Operation::Restrict, [f, care]))?;
        match restricted {
            Some(other) if self.measure(&other)?.0 < size => Ok(other),
            _ => Ok(f.clone()),
        }
    }

    pub fn or(&self, f: &Bdd, g: &Bdd) -> Bounded<Bdd> {
        Ok(self.and(&f.not(), &g.not())?.not())
    }

    pub fn minus(&self, f: &Bdd, g: &Bdd) -> Bounded<Bdd> {
        self.and(f, &g.not())
    }

    pub fn intersects(&self, f: &Bdd, g: &Bdd) -> Bounded<bool> {
        Ok(self.make(Operation::Intersects, [f, g])? == self.truth)
    }

    pub fn all(&self, functions: Vec<Bdd>) -> Bounded<Bdd> {
        Ok(fold_balanced(functions, |f, g| self.and(&f, &g))?.unwrap_or_else(|| self.truth.clone()))
    }

    pub fn any(&self, functions: &[Bdd]) -> Bounded<Bdd> {
        Ok(self.all(functions.iter().map(Bdd::not).collect())?.not())
    }

    pub fn if_then_else(&self, variable: Variable, high: &Bdd, low: &Bdd) -> Bounded<Bdd> {
        let test = self.variable(variable)?;
        self.or(&self.and(&test, high)?, &self.minus(low, &test)?)
    }

    /// That `variable` equals `f`.
    pub fn define(&self, variable: Variable, f: &Bdd) -> Bounded<Bdd> {
        self.if_then_else(variable, f, &f.not())
    }

    /// Renames each variable of `f` to the one after it, which is in the same block.
    pub fn primed(&self, f: &Bdd) -> Bounded<Bdd> {
        self.tidy()?;
        self.make(Operation::Shift { down: true }, [f, f])
    }

    /// The inverse of [`primed`](Self::primed).
    pub fn unprimed(&self, f: &Bdd) -> Bounded<Bdd> {
        self.tidy()?;
        self.make(Operation::Shift { down: false }, [f, f])
    }

    /// Each of `stages` is below `count`, or [`KEPT`].
    pub fn schedule(&self, stages: IdVec<Variable, u32>, count: usize) -> Schedule {
        let first_id = self.next_id.replace(self.next_id.get() + u32::new(count));
        let by_level =
            ScheduleByLevel { reorderings: None, stages: Vec::new(), ends: vec![0; count] };
        Schedule { stages, first_id, by_level: RefCell::new(by_level) }
    }

    /// The conjunction, less the variables that `schedule` quantifies at `stage`.
    pub fn and_exists(&self, f: &Bdd, g: &Bdd, schedule: &Schedule, stage: usize) -> Bounded<Bdd> {
        self.patiently(|| self.and_exists_once(f, g, schedule, stage))
    }

    fn and_exists_once(&self, f: &Bdd, g: &Bdd, schedule: &Schedule, stage: usize) -> Bounded<Bdd> {
        let levels = self.levels.borrow();
        let ScheduleByLevel { reorderings, stages, ends } = &mut *schedule.by_level.borrow_mut();
        if reorderings.replace(levels.reorderings) != Some(levels.reorderings) {
            *stages = levels.variables.iter().map(|&variable| schedule.stages[variable]).collect();
            let quantified = (1..).zip(&*stages).filter(|entry| *entry.1 != KEPT);
            quantified.for_each(|(end, stage)| ends[stage.index()] = end);
        }
        let (end, stage) = (ends[stage], u32::new(stage));
        let variables = Quantified { stages, stage, end, id: schedule.first_id + stage };
        self.make(Operation::AndExists(variables), [f, g])
    }

    /// The number of nodes of `f`, and its variables in ascending order.
    pub fn measure(&self, f: &Bdd) -> Bounded<(usize, Vec<Variable>)> {
        let (package, levels) = (self.package.borrow(), self.levels.borrow());
        let (table, roots) = package.view(&[f.function()], self.budget)?;
        let nodes = table.nodes_under(roots);
        self.budget.spend(3 * nodes.len())?;
        // Nodes of one variable are mostly made together.
        let mut support: Vec<_> = nodes
            .iter()
            .map(|&node| levels.variables[table.branch(node).variable.index()])
            .collect();
        support.dedup();
        support.sort_unstable();
        support.dedup();
        Ok((nodes.len(), support))
    }

    /// An assignment that satisfies `f`, which is not false. It prefers false from the top down.
    pub fn pick(&self, f: &Bdd) -> Assignment {
        let levels = self.levels.borrow();
        let mut values: Assignment = levels.variables.iter().map(|_| false).collect();
        self.package.borrow().descend(f.function(), |branch| {
            let value = branch.low == Function::FALSE;
            values[levels.variables[branch.variable.index()]] = value;
            value
        });
        values
    }

    pub fn holds(&self, f: &Bdd, values: &Assignment) -> bool {
        let levels = self.levels.borrow();
        self.package
            .borrow()
            .descend(f.function(), |branch| values[levels.variables[branch.variable.index()]])
    }

    /// Copies `f` into a table of labels. That is linear if `renaming` keeps the order.
    pub fn copy_into(
        &self,
        f: &Bdd,
        labels: &mut Labels,
        renaming: impl Fn(Variable) -> u32,
    ) -> Bounded<Label> {
        let copy = |variable, high, low| labels.if_then_else(renaming(variable), high, low);
        Ok(self.translate([f], Label::FALSE, copy)?[0])
    }

    /// Builds `functions` in another form, from the bottom up, each node once.
    pub fn translate<'f, T: Copy + Not<Output = T>>(
        &self,
        functions: impl IntoIterator<Item = &'f Bdd>,
        falsity: T,
        mut if_then_else: impl FnMut(Variable, T, T) -> Bounded<T>,
    ) -> Bounded<Vec<T>> {
        let (package, variables) = (self.package.borrow(), &self.levels.borrow().variables);
        let functions = Vec::from_iter(functions.into_iter().map(Bdd::function));
        let (table, roots) = package.view(&functions, self.budget)?;
        let node = |level: u32, high, low| if_then_else(variables[level.index()], high, low);
        let built = table.translate(&roots, falsity, |&value| !value, node)?;
        Ok(roots.iter().map(|root| built[root]).collect())
    }

    /// The satisfying assignments of `variables` variables, which include all of `f`'s, in decimal.
    pub fn count(&self, f: &Bdd, variables: usize) -> Bounded<String> {
        let package = self.package.borrow();
        let (table, roots) = package.view(&[f.function()], self.budget)?;
        Ok(table.count(roots[0], variables, self.budget)?.to_string())
    }
}

impl Levels {
    /// `order` has the old level of each new one.
    fn adopt(&mut self, order: &[u32]) {
        self.variables = order.iter().map(|old| self.variables[old.index()]).collect();
        (0..)
            .zip(&self.variables)
            .for_each(|(level, &variable)| self.of_variable[variable] = level);
        let old_blocks = std::mem::take(&mut self.blocks);
        let mut start = 0;
        while let Some(&old) = order.get(start.index()) {
            let length = old_blocks[old_blocks.partition_point(|block| block.start < old)].len();
            self.blocks.push(start..start + u32::new(length));
            start += u32::new(length);
        }
        self.reorderings += 1;
    }
}

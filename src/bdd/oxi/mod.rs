//! Functions in OxiDD, whose workers share the large operations.
//!
//! The recursions are those of `apply`, because OxiDD's own cannot be interrupted. The numbers of
//! its nodes depend on scheduling, so nothing that leaves this module may depend on their order.

mod arena;
mod export;
mod memo;
mod start;
mod subproblems;
mod worker;

use super::apply::Operation;
use super::cache::NEAR_SLOTS;
use super::{Branch, Function, Table};
use crate::support::{Bounded, Budget, Loan};
use arena::{Access, Arena};
use export::WORK_PER_COPIED_NODE;
use memo::Memo;
use oxidd::WorkerPool;
use rustc_hash::FxHashSet;
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use subproblems::Subproblems;
use worker::{Halt, Job, Worker};

/// An operation with more steps than this for each slot could take exponential time.
const MOST_STEPS_PER_SLOT: usize = 2;
/// A shorter operation is slower when shared: the nodes are in the caller's part of the processor.
const STEPS_BEFORE_SHARING: usize = 1 << 15;
/// A collection empties the cache and visits every node, so it waits for this many steps.
const STEPS_TO_COLLECT: usize = 1 << 22;
const STEPS_PER_NODE_TO_COLLECT: usize = 4;
const WORK_PER_STEP: u64 = 3;

pub struct OxiStore {
    arena: Arena,
    /// The nodes of the functions that callers may use. Another number may have gone to a new node.
    handed_out: FxHashSet<usize>,
    memo: Memo,
    subproblems: Subproblems,
    steps_to_collection: u64,
}

impl OxiStore {
    /// `None` if the process has no room for OxiDD, or cannot start its threads.
    pub fn new(variables: u32, budget: &Budget) -> Option<Self> {
        Some(Self {
            arena: start::start(variables, budget)?,
            handed_out: FxHashSet::default(),
            memo: Memo::new(budget.threshold(NEAR_SLOTS).next_power_of_two()),
            subproblems: Subproblems::new(variables),
            steps_to_collection: 0,
        })
    }

    /// The nodes, garbage included. It depends on scheduling.
    pub fn len(&self) -> usize {
        self.arena.len()
    }

    fn with_arena<T>(&self, functions: &[Function], job: impl FnOnce(Access) -> T) -> T {
        self.assert_live(functions);
        self.arena.access(job)
    }

    fn assert_live(&self, functions: &[Function]) {
        let is_live = |f: &Function| f.is_constant() || self.handed_out.contains(&f.node());
        assert!(functions.iter().all(is_live), "a function has outlived its collection");
    }

    /// Whether the count of subproblems passes a bound is the same in every run, but where the workers are then
    /// is not. So an operation that a cap interrupts costs exactly the cap, and is forgotten.
    pub fn apply(
        &mut self,
        operation: Operation,
        operands: [Function; 2],
        budget: &Budget,
    ) -> Bounded<Function> {
        let (before, steps) = (self.subproblems.steps(), &AtomicUsize::new(0));
        let mut paid = 0;
        // The end of a task's turn interrupts it too, and then it goes on with what the cache has.
        loop {
            let affordable = budget.until_interruption() / WORK_PER_STEP;
            let result =
                self.solve(operation, operands, (before + paid + affordable, steps), budget)?;
            let due = if result.is_some() {
                self.subproblems.steps() - before - paid
            } else {
                affordable + 1
            };
            self.handed_out.extend(result.map(Function::node));
            self.steps_to_collection = self.steps_to_collection.saturating_sub(due + 1);
            paid += due;
            match (result, budget.spend((due * WORK_PER_STEP) as usize)) {
                (Some(function), spent) => return spent.map(|()| function),
                (None, Ok(())) => {}
                (None, Err(stop)) => {
                    self.forget();
                    return Err(stop);
                }
            }
        }
    }

    /// `None` if that count passes `most_counted`. The operation starts again to get workers, to
    /// give them up, or to get a larger cache. The cache has what was done by then.
    fn solve(
        &mut self,
        operation: Operation,
        operands: [Function; 2],
        (most_counted, steps): (u64, &AtomicUsize),
        budget: &Budget,
    ) -> Bounded<Option<Function>> {
        let watch = budget.watch();
        let (mut most_steps, mut loan) = (STEPS_BEFORE_SHARING, None::<Loan>);
        let mut worn_at = MOST_STEPS_PER_SLOT * self.memo.len();
        loop {
            let (subproblems, halt) = (&self.subproblems, OnceLock::new());
            let job = Job {
                watch,
                subproblems,
                most_counted,
                most_steps,
                loan: loan.as_ref(),
                steps,
                halt,
            };
            let (result, workers) = self.with_arena(&operands, |arena| {
                let (run, pool) = (
                    || operation.apply(&mut Worker::new(arena, &self.memo, &job), operands),
                    arena.workers(),
                );
                (if loan.is_some() { pool.install(run) } else { run() }, pool.current_num_threads())
            });
            match result {
                Ok(function) => return Ok(Some(function)),
                Err(Halt::Counted) => return Ok(None),
                Err(Halt::Stopped(stop)) => return Err(stop),
                Err(Halt::Crowded) => loan = None,
                Err(Halt::Long) => {
                    if most_steps >= worn_at {
                        worn_at = match self.memo.double(budget) {
                            true => most_steps + MOST_STEPS_PER_SLOT * self.memo.len(),
                            false => usize::MAX,
                        };
                    }
                    most_steps = worn_at;
                    if workers > 1 && loan.is_none() {
                        loan = watch.threads().lend(workers - 1);
                    }
                }
            }
        }
    }

    /// The count of subproblems holds only while the cache has nothing older than it.
    fn forget(&mut self) {
        self.memo.clear();
        self.subproblems.restart();
    }

    pub fn wants_collection(&self) -> bool {
        self.steps_to_collection == 0
    }

    /// Drops the nodes that none of `roots` needs. Every other function becomes meaningless.
    pub fn collect(&mut self, roots: &[Function], budget: &Budget) -> Bounded<()> {
        self.assert_live(roots);
        self.handed_out = roots.iter().map(|root| root.node()).collect();
        self.forget();
        let kept = self.arena.sweep(roots, budget.watch())?;
        self.postpone_collection(kept, budget);
        Ok(())
    }

    fn postpone_collection(&mut self, nodes: usize, budget: &Budget) {
        self.steps_to_collection =
            budget.threshold(STEPS_TO_COLLECT + STEPS_PER_NODE_TO_COLLECT * nodes) as u64;
    }

    /// Replaces all functions by `roots` of `table`.
    pub fn import(
        &mut self,
        table: &Table,
        roots: &[Function],
        budget: &Budget,
    ) -> Bounded<Vec<Function>> {
        if !self.handed_out.is_empty() {
            self.collect(&[], budget)?;
        }
        let mut copies = vec![Function::FALSE];
        let copy = |copies: &[Function], f: Function| copies[f.node()].negated_if(f.is_negated());
        self.with_arena(&[], |arena| {
            table.nodes_from(1).iter().try_for_each(|&Branch { variable, low, high }| {
                copies.push(arena.node(variable, copy(&copies, low), copy(&copies, high))?);
                budget.spend(WORK_PER_COPIED_NODE)
            })
        })?;
        self.postpone_collection(table.len(), budget);
        let roots = Vec::from_iter(roots.iter().map(|&root| copy(&copies, root)));
        self.handed_out.extend(roots.iter().map(|root| root.node()));
        Ok(roots)
    }

    /// A table of just `roots`, in the order of a depth-first walk.
    pub fn export(&self, roots: &[Function], budget: &Budget) -> Bounded<(Table, Vec<Function>)> {
        self.with_arena(roots, |arena| export::export(arena, roots, budget))
    }

    /// Goes from `function` to a constant, by the halves that `choose` picks, and says which it is.
    pub fn descend(&self, function: Function, choose: impl FnMut(Branch) -> bool) -> bool {
        self.with_arena(&[function], |arena| function.descend(|f| arena.branch(f), choose))
    }
}

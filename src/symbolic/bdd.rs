//! BDDs with complement edges. Only this file and `apply` know oxidd.

use super::apply::{Apply, Quantified};
use crate::automaton::{Label, Labels};
use crate::support::{Bounded, Budget, Stop, fold_balanced, memory};
use oxidd::bcdd::{BCDDFunction, BCDDManagerRef};
use oxidd::util::num::Natural;
use oxidd::{BooleanFunction, Function, Manager as _, ManagerRef};
use oxidd_core::util::SatCountCache;
use oxidd_dump::dddmp::ExportSettings;
use oxidd_rules_bdd::complement_edge::EdgeTag;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::cell::Cell;
use std::sync::Mutex;

/// A Boolean function. A variable is known by its level, and levels never change.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bdd(BCDDFunction);

impl Bdd {
    pub fn not(&self) -> Self {
        Self(self.0.not().expect("a complement edge needs no node"))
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

const BYTES_PER_CACHE_ENTRY: u64 = 20;
const BYTES_PER_NODE: u64 = 16;
const FEWEST_NODES_TO_COLLECT: usize = 1 << 21;

pub struct Manager<'b> {
    pub truth: Bdd,
    pub falsity: Bdd,
    pub budget: &'b Budget,
    oxidd: BCDDManagerRef,
    levels: u32,
    next_id: Cell<u32>,
    collect_at: Cell<usize>,
    peak: Cell<usize>,
}

/// Runs a closure on an [`Apply`], whose type has a lifetime that cannot be named.
macro_rules! with_apply {
    ($self:ident, |$apply:ident, $manager:ident| $body:expr) => {
        $self.oxidd.with_manager_shared(|$manager| {
            let truth = $self.truth.0.as_edge($manager);
            let $apply = Apply { manager: $manager, truth, budget: $self.budget };
            $body
        })
    };
}

/// The same for a closure that makes a BDD, with garbage collection around it.
macro_rules! make {
    ($self:ident, |$apply:ident, $manager:ident| $body:expr) => {
        $self.collecting(|| {
            with_apply!($self, |$apply, $manager| Ok(Bdd(BCDDFunction::from_edge(
                $manager, $body?
            ))))
        })
    };
}

impl<'b> Manager<'b> {
    /// Runs `job` with a cache that fits it. oxidd's cache cannot grow and a large one
    /// takes milliseconds to clear, so a job that outgrows its cache starts again.
    pub fn run<T>(
        levels: u32,
        expected_size: usize,
        budget: &'b Budget,
        mut job: impl FnMut(&Self) -> Bounded<T>,
    ) -> Bounded<T> {
        const SMALL_JOB: usize = 1000;
        // Entries, and the work after which more of them pay for a restart.
        const TIERS: [(u64, u64); 3] =
            [(1 << 14, 2_000_000), (1 << 19, 1_500_000_000), (1 << 23, u64::MAX)];
        let affordable = (budget.memory_left() / 8 / BYTES_PER_CACHE_ENTRY).max(1 << 14);
        for &(entries, cap) in &TIERS[usize::from(expected_size > SMALL_JOB)..] {
            let (entries, cap) = if entries < affordable {
                (entries, cap)
            } else {
                (1 << affordable.ilog2(), u64::MAX)
            };
            budget.note("BDD cache entries", entries);
            let manager = Self::new(levels, entries as usize, budget)?;
            if let Some(result) = budget.attempt(cap, || job(&manager))? {
                budget.note("BDD nodes at peak", manager.peak.get().max(manager.exact_nodes()));
                return Ok(result);
            }
        }
        unreachable!("the last tier has no cap")
    }

    fn new(levels: u32, cache_entries: usize, budget: &'b Budget) -> Bounded<Self> {
        let stack = std::env::var("OXIDD_STACK_SIZE").ok().and_then(|bytes| bytes.parse().ok());
        // One at a time, or two managers would count on the same room.
        static RESERVING: Mutex<()> = Mutex::new(());
        let _reserving = RESERVING.lock();
        let reserved: u64 = stack.unwrap_or(1 << 30) + (16 << 20);
        let room = memory::address_space_left().unwrap_or(u64::MAX);
        let stop = if stack.is_some() { Stop::Memory } else { Stop::AddressSpace };
        let room = room.checked_sub(reserved).ok_or(stop)?;
        // The store is only address space until it is used.
        let nodes = (budget.memory_left().min(room / 4) / BYTES_PER_NODE).clamp(1 << 16, 1 << 30);
        // One worker, because the recursions in `apply` never use the pool.
        let oxidd = oxidd::bcdd::new_manager(nodes as usize, cache_entries, 1);
        let truth = oxidd.with_manager_exclusive(|manager| {
            manager.add_vars(levels);
            Bdd(BCDDFunction::t(manager))
        });
        let (next_id, peak) = (Cell::new(0), Cell::new(0));
        let collect_at = Cell::new(FEWEST_NODES_TO_COLLECT.min(nodes as usize / 4));
        Ok(Self { falsity: truth.not(), truth, budget, oxidd, levels, next_id, collect_at, peak })
    }

    fn exact_nodes(&self) -> usize {
        self.oxidd.with_manager_shared(|manager| manager.num_inner_nodes())
    }

    fn collect(&self) {
        self.peak.set(self.peak.get().max(self.exact_nodes()));
        // Under the shared lock a collection may do nothing.
        self.oxidd.with_manager_exclusive(|manager| manager.gc());
        self.collect_at.set(self.collect_at.get().max(3 * self.exact_nodes()));
    }

    fn collecting(&self, operation: impl Fn() -> Bounded<Bdd>) -> Bounded<Bdd> {
        self.budget.spend(8)?;
        if self.oxidd.with_manager_shared(|m| m.approx_num_inner_nodes()) > self.collect_at.get() {
            self.collect();
        }
        // A full store may be mostly garbage.
        operation().or_else(|stop| {
            if stop != Stop::Size {
                return Err(stop);
            }
            self.collect();
            operation().map_err(|stop| if stop == Stop::Size { Stop::Memory } else { stop })
        })
    }

    pub fn is_false(&self, f: &Bdd) -> bool {
        *f == self.falsity
    }

    pub fn variable(&self, level: u32) -> Bounded<Bdd> {
        self.cube(&[(level, true)])
    }

    /// The conjunction of `literals`, which come by strictly ascending level.
    pub fn cube(&self, literals: &[(u32, bool)]) -> Bounded<Bdd> {
        self.budget.spend(4 * literals.len())?;
        make!(self, |apply, manager| {
            literals.iter().rev().try_fold(
                manager.clone_edge(apply.truth),
                |rest, &(level, value)| {
                    let dead = manager.clone_edge(self.falsity.0.as_edge(manager));
                    if value {
                        apply.node(level, rest, dead)
                    } else {
                        apply.node(level, dead, rest)
                    }
                },
            )
        })
    }

    pub fn and(&self, f: &Bdd, g: &Bdd) -> Bounded<Bdd> {
        if *f == self.truth || *g == self.falsity {
            return Ok(g.clone());
        }
        if *g == self.truth || *f == self.falsity {
            return Ok(f.clone());
        }
        make!(self, |apply, manager| apply.and(f.0.as_edge(manager), g.0.as_edge(manager)))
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

    pub fn shift(&self, f: &Bdd, distance: i32) -> Bounded<Bdd> {
        make!(self, |apply, manager| apply.shift(f.0.as_edge(manager), distance))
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
        make!(self, |apply, m| apply.and_exists(f.0.as_edge(m), g.0.as_edge(m), &variables))
    }

    /// The level of each node of `f`, in no order.
    pub fn node_levels(&self, f: &Bdd) -> Bounded<Vec<u32>> {
        with_apply!(self, |apply, manager| {
            let (mut seen, mut levels) = (FxHashSet::default(), Vec::new());
            let mut pending = vec![f.0.as_edge(manager)];
            while let Some(edge) = pending.pop() {
                let (level, high, low) = apply.top(edge);
                if level != u32::MAX && seen.insert(edge.node_id()) {
                    self.budget.spend(2)?;
                    levels.push(level);
                    pending.extend([high, low]);
                }
            }
            Ok(levels)
        })
    }

    /// The least assignment of all levels that satisfies `f`, which is not false.
    pub fn pick(&self, f: &Bdd) -> Vec<bool> {
        with_apply!(self, |apply, manager| {
            let (mut values, mut edge) = (vec![false; self.levels as usize], f.0.as_edge(manager));
            while let (level, high, low) = apply.top(edge)
                && level != u32::MAX
            {
                values[level as usize] = low == self.falsity.0.as_edge(manager);
                edge = if values[level as usize] { high } else { low };
            }
            values
        })
    }

    pub fn holds(&self, f: &Bdd, values: &[bool]) -> bool {
        with_apply!(self, |apply, manager| {
            let mut edge = f.0.as_edge(manager);
            while let (level, high, low) = apply.top(edge)
                && level != u32::MAX
            {
                edge = if values[level as usize] { high } else { low };
            }
            edge == apply.truth
        })
    }

    /// Copies `f` into a table of labels with the `variable` of each level, in the same order.
    pub fn copy_into(
        &self,
        f: &Bdd,
        labels: &mut Labels,
        variable: impl Fn(u32) -> u32,
    ) -> Bounded<Label> {
        with_apply!(self, |apply, manager| {
            let mut done = FxHashMap::from_iter([(apply.truth.node_id(), Label::TRUE)]);
            let known = |done: &FxHashMap<usize, Label>, edge: oxidd_core::util::Ref<'_, _>| {
                let regular = *done.get(&edge.node_id())?;
                Some(if edge.tag() == EdgeTag::Complemented { !regular } else { regular })
            };
            let root = f.0.as_edge(manager);
            let mut pending = vec![root];
            loop {
                if let Some(label) = known(&done, root) {
                    return Ok(label);
                }
                let edge = pending[pending.len() - 1];
                let (level, high, low) = apply.top(edge.with_tag(EdgeTag::None));
                match (known(&done, high), known(&done, low)) {
                    (Some(high), Some(low)) => {
                        done.insert(edge.node_id(), labels.node(variable(level), low, high)?);
                        pending.pop();
                    }
                    (None, _) => pending.push(high),
                    (_, None) => pending.push(low),
                }
            }
        })
    }

    /// The satisfying assignments of `variables` variables, which include all of `f`'s, in decimal.
    pub fn count(&self, f: &Bdd, variables: u32) -> String {
        let mut cache = SatCountCache::<Natural, FxBuildHasher>::default();
        (f.0.sat_count(self.levels, &mut cache) >> (self.levels - variables)).to_string()
    }

    /// Named functions in DDDMP's text form, with a name for each level.
    pub fn to_dddmp(
        &self,
        title: &str,
        names: &[String],
        roots: &[(String, Bdd)],
    ) -> std::io::Result<Vec<u8>> {
        self.oxidd.with_manager_exclusive(|manager| {
            for (level, name) in (0..).zip(names) {
                manager
                    .set_var_name(level, name)
                    .map_err(|twice| std::io::Error::other(twice.to_string()))?;
            }
            let mut text = Vec::new();
            let roots = roots.iter().map(|(name, root)| (&root.0, name));
            let settings = ExportSettings::default().ascii().diagram_name(title);
            settings.export_with_names(&mut text, manager, roots)?;
            Ok(text)
        })
    }
}

//! Merges states of a deterministic graph that differ only in when they show their colours.
//!
//! Two states merge together with their successors, letter by letter, so the run on any word
//! is the image of the old run. A merged edge keeps the colours that all its parts have. The merge
//! stands if no old cycle loses a colour that way: each run then has the same recurring colours
//! as before. That is sound for any condition, and whichever pairs are tried.
//!
//! A cycle that would lose a colour spells a periodic word. States from which that word has
//! different recurring colours cannot merge, so each failure spares many tries.
//!
//! With `0 -a{0}-> 0, 0 -!a{0}-> 1, 1 -!a-> 1, 1 -a{0}-> 0`, the merged `!a` edge has no colour. The one
//! edge that loses it, from 0 to 1, lies only on cycles that come back by `a{0}`, so the merge stands.
//! If the edge back had no colour, the cycle through both would lose it, and the merge would not.

use super::bisimulation::Class;
use super::periodic::by_final_cycle;
use super::table::{Cell, Shown, Table};
use crate::automaton::State;
use crate::support::{Bounded, Budget, Cap, Id, IdVec, ScratchMap};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::hash::BuildHasher;

/// A hash of what some words show from a state. A collision costs only a try.
type Fingerprint = u64;

/// By cells: the work without a merge after which there is hardly ever another.
const FRUITLESS: Cap = Cap { fixed: 10_000, per_item: 60 };
/// In a large table each try misses the cache all the way, and a few that fail tell enough.
const FRUITLESS_IF_LARGE: Cap = Cap { fixed: 3_000_000, per_item: 1 };
/// Among so few states, the tries cost less than learning from them.
const FEW_STATES: usize = 8;
/// A difference that is further back than this is left to the tries to find.
const DEEPEST_SPREAD: usize = 24;

/// Merges states for up to `effort`, and gives the state that each has become.
/// No cell of such a state leads to any other afterwards.
pub fn merge_congruent(
    table: &mut Table,
    effort: u64,
    budget: &Budget,
) -> Bounded<IdVec<State, State>> {
    let mut merger = Merger {
        leader: table.rows.keys().collect(),
        prints: table.rows.iter().map(|row| row.class.word().into()).collect(),
        trial: Trial {
            joined: Vec::new(),
            leader: table.rows.keys().collect(),
            shown: table.cells.iter().map(|cell| cell.shown).collect(),
        },
        table,
        budget,
        pairs: Vec::new(),
        steps: Vec::new(),
        seen: ScratchMap::default(),
    };
    // A trial that the cap interrupts has changed nothing that stands.
    budget.attempt(effort, || merger.try_pairs())?;
    let mut leader = merger.leader;
    for state in leader.keys() {
        leader[state] = leader[leader[state]];
    }
    table.cells.iter_mut().for_each(|cell| cell.target = leader[cell.target]);
    Ok(leader)
}

struct Merger<'a> {
    /// The row of a state that leads stands for all that it leads.
    table: &'a mut Table,
    /// Itself, or a lower state.
    leader: IdVec<State, State>,
    prints: IdVec<State, Fingerprint>,
    trial: Trial,
    budget: &'a Budget<'a>,
    /// The rest is kept only to save allocations.
    pairs: Vec<(State, State)>,
    steps: Vec<Step>,
    seen: ScratchMap<State, ()>,
}

/// The leaders and colours as they would be. Between trials they are as they stand.
struct Trial {
    /// The states that would cease to lead.
    joined: Vec<State>,
    leader: IdVec<State, State>,
    shown: Vec<Shown>,
}

enum Outcome {
    Stands,
    /// It would merge states that are known to differ.
    Differs,
    Loses(Cycle),
}

/// The columns that lead from a state back to it.
struct Cycle {
    start: State,
    columns: Vec<usize>,
}

/// A state that a breadth-first search has reached, from which earlier step and by which column.
#[derive(Clone, Copy)]
struct Step {
    state: State,
    before: usize,
    column: usize,
}

fn root(leader: &IdVec<State, State>, mut state: State) -> State {
    while leader[state] != state {
        state = leader[state];
    }
    state
}

impl Merger<'_> {
    fn leaders(&self) -> impl Iterator<Item = State> {
        self.leader.keys().filter(|&state| self.leader[state] == state)
    }

    /// States of one class have the same columns, and so have their successors.
    fn kind(&self, state: State) -> (Class, Fingerprint) {
        (self.table.rows[state].class, self.prints[state])
    }

    /// Tries each state against the earlier ones that it is not known to differ from.
    fn try_pairs(&mut self) -> Bounded<()> {
        let mut earlier: FxHashMap<_, Vec<State>> = FxHashMap::default();
        // Each lesson that tells nothing doubles the failures until the next.
        let (mut failures, mut patience) = (0, 1);
        let cells = self.table.cells.len();
        let allowance = FRUITLESS.of(cells).min(FRUITLESS_IF_LARGE.of(cells));
        let mut deadline = self.budget.spent() + allowance;
        for state in self.leader.keys() {
            let mut position = 0;
            while self.leader[state] == state {
                let alike = earlier.entry(self.kind(state)).or_default();
                let Some(&other) = alike.get(position) else {
                    alike.push(state);
                    break;
                };
                position += 1;
                self.budget.spend(1)?;
                if self.budget.spent() > deadline {
                    return Ok(());
                }
                if self.leader[other] != other {
                    continue;
                }
                let outcome = self.try_pair(other, state)?;
                self.end_trial(matches!(outcome, Outcome::Stands));
                if self.leader[state] != state {
                    deadline = self.budget.spent() + allowance;
                }
                let Outcome::Loses(cycle) = outcome else { continue };
                failures += 1;
                if failures < patience || self.leader.len() <= self.budget.threshold(FEW_STATES) {
                    continue;
                }
                (failures, patience) = (0, 2 * patience);
                if self.learn(&cycle)? {
                    (position, patience) = (0, 1);
                    earlier.clear();
                    for kept in self.leaders().take_while(|&kept| kept < state) {
                        earlier.entry(self.kind(kept)).or_default().push(kept);
                    }
                }
            }
        }
        Ok(())
    }

    fn try_pair(&mut self, first: State, second: State) -> Bounded<Outcome> {
        self.pairs.clear();
        self.pairs.push((first, second));
        let mut next = 0;
        while let Some(&(a, b)) = self.pairs.get(next) {
            next += 1;
            let (a, b) = (root(&self.trial.leader, a), root(&self.trial.leader, b));
            if self.prints[a] != self.prints[b] {
                return Ok(Outcome::Differs);
            }
            if a == b {
                continue;
            }
            let (stays, goes) = (self.table.rows[a.min(b)], self.table.rows[a.max(b)]);
            self.budget.spend(2 + stays.width / 2)?;
            self.trial.leader[a.max(b)] = a.min(b);
            self.trial.joined.push(a.max(b));
            for (ours, theirs) in stays.cells().zip(goes.cells()) {
                self.trial.shown[ours] &= self.trial.shown[theirs];
                let targets = (self.table.cells[ours].target, self.table.cells[theirs].target);
                self.pairs.extend((targets.0 != targets.1).then_some(targets));
            }
            // Further merges only take more colours away, so a loss so far ends the trial.
            let is_due = self.trial.joined.len().is_power_of_two() && next < self.pairs.len();
            if is_due && let Some(cycle) = self.lost_cycle()? {
                return Ok(Outcome::Loses(cycle));
            }
        }
        Ok(self.lost_cycle()?.map_or(Outcome::Stands, Outcome::Loses))
    }

    /// The cells of `state`, which leads, each with what it would show after the trial.
    fn after_trial<'t>(
        table: &'t Table,
        trial: &'t Trial,
        state: State,
    ) -> impl Iterator<Item = (&'t Cell, &'t Shown)> {
        let (own, merged) = (table.rows[state], table.rows[root(&trial.leader, state)]);
        table.cells[own.cells()].iter().zip(&trial.shown[merged.cells()])
    }

    /// A cycle that shows some colour now, and would not after the trial.
    fn lost_cycle(&mut self) -> Bounded<Option<Cycle>> {
        for position in 0..self.trial.joined.len() {
            let joined = self.trial.joined[position];
            for start in [joined, root(&self.trial.leader, joined)] {
                self.budget.spend(1 + self.table.rows[start].width / 8)?;
                let cells = Self::after_trial(self.table, &self.trial, start);
                let mut lost = cells.fold(0, |all, (cell, shown)| all | cell.shown & !shown);
                while lost != 0 {
                    let colour = 1 << lost.trailing_zeros();
                    lost &= !colour;
                    if let Some(cycle) = self.cycle_without(colour, start)? {
                        return Ok(Some(cycle));
                    }
                }
            }
        }
        Ok(None)
    }

    /// A cycle that would lack `colour`, and whose first edge has it now.
    fn cycle_without(&mut self, colour: Shown, start: State) -> Bounded<Option<Cycle>> {
        let Self { table, trial, leader, steps, seen, budget, .. } = self;
        seen.reset(leader.len());
        steps.clear();
        steps.push(Step { state: start, before: 0, column: 0 });
        let mut before = 0;
        while let Some(&Step { state, .. }) = steps.get(before) {
            budget.spend(1 + table.rows[state].width / 4)?;
            for (column, (cell, shown)) in Self::after_trial(table, trial, state).enumerate() {
                if shown & colour != 0 || before == 0 && cell.shown & colour == 0 {
                    continue;
                }
                let step = Step { state: root(leader, cell.target), before, column };
                if step.state == start {
                    let earlier = |step: &Step| (step.before > 0).then(|| steps[step.before]);
                    let path = std::iter::successors(Some(step), earlier);
                    let mut columns: Vec<usize> = path.map(|step| step.column).collect();
                    columns.reverse();
                    return Ok(Some(Cycle { start, columns }));
                }
                if seen.insert(step.state, ()) {
                    steps.push(step);
                }
            }
            before += 1;
        }
        Ok(None)
    }

    fn end_trial(&mut self, stands: bool) {
        for state in self.trial.joined.drain(..) {
            let stays = self.trial.leader[state];
            for cell in self.table.rows[stays].cells() {
                match stands {
                    true => self.table.cells[cell].shown = self.trial.shown[cell],
                    false => self.trial.shown[cell] = self.table.cells[cell].shown,
                }
            }
            match stands {
                true => self.leader[state] = stays,
                false => self.trial.leader[state] = state,
            }
        }
    }

    /// Tells states apart by the word of `cycle`, and then by their successors. False if it tells none apart.
    fn learn(&mut self, cycle: &Cycle) -> Bounded<bool> {
        let (leaders, recurring) = (Vec::from_iter(self.leaders()), self.recurring_colours(cycle)?);
        let count = |prints: &IdVec<State, Fingerprint>| {
            leaders.iter().map(|&state| prints[state]).collect::<FxHashSet<_>>().len()
        };
        let mix = |print: Fingerprint, more: u64| FxBuildHasher.hash_one((print, more));
        let mut prints: IdVec<State, _> =
            self.prints.iter().zip(recurring).map(|(&print, shown)| mix(print, shown)).collect();
        let (known, mut kinds) = (count(&self.prints), count(&prints));
        if kinds == known {
            return Ok(false);
        }
        for _ in 0..DEEPEST_SPREAD {
            self.budget.spend(2 * leaders.len() + self.table.cells.len() / 4)?;
            self.prints.clone_from(&prints);
            for &state in &leaders {
                let cells = self.table.cells[self.table.rows[state].cells()].iter();
                let successors = cells.map(|cell| self.prints[root(&self.leader, cell.target)]);
                prints[state] = successors.fold(prints[state], mix);
            }
            if std::mem::replace(&mut kinds, count(&prints)) == kinds {
                break;
            }
        }
        self.prints = prints;
        Ok(true)
    }

    /// For each leader that can read the word of `cycle`, what recurs on it.
    fn recurring_colours(&self, cycle: &Cycle) -> Bounded<IdVec<State, Shown>> {
        let Table { rows, cells, .. } = &*self.table;
        self.budget.spend(rows.len() * (4 + cycle.columns.len() / 2))?;
        let period = |state: State| {
            cycle.columns.iter().fold((state, 0), |(state, shown), column| {
                let cell = cells[rows[state].start + column];
                (root(&self.leader, cell.target), shown | cell.shown)
            })
        };
        let readers = self.leaders().filter(|&state| rows[state].class == rows[cycle.start].class);
        Ok(by_final_cycle(
            rows.len(),
            readers,
            |state| Some(period(state)),
            |steps| steps.fold(0, |all, shown| all | shown),
        ))
    }
}

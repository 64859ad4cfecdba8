//! A monitor for any deterministic block that guesses one bit a step.
//!
//! The guess says that what is left in the breakpoint stays there for ever. In phase 0 that
//! admits those runs to the tree. In phase `j` it makes them fail the `j`-th `Inf` leaf.
//! A failed run moves on to the next operand of a disjunction, so every run settles.
//!
//! Sound: a run only moves right, so it settles on leaves that satisfy the negated condition
//! together. A `Fin` leaf would fail it on its colour, and an `Inf` leaf's phase would never end
//! without its colour. Complete: admit runs once they show only their recurring colours, and guess
//! only when it is true. A run then fails a leaf only if it violates it, so it fails no last resort.

use super::sets::{Memory, Sets, Signature};
use super::tree::{Tree, clip};
use crate::automaton::Condition;
use crate::support::Id;

/// Its sets are the breakpoint, then the leaves.
#[derive(Clone)]
pub struct FallThrough {
    pub tree: Tree,
    /// The phases in which a guess can leave a successor.
    guessing: Vec<u32>,
    /// Whether phases without runs are skipped. That saves macrostates, and costs a BDD a signal for each phase.
    skips: bool,
}

impl FallThrough {
    pub fn new(condition: &Condition, skips: bool) -> Self {
        let tree = Tree::against(condition);
        let mut final_leaves = Vec::new();
        last_resorts(&tree.shape, &mut final_leaves);
        let phases = (1..).zip(&tree.inf_leaves).filter(|(_, leaf)| !final_leaves.contains(leaf));
        let guessing =
            tree.has_fin().then_some(0).into_iter().chain(phases.map(|(phase, _)| phase));
        Self { guessing: guessing.collect(), tree, skips }
    }

    fn phases(&self) -> u32 {
        1 + self.tree.inf_leaves.len() as u32
    }

    pub fn signature(&self) -> Signature {
        Signature {
            sets: ["B".into()].into_iter().chain(self.tree.leaf_names()).collect(),
            phases: vec![self.phases()],
            loads_initial: self.tree.has_fin(),
        }
    }

    pub fn step<S: Sets>(&self, s: &mut S, memory: &mut Memory<S>) -> Option<S::Bit> {
        let (breakpoint, leaves) = memory.sets.split_first_mut()?;
        let phase = &mut memory.phases[0];
        let allowed = self.guessing.iter().fold(s.bit(false), |allowed, &value| {
            let here = s.is_phase(phase, value);
            s.or(allowed, here)
        });
        let guess = s.guess(allowed);
        let settled = s.only_if(guess, breakpoint);
        let arriving = if self.tree.has_fin() {
            let admitting = s.is_phase(phase, 0);
            s.only_if(admitting, &settled)
        } else {
            // Only a `Fin` leaf needs a run to wait until its last transient colour has passed.
            let held = clip(s, &self.tree.shape, leaves, &s.empty());
            s.minus(&s.present(), &held)
        };
        let failed = self.push(s, &self.tree.shape, leaves, &arriving, (phase, &settled));
        s.require_empty(&failed)?;
        let held = self.tree.advance(s, leaves);

        let unsettled = s.minus(breakpoint, &settled);
        let remaining = s.switch(phase, self.phases(), |s, value| match self.leaf_of(value) {
            Some(leaf) => {
                let unseen = s.post(&unsettled, Some(self.tree.colours[leaf]));
                s.intersection(&unseen, &leaves[leaf])
            }
            None => {
                let waiting = s.post(&unsettled, None);
                s.minus(&waiting, &held)
            }
        });
        let done = s.is_empty(&remaining);
        let waiting = if self.tree.has_fin() { s.minus(&s.upcoming(), &held) } else { s.empty() };
        let runs_of = |value| self.leaf_of(value).map_or(&waiting, |leaf| &leaves[leaf]);
        let (next, wraps) = match self.skips {
            true => self.next_with_runs(s, phase, runs_of),
            false => (s.next_phase(phase, self.phases()), s.is_phase(phase, self.phases() - 1)),
        };
        let loaded = s.switch(&next, self.phases(), |_, value| runs_of(value).clone());
        *breakpoint = s.select(done, &loaded, &remaining);
        *phase = s.select_phase(done, &next, phase);
        Some(s.and(done, wraps))
    }

    fn leaf_of(&self, phase: u32) -> Option<usize> {
        phase.checked_sub(1).map(|position| self.tree.inf_leaves[position.index()])
    }

    /// The first phase after `phase`, cyclically, that has runs, or else 0; and whether that wraps.
    fn next_with_runs<'a, S: Sets<Set: 'a>>(
        &self,
        s: &mut S,
        phase: &S::Phase,
        runs_of: impl Fn(u32) -> &'a S::Set,
    ) -> (S::Phase, S::Bit) {
        let (mut first, mut later) = (s.phase(0), s.phase(0));
        let (mut wraps, mut passed) = (s.bit(true), s.bit(false));
        for value in (0..self.phases()).rev().filter(|_| self.phases() > 1) {
            let (idle, current) = (s.is_empty(runs_of(value)), s.is_phase(phase, value));
            passed = s.or(passed, current);
            first = s.select_phase(idle, &first, &s.phase(value));
            let skipped = s.or(idle, if value == 0 { s.bit(true) } else { passed });
            later = s.select_phase(skipped, &later, &s.phase(value));
            wraps = s.and(wraps, skipped);
        }
        (s.select_phase(wraps, &first, &later), wraps)
    }

    /// Hands `arriving` to the subtree, and takes out and returns the runs that fail it.
    fn push<S: Sets>(
        &self,
        s: &mut S,
        node: &Condition,
        leaves: &mut [S::Set],
        arriving: &S::Set,
        guessed: (&S::Phase, &S::Set),
    ) -> S::Set {
        match node {
            Condition::Fin(leaf) | Condition::Inf(leaf) => {
                let leaf = leaf.index();
                let all = s.union(&leaves[leaf], arriving);
                let failed = match self.tree.inf_leaves.binary_search(&leaf) {
                    Ok(position) => {
                        let current = s.is_phase(guessed.0, position as u32 + 1);
                        s.only_if(current, guessed.1)
                    }
                    Err(_) => s.moving(&all, Some(self.tree.colours[leaf])),
                };
                leaves[leaf] = s.minus(&all, &failed);
                failed
            }
            Condition::Any(operands) => operands.iter().fold(arriving.clone(), |runs, operand| {
                self.push(s, operand, leaves, &runs, guessed)
            }),
            Condition::All(operands) => {
                let failed = operands.iter().fold(s.empty(), |all, operand| {
                    let own = self.push(s, operand, leaves, arriving, guessed);
                    s.union(&all, &own)
                });
                clip(s, node, leaves, &failed);
                failed
            }
        }
    }
}

/// The leaves from which a failed run has nowhere to go.
fn last_resorts(node: &Condition, leaves: &mut Vec<usize>) {
    match node {
        Condition::Fin(leaf) | Condition::Inf(leaf) => leaves.push(leaf.index()),
        Condition::All(operands) => {
            operands.iter().for_each(|operand| last_resorts(operand, leaves))
        }
        Condition::Any(operands) => {
            operands.last().into_iter().for_each(|last| last_resorts(last, leaves))
        }
    }
}

//! The paper's inductive procedure, repaired, with its shared breakpoints and OR-FIN.
//!
//! Sound: a step accepts only when no run waits, so every run that stays enters the tree. There it
//! only moves right, and so settles on leaves that satisfy the negated condition together. A `Fin`
//! leaf's colour would kill the step, and a missing `Inf` colour would block a breakpoint for ever.
//! Complete: sample the waiting runs once they show only their recurring colours, and guess each
//! into operands that it satisfies. Runs that merge have one future, so either's place will do.

use super::sets::{Memory, Sets, Signature};
use super::tree::Tree;
use crate::automaton::Condition;
use crate::support::Id;

/// Which `Inf` leaves take turns with one breakpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sharing {
    None,
    Root,
    /// Those under one conjunction.
    Subtree,
}

/// Its sets are `C`, the runs that wait to be sampled, then the leaves, then the breakpoints.
#[derive(Clone)]
pub struct Inductive {
    pub tree: Tree,
    /// The leaves of each breakpoint, in their turn.
    contexts: Vec<Vec<usize>>,
    /// Whether a run that fails a `Fin` leaf of a disjunction goes on to the next operand.
    or_fin: bool,
}

impl Inductive {
    pub fn new(condition: &Condition, sharing: Sharing, or_fin: bool) -> Self {
        let tree = Tree::against(condition);
        let mut contexts = Vec::new();
        match sharing {
            Sharing::None => contexts.extend(tree.inf_leaves.iter().map(|&leaf| vec![leaf])),
            Sharing::Root => contexts.push(tree.inf_leaves.clone()),
            Sharing::Subtree => conjoined_leaves(&tree.shape, &mut contexts),
        }
        contexts.retain(|leaves| !leaves.is_empty());
        Self { tree, contexts, or_fin }
    }

    pub fn signature(&self) -> Signature {
        let breakpoints = (0..self.contexts.len()).map(|context| format!("B{context}"));
        Signature {
            sets: ["C".into()]
                .into_iter()
                .chain(self.tree.leaf_names())
                .chain(breakpoints)
                .collect(),
            phases: self.contexts.iter().map(|leaves| leaves.len() as u32).collect(),
            loads_initial: true,
        }
    }

    pub fn step<S: Sets>(&self, s: &mut S, memory: &mut Memory<S>) -> Option<S::Bit> {
        let (waiting, rest) = memory.sets.split_first_mut()?;
        let (leaves, breakpoints) = rest.split_at_mut(self.tree.colours.len());
        let none_waits = s.is_empty(waiting);
        let mut accepting = none_waits;
        let mut turn_is_over = Vec::with_capacity(self.contexts.len());
        for ((turns, breakpoint), phase) in
            self.contexts.iter().zip(&*breakpoints).zip(&memory.phases)
        {
            let (cleared, last) =
                (s.is_empty(breakpoint), s.is_phase(phase, turns.len() as u32 - 1));
            let finished = s.and(cleared, last);
            accepting = s.and(accepting, finished);
            turn_is_over.push(s.and(cleared, s.not(last)));
        }

        // Every failure is found before the first subset is guessed.
        self.check_held(s, &self.tree.shape, leaves)?;
        let sample = s.guess(s.not(none_waits));
        let arriving = s.only_if(sample, waiting);
        self.require_viable(s, std::slice::from_ref(&self.tree.shape), &arriving)?;
        self.place(s, &self.tree.shape, leaves, &arriving);
        let held = self.tree.advance(s, leaves);

        // Repair 2: the accepting step restarts the breakpoints too.
        let restart = s.or(accepting, sample);
        for (index, turns) in self.contexts.iter().enumerate() {
            let (breakpoint, phase) = (&mut breakpoints[index], &mut memory.phases[index]);
            let count = turns.len() as u32;
            // Repair 5: runs that clipping took from the leaf leave its breakpoint.
            let advanced = s.switch(phase, count, |s, turn| {
                let leaf = turns[turn.index()];
                let unseen = s.post(breakpoint, Some(self.tree.colours[leaf]));
                s.intersection(&unseen, &leaves[leaf])
            });
            let next = s.next_phase(phase, count);
            let next = s.select_phase(turn_is_over[index], &next, phase);
            *phase = s.select_phase(restart, &s.phase(0), &next);
            let loaded = s.switch(phase, count, |_, turn| leaves[turns[turn.index()]].clone());
            let load = s.or(restart, turn_is_over[index]);
            *breakpoint = s.select(load, &loaded, &advanced);
        }

        // Repair 1: refill with every run that the tree lacks, not only those entering now.
        let unsampled = s.minus(waiting, &arriving);
        let unsampled = s.post(&unsampled, None);
        let candidates = s.select(accepting, &s.upcoming(), &unsampled);
        *waiting = s.minus(&candidates, &held);
        Some(accepting)
    }

    /// The leaf at `position` in a disjunction, if it passes its failures on.
    fn falling_leaf(&self, operands: &[Condition], position: usize) -> Option<usize> {
        let falls = self.or_fin && position + 1 < operands.len();
        operands[position].as_fin().filter(|_| falls).map(|leaf| leaf.index())
    }

    /// Requires that no run of the subtree fails on this step with nowhere to go.
    fn check_held<S: Sets>(&self, s: &mut S, node: &Condition, leaves: &[S::Set]) -> Option<()> {
        let Some((conjunction, operands)) = node.operator() else {
            let Some(leaf) = node.as_fin() else { return Some(()) };
            return self.require_viable(s, std::slice::from_ref(node), &leaves[leaf.index()]);
        };
        for (position, operand) in operands.iter().enumerate() {
            match self.falling_leaf(operands, position).filter(|_| !conjunction) {
                Some(leaf) => self.require_viable(s, &operands[position..], &leaves[leaf])?,
                None => self.check_held(s, operand, leaves)?,
            }
        }
        Some(())
    }

    fn require_viable<S: Sets>(
        &self,
        s: &mut S,
        options: &[Condition],
        runs: &S::Set,
    ) -> Option<()> {
        let stranded = self.stranded(s, options, runs);
        s.require_empty(&stranded)
    }

    /// The `runs` whose edge on this step violates every one of `options`.
    fn stranded<S: Sets>(&self, s: &mut S, options: &[Condition], runs: &S::Set) -> S::Set {
        options.iter().rev().fold(runs.clone(), |runs, option| match option {
            Condition::Fin(leaf) => s.moving(&runs, Some(self.tree.colours[leaf.index()])),
            Condition::Inf(_) => s.empty(),
            Condition::Any(operands) => self.stranded(s, operands, &runs),
            Condition::All(operands) => operands.chunks(1).fold(s.empty(), |all, operand| {
                let own = self.stranded(s, operand, &runs);
                s.union(&all, &own)
            }),
        })
    }

    /// Adds `arriving` runs, none of which is stranded, to the leaves that will check them.
    fn place<S: Sets>(
        &self,
        s: &mut S,
        node: &Condition,
        leaves: &mut [S::Set],
        arriving: &S::Set,
    ) {
        match node {
            // Repair 3: an `Inf` leaf takes runs on any step, since they may fall into it.
            Condition::Fin(leaf) | Condition::Inf(leaf) => {
                leaves[leaf.index()] = s.union(&leaves[leaf.index()], arriving);
            }
            Condition::All(operands) => {
                operands.iter().for_each(|operand| self.place(s, operand, leaves, arriving));
            }
            Condition::Any(operands) => {
                let mut rest = arriving.clone();
                for (position, operand) in operands.iter().enumerate() {
                    if let Some(leaf) = self.falling_leaf(operands, position) {
                        let all = s.union(&leaves[leaf], &rest);
                        rest = s.moving(&all, Some(self.tree.colours[leaf]));
                        leaves[leaf] = s.minus(&all, &rest);
                    } else {
                        let here = self.choose(s, &operands[position..], &rest);
                        self.place(s, operand, leaves, &here);
                        rest = s.minus(&rest, &here);
                    }
                }
            }
        }
    }

    /// Guesses the `runs` for the first of `options`, among those that survive either way.
    fn choose<S: Sets>(&self, s: &mut S, options: &[Condition], runs: &S::Set) -> S::Set {
        let (first, later) = options.split_at(1);
        if later.is_empty() {
            return runs.clone();
        }
        let (forced, barred) = (self.stranded(s, later, runs), self.stranded(s, first, runs));
        let (decided, alive) = (s.union(&forced, &barred), s.moving(runs, None));
        let free = s.minus(&alive, &decided);
        let chosen = s.guess_subset(&free);
        s.union(&forced, &chosen)
    }
}

fn conjoined_leaves(node: &Condition, contexts: &mut Vec<Vec<usize>>) {
    let conjuncts = node.conjuncts();
    contexts
        .push(conjuncts.iter().filter_map(Condition::as_inf).map(|leaf| leaf.index()).collect());
    for disjunction in conjuncts.iter().filter(|conjunct| conjunct.operator().is_some()) {
        disjunction.disjuncts().iter().for_each(|operand| conjoined_leaves(operand, contexts));
    }
}

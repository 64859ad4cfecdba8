//! What a pass changes, and the system that results.

use crate::circuit::{Signal, Summary, System};
use crate::support::{Bounded, Budget};

/// All signals are the old system's, to which a pass may add.
#[derive(Default)]
pub struct Edit {
    /// Each first signal gives way to the second, which does not depend on it within a step.
    /// For a latch or a gate, that both are equal is an invariant. For an input, it is a value that keeps the constraints.
    pub replaced: Vec<[Signal; 2]>,
    /// In place of the old ones.
    pub constraints: Option<Vec<Signal>>,
    /// Positions of latches, each with the value that it now takes in every step.
    pub nexts: Vec<(usize, bool)>,
    /// States that the new system leaves out. No step leaves them, and the goal's signal at that position is false in them.
    pub doomed: Vec<(Signal, usize)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Keep {
    /// The cone of influence of the constraints and the goal.
    Observed,
    AllLatches,
}

/// By old node, what stands for it.
pub struct Counterparts(Vec<Option<Signal>>);

impl Counterparts {
    pub fn get(&self, old: Signal) -> Option<Signal> {
        Some(self.0[old.node()]?.inverted_if(old.is_inverted()))
    }

    pub fn of(&self, old: Signal) -> Signal {
        self.get(old).expect("only what nothing reads is left out")
    }
}

pub struct Edited {
    pub system: System,
    pub counterparts: Counterparts,
    /// For each latch, the old one.
    pub origins: Vec<Signal>,
}

impl Edit {
    pub fn is_empty(&self) -> bool {
        self.replaced.is_empty() && self.constraints.is_none()
    }

    /// The inputs all stay, and latches and gates keep their order.
    pub fn apply(&self, old: &System, keep: Keep, budget: &Budget) -> Bounded<Edited> {
        let tables = if self.replaced.is_empty() { 1 } else { 2 };
        budget.reserve(tables * old.gates.len() * size_of::<Option<Signal>>())?;
        let mut replacements =
            vec![None; if self.replaced.is_empty() { 0 } else { old.gates.len() }];
        self.replaced.iter().for_each(|&[own, other]| {
            replacements[own.node()] = Some(other.inverted_if(own.is_inverted()))
        });
        let replacement = |node: usize| replacements.get(node).copied().flatten();
        let mut nexts = Vec::from_iter(old.latches.iter().map(|latch| latch.next));
        self.nexts.iter().for_each(|&(position, value)| nexts[position] = Signal::constant(value));
        let constraints = self.constraints.as_ref().unwrap_or(&old.constraints);
        let observed = (keep == Keep::Observed).then(|| {
            let position =
                |node| old.latches.binary_search_by_key(&node, |latch| latch.signal.node()).ok();
            old.reached(constraints.iter().chain(old.goal.signals()).copied(), |node| {
                replacement(node)
                    .or_else(|| old.gates[node].is_none().then(|| Some(nexts[position(node)?]))?)
            })
        });
        let is_needed = |node: usize| observed.as_ref().is_none_or(|inside| inside[node]);

        let mut new = System::new(old.propositions.len());
        (new.parts, new.is_within, new.is_design) = (old.parts, old.is_within, old.is_design);
        let (mut copies, mut kept) = (Counterparts(vec![None; old.gates.len()]), Vec::new());
        let guesses = Vec::from_iter(
            old.guesses.iter().map(|guess| new.guess(guess.name.clone(), guess.owner)),
        );
        for (own, copy) in old
            .inputs()
            .zip(new.propositions.iter().copied().chain(guesses))
            .chain([(Signal::FALSE, Signal::FALSE)])
        {
            copies.0[own.node()] = replacement(own.node()).is_none().then_some(copy);
        }
        for (position, latch) in old.latches.iter().enumerate() {
            if is_needed(latch.signal.node()) && replacement(latch.signal.node()).is_none() {
                copies.0[latch.signal.node()] =
                    Some(new.latch(latch.name.clone(), latch.owner, latch.reset));
                kept.push(position);
            }
        }
        // A replacement may come later than what it replaces, and then takes another sweep.
        let mut is_complete = false;
        while !std::mem::replace(&mut is_complete, true) {
            for node in 0..old.gates.len() {
                // The copy may be far smaller, so it is paid for as it grows.
                const INSTALMENT: usize = 1 << 14;
                if node % INSTALMENT == 0 {
                    new.afford(INSTALMENT.min(old.gates.len() - node), budget)?;
                }
                if copies.0[node].is_none() && is_needed(node) {
                    copies.0[node] = match replacement(node) {
                        Some(other) => copies.get(other),
                        None => old.gates[node]
                            .and_then(|(a, b)| Some(new.and(copies.get(a)?, copies.get(b)?))),
                    };
                    is_complete &= copies.0[node].is_some();
                }
            }
        }
        new.latches
            .iter_mut()
            .zip(&kept)
            .for_each(|(latch, &position)| latch.next = copies.of(nexts[position]));
        constraints.iter().for_each(|&holds| new.require(copies.of(holds)));
        new.goal = old.goal.map(|signal| copies.of(signal));
        let summary = |summary: &Summary| {
            let members =
                summary.members.iter().map(|&(member, state)| Some((copies.get(member)?, state)));
            Some(Summary {
                any: copies.get(summary.any)?,
                members: members.collect::<Option<_>>()?,
            })
        };
        new.summaries = old.summaries.iter().filter_map(summary).collect();
        let origins = kept.into_iter().map(|position| old.latches[position].signal).collect();
        Ok(Edited { system: new, counterparts: copies, origins })
    }
}

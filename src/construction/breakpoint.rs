//! Miyano and Hayashi's breakpoint, round robin over the clauses of a condition with only `Fin`.
//!
//! `B` holds the runs that have not shown the current clause's colour since it was loaded.
//! Sound: if it empties again and again, every run that stays shows every colour for ever.
//! Complete: if it never empties, König's lemma gives a run that stays and avoids that colour.

use super::sets::{Memory, Sets, Signature};
use crate::automaton::Colour;
use crate::support::Id;

/// Checks that every run sees each of the first `clauses` colours again and again.
/// In a weak block no edge has a colour, so every run must end.
#[derive(Clone)]
pub struct Breakpoint {
    pub clauses: u32,
}

impl Breakpoint {
    pub fn signature(&self) -> Signature {
        Signature { sets: vec!["B".into()], phases: vec![self.clauses], loads_initial: true }
    }

    pub fn step<S: Sets>(&self, s: &mut S, memory: &mut Memory<S>) -> Option<S::Bit> {
        let (waiting, phase) = (&memory.sets[0], &memory.phases[0]);
        let waiting = s.switch(phase, self.clauses, |s, clause| {
            s.post(waiting, Some(Colour::from_word(clause)))
        });
        let done = s.is_empty(&waiting);
        let mut next = s.next_phase(phase, self.clauses);
        if self.clauses > 1 {
            // With no run in the block, the other clauses have nothing to check.
            let idle = s.is_empty(&s.upcoming());
            next = s.select_phase(idle, &s.phase(0), &next);
        }
        let wraps = s.is_phase(&next, 0);
        memory.phases[0] = s.select_phase(done, &next, phase);
        memory.sets[0] = s.select(done, &s.upcoming(), &waiting);
        Some(s.and(done, wraps))
    }
}

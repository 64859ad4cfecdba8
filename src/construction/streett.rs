//! The paper's monitor for one generalized Streett pair.
//!
//! A run violates the pair if it stops showing the `Inf` colour and shows every `Fin` colour for
//! ever. Sound: a round of phases ends only when every run is in `S`, where it cannot show the
//! first, and has shown each of the others. Complete: move the runs to `S` once they all belong there.

use super::sets::{Memory, Sets, Signature};
use crate::automaton::{Colour, Condition};
use crate::support::Id;

/// Its sets are `B` and `S`, the runs that see the `Inf` colour no more.
/// Phase 0 moves runs to `S`, and phase `j` waits for them to see the `j`-th `Fin` colour.
#[derive(Clone)]
pub struct Streett {
    inf: Colour,
    fins: Vec<Colour>,
}

impl Streett {
    /// `None` unless `condition` is one `Inf` and any `Fin`, in disjunction.
    pub fn new(condition: &Condition) -> Option<Self> {
        let atoms = condition.disjuncts();
        let inf = atoms.iter().find_map(Condition::as_inf)?;
        let fins: Vec<Colour> = atoms.iter().filter_map(Condition::as_fin).collect();
        (fins.len() + 1 == atoms.len()).then_some(Self { inf, fins })
    }

    fn phases(&self) -> u32 {
        1 + self.fins.len() as u32
    }

    pub fn signature(&self) -> Signature {
        Signature {
            sets: vec!["B".into(), "S".into()],
            phases: vec![self.phases()],
            loads_initial: true,
        }
    }

    pub fn step<S: Sets>(&self, s: &mut S, memory: &mut Memory<S>) -> Option<S::Bit> {
        let [breakpoint, safe] = &mut memory.sets[..] else { return None };
        let phase = &mut memory.phases[0];
        let unsafe_runs = s.moving(safe, Some(self.inf));
        s.require_empty(&unsafe_runs)?;
        let (cleared, first) = (s.is_empty(breakpoint), s.is_phase(phase, 0));
        let allowed = s.and(first, s.not(cleared));
        let guess = s.guess(allowed);
        let settled = s.only_if(guess, breakpoint);
        let all_safe = s.union(safe, &settled);
        *safe = s.post(&all_safe, None);

        let remaining = s.switch(phase, self.phases(), |s, value| match value.checked_sub(1) {
            Some(j) => s.post(breakpoint, Some(self.fins[j.index()])),
            None => {
                let waiting = s.post(breakpoint, None);
                s.minus(&waiting, safe)
            }
        });
        // Repair 6: the new phase decides what is loaded.
        let next = s.next_phase(phase, self.phases());
        let (wraps, undecided) = (s.is_phase(&next, 0), s.minus(&s.upcoming(), safe));
        let loaded = s.select(wraps, &undecided, safe);
        *breakpoint = s.select(cleared, &loaded, &remaining);
        *phase = s.select_phase(cleared, &next, phase);
        Some(cleared)
    }
}

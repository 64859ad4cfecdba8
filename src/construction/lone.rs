//! A monitor for one state with loops, which needs no breakpoint.
//!
//! The state holds one run at most, so if that leaves again and again, none stays. For a weak
//! state that is all there is to check. Under a Büchi condition a run that stays must also stop
//! showing the colour. A guess declares it safe, after which the colour kills the step.

use super::sets::{Memory, Sets, Signature};
use crate::automaton::Colour;

#[derive(Clone)]
pub struct Lone {
    /// The Büchi colour. Without one, every loop accepts.
    pub goal: Option<Colour>,
}

impl Lone {
    pub fn signature(&self) -> Signature {
        Signature { sets: self.goal.iter().map(|_| "S".into()).collect(), ..Signature::default() }
    }

    pub fn step<S: Sets>(&self, s: &mut S, memory: &mut Memory<S>) -> Option<S::Bit> {
        let mut unchecked = s.present();
        if let Some(goal) = self.goal {
            let guess = s.guess(s.bit(true));
            let safe = s.select(guess, &unchecked, &memory.sets[0]);
            let broken = s.moving(&safe, Some(goal));
            s.require_empty(&broken)?;
            memory.sets[0] = s.post(&safe, None);
            unchecked = s.minus(&unchecked, &safe);
        }
        let staying = s.post(&unchecked, None);
        Some(s.is_empty(&staying))
    }
}

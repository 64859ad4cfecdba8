//! The SAT engine: lassos of growing length on a circuit.
//!
//! The circuit is unrolled step by step into one incremental solver. A lasso is a path whose last
//! state equals an earlier one, with every fairness signal true in between. The encoding is the
//! linear one of Biere, Heljanko, Junttila, Latvala and Schuppan (LMCS 2006).

mod formula;
mod unrolling;

use crate::circuit::{System, Trace};
use crate::support::{Bounded, Budget, Cap, Phase, Stop};
use unrolling::{Outcome, Unrolling};

/// The most letters in a lasso, by latches and fairness signals. Each of those can take a step
/// of its own, and only counters need much more.
const LONGEST_LASSO: Cap = Cap { fixed: 64, per_item: 4 };
/// A lasso can be unrolled to any greater length, so lengths can be skipped, or left undecided.
/// They grow by one part in this many.
const LENGTH_GROWTH: usize = 2;
/// Ruling out a length that is just too short can be a pigeonhole problem, where a longer one is easy.
/// So a length gets some hundred conflicts a letter, and this multiple of what it took to unroll.
const EFFORT_PER_LETTER: u64 = 400_000;
const UNROLLING_MULTIPLE: u64 = 4;
/// On a long list of requirements, one assignment of all variables costs about as much as the unrolling.
const FEWEST_ASSIGNMENTS: u64 = 30;

/// A run that meets the goal, or `None` if all paths end before they do.
pub fn find_trace(circuit: &System, budget: &Budget) -> Bounded<Option<Trace>> {
    budget.enter(Phase::Unrolling);
    let longest = LONGEST_LASSO.of(circuit.latches.len() + circuit.fairness().len());
    let (mut unrolling, mut length) = (Unrolling::new(circuit, budget), 1);
    if circuit.bad().is_some() {
        return unrolling.seek_bad_state(longest as usize);
    }
    loop {
        budget.note("lasso length", length);
        let (start, is_last) = (budget.spent(), length as u64 >= longest);
        unrolling.extend_to(length)?;
        let unrolled = budget.spent() - start;
        let effort = EFFORT_PER_LETTER * length as u64 + UNROLLING_MULTIPLE * unrolled;
        let effort = effort.max(FEWEST_ASSIGNMENTS * unrolled);
        let outcome = match is_last {
            true => Some(unrolling.seek_lasso()?),
            false => budget.attempt(effort, || unrolling.seek_lasso())?,
        };
        match outcome {
            Some(Outcome::Lasso(trace)) => return Ok(Some(trace)),
            Some(Outcome::NoPath) => return Ok(None),
            _ if is_last => return Err(Stop::Inconclusive),
            _ => length += 1 + length / LENGTH_GROWTH,
        }
    }
}

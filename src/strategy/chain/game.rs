//! Inclusion between two circuits with nothing listed.

use crate::automaton::Labels;
use crate::circuit::{System, Trace};
use crate::engine::symbolic::{Game, Play, play};
use crate::support::{Bounded, Budget};

pub enum Lead {
    /// The words of the left side that the right side rejects if it guesses by one strategy. There should be none.
    Unanswered(Box<System>),
    /// A word of the left side that the right side may reject.
    Candidate(Trace),
}

/// Both have the same propositions.
pub fn simulate(left: &System, right: &System, budget: &Budget) -> Bounded<Lead> {
    let mut system = System::new(left.propositions.len());
    let letters = system.propositions.clone();
    let spoiler = system.embed(left, &letters, "left.", budget)?;
    let is_allowed = system.all(spoiler.constraints.clone());
    let is_left_fair = system.rounds(&spoiler.fairness).0;
    let (left_guesses, left_latches) = (system.guesses.len(), system.latches.len());

    let duplicator = system.embed(right, &letters, "right.", budget)?;
    let round = system.rounds(&duplicator.fairness).0;
    let [is_alive, stays_alive] = system.kept(duplicator.constraints.clone());
    let game = Game {
        is_fair: [is_left_fair, system.and(stays_alive, round)],
        is_alive,
        system,
        left_guesses,
        left_latches,
        is_allowed,
    };
    Ok(match play(&game, &mut Labels::new(budget))? {
        Play::Candidate(word) => Lead::Candidate(word),
        // Whatever the strategy is, it leaves the right side one run on each word of the left side's.
        Play::Strategy(mut system) => {
            let rejected = system.dual(duplicator);
            system.accept(spoiler.and(rejected));
            Lead::Unanswered(system)
        }
    })
}

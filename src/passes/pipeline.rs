//! Which passes run, in which order, and for how long.

use super::edit::{Edit, Edited, Keep};
use super::{latches, retiming};
use crate::circuit::{Goal, Signal, System};
use crate::support::{Bounded, Budget, Distinct};

/// Also gives what stands for each old latch: a constant or a latch.
pub fn merge_latches(system: &System, budget: &Budget) -> Bounded<(System, Vec<Signal>)> {
    let Edited { system: merged, counterparts, .. } =
        latches::edit(system, budget)?.apply(system, Keep::AllLatches, budget)?;
    Ok((merged, system.latches.iter().map(|latch| counterparts.of(latch.signal)).collect()))
}

/// For a complement. It keeps the words, but the states are no longer the macrostates.
pub fn for_search(system: &System, budget: &Budget) -> Bounded<System> {
    let mut system = Edit::default().apply(system, Keep::Observed, budget)?.system;
    let edit = retiming::edit(&mut system, budget)?;
    let mut system = edit.apply(&system, Keep::Observed, budget)?.system;
    let needed = system.fairness().iter().copied().filter(|&fair| fair != Signal::TRUE);
    system.goal = Goal::Fair(Distinct::from_iter(needed).into_iter().collect());
    Ok(system)
}

//! What the bits of each state can be on any run, found one state at a time.
//!
//! A monitor's sets lie inside `Reach` and are mostly disjoint. A relation that
//! need not cover the other combinations is several times narrower.

use super::bdd::{Bdd, KEPT, Manager};
use super::variables::{Role, Variables};
use crate::automaton::State;
use crate::circuit::Circuit;
use crate::support::{Bounded, Id};
use std::collections::BTreeSet;

/// For each state, a set of values of its latches that holds all reachable ones.
/// `definitions` ties each latch's next variable to its function.
pub fn local_invariants(
    circuit: &Circuit,
    variables: &Variables,
    definitions: &[Bdd],
    manager: &Manager,
) -> Bounded<Vec<Bdd>> {
    let states = variables.of_state.len();
    let (mut resets, mut steps) = (vec![Vec::new(); states], vec![Vec::new(); states]);
    for ((latch, &level), definition) in
        circuit.latches.iter().zip(&variables.latches).zip(definitions)
    {
        if let Some(owner) = latch.owner {
            resets[owner.index()].push((level, latch.reset));
            steps[owner.index()].push(definition.clone());
        }
    }
    let mut invariants =
        resets.iter().map(|literals| manager.cube(literals)).collect::<Bounded<Vec<_>>>()?;
    let steps = steps.into_iter().map(|parts| manager.all(parts)).collect::<Bounded<Vec<_>>>()?;
    let (mut sources, mut readers) = (Vec::new(), vec![Vec::new(); states]);
    for (state, step) in steps.iter().enumerate() {
        let owner = |level: u32| match variables.roles[level as usize] {
            Role::Current(latch) => circuit.latches[latch].owner,
            _ => None,
        };
        let read: BTreeSet<State> =
            manager.node_levels(step)?.into_iter().filter_map(owner).collect();
        read.iter().for_each(|&source| readers[source.index()].push(state));
        sources.push(read);
    }
    let stages =
        variables.roles.iter().map(|role| if matches!(role, Role::Next(_)) { KEPT } else { 0 });
    let schedule = manager.schedule(stages.collect(), 1);
    let mut pending: BTreeSet<usize> = (0..states).collect();
    while let Some(state) = pending.pop_first() {
        let before = manager.all(
            sources[state].iter().map(|&source| invariants[source.index()].clone()).collect(),
        )?;
        let after =
            manager.shift(&manager.and_exists(&before, &steps[state], &schedule, 0)?, -1)?;
        let grown = manager.or(&invariants[state], &after)?;
        if grown != invariants[state] {
            invariants[state] = grown;
            pending.extend(&readers[state]);
        }
    }
    Ok(invariants)
}

//! What the bits of each state can be on any run, found one state at a time.
//!
//! A monitor's sets lie inside `Reach` and are mostly disjoint. A relation that
//! need not cover the other combinations is several times narrower.

use super::bdd::{Bdd, KEPT, Manager, Variable};
use super::variables::{Role, Variables};
use crate::circuit::{Owner, System};
use crate::support::{Bounded, OrderedMap};
use std::collections::BTreeSet;

/// For each state that owns latches, a set of their values that holds all reachable ones.
/// `definitions` ties each latch's next variable to its function.
pub fn local_invariants(
    circuit: &System,
    variables: &Variables,
    definitions: &[Bdd],
    manager: &Manager,
) -> Bounded<Vec<Bdd>> {
    let mut groups: OrderedMap<Owner, Vec<usize>> = OrderedMap::default();
    for (index, latch) in circuit.latches.iter().enumerate() {
        latch.owner.into_iter().for_each(|owner| groups.entry(owner).or_default().push(index));
    }
    groups.retain(|owner, _| matches!(owner, Owner::State(_)));
    let (mut invariants, mut steps) = (Vec::new(), Vec::new());
    for latches in groups.values() {
        let reset = |&i: &usize| Some((variables.latches[i], circuit.latches[i].reset.value()?));
        invariants.push(manager.cube(latches.iter().filter_map(reset))?);
        steps.push(manager.all(latches.iter().map(|&i| definitions[i].clone()).collect())?);
    }
    let (mut sources, mut readers) = (Vec::new(), vec![Vec::new(); groups.len()]);
    for (group, step) in steps.iter().enumerate() {
        let group_of = |variable: Variable| match variables.roles[variable] {
            Role::Current(latch) => groups.get_index_of(&circuit.latches[latch].owner?),
            _ => None,
        };
        let read: BTreeSet<usize> =
            manager.measure(step)?.1.into_iter().filter_map(group_of).collect();
        read.iter().for_each(|&source| readers[source].push(group));
        sources.push(read);
    }
    let stages = variables.roles.iter().map(|role| match *role {
        Role::Next(latch)
            if circuit.latches[latch].owner.is_some_and(|owner| groups.contains_key(&owner)) =>
        {
            KEPT
        }
        _ => 0,
    });
    let schedule = manager.schedule(stages.collect(), 1);
    let mut pending: BTreeSet<usize> = (0..groups.len()).collect();
    while let Some(group) = pending.pop_first() {
        let before = manager
            .all(sources[group].iter().map(|&source| invariants[source].clone()).collect())?;
        let after =
            manager.unprimed(&manager.and_exists(&before, &steps[group], &schedule, 0)?)?;
        let grown = manager.or(&invariants[group], &after)?;
        if grown != invariants[group] {
            invariants[group] = grown;
            pending.extend(&readers[group]);
        }
    }
    Ok(invariants)
}

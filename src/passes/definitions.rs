//! An input that a constraint defines becomes that function.
//!
//! Under the constraint `x ↔ f`, where `f` does not read `x`, each step has exactly one value for `x`.

use super::edit::Edit;
use crate::circuit::{Signal, System};
use crate::support::{Bounded, Budget, Distinct};

/// Only the nodes that `is_free` are replaced.
pub fn edit(system: &System, is_free: &[bool], budget: &Budget) -> Bounded<Edit> {
    // No definition reads a defined input, so that none depends on itself. Others have to wait for the next round.
    let (mut is_read, mut is_defined) =
        (vec![false; system.gates.len()], vec![false; system.gates.len()]);
    let mut edit = Edit::default();
    for [input, value] in equations(system).into_iter().flat_map(|[a, b]| [[a, b], [b, a]]) {
        if !is_free[input.node()] || is_read[input.node()] || is_defined[input.node()] {
            continue;
        }
        let (mut cone, mut position) = (Distinct::from_iter([value.node()]), 0);
        while let Some(&node) = cone.get_index(position) {
            cone.extend(
                system.gates[node]
                    .iter()
                    .filter(|_| !is_read[node])
                    .flat_map(|(a, b)| [a.node(), b.node()]),
            );
            position += 1;
        }
        budget.spend(3 * cone.len())?;
        if cone.iter().all(|&node| node != input.node() && !is_defined[node]) {
            cone.iter().for_each(|&node| is_read[node] = true);
            is_defined[input.node()] = true;
            edit.replaced.push([input, value]);
        }
    }
    Ok(edit)
}

/// Pairs of signals that the constraints make equal.
fn equations(system: &System) -> Vec<[Signal; 2]> {
    let conjuncts = system.conjuncts(system.constraints.iter().copied(), |_| true);
    // The operands of a conjunction that `signal` denies.
    let denied = |signal: Signal| system.gates[signal.node()].filter(|_| signal.is_inverted());
    let exclusions: Distinct<(Signal, Signal)> =
        conjuncts.iter().filter_map(|&own| denied(own)).collect();
    let unequal =
        exclusions.iter().filter(|&&(a, b)| exclusions.contains(&(!a, !b))).map(|&(a, b)| [a, !b]);
    let both_or_neither = exclusions.iter().filter_map(|&(one, other)| {
        let (a, b) = denied(one)?;
        (denied(other)? == (!a, !b)).then_some([a, b])
    });
    conjuncts.iter().map(|&own| [own, Signal::TRUE]).chain(unequal).chain(both_or_neither).collect()
}

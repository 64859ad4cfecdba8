//! Drops the constraints that one input can switch off for ever, at no cost to anything else.
//!
//! The goal does not depend on the input, over any number of steps. If it keeps one value, ternary simulation shows
//! that each constraint which does depend on it holds. So any run without those constraints becomes one with them.
//! That is how a file with several properties keeps the tableau of one from restricting the others.

use super::edit::Edit;
use crate::circuit::{Signal, System};
use crate::support::{Bounded, Budget};

/// `None` is either value.
type Ternary = Option<bool>;

/// Only the nodes that `is_free` are tried.
pub fn edit(system: &System, is_free: &[bool], budget: &Budget) -> Bounded<Edit> {
    let (mut edit, mut is_dropped) = (Edit::default(), vec![false; system.constraints.len()]);
    let [of_goal, of_constraints] = [system.goal.signals(), &system.constraints]
        .map(|roots| system.influence(roots.iter().copied()));
    for input in system
        .inputs()
        .filter(|own| is_free[own.node()] && of_constraints[own.node()] && !of_goal[own.node()])
    {
        let depends = dependents(input, system, budget)?;
        let own = || (0..is_dropped.len()).filter(|&own| depends[system.constraints[own].node()]);
        let constraints = Vec::from_iter(own().map(|own| system.constraints[own]));
        for value in [true, false] {
            if always_hold(&constraints, input, value, system, budget)? {
                Vec::from_iter(own()).into_iter().for_each(|own| is_dropped[own] = true);
                edit.replaced.push([input, Signal::constant(value)]);
                break;
            }
        }
    }
    let kept = system.constraints.iter().zip(is_dropped).filter(|own| !own.1).map(|own| *own.0);
    edit.constraints = (!edit.replaced.is_empty()).then(|| kept.collect());
    Ok(edit)
}

/// For each node, whether it depends on `input` over any number of steps.
fn dependents(input: Signal, system: &System, budget: &Budget) -> Bounded<Vec<bool>> {
    let (mut depends, mut has_grown) = (vec![false; system.gates.len()], true);
    depends[input.node()] = true;
    while std::mem::take(&mut has_grown) {
        budget.spend(depends.len() / 4)?;
        for (node, gate) in system.gates.iter().enumerate() {
            gate.inspect(|(a, b)| depends[node] = depends[a.node()] || depends[b.node()]);
        }
        for latch in system.latches.iter() {
            has_grown |= depends[latch.next.node()]
                && !std::mem::replace(&mut depends[latch.signal.node()], true);
        }
    }
    Ok(depends)
}

/// The first step is simulated alone, and all later ones together.
fn always_hold(
    constraints: &[Signal],
    input: Signal,
    value: bool,
    system: &System,
    budget: &Budget,
) -> Bounded<bool> {
    let mut values: Vec<Ternary> = vec![None; system.gates.len()];
    (values[Signal::FALSE.node()], values[input.node()]) = (Some(false), Some(value));
    let of = |values: &[Ternary], signal: Signal| {
        values[signal.node()].map(|own| own != signal.is_inverted())
    };
    let mut state = Vec::from_iter(system.latches.iter().map(|latch| latch.reset.value()));
    for step in 0.. {
        budget.spend(values.len() / 2)?;
        system
            .latches
            .iter()
            .zip(&state)
            .for_each(|(latch, &own)| values[latch.signal.node()] = own);
        for (node, gate) in system.gates.iter().enumerate() {
            gate.inspect(|&(a, b)| {
                values[node] = match (of(&values, a), of(&values, b)) {
                    (Some(false), _) | (_, Some(false)) => Some(false),
                    (a, b) => a.and(b),
                }
            });
        }
        if constraints.iter().any(|&holds| of(&values, holds) != Some(true)) {
            return Ok(false);
        }
        let nexts = system.latches.iter().zip(&state).map(|(latch, &now)| {
            of(&values, latch.next).filter(|&next| step == 0 || now == Some(next))
        });
        let nexts = Vec::from_iter(nexts);
        if nexts == state {
            break;
        }
        state = nexts;
    }
    Ok(true)
}

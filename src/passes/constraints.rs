//! Recovers the constraints that a translation has put into a latch, and splits large ones.
//!
//! ```text
//! valid' = started ? valid ∧ a ∧ b : c        goal: valid ∧ g
//! ```
//!
//! Once `started`, a false `valid` stays false and keeps the goal from being met. So a run that meets it never makes
//! `valid'` false before its end, and that becomes the constraints `started → a`, `started → b` and `¬started → c`.

use super::edit::Edit;
use crate::circuit::{Signal, System};
use crate::sat::{Decisions, Encoder, SatSolver};
use crate::support::{Bounded, Budget};

/// The most signals that are put beside each conjunct of a split disjunct.
const LONGEST_GUARD: usize = 4;

pub fn recover(system: &mut System, budget: &Budget) -> Bounded<Edit> {
    // These values hold in every step but the first.
    let later = system.latches.iter().filter(|latch| latch.next.node() == 0);
    let later =
        Vec::from_iter(later.map(|latch| latch.signal.inverted_if(latch.next == Signal::FALSE)));
    let (mut edit, mut constraints) = (Edit::default(), system.constraints.clone());
    for (position, value, goal) in lasting_needs(system, &later, budget)? {
        let (next, ends) = (system.next_of(value), system.bad().unwrap_or(Signal::FALSE));
        constraints.push(system.or(next, ends));
        edit.nexts.push((position, !value.is_inverted()));
        edit.doomed.push((system.all([&later[..], &[!value]].concat()), goal));
    }
    edit.constraints = (!edit.doomed.is_empty()).then_some(constraints);
    Ok(edit)
}

/// The values of latches that a signal of the goal needs, and that do not come back where `later` holds.
/// Each stands between the positions of its latch and of that signal.
fn lasting_needs(
    system: &System,
    later: &[Signal],
    budget: &Budget,
) -> Bounded<Vec<(usize, Signal, usize)>> {
    let mut needs = Vec::new();
    for (goal, &signal) in system.goal.signals().iter().enumerate() {
        for value in system.conjuncts([signal], |_| true) {
            let position =
                system.latches.binary_search_by_key(&value.node(), |latch| latch.signal.node());
            needs.extend(
                position
                    .ok()
                    .filter(|&own| system.latches[own].next.node() != 0)
                    .map(|own| (own, value, goal)),
            );
        }
    }
    needs.sort_unstable();
    needs.dedup_by_key(|need| need.0);
    if needs.is_empty() {
        return Ok(needs);
    }
    let (encoder, solver) =
        (Encoder::new(system, budget)?, &mut SatSolver::new(Decisions::Leaves, budget));
    let (mut step, mut lasting) = (encoder.step(solver), Vec::new());
    later.iter().for_each(|&value| step.set(value, solver.truth));
    step.require_constraints(solver)?;
    for need @ (_, value, _) in needs {
        let comes_back = step.literals([!value, system.next_of(value)], solver)?;
        if !solver.is_satisfiable(&comes_back)? {
            lasting.push(need);
        }
    }
    Ok(lasting)
}

/// Makes `x ∨ (a ∧ b)` two constraints, so that each reads few signals and can be dropped alone.
pub fn split(system: &mut System, budget: &Budget) -> Bounded<Edit> {
    let (readers, mut parts) = (system.readers(), Vec::new());
    let is_private = |node: usize| readers[node] == 1;
    let mut pending =
        Vec::from_iter(system.constraints.iter().rev().map(|&holds| (Vec::new(), holds)));
    while let Some((guard, holds)) = pending.pop() {
        budget.spend(20)?;
        let disjuncts = system.conjuncts([!holds], is_private).into_iter().map(|own| !own);
        let is_conjunction = |own: &Signal| {
            !own.is_inverted()
                && system.gates[own.node()].is_some()
                && (*own == holds || is_private(own.node()))
        };
        let (conjunctions, others): (Vec<_>, Vec<_>) = disjuncts.partition(is_conjunction);
        match conjunctions[..] {
            [only] if guard.len() + others.len() <= LONGEST_GUARD => {
                let (a, b) = system.gates[only.node()].expect("it is a gate");
                let guard = [guard, others].concat();
                pending.extend([(guard.clone(), b), (guard, a)]);
            }
            _ => parts.push((guard, holds)),
        }
        // Conjunctions that share their operands would be opened again and again.
        if parts.len() > readers.len() {
            return Ok(Edit::default());
        }
    }
    let has_more = parts.len() > system.constraints.len();
    let clause = |(guard, holds): (Vec<Signal>, Signal)| {
        let guard = system.any(guard);
        system.or(guard, holds)
    };
    Ok(Edit {
        constraints: has_more.then(|| parts.into_iter().map(clause).collect()),
        ..Edit::default()
    })
}

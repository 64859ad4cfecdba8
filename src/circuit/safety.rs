//! Each kind of goal as the other.

use super::{Goal, Signal, System};

/// A circuit whose output can be raised exactly when `circuit` accepts some word.
///
/// This is the translation of Biere, Artho and Schuppan (2002). It guesses where a loop starts and copies the latches there. The output is raised when they
/// are back at the copy, every fairness signal was true since, and no constraint ever failed.
pub fn liveness_to_safety(mut circuit: System) -> System {
    let originals = circuit.latches.clone();
    let start = circuit.guess("loop_starts".into(), None);
    let saved = circuit.latch("in_loop".into(), None, false);
    let looping = circuit.or(start, saved);
    circuit.set_next(saved, looping);
    let mut closed = vec![saved];
    for latch in originals {
        let copy = circuit.latch(format!("saved.{}", latch.name), latch.owner, false);
        let next = circuit.select(saved, copy, latch.signal);
        circuit.set_next(copy, next);
        closed.push(circuit.select(copy, latch.signal, !latch.signal));
    }
    for (index, fair) in circuit.fairness().to_vec().into_iter().enumerate() {
        let seen = circuit.latch(format!("seen_fair{index}"), None, false);
        let now = circuit.and(looping, fair);
        let next = circuit.or(seen, now);
        circuit.set_next(seen, next);
        closed.push(seen);
    }
    let failed = circuit.latch("constraint_failed".into(), None, false);
    let constraints = std::mem::take(&mut circuit.constraints);
    let violations: Vec<Signal> = constraints.into_iter().map(|holds| !holds).collect();
    let next = circuit.any(violations.into_iter().chain([failed]));
    circuit.set_next(failed, next);
    closed.push(!failed);
    circuit.goal = Goal::Bad(circuit.all(closed));
    circuit
}

/// A system that accepts the words which begin with a path of `system` to `bad`.
///
/// After that step no constraint binds and the latches are false, so any letter closes a loop.
pub fn safety_to_liveness(mut system: System, bad: Signal) -> System {
    let (originals, done) = (system.latches.len(), system.latch("failed".into(), None, false));
    let is_done_next = system.or(done, bad);
    system.set_next(done, is_done_next);
    for position in 0..originals {
        let next = system.latches[position].next;
        system.latches[position].next = system.and(!is_done_next, next);
    }
    for constraint in std::mem::take(&mut system.constraints) {
        let holds = system.or(done, constraint);
        system.require(holds);
    }
    system.goal = Goal::Fair(vec![done]);
    system
}

//! Checks a [`Proof`] with fresh solvers, which know nothing of how it was found.

use crate::circuit::{Proof, Signal, System};
use crate::sat::{Decisions, Encoder, Literal, SatSolver, Step};
use crate::support::{Bounded, Budget, Phase};

/// The lemmas are divided among at most so many solvers, and each gets at least so many.
const MOST_SOLVERS: usize = 16;
const FEWEST_LEMMAS: usize = 16;

pub fn is_valid(
    Proof { circuit, invariant, rank, unmet }: &Proof,
    budget: &Budget,
) -> Bounded<bool> {
    budget.enter(Phase::Validating);
    // A question for each lemma is much easier than one for all.
    let lemmas = circuit.conjuncts([*invariant], |_| true);
    let roots = circuit.roots().chain(lemmas.iter().chain(rank).chain(unmet).copied());
    let encoder = Encoder::of_gates(circuit, &circuit.constraints, roots, budget)?;

    let solver = &mut SatSolver::new(Decisions::All, budget);
    let mut first = encoder.step(solver);
    first.reset(circuit, solver);
    let at_first = first.literals(lemmas.iter().copied(), solver)?;
    if !all_follow(&at_first, solver)? {
        return Ok(false);
    }

    // A solver wanders among gates that its question does not read, so each takes only some lemmas.
    for some in lemmas.chunks(lemmas.len().div_ceil(MOST_SOLVERS).max(FEWEST_LEMMAS)) {
        let solver = &mut SatSolver::new(Decisions::All, budget);
        let [_, mut next] = steps(circuit, &encoder, &lemmas, some, solver)?;
        if !all_follow(&next.literals(some.iter().copied(), solver)?, solver)? {
            return Ok(false);
        }
    }

    let solver = &mut SatSolver::new(Decisions::All, budget);
    let [mut now, mut next] =
        steps(circuit, &encoder, &lemmas, &[&rank[..], unmet].concat(), solver)?;
    let goal = now.literals(circuit.goal_signals().iter().copied(), solver)?;
    if circuit.bad().is_some() {
        return all_follow(&[!goal[0]], solver);
    }
    let mut both = |signal: Signal, solver: &mut SatSolver| {
        Ok([now.literal(signal, solver)?, next.literal(signal, solver)?])
    };
    for &bit in rank {
        let [before, after] = both(bit, solver)?;
        if solver.is_satisfiable(&[!before, after])? {
            return Ok(false);
        }
        // Where this bit falls, nothing more is asked of the step.
        solver.tie(solver.truth, before, after)?;
    }
    let mut none_is_unmet = Vec::new();
    for (&own, &fair) in unmet.iter().zip(&goal) {
        let [before, after] = both(own, solver)?;
        // `before` implies much. Assumed last, it is only propagated as far as the first conflict.
        if solver.is_satisfiable(&[fair, before])? || solver.is_satisfiable(&[!after, before])? {
            return Ok(false);
        }
        none_is_unmet.push(!before);
    }
    Ok(!solver.is_satisfiable(&none_is_unmet)?)
}

/// A step that keeps the `lemmas` and the constraints, and the next as far as `later` reads its latches.
fn steps<'a>(
    circuit: &System,
    encoder: &'a Encoder,
    lemmas: &[Signal],
    later: &[Signal],
    solver: &mut SatSolver,
) -> Bounded<[Step<'a>; 2]> {
    let (mut now, mut next) = (encoder.step(solver), encoder.step(solver));
    now.require_constraints(solver)?;
    now.literals(lemmas.iter().copied(), solver)?
        .into_iter()
        .try_for_each(|lemma| solver.add([lemma]))?;
    let is_read = circuit.reached(later.iter().copied(), |_| None);
    for latch in circuit.latches.iter().filter(|latch| is_read[latch.signal.node()]) {
        next.set(latch.signal, now.literal(latch.next, solver)?);
    }
    Ok([now, next])
}

fn all_follow(claims: &[Literal], solver: &mut SatSolver) -> Bounded<bool> {
    for &claim in claims {
        if solver.is_satisfiable(&[!claim])? {
            return Ok(false);
        }
        solver.add([claim])?;
    }
    Ok(true)
}

//! Random simulation, for a bad state that is too deep to unroll and easy to run into.

use crate::circuit::{Signal, Simulator, System, Trace};
use crate::support::{Bounded, Budget, Phase, Stop, in_rounds};
use fastrand::Rng;

/// The steps of the first 64 runs, and their growth.
const FIRST_DEPTH: u64 = 64;
const DEPTH_GROWTH: u64 = 2;
/// A witness of more steps is of no use to anybody.
const LAST_DEPTH: u64 = 1 << 17;

/// A path to the bad state.
pub fn simulate(system: &System, budget: &Budget) -> Bounded<Trace> {
    budget.enter(Phase::Simulating);
    let bad = system.bad().ok_or(Stop::Inconclusive)?;
    in_rounds(FIRST_DEPTH, DEPTH_GROWTH, |depth| {
        budget.note("steps simulated", depth);
        if depth > LAST_DEPTH {
            return Err(Stop::Inconclusive);
        }
        let Some(hits) = run(system, bad, depth, budget, |_| {})? else { return Ok(None) };
        // The same runs again, to take one of them down. It stays where it is while it breaks a constraint.
        let (mut first, mut steps, lane) = (None, Vec::new(), hits.trailing_zeros());
        run(system, bad, depth, budget, |simulator| {
            let holds = |signal| simulator.value(signal) >> lane & 1 == 1;
            first.get_or_insert_with(|| {
                system.latches.iter().map(|latch| holds(latch.signal)).collect()
            });
            if simulator.allowed() >> lane & 1 == 1 {
                steps.push(system.inputs().map(holds).collect());
            }
        })?;
        Ok(first.map(|first| Trace { first, steps, loop_start: None }))
    })
}

/// The runs that are the first to reach the bad state. They depend on `depth` alone.
fn run(
    system: &System,
    bad: Signal,
    depth: u64,
    budget: &Budget,
    mut watch: impl FnMut(&Simulator),
) -> Bounded<Option<u64>> {
    let (mut simulator, rng) = (Simulator::new(system), &mut Rng::with_seed(depth));
    simulator.open_at_random(rng);
    // A reset or an enable that changes all the time lets nothing happen. So in each run an input has a usual value,
    // and leaves it never, seldom or half of the time.
    let habits =
        Vec::from_iter(system.inputs().map(|input| (input, [(); 3].map(|()| rng.u64(..)))));
    for step in 0..depth {
        for &(input, [usual, is_steady, is_rare]) in &habits {
            let is_steady = if step == 0 { 0 } else { is_steady };
            let [coin, second, third] = [(); 3].map(|()| rng.u64(..));
            simulator.set(input, usual ^ coin & (!is_steady | is_rare & second & third));
        }
        simulator.evaluate(budget)?;
        watch(&simulator);
        match simulator.value(bad) & simulator.allowed() {
            0 => simulator.advance(),
            hits => return Ok(Some(hits)),
        }
    }
    Ok(None)
}

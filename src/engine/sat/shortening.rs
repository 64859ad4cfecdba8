//! Takes stretches out of a path to a bad state, 64 tries at a time.

use crate::circuit::{Signal, Simulator, System, Trace};
use crate::support::{Bounded, Budget};

const RUNS: usize = u64::BITS as usize;

/// Long stretches go first. It leaves a path to `bad` whenever it is cut short.
pub fn drop_stretches(
    path: &mut Trace,
    system: &System,
    bad: Signal,
    budget: &Budget,
) -> Bounded<()> {
    let (mut stretch, mut start) = (path.steps.len() / 2, 0);
    while stretch > 0 {
        // The stretches overlap, so that they need not begin at a multiple of their length.
        let stride = stretch.div_ceil(4);
        match earliest_without(path, start, stride, stretch, (system, bad), budget)? {
            Some((from, length)) => {
                path.steps.drain(from..from + stretch);
                path.steps.truncate(length);
                (stretch, start) = (stretch.min(length / 2), from.min(start));
            }
            None if start + RUNS * stride < path.steps.len() => start += RUNS * stride,
            None => (stretch, start) = (stretch / 2, 0),
        }
    }
    Ok(())
}

/// Each run skips `stretch` steps, the first from `start` and each next one `stride` later.
/// Gives where the run skips that is the first to be bad, and its length.
fn earliest_without(
    path: &Trace,
    start: usize,
    stride: usize,
    stretch: usize,
    (system, bad): (&System, Signal),
    budget: &Budget,
) -> Bounded<Option<(usize, usize)>> {
    let (mut simulator, mut valid) = (Simulator::new(system), u64::MAX);
    system
        .latches
        .iter()
        .zip(&path.first)
        .for_each(|(latch, &value)| simulator.set_all(latch.signal, value));
    for (step, (own, later)) in path.steps.iter().zip(&path.steps[stretch..]).enumerate() {
        let skipped = step
            .checked_sub(start)
            .map_or(0, |past| u64::MAX >> (RUNS - 1 - (past / stride).min(RUNS - 1)));
        for (input, (&own, &later)) in system.inputs().zip(own.iter().zip(later)) {
            simulator.set(input, if own { !skipped } else { 0 } | if later { skipped } else { 0 });
        }
        simulator.evaluate(budget)?;
        valid &= simulator.allowed();
        match simulator.value(bad) & valid & skipped {
            0 => simulator.advance(),
            hits => return Ok(Some((start + hits.trailing_zeros() as usize * stride, step + 1))),
        }
    }
    Ok(None)
}

//! Decides a goal of either kind with IC3. For fairness that is k-liveness (Claessen and Sörensson, FMCAD 2012).
//!
//! A *round* ends when every fairness signal has been true since the last. A fair run has infinitely many, and
//! without one there is a bound on the rounds of any path. IC3 tries one bound after another, and keeps its frames.
//! Only steps count in which all [settling](super::stabilizing) latches have settled, which makes the bound small.

use super::ic3::{Ic3, Verdict};
use super::stabilizing::{Fact, stabilize};
use super::validation::is_valid;
use crate::circuit::{Proof, Signal, Simulator, System, Trace};
use crate::sat::Encoder;
use crate::support::{Bounded, Budget, Cap, Stop, in_rounds};
use rustc_hash::FxHashMap;

/// By gates.
const STABILIZING: Cap = Cap { fixed: 20_000_000, per_item: 20_000 };
const LONGEST_STABILIZING: u64 = 300_000_000;
/// The counter has a latch for each round. If they do not suffice, IC3 starts again with more.
const FIRST_COUNTER: u64 = 32;
const COUNTER_GROWTH: u64 = 8;

/// Any proof that it gives has been checked.
pub fn decide(system: &System, budget: &Budget) -> Bounded<Verdict> {
    let checked = |verdict| match verdict {
        Verdict::Proof(ref proof) if !is_valid(proof, budget)? => Err(Stop::Invalid),
        _ => Ok(verdict),
    };
    if let Some(bad) = system.bad() {
        let verdict = Ic3::new(system, &Encoder::new(system, budget)?, budget).run(bad)?;
        return checked(verdict);
    }
    let mut facts = Vec::new();
    let effort = STABILIZING.of(system.gates.len()).min(LONGEST_STABILIZING);
    budget.attempt(effort, || stabilize(system, &mut facts, budget))?;
    let settled = Settled::new(system, &facts);
    if settled.is_hopeful == Signal::FALSE {
        return checked(Verdict::Proof(settled.proof.into()));
    }
    // Often no step enters the hopeful states. IC3 would learn that a latch at a time.
    let never_hopeful = Proof { invariant: !settled.is_hopeful, ..settled.proof.clone() };
    if budget.attempt(effort, || is_valid(&never_hopeful, budget))? == Some(true) {
        return Ok(Verdict::Proof(never_hopeful.into()));
    }
    checked(count_rounds(system, &settled, budget)?)
}

fn count_rounds(system: &System, settled: &Settled, budget: &Budget) -> Bounded<Verdict> {
    in_rounds(budget.threshold(FIRST_COUNTER as usize) as u64, COUNTER_GROWTH, |most| {
        let counter = Counter::new(settled, most as usize);
        let roots = counter.circuit.roots().chain(counter.exceeds.iter().copied());
        let encoder = Encoder::of_gates(&counter.circuit, &system.constraints, roots, budget)?;
        let mut ic3 = Ic3::new(&counter.circuit, &encoder, budget);
        for (bound, &exceeds) in counter.exceeds.iter().enumerate() {
            budget.note("rounds of fairness", bound);
            match ic3.run(exceeds)? {
                Verdict::Proof(bounded) => {
                    return Ok(Some(Verdict::Proof(
                        counter.proof(*bounded, bound, settled).into(),
                    )));
                }
                Verdict::Run(path) => match lasso_in(path, system, budget)? {
                    Some(lasso) => return Ok(Some(Verdict::Run(lasso))),
                    None => continue,
                },
            }
        }
        Ok(None)
    })
}

/// What the facts prove.
struct Settled {
    /// It lacks only the states that are hopeful, in steps that are quiet.
    proof: Proof,
    /// No latch has a value that starves a fairness signal.
    is_hopeful: Signal,
    /// Nor does a settling latch change in this step.
    is_quiet: Signal,
}

impl Settled {
    fn new(system: &System, facts: &[Fact]) -> Self {
        let (mut circuit, mut is_hopeful, mut quiet) = (system.clone(), Signal::TRUE, Vec::new());
        let (mut rank, mut unmet) = (Vec::new(), vec![Signal::FALSE; system.goal_signals().len()]);
        for &fact in facts {
            match fact {
                Fact::Falls(value) => {
                    rank.push(circuit.and(is_hopeful, value));
                    quiet.push(circuit.equal(value, system.next_of(value)));
                }
                Fact::Starves(value, position) => {
                    let is_first = circuit.and(is_hopeful, value);
                    unmet[position] = circuit.or(unmet[position], is_first);
                    is_hopeful = circuit.and(is_hopeful, !value);
                    quiet.push(!value);
                }
            }
        }
        Self {
            is_quiet: circuit.all(quiet),
            is_hopeful,
            proof: Proof { circuit, invariant: Signal::TRUE, rank, unmet },
        }
    }
}

struct Counter {
    circuit: System,
    /// For each fairness signal, whether this round has had it.
    seen: Vec<Signal>,
    /// For each number from 1, whether so many rounds have ended.
    ended: Vec<Signal>,
    /// For each number from 0, whether more have with this step.
    exceeds: Vec<Signal>,
}

impl Counter {
    fn new(settled: &Settled, most: usize) -> Self {
        let mut circuit = settled.proof.circuit.clone();
        let fairness = circuit.goal_signals().to_vec();
        let counted = fairness.into_iter().map(|fair| circuit.and(fair, settled.is_quiet));
        let counted = Vec::from_iter(counted);
        let (ends, seen) = circuit.rounds(&counted);
        let (mut ended, mut exceeds) = (Vec::new(), vec![ends]);
        for number in 0..most {
            ended.push(circuit.latch(String::new(), None, false));
            let next = circuit.or(ended[number], exceeds[number]);
            circuit.set_next(ended[number], next);
            exceeds.push(circuit.and(ended[number], ends));
        }
        Self { circuit, seen, ended, exceeds }
    }

    /// `bounded` says that no more than `bound` rounds end. Below the settling latches, the rank has a bit for each
    /// of those that is still to end, and then one for each fairness signal that this round has not had.
    fn proof(&self, bounded: Proof, bound: usize, settled: &Settled) -> Proof {
        let Proof { mut circuit, invariant, .. } = bounded;
        let Proof { mut rank, mut unmet, .. } = settled.proof.clone();
        rank.extend(
            self.ended[..bound]
                .iter()
                .chain(&self.seen)
                .map(|&done| circuit.and(settled.is_hopeful, !done)),
        );
        unmet
            .iter_mut()
            .zip(&rank[rank.len() - self.seen.len()..])
            .for_each(|(own, &is_missing)| *own = circuit.or(*own, is_missing));
        let has_all = circuit.all(self.seen.clone());
        Proof { invariant: circuit.and(invariant, !has_all), circuit, rank, unmet }
    }
}

/// A path with many rounds often comes back to a state after one.
fn lasso_in(mut path: Trace, system: &System, budget: &Budget) -> Bounded<Option<Trace>> {
    path.first.truncate(system.latches.len());
    let (mut simulator, mut first_seen) = (Simulator::new(system), FxHashMap::default());
    system
        .latches
        .iter()
        .zip(&path.first)
        .for_each(|(latch, &value)| simulator.set_all(latch.signal, value));
    let mut last_true = vec![None; system.goal_signals().len()];
    for step in 0..=path.steps.len() {
        let state =
            Vec::from_iter(system.latches.iter().map(|latch| simulator.holds(latch.signal)));
        let start = *first_seen.entry(state).or_insert(step);
        if last_true.iter().all(|&last| last >= Some(start)) {
            path.steps.truncate(step);
            return Ok(Some(Trace { loop_start: Some(start), ..path }));
        }
        let Some(inputs) = path.steps.get(step) else { break };
        system.inputs().zip(inputs).for_each(|(input, &value)| simulator.set_all(input, value));
        simulator.evaluate(budget)?;
        last_true
            .iter_mut()
            .zip(system.goal_signals())
            .filter(|own| simulator.holds(*own.1))
            .for_each(|own| *own.0 = Some(step));
        simulator.advance();
    }
    Ok(None)
}

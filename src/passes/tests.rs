//! Every pass against a listing, with words and proofs taken back.

use super::edit::{Edit, Keep};
use super::pipeline::{CORRESPONDENCE, STRUCTURAL, Simplified, for_search, merge_latches};
use super::retiming;
use crate::automaton::{Counterexample, Labels};
use crate::circuit::{Goal, Reset, Signal, System};
use crate::engine::sat::{self, Verdict};
use crate::oracle::cases;
use crate::sat::Decisions;
use crate::support::{BitSet, Bounded, Budget, Limits, Phase, Stress};
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};

/// Four inputs, of which the first is watched, and a proposition for an open reset.
const INPUTS: usize = 4;

/// A random machine, with some of what each pass looks for. A flaw may make any of that look only nearly so.
fn random_system(rng: &mut Rng) -> System {
    let mut system = System::new(INPUTS + 1);
    let pick = |signals: &[Signal], rng: &mut Rng| {
        signals[rng.usize(..signals.len())].inverted_if(rng.bool())
    };
    let (inputs, started) = (system.propositions[..INPUTS].to_vec(), system.started(""));
    let first = if rng.bool() { Reset::Open(Some(INPUTS as u32)) } else { rng.bool().into() };
    let latches = [first, rng.bool().into(), rng.bool().into()]
        .map(|reset| system.latch(String::new(), None, reset));
    let [twin, valid, off] = [system.latches[3].reset, false.into(), false.into()]
        .map(|reset| system.latch(String::new(), None, reset));
    let mut signals = [&inputs[..3], &latches, &[twin, started]].concat();
    for _ in 0..12 {
        let (a, b) = (pick(&signals, rng), pick(&signals, rng));
        signals.push(if rng.u8(..4) == 0 { system.equal(a, b) } else { system.and(a, b) });
    }
    let flawed =
        |own: Signal, rng: &mut Rng| if rng.u8(..8) == 0 { pick(&signals, rng) } else { own };
    latches.iter().for_each(|&latch| system.set_next(latch, pick(&signals, rng)));
    // The same function from other gates.
    let (next, other) = (system.next_of(latches[2]), pick(&signals, rng));
    let halves = [other, !other].map(|own| system.and(flawed(next, rng), own));
    let next = system.any(halves);
    system.set_next(twin, next);
    let steps = [(); 2].map(|()| !system.and(pick(&signals, rng), pick(&signals, rng)));
    let later = system.all([&steps[..], &[flawed(valid, rng)]].concat());
    let next = system.select(started, later, pick(&signals, rng));
    system.set_next(valid, next);
    system.set_next(off, inputs[3]);
    let optional = [
        system.any([!started, flawed(off, rng), pick(&signals, rng)]),
        system.or(!off, flawed(inputs[3], rng)),
        system.equal(inputs[rng.usize(..3)], pick(&signals, rng)),
        pick(&signals, rng),
    ];
    optional
        .into_iter()
        .zip([2, 2, 3, 6])
        .filter(|own| rng.u8(..own.1) == 0)
        .for_each(|own| system.require(own.0));
    let goal = [valid, flawed(Signal::TRUE, rng)].map(|own| system.and(own, pick(&signals, rng)));
    system.goal =
        if rng.bool() { Goal::Bad(goal[0]) } else { Goal::Fair(goal[rng.usize(..2)..].to_vec()) };
    system
}

/// The next state and the signals of the goal, if the step keeps the constraints.
fn step(system: &System, state: usize, letter: usize) -> Option<(usize, Vec<bool>)> {
    let mut values = vec![false; system.gates.len()];
    let of = |values: &[bool], signal: Signal| values[signal.node()] != signal.is_inverted();
    system
        .inputs()
        .enumerate()
        .for_each(|(bit, input)| values[input.node()] = letter >> bit & 1 == 1);
    system
        .latches
        .iter()
        .enumerate()
        .for_each(|(bit, latch)| values[latch.signal.node()] = state >> bit & 1 == 1);
    for (node, gate) in system.gates.iter().enumerate() {
        gate.inspect(|&(a, b)| values[node] = of(&values, a) && of(&values, b));
    }
    let next = system
        .latches
        .iter()
        .rev()
        .fold(0, |bits, latch| 2 * bits + usize::from(of(&values, latch.next)));
    let goal = system.goal_signals().iter().map(|&own| of(&values, own)).collect();
    system.constraints.iter().all(|&holds| of(&values, holds)).then_some((next, goal))
}

fn first_state(system: &System, open: bool) -> usize {
    system
        .latches
        .iter()
        .rev()
        .fold(0, |bits, latch| 2 * bits + usize::from(latch.reset.value().unwrap_or(open)))
}

/// Whether a run meets the goal whose letters all have one of the `watched` values.
fn has_run(system: &System, watched: &[usize]) -> bool {
    let (mut steps, mut pending) =
        (BTreeMap::new(), vec![first_state(system, false), first_state(system, true)]);
    while let Some(state) = pending.pop() {
        steps.entry(state).or_insert_with(|| {
            let letters = (0..1 << INPUTS).filter(|letter| watched.contains(&(letter & 1)));
            let own = Vec::from_iter(letters.filter_map(|letter| step(system, state, letter)));
            pending.extend(own.iter().map(|own| own.0));
            own
        });
    }
    if system.bad().is_some() {
        return steps.values().flatten().any(|own| own.1[0]);
    }
    let mut fair = BTreeSet::from_iter(steps.keys().copied());
    for signal in (0..system.goal_signals().len()).cycle().take(2 * steps.len() + 2) {
        let mut leading = BTreeSet::new();
        while let Some(&state) = fair.iter().find(|state| {
            !leading.contains(*state)
                && steps[*state].iter().any(|(next, goal)| {
                    leading.contains(next) || goal[signal] && fair.contains(next)
                })
        }) {
            leading.insert(state);
        }
        fair = leading;
    }
    !fair.is_empty()
}

fn replays(system: &System, found: Counterexample, labels: &Labels) -> bool {
    let word = found.into_lasso();
    let mut letters = word
        .letters()
        .map(|label| {
            labels.path(label).map(|(bit, value)| usize::from(value) << bit).sum::<usize>()
        })
        .peekable();
    let mut state = first_state(system, letters.peek().unwrap() >> INPUTS == 1);
    // So many rounds of the cycle reach the loop, and as many more go round it.
    let rounds = word.cycle.len() << system.latches.len();
    let mut seen = vec![false; system.goal_signals().len()];
    for (time, letter) in letters.take(word.prefix.len() + 2 * rounds).enumerate() {
        let Some((next, goal)) = step(system, state, letter) else { return false };
        if system.bad().is_some() && goal[0] {
            return time + 1 == word.prefix.len();
        }
        seen.iter_mut()
            .zip(goal)
            .for_each(|(seen, now)| *seen |= now && time >= word.prefix.len() + rounds);
        state = next;
    }
    !seen.contains(&false)
}

#[test]
fn every_pass_keeps_the_runs_and_has_a_way_back() {
    let (budget, passes) = (
        &Budget::unlimited(Phase::Simplifying),
        Vec::from_iter(STRUCTURAL.iter().chain([&CORRESPONDENCE])),
    );
    // By pass, and by the kind of goal and the verdict.
    let mut changes = vec![BTreeSet::new(); passes.len()];
    for seed in 0..cases(4000) as u64 {
        let (rng, labels) = (&mut Rng::with_seed(seed), &mut Labels::new(budget));
        let before = random_system(rng);
        let (mut after, expected) =
            (Simplified::new(before.clone(), BitSet::from_iter([0])), has_run(&before, &[0, 1]));
        for own in std::iter::repeat_with(|| rng.usize(..passes.len())).take(10) {
            if after.run(passes[own], budget).unwrap() {
                changes[own].insert((before.bad().is_some(), expected));
                for watched in [&[0][..], &[1], &[0, 1]] {
                    assert_eq!(
                        has_run(&after.system, watched),
                        has_run(&before, watched),
                        "seed {seed}, {}",
                        passes[own].name
                    );
                }
            }
        }
        if !expected {
            let Ok(Verdict::Proof(proof)) = sat::decide(&after.system, budget) else {
                panic!("seed {seed}")
            };
            assert!(
                sat::is_valid(&after.proof_back(*proof, budget).unwrap(), budget).unwrap(),
                "seed {seed}"
            );
            continue;
        }
        let trace = sat::find_trace(&after.system, Decisions::All, None, budget).unwrap().unwrap();
        let word = trace.word(&after.system, labels).unwrap();
        assert!(replays(&before, after.word_back(word, labels).unwrap(), labels), "seed {seed}");
    }
    assert_eq!(Vec::from_iter(changes.iter().map(BTreeSet::len)), vec![4; passes.len()]);
}

#[test]
fn ic3_agrees_with_a_listing_and_no_proof_fits_a_system_that_has_a_run() {
    let (budget, mut spoiled) = (&Budget::unlimited(Phase::Strengthening), 0);
    for seed in 0..cases(4000) as u64 {
        let (rng, labels) = (&mut Rng::with_seed(seed), &mut Labels::new(budget));
        let mut system = random_system(rng);
        let mut proof = match sat::decide(&system, budget).unwrap() {
            Verdict::Run(trace) => {
                let trace = if system.bad().is_none() {
                    trace
                } else {
                    sat::shortened(trace, &system, u64::MAX, budget).unwrap()
                };
                assert!(
                    replays(&system, trace.word(&system, labels).unwrap(), labels),
                    "seed {seed}"
                );
                continue;
            }
            Verdict::Proof(proof) => proof,
        };
        assert!(
            !has_run(&system, &[0, 1]) && sat::is_valid(&proof, budget).unwrap(),
            "seed {seed}"
        );
        let (latch, damage) = (rng.usize(..system.latches.len()), rng.u8(..3));
        for own in [&mut system, &mut proof.circuit] {
            match damage {
                0 => own.latches[latch].next = !own.latches[latch].next,
                1 => {
                    own.latches[latch].reset = (own.latches[latch].reset == Reset::To(false)).into()
                }
                _ => own.goal = own.goal.map(|signal| !signal),
            }
        }
        if has_run(&system, &[0, 1]) {
            assert!(!sat::is_valid(&proof, budget).unwrap(), "seed {seed}");
            spoiled += 1;
        }
    }
    assert!(spoiled > cases(4000) / 20, "{spoiled}");
}

/// A counter that some conditions hold up or clear, beside other latches. IC3 needs many frames for it.
fn deep_system(rng: &mut Rng) -> System {
    let mut system = System::new(INPUTS + 1);
    let latches = [(); 8].map(|()| system.latch(String::new(), None, false));
    let signals = [&system.propositions[..2], &latches].concat();
    let mut some = |count: usize, among: &[Signal], system: &mut System| {
        let pick = |_| among[rng.usize(..among.len())].inverted_if(rng.bool());
        system.all((0..count).map(pick).collect())
    };
    let (mut carry, clears) = (!some(2, &signals, &mut system), some(4, &signals, &mut system));
    for &bit in &latches[..5] {
        let sum = system.select(carry, !bit, bit);
        let next = system.and(sum, !clears);
        system.set_next(bit, next);
        carry = system.and(carry, bit);
    }
    for &latch in &latches[5..] {
        let [test, value] = [2, 1].map(|count| some(count, &signals, &mut system));
        let next = system.select(test, value, latch);
        system.set_next(latch, next);
    }
    system.goal = Goal::Bad(some(5, &latches, &mut system));
    system
}

#[test]
fn ic3_is_right_on_deep_systems_however_it_generalizes() {
    let mut proofs = 0;
    for seed in 0..cases(1600) as u64 {
        let limits = Limits { stress: Stress::seeded(seed).endless(), ..Limits::default() };
        let (system, budget) = (
            deep_system(&mut Rng::with_seed(seed)),
            &Budget::new(&limits, None, Phase::Strengthening),
        );
        let is_right = match sat::decide(&system, budget).unwrap() {
            Verdict::Run(trace) => {
                let mut letters = trace.steps.iter().map(|inputs| {
                    inputs.iter().rev().fold(0, |bits, &value| 2 * bits + usize::from(value))
                });
                let last =
                    letters.try_fold((0, Vec::new()), |(state, _), own| step(&system, state, own));
                last.is_some_and(|(_, goal)| goal[0])
            }
            Verdict::Proof(proof) => {
                proofs += 1;
                !has_run(&system, &[0, 1]) && sat::is_valid(&proof, budget).unwrap()
            }
        };
        assert!(is_right, "seed {seed}");
    }
    assert!((cases(1600) / 8..cases(1600) * 7 / 8).contains(&proofs), "{proofs}");
}

/// Constraints that make two signals equal or unequal in each way that is looked for, and near misses of those.
#[test]
fn an_input_is_replaced_only_where_the_constraints_define_it() {
    let (budget, mut defined) = (&Budget::unlimited(Phase::Simplifying), 0);
    for shape in 0..1 << 7 {
        let (mut system, bit) = (System::new(INPUTS + 1), |own: usize| shape >> own & 1 == 1);
        let latch = system.latch(String::new(), None, Reset::Open(Some(INPUTS as u32)));
        system.set_next(latch, !latch);
        let input = system.propositions[1];
        let [one, other] = [0, 2]
            .map(|own| system.and(input.inverted_if(bit(own)), latch.inverted_if(bit(own + 1))));
        system.constraints = if bit(4) { vec![system.or(one, other)] } else { vec![!one, !other] };
        let started = system.started("");
        system.goal = Goal::Bad(system.all(vec![
            !started,
            input.inverted_if(bit(5)),
            latch.inverted_if(bit(6)),
        ]));
        let (mut after, labels) =
            (Simplified::new(system.clone(), BitSet::new()), &mut Labels::new(budget));
        let pass = STRUCTURAL.iter().find(|pass| pass.name == "defined inputs").unwrap();
        defined += usize::from(after.run(pass, budget).unwrap());
        assert_eq!(has_run(&after.system, &[0, 1]), has_run(&system, &[0, 1]), "shape {shape}");
        if has_run(&system, &[0, 1]) {
            let trace =
                sat::find_trace(&after.system, Decisions::All, None, budget).unwrap().unwrap();
            let word = trace.word(&after.system, labels).unwrap();
            assert!(
                replays(&system, after.word_back(word, labels).unwrap(), labels),
                "shape {shape}"
            );
        }
    }
    assert!(defined >= 1 << 5, "{defined}");
}

#[test]
fn a_latch_that_remembers_validity_becomes_constraints() {
    let mut system = System::new(3);
    let (valid, [a, b, c]) =
        (system.latch(String::new(), None, true), [0, 1, 2].map(|own| system.propositions[own]));
    let next = system.all(vec![valid, a, b]);
    system.set_next(valid, next);
    system.goal = Goal::Fair(vec![system.and(valid, c)]);
    let mut after = Simplified::new(system, BitSet::from_iter([0, 1, 2]));
    after.by_structure(&Budget::unlimited(Phase::Simplifying)).unwrap();
    let System { latches, constraints, propositions, .. } = &*after.system;
    assert!(latches.is_empty());
    assert_eq!(BTreeSet::from_iter(constraints), BTreeSet::from_iter(&propositions[..2]));
}

#[test]
fn long_shift_registers_merge_as_far_as_they_agree() {
    let mut system = System::new(1);
    for odd_reset in [None, Some(2000)] {
        let mut previous = system.propositions[0];
        for stage in 0..3000 {
            let latch = system.latch(String::new(), None, Some(stage) == odd_reset);
            system.set_next(latch, std::mem::replace(&mut previous, latch));
        }
    }
    let (merged, _) = merge_latches(&system, &Budget::unlimited(Phase::Simplifying)).unwrap();
    assert_eq!(merged.latches.len(), 4000);
}

/// A signal's values step by step, with a bit for each of 64 runs.
type Values = Vec<u64>;

/// Two copies of one machine, of which the second may differ in a gate, and facts about the last letter.
fn random_circuit(rng: &mut Rng) -> System {
    let mut circuit = System::new(2);
    let (seed, mut inputs) = (rng.u64(..), circuit.propositions.clone());
    let pick = |signals: &[Signal], rng: &mut Rng| {
        signals[rng.usize(..signals.len())].inverted_if(rng.bool())
    };
    for _ in 0..rng.usize(..6) {
        let fact = circuit.latch(String::new(), None, rng.bool());
        let next = circuit.and(pick(&inputs[..2], rng), pick(&inputs[..2], rng));
        circuit.set_next(fact, next);
        inputs.push(fact);
    }
    inputs.push(circuit.guess(String::new(), None));
    for flaw in [None, Some(rng.usize(..20))] {
        let same = &mut Rng::with_seed(seed);
        let latches = [(); 5].map(|()| circuit.latch(String::new(), None, same.u8(..4) == 0));
        let mut signals = [&inputs, &latches[..], &latches].concat();
        for gate in 0..10 {
            let [a, b] = [(); 2].map(|()| pick(&signals, same));
            signals.push(circuit.and(a.inverted_if(flaw == Some(gate)), b));
        }
        let own = &signals[inputs.len()..];
        latches.iter().for_each(|&latch| circuit.set_next(latch, pick(own, same)));
        circuit.require(pick(own, rng));
        (0..2).for_each(|_| circuit.require_often(pick(own, rng)));
    }
    circuit
}

/// Whether all constraints hold, and each fairness signal that is not always true, on the same random inputs.
fn behaviour(circuit: &System) -> (Values, BTreeSet<Values>) {
    let (mut rng, mut values) = (Rng::with_seed(1), vec![0; circuit.gates.len()]);
    let bits = |value: bool| if value { u64::MAX } else { 0 };
    let read = |values: &[u64], at: Signal| values[at.node()] ^ bits(at.is_inverted());
    let mut state =
        Vec::from_iter(circuit.latches.iter().map(|latch| bits(latch.reset == Reset::To(true))));
    let (mut allowed, mut fair) = (Values::new(), vec![Values::new(); circuit.fairness().len()]);
    for _ in 0..16 {
        circuit.inputs().for_each(|input| values[input.node()] = rng.u64(..));
        for (latch, &value) in circuit.latches.iter().zip(&state) {
            values[latch.signal.node()] = value;
        }
        for (node, gate) in circuit.gates.iter().enumerate() {
            gate.inspect(|&(a, b)| values[node] = read(&values, a) & read(&values, b));
        }
        allowed.push(circuit.constraints.iter().fold(!0, |all, &c| all & read(&values, c)));
        (fair.iter_mut().zip(circuit.fairness()))
            .for_each(|(trace, &signal)| trace.push(read(&values, signal)));
        state = circuit.latches.iter().map(|latch| read(&values, latch.next)).collect();
    }
    (allowed, fair.into_iter().filter(|trace| trace.iter().any(|&bits| bits != !0)).collect())
}

#[test]
fn each_pass_for_complements_keeps_the_behaviour_and_saves_latches() {
    type Pass = fn(&System, &Budget) -> Bounded<System>;
    let merge: Pass = |circuit, budget| Ok(merge_latches(circuit, budget)?.0);
    let cone: Pass =
        |circuit, budget| Ok(Edit::default().apply(circuit, Keep::Observed, budget)?.system);
    let retime: Pass = |circuit, budget| {
        let mut circuit = circuit.clone();
        Ok(retiming::edit(&mut circuit, budget)?.apply(&circuit, Keep::AllLatches, budget)?.system)
    };
    let budget = Budget::unlimited(Phase::BuildingCircuit);
    for (pass, least_share) in [(merge, 80), (cone, 80), (retime, 20), (for_search, 60)] {
        let shrinks = |&seed: &u64| {
            let before = random_circuit(&mut Rng::with_seed(seed));
            let after = pass(&before, &budget).unwrap();
            assert_eq!(behaviour(&before), behaviour(&after), "seed {seed}");
            // Retiming adds one, which tells the first step from the others.
            assert!(after.latches.len() <= before.latches.len() + 1, "seed {seed}");
            after.latches.len() < before.latches.len()
        };
        let percent = (0..1000).filter(shrinks).count() / 10;
        assert!(percent >= least_share, "{percent}");
    }
}

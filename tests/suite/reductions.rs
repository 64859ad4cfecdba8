//! The reductions that change cycles, or look ahead: they keep the words, and they do find what they are for.

use crate::common::{Listed, assert_language, families, options, random};
use elco::{Algorithm, Automaton, Engine, Options, complement, equivalent, reduce, universal};
use fastrand::Rng;

/// No reduction and no dual has a part in this.
fn plainly() -> Options {
    options(Engine::Explicit, Algorithm::Age, false)
}

#[test]
fn unfolded_deterministic_automata_fold_back() {
    let (rng, mut as_small) = (&mut Rng::with_seed(1), 0);
    for _ in 0..300 {
        let plain = random::deterministic(rng, 5);
        let unfolded = random::unfolded(&plain, rng.usize(1..=5), rng);
        // One changed edge makes most merges wrong, but only just.
        let mut changed = unfolded.clone();
        if let Some(position) = rng.choice(0..changed.edges.len()) {
            changed.edges[position].colours.clear();
        }
        for (input, is_unfolded) in [(unfolded, true), (changed, false)] {
            let automaton = input.automaton();
            let result = reduce(&automaton, &Options::default()).unwrap();
            assert_language(&input, &Listed::of(&result), true, rng, "reduce");
            assert!(equivalent(&automaton, &result, &plainly()).unwrap().holds(), "{automaton}");
            as_small += usize::from(is_unfolded && result.state_count() <= plain.states);
        }
    }
    assert!(as_small > 250, "{as_small}");
}

fn complement_size(propositions: usize, body: &str) -> usize {
    let automaton: Automaton = families::hoa(propositions, "1 Inf(0)", body).parse().unwrap();
    let result = complement(&automaton, &Options::default()).unwrap();
    assert!(
        equivalent(&result, &complement(&automaton, &plainly()).unwrap(), &plainly())
            .unwrap()
            .holds()
    );
    result.state_count()
}

#[test]
fn a_state_that_only_remembers_a_colour_goes() {
    assert_eq!(complement_size(1, "State: 0 {0} [0] 0 [!0] 1 State: 1 [0] 0 [!0] 1"), 1);
}

#[test]
fn repeated_letters_take_shortcuts() {
    let waits = "[0&1] 0 [!0|!1] 1 [!0&1] 2 [0&!1] 3 [!0&!1] 4";
    let rest = "State: 2 [0&!1] 0 [!0&!1] 2 State: 3 [!0&1] 0 [!0&!1] 3 State: 4 {0} [!0&!1] 4";
    assert!(complement_size(2, &format!("State: 0 {{0}} {waits} State: 1 {waits} {rest}")) <= 4);
}

#[test]
fn a_long_way_round_has_a_short_complement() {
    let letter = |step: usize| {
        Vec::from_iter((0..4).map(|bit| format!("{}{bit}", ["!", ""][step >> bit & 1]))).join("&")
    };
    let steps = (1..7)
        .map(|step| format!("State: {step} [t] {step} [{}] {}\n", letter(step), (step + 1) % 7));
    let body = format!("State: 0 {{0}} [{}] 1\n{}", letter(0), String::from_iter(steps));
    assert!(complement_size(4, &body) <= 14);
}

#[test]
fn lookahead_calls_only_universal_states_universal() {
    let (rng, mut verdicts) = (&mut Rng::with_seed(2), [0, 0]);
    for _ in 0..400 {
        let automaton = random::dense(rng).automaton();
        let reduced = reduce(&automaton, &Options::default()).unwrap();
        let [before, after] =
            [&automaton, &reduced].map(|either| universal(either, &plainly()).unwrap().holds());
        assert_eq!(before, after, "{automaton}");
        verdicts[usize::from(before)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 40), "{verdicts:?}");
}

#[test]
fn a_large_dense_automaton_has_a_small_complement() {
    let automaton: Automaton = families::dense(300, 1).parse().unwrap();
    assert_eq!(complement(&automaton, &Options::default()).unwrap().state_count(), 0);
}

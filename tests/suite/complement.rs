//! Listed complements: exactly one of an automaton and its complement accepts each word.

use crate::common::{
    Listed, SET_ALGORITHMS, assert_language, cases, families, files, load, options, random,
    reachable,
};
use elco::{Acceptance, Algorithm, Automaton, Engine, Options, complement};
use fastrand::Rng;
use std::collections::BTreeMap;

/// Checks `count` random automata, and gives each result to `inspect`.
fn check_random(seed: u64, count: usize, options: &Options, inspect: impl Fn(&Automaton, &Listed)) {
    let rng = &mut Rng::with_seed(seed);
    for _ in 0..cases(count) {
        let input = random::automaton(rng);
        let result = complement(&input.automaton(), options).unwrap();
        let listed = Listed::of(&result);
        assert_language(
            &input,
            &listed,
            false,
            rng,
            &format!("{:?} {:?}", options.algorithm, options.engine),
        );
        inspect(&result, &listed);
    }
}

#[test]
fn every_algorithm_in_the_explicit_engine() {
    for (seed, algorithm) in
        (0..).zip(SET_ALGORITHMS.into_iter().chain([Algorithm::Age, Algorithm::Auto]))
    {
        for reduce in [false, true] {
            check_random(seed, 150, &options(Engine::Explicit, algorithm, reduce), |_, _| {});
        }
    }
}

#[test]
fn every_algorithm_in_the_symbolic_engine() {
    for (seed, algorithm) in (20..).zip(SET_ALGORITHMS.into_iter().chain([Algorithm::Auto])) {
        for reduce in [false, true] {
            check_random(seed, 50, &options(Engine::Symbolic, algorithm, reduce), |_, _| {});
        }
    }
}

#[test]
fn the_default_on_larger_nondeterministic_automata() {
    let rng = &mut Rng::with_seed(40);
    for _ in 0..400 {
        let input = random::tangled(rng);
        let result = complement(&input.automaton(), &Options::default()).unwrap();
        assert_language(&input, &Listed::of(&result), false, rng, "default");
    }
}

#[test]
fn ranks_on_nondeterministic_automata() {
    let rng = &mut Rng::with_seed(43);
    for round in 0..150 {
        let (goals, sizes) = (rng.usize(1..=2), [2, 1]);
        let condition = if rng.bool() {
            ["Inf(0)", "Inf(0)&Inf(1)"][goals - 1].into()
        } else {
            random::condition(rng, goals, 2)
        };
        let input = random::shaped(rng, sizes, true, goals, condition);
        let engine = if round % 5 == 0 { Engine::Symbolic } else { Engine::Explicit };
        let result =
            complement(&input.automaton(), &options(engine, Algorithm::Ranks, round % 2 == 1))
                .unwrap();
        assert_language(&input, &Listed::of(&result), false, rng, "ranks");
        let expected = complement(&input.automaton(), &Options::default()).unwrap();
        assert!(elco::included(&expected, &result, &Options::default()).unwrap().holds());
    }
}

#[test]
fn the_models_and_the_valid_inputs() {
    let rng = &mut Rng::with_seed(41);
    for file in files("models").into_iter().chain(files("tests/inputs/valid")) {
        let automaton = load(file.to_str().unwrap());
        for engine in [Engine::Symbolic, Engine::Explicit] {
            let result = complement(&automaton, &options(engine, Algorithm::Auto, true)).unwrap();
            assert_language(
                &Listed::of(&automaton),
                &Listed::of(&result),
                false,
                rng,
                &file.display().to_string(),
            );
        }
    }
}

#[test]
fn no_state_is_useless() {
    for engine in [Engine::Symbolic, Engine::Explicit] {
        check_random(42, 60, &options(engine, Algorithm::FallThrough, false), |_, listed| {
            let mut next: BTreeMap<_, Vec<_>> = BTreeMap::new();
            listed
                .edges
                .iter()
                .for_each(|edge| next.entry(edge.source).or_default().push(edge.target));
            assert_eq!(reachable(&listed.initial, &next).len(), listed.states);
            for state in 0..listed.states.min(10) {
                let ahead = reachable(&[state], &next);
                assert!(listed.has_cycle(
                    listed.arcs().into_iter().filter(|arc| ahead.contains(&arc.0)).collect(),
                    true
                ));
            }
        });
    }
}

#[test]
fn each_kind_of_acceptance_has_its_form_and_name() {
    let kinds = [Acceptance::Generic, Acceptance::GeneralizedBuchi, Acceptance::Buchi];
    for (seed, acceptance) in (50..).zip(kinds) {
        for (state_based, reduce) in [(false, true), (true, true), (true, false)] {
            let mut options = options(Engine::Auto, Algorithm::Auto, reduce);
            (options.acceptance, options.state_based) = (acceptance, state_based);
            check_random(seed, 120, &options, |result, listed| {
                let (text, count) = (result.to_string(), listed.colours);
                let goals: Vec<String> =
                    (0..count).map(|colour| format!("Inf({colour})")).collect();
                let goals = if count == 0 { "t".into() } else { goals.join("&") };
                let expected = match acceptance {
                    Acceptance::Buchi => "acc-name: Buchi\nAcceptance: 1 Inf(0)\n".into(),
                    Acceptance::Generic => String::new(),
                    _ => format!(
                        "acc-name: generalized-Buchi {count}\nAcceptance: {count} {goals}\n"
                    ),
                };
                assert!(text.contains(&expected), "{text}");
                assert_eq!(text.contains("state-acc"), state_based);
            });
        }
    }
}

#[test]
fn the_colours_stay_within_the_limit() {
    for (most, algorithm) in
        [(1, Algorithm::Auto), (2, Algorithm::Auto), (2, Algorithm::Age), (1, Algorithm::OrFin)]
    {
        let mut options = options(Engine::Explicit, algorithm, algorithm != Algorithm::Age);
        options.max_colours = most;
        check_random(60, 120, &options, |result, _| {
            assert!(result.colour_count() <= most as usize)
        });
    }
}

#[test]
fn the_default_limit_is_32_colours_and_can_be_lifted() {
    // FG of any one of 40 letters. The complement needs all 40 colours to do with one state.
    let letter = |code: usize| {
        (0..6)
            .map(|bit| format!("{}{bit}", ["!", ""][code >> bit & 1]))
            .collect::<Vec<_>>()
            .join("&")
    };
    let edges: String = (0..40).map(|code| format!("[{}] 0 {{{code}}}\n", letter(code))).collect();
    let condition: Vec<String> = (0..40).map(|colour| format!("Fin({colour})")).collect();
    let text =
        families::hoa(6, &format!("40 {}", condition.join("|")), &format!("State: 0\n{edges}"));
    let (automaton, mut options) = (text.parse().unwrap(), Options::default());
    let limited = complement(&automaton, &options).unwrap();
    options.max_colours = 0;
    let free = complement(&automaton, &options).unwrap();
    assert!(limited.colour_count() <= 32 && free.colour_count() >= 40 && free.state_count() <= 2);
    assert!(elco::equivalent(&limited, &free, &options).unwrap().holds());
}

#[test]
fn a_deterministic_input_is_dualized() {
    let rng = &mut Rng::with_seed(61);
    for _ in 0..100 {
        let condition = random::condition(rng, 4, 5);
        let input = random::shaped(rng, [0, 6], false, 4, condition);
        let result =
            complement(&Listed { initial: vec![0], ..input }.automaton(), &Options::default())
                .unwrap();
        assert!(result.state_count() <= 7);
        assert_eq!(result.to_string().contains(" deterministic"), result.state_count() > 0);
    }
}

/// Deep conditions that are nearly parity conditions, on one state that can show any set of colours.
#[test]
fn recolouring_keeps_the_verdict_of_every_cycle() {
    let rng = &mut Rng::with_seed(64);
    for _ in 0..150 {
        let chain = |rest, colour: usize| {
            format!(
                "{}({rest})",
                if colour.is_multiple_of(2) {
                    format!("Inf({colour})|")
                } else {
                    format!("Fin({colour})&")
                }
            )
        };
        let core = random::condition(rng, 4, 4).replace('!', "");
        let condition = (4..4 + rng.usize(..=4)).fold(core, chain);
        let edge =
            |letter| crate::common::Edge { source: 0, letter, target: 0, colours: [letter].into() };
        let (names, edges) = (["a", "b", "c"].map(String::from).into(), (0..8).map(edge).collect());
        let input = Listed { names, states: 1, initial: vec![0], edges, colours: 8, condition };
        let result = Listed::of(&complement(&input.automaton(), &Options::default()).unwrap());
        for set in (0..40).map(|_| rng.usize(1..256) & rng.usize(..) | 1 << rng.usize(..4)) {
            let word = crate::common::Lasso {
                letters: (0..8).filter(|letter| set >> letter & 1 == 1).collect(),
                cycle_start: 0,
            };
            assert_ne!(input.accepts(&word), result.accepts(&word), "{} {word:?}", input.condition);
        }
    }
}

#[test]
fn results_are_the_same_bytes_every_time() {
    let automaton: Automaton = families::dense(9, 3).parse().unwrap();
    for engine in [Engine::Auto, Engine::Symbolic] {
        let [first, second] = [(); 2].map(|()| {
            complement(&automaton, &options(engine, Algorithm::Auto, true)).unwrap().to_string()
        });
        assert_eq!(first, second);
    }
}

#[test]
fn a_vast_complement_without_useful_states_is_empty() {
    let automaton: Automaton = families::delay(100, "t").parse().unwrap();
    assert_eq!(
        complement(&automaton, &options(Engine::Symbolic, Algorithm::Auto, false))
            .unwrap()
            .state_count(),
        0
    );
}

/// Labels carry their values on 64 sample letters, which are all there are for six propositions.
#[test]
fn letters_that_no_sample_has_still_count() {
    let rng = &mut Rng::with_seed(62);
    for _ in 0..300 {
        let input = random::automaton(rng);
        let result = complement(&input.spread(12), &Options::default()).unwrap();
        assert_language(&input, &Listed::of_spread(&result, 12), false, rng, "rare letters");
    }
}

#[test]
fn a_label_without_a_short_sum_is_factored() {
    // Nine pairs of bits are equal, or else the first word is the smaller.
    let rng = &mut Rng::with_seed(63);
    let pairs = (0..9).map(|i| (2 * i, 2 * i + 1));
    let equal = pairs
        .clone()
        .fold("t".into(), |rest: String, (a, b)| format!("{rest}&({a}&{b}|!{a}&!{b})"));
    let less = pairs
        .rev()
        .fold("f".into(), |rest: String, (a, b)| format!("!{a}&{b}|({a}&{b}|!{a}&!{b})&({rest})"));
    let mut cube = || {
        let variables = rng.choose_multiple(0..18, 5);
        variables.iter().map(|v| format!("&{}{v}", ["!", ""][rng.usize(..2)])).collect::<String>()
    };
    let irregular = (0..8).fold("!(f".into(), |sum: String, _| format!("{sum}|t{}", cube())) + ")";
    let irregular = format!("({equal})&{irregular}|({less})&!{irregular}");
    for (label, most) in [(equal, 500), (less, 500), (irregular, 100_000)] {
        let automaton: Automaton =
            families::hoa(18, "0 t", &format!("State: 0\n[{label}] 0\n")).parse().unwrap();
        let written = automaton.to_string();
        assert!(
            written.contains("&(") && !written.contains('@') && written.len() < most,
            "{written}"
        );
        let again = written.parse().unwrap();
        assert!(elco::equivalent(&automaton, &again, &Options::default()).unwrap().holds());
    }
}

#[test]
fn many_propositions_are_never_listed() {
    let cube = (0..300).map(|index| index.to_string()).collect::<Vec<_>>().join("&");
    let text = families::hoa(
        300,
        "1 Inf(0)",
        &format!("State: 0\n[t] 0\n[{cube}] 1\nState: 1\n[{cube}] 1 {{0}}\n"),
    );
    let automaton: Automaton = text.parse().unwrap();
    for engine in [Engine::Symbolic, Engine::Explicit] {
        let options = options(engine, Algorithm::Auto, true);
        let result = complement(&automaton, &options).unwrap();
        assert!(result.state_count() <= 3);
        assert!(
            elco::equivalent(&complement(&result, &options).unwrap(), &automaton, &options)
                .unwrap()
                .holds()
        );
    }
}

#[test]
fn a_huge_label_is_written_with_aliases() {
    let mut text = families::hoa(40, "1 Inf(0)", "State: 0\n[@x39] 0 {0}\n[!@x39] 0\n");
    let step = |i: usize| format!("Alias: @x{i} {i}&!@x{0} | !{i}&@x{0}\n", i - 1);
    text = text.replace(
        "--BODY--",
        &format!("Alias: @x0 0\n{}--BODY--", (1..40).map(step).collect::<String>()),
    );
    let (automaton, options): (Automaton, _) = (text.parse().unwrap(), Options::default());
    let written = complement(&automaton, &options).unwrap().to_string();
    assert!(written.contains("Alias:") && written.len() < 3000, "{written}");
    let twice = complement(&written.parse().unwrap(), &options).unwrap();
    assert!(elco::equivalent(&twice, &automaton, &options).unwrap().holds());
}

#[test]
fn names_stay_text_in_hoa_and_dot() {
    let mut options = options(Engine::Explicit, Algorithm::Inductive, false);
    options.name_states = true;
    let result = complement(&load("tests/inputs/valid/odd-names.hoa"), &options).unwrap();
    let (hoa, mut dot) = (result.to_string(), Vec::new());
    assert!(hoa.contains(r#"State: 0 "{a \"quoted\" <name>}"#), "{hoa}");
    assert_eq!(hoa.parse::<Automaton>().unwrap().to_string(), hoa);
    result.write_dot(&mut dot).unwrap();
    let dot = String::from_utf8(dot).unwrap();
    assert!(
        dot.contains(r#"label="{a \"quoted\" <name>}"#) && dot.contains(r#"\"größe\\\\\""#),
        "{dot}"
    );
}

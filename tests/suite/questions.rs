//! Emptiness, universality, inclusion, equivalence and membership.

use crate::common::{Lasso, Listed, SET_ALGORITHMS, families, load, options, random};
use elco::{Algorithm, Automaton, Engine, Error, Options, Side, Verdict, Word};
use fastrand::Rng;

const ENGINES: [Engine; 3] = [Engine::Explicit, Engine::Symbolic, Engine::Auto];

fn parse(text: String) -> Automaton {
    text.parse().unwrap()
}

/// Asks every engine. A no must have a word of the given kind, and a yes no such sample word.
fn check(
    ask: impl Fn(&Options) -> elco::Result<Verdict>,
    is_counterexample: impl Fn(&dyn Fn(&Listed) -> bool) -> bool,
    guide: &Listed,
    rng: &mut Rng,
) -> bool {
    let named = SET_ALGORITHMS[rng.usize(..SET_ALGORITHMS.len())];
    let mut verdicts = Vec::new();
    for (engine, algorithm) in
        ENGINES.map(|e| (e, Algorithm::Auto)).into_iter().chain([(ENGINES[rng.usize(..2)], named)])
    {
        let verdict = ask(&options(engine, algorithm, rng.bool())).unwrap();
        if let Some(word) = verdict.counterexample() {
            assert!(
                is_counterexample(&|listed| listed.accepts(&Lasso::of(word, &listed.names))),
                "{word}"
            );
        }
        verdicts.push(verdict.holds());
    }
    assert!(
        verdicts.iter().all(|&verdict| verdict == verdicts[0]),
        "{verdicts:?}\n{}",
        guide.automaton()
    );
    let wide = Listed { names: vec!["a".into(), "b".into()], ..guide.clone() };
    for _ in 0..if verdicts[0] { 15 } else { 0 } {
        let word = random::lasso(&wide, rng).word(&wide.names);
        assert!(
            !is_counterexample(&|listed| listed.accepts(&Lasso::of(&word, &listed.names))),
            "{word}"
        );
    }
    verdicts[0]
}

#[test]
fn random_questions_about_one_automaton() {
    let (rng, mut answers) = (&mut Rng::with_seed(1), std::collections::HashSet::new());
    for _ in 0..250 {
        let listed = random::automaton(rng);
        let automaton = listed.automaton();
        let empty = check(|o| elco::empty(&automaton, o), |accepts| accepts(&listed), &listed, rng);
        let universal =
            check(|o| elco::universal(&automaton, o), |accepts| !accepts(&listed), &listed, rng);
        answers.insert((empty, universal));
    }
    assert_eq!(answers.len(), 3);
}

/// The fair-cycle fixpoint branches only where a disjunction has several `Fin`.
#[test]
fn emptiness_under_rich_conditions_is_exact() {
    let (rng, mut empty) = (&mut Rng::with_seed(5), 0);
    for _ in 0..1500 {
        let mut atom = |name| format!("{name}({})", rng.usize(..6));
        let mut clause =
            || format!("({}|{})&({}|{})", atom("Fin"), atom("Fin"), atom("Inf"), atom("Inf"));
        let condition = [clause(), clause()].join("&");
        let listed = random::shaped(rng, [0, 1], true, 6, condition);
        let expected = !listed.has_cycle(listed.arcs(), true);
        for engine in ENGINES {
            let verdict =
                elco::empty(&listed.automaton(), &options(engine, Algorithm::Auto, false));
            assert_eq!(verdict.unwrap().holds(), expected, "{}", listed.automaton());
        }
        empty += usize::from(expected);
    }
    assert!((150..1350).contains(&empty));
}

#[test]
fn random_inclusions() {
    let (rng, mut included) = (&mut Rng::with_seed(2), 0);
    for _ in 0..300 {
        let (left, mut right) = (random::automaton(rng), random::automaton(rng));
        right.names.reverse();
        let (a, b) = (left.automaton(), right.automaton());
        included += usize::from(check(
            |o| elco::included(&a, &b, o),
            |accepts| accepts(&left) && !accepts(&right),
            &left,
            rng,
        ));
    }
    assert!((30..270).contains(&included));
}

#[test]
fn an_automaton_is_equivalent_to_its_double_complement() {
    let rng = &mut Rng::with_seed(3);
    for engine in ENGINES.repeat(50) {
        let (automaton, options) =
            (random::automaton(rng).automaton(), options(engine, Algorithm::Auto, true));
        let once = elco::complement(&automaton, &Options::default()).unwrap();
        let twice = elco::complement(&once, &Options::default()).unwrap();
        assert!(elco::equivalent(&automaton, &twice, &options).unwrap().holds(), "{automaton}");
        let verdict = elco::equivalent(&automaton, &once, &options).unwrap();
        let accepted =
            elco::accepts(&automaton, verdict.counterexample().unwrap(), &options).unwrap();
        assert_eq!(verdict.accepted_by(), Some(if accepted { Side::Left } else { Side::Right }));
    }
}

#[test]
fn membership_agrees_with_the_oracle() {
    let rng = &mut Rng::with_seed(4);
    for _ in 0..1000 {
        let listed = random::automaton(rng);
        let word = random::lasso(&listed, rng);
        let answer =
            elco::accepts(&listed.automaton(), &word.word(&listed.names), &Options::default());
        assert_eq!(answer.unwrap(), listed.accepts(&word));
    }
}

#[test]
fn an_open_word_has_an_answer_only_if_all_its_instances_agree() {
    let response = load("models/response.hoa");
    let ask = |word: &str| elco::accepts(&response, &word.parse().unwrap(), &Options::default());
    assert!(ask("1; cycle{grant}").unwrap());
    assert!(ask("cycle{!request & unrelated | !request & !unrelated}").unwrap());
    assert!(!ask("request && !grant; cycle{!grant}").unwrap());
    assert!(
        matches!(ask("cycle{request}"), Err(Error::Usage(message)) if message.contains("!grant"))
    );
}

#[test]
fn words_are_written_and_read_in_spots_syntax() {
    let text =
        r#"a & !"Go" & _b.c; cycle{"x > 1" & !"U" & "True"; "say \"hi\"" & "2nd" & cycle; 1}"#;
    assert_eq!(text.parse::<Word>().unwrap().to_string(), text);
    for name in ["V", "M", "R", "W", "xor", "first_match", "Xa", "fAlSe"] {
        let quoted = format!("cycle{{\"{name}\"}}");
        assert_eq!(quoted.parse::<Word>().unwrap().to_string(), quoted);
    }
    for (bad, column) in [
        ("a", 2),
        ("a; cycle{}", 10),
        ("cycle{a & !a}", 7),
        ("cycle{a} b", 10),
        ("cycle{(a}", 9),
        ("", 1),
    ] {
        assert!(
            matches!(bad.parse::<Word>(), Err(Error::Parse(error)) if error.column == column),
            "{bad}"
        );
    }
}

#[test]
fn large_alphabets_and_state_spaces() {
    for engine in [Engine::Symbolic, Engine::Auto] {
        let options = options(engine, Algorithm::Auto, false);
        assert!(elco::universal(&parse(families::delay(80, "t")), &options).unwrap().holds());
        assert!(elco::universal(&parse(families::stuck(6)), &options).unwrap().holds());
        let gap = elco::universal(&parse(families::delay(80, "1 | !0")), &options).unwrap();
        assert_eq!(gap.counterexample().unwrap().to_string(), "cycle{p0 & !p1}");
        let (starved, ignored) =
            (parse(families::starved(24, true)), parse(families::starved(24, false)));
        assert!(elco::included(&starved, &ignored, &options).unwrap().holds());
        let verdict = elco::included(&ignored, &starved, &options).unwrap();
        let word = verdict.counterexample().unwrap();
        assert!(word.prefix_len() + word.cycle_len() <= 3, "{word}");
    }
}

#[test]
fn a_condition_is_not_expanded_to_a_normal_form() {
    // 40 Streett pairs, with 2^40 clauses. Each pair's answer asks for the next, and the last has none.
    let pairs: Vec<String> =
        (0..40).map(|pair| format!("(Fin({})|Inf({}))", 2 * pair, 2 * pair + 1)).collect();
    let loops: String =
        (0..39).map(|pair| format!("[0] 0 {{{} {}}}\n", 2 * pair + 1, 2 * pair + 2)).collect();
    for (extra, is_empty) in [("", true), ("[!0] 0 {79}\n", false)] {
        let body = format!("State: 0\n[t] 0 {{0}}\n{loops}{extra}");
        let automaton = parse(families::hoa(1, &format!("80 {}", pairs.join("&")), &body));
        for engine in ENGINES {
            assert_eq!(
                elco::empty(&automaton, &options(engine, Algorithm::Auto, false)).unwrap().holds(),
                is_empty
            );
        }
    }
}

#[test]
fn a_named_engine_gives_the_same_word_every_time() {
    let (left, right) = (parse(families::dense(12, 1)), parse(families::delay(5, "1")));
    for engine in [Engine::Symbolic, Engine::Explicit] {
        let ask =
            || elco::equivalent(&left, &right, &options(engine, Algorithm::Auto, true)).unwrap();
        assert_eq!(
            ask().counterexample().unwrap().to_string(),
            ask().counterexample().unwrap().to_string()
        );
    }
}

#[test]
fn simulation_settles_similar_automata() {
    let (few, more) =
        (families::hard(300, 1), families::hard(300, 1).replacen("[0&!1]", "[!1] 7\n[0&!1]", 5));
    assert!(elco::included(&parse(few), &parse(more), &Options::default()).unwrap().holds());
}

#[test]
fn age_is_refused_by_the_symbolic_engine() {
    let result = elco::universal(
        &load("models/often-a.hoa"),
        &options(Engine::Symbolic, Algorithm::Age, true),
    );
    assert!(matches!(result, Err(Error::Usage(_))));
}

fn figure(report: &elco::Report, name: &str) -> String {
    report.figures().into_iter().find(|figure| figure.0 == name).unwrap().1
}

#[test]
fn a_yes_says_how_much_of_the_right_side_it_needed() {
    let (claim, given) = (load("models/bus-claim.hoa"), load("models/bus-requirements.hoa"));
    let [refined, whole] = [true, false].map(|reduce| {
        let (mut options, report) =
            (options(Engine::Symbolic, Algorithm::Auto, reduce), elco::Report::new());
        options.report = Some(report.clone());
        assert!(elco::included(&claim, &given, &options).unwrap().holds());
        let needed = figure(&report, "right states needed");
        needed.split_once(" of ").unwrap().0.parse::<usize>().unwrap()
    });
    assert!(refined < whole && whole == given.state_count(), "{refined} {whole}");
}

#[test]
fn sat_refutes_and_proves() {
    let options = options(Engine::Sat, Algorithm::Auto, false);
    let gap = elco::universal(&parse(families::delay(30, "1 | !0")), &options).unwrap();
    assert_eq!(gap.counterexample().unwrap().to_string(), "cycle{p0 & !p1}");
    let (starved, ignored) =
        (parse(families::starved(100, true)), parse(families::starved(100, false)));
    assert!(!elco::included(&ignored, &starved, &options).unwrap().holds());
    assert!(elco::universal(&load("models/excluded-middle.hoa"), &options).unwrap().holds());
    assert!(matches!(elco::complement(&starved, &options), Err(Error::Usage(_))));

    let either = families::hoa(
        1,
        "1 Inf(0)",
        "State: 0\n[0] 1\n[!0] 2\nState: 1\n[t] 2\nState: 2\n[t] 2 {0}\n",
    );
    let reduced = crate::common::options(Engine::Sat, Algorithm::Auto, true);
    assert!(elco::universal(&parse(either), &reduced).unwrap().holds());
}

#[test]
fn a_counterexample_names_a_letter_whichever_code_an_engine_picks() {
    // Six letters leave two codes unused, which count as the last.
    let loops =
        |letters: &str| parse(letters.chars().map(|letter| format!("{letter},p->p\n")).collect());
    for engine in [Engine::Sat, Engine::Symbolic] {
        let verdict = elco::included(
            &loops("abcdef"),
            &loops("abcde"),
            &options(engine, Algorithm::Auto, false),
        );
        assert_eq!(verdict.unwrap().counterexample().unwrap().to_string(), "cycle{f}");
    }
}

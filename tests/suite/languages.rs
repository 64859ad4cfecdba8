//! Expressions that stay circuits, against the listed operations.

use crate::common::design::Design;
use crate::common::{Listed, cases, families, ltl, options, random};
use elco::{
    Algorithm, Automaton, Circuit, Claim, Engine, Error, ExportFormat, Given, Language, Ltl,
    Options, Property, Reader, Replacement, Side, Word,
};
use fastrand::Rng;

/// An expression, and the automaton that the listed operations give for it.
type Both = (Language, Automaton);

fn formula(text: &str) -> Language {
    text.parse::<Ltl>().unwrap().into()
}

fn plain() -> Options {
    let mut options = Options::default();
    options.max_colours = 0;
    options
}

fn file(language: &Language, format: ExportFormat) -> Vec<u8> {
    let mut bytes = Vec::new();
    language.export(format, &mut bytes, &plain()).unwrap();
    bytes
}

fn read(bytes: &[u8]) -> Circuit {
    Reader::new(bytes).only_circuit().unwrap()
}

fn operand(rng: &mut Rng) -> Both {
    match rng.u8(..5) {
        0 | 1 => {
            let automaton = random::automaton(rng).automaton();
            ((&automaton).into(), automaton)
        }
        2 | 3 => {
            let size = rng.usize(1..5);
            let formula: Ltl = ltl::random(rng, size).to_string().parse().unwrap();
            ((&formula).into(), formula.to_automaton(&plain()).unwrap())
        }
        _ => {
            let design = Design::random(rng);
            let circuit = elco::Reader::new(&design.aiger(true, rng)[..]).only_circuit().unwrap();
            let is_plain = circuit.outputs()[1] == "b";
            let listed = design.listed(&["a".into(), "b".into()], true).automaton();
            if is_plain { (circuit.into(), listed) } else { operand(rng) }
        }
    }
}

/// `None` if a listed step gets large, and with it the next.
fn expression(depth: usize, rng: &mut Rng) -> Option<Both> {
    const MOST_STATES: usize = 12;
    if depth == 0 {
        return Some(operand(rng));
    }
    let ((a, listed), options) = (expression(depth - 1, rng)?, &plain());
    let name = rng.choice(listed.propositions()).cloned();
    let (language, result) = match (rng.u8(..10), name) {
        (0..=3, _) => {
            let (b, other) = expression(rng.usize(..depth), rng)?;
            match rng.u8(..3) {
                0 => (a & b, elco::intersect(&[&listed, &other], options)),
                1 => (a | b, elco::union(&[&listed, &other], options)),
                _ => (a - b, elco::difference(&listed, &other, options)),
            }
        }
        (4..=6, Some(name)) => (a.exists([&name]), elco::project(&listed, &[&name], options)),
        (7, Some(name)) => {
            let new = rng.choice(["a", "b", "d"]).unwrap().to_owned();
            let choices = [
                Replacement::Constant(rng.bool()),
                Replacement::Negation(new.clone()),
                Replacement::Proposition(new),
            ];
            let map = [(&*name, rng.choice(choices).unwrap())];
            (a.rename(&map), elco::rename(&listed, &map, options))
        }
        _ => (!a, elco::complement(&listed, options)),
    };
    let result = Some(result.unwrap()).filter(|own| own.state_count() <= MOST_STATES)?;
    let is_small = result.colour_count() <= 4;
    let language = match rng.u8(..8) {
        0 => read(&file(&language, [ExportFormat::Aig, ExportFormat::Aag][rng.usize(..2)])).into(),
        1 => language.to_circuit(options).unwrap().into(),
        _ => language,
    };
    is_small.then_some((language, result))
}

fn expressions(seed: u64, count: usize) -> impl Iterator<Item = (Both, Rng)> {
    let draw = move |case: u64| {
        let mut rng = Rng::with_seed(seed << 32 | case);
        Some((expression(rng.usize(3..=4), &mut rng)?, rng))
    };
    (0..).filter_map(draw).take(cases(count))
}

fn any_options(rng: &mut Rng) -> Options {
    let engine = rng.choice([Engine::Auto, Engine::Auto, Engine::Symbolic, Engine::Explicit]);
    options(engine.unwrap(), Algorithm::Auto, true)
}

#[test]
fn random_expressions_have_the_words_that_the_listed_operations_give() {
    for ((language, listed), mut rng) in expressions(1, 400) {
        let mut names = [language.propositions().unwrap(), listed.propositions().to_vec()];
        names.iter_mut().for_each(|own| own.sort());
        assert_eq!(names[0], names[1]);
        let result = language.to_automaton(&plain()).unwrap();
        assert!(elco::equivalent(&result, &listed, &plain()).unwrap().holds(), "{listed}");
        let oracle = Listed::of(&listed);
        for word in [(); 3].map(|()| random::lasso(&oracle, &mut rng)) {
            let accepts = language.accepts(&word.word(&oracle.names), &plain()).unwrap();
            assert_eq!(accepts, oracle.accepts(&word), "{listed}");
        }
    }
}

#[test]
fn questions_about_random_expressions_get_the_listed_answers() {
    let mut verdicts = [0, 0];
    for ((language, listed), mut rng) in expressions(2, 400) {
        let (options, (other, other_listed)) = (&any_options(&mut rng), operand(&mut rng));
        let has = |own: &Automaton, word: &Word| elco::accepts(own, word, &plain()).unwrap();
        let empty = language.empty(options).unwrap();
        assert_eq!(empty.holds(), elco::empty(&listed, options).unwrap().holds(), "{listed}");
        assert!(empty.counterexample().is_none_or(|word| has(&listed, word)));
        let universal = language.universal(options).unwrap();
        assert_eq!(universal.holds(), elco::universal(&listed, &plain()).unwrap().holds());
        assert!(universal.counterexample().is_none_or(|word| !has(&listed, word)));
        let included = other.included_in(&language, options).unwrap();
        let expected = elco::included(&other_listed, &listed, &plain()).unwrap();
        assert_eq!(included.holds(), expected.holds(), "{other_listed}\n{listed}");
        let separates = |word| has(&other_listed, word) && !has(&listed, word);
        assert!(included.counterexample().is_none_or(separates));
        assert!(language.equivalent(&listed, options).unwrap().holds(), "{listed}");
        verdicts[usize::from(included.holds())] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 0), "{verdicts:?}");
}

/// Each client asks with `p{i}` and is served with `p{clients + i}`, one at a time.
fn feasible(clients: usize, further: &str) -> Language {
    let starved: Automaton = families::starved(clients, false).parse().unwrap();
    let served = Vec::from_iter((clients..2 * clients).map(|own| format!("p{own}")));
    let pairs =
        served.iter().enumerate().flat_map(|(own, a)| served[..own].iter().map(move |b| (a, b)));
    let exclusive = pairs.map(|(a, b)| format!("G !({a} & {b}) & ")).collect::<String>() + further;
    let through_a_file = |own: Language| Language::from(read(&file(&own, ExportFormat::Aig)));
    let fair = through_a_file(!Language::from(starved));
    through_a_file(through_a_file(fair & formula(&exclusive)).exists(served))
}

/// The complement alone has over 2¹⁶ states.
#[test]
fn a_chain_is_decided_both_ways_with_nothing_listed() {
    assert!(feasible(16, "true").universal(&plain()).unwrap().holds());
    let unfair = feasible(16, "F G !p16").universal(&plain()).unwrap();
    let word = unfair.counterexample().unwrap();
    assert!((0..word.cycle_len()).any(|at| word.value(word.prefix_len() + at, "p0").unwrap()));
}

#[test]
fn a_lost_game_falls_back_on_listing() {
    // Only foresight gives the hidden proposition its value.
    let prophecy = formula("G(hidden <-> X a)").exists(["hidden"]);
    assert!(prophecy.universal(&plain()).unwrap().holds());
    let verdict = formula("G a").equivalent(&prophecy, &plain()).unwrap();
    assert_eq!(verdict.accepted_by(), Some(Side::Right));
}

#[test]
fn quantifiers_nest_and_keep_their_names_apart() {
    let differ = formula("G(a xor b)");
    assert!(differ.exists(["b"]).forall(["a"]).universal(&plain()).unwrap().holds());
    assert!(differ.forall(["a"]).exists(["b"]).empty(&plain()).unwrap().holds());
    let outside = differ.exists(["b"]) & formula("G(a & b)");
    assert_eq!(
        outside.empty(&plain()).unwrap().counterexample().unwrap().to_string(),
        "cycle{a & b}"
    );
}

#[test]
fn a_file_keeps_a_known_complement_until_its_gates_change() {
    let text = String::from_utf8(file(&formula("F G a | F G b"), ExportFormat::Aag)).unwrap();
    let (gates, comments) = text.split_once("c\nelco aiger justice, format version 2\n").unwrap();
    assert!(comments.contains("\ncomplement of "));
    let same = Language::from(read(text.replace('\n', "\r\n").as_bytes()));
    assert!((!same).equivalent(formula("G F !a & G F !b"), &plain()).unwrap().holds());

    let other = String::from_utf8(file(&formula("F G a & F G b"), ExportFormat::Aag)).unwrap();
    let edited = other.split_once("c\nelco").unwrap().0.to_owned() + &text[gates.len()..];
    let edited = Language::from(read(edited.as_bytes()));
    assert!((!edited).equivalent(formula("G F !a | G F !b"), &plain()).unwrap().holds());

    let cut = text[..text.len() - comments.len() / 2].parse::<Circuit>();
    assert!(matches!(cut, Err(Error::Parse(_))));
}

#[test]
fn a_deterministic_result_needs_no_second_circuit() {
    let text = String::from_utf8(file(&formula("G(a -> F b)"), ExportFormat::Aag)).unwrap();
    assert!(text.ends_with("format version 1\npropositions 2\n"), "{text}");
}

const ECHO: &str = "aag 3 1 2 1 0\n2\n4 2\n6 4\n6\ni0 press\nl0 held was.pressed\no0 light\n";

#[test]
fn a_circuit_shows_its_named_signals_and_those_that_others_mention() {
    let echo = Language::from(ECHO.parse::<Circuit>().unwrap());
    assert_eq!(echo.propositions().unwrap(), ["press", "light", "held"]);
    let meaning = formula("!light & !X light & G(press <-> X X light)");
    assert!(echo.exists(["held"]).equivalent(meaning, &plain()).unwrap().holds());
    let aliases = formula("G(was.pressed <-> held) & G(l1 <-> light)");
    assert!(echo.included_in(aliases, &plain()).unwrap().holds());
    let copy = formula("G(was.pressed_2 <-> Y press_2)");
    assert!(echo.with_suffix("_2").included_in(copy, &plain()).unwrap().holds());
}

#[test]
fn a_bus_is_hidden_renamed_and_copied_as_a_whole() {
    let buses = formula("G(x[1:0] == m[3][1:0] & e)");
    let names = |own: Language| own.propositions().unwrap().join(" ");
    assert_eq!(names(buses.exists(["m"])), "x[0] x[1] e");
    assert_eq!(names(buses.exists(["x", "m[3][0]"]).with_suffix("_2")), "m_2[3][1] e_2");
    let merged = buses.rename(&[("m[3]", Replacement::Proposition("x".into()))]);
    assert!(merged.equivalent(formula("G e"), &plain()).unwrap().holds());
}

#[test]
fn names_that_do_not_fit_are_errors_of_the_call_that_works() {
    let letters: Automaton = "[0]\na,[0]->[0]\nb,[0]->[1]\n[0]\n".parse().unwrap();
    let blank = formula("G a").rename(&[("a", Replacement::Proposition(" ".into()))]);
    for (language, cause) in [
        (formula("G a").exists(["b"]), "no proposition \"b\" to hide"),
        (formula("G a").with_suffix("[2]"), "has a bracket"),
        (formula("G a") & &letters, "named letters"),
        (blank, "cannot hold the name"),
    ] {
        let mut bytes = Vec::new();
        let error = language.export(ExportFormat::Aag, &mut bytes, &plain()).unwrap_err();
        assert!(matches!(&error, Error::Usage(text) if text.contains(cause)), "{error}");
        assert!(bytes.is_empty());
    }
    let letters = Language::from(letters);
    assert!((&letters | !&letters).universal(&plain()).unwrap().holds());
}

#[test]
fn an_open_word_has_an_answer_only_if_all_its_instances_agree() {
    let either = formula("G a") | formula("G b");
    let accepts = |text: &str| either.accepts(&text.parse().unwrap(), &plain());
    assert!(accepts("cycle{a}").unwrap() && !accepts("!a; !b; cycle{1}").unwrap());
    assert!(matches!(accepts("cycle{!a}"), Err(Error::Usage(_))));
}

#[test]
fn a_long_chain_overflows_no_stack() {
    let (a, b) = (formula("G a"), formula("F !a"));
    let chain = (0..3000).fold(a.clone(), |chain, _| (chain | &b) & &a);
    assert!(file(&chain, ExportFormat::Aig).len() < 1 << 20);
    drop((0..200_000).fold(a, |chain, _| chain & &b));
}

#[test]
fn a_circuit_is_a_property_and_an_assumption_with_cores_and_certificates() {
    let (echo, options): (Circuit, _) = (ECHO.parse().unwrap(), &plain());
    let often: [Ltl; 3] = ["G F press", "G F light", "G F other"].map(|own| own.parse().unwrap());
    let members = [Property::from(&often[2]), Property::Circuit(&echo), Property::from(&often[0])];
    let given = Given::default().and(members);
    let answers = given.check([Property::Circuit(&echo), Property::from(&often[1])], options);
    assert!(answers.unwrap().iter().all(|own| own.holds() == Some(true)));
    let answers = Given::from(&often[0]).check(members, options).unwrap();
    assert_eq!(
        Vec::from_iter(answers.iter().map(|own| own.holds().unwrap())),
        [false, false, true]
    );
    let claim = Claim::satisfies(given, &often[1]);
    assert_eq!(claim.core(options).unwrap().unwrap().members(), [1, 2]);
    for certificate in [claim.certificate(options), (!feasible(2, "true")).certificate(options)] {
        crate::common::witness::assert_proves(&certificate.unwrap().unwrap(), "");
    }
}

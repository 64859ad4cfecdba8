//! Circuits in the library: reading, their own properties, their words, and exports read back.

use crate::common::design::Design;
use crate::common::{Lasso, families, files, load, options, path, random};
use elco::{
    Algorithm, Automaton, Circuit, Engine, Error, ExportFormat, Given, Limit, Options, Reader,
    SymbolicComplement,
};
use fastrand::Rng;
use std::time::Duration;

fn read(bytes: &[u8]) -> elco::Result<Circuit> {
    Reader::new(bytes).only_circuit()
}

fn stream(relative: &str) -> Vec<Automaton> {
    Reader::new(std::fs::File::open(path(relative)).unwrap()).map(Result::unwrap).collect()
}

fn refusal(text: &[u8]) -> String {
    match read(text) {
        Err(Error::Parse(error)) => error.to_string(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_small_circuits_have_their_answers() {
    let [light, presses] =
        ["light", "presses"].map(|name| stream(&format!("tests/inputs/circuits/{name}.hoa")));
    for (name, assumed, expected) in [
        ("toggle", &[][..], [false, false, false, false]),
        ("toggle", &presses, [true, false, false, true]),
        ("unset", &[], [false, false, true, false]),
        ("constrained", &[], [true, false, true, true]),
        ("fair", &[], [true, false, false, true]),
    ] {
        let file = std::fs::read(path(&format!("tests/inputs/circuits/{name}.aag"))).unwrap();
        let circuit = read(&file).unwrap();
        for engine in [Engine::Auto, Engine::Explicit, Engine::Symbolic] {
            let given = Given::circuit(&circuit).assuming(assumed);
            let options = options(engine, Algorithm::Auto, true);
            let answers = elco::check(&given, &Vec::from_iter(&light), &options).unwrap();
            let verdicts = Vec::from_iter(answers.iter().map(|answer| answer.holds().unwrap()));
            assert_eq!(verdicts, expected, "{name} {engine:?}");
        }
    }
}

#[test]
fn own_properties_agree_with_a_listing() {
    let mut verdicts = Vec::new();
    for mut rng in (0..300).map(Rng::with_seed) {
        let (design, plain) = (Design::random(&mut rng), Options::default());
        let safe = design.bad_step().is_none();
        let just =
            design.listing(Vec::new(), &[], &[&*design.fairness, &design.justice[0]].concat());
        let live = elco::empty(&just.automaton(), &plain);
        let engine = [Engine::Auto, Engine::Explicit, Engine::Symbolic][rng.usize(..3)];
        let (circuit, options) = (design.circuit(&mut rng), options(engine, Algorithm::Auto, true));
        let answers = elco::check_own(&Given::circuit(&circuit), &options).unwrap();
        let expected = [("b0", safe), ("j0", live.unwrap().holds())];
        assert!(answers[0].step() >= design.bad_step(), "{design:?}");
        let found = answers.iter().map(|answer| (answer.name().unwrap(), answer.holds().unwrap()));
        assert_eq!(Vec::from_iter(found), expected, "{design:?}");
        verdicts.extend(expected);
    }
    assert_eq!(std::collections::BTreeSet::from_iter(verdicts).len(), 4);
}

#[test]
fn a_circuit_accepts_the_words_of_its_listing() {
    let mut accepted = 0;
    for mut rng in (0..300).map(Rng::with_seed) {
        let design = Design::random(&mut rng);
        let listed = design.listed(&["a".into(), "b".into()], rng.bool());
        let (circuit, options) = (design.circuit(&mut rng), &Options::default());
        let is_empty = elco::empty(&listed.automaton(), options).unwrap().holds();
        assert_eq!(circuit.empty(options).unwrap().holds(), is_empty, "{design:?}");
        for word in [(); 3].map(|()| random::lasso(&listed, &mut rng)) {
            let answer = circuit.accepts(&word.word(&listed.names), options).unwrap();
            assert_eq!(answer, listed.accepts(&word), "{design:?} {word:?}");
            accepted += usize::from(answer);
        }
    }
    assert!((100..800).contains(&accepted), "{accepted}");
}

fn exported(complement: &SymbolicComplement, is_safety: bool, rng: &mut Rng) -> Circuit {
    let (format, mut bytes) = ([ExportFormat::Aig, ExportFormat::Aag][rng.usize(..2)], Vec::new());
    match is_safety {
        true => complement.export_safety(format, &mut bytes).unwrap(),
        false => complement.export(format, &mut bytes).unwrap(),
    }
    read(&bytes).unwrap()
}

#[test]
fn an_export_has_the_words_that_its_input_rejects() {
    for mut rng in (0..200).map(Rng::with_seed) {
        let (input, options) = (random::automaton(&mut rng), &Options::default());
        let is_universal = elco::universal(&input.automaton(), options).unwrap().holds();
        let complement = SymbolicComplement::new(&input.automaton(), options).unwrap();
        let verdict = exported(&complement, false, &mut rng).empty(options).unwrap();
        assert_eq!(verdict.holds(), is_universal, "{input:?}");
        if let Some(word) = verdict.counterexample() {
            assert_eq!(word.propositions(), input.names);
            assert!(!input.accepts(&Lasso::of(word, &input.names)));
        }
        let safety = exported(&complement, true, &mut rng);
        let own = elco::check_own(&Given::circuit(&safety), options).unwrap();
        assert_eq!((own[0].name(), own[0].holds()), (Some("not_universal"), Some(is_universal)));
    }
}

#[test]
fn an_export_within_a_circuit_is_empty_if_that_is_included() {
    for mut rng in (0..200).map(Rng::with_seed) {
        let (design, property) = (Design::random(&mut rng), random::automaton(&mut rng));
        let (listed, options) = (design.listed(&property.names, false), &Options::default());
        let (circuit, right) = (design.circuit(&mut rng), property.automaton());
        let expected = elco::included(&listed.automaton(), &right, options).unwrap().holds();
        let both = SymbolicComplement::within_circuit(&right, &circuit, options).unwrap();
        let again = exported(&both, false, &mut rng).empty(options);
        for verdict in [again, both.empty(), circuit.included_in(&right, options)] {
            assert_eq!(verdict.unwrap().holds(), expected, "{design:?}\n{right}");
        }
    }
}

#[test]
fn released_exports_are_read() {
    let (input, options) = (load("tests/released/rabin-pair.hoa"), &Options::default());
    for name in ["rabin-pair.aag", "rabin-pair.aig"] {
        let circuit = read(&std::fs::read(path("tests/released").join(name)).unwrap()).unwrap();
        let word = circuit.empty(options).unwrap().counterexample().unwrap().clone();
        assert!(!elco::accepts(&input, &word, options).unwrap());
        let rest = elco::complement(&input, options).unwrap();
        assert!(circuit.included_in(&rest, options).unwrap().holds());
    }
}

#[test]
fn a_hard_property_leaves_the_others_their_answers() {
    let hard: Automaton = families::stuck(60).parse().unwrap();
    let symbols =
        hard.propositions().iter().enumerate().map(|(at, name)| format!("i{at} {name}\n"));
    let count = hard.propositions().len();
    let free = format!("aig {count} {count} 0 0 0\n{}", String::from_iter(symbols));
    let [always, never] = ["t", "f"].map(|condition| {
        let text =
            format!("HOA: v1 Start: 0 Acceptance: 0 {condition} --BODY-- State: 0 [t] 0 --END--");
        text.parse::<Automaton>().unwrap()
    });
    let mut options = options(Engine::Explicit, Algorithm::Auto, false);
    options.limits.timeout = Some(Duration::from_secs(3));
    let circuit = free.parse().unwrap();
    let answers =
        elco::check(&Given::circuit(&circuit), &[&hard, &always, &never], &options).unwrap();
    assert_eq!(Vec::from_iter(answers.iter().map(|a| a.holds())), [None, Some(true), Some(false)]);
    assert_eq!(answers[0].limit().unwrap().limit, Limit::Time);
}

#[test]
fn a_proposition_means_a_whole_symbol_and_then_a_name_in_one() {
    let text = "aag 3 2 1 1 0\n2\n4\n6 2\n7\ni0 x y\ni1 y\nl0 !q twice x\no0 twice\n";
    let circuit: Circuit = text.parse().unwrap();
    for (name, port) in [("x y", "i0"), ("y", "i1"), ("q", "l0"), ("twice", "o0")] {
        assert_eq!(circuit.port(name).unwrap(), port);
    }
    let message = |name| circuit.port(name).unwrap_err().to_string();
    assert!(
        message("x")
            .contains("two different signals of the circuit: i0 on line 6 and l0 on line 8")
    );
    assert!(message("twcie").contains("closest to it: \"twice\""));
    assert_eq!([circuit.inputs(), circuit.latches()].concat(), ["x y", "y", "!q"]);
    assert_eq!(circuit.outputs(), ["twice"]);
    // The latch starts low, and holds the negation of `q`.
    let starts_with = |letter: &str| {
        let word = format!("{letter}; cycle{{1}}").parse().unwrap();
        circuit.accepts(&word, &Options::default()).unwrap()
    };
    assert_eq!(["q", "!q", r#""!q""#].map(starts_with), [true, false, false]);
}

#[test]
fn each_part_of_a_circuit_is_counted() {
    let text = "aag 11 2 3 0 6 0 4 0 5\n2\n4\n6 2 6\n8 2 8\n10 2\n";
    let gates = String::from_iter((6..12).map(|gate| format!("{} 2 4\n", 2 * gate)));
    let circuit: Circuit = format!("{text}{}{gates}", "1\n".repeat(9)).parse().unwrap();
    let latches = (circuit.latch_count(), circuit.unset_latch_count());
    assert_eq!((circuit.input_count(), latches, circuit.gate_count()), (2, (3, 2), 6));
    assert_eq!((circuit.constraint_count(), circuit.fairness_count()), (4, 5));
}

#[test]
fn no_name_of_an_input_ties_it_to_an_own_property() {
    // Only the whole symbol means the first input.
    let symbols = "i0 own property signal 0\ni1 own property signal 0 again\n";
    let circuit: Circuit = format!("aag 2 2 0 0 0 1\n2\n4\n3\n{symbols}").parse().unwrap();
    let answers = elco::check_own(&Given::circuit(&circuit), &Options::default()).unwrap();
    assert_eq!(answers[0].holds(), Some(false));
}

#[test]
fn a_broken_file_has_its_place_and_cause() {
    for (text, expected) in [
        (&b"aag 2 1 1 0 0\n2\n"[..], "3:1: the file is cut short: expected a latch"),
        (b"aag 1 1 0 1 0\n2\n2", "3:2: the file is cut short"),
        (b"aag 2 0 0 0 2\n2 4 1\n4 2 1\n", "3:3: a cycle of gates"),
        (b"aag 1 0 0 0 1\n2 2 1\n", "2:3: a cycle of gates"),
        (b"aag 2 1 0 1 0\n2\n4\n", "3:1: literal 4 is undefined"),
        (b"aag 1 1 0 1 0\n2\n9\n", "3:1: literal 9 is undefined"),
        (b"aag 3 1 0 1 0\n2\n9\n", "3:1: literal 9 is undefined: the header allows none above 7"),
        (b"aag 1 1 0 0 0\n3\n", "2:1: literal 3 is a constant or negated"),
        (b"aag 1 1 0 0 0\n0\n", "2:1: literal 0 is a constant or negated"),
        (b"aag 1 1 0 0 0\nx\n", "2:1: expected an input"),
        (b"aig 2 1 0 0 0\n", "1:5: the header has 2 variables, but 1"),
        (b"aag 2 2 0 0 0\n2\n2\n", "3:1: literal 2 is defined twice"),
        (b"aag 2 0 1 0 0\n2 2 4\n", "2:5: literal 4 is undefined"),
        (b"aag 2 0 2 0 0\n2 2 5\n4 4 2\n", "2:5: the reset of a latch is part of a cycle"),
        (b"aag 1 1 0 0 0\n2\ni1 a\n", "3:1: a symbol for i1"),
        (b"aag 1000000000 0 0 0 1000000000\n", "2:1: the file is cut short"),
        (
            b"aig 1000000000 0 0 0 1000000000\n\x02",
            "2:1: gate 0, at byte 32: the file is cut short",
        ),
        (b"aig 1 0 0 0 1\n\x03\x00", "2:1: gate 0, at byte 14: an operand is undefined"),
        (b"aag 0 0 0 0 0\nc\nelco aiger justice, format version 9\n", "3:1: `elco aiger justice"),
        (b"aag 0 0 0 0 0\nc\nelco aiger justice, format version 1\n", "3:1: elco's justice export"),
        (b"HOA: v1", "1:1: expected AIGER"),
        (b" \n", "1:1: the input is empty"),
        (b"aig2 2 1 1 0 0 1 1\n", "1:1: this is ABC's compact format"),
        (b"aag1 1 0 0 0\n2\n", "1:4: expected a blank and the counts of the header"),
        (b"aag x 1 0 0 0\n2\n", "1:5: expected the header's largest variable, found `x"),
        (b"aag 1 1 0 0\n2\n", "1:12: expected the header's number of gates"),
        (b"aag 0 0 0 0 0 0 0 0 0 0\n", "1:23: expected the end of the header"),
        (b"REALIZABLE\naig 2 1 0 0 0\n", "2:5: the header has 2 variables"),
        (b"aag 1 1 0 0 0\r2\ri1 a\r", "3:1: a symbol for i1"),
        (b"aig 6 5 0 0 1\r\n\r\n\x00", "2:1: gate 0"),
        (b"aig 8 7 0 0 1\r\n\x02\r\n", "2:2: this binary file has had its line ends converted"),
        (b"aig 8 7 0 0 1\r\x02\r", "2:2: this binary file has had its line ends converted"),
    ] {
        assert!(refusal(text).starts_with(expected), "{}", refusal(text));
    }
    let wide = read(b"aig 1000000000 1000000000 0 0 0\n");
    assert!(matches!(wide, Err(Error::Limit(reached)) if reached.limit == Limit::Size));
}

#[test]
fn line_ends_blanks_and_the_verdict_of_a_synthesis_tool_change_nothing() {
    let plain = std::fs::read_to_string(path("tests/inputs/circuits/fair.aag")).unwrap();
    let never_bad = "aag 2 1 1 0 0 1\n2\n4 2\n0\n";
    for (text, holds) in [(&*plain, false), (never_bad, true)] {
        let names = |own: &Circuit| [own.inputs(), own.outputs(), &own.bad_properties()].concat();
        for before in ["", "\n ", "REALIZABLE\n"] {
            for (end, blank) in [("\n", "  "), ("\r\n", "\t"), ("\r", " "), ("\r\r\n", " ")] {
                let variant =
                    format!("{before}{}", text.replacen(' ', blank, 3)).replace('\n', end);
                let circuit = read(variant.as_bytes()).unwrap();
                assert_eq!(names(&circuit), names(&text.parse().unwrap()), "{variant:?}");
                let answers = elco::check_own(&Given::circuit(&circuit), &Options::default());
                assert_eq!(answers.unwrap()[0].holds(), Some(holds), "{variant:?}");
            }
        }
    }
}

#[test]
fn a_file_that_is_cut_before_its_symbols_is_refused() {
    for mut rng in (0..100).map(Rng::with_seed) {
        let text = Design::random(&mut rng).aiger(rng.bool(), &mut rng);
        let symbols = text.windows(3).position(|start| start == b"o0 " || start == b"o1 ").unwrap();
        (0..symbols).for_each(|length| drop(refusal(&text[..length])));
    }
}

#[test]
fn a_damaged_file_is_refused_or_works() {
    let stored = files("tests/inputs/circuits").into_iter().chain(files("tests/released"));
    let mut seeds = Vec::from_iter(stored.map(|file| std::fs::read(file).unwrap()));
    seeds.retain(|text| read(text).is_ok());
    let (rng, mut worked) = (&mut Rng::with_seed(1), 0);
    seeds.extend((0..40).map(|_| Design::random(rng).aiger(rng.bool(), rng)));
    for _ in 0..20_000 {
        let mut text = rng.choice(&seeds).unwrap().clone();
        for _ in 0..rng.usize(1..=3) {
            let start = rng.usize(..=text.len());
            let end = text.len().min(start + [0, 1, 1, 1, 5][rng.usize(..5)]);
            let tokens: [&[u8]; 8] = [
                b"",
                b" ",
                b"\n",
                b"c\n",
                b"\xff\xff",
                b"4294967296",
                &[rng.u8(..)],
                &[rng.u8(48..58)],
            ];
            text.splice(start..end, tokens[rng.usize(..8)].iter().copied());
        }
        match read(&text) {
            Ok(circuit) if circuit.input_count() < 100 => {
                let (options, given) = (&Options::default(), Given::circuit(&circuit));
                let own = elco::check_own(&given, options);
                assert!(matches!(own, Ok(_) | Err(Error::Usage(_))), "{own:?}");
                let verdict = circuit.empty(options).unwrap();
                assert!(
                    verdict.counterexample().is_none_or(|w| circuit.accepts(w, options).unwrap())
                );
                worked += 1;
            }
            Err(Error::Parse(error)) => {
                assert!(error.line <= 1 + text.len() && !error.message.contains('\n'), "{error}")
            }
            Ok(_) | Err(Error::Limit(_)) => {}
            Err(other) => panic!("{other}"),
        }
    }
    assert!(worked > 500, "{worked}");
}

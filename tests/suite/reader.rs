//! Reading HOA and `.ba`, as tools and people write them.

use crate::common::{Listed, families, files, load, path};
use elco::{Automaton, Engine, Error, Limit, Options, ParseError, Reader, Word};
use std::io::{Read, Write};

fn read(bytes: &[u8]) -> elco::Result<Automaton> {
    Reader::new(bytes).single()
}

fn fault(text: &str) -> ParseError {
    match read(text.as_bytes()) {
        Err(Error::Parse(error)) => error,
        other => panic!("{text}\ngave {other:?}"),
    }
}

fn accepts(automaton: &Automaton, word: &str) -> bool {
    elco::accepts(automaton, &word.parse().unwrap(), &Options::default()).unwrap()
}

/// Gives its bytes one at a time, like a slow pipe.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let length = buffer.len().min(1);
        self.0.read(&mut buffer[..length])
    }
}

#[test]
fn each_invalid_input_gets_its_place_and_cause() {
    let expected = [
        (4, 5, "declares 3 propositions but names 2"),
        (11, 10, "acceptance set 3 is out of range"),
        (4, 11, "declared twice"),
        (1, 1, "empty"),
        (6, 8, "implicit labels"),
        (2, 9, "too large"),
        (1, 1, "never claim"),
        (5, 1, "no `Acceptance:`"),
        (9, 2, "proposition 65536 is out of range"),
        (10, 8, "defined twice"),
        (9, 5, "state 7 is out of range"),
        (11, 10, "the input ends here"),
        (6, 1, "never closed"),
        (9, 2, "@a is undefined"),
    ];
    assert_eq!(files("tests/inputs/invalid").len(), expected.len());
    for (file, (line, column, cause)) in files("tests/inputs/invalid").iter().zip(expected) {
        let error = fault(&std::fs::read_to_string(file).unwrap());
        assert!(
            (error.line, error.column) == (line, column) && error.message.contains(cause),
            "{file:?}: {error}"
        );
    }
}

#[test]
fn further_faults_are_named() {
    let plain = std::fs::read_to_string(path("tests/inputs/valid/plain.hoa")).unwrap();
    for (from, to, cause) in [
        ("v1", "v2", "format version"),
        ("Start: 0", "Start: 0&2", "out of range"),
        ("Start: 0", "Start: 2", "out of range"),
        ("Start: 0", "Start: 00", "leading zero"),
        ("Start: 0", "States: 2", "a second `States:`"),
        ("Start: 0", "Priorities: 3", "unknown header"),
        ("Start: 0", "Alias: @a 0 Alias: @a 1", "defined twice"),
        ("Start: 0", "Alias: @a @a", "undefined"),
        ("Start: 0", "Alias: @a 0 1", "next header"),
        ("Inf(0)", "Inf(0) Fin(0)", "a header or"),
        ("Inf(0)", "!Inf(0)", "expected `Fin`"),
        ("[0] 1", "1", "edges with a label and edges without"),
        ("State: 0", "State: [0] 0", "although its state has one"),
        ("[0] 1", "[(0] 1", "`)`"),
        ("\"b\"", "\"b", "never closed"),
        ("--END--", "--END-- oops", "expected `HOA:`"),
        ("--END--", "HOA: v1 --END--", "`State:` or `--END--`"),
        ("States: 2", "States: 2000000000", "far more than the body"),
        ("States: 2\nStart: 0", "Start: 1999999999", "far beyond"),
    ] {
        let error = fault(&plain.replace(from, to));
        assert!(error.message.contains(cause), "{to}: {error}");
    }
}

#[test]
fn foreign_text_is_called_by_its_name() {
    for (text, name) in [
        ("/* G a */\nnever { T0: if :: (a) -> goto T0 fi; }", "never claim"),
        ("<?xml version=\"1.0\"?>\n<Structure label-on=\"Transition\">", "GFF"),
        ("digraph { a, b -> c }", "DOT"),
        ("DRA v2 explicit\nStates: 2", "ltl2dstar"),
        ("2 1t\n0 1\n", "LBTT"),
        ("G(a -> F b)\n", "LTL formula"),
        ("PK\x03\x04....", "zip"),
        ("\x7fELF\x02\x01\0\0", "binary"),
    ] {
        assert!(fault(text).message.contains(name), "{}", fault(text));
    }
}

#[test]
fn the_syntax_means_what_the_specification_says() {
    for (file, accepted, rejected) in [
        ("aliases", "a&b; cycle{a&b}", "cycle{!a&b}"),
        ("implicit-labels", "cycle{!a&b}", "a&!b; cycle{!a&b}"),
        ("state-labels", "cycle{a; !a}", "a; cycle{!a}"),
        ("state-and-edge-marks", "cycle{a}", "a; cycle{!a}"),
        ("negated-colours", "cycle{!a}", "cycle{a}"),
        ("false-labels", "cycle{a}", "cycle{a; !a}"),
        ("precedence", "cycle{!a&!b&!c}", "cycle{!a&!b&!c; a&b&c}"),
        ("no-states-header", "cycle{!a}", ""),
    ] {
        let automaton = load(&format!("tests/inputs/valid/{file}.hoa"));
        assert!(
            accepts(&automaton, accepted)
                && (rejected.is_empty() || !accepts(&automaton, rejected)),
            "{file}"
        );
    }
    let plain = load("tests/inputs/valid/plain.hoa").to_string();
    for file in ["comments", "crlf", "header-order", "one-line"] {
        assert_eq!(load(&format!("tests/inputs/valid/{file}.hoa")).to_string(), plain, "{file}");
    }
    assert_eq!(
        load("tests/inputs/valid/odd-names.hoa").propositions(),
        ["x[i] >= 2", "say \"hi\"", "Go", "größe\\"]
    );
}

#[test]
fn what_is_written_reads_back_the_same() {
    for file in files("tests/inputs/valid").into_iter().chain(files("models")) {
        let text = load(file.to_str().unwrap()).to_string();
        assert_eq!(read(text.as_bytes()).unwrap().to_string(), text);
    }
}

#[test]
fn claimed_properties_are_not_trusted() {
    let text = std::fs::read_to_string(path("models/finally-always-a.hoa")).unwrap();
    let lying =
        read(text.replace("--BODY--", "properties: deterministic complete\n--BODY--").as_bytes())
            .unwrap();
    assert!(!accepts(&elco::complement(&lying, &Options::default()).unwrap(), "cycle{a}"));
    // This asserts that the written properties are the true ones.
    assert_eq!(Listed::of(&lying).states, 2);
}

#[test]
fn every_encoding_gives_the_same_automaton() {
    let hoa = "/* größe */ HOA: v1\nname: \"für\nalle\"\nStart: 0\nAP: 1 \"größe\"\nAcceptance: 0 t\n--BODY--\nState: 0 \"é\"\n[0] 0\n--END--\n";
    for text in [hoa, "[é]\nß,[é]->[b]\nä,[b]->[é]\n[b]\n"] {
        let utf16 = |mark: &str, order: fn(u16) -> [u8; 2]| {
            format!("{mark}{text}").encode_utf16().flat_map(order).collect()
        };
        let mut variants: Vec<Vec<u8>> = vec![
            format!("\u{feff}{text}").into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.trim_end().into(),
            format!("{text}\x1a").into(),
            text.chars().map(|c| c as u8).collect(),
            utf16("\u{feff}", u16::to_le_bytes),
            utf16("\u{feff}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
            utf16("", u16::to_be_bytes),
        ];
        for plain in variants.clone() {
            let mut encoder =
                flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
            encoder.write_all(&plain).unwrap();
            variants.push(encoder.finish().unwrap());
        }
        let clean = read(text.as_bytes()).unwrap().to_string();
        for bytes in &variants {
            assert_eq!(read(bytes).unwrap().to_string(), clean, "{bytes:?}");
            assert_eq!(
                Reader::new(Trickle(bytes)).single().unwrap().to_string(),
                clean,
                "{bytes:?}"
            );
        }
        let gzip = variants.last().unwrap();
        assert!(read(&gzip[..gzip.len() - 6]).unwrap_err().to_string().contains("gzip"));
    }
}

#[test]
fn a_stream_skips_aborted_automata_and_places_its_error() {
    let one = |name: &str| {
        format!(
            "HOA: v1\nname: \"{name}\" tool: x--ABORT--\nAcceptance: 0 t /* --ABORT-- */\n--BODY----END--"
        )
    };
    let text = [
        one("--END--"),
        "HOA: v1 States: 3 --ABORT--".into(),
        format!("\u{feff}{}", one("b")),
        "HOA: v1 Start: x".into(),
        one("c"),
    ];
    for line_end in ["\n", "\r\n", "\r"] {
        let text = text.join("\n").replace('\n', line_end);
        let all: Vec<_> = Reader::new(Trickle(text.as_bytes())).collect();
        let [Ok(first), Ok(second), Err(Error::Parse(error))] = &all[..] else { panic!("{all:?}") };
        assert_eq!((first.name(), second.name()), (Some("--END--"), Some("b")));
        assert_eq!((error.automaton, error.line, error.column), (Some(4), 10, 16));
    }
    let error = fault(&format!("{}\n{}", one("a"), one("b")));
    assert!(error.line == 5 && error.message.contains("several"), "{error}");
    assert_eq!(Reader::new(&b"HOA: v1 --ABORT--"[..]).count(), 0);
}

#[test]
fn an_automaton_is_returned_before_more_input_is_awaited() {
    struct Blocked;
    impl Read for Blocked {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            panic!("the reader waited for more")
        }
    }
    let source = b"HOA: v1 Acceptance: 0 t --BODY-- --END--".chain(Blocked);
    assert_eq!(Reader::new(source).next().unwrap().unwrap().state_count(), 0);
}

#[test]
fn ba_files_have_defaults_and_share_their_letters() {
    let ba = |text: &str| read(text.as_bytes()).unwrap();
    let (all, often) = (
        ba("x,p->p\ny,p->p\nz,p->p\n"),
        ba("[0, 0]\nz,[1]->[0, 0]\ny, [0, 0] -> [1]\nz,[0, 0]->[0, 0]\n[1]\n"),
    );
    assert_eq!(often.letters(), ["z", "y"]);
    assert!(
        accepts(&often, "z; cycle{y; z}")
            && !accepts(&often, "cycle{z}")
            && !accepts(&often, "cycle{y; x}")
    );
    assert!(matches!(
        elco::accepts(&often, &"cycle{y & z}".parse().unwrap(), &Options::default()),
        Err(Error::Usage(_))
    ));
    for engine in [Engine::Explicit, Engine::Symbolic] {
        let options = crate::common::options(engine, elco::Algorithm::Auto, true);
        // Three letters leave a code unused, which is no counterexample.
        assert!(elco::universal(&all, &options).unwrap().holds());
        assert!(elco::included(&often, &all, &options).unwrap().holds());
        let verdict = elco::included(&all, &ba("y,q->q\nx,q->q\n"), &options).unwrap();
        assert_eq!(verdict.counterexample().unwrap().to_string(), "cycle{z}");
        let rarely = ba(&elco::complement(&often, &options).unwrap().to_string());
        assert!(
            accepts(&rarely, "cycle{z}")
                && !elco::included(&rarely, &often, &options).unwrap().holds()
        );
        assert!(matches!(
            elco::included(&all, &load("models/often-a.hoa"), &options),
            Err(Error::Usage(_))
        ));
    }
    for no_edges in ["[0]\n", "0\n", "0\n0\n", "% none\nq0\nq0\n"] {
        assert_eq!((ba(no_edges).state_count(), ba(no_edges).edge_count()), (1, 0));
    }
    let starts: String = (0..20_000).map(|state| format!("[{state}]\n")).collect();
    assert!(accepts(&ba(&format!("{starts}a,[19999]->[19999]\n")), "cycle{a}"));
    assert!(accepts(
        &ba("p\nq\nr\ns\n#1\n".replace("#1", "a,s->#1\n%\n #,#1->#1\n#1").as_str()),
        "a; cycle{\"#\"}"
    ));
    for (text, line) in [
        ("a,p->q\np->q\n", 2),
        ("a,p->q\nb,q-p\n", 2),
        ("a,p->q\nq\na,q->p\n", 2),
        ("a,p->q\nb,q->p->q", 2),
        ("a,p->p\n# all accept\n", 2),
        ("// a loop\na,p->p\n", 1),
        ("a,p->p\n % all accept\n", 2),
        ("[0]\na,[0]->[0] % a loop\n", 2),
        ("a,p->p\np % accepting\n", 2),
        ("% only a comment\n", 1),
    ] {
        assert_eq!(fault(text).line, line, "{text}");
    }
}

#[test]
fn large_but_reasonable_inputs_get_answers() {
    let chain = |count: usize, operator: &str, atom: &dyn Fn(usize) -> String| {
        (0..count).map(atom).collect::<Vec<_>>().join(operator)
    };
    let state = |label: &str, marks: &str| format!("State: 0\n[{label}] 0 {{{marks}}}\n");
    let parity = (0..1000).rev().fold("t".to_owned(), |rest, c| {
        if c % 2 == 0 { format!("Inf({c})|({rest})") } else { format!("Fin({c})&({rest})") }
    });
    let doubling = chain(40, "\n", &|i| format!("Alias: @a{} @a{i} & (@a{i} | 1)", i + 1));
    for text in [
        families::hoa(10_000, "1 Inf(0)", &state(&chain(10_000, "&", &|i| i.to_string()), "0")),
        families::hoa(
            10_000,
            "1 Inf(0)",
            &state(&chain(10_000, "|", &|i| format!("!{}", 9_999 - i)), "0"),
        ),
        families::hoa(2, "1 Inf(0)", &state(&chain(200_000, "|", &|_| "0&!1".into()), "0")),
        families::hoa(
            1,
            "1 Inf(0)",
            &state(&format!("{}0{}", "!(".repeat(100_000), ")".repeat(100_000)), "0"),
        ),
        families::hoa(
            1,
            &format!("1 {}", chain(100_000, "&", &|_| "Inf(0)".into())),
            &state("0", "0"),
        ),
        families::hoa(
            1,
            &format!("1000 {}", chain(1000, "&", &|c| format!("Inf({c})"))),
            &state("0", &chain(1000, " ", &|c| c.to_string())),
        ),
        families::hoa(
            1,
            &format!("1000 {parity}"),
            &format!("State: 0\n{}", chain(1000, "\n", &|c| format!("[0] 0 {{{c}}}"))),
        ),
        families::hoa(2, "1 Inf(0)", &state("@a40", "0"))
            .replace("--BODY--", &format!("Alias: @a0 0\n{doubling}\n--BODY--")),
        families::hoa(
            1,
            "1 Inf(0)",
            &chain(50_000, "\n", &|q| format!("State: {q} [0] {} {{0}}", (q + 1) % 50_000)),
        ),
    ] {
        let (automaton, options) = (read(text.as_bytes()).unwrap(), Options::default());
        let rest =
            read(elco::complement(&automaton, &options).unwrap().to_string().as_bytes()).unwrap();
        let verdict = elco::empty(&automaton, &options).unwrap();
        let word: Word = verdict.counterexample().unwrap().to_string().parse().unwrap();
        assert!(
            !elco::accepts(&rest, &word, &options).unwrap()
                && !elco::universal(&automaton, &options).unwrap().holds()
        );
    }
}

#[test]
fn inputs_past_the_limits_are_refused() {
    let nested = "Inf(0)|(Fin(0)&(".repeat(50_000) + "t" + &"))".repeat(50_000);
    for (text, cause) in [
        (families::hoa(100_001, "0 t", ""), "propositions"),
        (families::hoa(0, "2000000000 t", ""), "acceptance sets"),
        (families::hoa(0, &format!("1 {nested}"), ""), "deep"),
    ] {
        let Err(Error::Limit(error)) = read(text.as_bytes()) else { panic!("{cause}") };
        assert!(error.limit == Limit::Size && error.detail.contains(cause), "{error}");
    }
}

//! Seeded mutations of valid texts: the parsers answer or refuse, and what they accept works.
//!
//! `ELCO_FUZZ_ROUNDS=2000000 cargo test --release --test suite fuzz` runs it for longer.

use elco::{Automaton, Error, Options, Reader, Word};
use fastrand::Rng;

const TOKENS: &[&str] = &[
    "--END--",
    "--BODY--",
    "--ABORT--",
    "State:",
    "HOA: v1",
    "Start: 1",
    "Alias: @a",
    "@a",
    "/*",
    "*/",
    "\"",
    "\\",
    "[",
    "]",
    "{",
    "}",
    "(",
    ")",
    "!",
    "&",
    "|",
    "0",
    "1",
    "7",
    "65536",
    "2147483648",
    "t",
    "f",
    "Fin(!0)",
    "Inf(",
    "\r",
    "\n",
    "\0",
    "\u{feff}",
    "é",
    "->",
    ",",
    ";",
    "cycle{",
    "elco-letters: \"a\" \"b\"",
    "AP: 0",
    "-",
];

fn mutations(seeds: &[Vec<u8>], seed: u64) -> impl Iterator<Item = Vec<u8>> {
    let rounds = std::env::var("ELCO_FUZZ_ROUNDS").map_or(20_000, |rounds| rounds.parse().unwrap());
    let mut rng = Rng::with_seed(seed);
    (0..rounds).map(move |_: u64| {
        let mut text = seeds[rng.usize(..seeds.len())].clone();
        for _ in 0..rng.usize(1..=3) {
            let start = rng.usize(..=text.len());
            let end = text.len().min(start + [0, 0, 1, 1, 4, 30][rng.usize(..6)]);
            let other = &seeds[rng.usize(..seeds.len())];
            let from = rng.usize(..other.len());
            let insert = match rng.u8(..6) {
                0 => Vec::new(),
                1 => vec![rng.u8(..)],
                2 => other[from..other.len().min(from + 20)].to_vec(),
                _ => TOKENS[rng.usize(..TOKENS.len())].into(),
            };
            text.splice(start..end, insert);
        }
        text
    })
}

/// Returns how many automata were read.
fn exercise(text: &[u8]) -> usize {
    let check = |read: elco::Result<Automaton>| match read {
        Ok(automaton) if automaton.state_count() < 100 => {
            let (options, written) = (Options::default(), automaton.to_string());
            assert_eq!(written.parse::<Automaton>().unwrap().to_string(), written);
            let rest = elco::complement(&automaton, &options).unwrap();
            assert_eq!(
                elco::universal(&automaton, &options).unwrap().holds(),
                rest.state_count() == 0,
                "{written}"
            );
            true
        }
        Err(Error::Parse(error)) => {
            assert!(
                error.line >= 1 && error.line <= 1 + text.len() && !error.message.contains('\n')
            );
            false
        }
        Err(Error::Internal(message)) => panic!("{message}"),
        _ => false,
    };
    Reader::new(text).map(check).filter(|&read| read).count()
}

#[test]
fn hoa() {
    let files = crate::common::files("tests/inputs/valid").into_iter();
    let seeds: Vec<_> = files.map(|file| std::fs::read(file).unwrap()).collect();
    assert!(mutations(&seeds, 1).map(|text| exercise(&text)).sum::<usize>() > 500);
}

#[test]
fn ba() {
    let seeds = [
        std::fs::read(crate::common::path("models/keeps-working.ba")).unwrap(),
        b"0,1->2\n1,2->1\n2,2->2\n".into(),
    ];
    assert!(mutations(&seeds, 2).map(|text| exercise(&text)).sum::<usize>() > 500);
}

#[test]
fn words() {
    let seeds = [
        b"a & !b; cycle{!a & b; \"x > 1\" & a}".into(),
        b"1; (a || !cycle) && true; cycle{ Fa }".into(),
    ];
    let (automaton, mut parsed) = (crate::common::load("models/not-elevator.hoa"), 0);
    for text in mutations(&seeds, 3) {
        let Ok(word) = String::from_utf8_lossy(&text).parse::<Word>() else { continue };
        let again: Word = word.to_string().parse().unwrap();
        let [first, second] =
            [&word, &again].map(|word| elco::accepts(&automaton, word, &Options::default()));
        assert!(!matches!(first, Err(Error::Internal(_))) && first.ok() == second.ok(), "{word}");
        parsed += 1;
    }
    assert!(parsed > 500);
}

#[test]
fn an_escaped_line_end_is_a_line_end() {
    for line_end in ["\r", "\r\n"] {
        let text = format!("HOA: v1 name: \"a\\{line_end}b\" Acceptance: 0 t --BODY-- --END--");
        assert_eq!(exercise(text.as_bytes()), 1);
        assert_eq!(text.parse::<Automaton>().unwrap().name(), Some("a\nb"));
    }
}

//! Substitution of propositions, and the four styles of parity.

use crate::common::{Lasso, Listed, assert_language, families, random};
use elco::{Acceptance, Options, Replacement};
use fastrand::Rng;

#[test]
fn a_renamed_automaton_reads_each_proposition_from_its_replacement() {
    let (rng, names) = (&mut Rng::with_seed(1), ["a", "b", "z"].map(String::from));
    for _ in 0..300 {
        let input = random::automaton(rng);
        // Each has the position of a name or a constant, and whether it is negated.
        let choices = Vec::from_iter(input.names.iter().map(|_| (rng.usize(..4), rng.bool())));
        let replacement = |&(position, is_negated): &(usize, bool)| match names.get(position) {
            Some(name) if is_negated => Replacement::Negation(name.clone()),
            Some(name) => Replacement::Proposition(name.clone()),
            None => Replacement::Constant(is_negated),
        };
        let map = Vec::from_iter(
            input.names.iter().map(String::as_str).zip(choices.iter().map(replacement)),
        );
        let result = elco::rename(&input.automaton(), &map, &Options::default()).unwrap();
        for length in [1, 2, 3, 4].repeat(3) {
            let word = Lasso {
                letters: (0..length).map(|_| rng.usize(..8)).collect(),
                cycle_start: rng.usize(..length),
            };
            let old = |letter: &usize| {
                choices.iter().rev().fold(0, |old, &(bit, negated)| {
                    2 * old + ((letter >> bit & 1) ^ usize::from(negated))
                })
            };
            let expected =
                input.accepts(&Lasso { letters: word.letters.iter().map(old).collect(), ..word });
            let accepted = elco::accepts(&result, &word.word(&names), &Options::default());
            assert_eq!(accepted.unwrap(), expected, "{map:?}\n{}", input.automaton());
        }
    }
}

/// The variables of this label are not in the order of their names.
#[test]
fn a_wide_label_keeps_its_meaning_when_a_proposition_goes() {
    let (equal, options) = (families::comparison('=', 32, 1).parse().unwrap(), Options::default());
    let result = elco::rename(&equal, &[("a0", Replacement::Constant(false))], &options).unwrap();
    let accepts = |raised: &[String]| {
        let literal = |name| format!("&{}{name}", if raised.contains(name) { "" } else { "!" });
        let letter = String::from_iter(result.propositions().iter().map(literal));
        elco::accepts(&result, &format!("cycle{{1{letter}}}").parse().unwrap(), &options).unwrap()
    };
    for bit in 0..32 {
        let pair = ["a", "b"].map(|word| format!("{word}{bit}"));
        assert_eq!([accepts(&pair), accepts(&pair[1..])], [bit > 0, false], "bit {bit}");
    }
}

#[test]
fn the_command_reads_its_map() {
    let run = |map: &str| {
        crate::shell::shell(
            &format!("elco rename models/response.hoa --map '{map}' | grep ^AP"),
            "",
        )
    };
    for (map, expected) in [
        ("request=grant,grant=request", r#"2 "grant" "request""#),
        ("request = !grant", r#"1 "grant""#),
        (r#"request=1,"grant"="a, =b""#, r#"1 "a, =b""#),
        (r#"grant="0",request=x[0]"#, r#"2 "x[0]" "0""#),
    ] {
        assert_eq!(run(map).out, format!("AP: {expected}\n"));
    }
    for (map, cause) in [
        ("grant", "expected OLD=NEW"),
        ("grant=", "expected OLD=NEW"),
        ("grant=a=b", "expected OLD=NEW"),
        ("grnat=a", "no proposition \"grnat\""),
        ("grant=a,grant=b", "renamed twice"),
    ] {
        assert!(run(map).code != 0 && run(map).err.contains(cause), "{map}");
    }
    let named = crate::shell::shell("elco rename models/keeps-working.ba --map a=b", "");
    assert!(named.code == 2 && named.err.contains("named letters"), "{named:?}");
}

#[test]
fn each_style_of_parity_keeps_the_language() {
    let (rng, mut options) = (&mut Rng::with_seed(2), Options::default());
    for (acceptance, name) in [
        (Acceptance::ParityMaxOdd, "max odd"),
        (Acceptance::ParityMinEven, "min even"),
        (Acceptance::ParityMinOdd, "min odd"),
    ]
    .repeat(60)
    {
        let input = random::automaton(rng);
        (options.acceptance, options.state_based, options.complete) =
            (acceptance, rng.bool(), rng.bool());
        let result = elco::complement(&input.automaton(), &options).unwrap();
        assert!(
            result
                .to_string()
                .contains(&format!("acc-name: parity {name} {}", result.colour_count()))
        );
        assert_language(&input, &Listed::of(&result), false, rng, name);
    }
}

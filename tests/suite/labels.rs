//! Labels that are small only in an order of their own.

use crate::common::families::{self, comparison};
use crate::common::{load, options};
use elco::{
    Algorithm, Automaton, Engine, Error, ExportFormat, Limit, Options, SymbolicComplement, Word,
};

fn parse(text: String) -> Automaton {
    text.parse().unwrap()
}

/// The two words at the first position where `relation` fails between them.
fn fails(relation: char, word: &Word) -> bool {
    (0..word.prefix_len() + word.cycle_len()).any(|at| {
        let value = |name: &str| {
            (0..64)
                .map(|bit| u64::from(word.value(at, &format!("{name}{bit}")).unwrap()) << bit)
                .sum::<u64>()
        };
        let (a, b) = (value("a"), value("b"));
        !match relation {
            '=' => a == b,
            '<' => a < b,
            _ => a != b,
        }
    })
}

#[test]
fn comparisons_are_compared_in_any_order_of_declaration() {
    let pairs = "=<!".chars().flat_map(|left| "=<!".chars().map(move |right| (left, right)));
    for (seed, (left, right)) in (0..).zip(pairs) {
        let (a, b) =
            (parse(comparison(left, 64, seed)), parse(comparison(right, 64, 3 * seed % 4)));
        for engine in [Engine::Auto, Engine::Symbolic] {
            let verdict = elco::included(&a, &b, &options(engine, Algorithm::Auto, true)).unwrap();
            assert_eq!(verdict.holds(), left == right || (left, right) == ('<', '!'));
            if let Some(word) = verdict.counterexample() {
                assert!(
                    !fails(left, word)
                        && fails(right, word)
                        && word.propositions() == a.propositions()
                );
                assert!(elco::accepts(&a, word, &Options::default()).unwrap());
            }
        }
    }
}

#[test]
fn output_keeps_the_declared_order_and_stays_short() {
    let (less, options) = (parse(comparison('<', 64, 1)), Options::default());
    let written = elco::complement(&less, &options).unwrap().to_string();
    assert!(written.len() < 6000 && !written.contains('@'), "{written}");
    let rest = parse(written);
    assert_eq!((rest.propositions(), rest.state_count()), (less.propositions(), 2));
    assert!(
        elco::equivalent(&elco::complement(&rest, &options).unwrap(), &less, &options)
            .unwrap()
            .holds()
    );
    let mut dump = Vec::new();
    SymbolicComplement::new(&less, &options)
        .unwrap()
        .export(ExportFormat::LibBdd, &mut dump)
        .unwrap();
    let dump = String::from_utf8(dump).unwrap();
    assert!(
        less.propositions()
            .iter()
            .enumerate()
            .all(|(index, name)| dump.contains(&format!(" prop{index}_{name}")))
    );
}

#[test]
fn a_circuit_has_its_inputs_in_the_declared_order() {
    let less = parse(comparison('<', 64, 2));
    let mut aiger = Vec::new();
    SymbolicComplement::new(&less, &options(Engine::Auto, Algorithm::Auto, false))
        .unwrap()
        .export(ExportFormat::Aag, &mut aiger)
        .unwrap();
    let text = String::from_utf8(aiger).unwrap();
    let lines: Vec<Vec<usize>> =
        text.lines().map(|line| line.split(' ').flat_map(str::parse).collect()).collect();
    let (rng, [inputs, latches]) = (&mut fastrand::Rng::with_seed(1), [lines[0][1], lines[0][2]]);
    for _ in 0..50 {
        let (a, b) = (rng.u64(..), rng.u64(..));
        let bit = |name: &String| {
            [a, b][usize::from(name.starts_with('b'))] >> name[1..].parse::<u32>().unwrap() & 1 == 1
        };
        let mut values: Vec<bool> = [false]
            .into_iter()
            .chain(less.propositions().iter().map(bit))
            .chain(vec![true; latches])
            .collect();
        for gate in lines[1 + inputs + latches..].iter().filter(|line| line.len() == 3) {
            values.push(gate[1..].iter().all(|literal| values[literal / 2] != (literal % 2 == 1)));
        }
        let still_reached = lines[1 + inputs][1];
        assert_eq!(values[still_reached / 2] != (still_reached % 2 == 1), a < b);
    }
}

#[test]
fn an_order_is_mended_where_the_text_gives_no_hint() {
    // The first label mentions the words one by one, and aliases hide which bits are compared.
    const BITS: usize = 32;
    let all: Vec<String> = (0..2 * BITS).map(|index| index.to_string()).collect();
    let mut aliases: String =
        all.iter().map(|index| format!("Alias: @p{index} {index}\n")).collect();
    aliases += "Alias: @e0 t\n";
    for (a, b) in (0..BITS).map(|bit| (bit, BITS + bit)) {
        aliases += &format!("Alias: @e{} @e{a}&(@p{a}&@p{b}|!@p{a}&!@p{b})\n", a + 1);
    }
    let text = families::hoa(2 * BITS, "0 t", &format!("State: 0\n[@e{BITS}] 0\n"));
    let equal = parse(text.replace("--BODY--", &(aliases + "--BODY--")));
    let word =
        elco::universal(&equal, &Options::default()).unwrap().counterexample().unwrap().clone();
    assert!(
        (0..BITS)
            .any(|bit| word.value(0, &format!("p{bit}"))
                != word.value(0, &format!("p{}", BITS + bit)))
    );
}

#[test]
fn a_multiplier_is_refused() {
    const BITS: usize = 16;
    let (mut aliases, mut sums) = (Vec::new(), vec!["f".to_owned(); 2 * BITS]);
    let mut define = |formula: String| {
        aliases.push(format!("Alias: @g{} {formula}\n", aliases.len()));
        format!("@g{}", aliases.len() - 1)
    };
    for row in 0..BITS {
        let mut carry = "f".to_owned();
        for (column, sum) in sums[row..].iter_mut().take(BITS).enumerate() {
            let product = define(format!("{row}&{}", BITS + column));
            let odd = define(format!("{sum}&!{product}|!{sum}&{product}"));
            let next_carry = define(format!("{sum}&{product}|{odd}&{carry}"));
            *sum = define(format!("{odd}&!{carry}|!{odd}&{carry}"));
            carry = next_carry;
        }
        sums[row + BITS] = carry;
    }
    let text = families::hoa(2 * BITS, "0 t", &format!("State: 0\n[{}] 0\n", sums[BITS - 1]));
    let result = text.replace("--BODY--", &(aliases.concat() + "--BODY--")).parse::<Automaton>();
    assert!(
        matches!(result, Err(Error::Limit(error)) if error.limit == Limit::Size && error.detail.contains("every order"))
    );
}

#[test]
fn the_reported_files_have_small_answers() {
    let options = Options::default();
    for (file, states) in [("equal-words", 2), ("one-state-24-colours", 24)] {
        let automaton = load(&format!("tests/inputs/reported/{file}.hoa"));
        assert!(elco::info(&automaton, &options).unwrap().complement_latches < Some(30));
        let word = elco::universal(&automaton, &options).unwrap().counterexample().unwrap().clone();
        assert_eq!((word.prefix_len(), word.cycle_len()), (0, 1));
        let complement = elco::complement(&automaton, &options).unwrap();
        assert!(
            complement.state_count() <= states
                && elco::accepts(&complement, &word, &options).unwrap()
        );
    }
}

//! Formulas in the library, against their definitions and against their automata.

use crate::common::design::Design;
use crate::common::ltl::{NAMES, Tree, random, random_word};
use crate::common::witness::assert_proves;
use crate::common::{Lasso, options, path};
use elco::{
    Algorithm, Circuit, Claim, Engine, Error, ExportFormat, Given, Ltl, Options, Property, Reader,
    SymbolicComplement, Word,
};
use fastrand::Rng;

const ENGINES: [Engine; 4] = [Engine::Auto, Engine::Explicit, Engine::Symbolic, Engine::Sat];

fn drawn(rng: &mut Rng, most: usize) -> (Tree, Ltl) {
    let size = rng.usize(1..=most);
    let tree = random(rng, size);
    let formula = tree.to_string().parse().unwrap();
    (tree, formula)
}

/// `word` from the step `start` on, over these signals. What it leaves open is drawn.
fn instance(word: &Word, start: usize, signals: [&str; 3], rng: &mut Rng) -> Lasso {
    let mut letter = |step| {
        let mut bit = |at: usize| word.value(step, signals[at]).unwrap_or_else(|| rng.bool());
        (0..3).map(|at| usize::from(bit(at)) << at).sum()
    };
    let steps = start..start + word.prefix_len() + word.cycle_len();
    Lasso { letters: steps.map(&mut letter).collect(), cycle_start: word.prefix_len() }
}

#[test]
fn each_spelling_has_its_meaning_or_is_refused() {
    let table = std::fs::read_to_string(path("tests/inputs/formulas/spellings.tsv")).unwrap();
    for (written, meaning) in table.lines().map(|line| line.split_once('\t').unwrap()) {
        if meaning == "refused" {
            assert!(matches!(written.parse::<Ltl>(), Err(Error::Parse(_))), "{written}");
            continue;
        }
        let [left, right]: [Ltl; 2] = [written, meaning].map(|text| text.parse().unwrap());
        let verdict = Property::from(&left).equivalent(&right, &Options::default()).unwrap();
        assert!(verdict.holds(), "{written}");
    }
}

#[test]
fn automata_and_exports_have_the_words_of_their_formulas() {
    let options = &Options::default();
    for mut rng in (0..150).map(Rng::with_seed) {
        let (tree, formula) = drawn(&mut rng, 6);
        let automaton = formula.to_automaton(options).unwrap();
        let (complement, mut bytes) =
            (SymbolicComplement::of(&formula, Given::default(), options).unwrap(), Vec::new());
        complement.export(ExportFormat::Aig, &mut bytes).unwrap();
        let exported = Reader::new(&bytes[..]).only_circuit().unwrap();
        assert!(Property::from(&!&formula).includes(&exported, options).unwrap().holds(), "{tree}");
        for word in [(); 4].map(|()| random_word(&mut rng)) {
            let (right, word) = (tree.holds_on(&word), word.word(&NAMES.map(String::from)));
            assert_eq!(elco::accepts(&automaton, &word, options).unwrap(), right, "{tree}: {word}");
            assert_eq!(Property::from(&formula).accepts(&word, options).unwrap(), right);
            assert_eq!(complement.accepts(&word).unwrap(), !right, "{tree}: {word}");
        }
    }
}

#[test]
fn a_circuit_gets_the_same_answers_from_formulas_as_from_automata() {
    let (mut kinds, plain) = (std::collections::BTreeSet::new(), &Options::default());
    for mut rng in (0..400).map(Rng::with_seed) {
        let design = Design { inputs: 2, ..Design::random(&mut rng) };
        let (circuit, signals) = (design.circuit(&mut rng), ["a", "b", "i1"]);
        let trees = [(); 3].map(|()| drawn(&mut rng, 5).0);
        let formula = |tree: &Tree| circuit.formula(&tree.to_string().replace('c', "i1")).unwrap();
        let formulas = trees.each_ref().map(formula);
        let automata = formulas.each_ref().map(|own| own.to_automaton(plain).unwrap());
        let (assumed, reset) = (
            usize::from(rng.u8(..3) == 0),
            rng.choice([None, None, Some("i0"), Some("!i0")]).unwrap(),
        );
        let bare = reset.into_iter().fold(Given::circuit(&circuit), Given::with_reset);
        let expected = bare.clone().and(&automata[..assumed]).check(&automata[1..], plain).unwrap();
        let options = options(ENGINES[rng.usize(..4)], Algorithm::Auto, rng.bool());
        let answers = bare.and(&formulas[..assumed]).check(&formulas[1..], &options).unwrap();
        for ((answer, expected), tree) in answers.iter().zip(expected).zip(&trees[1..]) {
            assert_eq!(answer.holds().unwrap(), expected.holds().unwrap(), "{tree}: {design:?}");
            kinds.insert((answer.holds(), answer.step().is_some(), reset.is_some()));
            let Some(word) = answer.counterexample() else { continue };
            assert!(circuit.accepts(word, plain).unwrap(), "{word}: {design:?}");
            let lasso = instance(word, usize::from(reset.is_some()), signals, &mut rng);
            assert!(!tree.holds_on(&lasso), "{tree}: {word}");
            assert!(trees[..assumed].iter().all(|own| own.holds_on(&lasso)));
            let resets = [0, 1].map(|step| word.value(step, "i0").unwrap_or(reset == Some("!i0")));
            assert!(reset.is_none_or(|name| resets == [name == "i0", name != "i0"]), "{word}");
        }
    }
    assert_eq!(kinds.len(), 6);
}

#[test]
fn a_list_has_an_example_or_a_minimal_core() {
    let (mut contradictory, plain) = (0, &Options::default());
    for mut rng in (0..120).map(Rng::with_seed) {
        let count = rng.usize(2..7);
        let both =
            |rng: &mut Rng| Tree::Binary("&", drawn(rng, 3).0.into(), drawn(rng, 3).0.into());
        let trees = Vec::from_iter((0..count).map(|_| both(&mut rng)));
        let formulas =
            Vec::from_iter(trees.iter().map(|tree| tree.to_string().parse::<Ltl>().unwrap()));
        // An automaton among them, so that positions must be kept apart.
        let last = formulas[count - 1].to_automaton(plain).unwrap();
        let given = Given::default().and(&formulas[..count - 1]).and([&last]);
        let options = &options(ENGINES[rng.usize(..4)], Algorithm::Auto, true);
        if let Some(word) = elco::consistent(&given, options).unwrap().example() {
            let word = instance(word, 0, NAMES, &mut rng);
            assert!(trees.iter().all(|tree| tree.holds_on(&word)));
            continue;
        }
        contradictory += 1;
        let core = Claim::empty(given).core(options).unwrap().unwrap();
        let parts = |&member: &usize| match formulas[member].conjuncts() {
            _ if member == count - 1 => vec![formulas[member].clone()],
            all => core.conjuncts(member).into_iter().map(|own| all[own].clone()).collect(),
        };
        let wholes = core.members().iter().map(|&member| formulas[member].clone());
        for list in [Vec::from_iter(wholes), core.members().iter().flat_map(parts).collect()] {
            let automata = Vec::from_iter(list.iter().map(|own| own.to_automaton(plain).unwrap()));
            for left_out in 0..=list.len() {
                let rest = automata.iter().enumerate().filter(|own| own.0 != left_out);
                let verdict = elco::consistent(&Given::automata(rest.map(|own| own.1)), plain);
                assert_eq!(verdict.unwrap().holds(), left_out < list.len(), "{list:?}");
            }
        }
    }
    assert!((30..110).contains(&contradictory));
}

#[test]
fn a_bad_prefix_counts_only_if_the_circuit_can_go_on() {
    // `x` sets a latch, which the constraint forbids.
    let circuit = |constraints: &str| -> Circuit {
        let count = constraints.lines().count();
        format!("aag 2 1 1 0 0 0 {count}\n2\n4 2\n{constraints}i0 x\n").parse().unwrap()
    };
    let answer = |circuit: &Circuit, assumed: &[Ltl], text: &str| {
        let given = Given::circuit(circuit).and(assumed);
        let all = given.check([&circuit.formula(text).unwrap()], &Options::default()).unwrap();
        (all[0].holds().unwrap(), all[0].step())
    };
    assert_eq!(answer(&circuit(""), &[], "G !x"), (false, Some(0)));
    assert_eq!(answer(&circuit(""), &[], "G(x -> X[3] x)"), (false, Some(3)));
    assert_eq!(answer(&circuit(""), &[], "G(x -> X(x & !x))"), (false, Some(0)));
    // Several small ones share the circuit, as automata.
    let (free, both) =
        (circuit(""), ["G(x -> X[3] x)", "x -> G x"].map(|text| text.parse::<Ltl>().unwrap()));
    for engine in ENGINES {
        let answers =
            Given::circuit(&free).check(&both, &options(engine, Algorithm::Auto, true)).unwrap();
        assert!(answers[0].step() >= Some(3) && answers[1].step() >= Some(1), "{engine:?}");
    }
    assert_eq!(answer(&circuit("5\n"), &[], "G !x"), (true, None));
    assert_eq!(answer(&circuit(""), &["G(x -> F false)".parse().unwrap()], "G !x"), (true, None));
}

#[test]
fn a_formula_that_holds_has_a_certificate() {
    let circuit: Circuit = "aag 4 2 1 0 1\n2\n4\n6 8\n8 4 3\ni0 rst\ni1 x\nl0 y\n".parse().unwrap();
    for text in ["G(x -> X y)", "G(y -> Y x)", "G F x -> G F y"] {
        let (formula, given) =
            (circuit.formula(text).unwrap(), Given::circuit(&circuit).with_reset("rst"));
        let certificate = Claim::satisfies(given, &formula).certificate(&Options::default());
        assert_proves(&certificate.unwrap().unwrap(), text);
    }
}

#[test]
fn an_open_word_has_an_answer_if_its_instances_agree() {
    let accepts = |formula: &str, word: &str| {
        let formula: Ltl = formula.parse().unwrap();
        Property::from(&formula).accepts(&word.parse().unwrap(), &Options::default())
    };
    assert!(accepts("G(a | b)", "cycle{a | b}").unwrap());
    assert!(accepts("F a | G !a", "cycle{1}").unwrap());
    assert!(!accepts("F(a & b)", "cycle{!a | !b}").unwrap());
    assert!(matches!(accepts("F a", "cycle{b}"), Err(Error::Usage(_))));
}

//! The evaluator against the definitions, and everything else against the evaluator.

use super::{Ltl, Terms, Trace, encode};
use crate::automaton::{Graph, Labels, Lasso};
use crate::circuit::{Goal, Signal, System};
use crate::engine::explicit::Stepper;
use crate::oracle::{self, ltl::NAMES};
use crate::support::{Budget, Phase};
use fastrand::Rng;

fn variables(formula: &Ltl) -> Vec<u32> {
    let position = |name: &String| NAMES.iter().position(|own| own == name).unwrap() as u32;
    formula.propositions().iter().map(position).collect()
}

/// Only the first `known` steps are shown to the evaluator.
fn value(formula: &Ltl, word: &oracle::Lasso, known: usize) -> Option<bool> {
    let (variables, budget) = (variables(formula), Budget::unlimited(Phase::Checking));
    let value = |step: usize, own: usize| {
        (step < known).then(|| word.letters[step] >> variables[own] & 1 == 1)
    };
    let (prefix, period) = (word.cycle_start, word.letters.len() - word.cycle_start);
    formula.value_on(Trace { prefix, period, value }, &budget).unwrap()
}

fn tableau(formula: &Ltl, is_late: bool) -> (System, Option<Signal>) {
    let (mut terms, mut circuit) = (Terms::default(), System::new(NAMES.len()));
    let budget = &Budget::unlimited(Phase::Analysing);
    let root = terms.import(formula, &variables(formula), is_late, budget).unwrap();
    let acceptance = encode(&terms, root, &mut circuit, budget).unwrap();
    circuit.goal = Goal::Fair(acceptance.fairness);
    (circuit, acceptance.settled)
}

/// `None` if it is large.
fn listed(circuit: &System, labels: &mut Labels) -> Option<Graph> {
    let mut stepper = Stepper::new(circuit, labels).unwrap();
    stepper.list_up_to(3000, labels).unwrap().then_some(stepper.graph)
}

fn accepts(graph: &Graph, word: &oracle::Lasso, labels: &mut Labels) -> bool {
    let bits = |letter: &usize| Vec::from_iter((0..NAMES.len()).map(|bit| letter >> bit & 1 == 1));
    let letters = Vec::from_iter(word.letters.iter().map(bits));
    let (prefix, cycle) = letters.split_at(word.cycle_start);
    Lasso::of_letters(prefix, cycle, labels).unwrap().meets(graph, labels).unwrap()
}

fn for_random_formulas(count: u64, mut test: impl FnMut(&oracle::ltl::Tree, &Ltl, &mut Rng)) {
    for seed in 0..count {
        let rng = &mut Rng::with_seed(seed);
        let tree = oracle::ltl::random(rng, 1 + seed as usize % 10);
        test(&tree, &tree.to_string().parse().unwrap(), rng);
    }
}

#[test]
fn the_evaluator_follows_the_definitions() {
    let mut decided_early = 0;
    for_random_formulas(3000, |tree, formula, rng| {
        for word in [(); 4].map(|()| oracle::ltl::random_word(rng)) {
            let right = tree.holds_on(&word);
            assert_eq!(value(formula, &word, usize::MAX), Some(right), "{tree} on {word:?}");
            let early = value(formula, &word, word.cycle_start);
            assert_ne!(early, Some(!right), "{tree} on the prefix of {word:?}");
            decided_early += usize::from(early.is_some());
        }
    });
    assert!(decided_early > 3000);
}

#[test]
fn a_tableau_has_the_words_of_its_formula() {
    let mut tested = 0;
    for_random_formulas(4000, |_, formula, rng| {
        let (budget, is_late) = (Budget::unlimited(Phase::Analysing), rng.u8(..4) == 0);
        let labels = &mut Labels::new(&budget);
        let Some(graph) = listed(&tableau(formula, is_late).0, labels) else { return };
        tested += 1;
        for mut word in [(); 8].map(|()| oracle::ltl::random_word(rng)) {
            let right = value(formula, &word, usize::MAX);
            if is_late {
                word.letters.insert(0, rng.usize(..8));
                word.cycle_start += 1;
            }
            assert_eq!(Some(accepts(&graph, &word, labels)), right, "{formula} on {word:?}");
        }
    });
    assert!(tested > 3800);
}

/// Conjuncts of one kind are merged, which random trees seldom call for.
#[test]
fn a_tableau_has_the_words_of_a_conjunction_of_like_formulas() {
    fn conjunction(size: usize, rng: &mut Rng) -> String {
        const KINDS: [&str; 9] = ["", "X", "G", "F G", "F", "X G", "G F", "X F G", "X[9]"];
        let text = match rng.usize(..size) {
            0 if size == 1 => format!("{}{}", ["", "!"][rng.usize(..2)], NAMES[rng.usize(..3)]),
            0 => conjunction(size - 1, rng),
            left => {
                return format!("({} & {})", conjunction(left, rng), conjunction(size - left, rng));
            }
        };
        format!("({} {text})", KINDS[rng.usize(..KINDS.len())])
    }
    let (budget, mut accepted) = (Budget::unlimited(Phase::Analysing), 0);
    for mut rng in (0..2000).map(Rng::with_seed) {
        let formula: Ltl = conjunction(rng.usize(2..=6), &mut rng).parse().unwrap();
        let labels = &mut Labels::new(&budget);
        let Some(graph) = listed(&tableau(&formula, false).0, labels) else { continue };
        for word in [(); 24].map(|()| oracle::ltl::random_word(&mut rng)) {
            let right = value(&formula, &word, usize::MAX).unwrap();
            assert_eq!(accepts(&graph, &word, labels), right, "{formula} on {word:?}");
            accepted += usize::from(right);
        }
    }
    assert!(accepted > 2000, "{accepted}");
}

#[test]
fn a_tableau_settles_on_exactly_the_words_of_its_formula() {
    let mut tested = 0;
    for_random_formulas(3000, |_, formula, rng| {
        let (mut circuit, Some(settled)) = tableau(formula, false) else { return };
        // Once it is settled, nothing more is asked.
        let was_settled = circuit.latch("settled".into(), None, false);
        let is_settled = circuit.or(was_settled, settled);
        circuit.set_next(was_settled, is_settled);
        let constraints = circuit.constraints.clone();
        let all = circuit.all(constraints);
        (circuit.constraints, circuit.goal) =
            (vec![circuit.or(was_settled, all)], Goal::Fair(vec![is_settled]));
        let budget = Budget::unlimited(Phase::Analysing);
        let labels = &mut Labels::new(&budget);
        let Some(graph) = listed(&circuit, labels) else { return };
        tested += 1;
        for word in [(); 8].map(|()| oracle::ltl::random_word(rng)) {
            let right = value(formula, &word, usize::MAX);
            assert_eq!(Some(accepts(&graph, &word, labels)), right, "{formula} on {word:?}");
        }
    });
    assert!(tested > 1000);
}

#[test]
fn tableaux_are_small() {
    // The formula, then latches, guesses and fairness signals, and whether a prefix decides it.
    let cases = [
        ("G(a -> F b)", 2, 0, 1, false),
        ("G F a & G F b & G(a -> !c)", 1, 0, 2, false),
        ("F G a & F G b & c & F G !c", 2, 1, 1, false),
        ("G(a -> X b | X c)", 2, 0, 0, false),
        ("G(a -> b S c)", 2, 0, 0, false),
        ("G(a -> F[0:1000] b)", 11, 0, 0, false),
        ("G(a -> F[150:300] b)", 159, 0, 0, false),
        ("!G(a -> Y b)", 3, 0, 1, true),
        ("!G(a -> b W c)", 3, 1, 2, true),
        ("Z Z a & H(b S c)", 1, 0, 0, true),
        ("a U F F X G F b", 1, 0, 1, false),
    ];
    for (text, latches, guesses, fair, settles) in cases {
        let (circuit, settled) = tableau(&text.parse().unwrap(), false);
        let sizes = (circuit.latches.len(), circuit.guesses.len(), circuit.fairness().len());
        assert_eq!((sizes, settled.is_some()), ((latches, guesses, fair), settles), "{text}");
    }
}

#[test]
fn conjuncts_together_mean_the_formula_and_their_texts_mean_them() {
    let mut split = 0;
    for_random_formulas(3000, |_, formula, rng| {
        let parts = formula.conjuncts();
        split += usize::from(parts.len() > 1);
        for word in [(); 4].map(|()| oracle::ltl::random_word(rng)) {
            let holds = |formula: &Ltl| value(formula, &word, usize::MAX).unwrap();
            assert_eq!(parts.iter().all(holds), holds(formula), "{formula}");
            assert!(
                parts.iter().all(|part| holds(part) == holds(&part.to_string().parse().unwrap()))
            );
        }
    });
    assert!(split > 200);
}

#[test]
fn triggers_are_the_left_sides_of_conjuncts() {
    let formula: Ltl = "G((a & b -> F c) & !(a -> c)) & (c -> X(a -> b))".parse().unwrap();
    let triggers = formula.triggers();
    let texts = Vec::from_iter(triggers.iter().map(|(text, never)| format!("{text}: {never}")));
    assert_eq!(texts, ["a & b: G !(a & b)", "c: !c"]);
}

#[test]
fn deep_nesting_needs_no_stack() {
    const DEPTH: usize = 100_000;
    let word = oracle::Lasso { letters: vec![7], cycle_start: 0 };
    for opening in ["(", "!!(", "X(", "Z(", "a U (", "b S (", "G(a & ", "b -> X(", "c & F(", "O G("]
    {
        let formula: Ltl = (opening.repeat(DEPTH) + "a" + &")".repeat(DEPTH)).parse().unwrap();
        assert_eq!(value(&formula, &word, 1), Some(true), "{opening}");
        assert!(formula.conjuncts().len() <= 2);
        assert!(tableau(&formula, false).0.latches.len() <= 2 * DEPTH + 1);
    }
}

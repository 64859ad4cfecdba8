//! Reduction, Boolean combinations, projection and the output options.

use crate::common::operations::{self, Operation};
use crate::common::{Lasso, Listed, assert_language, families, load, random};
use elco::{Acceptance, Automaton, Error, Options};
use fastrand::Rng;

#[test]
fn every_operation_has_its_language_and_shape() {
    let (rng, mut refusals) = (&mut Rng::with_seed(1), 0);
    for _ in 0..1000 {
        let (left, right) = random::pair(rng);
        let (operation, options) = (Operation::random(rng), operations::shape(rng));
        let result = operation.apply(&left, &right, &options);
        if operations::is_refusal(&result, &options) {
            refusals += 1;
        } else {
            operation.assert_result(&left, &right, &result.unwrap(), &options, rng);
        }
    }
    assert!((1..100).contains(&refusals), "{refusals}");
}

#[test]
fn a_projection_is_the_automaton_with_the_proposition_erased() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..200 {
        let input = random::automaton(rng);
        let result = elco::project(&input.automaton(), &["a"], &Options::default()).unwrap();
        let mut erased = input;
        erased.names.remove(0);
        erased.edges.iter_mut().for_each(|edge| edge.letter >>= 1);
        assert_language(&erased, &Listed::of(&result), true, rng, "project");
    }
    let unknown = elco::project(&load("models/response.hoa"), &["nobody"], &Options::default());
    assert!(matches!(unknown, Err(Error::Usage(text)) if text.contains("nobody")));
}

#[test]
fn only_a_language_without_one_is_refused_a_deterministic_buchi_automaton() {
    let (finally_always, mut options) = (load("models/finally-always-a.hoa"), Options::default());
    (options.deterministic, options.acceptance) = (true, Acceptance::Buchi);
    assert!(operations::is_refusal(&elco::reduce(&finally_always, &options), &options));
    assert_eq!(elco::complement(&finally_always, &options).unwrap().state_count(), 1);
}

#[test]
fn a_difference_lists_only_what_the_left_side_reaches() {
    let (right, options): (Automaton, _) =
        (families::hard(200, 1).parse().unwrap(), Options::default());
    let word = Lasso { letters: vec![0, 1], cycle_start: 0 }.word(right.propositions());
    let left = format!(
        "HOA: v1 Start: 0 AP: 1 {:?} Acceptance: 0 t --BODY-- State: 0 [!0] 1 State: 1 [0] 0 --END--",
        right.propositions()[0]
    );
    let result = elco::difference(&left.parse().unwrap(), &right, &options).unwrap();
    assert_ne!(
        elco::accepts(&result, &word, &options).unwrap(),
        elco::accepts(&right, &word, &options).unwrap()
    );
}

fn assert_no_larger_than_two_steps(left: &Automaton, right: &Automaton) -> usize {
    let options = &Options::default();
    let direct = elco::difference(left, right, options).unwrap();
    let complement = elco::complement(right, options).unwrap();
    let stepwise = elco::intersect(&[left, &complement], options).unwrap();
    let size = |result: &Automaton| (result.state_count(), result.colour_count());
    assert!(size(&direct) <= size(&stepwise), "{left}{right}");
    direct.state_count()
}

#[test]
fn a_difference_is_no_larger_than_an_intersection_with_the_complement() {
    // At most one of six clients is granted at a time.
    let only = |granted| {
        let literal =
            |client| format!("{}{}", if client == granted { "" } else { "!" }, 6 + client);
        format!("[{}] 0\n", Vec::from_iter((0..6).map(literal)).join("&"))
    };
    let edges: String = (0..=6).map(only).collect();
    let exclusive = families::hoa(12, "0 t", &format!("State: 0\n{edges}")).parse().unwrap();
    let starved = families::starved(6, false).parse().unwrap();
    assert!(assert_no_larger_than_two_steps(&exclusive, &starved) <= 64);
    let rng = &mut Rng::with_seed(3);
    for _ in 0..300 {
        let (left, right) = random::pair(rng);
        assert_no_larger_than_two_steps(&left.automaton(), &right.automaton());
    }
}

#[test]
fn named_letters_are_kept() {
    let [a, b]: [Automaton; 2] =
        ["x,[0]->[0]\ny,[0]->[0]\n", "y,[0]->[0]\nz,[0]->[0]\n"].map(|text| text.parse().unwrap());
    let options = Options::default();
    let accepted = |result: elco::Result<Automaton>| {
        let reread: Automaton = result.unwrap().to_string().parse().unwrap();
        ["cycle{x}", "cycle{y}", "cycle{z}"]
            .map(|word| elco::accepts(&reread, &word.parse().unwrap(), &options).unwrap())
    };
    assert_eq!(accepted(elco::intersect(&[&a, &b], &options)), [false, true, false]);
    assert_eq!(accepted(elco::union(&[&a, &b], &options)), [true, true, true]);
    assert_eq!(accepted(elco::difference(&a, &b, &options)), [true, false, false]);
}

#[test]
fn the_structure_tells_kinds_of_weakness_apart() {
    for (body, expected) in [
        ("State: 0 [t] 0 [0] 1 State: 1 [0] 1 {0}", [true, true, true, true]),
        ("State: 0 [t] 0 {0} [0] 1 State: 1 [0] 1 {0}", [true, true, true, false]),
        ("State: 0 [t] 1 {0} State: 1 [0] 0 {0}", [false, true, true, true]),
        ("State: 0 [t] 1 {0} State: 1 [0] 0", [false, false, true, true]),
        ("State: 0 [0] 0 {0} [!0] 0", [false, false, false, true]),
    ] {
        let automaton = families::hoa(1, "1 Inf(0)", body).parse().unwrap();
        let own = elco::structure(&automaton, &Options::default()).unwrap();
        let found = [own.very_weak, own.weak, own.inherently_weak, own.semi_deterministic];
        assert_eq!(found, expected, "{body}");
    }
}

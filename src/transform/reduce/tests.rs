//! Each pass alone. In a whole reduction, the passes before it leave it little to get wrong.

use super::*;
use crate::oracle::{Listed, families, options, random};
use crate::support::Stress;
use crate::transform::rewire_memoryless;
use crate::{Algorithm, Automaton, Engine, Error, Options, equivalent};
use fastrand::Rng;

type Pass = fn(&Graph, &mut Labels) -> Bounded<Option<Graph>>;

const EFFORT: u64 = 1_000_000;

const UNIVERSAL: Pass = |graph, labels| merge_universal(graph.clone(), labels).map(Some);
const BACKWARD: Pass = |graph, labels| reduce_backward(graph, labels, EFFORT);
const EQUIVALENTS: Pass = |graph, labels| match graph.is_deterministic(labels)? {
    true => equivalence::prefer_later_equivalents(graph, labels, EFFORT),
    false => Ok(None),
};
const CONGRUENCE_AND_STUTTER: Pass = |graph, labels| match graph.is_deterministic(labels)? {
    true => {
        merge_deterministic(linear_pass(graph.clone(), labels, recolour)?, labels, EFFORT).map(Some)
    }
    false => Ok(None),
};

/// Asserts that `pass` keeps the words of `automaton`. It gives the trimmed result, if that is another.
fn checked(pass: Pass, automaton: &Automaton, stress: Stress) -> Option<Automaton> {
    let mut bounded = Options::default();
    bounded.limits.stress = stress;
    let outcome = bounded.run(0, |budget| {
        let labels = &mut Labels::resume(&automaton.labels, budget)?;
        let before = trim(&automaton.graph, labels)?;
        let Some(after) = pass(&before, labels)? else { return Ok(None) };
        after.check();
        let after = trim(&after, labels)?;
        let is_other = after.edges() != before.edges() || after.initial() != before.initial();
        Ok(is_other.then_some(Automaton::derive(&automaton.alphabet, after, labels)?))
    });
    let result = outcome.unwrap()?;
    let mut unreduced = options(Engine::Explicit, Algorithm::Auto, false);
    unreduced.limits.stress = Stress::patient();
    match equivalent(automaton, &result, &unreduced) {
        Err(Error::Limit(_)) => return None,
        same => assert!(same.unwrap().holds(), "{automaton}\n{result}"),
    }
    Some(result)
}

/// On `cases` inputs, of which `pass` must change one in thirty. Every other one is under stress.
#[track_caller]
fn check_on(pass: Pass, cases: u64, generate: impl Fn(&mut Rng) -> Listed) {
    let changes = |&case: &u64| {
        let rng = &mut Rng::with_seed(case);
        let automaton = generate(rng).spread([1, 1, 4][rng.usize(..3)]);
        let stress = if case % 2 == 0 { Stress::patient() } else { Stress::seeded(case) };
        checked(pass, &automaton, stress).is_some()
    };
    let changed = (0..cases).filter(changes).count() as u64;
    assert!(30 * changed >= cases, "{changed} of {cases}");
}

/// Many of its states are equal, and some are nearly so.
fn nearly_unfolded(rng: &mut Rng) -> Listed {
    let unfolded = random::unfolded(&random::deterministic(rng, 4), rng.usize(2..=4), rng);
    if rng.bool() { unfolded } else { random::with_one_edge_changed(&unfolded, rng) }
}

fn one_monitor(rng: &mut Rng) -> Listed {
    random::monitors(rng, 1, 2)
}

/// The examples that the passes open with, but for those of stutter and recolouring.
#[test]
fn each_pass_shrinks_its_example() {
    let lookahead = "State: 0 [t] 1 [t] 2 State: 1 [0] 0 {0} State: 2 [!0] 0 {0}";
    let backward =
        "State: 0 [0&!1] 1 [0&!1] 2 State: 1 [!0&1] 3 State: 2 [0&1] 3 State: 3 [t] 3 {0}";
    let examples: [(Pass, &str, usize); 9] = [
        (UNIVERSAL, "State: 0 [0] 1 {0} [!0] 0 {0} State: 1 [t] 0 {0}", 1),
        (entering::merge_by_entering_colours, "State: 0 {0} [0] 0 [!0] 1 State: 1 [0] 0 [!0] 1", 1),
        (merge_bisimilar, "State: 0 [0] 1 State: 1 [0] 2 {0} State: 2 [0] 1 {0}", 2),
        (simulation::quotient, "State: 0 [0] 1 [0] 2 State: 1 [1] 1 {0} State: 2 [t] 2 {0}", 2),
        (simulation::prefer_later, "State: 0 [t] 1 {0} State: 1 [0] 1 {0} [!0] 1", 1),
        (EQUIVALENTS, "State: 0 [!0] 0 [0] 1 State: 1 [0] 1 {0} [!0] 1", 1),
        (CONGRUENCE_AND_STUTTER, "State: 0 [0] 0 {0} [!0] 1 {0} State: 1 [!0] 1 [0] 0 {0}", 1),
        (BACKWARD, backward, 3),
        (UNIVERSAL, lookahead, 1),
    ];
    for (pass, body, states) in examples {
        let automaton = families::hoa(2, "1 Inf(0)", body).parse().unwrap();
        // Lookahead waits for a larger SCC, unless a cut lowers that threshold.
        let results = (0..50).filter_map(|seed| checked(pass, &automaton, Stress::seeded(seed)));
        assert_eq!(results.map(|result| result.state_count()).min(), Some(states), "{body}");
    }
}

#[test]
fn universal_states_accept_every_word() {
    check_on(UNIVERSAL, 300, random::dense);
    check_on(UNIVERSAL, 300, one_monitor);
}

#[test]
fn new_colours_keep_the_words() {
    check_on(recolour, 300, random::automaton);
    check_on(tidy_colours, 100, random::automaton);
    // Few states with many colours, under a rich condition, need many priorities.
    check_on(recolour, 300, |rng| {
        let condition = random::condition(rng, 6, 7);
        random::shaped(rng, [0, 3], false, 6, condition)
    });
}

#[test]
fn entering_colours_keep_the_words() {
    check_on(entering::merge_by_entering_colours, 300, |rng| {
        let mut listed = nearly_unfolded(rng);
        let own = listed.edges.clone();
        for edge in &mut listed.edges {
            let first = own.iter().find(|first| first.source == edge.source).unwrap();
            edge.colours.clone_from(&first.colours);
        }
        listed
    });
}

#[test]
fn simulations_keep_the_words() {
    for pass in [simulation::quotient, simulation::prefer_later, BACKWARD] {
        check_on(pass, 400, random::automaton);
        check_on(pass, 200, |rng| random::monitors(rng, 2, 2));
    }
    for pass in [simulation::quotient, simulation::prefer_later, merge_bisimilar] {
        check_on(pass, 200, nearly_unfolded);
    }
}

/// A row of the relation then has several words, and letters are compared by their classes.
#[test]
fn simulations_among_many_states_keep_the_words() {
    for pass in [simulation::quotient, simulation::prefer_later] {
        check_on(pass, 12, |rng| {
            let mut unfolded = std::iter::repeat_with(|| {
                random::unfolded(&random::deterministic(rng, 6), 16, rng)
            });
            let large = unfolded.find(|listed| (70..140).contains(&listed.states)).unwrap();
            random::with_one_edge_changed(&large, rng)
        });
    }
}

#[test]
fn deterministic_merges_keep_the_words() {
    check_on(EQUIVALENTS, 600, nearly_unfolded);
    check_on(CONGRUENCE_AND_STUTTER, 600, nearly_unfolded);
}

/// A cell of the table has a bit for each of 64.
#[test]
fn no_colour_is_lost_among_too_many_for_a_table() {
    const COLOURS: usize = 70;
    let edge = |(source, letter)| {
        let colours = (source == 0 || letter + 1 < COLOURS).then_some(letter).into_iter().collect();
        crate::oracle::Edge { source, letter, target: 1 - source, colours }
    };
    let listed = Listed {
        names: ('a'..='g').map(String::from).collect(),
        states: 2,
        initial: vec![0],
        edges: (0..COLOURS).flat_map(|letter| [(0, letter), (1, letter)]).map(edge).collect(),
        colours: COLOURS,
        condition: Vec::from_iter((0..COLOURS).map(|colour| format!("Inf({colour})"))).join("&"),
    };
    let keeps_both_states: Pass = |graph, labels| {
        let result = CONGRUENCE_AND_STUTTER(graph, labels)?;
        let shape = result.as_ref().map(|result| (result.len(), result.colour_count()));
        assert_eq!(shape, Some((2, COLOURS)));
        Ok(result)
    };
    checked(keeps_both_states, &listed.automaton(), Stress::patient());
}

#[test]
fn rewiring_memoryless_states_keeps_the_words() {
    check_on(rewire_memoryless, 3000, one_monitor);
    check_on(rewire_memoryless, 300, |rng| random::monitors(rng, 2, 2));
}

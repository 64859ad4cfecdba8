//! The constructions themselves: repairs, sizes, both readings, and elevatorization.

use crate::common::{
    Lasso, Listed, SET_ALGORITHMS, assert_language, components, families, load, options, random,
};
use elco::{Algorithm, Automaton, Engine, Options, Report, SymbolicComplement, complement};
use fastrand::Rng;
use std::collections::{BTreeSet, HashSet};

fn macrostates(automaton: &Automaton, algorithm: Algorithm) -> u128 {
    let (mut options, report) = (options(Engine::Explicit, algorithm, false), Report::new());
    options.report = Some(report.clone());
    complement(automaton, &options).unwrap();
    report
        .figures()
        .into_iter()
        .find(|figure| figure.0 == "macrostates")
        .unwrap()
        .1
        .parse()
        .unwrap()
}

#[test]
fn both_engines_reach_the_same_macrostates() {
    let rng = &mut Rng::with_seed(1);
    for algorithm in SET_ALGORITHMS.repeat(40) {
        let automaton = random::automaton(rng).automaton();
        let symbolic =
            SymbolicComplement::new(&automaton, &options(Engine::Symbolic, algorithm, false))
                .unwrap();
        let count = symbolic.reachable_macrostates().unwrap().to_u128();
        assert_eq!(count, Some(macrostates(&automaton, algorithm)), "{algorithm:?}\n{automaton}");
        let names = |engine| -> BTreeSet<String> {
            let mut options = options(engine, algorithm, false);
            options.name_states = true;
            let text = complement(&automaton, &options).unwrap().to_string();
            text.lines()
                .filter(|line| line.starts_with("State:"))
                .map(|line| line.split_once('"').unwrap().1.into())
                .collect()
        };
        assert_eq!(names(Engine::Symbolic), names(Engine::Explicit));
    }
}

/// Asserts the bound, a function of the number of states, on semi-deterministic automata.
fn assert_bound(
    algorithm: Algorithm,
    colours: usize,
    condition: &str,
    bound: impl Fn(u32) -> u128,
) {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..60 {
        let sizes = [rng.usize(..=2), rng.usize(1..=4)];
        let mut input = random::shaped(rng, sizes, false, colours, condition.into());
        // The nondeterministic part must not accept, whatever the condition.
        let rejecting = (0..1 << colours).map(|bits: usize| {
            (0..colours).filter(|c| bits >> c & 1 == 1).collect::<BTreeSet<_>>()
        });
        let rejecting = rejecting
            .into_iter()
            .find(|colours| input.has_cycle(vec![(0, 0, colours)], false))
            .unwrap();
        input
            .edges
            .iter_mut()
            .filter(|edge| edge.source < sizes[0])
            .for_each(|edge| edge.colours.clone_from(&rejecting));
        let automaton = input.automaton();
        assert!(elco::info(&automaton, &Options::default()).unwrap().semi_deterministic);
        let (count, most) = (macrostates(&automaton, algorithm), bound(input.states as u32));
        assert!(count <= most, "{algorithm:?}: {count} macrostates, bound {most}\n{automaton}");
    }
}

#[test]
fn the_bounds_for_one_pair_hold() {
    for k in 1..=3 {
        for algorithm in [Algorithm::Rabin, Algorithm::RabinSafe] {
            assert_bound(algorithm, k + 1, &random::rabin_pair(k), |n| (5 + k as u128).pow(n));
            let buchi: Vec<String> = (0..k).map(|colour| format!("Inf({colour})")).collect();
            assert_bound(algorithm, k, &buchi.join("&"), |n| (3 + k as u128).pow(n));
        }
        assert_bound(Algorithm::Streett, k + 1, &random::streett_pair(k), |n| {
            (k as u128 + 1) * 4u128.pow(n)
        });
        let co_buchi: Vec<String> = (0..k).map(|colour| format!("Fin({colour})")).collect();
        assert_bound(Algorithm::Streett, k, &co_buchi.join("|"), |n| k as u128 * 3u128.pow(n));
    }
}

/// A ring of `states` that a guess feeds. The letter says whether a run enters, whether the ring
/// turns, and whether the run at its first state ends or else which colours it sees.
/// So runs can be put in any combination of places.
fn steerable(states: usize, colours: usize, condition: &str) -> Automaton {
    let mut body = format!("State: 0\n[0] 1\n[t] {}\n", states + 1);
    for state in 1..=states {
        body += &format!("State: {state}\n[1] {}\n", state % states + 1);
        for shown in 0..if state == 1 { 1 << colours } else { 0 } {
            let sign = |colour: usize| ["!", ""][shown >> colour & 1];
            let label: String = (0..colours).map(|c| format!("&{}{}", sign(c), 3 + c)).collect();
            let marks: String =
                (0..colours).filter(|&c| sign(c).is_empty()).map(|c| format!(" {c}")).collect();
            body += &format!("[!1&!2{label}] 1 {{{marks}}}\n");
        }
        body += &if state > 1 { format!("[!1] {state}\n") } else { String::new() };
    }
    // The guess lies on no cycle that could accept: a further colour rules its loop out.
    let body = body.replacen(&format!("[t] {}", states + 1), &format!("[t] 0 {{{colours}}}"), 1);
    let acceptance = format!("{} ({condition})&Fin({colours})", colours + 1);
    families::hoa(3 + colours, &acceptance, &body).parse().unwrap()
}

/// The paper's bounds are loose, so this asserts a sharper one that implies them, and that it is
/// nearly reached. A state is absent, has just entered, waits, or has a *place*: an operand of each disjunction of
/// the negated condition, and for each breakpoint on the way whether it is in it.
#[test]
fn the_table_of_bounds_holds() {
    // A condition, the paper's factor and base, and the product of all turn counters and the places.
    let table: [(usize, &str, [u128; 2], [u128; 2]); 12] = [
        (1, "Inf(0)", [3, 5], [1, 1]),
        (3, "Inf(0)&Inf(1)&Inf(2)", [3, 9], [1, 3]),
        (1, "Fin(0)", [3, 9], [1, 2]),
        (2, "Fin(0)|Fin(1)", [3, 1 << 5], [2, 2]),
        (2, "Fin(0)&Inf(1)", [3, 13], [1, 3]),
        (3, "Fin(0)&Inf(1)&Inf(2)", [3, 17], [1, 4]),
        (4, "Fin(0)&Inf(1)|Fin(2)&Inf(3)", [3, 1 << 8], [1, 9]),
        (2, "Inf(0)|Fin(1)", [3, 17], [1, 2]),
        (3, "Inf(0)|Fin(1)|Fin(2)", [3, 1 << 6], [2, 2]),
        (4, "(Inf(0)|Fin(1))&(Inf(2)|Fin(3))", [6, 2 << 6], [1, 4]),
        (4, "Fin(0)&(Inf(1)|Fin(2)&Inf(3))", [3, 1 << 8], [1, 5]),
        (3, "Fin(0)&Inf(1)|Fin(1)&Inf(2)", [12, 1 << 11], [1, 9]),
    ];
    for (colours, condition, [factor, base], [turns, places]) in table {
        assert_bound(Algorithm::SharedSubtree, colours, condition, |n| factor * base.pow(n));
        assert!(turns <= factor && 3 + places <= base);
        for states in 2..=3 {
            let count =
                macrostates(&steerable(states, colours, condition), Algorithm::SharedSubtree);
            let sharp = turns * (3 + places).pow(states as u32);
            assert!(2 * sharp <= 3 * count && count <= sharp, "{condition}: {count} of {sharp}");
        }
    }
}

/// Asserts in both engines that the complement disagrees with `automaton` on every short word.
fn assert_complement_on_short_words(automaton: &Automaton, algorithm: Algorithm) {
    let input = Listed::of(automaton);
    let (bits, longest) = (input.names.len(), 6 / input.names.len());
    for engine in [Engine::Explicit, Engine::Symbolic] {
        let result =
            Listed::of(&complement(automaton, &options(engine, algorithm, false)).unwrap());
        for (length, code) in (1..=longest)
            .flat_map(|length| (0..1 << (bits * length)).map(move |code| (length, code)))
        {
            for cycle_start in 0..length {
                let word = Lasso {
                    letters: (0..length)
                        .map(|at| code >> (bits * at) & ((1 << bits) - 1))
                        .collect(),
                    cycle_start,
                };
                assert_ne!(
                    input.accepts(&word),
                    result.accepts(&word),
                    "{algorithm:?} {engine:?} {word:?}"
                );
            }
        }
    }
}

#[test]
fn repair_1_late_runs_are_sampled() {
    assert_complement_on_short_words(
        &load("tests/inputs/valid/late-entry.hoa"),
        Algorithm::Inductive,
    );
    assert_complement_on_short_words(
        &load("tests/inputs/repairs/late-runs.hoa"),
        Algorithm::Inductive,
    );
}

#[test]
fn repair_2_breakpoints_restart() {
    assert_complement_on_short_words(
        &load("tests/inputs/valid/breakpoint-restarts.hoa"),
        Algorithm::Inductive,
    );
}

#[test]
fn repair_3_runs_fall_into_an_inf_leaf() {
    assert_complement_on_short_words(
        &load("tests/inputs/repairs/falls-late.hoa"),
        Algorithm::OrFin,
    );
    assert_complement_on_short_words(
        &load("tests/inputs/valid/fall-into-inf.hoa"),
        Algorithm::OrFin,
    );
}

#[test]
fn repair_4_elevatorization_counts_edges_with_further_colours() {
    for file in
        ["tests/inputs/repairs/further-colours.hoa", "tests/inputs/repairs/clause-without-inf.hoa"]
    {
        assert!(!elco::info(&load(file), &Options::default()).unwrap().elevator);
        assert_complement_on_short_words(&load(file), Algorithm::FallThrough);
    }
}

#[test]
fn repair_5_a_shared_breakpoint_follows_its_leaves() {
    for algorithm in [Algorithm::SharedRoot, Algorithm::SharedSubtree] {
        assert_complement_on_short_words(&load("tests/inputs/repairs/shared-turns.hoa"), algorithm);
    }
}

#[test]
fn repair_5_clipped_runs_leave_the_shared_breakpoint() {
    let (rng, mut options) =
        (&mut Rng::with_seed(5), options(Engine::Explicit, Algorithm::SharedRoot, false));
    options.name_states = true;
    for _ in 0..20 {
        let input = random::shaped(rng, [1, 3], false, 3, "Fin(0)&(Fin(1)|Fin(2))".into());
        let text = complement(&input.automaton(), &options).unwrap().to_string();
        for name in text
            .lines()
            .filter(|line| line.starts_with("State:"))
            .flat_map(|line| line.split(" ; "))
        {
            let members = |text: &str| {
                text.split('}')
                    .next()
                    .unwrap()
                    .chars()
                    .filter(char::is_ascii_digit)
                    .collect::<Vec<_>>()
            };
            let Some((tree, waiting)) = name.split_once("B0={") else { continue };
            let leaves: Vec<_> = tree.split("Inf({").skip(1).map(members).collect();
            let turn: usize =
                waiting.split("phase=").nth(1).map_or(0, |rest| rest[..1].parse().unwrap());
            assert!(members(waiting).iter().all(|run| leaves[turn].contains(run)), "{text}");
        }
    }
}

#[test]
fn repair_6_the_new_phase_loads_the_streett_breakpoint() {
    assert_complement_on_short_words(
        &load("tests/inputs/repairs/streett-phase.hoa"),
        Algorithm::Streett,
    );
}

#[test]
fn a_checked_run_that_merges_into_a_safe_one_is_safe() {
    for algorithm in [Algorithm::Rabin, Algorithm::RabinSafe] {
        assert_complement_on_short_words(&load("tests/inputs/repairs/merging-runs.hoa"), algorithm);
    }
}

#[test]
fn a_subset_guess_is_pruned_before_it_branches() {
    // 60 runs wait at once, and each survives the step on one side of the disjunction only.
    let ring =
        |state: usize| format!("State: {state}\n[0] {} {{{}}}\n", (state + 1) % 60, state % 2);
    let starts: String = (1..60).map(|state| format!("Start: {state}\n")).collect();
    let text = families::hoa(1, "2 Inf(0)&Inf(1)", &(0..60).map(ring).collect::<String>());
    let text = text.replace("AP:", &(starts + "AP:")).replace("State: 1\n", "State: 1\n[!0] 1\n");
    assert!(macrostates(&text.parse().unwrap(), Algorithm::Inductive) < 1000);
}

/// Whether each SCC is weak, deterministic, or accepts by `Fin` alone, judged by its cycles.
fn is_elevator(listed: &Listed) -> bool {
    components(&listed.arcs()).into_iter().all(|scc| {
        let states: HashSet<usize> = scc.iter().map(|arc| arc.0).collect();
        let inner = listed
            .edges
            .iter()
            .filter(|edge| states.contains(&edge.source) && states.contains(&edge.target));
        let deterministic =
            inner.map(|edge| (edge.source, edge.letter)).collect::<HashSet<_>>().len() == scc.len();
        // Under `Fin` alone, an accepting cycle has no rejecting one inside it.
        let subsets = (0..1 << (2 * listed.colours)).map(|bits: usize| {
            let allowed = |arc: &crate::common::Arc| {
                (0..listed.colours)
                    .all(|c| bits >> (2 * c + usize::from(arc.2.contains(&c))) & 1 == 0)
            };
            scc.iter().copied().filter(allowed).collect::<Vec<_>>()
        });
        let is_mixed = |cycle: Vec<crate::common::Arc>| {
            let all: Vec<_> = cycle.iter().map(|arc| (0, 0, arc.2)).collect();
            let union: BTreeSet<usize> = all.iter().flat_map(|arc| arc.2.iter().copied()).collect();
            !listed.condition.contains('!')
                && listed.has_cycle(vec![(0, 0, &union)], true)
                && listed.has_cycle(cycle, false)
        };
        deterministic
            || !subsets
                .collect::<HashSet<_>>()
                .iter()
                .flat_map(|arcs| components(arcs))
                .any(is_mixed)
    })
}

#[test]
fn elevatorizing_keeps_the_language_and_gives_an_elevator() {
    let (rng, options, mut changed) = (&mut Rng::with_seed(3), Options::default(), 0);
    for _ in 0..200 {
        let atoms = rng.usize(1..=4);
        let (sizes, condition) = ([rng.usize(1..=3), 1], random::condition(rng, 3, atoms));
        let input = random::shaped(rng, sizes, true, 3, condition);
        let (automaton, elevator) =
            (input.automaton(), elco::elevatorize(&input.automaton(), &options).unwrap());
        let listed = Listed::of(&elevator);
        assert_language(&input, &listed, true, rng, "elevatorize");
        assert!(elco::info(&elevator, &options).unwrap().elevator);
        assert!(listed.colours > 5 || is_elevator(&listed), "{elevator}");
        if elco::info(&automaton, &options).unwrap().elevator {
            assert_eq!(elevator.to_string(), automaton.to_string());
        } else {
            let (bottom, top) = (listed.colours - 2, listed.colours - 1);
            assert!(
                listed.condition.ends_with(&format!("Fin({bottom}))|Inf({top})")),
                "{elevator}"
            );
            changed += 1;
        }
    }
    assert!(changed > 20);
}

#[test]
fn elevatorizing_leaves_other_components_alone() {
    let body = "State: 0\n[t] 0\n[0] 0 {0}\n[t] 1\nState: 1\n[0] 1 {0}\n[!0] 1\n";
    let elevator = elco::elevatorize(
        &families::hoa(1, "1 Inf(0)", body).parse().unwrap(),
        &Options::default(),
    );
    assert!(elevator.unwrap().to_string().contains("State: 1\n[0] 1 {0}\n[!0] 1\nState: 2"));
}

#[test]
fn info_tells_the_kinds_apart() {
    let kinds = |file| {
        let info = elco::info(&load(file), &Options::default()).unwrap();
        let counts = [
            info.rejecting_sccs,
            info.weak_sccs,
            info.deterministic_sccs,
            info.co_buchi_sccs,
            info.nondeterministic_sccs,
        ];
        (counts, info.elevator, info.semi_deterministic, info.deterministic)
    };
    assert_eq!(kinds("models/finally-always-a.hoa"), ([1, 1, 0, 0, 0], true, true, false));
    assert_eq!(kinds("models/response.hoa"), ([0, 0, 1, 0, 0], true, true, true));
    assert_eq!(kinds("models/generalized-cobuchi.hoa"), ([0, 0, 0, 1, 0], true, false, false));
    assert_eq!(kinds("models/not-elevator.hoa"), ([0, 0, 0, 0, 1], false, false, false));
    let latches = elco::info(&load("models/finally-always-a.hoa"), &Options::default())
        .unwrap()
        .complement_latches;
    assert_eq!(latches, Some(2));
}

//! Alternating input, against the acceptance game on lassos.

use crate::common::formula::Formula;
use crate::common::{Lasso, Listed, random};
use elco::{Algorithm, Automaton, Engine, Given, Options};
use fastrand::Rng;
use std::collections::BTreeSet;

struct Branch {
    source: usize,
    letter: usize,
    targets: BTreeSet<usize>,
    colours: BTreeSet<usize>,
}

struct Alternating {
    states: usize,
    starts: Vec<BTreeSet<usize>>,
    branches: Vec<Branch>,
    condition: String,
}

fn after(word: &Lasso, at: usize) -> usize {
    if at + 1 < word.letters.len() { at + 1 } else { word.cycle_start }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    VeryWeak,
    Weak,
    Buchi,
    Universal,
    Any,
}

const COLOURS: usize = 3;

impl Alternating {
    fn random(rng: &mut Rng) -> Self {
        let (states, atoms) = (rng.usize(2..=4), rng.usize(1..=3));
        let kind = rng
            .choice([
                Kind::VeryWeak,
                Kind::Weak,
                Kind::Buchi,
                Kind::Universal,
                Kind::Any,
                Kind::Any,
            ])
            .unwrap();
        let states = if kind == Kind::Any { states.min(3) } else { states };
        let is_buchi = matches!(kind, Kind::Weak | Kind::Buchi);
        let condition =
            if is_buchi { "Inf(0)".into() } else { random::condition(rng, COLOURS, atoms) };
        // In a weak one, states 0 and 1 share a verdict, as do the others.
        let (good, most) = (rng.usize(..2), if kind == Kind::Universal { 1 } else { 2 });
        let some =
            |rng: &mut Rng, from| (0..rng.usize(1..=2)).map(|_| rng.usize(from..states)).collect();
        let mut branches = Vec::new();
        for (source, letter) in (0..2 * states).map(|cell| (cell / 2, cell % 2)) {
            for _ in 0..most.min([0, 1, 1, 1, 1, 2, 2, 2, 2][rng.usize(..9)]) {
                let any = (0..COLOURS).filter(|_| rng.bool()).collect();
                let (from, colours) = match kind {
                    Kind::VeryWeak => (source, any),
                    Kind::Weak => (source / 2 * 2, (0..usize::from(source / 2 == good)).collect()),
                    _ => (0, any),
                };
                branches.push(Branch { source, letter, targets: some(rng, from), colours });
            }
        }
        let starts = (0..rng.usize(1..=most)).map(|_| some(rng, 0)).collect();
        Self { states, starts, branches, condition }
    }

    fn automaton(&self) -> Automaton {
        let joined = |set: &BTreeSet<usize>, by| {
            set.iter().map(usize::to_string).collect::<Vec<_>>().join(by)
        };
        let mut text = format!("HOA: v1 States: {} AP: 1 \"a\"", self.states);
        self.starts.iter().for_each(|start| text += &format!(" Start: {}", joined(start, "&")));
        text += &format!(" Acceptance: {COLOURS} {} --BODY--", self.condition);
        for state in 0..self.states {
            text += &format!(" State: {state}");
            for Branch { letter, targets, colours, .. } in
                self.branches.iter().filter(|b| b.source == state)
            {
                text += &format!(
                    " [{}] {} {{{}}}",
                    ["!0", "0"][*letter],
                    joined(targets, "&"),
                    joined(colours, " ")
                );
            }
        }
        (text + " --END--").parse().unwrap()
    }

    fn on(&self, state: usize, letter: usize) -> impl Iterator<Item = &Branch> {
        self.branches.iter().filter(move |branch| (branch.source, branch.letter) == (state, letter))
    }

    /// Solves the game on the states and positions.
    fn accepts(&self, word: &Lasso) -> bool {
        let place = |state: usize, at: usize| state * word.letters.len() + at;
        let mut arena = vec![Place::default(); self.states * word.letters.len()];
        for (state, at) in
            (0..self.states).flat_map(|q| (0..word.letters.len()).map(move |at| (q, at)))
        {
            for Branch { targets, colours, .. } in self.on(state, word.letters[at]) {
                let next = targets.iter().map(|&target| place(target, after(word, at))).collect();
                let name = |colour| {
                    format!("{}{colour}", if colours.contains(&colour) { "" } else { "!" })
                };
                let named = (0..COLOURS)
                    .map(name)
                    .filter(|name| self.condition.contains(&format!("({name})")));
                arena.push(Place { is_refuters: true, colours: named.collect(), next });
                let chosen = arena.len() - 1;
                arena[place(state, at)].next.push(chosen);
            }
        }
        let all = BTreeSet::from_iter(0..arena.len());
        let alive = &all - &attractor(&arena, &all, BTreeSet::new(), true);
        let won = provers_region(&arena, alive, &Formula::parse(&self.condition));
        self.starts.iter().any(|start| start.iter().all(|&state| won.contains(&place(state, 0))))
    }
}

#[derive(Clone, Default)]
struct Place {
    is_refuters: bool,
    /// As a condition names them: `1`, or `!1` for its absence.
    colours: BTreeSet<String>,
    next: Vec<usize>,
}

type Region = BTreeSet<usize>;

/// From where a player can force a play in `inside` to `goal`, or to where the other is stuck.
fn attractor(arena: &[Place], inside: &Region, mut goal: Region, for_refuter: bool) -> Region {
    loop {
        let joins = |&&place: &&usize| {
            let mut next = arena[place].next.iter().filter(|next| inside.contains(next));
            let is_own = arena[place].is_refuters == for_refuter;
            !goal.contains(&place)
                && if is_own {
                    next.any(|next| goal.contains(next))
                } else {
                    next.all(|next| goal.contains(next))
                }
        };
        let Some(&place) = inside.iter().find(joins) else { return goal };
        goal.insert(place);
    }
}

/// McNaughton's algorithm for Muller games, which needs no parity condition and no memoryless choices.
fn provers_region(arena: &[Place], inside: Region, condition: &Formula) -> Region {
    let colours =
        BTreeSet::from_iter(inside.iter().flat_map(|&place| arena[place].colours.clone()));
    let refuter_leads = !condition
        .holds(&|atom| colours.contains(&atom[4..atom.len() - 1]) == atom.starts_with("Inf"));
    for colour in &colours {
        let showing = inside.iter().copied().filter(|&place| arena[place].colours.contains(colour));
        let rest = &inside - &attractor(arena, &inside, showing.collect(), refuter_leads);
        let provers = provers_region(arena, rest.clone(), condition);
        let others = if refuter_leads { provers } else { &rest - &provers };
        if !others.is_empty() {
            let others = attractor(arena, &inside, others, !refuter_leads);
            let provers = provers_region(arena, &inside - &others, condition);
            return if refuter_leads { &provers | &others } else { provers };
        }
    }
    if refuter_leads { Region::new() } else { inside }
}

/// More than `least` sample words must have each verdict.
fn check_languages(count: usize, least: usize, generate: impl Fn(&mut Rng) -> Alternating) {
    let (rng, options, mut verdicts) = (&mut Rng::with_seed(1), Options::default(), [0; 2]);
    for _ in 0..count {
        let input = generate(rng);
        let automaton = input.automaton();
        let reread = automaton.to_string().parse().unwrap();
        let same = Listed::of(&elco::reduce(&reread, &options).unwrap());
        let other = Listed::of(&elco::complement(&automaton, &options).unwrap());
        for guide in [&same, &other].repeat(5) {
            let word = random::lasso(guide, rng);
            let expected = input.accepts(&word);
            let asked = elco::accepts(&automaton, &word.word(&same.names), &options).unwrap();
            assert_eq!(
                [same.accepts(&word), !other.accepts(&word), asked],
                [expected; 3],
                "{automaton}\n{word:?}"
            );
            verdicts[usize::from(expected)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&words| words > least), "{verdicts:?}");
}

#[test]
fn alternating_input_has_its_language() {
    check_languages(600, 500, Alternating::random);
}

/// The choice among them takes three bits.
#[test]
fn each_of_many_targets_must_accept() {
    check_languages(30, 15, |rng| {
        let branch = |source, letter, targets: &[usize], colours: &[usize]| Branch {
            source,
            letter,
            targets: targets.iter().copied().collect(),
            colours: colours.iter().copied().collect(),
        };
        let mut branches =
            Vec::from_iter((0..2).map(|letter| branch(0, letter, &[1, 3, 5, 7, 9], &[])));
        for (source, letter) in (1..11).flat_map(|state| [(state, 0), (state, 1)]) {
            let target = (source - 1) / 2 * 2 + 1 + rng.usize(..2);
            branches.push(branch(source, letter, &[target], &[rng.usize(..COLOURS)]));
        }
        branches.push(branch(0, 0, &[0, 2], &[2]));
        branches.sort_by_key(|branch| branch.source);
        let starts = vec![[0].into()];
        Alternating { states: 11, starts, branches, condition: "Inf(0)|Fin(1)".into() }
    });
}

#[test]
fn questions_and_properties_agree_with_the_nondeterministic_form() {
    let (rng, mut verdicts) = (&mut Rng::with_seed(2), [0; 2]);
    for engine in [Engine::Auto, Engine::Explicit].repeat(100) {
        let options = &crate::common::options(engine, Algorithm::Auto, true);
        let [left, right] = [(); 2].map(|()| Alternating::random(rng));
        let (a, b) = (left.automaton(), right.automaton());
        let [plain_a, plain_b] =
            [&a, &b].map(|own| elco::reduce(own, &Options::default()).unwrap());
        // Equivalence complements these again, which a few of them make hard.
        if plain_b.state_count() > 12 {
            continue;
        }
        let expected = elco::included(&plain_a, &plain_b, &Options::default()).unwrap().holds();
        let verdict = elco::included(&a, &b, options).unwrap();
        let checked = elco::check(&Given::automata([&a]), &[&b, &a], options).unwrap();
        let rest = elco::difference(&a, &b, options).unwrap();
        let answers = [verdict.holds(), checked[0].holds().unwrap(), rest.state_count() == 0];
        assert_eq!((answers, checked[1].holds()), ([expected; 3], Some(true)), "{a}\n{b}");
        for word in verdict.counterexample().into_iter().chain(checked[0].counterexample()) {
            let word = Lasso::of(word, &["a".into()]);
            assert!(left.accepts(&word) && !right.accepts(&word), "{a}\n{b}");
        }
        assert!(elco::equivalent(&b, &plain_b, options).unwrap().holds(), "{b}");
        let [one, other] = [&b, &plain_b].map(|own| elco::universal(own, options).unwrap().holds());
        assert_eq!(one, other, "{b}");
        verdicts[usize::from(expected)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 30), "{verdicts:?}");
}

#[test]
fn universal_branching_on_the_right_needs_no_construction() {
    // Each `a` is followed by one 60 steps later. A nondeterministic automaton for that has 2^60 states.
    let waits =
        String::from_iter((1..60).map(|state| format!("State: {state} [t] {}\n", state + 1)));
    let body = format!("State: 0 [0] 0&1 [!0] 0 {waits} State: 60 [0] 61 State: 61 [t] 61");
    let head = "HOA: v1 Start: 0 AP: 1 \"a\" Acceptance: 1 Fin(0) --BODY--";
    let [echo, always]: [Automaton; 2] =
        [&*body, "State: 0 [0] 0"].map(|body| format!("{head} {body} --END--").parse().unwrap());
    let options = &Options::default();
    assert!(elco::included(&always, &echo, options).unwrap().holds());
    assert!(!elco::universal(&echo, options).unwrap().holds());
    assert_eq!(
        elco::check(&Given::automata([&always]), &[&echo], options).unwrap()[0].holds(),
        Some(true)
    );
    assert!(elco::accepts(&echo, &"cycle{a; !a}".parse().unwrap(), options).unwrap());
    assert!(elco::complement(&echo, options).unwrap().state_count() <= 62);
}

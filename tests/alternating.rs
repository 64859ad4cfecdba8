//! Alternating input, against the acceptance game on lassos.

mod common;

use common::{Edge, Lasso, Listed, random};
use elco::{Automaton, Options};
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
    /// Without one it is Büchi, and with one very weak.
    condition: Option<String>,
}

/// For each state, whether it accepts from each position.
type Winning = Vec<Vec<bool>>;

fn after(word: &Lasso, at: usize) -> usize {
    if at + 1 < word.letters.len() { at + 1 } else { word.cycle_start }
}

impl Alternating {
    fn random(rng: &mut Rng) -> Self {
        let (states, atoms) = (rng.usize(2..=4), rng.usize(1..=3));
        let condition = rng.bool().then(|| random::condition(rng, 2, atoms));
        // In a weak one, states 0 and 1 share a verdict, as do the others.
        let weak = (condition.is_none() && rng.bool()).then(|| rng.usize(..2));
        let some =
            |rng: &mut Rng, from| (0..rng.usize(1..=2)).map(|_| rng.usize(from..states)).collect();
        let mut branches = Vec::new();
        for (source, letter) in (0..2 * states).map(|cell| (cell / 2, cell % 2)) {
            for _ in 0..[0, 1, 1, 1, 2, 2, 2][rng.usize(..7)] {
                let (from, colours) = match (&condition, weak) {
                    (Some(_), _) => (source, (0..2).filter(|_| rng.bool()).collect()),
                    (_, Some(good)) => {
                        (source / 2 * 2, (0..usize::from(source / 2 == good)).collect())
                    }
                    _ => (0, (0..rng.usize(..2)).collect()),
                };
                branches.push(Branch { source, letter, targets: some(rng, from), colours });
            }
        }
        let starts = (0..rng.usize(1..=2)).map(|_| some(rng, 0)).collect();
        Self { states, starts, branches, condition }
    }

    fn automaton(&self) -> Automaton {
        let joined = |set: &BTreeSet<usize>, by| {
            set.iter().map(usize::to_string).collect::<Vec<_>>().join(by)
        };
        let mut text = format!("HOA: v1 States: {} AP: 1 \"a\"", self.states);
        self.starts.iter().for_each(|start| text += &format!(" Start: {}", joined(start, "&")));
        text +=
            &format!(" Acceptance: 2 {} --BODY--", self.condition.as_deref().unwrap_or("Inf(0)"));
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

    fn buchi_game(&self, word: &Lasso) -> Winning {
        let fixpoint = |start, step: &dyn Fn(&Winning) -> Winning| {
            let first = vec![vec![start; word.letters.len()]; self.states];
            let steps = std::iter::successors(Some(first), |last| {
                Some(step(last)).filter(|next| next != last)
            });
            steps.last().unwrap()
        };
        fixpoint(true, &|outer| {
            fixpoint(false, &|inner| {
                let wins = |state, at: usize| {
                    self.on(state, word.letters[at]).any(|branch| {
                        let goal = if branch.colours.is_empty() { inner } else { outer };
                        branch.targets.iter().all(|&target| goal[target][after(word, at)])
                    })
                };
                (0..self.states)
                    .map(|state| (0..word.letters.len()).map(|at| wins(state, at)).collect())
                    .collect()
            })
        })
    }

    /// From the last state down. Each can leave for good, or stay as a nondeterministic automaton would.
    fn very_weak_game(&self, condition: &str, word: &Lasso) -> Winning {
        let length = word.letters.len();
        let mut winning = vec![vec![false; length]; self.states];
        for (state, start) in
            (0..self.states * length).rev().map(|cell| (cell / length, cell % length))
        {
            let (mut at, mut edges, mut leaves) = (start, Vec::new(), false);
            for _ in 0..=length {
                let (next, before) = (after(word, at), edges.len());
                for Branch { targets, colours, .. } in self.on(state, word.letters[at]) {
                    if targets.iter().all(|&target| target == state || winning[target][next]) {
                        leaves |= !targets.contains(&state);
                        edges.push(Edge {
                            source: at,
                            letter: 0,
                            target: next,
                            colours: colours.clone(),
                        });
                    }
                }
                at = if edges.len() > before { next } else { break };
            }
            let stays = Listed {
                names: Vec::new(),
                states: length,
                initial: vec![start],
                edges,
                colours: 2,
                condition: condition.into(),
            };
            winning[state][start] = leaves || stays.has_cycle(stays.arcs(), true);
        }
        winning
    }

    fn accepts(&self, word: &Lasso) -> bool {
        let winning = match &self.condition {
            Some(condition) => self.very_weak_game(condition, word),
            None => self.buchi_game(word),
        };
        self.starts.iter().any(|start| start.iter().all(|&state| winning[state][0]))
    }
}

#[test]
fn weak_very_weak_and_buchi_input_has_its_language() {
    let (rng, options, mut verdicts) = (&mut Rng::with_seed(1), Options::default(), [0; 2]);
    for _ in 0..600 {
        let input = Alternating::random(rng);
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
    assert!(verdicts.iter().all(|&count| count > 500), "{verdicts:?}");
}

#[test]
fn other_alternating_input_is_refused() {
    let text = "HOA: v1 Start: 0 AP: 0 Acceptance: 1 Fin(0) --BODY--
        State: 0 [t] 0&1 State: 1 [t] 0 {0} [t] 1 --END--";
    let result =
        text.parse().and_then(|automaton| elco::complement(&automaton, &Options::default()));
    let message = result.unwrap_err().to_string();
    assert!(message.contains("universal branching") && message.contains("weak"), "{message}");
}

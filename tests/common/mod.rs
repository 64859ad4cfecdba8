//! An oracle that shares no code with elco: small automata over listed letters, and lasso words.

#![allow(dead_code, reason = "each test file uses a part")]

pub mod design;
pub mod families;
pub mod formula;
pub mod ltl;
pub mod operations;
pub mod random;
pub mod witness;

use elco::{Algorithm, Automaton, Engine, Options};
use formula::Formula;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};

pub const SET_ALGORITHMS: [Algorithm; 9] = [
    Algorithm::Inductive,
    Algorithm::SharedRoot,
    Algorithm::SharedSubtree,
    Algorithm::OrFin,
    Algorithm::Rabin,
    Algorithm::RabinSafe,
    Algorithm::Streett,
    Algorithm::FallThrough,
    Algorithm::Ranks,
];

/// How many cases a random test runs, of `full` in CI. `ELCO_TEST_ROUNDS=N` asks for N times that many.
pub fn cases(full: usize) -> usize {
    const QUICK_SHARE: usize = 8;
    match std::env::var("ELCO_TEST_ROUNDS") {
        Ok(rounds) => full * rounds.parse::<usize>().expect("ELCO_TEST_ROUNDS is a whole number"),
        Err(_) => full.div_ceil(QUICK_SHARE),
    }
}

pub fn options(engine: Engine, algorithm: Algorithm, reduce: bool) -> Options {
    let mut options = Options::default();
    (options.engine, options.algorithm, options.reduce) = (engine, algorithm, reduce);
    options
}

pub fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

pub fn load(relative: &str) -> Automaton {
    std::fs::read_to_string(path(relative)).unwrap().parse().unwrap()
}

pub fn files(folder: &str) -> Vec<PathBuf> {
    let mut files: Vec<_> =
        path(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.is_file());
    files.sort();
    assert!(!files.is_empty());
    files
}

/// Bit `i` of a letter is proposition `i`.
#[derive(Clone, Debug)]
pub struct Lasso {
    pub letters: Vec<usize>,
    pub cycle_start: usize,
}

impl Lasso {
    /// A counterexample, over `names`.
    pub fn of(word: &elco::Word, names: &[String]) -> Self {
        let holds = |at, name: &String| {
            let parts =
                word.propositions().iter().filter(|part| part.starts_with(&format!("{name}.")));
            parts.chain([name]).all(|part| word.value(at, part).unwrap())
        };
        let letter =
            |at| names.iter().enumerate().map(|(i, name)| usize::from(holds(at, name)) << i).sum();
        Self {
            letters: (0..word.prefix_len() + word.cycle_len()).map(letter).collect(),
            cycle_start: word.prefix_len(),
        }
    }

    pub fn word(&self, names: &[String]) -> elco::Word {
        let text = |letter: &usize| {
            let literals = names
                .iter()
                .enumerate()
                .map(|(i, name)| format!("&{}{name:?}", ["!", ""][letter >> i & 1]));
            format!("1{}", literals.collect::<String>())
        };
        let (prefix, cycle) = self.letters.split_at(self.cycle_start);
        let prefix: String = prefix.iter().map(|letter| text(letter) + ";").collect();
        format!("{prefix}cycle{{{}}}", cycle.iter().map(text).collect::<Vec<_>>().join(";"))
            .parse()
            .unwrap()
    }
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub source: usize,
    pub letter: usize,
    pub target: usize,
    pub colours: BTreeSet<usize>,
}

#[derive(Clone, Debug)]
pub struct Listed {
    pub names: Vec<String>,
    pub states: usize,
    pub initial: Vec<usize>,
    pub edges: Vec<Edge>,
    pub colours: usize,
    pub condition: String,
}

impl Listed {
    pub fn automaton(&self) -> Automaton {
        self.spread(1)
    }

    /// With the conjunction of `width` propositions `a`, `a.1`, ... in the place of each `a`,
    /// so that it holds on rare letters only.
    pub fn spread(&self, width: usize) -> Automaton {
        let parts = |name: &String| {
            (1..width).fold(format!(" {name:?}"), |all, part| format!("{all} \"{name}.{part}\""))
        };
        let names: String = self.names.iter().map(parts).collect();
        let all = |i: usize| (i * width..(i + 1) * width).map(|part| part.to_string());
        let atom = |i: usize| format!("({})", all(i).collect::<Vec<_>>().join("&"));
        let mut text =
            format!("HOA: v1 States: {} AP: {}{names}\n", self.states, width * self.names.len());
        self.initial.iter().for_each(|state| text += &format!("Start: {state}\n"));
        text += &format!("Acceptance: {} {}\n--BODY--\n", self.colours, self.condition);
        for state in 0..self.states {
            text += &format!("State: {state}\n");
            for edge in self.edges.iter().filter(|edge| edge.source == state) {
                let label: String = (0..self.names.len())
                    .map(|i| format!("&{}{}", ["!", ""][edge.letter >> i & 1], atom(i)))
                    .collect();
                let colours: String =
                    edge.colours.iter().map(|colour| format!(" {colour}")).collect();
                text += &format!("[t{label}] {} {{{colours}}}\n", edge.target);
            }
        }
        (text + "--END--").parse().unwrap()
    }

    /// Reads the HOA that elco writes for `automaton`, and checks what its header claims.
    pub fn of(automaton: &Automaton) -> Self {
        Self::of_spread(automaton, 1)
    }

    /// The inverse of [`spread`](Self::spread).
    pub fn of_spread(automaton: &Automaton, width: usize) -> Self {
        let text = automaton.to_string();
        let header =
            |name: &str| text.lines().find_map(|line| line.strip_prefix(name)).unwrap().trim();
        let (colours, condition) = header("Acceptance:").split_once(' ').unwrap();
        let mut listed = Self {
            names: automaton.propositions().iter().step_by(width).cloned().collect(),
            states: header("States:").parse().unwrap(),
            initial: text
                .lines()
                .filter_map(|line| line.strip_prefix("Start: ")?.parse().ok())
                .collect(),
            edges: Vec::new(),
            colours: colours.parse().unwrap(),
            condition: condition.into(),
        };
        let claims = |property| header("properties:").split(' ').any(|word| word == property);
        let marks = |line: &str| -> BTreeSet<usize> {
            let list = line
                .strip_suffix('}')
                .and_then(|line| line.rsplit_once('{'))
                .map_or("", |parts| parts.1);
            list.split_whitespace().map(|colour| colour.parse().unwrap()).collect()
        };
        let (mut source, mut inherited) = (0, BTreeSet::new());
        for line in text.lines() {
            if let Some(rest) = line.strip_prefix("State: ") {
                (source, inherited) =
                    (rest.split(' ').next().unwrap().parse().unwrap(), marks(rest));
                assert!(inherited.is_empty() || !claims("trans-acc"));
            } else if let Some((label, rest)) =
                line.strip_prefix('[').and_then(|line| line.split_once("] "))
            {
                assert!(marks(rest).is_empty() || !claims("state-acc"));
                let (label, target) =
                    (Formula::parse(label), rest.split(' ').next().unwrap().parse().unwrap());
                for letter in 0..1 << listed.names.len() {
                    if label
                        .holds(&|atom| letter >> (atom.parse::<usize>().unwrap() / width) & 1 == 1)
                    {
                        listed.edges.push(Edge {
                            source,
                            letter,
                            target,
                            colours: &inherited | &marks(rest),
                        });
                    }
                }
            }
        }
        let moves: HashSet<_> =
            listed.edges.iter().map(|edge| (edge.source, edge.letter)).collect();
        assert_eq!(
            claims("deterministic"),
            listed.initial.len() == 1 && moves.len() == listed.edges.len()
        );
        assert_eq!(
            claims("complete"),
            !listed.initial.is_empty() && moves.len() == listed.states << listed.names.len()
        );
        listed
    }

    pub fn accepts(&self, word: &Lasso) -> bool {
        let mut outgoing: BTreeMap<_, Vec<&Edge>> = BTreeMap::new();
        self.edges
            .iter()
            .for_each(|edge| outgoing.entry((edge.source, edge.letter)).or_default().push(edge));
        let mut pending: Vec<_> = self.initial.iter().map(|&state| (state, 0)).collect();
        let (mut seen, mut product) = (HashSet::new(), Vec::new());
        while let Some((state, at)) = pending.pop() {
            if seen.insert((state, at)) {
                let next = if at + 1 < word.letters.len() { at + 1 } else { word.cycle_start };
                for edge in outgoing.get(&(state, word.letters[at])).into_iter().flatten() {
                    product.push((
                        at * self.states + state,
                        next * self.states + edge.target,
                        &edge.colours,
                    ));
                    pending.push((edge.target, next));
                }
            }
        }
        self.has_cycle(product, true)
    }

    /// Whether some cycle of `arcs` gets the verdict `accepting`.
    ///
    /// An SCC that gets the other verdict can hold one only if that lacks one of its colours.
    pub fn has_cycle(&self, arcs: Vec<Arc>, accepting: bool) -> bool {
        let condition = Formula::parse(&self.condition);
        let helps_by_absence = |colour| {
            let atom = |name, sign| self.condition.contains(&format!("{name}({sign}{colour})"));
            if accepting { atom("Fin", "") } else { atom("Inf", "") }
        };
        let (mut pending, mut tried) = (components(&arcs), HashSet::new());
        while let Some(cycle) = pending.pop() {
            let recurs = |set: &str| match set.strip_prefix('!') {
                Some(colour) => cycle.iter().any(|arc| !arc.2.contains(&colour.parse().unwrap())),
                None => cycle.iter().any(|arc| arc.2.contains(&set.parse().unwrap())),
            };
            if condition.holds(&|atom| recurs(&atom[4..atom.len() - 1]) == atom.starts_with("Inf"))
                == accepting
            {
                return true;
            }
            for colour in 0..self.colours {
                let cuts = [
                    (false, helps_by_absence(colour)),
                    (true, self.condition.contains(&format!("(!{colour})"))),
                ];
                for (keep, _) in cuts.into_iter().filter(|cut| cut.1) {
                    let rest: Vec<Arc> = cycle
                        .iter()
                        .copied()
                        .filter(|arc| arc.2.contains(&colour) == keep)
                        .collect();
                    if rest.len() < cycle.len() {
                        pending.extend(
                            components(&rest)
                                .into_iter()
                                .filter(|inner| tried.insert(inner.clone())),
                        );
                    }
                }
            }
        }
        false
    }

    pub fn arcs(&self) -> Vec<Arc<'_>> {
        self.edges.iter().map(|edge| (edge.source, edge.target, &edge.colours)).collect()
    }
}

pub type Arc<'a> = (usize, usize, &'a BTreeSet<usize>);

pub fn reachable(starts: &[usize], next: &BTreeMap<usize, Vec<usize>>) -> BTreeSet<usize> {
    let (mut seen, mut pending) = (BTreeSet::new(), starts.to_vec());
    while let Some(vertex) = pending.pop() {
        if seen.insert(vertex) {
            pending.extend(next.get(&vertex).into_iter().flatten());
        }
    }
    seen
}

/// The inner arcs of each SCC that has any: a vertex's SCC is what it reaches both ways.
pub fn components<'a>(arcs: &[Arc<'a>]) -> Vec<Vec<Arc<'a>>> {
    let (mut found, mut pending) = (Vec::new(), vec![arcs.to_vec()]);
    while let Some(arcs) = pending.pop() {
        let Some(&(pivot, ..)) = arcs.get(arcs.len() / 2) else { continue };
        let (mut forward, mut backward) =
            (BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, Vec<_>>::new());
        for &(source, target, _) in &arcs {
            forward.entry(source).or_default().push(target);
            backward.entry(target).or_default().push(source);
        }
        let (after, before) = (reachable(&[pivot], &forward), reachable(&[pivot], &backward));
        let side = |vertex| (after.contains(&vertex), before.contains(&vertex));
        let within = |part| {
            arcs.iter()
                .copied()
                .filter(|arc| side(arc.0) == part && side(arc.1) == part)
                .collect::<Vec<_>>()
        };
        found.extend(Some(within((true, true))).filter(|inner| !inner.is_empty()));
        pending.extend([(true, false), (false, true), (false, false)].map(within));
    }
    found
}

/// Asserts that on sample words `other` agrees with `listed`, or else that it disagrees.
#[track_caller]
pub fn assert_language(
    listed: &Listed,
    other: &Listed,
    same: bool,
    rng: &mut fastrand::Rng,
    context: &str,
) {
    assert_eq!(listed.names, other.names);
    for guide in [listed, other].repeat(8) {
        let word = random::lasso(guide, rng);
        let agree = listed.accepts(&word) == other.accepts(&word);
        assert_eq!(agree, same, "{context}: {}\n{}", word.word(&listed.names), listed.automaton());
    }
}

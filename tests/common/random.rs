//! Seeded automata and words.

use super::{Edge, Lasso, Listed};
use fastrand::Rng;
use std::collections::BTreeSet;

pub fn condition(rng: &mut Rng, colours: usize, atoms: usize) -> String {
    if atoms == 1 {
        let sign = if rng.u8(..10) == 0 { "!" } else { "" };
        return format!("{}({sign}{})", ["Fin", "Inf"][rng.usize(..2)], rng.usize(..colours));
    }
    let cut = rng.usize(1..atoms);
    format!(
        "({}{}{})",
        condition(rng, colours, cut),
        ["&", "|"][rng.usize(..2)],
        condition(rng, colours, atoms - cut)
    )
}

/// `loose` nondeterministic states feed `firm` deterministic ones. Only those have colours, unless `wild`.
pub fn shaped(
    rng: &mut Rng,
    [loose, firm]: [usize; 2],
    wild: bool,
    colours: usize,
    condition: String,
) -> Listed {
    let (states, mut edges) = (loose + firm, Vec::new());
    let names: Vec<String> =
        ["a", "b"][..rng.usize(1..=2)].iter().map(|&name| name.into()).collect();
    for (source, letter) in
        (0..states).flat_map(|state| (0..1 << names.len()).map(move |letter| (state, letter)))
    {
        let targets: Vec<usize> = match source < loose {
            true => (0..states).chain([source]).filter(|_| rng.u8(..100) < 35).collect(),
            false => {
                Some(rng.usize(loose..states)).filter(|_| rng.u8(..100) < 93).into_iter().collect()
            }
        };
        for target in targets {
            let colours =
                (0..colours).filter(|_| (wild || source >= loose) && rng.u8(..100) < 35).collect();
            edges.push(Edge { source, letter, target, colours });
        }
    }
    let initial = if states > 1 && rng.u8(..100) < 15 { vec![0, states - 1] } else { vec![0] };
    Listed { names, states, initial, edges, colours, condition }
}

/// Any structure under any condition.
pub fn automaton(rng: &mut Rng) -> Listed {
    let (colours, atoms) = (rng.usize(1..=4), rng.usize(1..=5));
    let condition = match rng.u8(..6) {
        0 => rabin_pair(colours - 1),
        1 => streett_pair(colours - 1),
        _ => condition(rng, colours, atoms),
    };
    let (sizes, wild) = ([rng.usize(..=2), rng.usize(1..=3)], rng.u8(..100) < 30);
    shaped(rng, sizes, wild, colours, condition)
}

/// Several of those, over the same propositions.
pub fn alike(rng: &mut Rng, count: usize) -> Vec<Listed> {
    let first = automaton(rng);
    let names = first.names.clone();
    let others = std::iter::repeat_with(|| automaton(rng)).filter(|other| other.names == names);
    [first].into_iter().chain(others).take(count).collect()
}

pub fn pair(rng: &mut Rng) -> (Listed, Listed) {
    <[Listed; 2]>::try_from(alike(rng, 2)).unwrap().into()
}

/// Up to four nondeterministic states with colours, under any condition.
pub fn tangled(rng: &mut Rng) -> Listed {
    let (colours, atoms) = (rng.usize(1..=4), rng.usize(1..=6));
    let sizes = [rng.usize(2..=4), rng.usize(1..=3)];
    let condition = condition(rng, colours, atoms);
    shaped(rng, sizes, true, colours, condition)
}

/// `length` SCCs of one or two states in a row. Runs can part near the end only,
/// which keeps the complement small.
pub fn chain(rng: &mut Rng, length: usize) -> Listed {
    let (mut edges, mut first) = (Vec::new(), 0);
    for link in 0..length {
        let size = 1 + usize::from(link % 3 > 0);
        let mut add = |source, letter, target, rng: &mut Rng| {
            let colours = (0..2).filter(|_| rng.bool()).collect();
            edges.push(Edge { source, letter, target, colours });
        };
        let exit = rng.usize(..4);
        for (state, letter) in (0..size).flat_map(|state| (0..4).map(move |letter| (state, letter)))
        {
            let leaves = letter == exit && link + 1 < length;
            let inner = first + (state + 1 + letter / 3) % size;
            add(first + state, letter, if leaves { first + size } else { inner }, rng);
            if leaves && link + 4 >= length {
                add(first + state, letter, inner, rng);
            }
        }
        first += size;
    }
    let condition =
        rng.choice(["Inf(0)", "Fin(0)", "Fin(0)&Inf(1)", "Inf(0)&Inf(1)"]).unwrap().into();
    let names = vec!["a".into(), "b".into()];
    Listed { names, states: first, initial: vec![0], edges, colours: 2, condition }
}

/// A guess that leads into a deterministic SCC, which needs all of `colours`, or lacks any.
pub fn colourful(rng: &mut Rng, colours: usize) -> Listed {
    const RING: usize = 3;
    let (atom, operator) = if rng.bool() { ("Inf", "&") } else { ("Fin", "|") };
    let mut edges = Vec::new();
    for (source, letter) in (0..RING).flat_map(|state| (0..4).map(move |letter| (state, letter))) {
        let colours = (0..colours).filter(|_| rng.u8(..100) < 60).collect();
        edges.push(Edge { source, letter, target: (source + letter) % RING, colours });
    }
    let rejecting: BTreeSet<usize> = (0..colours).filter(|_| atom == "Fin").collect();
    for (letter, target) in [(0, RING), (0, 0), (1, RING), (2, RING), (3, 1)] {
        edges.push(Edge { source: RING, letter, target, colours: rejecting.clone() });
    }
    let atoms: Vec<String> = (0..colours).map(|colour| format!("{atom}({colour})")).collect();
    let (names, condition) = (vec!["a".into(), "b".into()], atoms.join(operator));
    Listed { names, states: RING + 1, initial: vec![RING], edges, colours, condition }
}

/// The violations of `count` requirements, each about two of five propositions, side by side.
pub fn violations(rng: &mut Rng, count: usize) -> Listed {
    // Each edge has a source, which of the two literals `x` and `y` it needs, a target, and whether it accepts.
    // State 0 is initial, and 9 accepts everything.
    const PATTERNS: [&[(usize, &str, usize, bool)]; 8] = [
        &[(0, "x", 9, false)],
        &[(0, "", 0, false), (0, "xy", 9, false)],
        &[(0, "", 0, false), (0, "x", 1, false), (1, "y", 9, false)],
        &[
            (0, "X", 0, false),
            (0, "x", 1, false),
            (1, "y", 9, false),
            (1, "xY", 1, false),
            (1, "XY", 0, false),
        ],
        &[(0, "", 0, false), (0, "xy", 1, false), (1, "y", 1, true)],
        &[(0, "", 0, false), (0, "y", 1, false), (1, "xy", 1, true), (1, "Xy", 1, false)],
        &[(0, "", 1, false), (1, "x", 2, false), (2, "Y", 2, false), (2, "y", 9, false)],
        &[(0, "", 0, false), (0, "x", 1, false), (1, "y", 2, true), (2, "x", 1, true)],
    ];
    let names: Vec<String> = ["a", "b", "c", "d", "e"].map(String::from).into();
    let sink = |letter| Edge { source: 0, letter, target: 0, colours: [0].into() };
    let (mut edges, mut initial): (Vec<_>, _) = ((0..32).map(sink).collect(), Vec::new());
    for first in (0..count).map(|requirement| 1 + 3 * requirement) {
        let (bits, flips) = (rng.choose_multiple(0..5, 2), rng.usize(..32));
        initial.push(first);
        for &(source, needs, target, accepts) in PATTERNS[rng.usize(..PATTERNS.len())] {
            let holds = |letter: usize, literal: char| {
                ((letter ^ flips) >> bits[usize::from("yY".contains(literal))] & 1 == 1)
                    == literal.is_lowercase()
            };
            for letter in
                (0..32).filter(|&letter| needs.chars().all(|literal| holds(letter, literal)))
            {
                let (target, colours) =
                    (if target == 9 { 0 } else { first + target }, accepts.then_some(0));
                edges.push(Edge {
                    source: first + source,
                    letter,
                    target,
                    colours: colours.into_iter().collect(),
                });
            }
        }
    }
    Listed { names, states: 1 + 3 * count, initial, edges, colours: 1, condition: "Inf(0)".into() }
}

/// `count` small automata side by side, each on one or two of `propositions`, and a sink that they share.
/// Many edges take every letter, so many states wait for ever or accept everything, and many just fail to.
pub fn monitors(rng: &mut Rng, count: usize, propositions: usize) -> Listed {
    let (is_buchi, mut edges, mut initial, mut states) = (rng.bool(), Vec::new(), Vec::new(), 1);
    let mut add = |source, (mask, values): (usize, usize), target, is_good: bool| {
        for letter in (0..1 << propositions).filter(|letter| (letter ^ values) & mask == 0) {
            let colours = (is_good == is_buchi).then_some(0).into_iter().collect();
            edges.push(Edge { source, letter, target, colours });
        }
    };
    add(0, (0, 0), 0, true);
    for _ in 0..count {
        let own = states..states + rng.usize(2..=4);
        let bits = [(); 2].map(|()| 1 << rng.usize(..propositions));
        initial.push(own.start);
        if rng.u8(..3) > 0 {
            add(own.start, (0, 0), own.start, false);
        }
        for source in own.clone().flat_map(|state| [state; 2]) {
            let mask = rng.choice([0, bits[0], bits[1], bits[0] | bits[1], bits[0] | bits[1]]);
            let onward = Some(source + 1).filter(|next| own.contains(next)).unwrap_or(0);
            let anywhere = rng.usize(own.clone());
            let target = rng.choice([onward, onward, source, anywhere]);
            let is_good = source != own.start && rng.u8(..3) == 0;
            add(source, (mask.unwrap(), rng.usize(..)), target.unwrap(), is_good);
        }
        states = own.end;
    }
    let names = ('a'..).take(propositions).map(String::from).collect();
    let condition = if is_buchi { "Inf(0)" } else { "Fin(0)" }.into();
    Listed { names, states, initial, edges, colours: 1, condition }
}

/// One edge goes, or gets another letter or other colours.
pub fn with_one_edge_changed(listed: &Listed, rng: &mut Rng) -> Listed {
    let mut changed = listed.clone();
    let Some(position) = rng.choice(0..listed.edges.len()) else { return changed };
    let edge = &mut changed.edges[position];
    match rng.u8(..3) {
        0 => _ = changed.edges.remove(position),
        1 => edge.letter ^= 1,
        _ => edge.colours = &edge.colours ^ &BTreeSet::from([rng.usize(..listed.colours)]),
    }
    changed
}

pub fn rabin_pair(infs: usize) -> String {
    (1..=infs).fold("Fin(0)".into(), |text, colour| format!("{text}&Inf({colour})"))
}

pub fn streett_pair(fins: usize) -> String {
    (1..=fins).fold("Inf(0)".into(), |text, colour| format!("{text}|Fin({colour})"))
}

/// A word along a random walk of `guide`, so that it has runs. Where the walk ends, letters are random.
pub fn lasso(guide: &Listed, rng: &mut Rng) -> Lasso {
    let (mut state, mut visited, mut letters) =
        (rng.choice(&guide.initial).copied(), Vec::new(), Vec::new());
    for _ in 0..rng.usize(1..=9.max(2 * guide.states.min(100))) {
        let edges: Vec<_> = guide.edges.iter().filter(|edge| Some(edge.source) == state).collect();
        let edge = rng.choice(edges);
        letters.push(edge.map_or_else(|| rng.usize(..1 << guide.names.len()), |edge| edge.letter));
        visited.push(state);
        state = edge.map(|edge| edge.target);
    }
    let closing = visited.iter().position(|&earlier| earlier == state).filter(|_| rng.bool());
    Lasso { cycle_start: closing.unwrap_or_else(|| rng.usize(..letters.len())), letters }
}

/// One SCC or a few, with about two edges a state and letter. Many of its states accept every word.
pub fn dense(rng: &mut Rng) -> Listed {
    let (states, colours, atoms) = (rng.usize(6..=8), rng.usize(1..=3), rng.usize(1..=3));
    let edge = |_| Edge {
        source: rng.usize(..states),
        letter: rng.usize(..2),
        target: rng.usize(..states),
        colours: (0..colours).filter(|_| rng.u8(..100) < 25).collect(),
    };
    let edges = (0..4 * states + 2).map(edge).collect();
    let condition = condition(rng, colours, atoms);
    Listed { names: vec!["a".into()], states, initial: vec![0], edges, colours, condition }
}

/// The words of `plain`, which is deterministic, in a product with a random machine of `copies` states.
/// Some states show their colours one step late.
pub fn unfolded(plain: &Listed, copies: usize, rng: &mut Rng) -> Listed {
    let machine = Vec::from_iter((0..copies << plain.names.len()).map(|_| rng.usize(..copies)));
    let is_late = Vec::from_iter((0..copies).map(|_| rng.bool()));
    let (mut states, mut edges) = (vec![(plain.initial[0], 0, BTreeSet::new())], Vec::new());
    for source in 0.. {
        let Some((state, copy, owed)) = states.get(source).cloned() else { break };
        for edge in plain.edges.iter().filter(|edge| edge.source == state) {
            let [now, later] = if is_late[copy] {
                [BTreeSet::new(), edge.colours.clone()]
            } else {
                [edge.colours.clone(), BTreeSet::new()]
            };
            let next = (edge.target, machine[edge.letter * copies + copy], later);
            let target = states.iter().position(|known| *known == next).unwrap_or(states.len());
            states.extend((target == states.len()).then_some(next));
            edges.push(Edge { source, letter: edge.letter, target, colours: &now | &owed });
        }
    }
    Listed { states: states.len(), initial: vec![0], edges, ..plain.clone() }
}

/// A deterministic automaton of up to `most` states, whose condition negates no colour.
pub fn deterministic(rng: &mut Rng, most: usize) -> Listed {
    let (states, colours, atoms) = (rng.usize(1..=most), rng.usize(1..=3), rng.usize(1..=3));
    let condition = condition(rng, colours, atoms).replace('!', "");
    Listed { initial: vec![0], ..shaped(rng, [0, states], false, colours, condition) }
}

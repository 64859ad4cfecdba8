//! Seeded automata and words.

use super::{Edge, Lasso, Listed};
use fastrand::Rng;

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
    for _ in 0..rng.usize(1..=9) {
        let edges: Vec<_> = guide.edges.iter().filter(|edge| Some(edge.source) == state).collect();
        let edge = rng.choice(edges);
        letters.push(edge.map_or_else(|| rng.usize(..1 << guide.names.len()), |edge| edge.letter));
        visited.push(state);
        state = edge.map(|edge| edge.target);
    }
    let closing = visited.iter().position(|&earlier| earlier == state).filter(|_| rng.bool());
    Lasso { cycle_start: closing.unwrap_or_else(|| rng.usize(..letters.len())), letters }
}

//! Exact language equivalence between the states of a deterministic graph.
//!
//! Equal languages do not allow a merge, which could close new cycles. But a state can give way
//! to an equal one in a later SCC: a run is then diverted only finitely often, and each time
//! to a state that accepts the same words.
//!
//! With `0 -!a-> 0, 0 -a-> 1, 1 -a{0}-> 1, 1 -!a-> 1`, both states accept the words with infinitely
//! many `a`, though their first `a` shows different colours. The run starts in 1, and 0 goes.

use super::bisimulation::{Class, coarsest_partition, members};
use super::guess::disagreement;
use super::periodic::by_final_cycle;
use super::simulation::latest_equals;
use crate::automaton::useful_states;
use crate::automaton::{
    Colours, Components, Condition, Exit, Graph, Label, Labels, MarkPairs, State,
};
use crate::support::{BitSet, Bounded, Cap, Id, IdVec};

/// Up to here, comparing all pairs is cheaper than telling states apart by sample words first.
const FEW_STATES: usize = 8;

/// Exact equivalence pays only where few states are alike, and then it is nearly linear.
/// So it gets a small part of a simulation's effort, and a little for each state and edge.
const EXACT_SHARE: u64 = 60;
const EXACT_PER_ITEM: u64 = 30;
/// A guess is verified only if it saves one state in this many.
const WORTH_VERIFYING: usize = 8;
/// Each takes a few passes over the graph, and the classes are mostly right after two or three.
const MOST_GUESSES: usize = 8;

/// Replaces each state by the one of the latest SCC with its language. With the
/// quotient by bisimulation, that makes a weak deterministic graph minimal.
pub fn prefer_later_equivalents(
    graph: &Graph,
    labels: &mut Labels,
    effort: u64,
) -> Bounded<Option<Graph>> {
    let (budget, components) = (labels.budget, graph.components(labels.budget)?);
    if components.count < 2 {
        return Ok(None);
    }
    let cap = Cap { fixed: effort / EXACT_SHARE, per_item: EXACT_PER_ITEM }.of(graph.size());
    let sample = || {
        let samples = if graph.len() > FEW_STATES {
            sample_verdicts(graph, labels)?
        } else {
            graph.per_state(0)
        };
        Alike::of(graph, &samples, labels)
    };
    let Some(alike) = budget.attempt(cap, sample)? else { return Ok(None) };
    let rank = |state| components.rank_of(state);
    if alike.members.iter().all(|members| members.iter().all(|&q| rank(q) == rank(members[0]))) {
        return Ok(None);
    }
    if let Some(exact) = budget.attempt(cap, || compare_pairs(graph, components, &alike, labels))? {
        return Ok(exact);
    }
    Ok(budget.attempt(effort, || guess_and_learn(graph, components, alike, labels))?.flatten())
}

/// Classes of states that read the same finite words and agree on some samples, as equivalent states of a trimmed graph do.
struct Alike {
    class: IdVec<State, Class>,
    members: IdVec<Class, Vec<State>>,
}

impl Alike {
    /// States with different `samples` are apart.
    fn of(graph: &Graph, samples: &IdVec<State, u32>, labels: &mut Labels) -> Bounded<Self> {
        let (class, count) = coarsest_partition(graph, labels, |edge| samples[edge.source])?;
        Ok(Self { members: members(&class, count), class })
    }
}

/// For too many pairs: supposes that those which are alike are equal. A word that refutes this is one more sample.
fn guess_and_learn(
    graph: &Graph,
    components: &Components,
    mut alike: Alike,
    labels: &mut Labels,
) -> Bounded<Option<Graph>> {
    let rank = |state| components.rank_of(state);
    for _ in 0..MOST_GUESSES {
        let latest =
            |members: &Vec<State>| members.iter().copied().max_by_key(|&state| rank(state));
        let latest: IdVec<Class, _> = alike.members.iter().map(latest).collect();
        let later = |state: State| {
            latest[alike.class[state]].filter(|&last: &State| rank(last) > rank(state))
        };
        let guess = graph.redirected(labels, |state| later(state).or(Some(state)))?;
        if guess.len() > graph.len() - graph.len().div_ceil(WORTH_VERIFYING) {
            break;
        }
        let Some(words) = disagreement(&guess, graph, labels)? else { return Ok(Some(guess)) };
        labels.budget.spend(graph.size() * words.cycle.len())?;
        let letters: Vec<BitSet> = words
            .cycle
            .iter()
            .map(|&letters| {
                labels
                    .path(letters)
                    .filter_map(|(variable, value)| value.then_some(variable))
                    .collect()
            })
            .collect();
        let accepted = accepts_periodic(graph, &letters, |label, letter| {
            labels.holds(label, |variable| letter.contains(variable))
        });
        let samples =
            graph.states().map(|state| 2 * alike.class[state].word() + u32::from(accepted[state]));
        alike = Alike::of(graph, &samples.collect(), labels)?;
    }
    Ok(None)
}

fn compare_pairs(
    graph: &Graph,
    components: &Components,
    Alike { class, members }: &Alike,
    labels: &mut Labels,
) -> Bounded<Option<Graph>> {
    // Paying in advance ends a hopeless attempt at once.
    let pairs: usize = members.iter().map(|members| members.len() * (members.len() - 1)).sum();
    labels.budget.spend(pairs * graph.size() / graph.len())?;
    let rivals = |p: State| {
        let others = members[class[p]].iter().copied();
        others.filter(move |&q| components.rank_of(q) != components.rank_of(p))
    };

    // A pair is useful in this product if its first state accepts a word that its second rejects.
    let rejection = graph.condition().negated().shifted(graph.colour_count());
    let mut product = Graph::new(
        Condition::all([graph.condition().clone(), rejection]),
        2 * graph.colour_count(),
    );
    let mut marks = MarkPairs::default();
    let starts = graph.states().flat_map(|p| rivals(p).map(move |q| (p, q)));
    let pairs = product.explore(starts, labels, |&(p, q), labels, found| {
        labels.budget.spend(graph.edges_from(p).len() * graph.edges_from(q).len() / 4)?;
        for first in graph.edges_from(p) {
            for second in graph.edges_from(q).iter().filter(|second| second.target != first.target)
            {
                if labels.intersects(first.label, second.label)? {
                    let marks = marks.marks(first.marks, second.marks);
                    found.push(Exit {
                        target: (first.target, second.target),
                        marks,
                        label: Label::TRUE,
                    });
                }
            }
        }
        Ok(())
    })?;
    let colours = |right| graph.palette()[right].clone();
    product.set_palette(marks.palette(graph.palette(), graph.colour_count(), colours));
    let differs = useful_states(&product, labels.budget)?;
    let is_subset = |pair: (State, State)| pairs.find(&pair).is_some_and(|at| !differs[at]);
    let equals = |p| rivals(p).filter(move |&q| is_subset((p, q)) && is_subset((q, p)));
    let replacement = latest_equals(graph, components, equals);
    if graph.states().eq(replacement.iter().copied()) {
        return Ok(None);
    }
    graph.redirected(labels, |state| Some(replacement[state])).map(Some)
}

/// For each state, a bit for each of a few periodic words: whether it accepts that word.
fn sample_verdicts(graph: &Graph, labels: &Labels) -> Bounded<IdVec<State, u32>> {
    const WORDS: u32 = 8;
    let mut verdicts = graph.per_state(0);
    let mut noise = 0x9e37_79b9_7f4a_7c15_u64;
    for word in 0..WORDS {
        labels.budget.spend(graph.size() * 2)?;
        noise = noise.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
        // The letters are among those that label signatures are taken on.
        let letters =
            Vec::from_iter((0..=word / 2).map(|position| noise >> (58 - 6 * position) & 63));
        let accepted = accepts_periodic(graph, &letters, |label, letter| {
            labels.signature(label) >> letter & 1 == 1
        });
        graph.states().for_each(|state| verdicts[state] |= u32::from(accepted[state]) << word);
    }
    Ok(verdicts)
}

/// For each state, whether it accepts `letters` repeated for ever.
fn accepts_periodic<L>(
    graph: &Graph,
    letters: &[L],
    holds: impl Fn(Label, &L) -> bool,
) -> IdVec<State, bool> {
    let period = |mut state: State| {
        let mut colours = Colours::new();
        for letter in letters {
            let edge = graph.edges_from(state).iter().find(|edge| holds(edge.label, letter))?;
            colours.add_all(graph.colours_of(edge));
            state = edge.target;
        }
        Some((state, colours))
    };
    by_final_cycle(graph.len(), graph.states(), period, |periods| {
        graph.condition().accepts(&periods.fold(Colours::new(), |all, more| all.union(&more)))
    })
}

/// Of the states that are copies of one `original`, and so accept the same words, keeps those in the latest SCC.
pub fn keep_latest_copies<I: Id>(
    graph: Graph,
    labels: &mut Labels,
    original: impl Fn(State) -> I,
) -> Bounded<Graph> {
    if graph.states().all(|state| original(state).index() == state.index()) {
        return Ok(graph);
    }
    let mut latest =
        vec![None; graph.states().map(&original).max().map_or(0, |last| last.index() + 1)];
    let components = graph.components(labels.budget)?;
    for state in graph.states() {
        let latest = &mut latest[original(state).index()];
        if latest.is_none_or(|other| components.rank_of(other) < components.rank_of(state)) {
            *latest = Some(state);
        }
    }
    let later = |state| {
        latest[original(state).index()]
            .filter(|&last| components.rank_of(last) > components.rank_of(state))
    };
    if graph.states().all(|state| later(state).is_none()) {
        return Ok(graph);
    }
    graph.redirected(labels, |state| later(state).or(Some(state)))
}

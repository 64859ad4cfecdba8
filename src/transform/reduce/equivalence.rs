//! Exact language equivalence between the states of a deterministic graph.
//!
//! Equal languages do not allow a merge, which could close new cycles. But a state can give way
//! to an equal one in a later SCC: a run is then diverted only finitely often, and each time
//! to a state that accepts the same words.

use super::bisimulation::{Class, coarsest_partition};
use super::simulation::latest_equals;
use crate::automaton::useful_states;
use crate::automaton::{
    Colours, Components, Condition, Exit, Graph, Label, Labels, MarkPairs, State,
};
use crate::support::{Bounded, Id, IdVec};

/// Up to here, comparing all pairs is cheaper than telling states apart by sample words first.
const FEW_STATES: usize = 8;

/// Replaces each state by the one of the latest SCC with its language. With the
/// quotient by bisimulation, that makes a weak deterministic graph minimal.
pub fn prefer_later_equivalents(graph: &Graph, labels: &mut Labels) -> Bounded<Option<Graph>> {
    let components = Components::of(graph, labels.budget)?;
    if components.count < 2 {
        return Ok(None);
    }
    // Equivalent states of a trimmed graph can read the same finite words, and agree on any sample.
    let samples =
        if graph.len() > FEW_STATES { sample_verdicts(graph, labels)? } else { graph.per_state(0) };
    let (class, count) = coarsest_partition(graph, labels, |edge| samples[edge.source])?;
    let mut members: IdVec<Class, _> = vec![Vec::new(); count].into();
    graph.states().for_each(|state| members[class[state]].push(state));
    if members.iter().all(|members| {
        members.iter().all(|&q| components.rank_of(q) == components.rank_of(members[0]))
    }) {
        return Ok(None);
    }
    labels.budget.spend(members.iter().map(|members| members.len().pow(2)).sum())?;
    let rivals = |p: State| {
        let (components, others) = (&components, members[class[p]].iter().copied());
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
    let replacement = latest_equals(graph, &components, equals);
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
        let letters = (0..=word / 2).map(|position| noise >> (58 - 6 * position) & 63);
        let period = |mut state: State, colours: &mut Colours| {
            for letter in letters.clone() {
                let edge = graph
                    .edges_from(state)
                    .iter()
                    .find(|edge| labels.signature(edge.label) >> letter & 1 == 1)?;
                colours.add_all(graph.colours_of(edge));
                state = edge.target;
            }
            Some(state)
        };
        let mut visited = graph.per_state(false);
        let mut trail: Vec<(State, Colours)> = Vec::new();
        for start in graph.states() {
            let mut here = Some(start);
            while let Some(state) =
                here.filter(|&state| !std::mem::replace(&mut visited[state], true))
            {
                let mut colours = Colours::new();
                here = period(state, &mut colours);
                trail.push((state, colours));
            }
            let verdict =
                here.map_or(0, |state| match trail.iter().position(|step| step.0 == state) {
                    Some(at) => u32::from(graph.condition().accepts(
                        &trail[at..].iter().fold(Colours::new(), |all, step| all.union(&step.1)),
                    )),
                    None => verdicts[state] >> word & 1,
                });
            trail.drain(..).for_each(|(state, _)| verdicts[state] |= verdict << word);
        }
    }
    Ok(verdicts)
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
    let components = Components::of(&graph, labels.budget)?;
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

//! States that only remember the last letter.
//!
//! An automaton for the violations of "after `a` comes `b`" may track its one run through several
//! states. Yet as long as no run has reached an accepting sink, whether some run is in such a state
//! depends on the last letter alone. The state can then be entered on those letters from one that
//! is always there, and the edges that entered it can go. A circuit needs no latch of its own for it.
//!
//! Sound: up to the step at which a run first reaches such a sink, the same states have runs as
//! before, so that step is the same. Without it, a word is accepted if a run from a state that
//! is reached stays in an accepting SCC, and only edges into other SCCs are touched.

use super::Pieces;
use crate::automaton::{Edge, Graph, Kind, Label, Labels, NO_MARKS, State, classify};
use crate::support::{BitSet, Bounded, Cap, Distinct, Id, OrderedMap};

/// By a piece's edges. It is enough for some dozen sets of states, and a piece with more has a memory.
const PIECE: Cap = Cap { fixed: 2000, per_item: 200 };
const MOST_SETS: usize = 32;

/// `None` if there is no such state. The result may have useless states.
pub fn rewire_memoryless(graph: &Graph, labels: &mut Labels) -> Bounded<Option<Graph>> {
    let budget = labels.budget;
    let is_full_loop = |edge: &&Edge| edge.source == edge.target && edge.label == Label::TRUE;
    let accepting = |edge: &&Edge| graph.condition().accepts(graph.colours_of(edge));
    let sinks: BitSet<State> = graph
        .edges()
        .iter()
        .filter(is_full_loop)
        .filter(accepting)
        .map(|edge| edge.source)
        .collect();
    let (mut may_change, mut rejecting) = (graph.per_state(true), None);
    for component in classify(graph, labels)? {
        match component.kind {
            Kind::Rejecting => rejecting = Some(component.edges),
            _ => component.edges.iter().for_each(|&id| may_change[graph.edge(id).source] = false),
        }
    }
    // Without a rejecting cycle there is nothing to gain, and no colours for the new loop.
    let Some(rejecting) = rejecting else { return Ok(None) };
    let (pieces, mut entries) = (Pieces::of(graph, labels)?, graph.per_state(None));
    let (always, initial) = (graph.always_present(), graph.initial().iter().copied().collect());
    for piece in &pieces.pieces {
        let edges: Vec<Edge> = piece.edges.iter().map(|&id| *graph.edge(id)).collect();
        let steady = |edge: &Edge| !pieces.is_common[edge.source] || always.contains(edge.source);
        if edges.iter().all(steady) {
            let study = || memoryless(&edges, [&initial, &always, &sinks], labels);
            for (state, letters) in
                budget.attempt(PIECE.of(edges.len()), study)?.unwrap_or_default()
            {
                entries[state] =
                    Some(letters).filter(|_| may_change[state] && !pieces.is_common[state]);
            }
        }
    }
    if graph
        .edges()
        .iter()
        .all(|edge| entries[edge.target].is_none() || always.contains(edge.source))
    {
        return Ok(None);
    }
    let mut result = graph.blank();
    result.grow_to(graph.len());
    for edge in graph.edges().iter().filter(|edge| entries[edge.target].is_none()) {
        result.add_edge(edge.source, edge.label, edge.target, edge.marks);
    }
    let colours =
        rejecting.iter().flat_map(|&id| graph.colours_of(graph.edge(id)).iter()).collect();
    let (clock, idle) = (result.add_state(), result.intern(colours));
    result.add_edge(clock, Label::TRUE, clock, idle);
    for (state, letters) in entries.iter_enumerated() {
        letters.iter().for_each(|&letters| result.add_edge(clock, letters, state, NO_MARKS));
    }
    result.set_initial(graph.initial().iter().copied().chain([clock]));
    Ok(Some(result))
}

/// The states of a piece that have a run exactly after certain letters, with those letters.
fn memoryless(
    edges: &[Edge],
    [initial, always, sinks]: [&BitSet<State>; 3],
    labels: &mut Labels,
) -> Bounded<Vec<(State, Label)>> {
    // A set has a bit for each source of the piece, so that it is as small as the piece.
    let sources: Distinct<State> = edges.iter().map(|edge| edge.source).collect();
    let among_sources = |is_member: &dyn Fn(State) -> bool| -> BitSet {
        (0..).zip(&sources).filter(|entry| is_member(*entry.1)).map(|entry| entry.0).collect()
    };
    let (guards, budget) = (Vec::from_iter(edges.iter().map(|edge| edge.label)), labels.budget);
    // For each state, the letters after which it has been seen without a run, and with one.
    let mut seen: OrderedMap<State, [Label; 2]> =
        edges.iter().map(|edge| (edge.target, [Label::FALSE; 2])).collect();
    let start = among_sources(&|state| initial.contains(state));
    let (mut sets, mut next) = (Distinct::from_iter([start]), 0);
    while let Some(set) = sets.get_index(next).cloned() {
        let mut steps = Vec::new();
        let enabled = |(edge, &guard): (&Edge, &Label)| {
            if sources.get_index_of(&edge.source).is_some_and(|own| set.contains(u32::new(own))) {
                guard
            } else {
                Label::FALSE
            }
        };
        labels.split_letters(
            Label::TRUE,
            &Vec::from_iter(edges.iter().zip(&guards).map(enabled)),
            |letters, holding| {
                steps.push((
                    letters,
                    holding
                        .iter()
                        .map(|&position| edges[position.index()].target)
                        .collect::<Distinct<State>>(),
                ));
                budget.spend(5 + holding.len())
            },
        )?;
        for (letters, targets) in steps
            .into_iter()
            .filter(|(_, targets)| !targets.iter().any(|&target| sinks.contains(target)))
        {
            for (&state, cases) in &mut seen {
                let case = &mut cases[usize::from(targets.contains(&state))];
                *case = labels.or(*case, letters)?;
            }
            sets.insert(among_sources(&|state| always.contains(state) || targets.contains(&state)));
        }
        if sets.len() > MOST_SETS {
            return Ok(Vec::new());
        }
        next += 1;
    }
    let mut found = Vec::new();
    for (state, [without, with]) in seen {
        if !labels.intersects(without, with)? {
            found.push((
                state,
                std::cmp::min_by_key(with, !without, |&label| labels.nodes_under([label]).len()),
            ));
        }
    }
    Ok(found)
}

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
/// Beyond one for each state, which a deterministic piece has.
const SPARE_SETS: usize = 32;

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
    let mut is_entered = graph.per_state(false);
    graph.edges().iter().for_each(|edge| is_entered[edge.target] = true);
    for piece in &pieces.pieces {
        let edges: Vec<Edge> = piece.edges.iter().map(|&id| *graph.edge(id)).collect();
        // The study follows only the piece's edges, so it must know when a common state has a run.
        let is_known = |&Edge { source, .. }: &Edge| {
            !pieces.is_common[source] || always.contains(source) || !is_entered[source]
        };
        if edges.iter().all(is_known) {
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
    let leaving = Vec::from_iter(edges.chunk_by(|a, b| a.source == b.source));
    // For each state, the letters after which it has been seen without a run, and with one.
    let mut seen: OrderedMap<State, [Label; 2]> =
        edges.iter().map(|edge| (edge.target, [Label::FALSE; 2])).collect();
    let (start, budget) = (among_sources(&|state| initial.contains(state)), labels.budget);
    let steady = among_sources(&|state| always.contains(state));
    let (mut sets, mut next) = (Distinct::from_iter([start]), 0);
    while let Some(set) = sets.get_index(next).cloned() {
        let mut entering: OrderedMap<State, Label> = OrderedMap::default();
        for edge in set.iter().flat_map(|source| leaving[source.index()]) {
            let letters = entering.entry(edge.target).or_insert(Label::FALSE);
            *letters = labels.or(*letters, edge.label)?;
        }
        let into_sinks = entering.iter().filter(|entry| sinks.contains(*entry.0));
        let harmless = !labels.any(into_sinks.map(|entry| *entry.1))?;
        budget.spend(entering.len() + 2 * seen.len())?;
        for (state, cases) in &mut seen {
            let letters = entering.get(state).copied().unwrap_or(Label::FALSE);
            for (case, letters) in cases.iter_mut().zip([!letters, letters]) {
                let letters = labels.and(letters, harmless)?;
                *case = labels.or(*case, letters)?;
            }
        }
        let guards = Vec::from_iter(entering.values().copied());
        labels.split_into_cells(harmless, &guards, |_, holding| {
            let targets = holding.iter().filter_map(|guard| entering.get_index(guard.index()));
            let mut reached = steady.clone();
            reached.extend(targets.filter_map(|entry| sources.get_index_of(entry.0)).map(u32::new));
            sets.insert(reached);
            budget.spend(5 + holding.len())
        })?;
        if sets.len() > SPARE_SETS + sources.len() {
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

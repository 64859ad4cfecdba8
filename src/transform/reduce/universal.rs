//! States that accept everything.
//!
//! A run that reaches one can be made accepting whatever follows, so any accepting loop can take their place.
//!
//! With `0 -a{0}-> 1, 0 -!a{0}-> 0, 1 -t{0}-> 0`, each state has an edge on every letter and no cycle
//! rejects, so both become `0 -t{0}-> 0`. Then so does any state that leads there on every letter.

use super::{LINEAR, lookahead};
use crate::automaton::{Components, Cycles, EdgeId, Graph, Label, Labels, State};
use crate::support::{Bounded, Cap, Id, IdVec};

/// An SCC with fewer edges has few macrostates, whatever it accepts.
const WORTH_LOOKING_AHEAD: usize = 24;
/// By an SCC's edges, and at most a third of a second. One universal state can spare all of a complement.
const LOOKAHEAD: Cap = Cap { fixed: 0, per_item: 4000 };
const LONGEST_LOOKAHEAD: u64 = 40_000_000;

/// Merges the states that are found to accept every word into one with a single loop.
pub fn merge_universal(graph: Graph, labels: &mut Labels) -> Bounded<Graph> {
    let (budget, cap) = (labels.budget, LINEAR.of(graph.size()));
    let candidates: Vec<State> = graph
        .states()
        .filter(|&state| may_be_complete(&graph, graph.edge_ids(state), labels))
        .collect();
    if candidates.is_empty() {
        return Ok(graph);
    }
    let components = graph.components(budget)?;
    let plainly = || plainly_universal(&graph, components, &candidates, labels);
    let Some(mut universal) = budget.attempt(cap, plainly)? else { return Ok(graph) };
    let mut has_grown = false;
    for edges in components
        .cyclic
        .iter()
        .rev()
        .filter(|edges| edges.len() >= budget.threshold(WORTH_LOOKING_AHEAD))
    {
        let effort = LOOKAHEAD.of(edges.len()).min(LONGEST_LOOKAHEAD);
        budget.attempt(effort, || {
            has_grown |= look_ahead(&graph, edges, &mut universal, labels)?;
            Ok(())
        })?;
    }
    if !universal.contains(&true) {
        return Ok(graph);
    }
    let merge = || {
        if has_grown {
            settle(&graph, &candidates, &mut universal, None, labels)?;
        }
        with_one_sink(&graph, components, &universal, labels)
    };
    Ok(budget.attempt(cap, merge)?.flatten().unwrap_or(graph))
}

fn may_be_complete(graph: &Graph, edges: impl Iterator<Item = EdgeId>, labels: &Labels) -> bool {
    edges.fold(0, |all, id| all | labels.signature(graph.edge(id).label)) == u64::MAX
}

/// Such a state can follow any word along edges that lie on no rejecting cycle, or to such a state.
fn plainly_universal(
    graph: &Graph,
    components: &Components,
    candidates: &[State],
    labels: &mut Labels,
) -> Bounded<IdVec<State, bool>> {
    let risky = Cycles::new(graph, labels.budget)
        .supported_edges(components, &graph.condition().negated())?;
    let mut universal = graph.per_state(false);
    let stays_safe = |&state: &State| {
        may_be_complete(graph, graph.edge_ids(state).filter(|&id| !risky[id]), labels)
    };
    let safe = Vec::from_iter(candidates.iter().copied().filter(stays_safe));
    safe.iter().for_each(|&state| universal[state] = true);
    settle(graph, &safe, &mut universal, Some(&risky), labels)?;
    if universal.contains(&true) {
        settle(graph, candidates, &mut universal, None, labels)?;
    }
    Ok(universal)
}

/// The states with an edge to a `universal` one on every letter: the greatest
/// fixpoint over the edges that are not `risky`, or without those the least one over all edges.
fn settle(
    graph: &Graph,
    candidates: &[State],
    universal: &mut IdVec<State, bool>,
    risky: Option<&IdVec<EdgeId, bool>>,
    labels: &mut Labels,
) -> Bounded<()> {
    if candidates.is_empty() {
        return Ok(());
    }
    let (incoming, growing) = (graph.incoming(labels.budget)?, risky.is_none());
    let mut pending = candidates.to_vec();
    while let Some(state) = pending.pop() {
        if universal[state] == growing {
            continue;
        }
        labels.budget.spend(graph.edges_from(state).len())?;
        let usable = graph.edge_ids(state).filter(|&id| risky.is_none_or(|risky| !risky[id]));
        let staying = usable.filter(|&id| universal[graph.edge(id).target]);
        let is_complete = may_be_complete(graph, staying.clone(), labels)
            && labels.any(staying.map(|id| graph.edge(id).label))? == Label::TRUE;
        if is_complete == growing {
            universal[state] = growing;
            pending.extend(incoming[state].iter().map(|&id| graph.edge(id).source));
        }
    }
    Ok(())
}

/// Adds what lookahead finds in the SCC with these inner `edges`, and tells whether it did.
fn look_ahead(
    graph: &Graph,
    edges: &[EdgeId],
    universal: &mut IdVec<State, bool>,
    labels: &mut Labels,
) -> Bounded<bool> {
    let is_promising = |inner: &[EdgeId]| {
        let state = graph.edge(inner[0]).source;
        let exits = graph.edge_ids(state).filter(|&id| universal[graph.edge(id).target]);
        !universal[state] && may_be_complete(graph, inner.iter().copied().chain(exits), labels)
    };
    // Without a choice there is nothing to look ahead for.
    if !edges.chunk_by(|&a, &b| graph.edge(a).source == graph.edge(b).source).any(is_promising)
        || Graph::is_deterministic_on(edges.iter().map(|&id| graph.edge(id)), labels)?
    {
        return Ok(false);
    }
    let (mut cycles, mut has_grown) = (Cycles::new(graph, labels.budget), false);
    let condition = cycles.own_condition(edges);
    for clause in cycles.clauses(edges, &condition)? {
        for state in lookahead::universal_states(graph, &clause, universal, labels)? {
            (universal[state], has_grown) = (true, true);
        }
    }
    Ok(has_grown)
}

fn with_one_sink(
    graph: &Graph,
    components: &Components,
    universal: &IdVec<State, bool>,
    labels: &mut Labels,
) -> Bounded<Option<Graph>> {
    let mut cycles = Cycles::new(graph, labels.budget);
    let mut accepted = None;
    for component in components.cyclic.iter().rev() {
        if accepted.is_none() {
            accepted =
                cycles.find(component, graph.condition())?.map(|cycle| cycles.colours(&cycle).0);
        }
    }
    let Some(accepted) = accepted else { return Ok(None) };
    let (mut merged, sink) = (graph.clone(), State::new(graph.len()));
    let marks = merged.intern(accepted);
    merged.add_edge(sink, Label::TRUE, sink, marks);
    let namesake = graph.states().rfind(|&state| universal[state]);
    merged.name_after(graph, graph.states().chain(namesake));
    let redirect = |state| Some(if universal.get(state) == Some(&false) { state } else { sink });
    merged.redirected(labels, redirect).map(Some)
}

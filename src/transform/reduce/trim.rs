//! States that accept nothing, and states that accept everything.
//!
//! No accepting run passes one of the first kind, so they can go. A run that reaches one of the
//! second kind can be made accepting whatever follows, so any accepting loop can take their place.

use crate::automaton::{Components, Cycles, Graph, Label, Labels, State, useful_states};
use crate::support::{Bounded, Id};

/// Keeps the states that are reachable and reach an accepting cycle, and merges parallel edges.
pub fn trim(graph: &Graph, labels: &mut Labels) -> Bounded<Graph> {
    let useful = useful_states(graph, labels.budget)?;
    graph.redirected(labels, |state| useful[state].then_some(state))
}

/// [`trim`] for a graph whose states are all reachable and whose edges are merged.
pub fn drop_useless(graph: Graph, labels: &mut Labels) -> Bounded<Graph> {
    let useful = useful_states(&graph, labels.budget)?;
    if !useful.contains(&false) {
        return Ok(graph);
    }
    graph.redirected(labels, |state| useful[state].then_some(state))
}

/// Merges states that plainly accept every word into one with a single loop.
///
/// Such a state can follow any word along edges that lie on no rejecting cycle, or to such a state.
pub fn merge_universal(graph: &Graph, labels: &mut Labels) -> Bounded<Option<Graph>> {
    let may_be_complete = |state| {
        let edges = graph.edges_from(state).iter();
        edges.fold(0, |all, edge| all | labels.signature(edge.label)) == u64::MAX
    };
    let candidates: Vec<State> = graph.states().filter(|&state| may_be_complete(state)).collect();
    if candidates.is_empty() {
        return Ok(None);
    }
    let mut cycles = Cycles::new(graph, labels.budget);
    let components = Components::of(graph, labels.budget)?;
    let risky = cycles.supported_edges(&components, &graph.condition().negated())?;
    let incoming = graph.incoming(labels.budget)?;
    let mut universal = graph.per_state(false);
    candidates.iter().for_each(|&state| universal[state] = true);
    // A greatest fixpoint over the safe edges, then a least one over all edges.
    for growing in [false, true] {
        let mut pending = candidates.clone();
        while let Some(state) = pending.pop() {
            if universal[state] == growing {
                continue;
            }
            labels.budget.spend(graph.edges_from(state).len())?;
            let usable = graph.edge_ids(state).filter(|&id| growing || !risky[id]);
            let staying = usable.map(|id| graph.edge(id)).filter(|e| universal[e.target]);
            if (labels.any(staying.map(|edge| edge.label))? == Label::TRUE) == growing {
                universal[state] = growing;
                pending.extend(incoming[state].iter().map(|&id| graph.edge(id).source));
            }
        }
    }
    if !universal.contains(&true) {
        return Ok(None);
    }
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

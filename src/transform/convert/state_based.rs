//! Colours on states instead of edges.

use crate::automaton::{Cycles, EdgeId, Exit, Graph, Labels, Marks, NO_MARKS, State};
use crate::support::{Bounded, IdVec, OrderedMap};
use rustc_hash::FxHashSet;

/// A graph in which all edges of a state have the same colours.
///
/// An SCC that is already so keeps its states. In any other, a state is copied for
/// each set of colours that it is entered with, and shows those one step late.
pub fn to_state_based(graph: &Graph, labels: &mut Labels) -> Bounded<Graph> {
    let components = graph.components(labels.budget)?;
    let mut delayed = graph.per_state(false);
    // The colours of the copy that edges from other SCCs lead to.
    let mut usual = graph.per_state(NO_MARKS);
    for component in components.cyclic.clone() {
        let edges = || component.iter().map(|&id| graph.edge(id));
        let mixed =
            edges().zip(edges().skip(1)).any(|(a, b)| a.source == b.source && a.marks != b.marks);
        for edge in edges() {
            delayed[edge.source] = mixed;
            usual[if mixed { edge.target } else { edge.source }] = edge.marks;
        }
    }
    let carried = |id| {
        Some(graph.edge(id))
            .filter(|edge| delayed[edge.source] && components.is_inner(edge))
            .map(|edge| edge.marks)
    };
    copied(graph, &usual, carried, labels)
}

/// Each greedy choice of a state to copy costs a pass over the graph. After these, all are copied.
const GREEDY_ROUNDS: usize = 12;

/// The same with fewer copies, where the greatest colour of a cycle decides: for Büchi and `parity max even`.
///
/// In an SCC, an edge is *risky* if it lies on a cycle with the other verdict. A state without one takes the
/// SCC's greatest colour. A cycle that avoids those states and still has the SCC's verdict has an edge that is not
/// risky, and enough such edges lead to a copy of their target with that colour. The risky edges are SCCs in turn.
pub fn to_state_based_parity(graph: &Graph, labels: &mut Labels) -> Bounded<Graph> {
    let (mut cycles, verdicts) = (
        Cycles::new(graph, labels.budget),
        [graph.condition().negated(), graph.condition().clone()],
    );
    let (mut usual, mut carried) = (graph.per_state(NO_MARKS), graph.per_edge(None));
    let mut pending = graph.components(labels.budget)?.cyclic.clone();
    while let Some(mut edges) = pending.pop() {
        let greatest = edges
            .iter()
            .map(|&id| graph.edge(id))
            .max_by_key(|edge| graph.colours_of(edge).iter().last());
        let greatest = greatest.expect("a cycle has an edge");
        edges.iter().for_each(|&id| usual[graph.edge(id).source] = greatest.marks);
        let rejects = !graph.condition().accepts(graph.colours_of(greatest));
        let risky = cycles.support(&edges, &verdicts[usize::from(rejects)])?;
        let doubtful: FxHashSet<State> = risky.iter().map(|&id| graph.edge(id).source).collect();
        edges.retain(|&id| doubtful.contains(&graph.edge(id).source));
        for id in feedback_edges(graph, edges, &risky.iter().copied().collect(), &mut cycles)? {
            carried[id] = Some(greatest.marks);
        }
        pending.extend(cycles.split(&risky)?);
    }
    copied(graph, &usual, |id| carried[id], labels)
}

/// Edges with few targets, none of them `risky`, such that each cycle of `edges` that is not all risky has one.
fn feedback_edges(
    graph: &Graph,
    mut edges: Vec<EdgeId>,
    risky: &FxHashSet<EdgeId>,
    cycles: &mut Cycles,
) -> Bounded<Vec<EdgeId>> {
    let mut feedback = Vec::new();
    for round in 0..=GREEDY_ROUNDS {
        for cycle in cycles.split(&std::mem::take(&mut edges))? {
            let mut entries: OrderedMap<State, usize> = OrderedMap::default();
            let safe = cycle.iter().filter(|id| !risky.contains(id));
            safe.for_each(|&id| *entries.entry(graph.edge(id).target).or_default() += 1);
            let Some((&busiest, _)) = entries.iter().max_by_key(|entry| entry.1) else { continue };
            for id in cycle {
                let is_feedback = !risky.contains(&id)
                    && (round == GREEDY_ROUNDS || graph.edge(id).target == busiest);
                if is_feedback { feedback.push(id) } else { edges.push(id) }
            }
        }
    }
    Ok(feedback)
}

/// Copies of the states, each with colours of its own.
/// An edge leads to the copy with the colours that it has `carried` there, or else to the `usual` one.
fn copied(
    graph: &Graph,
    usual: &IdVec<State, Marks>,
    carried: impl Fn(EdgeId) -> Option<Marks>,
    labels: &mut Labels,
) -> Bounded<Graph> {
    let mut result = graph.blank();
    let starts = graph.initial().iter().map(|&state| (state, usual[state]));
    let keys = result.explore(starts, labels, |&(state, marks): &(State, Marks), _, found| {
        for (id, edge) in graph.edge_ids(state).zip(graph.edges_from(state)) {
            let target = (edge.target, carried(id).unwrap_or(usual[edge.target]));
            found.push(Exit { target, marks, label: edge.label });
        }
        Ok(())
    })?;
    result.name_after(graph, keys.iter().map(|key| key.0));
    Ok(result)
}

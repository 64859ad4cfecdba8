//! Colours on states instead of edges.

use crate::automaton::{
    Colour, Colours, Components, Condition, Cycles, EdgeId, Exit, Graph, Labels, Marks, NO_MARKS,
    State,
};
use crate::support::{Bounded, IdVec, OrderedMap};

/// A graph in which all edges of a state have the same colours.
///
/// An SCC that is already so keeps its states. In any other, a state is copied for
/// each set of colours that it is entered with, and shows those one step late.
pub fn to_state_based(graph: &Graph, labels: &mut Labels) -> Bounded<Graph> {
    let components = Components::of(graph, labels.budget)?;
    let mut delayed = graph.per_state(false);
    // The colours of the copy that edges from other SCCs lead to.
    let mut usual = graph.per_state(NO_MARKS);
    for component in &components.cyclic {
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
    copied(graph, graph.blank(), &usual, carried, labels)
}

/// Each greedy choice of a state to copy costs a pass over the graph. After these, all are copied.
const GREEDY_ROUNDS: usize = 12;

/// The same for Büchi acceptance, with fewer copies.
///
/// A state on no rejecting cycle accepts. What is left are accepting cycles that avoid all those.
/// Each has an edge that lies on no rejecting cycle, and such edges lead to an accepting copy of their target.
pub fn to_state_based_buchi(graph: &Graph, labels: &mut Labels) -> Bounded<Graph> {
    let (components, mut cycles) =
        (Components::of(graph, labels.budget)?, Cycles::new(graph, labels.budget));
    let is_risky = cycles.supported_edges(&components, &Condition::Fin(Colour::FIRST))?;
    let mut result = Graph::new(graph.condition().clone(), 1);
    let accepting = result.intern(Colours::from_iter([Colour::FIRST]));
    let mut usual = graph.per_state(NO_MARKS);
    components.cyclic.iter().flatten().for_each(|&id| usual[graph.edge(id).source] = accepting);
    is_risky
        .keys()
        .filter(|&id| is_risky[id])
        .for_each(|id| usual[graph.edge(id).source] = NO_MARKS);

    let mut leads_to_copy = graph.per_edge(false);
    let mut left: Vec<EdgeId> =
        is_risky.keys().filter(|&id| usual[graph.edge(id).source] == NO_MARKS).collect();
    for round in 0..=GREEDY_ROUNDS {
        for cycle in cycles.split(&std::mem::take(&mut left))? {
            let mut entries: OrderedMap<State, usize> = OrderedMap::default();
            cycle
                .iter()
                .filter(|&&id| !is_risky[id])
                .for_each(|&id| *entries.entry(graph.edge(id).target).or_default() += 1);
            let Some((&busiest, _)) = entries.iter().max_by_key(|entry| entry.1) else { continue };
            for id in cycle {
                leads_to_copy[id] =
                    !is_risky[id] && (round == GREEDY_ROUNDS || graph.edge(id).target == busiest);
                left.extend((!leads_to_copy[id]).then_some(id));
            }
        }
    }
    copied(graph, result, &usual, |id| leads_to_copy[id].then_some(accepting), labels)
}

/// Fills `result` with copies of the states, each with colours of its own.
/// An edge leads to the copy with the colours that it has `carried` there, or else to the `usual` one.
fn copied(
    graph: &Graph,
    mut result: Graph,
    usual: &IdVec<State, Marks>,
    carried: impl Fn(EdgeId) -> Option<Marks>,
    labels: &mut Labels,
) -> Bounded<Graph> {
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

//! Büchi acceptance from generalized Büchi.

use crate::automaton::{
    Colour, Colours, Condition, Cycles, EdgeId, Exit, Graph, Labels, NO_MARKS, State,
};
use crate::support::{BitSet, Bounded};
use crate::transform::reduce::keep_latest_copies;

/// Counts through the goals of each SCC, in the order that `arrange` gives them.
/// `graph` has generalized Büchi acceptance.
pub fn degeneralize(
    graph: &Graph,
    labels: &mut Labels,
    arrange: impl Fn(&mut [BitSet<EdgeId>]),
) -> Bounded<Graph> {
    let components = graph.components(labels.budget)?;
    let mut cycles = Cycles::new(graph, labels.budget);
    let mut goals = components.per_component(None);
    for edges in &components.cyclic {
        let rank = components.rank_of(graph.edge(edges[0]).source);
        goals[rank] = cycles.clauses(edges, graph.condition())?.pop().map(|mut clause| {
            arrange(&mut clause.goals);
            clause.goals
        });
    }
    let mut result = Graph::new(Condition::Inf(Colour::FIRST), 1);
    let accepting = result.intern(Colours::from_iter([Colour::FIRST]));
    let starts = graph.initial().iter().map(|&state| (state, 0));
    let keys = result.explore(starts, labels, |&(state, level): &(State, usize), _, found| {
        for (id, edge) in graph.edge_ids(state).zip(graph.edges_from(state)) {
            let goals = goals[components.rank_of(state)].as_ref();
            let (next, marks) = match goals.filter(|_| components.is_inner(edge)) {
                None => (0, NO_MARKS),
                Some(goals) => {
                    let shown = |&at: &usize| goals[at].contains(id);
                    let first_missing = |from| (from..goals.len()).find(|at| !shown(at));
                    match first_missing(level) {
                        Some(next) => (next, NO_MARKS),
                        None => (first_missing(0).unwrap_or(0), accepting),
                    }
                }
            };
            found.push(Exit { target: (edge.target, next), marks, label: edge.label });
        }
        Ok(())
    })?;
    result.name_after(graph, keys.iter().map(|key| key.0));
    keep_latest_copies(result, labels, |copy| keys[copy].0)
}

//! Büchi acceptance from generalized Büchi.

use crate::automaton::{Components, Condition, Cycles, Graph, Labels, NO_MARKS, State};
use crate::support::{BitSet, Bounded};
use crate::transform::reduce::keep_latest_copies;

/// Counts through the goals of each SCC, in the order that `arrange` gives them.
/// `graph` has generalized Büchi acceptance.
pub fn degeneralize(
    graph: &Graph,
    labels: &mut Labels,
    arrange: impl Fn(&mut [BitSet]),
) -> Bounded<Graph> {
    let components = Components::of(graph, labels.budget)?;
    let mut cycles = Cycles::new(graph, labels.budget);
    let mut goals: Vec<Option<Vec<BitSet>>> = vec![None; components.count];
    for edges in &components.cyclic {
        let rank = components.rank_of(graph.edge(edges[0]).source);
        goals[rank as usize] = cycles.cores(edges, &graph.condition)?.pop().map(|mut core| {
            arrange(&mut core.goals);
            core.goals
        });
    }
    let mut result = Graph::new(Condition::Inf(0), 1);
    let accepting = result.intern(BitSet::from_iter([0]));
    let starts = graph.initial.iter().map(|&state| (state, 0));
    let keys = result.explore(starts, labels, |&(state, level): &(State, usize), _, found| {
        for (id, edge) in graph.edge_ids(state).zip(graph.edges_from(state)) {
            let goals = goals[components.rank_of(state) as usize].as_ref();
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
            found.push(((edge.target, next), marks, edge.label));
        }
        Ok(())
    })?;
    result.name_after(graph, keys.iter().map(|key| key.0));
    keep_latest_copies(result, labels, |copy| keys[copy as usize].0)
}

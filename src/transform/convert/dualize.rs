//! The complement of a deterministic graph.

use crate::automaton::{Condition, Graph, Label, Labels, NO_MARKS, State};
use crate::support::{BitSet, Bounded};

/// Sends the missing letters to a new sink and negates the condition.
pub fn dualize(graph: &Graph, labels: &mut Labels, named: bool) -> Bounded<Graph> {
    let (mut result, sink) = (graph.blank(), graph.len() as State);
    result.condition = Condition::any([graph.condition.negated(), Condition::Inf(graph.colours)]);
    result.colours += 1;
    result.initial.push(graph.initial.first().copied().unwrap_or(sink));
    for state in graph.states() {
        labels.budget.spend(1 + graph.edges_from(state).len())?;
        for edge in graph.edges_from(state) {
            result.add_edge(state, edge.label, edge.target, edge.marks);
        }
        result.add_edge(state, !graph.enabled(state, labels)?, sink, NO_MARKS);
    }
    let marks = result.intern(BitSet::from_iter([graph.colours]));
    result.add_edge(sink, Label::TRUE, sink, marks);
    if named {
        let names = graph.states().map(|state| graph.set_name([state].into_iter()));
        result.names = names.chain(["{}".to_owned()]).collect();
    }
    Ok(result)
}

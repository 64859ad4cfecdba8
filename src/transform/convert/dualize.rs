//! The complement of a deterministic graph.

use crate::automaton::{Colour, Colours, Condition, Graph, Label, Labels, NO_MARKS, State};
use crate::support::{Bounded, Id};

/// Sends the missing letters to a new sink and negates the condition.
pub fn dualize(graph: &Graph, labels: &mut Labels, named: bool) -> Bounded<Graph> {
    let (mut result, sink) = (graph.blank(), State::new(graph.len()));
    let lost = Colour::new(graph.colour_count());
    let condition = Condition::any([graph.condition().negated(), Condition::Inf(lost)]);
    result.set_acceptance(condition, graph.colour_count() + 1);
    result.set_initial([graph.initial().first().copied().unwrap_or(sink)]);
    for state in graph.states() {
        labels.budget.spend(1 + graph.edges_from(state).len())?;
        for edge in graph.edges_from(state) {
            result.add_edge(state, edge.label, edge.target, edge.marks);
        }
        result.add_edge(state, !graph.enabled(state, labels)?, sink, NO_MARKS);
    }
    let marks = result.intern(Colours::from_iter([lost]));
    result.add_edge(sink, Label::TRUE, sink, marks);
    if named {
        let names = graph.states().map(|state| graph.name_of_set([state].into_iter()));
        result.set_names(names.chain(["{}".to_owned()]));
    }
    Ok(result)
}

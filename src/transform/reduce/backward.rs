//! Backward simulation, as direct simulation on the reversed graph.
//!
//! Reducing that keeps, for every path from an initial state, one on the same letters with colours
//! that are as good, and adds no path that is better than all old ones. By König's lemma the same
//! then holds for infinite runs. So it is sound for any condition.
//!
//! With `0 -a-> 1 -b-> 3` and `0 -a-> 2 -c-> 3`, states 1 and 2 accept different words, so no forward
//! simulation merges them. But the same words lead to both, and one state with both edges does for them.

use super::simulation::quotient;
use crate::automaton::{Colour, Colours, Condition, Edge, Graph, Label, Labels};
use crate::support::{Bounded, Id};

/// `None` if it changes nothing. The result may have useless states.
pub fn backward_quotient(graph: &Graph, labels: &mut Labels) -> Bounded<Option<Graph>> {
    // An initial state gets an edge with a colour of its own, which only another such edge can answer.
    let start = Colour::new(graph.colour_count());
    let mut reversed = graph.blank();
    reversed.set_acceptance(
        Condition::All(vec![graph.condition().clone(), Condition::Inf(start)]),
        start.index() + 1,
    );
    reversed.grow_to(graph.len());
    let (origin, marks) = (reversed.add_state(), reversed.intern(Colours::from_iter([start])));
    let entries = graph.initial().iter().map(|&state| Edge {
        source: origin,
        target: state,
        marks,
        label: Label::TRUE,
    });
    add_reversed(&mut reversed, graph.edges().iter().copied().chain(entries).collect());
    reversed.set_initial(graph.states());
    reversed.name_after(graph, graph.states());
    let Some(smaller) = quotient(&reversed, labels)? else { return Ok(None) };

    let (entries, edges): (Vec<Edge>, _) =
        smaller.edges().iter().partition(|edge| edge.marks == marks);
    let mut result = graph.blank();
    result.grow_to(smaller.len());
    add_reversed(&mut result, edges);
    result.set_initial(entries.iter().map(|entry| entry.source));
    result.name_after(&smaller, smaller.states());
    result.redirected(labels, Some).map(Some)
}

fn add_reversed(graph: &mut Graph, mut edges: Vec<Edge>) {
    edges.sort_by_key(|edge| edge.target);
    edges.iter().for_each(|edge| graph.add_edge(edge.target, edge.label, edge.source, edge.marks));
}

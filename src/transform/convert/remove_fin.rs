//! Generalized Büchi acceptance from any other.

use crate::automaton::{Condition, Core, Cycles, EdgeId, Graph, Labels, NO_MARKS, State};
use crate::support::{Bounded, Numbering};

/// One core that spans its SCC accepts in place. Every other becomes a copy that a run may jump into.
pub fn to_generalized_buchi(graph: &Graph, labels: &mut Labels) -> Bounded<Graph> {
    let budget = labels.budget;
    let mut cycles = Cycles::new(graph, budget);
    let (mut in_place, mut copies) = (Vec::new(), Vec::new());
    for edges in &graph.components(budget)?.cyclic {
        let mut cores = cycles.cores(edges, graph.condition())?.into_iter().peekable();
        in_place.extend(cores.next_if(|core| core.edges.len() == edges.len()));
        copies.extend(cores);
    }
    let width = in_place.iter().chain(&copies).map(|core| core.goals.len()).fold(1, usize::max);
    let mut result = Graph::new(Condition::all_recur(width), width);
    let mut paint = |core: &Core, id| {
        budget.spend(4 + width)?;
        Ok(result.intern(core.colours(id, width)))
    };
    let mut marks = graph.per_edge(NO_MARKS);
    for core in &in_place {
        for &id in &core.edges {
            marks[id] = paint(core, id)?;
        }
    }
    let mut numbers: Numbering<State, (usize, State)> = Numbering::default();
    let (mut jumps, mut copied): (Vec<(EdgeId, State)>, _) = (Vec::new(), Vec::new());
    for (index, core) in copies.iter().enumerate() {
        let mut number = |state| numbers.number((index, state)) + graph.len();
        for &id in &core.edges {
            let edge = graph.edge(id);
            copied.push((number(edge.source), edge.label, number(edge.target), paint(core, id)?));
            jumps.push((id, number(edge.target)));
        }
    }
    result.copy_with_jumps(graph, &marks, jumps);
    for (source, label, target, marks) in copied {
        result.add_edge(source, label, target, marks);
    }
    result.name_after(graph, graph.states().chain(numbers.iter().map(|copy| copy.1)));
    Ok(result)
}

//! Generalized Büchi acceptance from any other.

use crate::automaton::{Clause, Condition, Cycles, EdgeId, Graph, Labels, NO_MARKS, State};
use crate::support::{Bounded, Numbering};

/// One clause that spans its SCC accepts in place. Every other becomes a copy that a run may jump into.
pub fn to_generalized_buchi(graph: &Graph, labels: &mut Labels) -> Bounded<Graph> {
    let budget = labels.budget;
    let mut cycles = Cycles::new(graph, budget);
    let (mut in_place, mut copies) = (Vec::new(), Vec::new());
    for edges in &graph.components(budget)?.cyclic {
        let mut clauses = cycles.clauses(edges, graph.condition())?.into_iter().peekable();
        in_place.extend(clauses.next_if(|clause| clause.edges.len() == edges.len()));
        copies.extend(clauses);
    }
    let width = in_place.iter().chain(&copies).map(|clause| clause.goals.len()).fold(1, usize::max);
    let mut result = Graph::new(Condition::all_recur(width), width);
    let mut paint = |clause: &Clause, id| {
        budget.spend(4 + width)?;
        Ok(result.intern(clause.colours(id, width)))
    };
    let mut marks = graph.per_edge(NO_MARKS);
    for clause in &in_place {
        for &id in &clause.edges {
            marks[id] = paint(clause, id)?;
        }
    }
    let mut numbers: Numbering<State, (usize, State)> = Numbering::default();
    let (mut jumps, mut copied): (Vec<(EdgeId, State)>, _) = (Vec::new(), Vec::new());
    for (index, clause) in copies.iter().enumerate() {
        let mut number = |state| numbers.number((index, state)) + graph.len();
        for &id in &clause.edges {
            let edge = graph.edge(id);
            copied.push((number(edge.source), edge.label, number(edge.target), paint(clause, id)?));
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

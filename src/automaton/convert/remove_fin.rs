//! Generalized Büchi acceptance from any other.

use crate::automaton::{
    Components, Condition, Core, Cycles, EdgeId, Graph, Labels, Marks, NO_MARKS, Part, State,
};
use crate::support::{BitSet, Bounded, Numbering};

/// Copies only what it must: the edges on no rejecting cycle accept where they are,
/// and each core of the others becomes a copy that a run may jump into.
pub fn to_generalized_buchi(graph: &Graph, labels: &mut Labels) -> Bounded<Graph> {
    let budget = labels.budget;
    let mut cycles = Cycles::new(graph, budget);
    let mut on_rejecting_cycle = vec![false; graph.edges.len()];
    let (mut in_place, mut copies, mut always_good) = (Vec::new(), Vec::new(), Vec::new());
    for edges in Components::of(graph, budget)?.cyclic {
        let condition = cycles.own_condition(&edges);
        cycles.cover(&edges, &condition.negated(), &mut on_rejecting_cycle)?;
        let (rest, good): (Vec<_>, Vec<_>) =
            edges.iter().partition(|&&id| on_rejecting_cycle[id as usize]);
        always_good.extend(good);
        for cycle in cycles.split(&rest)? {
            for core in cycles.cores(&cycle, &condition)? {
                let spans = core.edges.len() == edges.len()
                    && in_place.last().is_none_or(|other: &Core| other.edges[0] != edges[0]);
                if spans { &mut in_place } else { &mut copies }.push(core);
            }
        }
    }
    let width =
        in_place.iter().chain(&copies).map(|core| core.goals.len()).fold(1, usize::max) as u32;
    let mut result = Graph::new(Condition::all_recur(width), width);
    let mut paint = |core: &Core| -> Vec<Marks> {
        let part = Part::of_core(graph, core, width);
        let marks: Vec<_> =
            part.palette.iter().map(|colours| result.intern(colours.clone())).collect();
        part.marks.iter().map(|&local| marks[local as usize]).collect()
    };
    let mut marks = vec![NO_MARKS; graph.edges.len()];
    for core in &in_place {
        core.edges.iter().zip(paint(core)).for_each(|(&id, new)| marks[id as usize] = new);
    }
    let mut numbers: Numbering<(usize, State)> = Numbering::default();
    let (mut jumps, mut copied): (Vec<(EdgeId, State)>, _) = (Vec::new(), Vec::new());
    for (index, core) in copies.iter().enumerate() {
        budget.spend(4 * core.edges.len())?;
        let mut number = |state| (graph.len() + numbers.insert_full((index, state)).0) as State;
        for (&id, marks) in core.edges.iter().zip(paint(core)) {
            let edge = graph.edge(id);
            copied.push((number(edge.source), edge.label, number(edge.target), marks));
            jumps.push((id, number(edge.target)));
        }
    }
    let all_colours = result.intern((0..width).collect::<BitSet>());
    always_good.into_iter().for_each(|id: EdgeId| marks[id as usize] = all_colours);
    jumps.sort_unstable();
    let mut jumps = jumps.into_iter().peekable();
    result.grow_to(graph.len());
    for (id, edge) in (0..).zip(&graph.edges) {
        result.add_edge(edge.source, edge.label, edge.target, marks[id as usize]);
        while let Some((_, copy)) = jumps.next_if(|jump| jump.0 == id) {
            result.add_edge(edge.source, edge.label, copy, NO_MARKS);
        }
    }
    for (source, label, target, marks) in copied {
        result.add_edge(source, label, target, marks);
    }
    result.initial.clone_from(&graph.initial);
    result.name_after(graph, graph.states().chain(numbers.iter().map(|copy| copy.1)));
    Ok(result)
}

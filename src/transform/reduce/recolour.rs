//! New colours for the same accepting cycles.

use super::template::Template;
use crate::automaton::{Components, Condition, Cycles, EdgeId, Graph, Labels, NO_MARKS, Part};
use crate::support::{BitSet, Bounded, Cap, OrderedMap};

/// By an SCC's edges. Looking for a parity condition can take exponential time, and is optional.
const PARITY: Cap = Cap { fixed: 100_000, per_item: 100 };

/// Gives each SCC its simplest condition, parity where one exists, and lets all share colours.
///
/// Each colour is then under `Fin` only or `Inf` only, and an edge's colours say
/// no more than they must, so that quotients merge more.
pub fn recolour(graph: &Graph, labels: &mut Labels) -> Bounded<Option<Graph>> {
    let budget = labels.budget;
    let mut cycles = Cycles::new(graph, budget);
    let mut priorities = vec![0; graph.edges.len()];
    let mut by_condition: OrderedMap<Condition, Vec<Part>> = OrderedMap::default();
    for edges in Components::of(graph, budget)?.cyclic {
        budget.spend(50 + graph.condition.atoms())?;
        let condition = cycles.own_condition(&edges);
        let cap = PARITY.of(edges.len());
        let parity = || as_parity(&mut cycles, &edges, &condition, &mut priorities);
        let part = match budget.attempt(cap, parity)?.flatten() {
            Some(part) => part,
            None => Part::new(graph, edges, &condition, budget)?,
        };
        by_condition.entry(part.condition.clone()).or_default().push(part);
    }
    by_condition.sort_by_cached_key(|condition, _| std::cmp::Reverse(condition.atoms()));
    let mut template = Template::default();
    let embed = |condition| template.embed(condition, budget);
    let embeddings = by_condition.keys().map(embed).collect::<Bounded<Vec<_>>>()?;

    let mut result = graph.clone();
    result.palette.truncate(1);
    (result.condition, result.colours) = template.condition();
    // An edge between SCCs is taken once at most, so any colours will do.
    let worst = result.intern(result.condition.colours_under(false));
    result.edges.iter_mut().for_each(|edge| edge.marks = worst);
    for (parts, embedding) in by_condition.values().zip(embeddings) {
        let paint = template.painter(&embedding);
        for part in parts {
            budget.spend(part.palette.len() * result.colours as usize / 4)?;
            assign(&mut result, part, &paint);
        }
    }
    Ok(Some(result))
}

/// Drops and merges colours across the whole graph, and clears them between SCCs.
pub fn tidy_colours(graph: &Graph, labels: &mut Labels) -> Bounded<Option<Graph>> {
    let mut inner = Components::of(graph, labels.budget)?.cyclic.concat();
    inner.sort_unstable();
    let part = Part::new(graph, inner, &graph.condition, labels.budget)?;
    let mut result = graph.clone();
    result.palette.truncate(1);
    result.edges.iter_mut().for_each(|edge| edge.marks = NO_MARKS);
    assign(&mut result, &part, &BitSet::clone);
    (result.condition, result.colours) = (part.condition, part.colours);
    result.redirected(labels, Some).map(Some)
}

fn assign(graph: &mut Graph, part: &Part, paint: &impl Fn(&BitSet) -> BitSet) {
    let marks: Vec<_> = part.palette.iter().map(|colours| graph.intern(paint(colours))).collect();
    for (&id, &local) in part.edges.iter().zip(&part.marks) {
        graph.edges[id as usize].marks = marks[local as usize];
    }
}

/// The SCC under the least parity condition (min even) with the same accepting cycles, if any.
///
/// The edges that decide a cycle's verdict alone get the top priority and are peeled off.
fn as_parity(
    cycles: &mut Cycles,
    edges: &[EdgeId],
    condition: &Condition,
    priorities: &mut [u32],
) -> Bounded<Option<Part>> {
    if condition.is_true() || condition.is_false() {
        return Ok(Some(Part::weak(edges.to_vec(), condition.is_true())));
    }
    let opposites = [condition.negated(), condition.clone()];
    let rejects = |cycles: &Cycles, cycle: &[EdgeId]| !condition.accepts(&cycles.colours(cycle).0);
    let first = u32::from(rejects(cycles, edges));
    let mut last = first;
    let mut pending = vec![(edges.to_vec(), first)];
    while let Some((cycle, priority)) = pending.pop() {
        if rejects(cycles, &cycle) != (priority % 2 == 1) {
            return Ok(None);
        }
        last = last.max(priority);
        cycle.iter().for_each(|&id| priorities[id as usize] = priority);
        let undecided = cycles.support(&cycle, &opposites[priority as usize % 2])?;
        pending.extend(cycles.split(&undecided)?.into_iter().map(|inner| (inner, priority + 1)));
    }
    let chain = (first..last).rev().fold(Condition::constant(last % 2 == 0), |rest, priority| {
        let even = priority % 2 == 0;
        Condition::join(!even, [Condition::atom(priority - first, even), rest])
    });
    // An edge also shows the weaker priorities of its parity, so that better means more `Inf` and less `Fin`.
    let colours =
        |priority: u32| (priority..last).step_by(2).map(|weaker| weaker - first).collect();
    Ok(Some(Part {
        edges: edges.to_vec(),
        condition: chain,
        colours: last - first,
        palette: (first..=last).map(colours).collect(),
        marks: edges.iter().map(|&id| priorities[id as usize] - first).collect(),
    }))
}

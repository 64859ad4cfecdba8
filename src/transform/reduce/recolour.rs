//! New colours for the same accepting cycles.
//!
//! The edges that a run takes for ever are a cycle inside one SCC, and they alone decide whether
//! it accepts. So each SCC may have colours of its own, as long as every cycle keeps its verdict.
//!
//! Take `Inf(0) & Inf(1) & Fin(2)`, and an SCC `0 -a{0 1}-> 0, 0 -!a-> 0`. Colour 2 never occurs there,
//! and 0 and 1 only together, so `Inf(0)` with that one colour on the `a` loop gives the same verdicts.

use super::template::Template;
use crate::automaton::{Colour, Colours, Condition, Cycles, EdgeId, Graph, Labels, Part, Row};
use crate::support::{Bounded, Cap, Id, IdVec, OrderedMap};

/// By an SCC's edges. Looking for a parity condition can take exponential time, and is optional.
const PARITY: Cap = Cap { fixed: 100_000, per_item: 100 };

/// Gives each SCC its simplest condition, parity where one exists, and lets all share colours.
///
/// Each colour is then under `Fin` only or `Inf` only, and an edge's colours say
/// no more than they must, so that quotients merge more.
pub fn recolour(graph: &Graph, labels: &mut Labels) -> Bounded<Option<Graph>> {
    let budget = labels.budget;
    let mut cycles = Cycles::new(graph, budget);
    let mut priorities = graph.per_edge(0);
    let mut by_condition: OrderedMap<Condition, Vec<Part>> = OrderedMap::default();
    for edges in &graph.components(budget)?.cyclic {
        budget.spend(50 + graph.condition().atoms())?;
        let condition = cycles.own_condition(edges);
        let cap = PARITY.of(edges.len());
        let parity = || as_parity(&mut cycles, edges, &condition, &mut priorities);
        let part = match budget.attempt(cap, parity)?.flatten() {
            Some(part) => part,
            None => Part::new(graph, edges.clone(), &condition, budget)?,
        };
        by_condition.entry(part.condition.clone()).or_default().push(part);
    }
    by_condition.sort_by_cached_key(|condition, _| std::cmp::Reverse(condition.atoms()));
    let mut template = Template::default();
    let embed = |condition| template.embed(condition, budget);
    let embeddings = by_condition.keys().map(embed).collect::<Bounded<Vec<_>>>()?;

    let (condition, colour_count) = template.condition();
    // An edge between SCCs is taken once at most, so any colours will do.
    let worst = condition.colours_under(false);
    let mut result = graph.painted_over(condition, colour_count, worst);
    for (parts, embedding) in by_condition.values().zip(embeddings) {
        let paint = template.painter(&embedding);
        for part in parts {
            budget.spend(part.palette.len() * colour_count / 4)?;
            assign(&mut result, part, &paint);
        }
    }
    Ok(Some(result))
}

/// Drops and merges colours across the whole graph, and clears them between SCCs.
pub fn tidy_colours(graph: &Graph, labels: &mut Labels) -> Bounded<Option<Graph>> {
    let mut inner = graph.components(labels.budget)?.cyclic.concat();
    inner.sort_unstable();
    let part = Part::new(graph, inner, graph.condition(), labels.budget)?;
    let mut result = graph.painted_over(part.condition.clone(), part.colour_count, Colours::new());
    assign(&mut result, &part, &Colours::clone);
    result.redirected(labels, Some).map(Some)
}

fn assign(graph: &mut Graph, part: &Part, paint: &impl Fn(&Colours) -> Colours) {
    let marks: IdVec<Row, _> =
        part.palette.iter().map(|colours| graph.intern(paint(colours))).collect();
    for (&id, &row) in part.edges.iter().zip(&part.rows) {
        graph.set_marks(id, marks[row]);
    }
}

/// The SCC under the least parity condition (min even) with the same accepting cycles, if any.
///
/// The edges that decide a cycle's verdict alone get the top priority and are peeled off.
fn as_parity(
    cycles: &mut Cycles,
    edges: &[EdgeId],
    condition: &Condition,
    priorities: &mut IdVec<EdgeId, usize>,
) -> Bounded<Option<Part>> {
    if condition.is_true() || condition.is_false() {
        return Ok(Some(Part::weak(edges.to_vec(), condition.is_true())));
    }
    let opposites = [condition.negated(), condition.clone()];
    let rejects = |cycles: &Cycles, cycle: &[EdgeId]| !condition.accepts(&cycles.colours(cycle).0);
    let first = usize::from(rejects(cycles, edges));
    let mut last = first;
    let mut pending = vec![(edges.to_vec(), first)];
    while let Some((cycle, priority)) = pending.pop() {
        if rejects(cycles, &cycle) != (priority % 2 == 1) {
            return Ok(None);
        }
        last = last.max(priority);
        cycle.iter().for_each(|&id| priorities[id] = priority);
        let undecided = cycles.split_support(&cycle, &opposites[priority % 2])?;
        pending.extend(undecided.into_iter().map(|inner| (inner, priority + 1)));
    }
    let chain = (first..last).rev().fold(Condition::constant(last % 2 == 0), |rest, priority| {
        let even = priority % 2 == 0;
        Condition::join(!even, [Condition::atom(Colour::new(priority - first), even), rest])
    });
    // An edge also shows the weaker priorities of its parity, so that better means more `Inf` and less `Fin`.
    let colours = |priority: usize| {
        (priority..last).step_by(2).map(|weaker| Colour::new(weaker - first)).collect()
    };
    Ok(Some(Part {
        edges: edges.to_vec(),
        condition: chain,
        colour_count: last - first,
        palette: (first..=last).map(colours).collect(),
        rows: edges.iter().map(|&id| Row::new(priorities[id] - first)).collect(),
    }))
}

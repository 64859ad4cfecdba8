//! Keeps results clear of a fault in Spot, the tool that is most likely to read them.
//!
//! When Spot 2.13 determinizes an automaton whose SCCs each have the same colours on all
//! edges, its pruning can put an accepting run off for ever, and words are lost. That takes
//! runs that leave one accepting SCC for another. One edge without colours is enough to
//! send Spot down its general path.

use crate::automaton::{EdgeId, Graph, Labels, NO_MARKS, State};
use crate::support::{Bounded, Id};

/// If `graph` has that form, gives one accepting SCC an edge without colours, and keeps the language.
/// That takes one more state if every accepting SCC is a single loop.
pub fn make_uneven(mut graph: Graph, labels: &mut Labels) -> Bounded<Graph> {
    let is_buchi = graph.condition().as_generalized_buchi().is_some_and(|goals| !goals.is_empty());
    if !is_buchi || graph.is_deterministic(labels)? {
        return Ok(graph);
    }
    let components = graph.components(labels.budget)?;
    let marks = |id: &EdgeId| graph.edge(*id).marks;
    if !components.cyclic.iter().all(|edges| edges.iter().all(|id| marks(id) == marks(&edges[0]))) {
        return Ok(graph);
    }
    let accepts =
        |edges: &&Vec<EdgeId>| graph.condition().accepts(graph.colours_of(graph.edge(edges[0])));
    let accepting: Vec<&Vec<EdgeId>> = components.cyclic.iter().filter(accepts).collect();
    let inner = || accepting.iter().flat_map(|edges| edges.iter().copied());
    let mut sources: Vec<_> = inner().map(|id| graph.edge(id).source).collect();
    sources.dedup();
    let has_exit = |&state| graph.edges_from(state).iter().any(|edge| !components.is_inner(edge));
    if accepting.len() < 3 || !sources.iter().any(has_exit) {
        return Ok(graph);
    }
    // One edge between two states closes no cycle by itself.
    if let Some(id) = inner().find(|&id| graph.edge(id).source != graph.edge(id).target) {
        graph.set_marks(id, NO_MARKS);
        return Ok(graph);
    }
    // A loop is unrolled once, through a twin of its state.
    let (id, twin) = (accepting[0][0], State::new(graph.len()));
    let state = graph.edge(id).source;
    for edge in graph.edges_from(state).to_vec() {
        graph.add_edge(twin, edge.label, edge.target, edge.marks);
    }
    graph.set_target(id, twin);
    graph.set_marks(id, NO_MARKS);
    if let Some(name) = graph.own_name(state) {
        graph.set_name(twin, name.into());
    }
    Ok(graph)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Automaton, Options};

    #[test]
    fn a_chain_of_weak_sccs_gets_an_uneven_one_and_keeps_its_language() {
        for (last, added) in [("[0] 2 {0}", 1), ("[0] 3 {0} State: 3 [!0] 2 {0}", 0)] {
            let body =
                format!("State: 0 [0] 0 {{0}} [t] 1 State: 1 [!0] 1 {{0}} [t] 2 State: 2 {last}");
            let text = format!(
                "HOA: v1 Start: 0 AP: 1 \"a\" Acceptance: 1 Inf(0) --BODY-- {body} --END--"
            );
            let (weak, options): (Automaton, _) = (text.parse().unwrap(), Options::default());
            let uneven = options.run(0, |budget| {
                let labels = &mut Labels::resume(&weak.labels, budget)?;
                Ok(Automaton::derive(
                    &weak.alphabet,
                    make_uneven(weak.graph.clone(), labels)?,
                    labels,
                )?)
            });
            let uneven = uneven.unwrap();
            let plain = |automaton: &Automaton| {
                automaton.graph.edges().iter().filter(|e| e.marks == NO_MARKS).count()
            };
            assert_eq!(uneven.state_count(), weak.state_count() + added);
            assert_eq!(plain(&uneven), plain(&weak) + 1 + added);
            assert!(crate::equivalent(&weak, &uneven, &options).unwrap().holds());
        }
    }

    /// Spot 2.13's own complement of this automaton wrongly accepts `cycle{!p & !q}`.
    #[test]
    fn the_automaton_that_shows_the_fault_is_not_written_as_it_is() {
        let text = include_str!("../../../tests/inputs/reported/spot-weak.hoa");
        let (weak, options): (Automaton, _) = (text.parse().unwrap(), Options::default());
        let uneven = options.run(0, |budget| {
            let labels = &mut Labels::resume(&weak.labels, budget)?;
            Ok(Automaton::derive(&weak.alphabet, make_uneven(weak.graph.clone(), labels)?, labels)?)
        });
        let uneven = uneven.unwrap();
        assert!(uneven.to_string().contains("State: 5\n[!0&!1] 6\n"), "{uneven}");
        assert!(crate::equivalent(&weak, &uneven, &options).unwrap().holds());
    }
}

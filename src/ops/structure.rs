//! The shape of an automaton's graph as it stands.

use super::symbolic_complement::Count;
use crate::automaton::{Automaton, Component, Edge, Graph, Kind, Label, Labels, classify};
use crate::error::Result;
use crate::options::Options;
use crate::support::{Bounded, OrderedMap};
use num_bigint::BigUint;

/// What [`structure`] finds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Structure {
    /// The states that some path reaches.
    pub reachable_states: usize,
    /// The edges that leave those.
    pub reachable_edges: usize,
    /// The same, with one for each letter.
    pub reachable_transitions: Count,
    /// Their strongly connected components (SCCs), with a cycle or not.
    pub reachable_sccs: usize,
    /// The states, reachable or not, that have two edges for some letter.
    pub nondeterministic_states: usize,
    /// No such state, at most one initial state, and no universal branching.
    pub deterministic: bool,
    /// An initial state, and an edge for each state and letter.
    pub complete: bool,
    /// Everything from a reachable SCC with an accepting cycle onward is deterministic.
    pub semi_deterministic: bool,
    /// In each reachable SCC, all edges have the same colours of the condition.
    pub weak: bool,
    /// No reachable SCC has both an accepting and a rejecting cycle.
    pub inherently_weak: bool,
    /// It is weak, and each reachable SCC has one state.
    pub very_weak: bool,
}

/// Unlike [`info`](crate::info), it builds nothing, and takes an alternating automaton as it is, with an edge to each target.
pub fn structure(automaton: &Automaton, options: &Options) -> Result<Structure> {
    options.run(automaton.depth(), |budget| {
        let (graph, labels) = (&automaton.graph, &mut Labels::resume(&automaton.labels, budget)?);
        let states = || graph.states().take(automaton.state_count());
        let (mut nondeterministic_states, mut complete) = (0, !graph.initial().is_empty());
        for state in states() {
            nondeterministic_states +=
                usize::from(!Graph::is_deterministic_on(graph.edges_from(state), labels)?);
            complete = complete && graph.enabled(state, labels)? == Label::TRUE;
        }
        let flattened = automaton.branching.as_ref().map(|branching| branching.paths(graph));
        let paths = flattened.as_ref().unwrap_or(graph);
        let is_reached = paths.reached_from(paths.initial().to_vec(), budget)?;
        let mut uses: OrderedMap<Label, usize> = OrderedMap::default();
        for edge in graph.edges().iter().filter(|edge| is_reached[edge.source]) {
            *uses.entry(edge.label).or_default() += 1;
        }
        let letters = |(&label, &uses)| {
            Ok(labels.count(label, automaton.propositions().len(), budget)? * uses)
        };
        let transitions = uses.iter().map(letters).sum::<Bounded<BigUint>>()?;
        let reached = &paths.redirected(labels, Some)?;
        let (components, kinds) = (reached.components(budget)?, classify(reached, labels)?);
        let is_uniform = |same: &dyn Fn(&Edge, &Edge) -> bool| {
            components
                .cyclic
                .iter()
                .all(|edges| edges.iter().all(|&id| same(reached.edge(id), reached.edge(edges[0]))))
        };
        let [infs, fins] = [true, false].map(|is_inf| graph.condition().colours_under(is_inf));
        let shown = reached.palette().map(|colours| colours.intersection(&infs.union(&fins)));
        let weak = is_uniform(&|one, other| shown[one.marks] == shown[other.marks]);
        Ok(Structure {
            reachable_states: reached.len(),
            reachable_edges: uses.values().sum(),
            reachable_transitions: Count(transitions.to_string()),
            reachable_sccs: components.count,
            nondeterministic_states,
            deterministic: nondeterministic_states == 0
                && graph.initial().len() <= 1
                && flattened.is_none(),
            complete,
            semi_deterministic: is_semi_deterministic(reached, &kinds, labels)?,
            weak,
            inherently_weak: kinds
                .iter()
                .all(|own| matches!(own.kind, Kind::Rejecting | Kind::Weak)),
            very_weak: weak && is_uniform(&|one, other| one.source == other.source),
        })
    })
}

pub(super) fn is_semi_deterministic(
    graph: &Graph,
    components: &[Component],
    labels: &mut Labels,
) -> Bounded<bool> {
    let accepting = components.iter().filter(|component| component.kind != Kind::Rejecting);
    let entries = accepting.map(|component| graph.edge(component.edges[0]).source).collect();
    let is_beyond = graph.reached_from(entries, labels.budget)?;
    Graph::is_deterministic_on(graph.edges().iter().filter(|edge| is_beyond[edge.source]), labels)
}

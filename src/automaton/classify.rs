//! The kind of each SCC, which decides its monitor.

use super::{Condition, Cycles, EdgeId, Graph, Labels};
use crate::support::Bounded;

/// The first of these that fits an SCC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// No cycle is accepting.
    Rejecting,
    /// Every cycle is accepting.
    Weak,
    Deterministic,
    /// The condition has only `Fin` atoms.
    CoBuchi,
    /// What an elevator automaton does not have.
    Nondeterministic,
}

/// An SCC that has a cycle.
pub struct Component {
    pub edges: Vec<EdgeId>,
    /// The graph's condition, less the colours that the edges never or always show.
    pub condition: Condition,
    pub kind: Kind,
}

pub fn classify(graph: &Graph, labels: &mut Labels) -> Bounded<Vec<Component>> {
    let components = graph.components(labels.budget)?;
    let mut cycles = Cycles::new(graph, labels.budget);
    let classify_one = |edges: Vec<EdgeId>| {
        let condition = cycles.own_condition(&edges);
        let kind = if cycles.find(&edges, &condition)?.is_none() {
            Kind::Rejecting
        } else if cycles.find(&edges, &condition.negated())?.is_none() {
            Kind::Weak
        } else if Graph::is_deterministic_on(edges.iter().map(|&id| graph.edge(id)), labels)? {
            Kind::Deterministic
        } else if condition.colours_under(true).is_empty() {
            Kind::CoBuchi
        } else {
            Kind::Nondeterministic
        };
        Ok(Component { edges, condition, kind })
    };
    components.cyclic.iter().cloned().map(classify_one).collect()
}

//! The structure of an automaton.

use super::structure::is_semi_deterministic;
use crate::automaton::{Automaton, Kind, Labels, classify};
use crate::error::Result;
use crate::options::Options;
use crate::strategy::build::alternation::opened;
use crate::strategy::prepare::{Encoding, INPUT_EFFORT, simplify, working_copy};
use crate::support::Cap;

/// What [`info`] finds. Each strongly connected component (SCC) that has a cycle
/// is counted once, under the first kind that fits it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// The number of initial states.
    pub initial_states: usize,
    /// SCCs without an accepting cycle.
    pub rejecting_sccs: usize,
    /// SCCs in which every cycle is accepting.
    pub weak_sccs: usize,
    /// SCCs whose inner edges are deterministic.
    pub deterministic_sccs: usize,
    /// SCCs whose own condition has only `Fin`.
    pub co_buchi_sccs: usize,
    /// The other SCCs, which an elevator automaton does not have.
    pub nondeterministic_sccs: usize,
    /// At most one initial state, and at most one edge for each state and letter.
    pub deterministic: bool,
    /// An initial state, and an edge for each state and letter.
    pub complete: bool,
    /// No SCC is of the last kind.
    pub elevator: bool,
    /// Everything from an SCC with an accepting cycle onward is deterministic.
    pub semi_deterministic: bool,
    /// The latches of the complement's circuit under the given options.
    /// `None` if building it takes more than about a second.
    pub complement_latches: Option<usize>,
}

/// By states and edges: half a second, and what an elevator automaton needs.
const ENCODING: Cap = Cap { fixed: 50_000_000, per_item: 1000 };
/// The other figures take linear time and little of it, and do not wait longer for this one.
const LONGEST_ENCODING: u64 = 150_000_000;

/// Classifies `automaton` as it is, useless states included. An alternating one is made nondeterministic first.
pub fn info(automaton: &Automaton, options: &Options) -> Result<Info> {
    options.run(automaton.depth(), |budget| {
        let automaton = &*opened(automaton, options, budget)?;
        let (graph, labels) = (&automaton.graph, &mut Labels::resume(&automaton.labels, budget)?);
        let components = classify(graph, labels)?;
        let count = |kind| components.iter().filter(|component| component.kind == kind).count();
        let latches = budget.attempt(ENCODING.of(graph.size()).min(LONGEST_ENCODING), || {
            let simple = simplify(&working_copy(automaton, false), labels, options, INPUT_EFFORT)?;
            Ok(Encoding::new(simple, automaton.propositions().len(), labels, options)?
                .circuit
                .latches
                .len())
        })?;
        Ok(Info {
            initial_states: graph.initial().len(),
            rejecting_sccs: count(Kind::Rejecting),
            weak_sccs: count(Kind::Weak),
            deterministic_sccs: count(Kind::Deterministic),
            co_buchi_sccs: count(Kind::CoBuchi),
            nondeterministic_sccs: count(Kind::Nondeterministic),
            deterministic: graph.is_deterministic(labels)?,
            complete: graph.is_complete(labels)?,
            elevator: count(Kind::Nondeterministic) == 0,
            semi_deterministic: is_semi_deterministic(graph, &components, labels)?,
            complement_latches: latches,
        })
    })
}

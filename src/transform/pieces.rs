//! Takes a graph apart along its structure.
//!
//! Two kinds of state tie nothing together. A *timeless* state is entered only from timeless
//! states and on every letter, so the word has no say in whether a run is there. A *sink* has
//! only loops on every letter. A run passes timeless states, then others, then perhaps a sink.

use crate::automaton::{EdgeId, Graph, Label, Labels, State};
use crate::support::{Bounded, Id, IdVec, OrderedMap, UnionFind};
use rustc_hash::FxHashMap;

/// Edges that are connected through states that are neither timeless nor sinks.
pub struct Piece {
    pub edges: Vec<EdgeId>,
    /// Ascending.
    pub propositions: Vec<u32>,
}

/// The language of a graph is the union of the languages of its pieces, each with the `common` edges.
pub struct Pieces {
    pub pieces: Vec<Piece>,
    /// `None` for a common edge: one on every letter between timeless states and sinks.
    pub piece_of: IdVec<EdgeId, Option<usize>>,
    /// Whether a state is timeless or a sink.
    pub is_common: IdVec<State, bool>,
}

impl Pieces {
    pub fn of(graph: &Graph, labels: &Labels) -> Bounded<Self> {
        labels.budget.spend(10 * graph.size())?;
        let (mut is_common, mut pending) = (graph.per_state(true), Vec::new());
        pending.extend(
            graph.edges().iter().filter(|edge| edge.label != Label::TRUE).map(|edge| edge.target),
        );
        while let Some(state) = pending.pop() {
            if std::mem::take(&mut is_common[state]) {
                pending.extend(graph.edges_from(state).iter().map(|edge| edge.target));
            }
        }
        for state in graph.states() {
            is_common[state] |=
                graph.edges_from(state).iter().all(|e| e.target == state && e.label == Label::TRUE);
        }
        // The members are the states, and then the edges.
        let mut groups = UnionFind::new(graph.size());
        for (id, edge) in graph.numbered_edges() {
            let ends = [edge.source, edge.target].into_iter().filter(|&state| !is_common[state]);
            groups.join_all(ends.map(State::index).chain([graph.len() + id.index()]));
        }
        let (mut pieces, mut piece_of) = (OrderedMap::default(), graph.per_edge(None));
        let mut supports = FxHashMap::default();
        for (id, edge) in graph.numbered_edges() {
            if edge.label != Label::TRUE || !is_common[edge.source] || !is_common[edge.target] {
                let entry = pieces.entry(groups.root(graph.len() + id.index()));
                piece_of[id] = Some(entry.index());
                let piece = entry.or_insert(Piece { edges: Vec::new(), propositions: Vec::new() });
                piece.edges.push(id);
                let support = supports
                    .entry(edge.label)
                    .or_insert_with(|| labels.variables_under([edge.label]));
                labels.budget.spend(support.len())?;
                piece.propositions.extend(&*support);
            }
        }
        for Piece { propositions, .. } in pieces.values_mut() {
            propositions.sort_unstable();
            propositions.dedup();
        }
        Ok(Self { pieces: pieces.into_values().collect(), piece_of, is_common })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::Automaton;
    use crate::oracle::families;
    use crate::support::{Budget, Phase};

    #[test]
    fn only_timeless_states_and_sinks_are_common() {
        // 0 and 1 are timeless, and 2 is a sink. The others just fail to be either.
        let body = "State: 0 [t] 1 [0] 3 [1] 5 State: 1 [t] 2 [t] 4 State: 2 [t] 2
            State: 3 [t] 4 State: 4 [0] 4 State: 5 [t] 2";
        let automaton: Automaton = families::hoa(2, "0 t", body).parse().unwrap();
        let budget = Budget::unlimited(Phase::Analysing);
        let labels = Labels::resume(&automaton.labels, &budget).unwrap();
        let Pieces { pieces, is_common, .. } = Pieces::of(&automaton.graph, &labels).unwrap();
        assert_eq!(is_common.raw, [true, true, true, false, false, false]);
        let shapes = pieces.iter().map(|piece| (piece.edges.len(), &piece.propositions[..]));
        assert_eq!(Vec::from_iter(shapes), [(4, &[0][..]), (2, &[1])]);
    }
}

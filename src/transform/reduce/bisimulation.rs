//! The quotient by bisimulation, which keeps colours exactly and so is sound for any condition.

use crate::automaton::{Edge, Graph, Labels, State};
use crate::support::{Bounded, Tuples};
use std::ops::Range;

/// `None` if no two states are bisimilar.
pub fn merge_bisimilar(graph: &Graph, labels: &mut Labels) -> Bounded<Option<Graph>> {
    let (class, count) = coarsest_partition(graph, labels, |edge| edge.marks)?;
    if count >= graph.len() {
        return Ok(None);
    }
    let mut first = vec![0; count];
    graph.states().rev().for_each(|state| first[class[state as usize] as usize] = state);
    graph.redirected(labels, |state| Some(first[class[state as usize] as usize])).map(Some)
}

/// Each state's class and the number of classes, where edges show what `observed` makes of them.
pub(super) fn coarsest_partition(
    graph: &Graph,
    labels: &mut Labels,
    observed: impl Fn(&Edge) -> u32,
) -> Bounded<(Vec<u32>, usize)> {
    let incoming = graph.incoming(labels.budget)?;
    let mut partition = Partition {
        class: vec![0; graph.len()],
        order: graph.states().collect(),
        position: graph.states().collect(),
        spans: vec![graph.states()],
    };
    // Only a state with a successor that changed class can leave its own.
    let mut dirty: Vec<State> = graph.states().collect();
    let mut is_dirty = vec![false; graph.len()];
    let (mut moves, mut signature, mut keyed) = (Vec::new(), Vec::new(), Vec::new());
    while !dirty.is_empty() && partition.spans.len() < graph.len() {
        let (mut signatures, class) = (Tuples::default(), &partition.class);
        keyed.clear();
        for state in dirty.drain(..) {
            is_dirty[state as usize] = false;
            if partition.spans[class[state as usize] as usize].len() == 1 {
                continue;
            }
            let edges = graph.edges_from(state);
            labels.budget.spend(8 + 2 * edges.len())?;
            moves.clear();
            moves.extend(edges.iter().map(|e| ((class[e.target as usize], observed(e)), e.label)));
            moves.sort_unstable_by_key(|entry| entry.0);
            signature.clear();
            for group in moves.chunk_by(|a, b| a.0 == b.0) {
                let ((target, marks), first) = group[0];
                let label =
                    group[1..].iter().try_fold(first, |all, entry| labels.or(all, entry.1))?;
                signature.extend([target, marks, label.id()]);
            }
            keyed.push((class[state as usize], signatures.intern(&signature), state));
        }
        keyed.sort_unstable();
        let known = partition.spans.len();
        keyed.chunk_by(|a, b| a.0 == b.0).for_each(|members| partition.split(members));
        let moved = partition.spans[known..]
            .iter()
            .flat_map(|span| span.clone().map(|at| partition.order[at as usize]));
        for &id in moved.flat_map(|state| incoming.edges_into(state)) {
            let source = graph.edge(id).source;
            if !std::mem::replace(&mut is_dirty[source as usize], true) {
                dirty.push(source);
            }
        }
    }
    Ok((partition.class, partition.spans.len()))
}

struct Partition {
    class: Vec<u32>,
    /// The states, class by class, and each state's position there.
    order: Vec<State>,
    position: Vec<u32>,
    spans: Vec<Range<u32>>,
}

impl Partition {
    /// Splits a class by the signatures of some `members`, from each other and from the rest.
    /// The largest part keeps the number, so a state changes class only logarithmically often.
    fn split(&mut self, members: &[(u32, u32, State)]) {
        let old = members[0].0 as usize;
        let Range { start, end } = self.spans[old];
        for (at, &(_, _, state)) in (start..).zip(members) {
            let (from, other) = (self.position[state as usize], self.order[at as usize]);
            self.order.swap(at as usize, from as usize);
            (self.position[other as usize], self.position[state as usize]) = (from, at);
        }
        let lengths = members.chunk_by(|a, b| a.1 == b.1).map(|group| group.len() as u32);
        let parts =
            lengths.chain([end - start - members.len() as u32]).scan(start, |next, length| {
                *next += length;
                Some(*next - length..*next)
            });
        let largest = parts.clone().max_by_key(ExactSizeIterator::len).unwrap_or_default();
        for part in parts.filter(|part| *part != largest && !part.is_empty()) {
            part.clone().for_each(|at| {
                self.class[self.order[at as usize] as usize] = self.spans.len() as u32
            });
            self.spans.push(part);
        }
        self.spans[old] = largest;
    }
}

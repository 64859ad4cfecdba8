//! The quotient by bisimulation, which keeps colours exactly and so is sound for any condition.

use crate::automaton::{Edge, Graph, Labels, State};
use crate::support::{Bounded, Tuples};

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
    let mut class = vec![0; graph.len()];
    let mut sizes = vec![graph.len() as u32];
    // Only a state with a successor that changed class can leave its own.
    let mut dirty: Vec<State> = graph.states().collect();
    let mut is_dirty = vec![false; graph.len()];
    let (mut moves, mut signature) = (Vec::new(), Vec::new());
    while !dirty.is_empty() && sizes.len() < graph.len() {
        let mut signatures = Tuples::default();
        let mut keyed = Vec::with_capacity(dirty.len());
        for state in dirty.drain(..) {
            is_dirty[state as usize] = false;
            if sizes[class[state as usize] as usize] == 1 {
                continue;
            }
            let edges = graph.edges_from(state);
            labels.budget.spend(4 + 2 * edges.len())?;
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
        for members in keyed.chunk_by(|a, b| a.0 == b.0) {
            let old = members[0].0 as usize;
            let groups = || members.chunk_by(|a, b| a.1 == b.1);
            // The clean members keep the class's number, or else its largest group does.
            let all_dirty = members.len() == sizes[old] as usize;
            let keeper = groups().max_by_key(|group| group.len()).filter(|_| all_dirty);
            for group in groups().filter(|group| Some(group[0].1) != keeper.map(|kept| kept[0].1)) {
                sizes[old] -= group.len() as u32;
                for &(_, _, state) in group {
                    class[state as usize] = sizes.len() as u32;
                    for &id in incoming.edges_into(state) {
                        let source = graph.edge(id).source;
                        if !std::mem::replace(&mut is_dirty[source as usize], true) {
                            dirty.push(source);
                        }
                    }
                }
                sizes.push(group.len() as u32);
            }
        }
    }
    Ok((class, sizes.len()))
}

//! Strongly connected components (SCCs).

use super::{Edge, EdgeId, Graph, State};
use crate::support::{Bounded, Budget};
use std::ops::Range;

/// The SCCs of a graph, in a topological order.
pub struct Components {
    /// Each state's component. No edge leads to a lower one.
    pub rank: Vec<u32>,
    pub count: usize,
    /// The inner edges of each component that has any, by ascending rank.
    pub cyclic: Vec<Vec<EdgeId>>,
}

impl Components {
    pub fn of(graph: &Graph, budget: &Budget) -> Bounded<Self> {
        let target = |edge| graph.edge(edge).target;
        let (rank, count) = tarjan(graph.len(), |state| graph.edge_ids(state), target, budget)?;
        let ends = graph.edges.iter().map(|edge| (edge.source, edge.target));
        let cyclic = inner_edges(&rank, count, (0..).zip(ends));
        Ok(Self { rank, count, cyclic })
    }

    pub fn rank_of(&self, state: State) -> u32 {
        self.rank[state as usize]
    }

    /// All states, by falling rank.
    pub fn latest_first(&self) -> Vec<State> {
        let mut states: Vec<State> = (0..self.rank.len() as State).collect();
        states.sort_unstable_by_key(|&state| (std::cmp::Reverse(self.rank_of(state)), state));
        states
    }

    pub fn is_inner(&self, edge: &Edge) -> bool {
        self.rank_of(edge.source) == self.rank_of(edge.target)
    }
}

/// Groups by component the edges that stay inside one, keeping their order.
pub(super) fn inner_edges(
    rank: &[u32],
    count: usize,
    edges: impl Iterator<Item = (EdgeId, (u32, u32))>,
) -> Vec<Vec<EdgeId>> {
    let mut groups = vec![Vec::new(); count];
    for (id, (source, target)) in edges {
        if rank.get(target as usize) == Some(&rank[source as usize]) {
            groups[rank[source as usize] as usize].push(id);
        }
    }
    groups.retain(|group| !group.is_empty());
    groups
}

/// Tarjan's algorithm without recursion: each vertex's topological rank, and the number
/// of components. An arc whose target is not below `vertices` is ignored.
pub fn tarjan(
    vertices: usize,
    arcs: impl Fn(u32) -> Range<u32>,
    target: impl Fn(u32) -> u32,
    budget: &Budget,
) -> Bounded<(Vec<u32>, usize)> {
    // 0 if unseen, the height in `open` while open, and a rank counted down from the maximum once closed.
    let mut mark = vec![0; vertices];
    let mut next_rank = u32::MAX;
    let mut open = Vec::new();
    let mut calls: Vec<(u32, Range<u32>, u32)> = Vec::new();
    for root in 0..vertices as u32 {
        let mut entering = (mark[root as usize] == 0).then_some(root);
        loop {
            if let Some(vertex) = entering.take() {
                budget.spend(2 + arcs(vertex).len() / 2)?;
                open.push(vertex);
                mark[vertex as usize] = open.len() as u32;
                calls.push((vertex, arcs(vertex), open.len() as u32));
            }
            let Some((vertex, rest, low)) = calls.last_mut() else { break };
            entering = rest.map(&target).find(|&next| match mark.get(next as usize) {
                Some(0) => true,
                height => {
                    *low = (*low).min(*height.unwrap_or(&u32::MAX));
                    false
                }
            });
            if entering.is_some() {
                continue;
            }
            let (vertex, low) = (*vertex, *low);
            calls.pop();
            if low == mark[vertex as usize] {
                open.drain(low as usize - 1..).for_each(|member| mark[member as usize] = next_rank);
                next_rank -= 1;
            } else if let Some(caller) = calls.last_mut() {
                caller.2 = caller.2.min(low);
            }
        }
    }
    mark.iter_mut().for_each(|rank| *rank -= next_rank + 1);
    Ok((mark, (u32::MAX - next_rank) as usize))
}

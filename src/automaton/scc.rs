//! Strongly connected components (SCCs).

use super::{Edge, EdgeId, Graph, State};
use crate::support::{Bounded, Budget, Id, IdVec, ids};

ids! {
    /// An SCC's position in a topological order. No edge leads to a lower one.
    pub struct Rank;
}

/// The SCCs of a graph.
pub struct Components {
    pub rank: IdVec<State, Rank>,
    pub count: usize,
    /// The inner edges of each component that has any, by ascending rank.
    pub cyclic: Vec<Vec<EdgeId>>,
}

impl Components {
    pub fn of(graph: &Graph, budget: &Budget) -> Bounded<Self> {
        let targets = |state| graph.edges_from(state).iter().map(|edge| edge.target);
        let (rank, count) = tarjan(graph.len(), targets, budget)?;
        let ends = graph.numbered_edges().map(|(id, edge)| (id, (edge.source, edge.target)));
        let cyclic = inner_edges(&rank, count, ends);
        Ok(Self { rank, count, cyclic })
    }

    pub fn rank_of(&self, state: State) -> Rank {
        self.rank[state]
    }

    pub fn per_component<T: Clone>(&self, value: T) -> IdVec<Rank, T> {
        vec![value; self.count].into()
    }

    /// All states, by falling rank.
    pub fn latest_first(&self) -> Vec<State> {
        let mut states: Vec<State> = self.rank.keys().collect();
        states.sort_unstable_by_key(|&state| (std::cmp::Reverse(self.rank_of(state)), state));
        states
    }

    pub fn is_inner(&self, edge: &Edge) -> bool {
        self.rank_of(edge.source) == self.rank_of(edge.target)
    }
}

/// Groups by component the edges that stay inside one, keeping their order.
pub(super) fn inner_edges(
    rank: &IdVec<State, Rank>,
    count: usize,
    edges: impl Iterator<Item = (EdgeId, (State, State))>,
) -> Vec<Vec<EdgeId>> {
    let mut groups: IdVec<Rank, _> = vec![Vec::new(); count].into();
    for (id, (source, target)) in edges {
        if rank.get(target) == Some(&rank[source]) {
            groups[rank[source]].push(id);
        }
    }
    groups.retain(|group| !group.is_empty());
    groups.into()
}

/// A vertex that the depth-first search is inside of.
struct Visit<Targets> {
    vertex: State,
    unseen: Targets,
    /// The least height in the stack that it is known to reach.
    low: u32,
}

/// Tarjan's algorithm without recursion: each vertex's rank, and the number
/// of components. A target that is not below `vertices` is ignored.
pub fn tarjan<Targets: ExactSizeIterator<Item = State>>(
    vertices: usize,
    targets: impl Fn(State) -> Targets,
    budget: &Budget,
) -> Bounded<(IdVec<State, Rank>, usize)> {
    // 0 if unseen, the height in `open` while open, and a rank counted down from the maximum once closed.
    let mut mark: IdVec<State, u32> = vec![0; vertices].into();
    let (mut next_rank, mut open, mut visits) = (u32::MAX, Vec::new(), Vec::new());
    for root in State::range(vertices) {
        let mut entering = (mark[root] == 0).then_some(root);
        loop {
            if let Some(vertex) = entering.take() {
                let unseen = targets(vertex);
                budget.spend(2 + unseen.len() / 2)?;
                open.push(vertex);
                mark[vertex] = u32::new(open.len());
                visits.push(Visit { vertex, unseen, low: mark[vertex] });
            }
            let Some(Visit { vertex, unseen, low }) = visits.last_mut() else { break };
            entering = unseen.find(|&next| match mark.get(next) {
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
            visits.pop();
            if low == mark[vertex] {
                open.drain(low.index() - 1..).for_each(|member| mark[member] = next_rank);
                next_rank -= 1;
            } else if let Some(caller) = visits.last_mut() {
                caller.low = caller.low.min(low);
            }
        }
    }
    let ranks = mark.into_iter().map(|mark| Rank::from_word(mark - next_rank - 1));
    Ok((ranks.collect(), (u32::MAX - next_rank).index()))
}

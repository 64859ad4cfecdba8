//! Strongly connected components (SCCs).

use super::{Edge, EdgeId, State};
use crate::support::{Bounded, Budget, Groups, Id, IdVec, ids};
use std::ops::Range;

ids! {
    /// An SCC's position in a topological order. No edge leads to a lower one.
    pub struct Rank;
}

/// The SCCs of a graph.
#[derive(Debug)]
pub struct Components {
    pub rank: IdVec<State, Rank>,
    pub count: usize,
    /// The inner edges of each component that has any, by ascending rank.
    pub cyclic: Vec<Vec<EdgeId>>,
    /// What it took to find them.
    pub(super) work: usize,
}

impl Components {
    /// `arcs` and `edges` are those of one graph.
    pub(super) fn of(arcs: Arcs, edges: &[Edge], budget: &Budget) -> Bounded<Self> {
        let start = budget.spent();
        let (rank, count) = arcs.ranks(budget)?;
        let ends = edges.iter().map(|edge| (edge.source, edge.target));
        let cyclic = inner_edges(&rank, count, EdgeId::range(edges.len()).zip(ends));
        Ok(Self { rank, count, cyclic, work: (budget.spent() - start) as usize })
    }

    /// Whether they can be those of a graph with so many `states` and these `edges`.
    pub(super) fn fit(&self, states: usize, edges: &[Edge]) -> bool {
        let inner = || edges.iter().filter(|edge| self.is_inner(edge));
        self.rank.len() == states
            && edges.iter().all(|edge| self.rank_of(edge.source) <= self.rank_of(edge.target))
            && inner().count() == self.cyclic.iter().map(Vec::len).sum()
    }

    pub fn rank_of(&self, state: State) -> Rank {
        self.rank[state]
    }

    pub fn per_component<T: Clone>(&self, value: T) -> IdVec<Rank, T> {
        vec![value; self.count].into()
    }

    /// All states, by falling rank.
    pub fn latest_first(&self) -> Vec<State> {
        let places = self
            .rank
            .iter_enumerated()
            .map(|(state, rank)| (Rank::new(self.count - 1 - rank.index()), state));
        Groups::new(self.count, places).into_values()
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

/// The targets of each vertex, packed so that a search, which jumps about, misses the cache seldom.
pub struct Arcs {
    /// With one more at the end, whose `first` closes the last range.
    vertices: IdVec<State, Vertex>,
    targets: Vec<State>,
}

struct Vertex {
    /// Where its targets start.
    first: u32,
    /// [`UNSEEN`], then its height in the stack of open vertices, then its rank counted down from the maximum.
    mark: u32,
}

const UNSEEN: u32 = 0;

/// A vertex that the depth-first search is inside of.
struct Visit {
    /// The positions of the targets that it has not looked at.
    unseen: Range<u32>,
    height: u32,
    /// The least height that it is known to reach.
    low: u32,
}

impl Arcs {
    /// The targets of each vertex in turn. One that is no vertex is left out.
    pub fn of(lists: impl ExactSizeIterator<Item = impl Iterator<Item = State>>) -> Self {
        let count = lists.len();
        let (mut vertices, mut targets) =
            (IdVec::with_capacity(count + 1), Vec::with_capacity(2 * count));
        for list in lists {
            vertices.push(Vertex { first: u32::new(targets.len()), mark: UNSEEN });
            targets.extend(list.filter(|target| target.index() < count));
        }
        vertices.push(Vertex { first: u32::new(targets.len()), mark: UNSEEN });
        Self { vertices, targets }
    }

    /// Tarjan's algorithm without recursion: each vertex's rank, and the number of components.
    pub fn ranks(self, budget: &Budget) -> Bounded<(IdVec<State, Rank>, usize)> {
        let Self { mut vertices, targets } = self;
        let count = vertices.len() - 1;
        let (mut next_rank, mut open, mut visits) = (u32::MAX, Vec::new(), Vec::new());
        for root in State::range(count) {
            let mut entering = (vertices[root].mark == UNSEEN).then_some(root);
            loop {
                if let Some(vertex) = entering.take() {
                    let unseen = vertices[vertex].first..vertices[vertex + 1].first;
                    budget.spend(2 + unseen.len() / 2)?;
                    open.push(vertex);
                    let height = u32::new(open.len());
                    vertices[vertex].mark = height;
                    visits.push(Visit { unseen, height, low: height });
                }
                let Some(Visit { unseen, height, low }) = visits.last_mut() else { break };
                entering = unseen.map(|position| targets[position.index()]).find(|&next| {
                    let mark = vertices[next].mark;
                    if mark != UNSEEN {
                        *low = mark.min(*low);
                    }
                    mark == UNSEEN
                });
                if entering.is_some() {
                    continue;
                }
                let (height, low) = (*height, *low);
                visits.pop();
                if low == height {
                    open.drain(low.index() - 1..)
                        .for_each(|member| vertices[member].mark = next_rank);
                    next_rank -= 1;
                } else if let Some(caller) = visits.last_mut() {
                    caller.low = caller.low.min(low);
                }
            }
        }
        let rank = |vertex: &Vertex| Rank::from_word(vertex.mark - next_rank - 1);
        Ok((vertices.iter().take(count).map(rank).collect(), (u32::MAX - next_rank).index()))
    }
}

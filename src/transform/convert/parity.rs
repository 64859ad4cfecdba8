//! Parity acceptance from any other, by the alternating cycle decomposition of Casares, Colcombet
//! and Fijalkow (ICALP 2021).
//!
//! Each SCC gets a tree of cycles, in which a node's children are its maximal cycles with the
//! other verdict. A copy of a state remembers a branch. An edge climbs it to the deepest node that
//! has the edge, shows that node's depth, and turns to the node's next child. The highest node that
//! a run climbs to for ever holds its cycle, and no child does, so the two have one verdict.
//! Each run has exactly one copy, so determinism is kept.

use crate::automaton::{
    Colour, Colours, Condition, Cycles, EdgeId, Exit, Graph, Label, Labels, State,
};
use crate::support::{BitSet, Bounded, Id, IdVec, ids};
use crate::transform::reduce::keep_latest_copies;

ids! {
    struct NodeId;
}

struct Node {
    edges: BitSet<EdgeId>,
    states: BitSet<State>,
    /// Even if it accepts, and one more than its parent's.
    priority: usize,
    parent: Option<NodeId>,
    children: Vec<NodeId>,
}

pub struct Decomposition<'g> {
    graph: &'g Graph,
    nodes: IdVec<NodeId, Node>,
    root_of: IdVec<State, Option<NodeId>>,
}

impl<'g> Decomposition<'g> {
    pub fn of(graph: &'g Graph, labels: &Labels) -> Bounded<Self> {
        let (mut cycles, verdicts) = (
            Cycles::new(graph, labels.budget),
            [graph.condition().clone(), graph.condition().negated()],
        );
        let mut decomposition = Self { graph, nodes: IdVec::new(), root_of: graph.per_state(None) };
        for edges in &graph.components(labels.budget)?.cyclic {
            let rejects = !graph.condition().accepts(&cycles.colours(edges).0);
            let root = decomposition.add(edges, usize::from(rejects), None);
            edges.iter().for_each(|&id| decomposition.root_of[graph.edge(id).source] = Some(root));
            let mut pending = vec![(root, edges.clone())];
            while let Some((parent, edges)) = pending.pop() {
                let priority = decomposition.nodes[parent].priority + 1;
                for child in cycles.maximal(&edges, &verdicts[priority % 2])? {
                    pending.push((decomposition.add(&child, priority, Some(parent)), child));
                }
            }
        }
        Ok(decomposition)
    }

    fn add(&mut self, edges: &[EdgeId], priority: usize, parent: Option<NodeId>) -> NodeId {
        let states = edges.iter().map(|&id| self.graph.edge(id).source).collect();
        let node = Node {
            edges: edges.iter().copied().collect(),
            states,
            priority,
            parent,
            children: Vec::new(),
        };
        let id = self.nodes.push_and_get_key(node);
        parent.into_iter().for_each(|parent| self.nodes[parent].children.push(id));
        id
    }

    /// Whether no rejecting cycle has an accepting one inside. For a deterministic graph, that is
    /// when its language has a deterministic Büchi automaton (Landweber, 1969).
    pub fn is_buchi(&self) -> bool {
        self.nodes.iter().all(|node| node.priority <= 1)
    }

    /// The first branch below `node` that has `state`.
    fn descend(&self, mut node: NodeId, state: State) -> NodeId {
        while let Some(&child) = self.nodes[node]
            .children
            .iter()
            .find(|&&child| self.nodes[child].states.contains(state))
        {
            node = child;
        }
        node
    }

    fn enter(&self, state: State) -> (State, Option<NodeId>) {
        (state, self.root_of[state].map(|root| self.descend(root, state)))
    }

    /// The priority of taking `id` on the branch that ends at `leaf`, and the next branch.
    /// `None` if the edge leaves the SCC.
    fn follow(&self, leaf: NodeId, id: EdgeId) -> Option<(usize, NodeId)> {
        let (mut node, mut came_from, target) = (leaf, None, self.graph.edge(id).target);
        while !self.nodes[node].edges.contains(id) {
            came_from = Some(node);
            node = self.nodes[node].parent?;
        }
        let children = &self.nodes[node].children;
        let (earlier, later) = children.split_at(
            children.iter().position(|&child| Some(child) == came_from).map_or(0, |at| at + 1),
        );
        let next =
            later.iter().chain(earlier).find(|&&child| self.nodes[child].states.contains(target));
        Some((self.nodes[node].priority, next.map_or(node, |&child| self.descend(child, target))))
    }

    /// Under `parity max even`, with one colour on each edge.
    pub fn to_parity(&self, labels: &mut Labels) -> Bounded<Graph> {
        let (result, origins) =
            self.to_parity_with(labels, |state, _| Ok(self.labels_of(state)))?;
        keep_latest_copies(result, labels, |copy| origins[copy])
    }

    /// The same, where `relabel` is asked once for each copy of a state, for the labels of its edges.
    /// It also gives the state behind each copy.
    pub fn to_parity_with(
        &self,
        labels: &mut Labels,
        relabel: impl FnMut(State, &mut Labels) -> Bounded<Vec<Label>>,
    ) -> Bounded<(Graph, IdVec<State, State>)> {
        let priorities = || self.nodes.iter().map(|node| node.priority);
        let (least, top) =
            (priorities().min().unwrap_or(0), priorities().max().unwrap_or(0).next_multiple_of(2));
        let count = top - least + 1;
        let colour = |priority: Option<usize>| {
            Colours::from_iter([Colour::new(priority.map_or(0, |priority| top - priority))])
        };
        self.transform(Condition::max_even(count), count, colour, relabel, labels)
    }

    /// It [is Büchi](Self::is_buchi).
    pub fn to_buchi(&self, labels: &mut Labels) -> Bounded<Graph> {
        let colour =
            |priority| (priority == Some(0)).then_some(Colour::FIRST).into_iter().collect();
        let same = |state, _: &mut Labels| Ok(self.labels_of(state));
        let (result, origins) =
            self.transform(Condition::Inf(Colour::FIRST), 1, colour, same, labels)?;
        keep_latest_copies(result, labels, |copy| origins[copy])
    }

    fn labels_of(&self, state: State) -> Vec<Label> {
        self.graph.edges_from(state).iter().map(|edge| edge.label).collect()
    }

    fn transform(
        &self,
        condition: Condition,
        colour_count: usize,
        paint: impl Fn(Option<usize>) -> Colours,
        mut relabel: impl FnMut(State, &mut Labels) -> Bounded<Vec<Label>>,
        labels: &mut Labels,
    ) -> Bounded<(Graph, IdVec<State, State>)> {
        let (graph, mut result) = (self.graph, Graph::new(condition, colour_count));
        let (transient, mut marks) = (result.intern(paint(None)), Vec::new());
        for node in &self.nodes {
            marks.resize(marks.len().max(node.priority + 1), transient);
            marks[node.priority] = result.intern(paint(Some(node.priority)));
        }
        let starts = graph.initial().iter().map(|&state| self.enter(state));
        let keys = result.explore(starts, labels, |&(state, leaf), labels, found| {
            labels.budget.spend(5 * graph.edges_from(state).len())?;
            for (id, label) in graph.edge_ids(state).zip(relabel(state, labels)?) {
                let target = graph.edge(id).target;
                found.push(match leaf.and_then(|leaf| self.follow(leaf, id)) {
                    Some((priority, next)) => {
                        Exit { target: (target, Some(next)), marks: marks[priority], label }
                    }
                    None => Exit { target: self.enter(target), marks: transient, label },
                });
            }
            Ok(())
        })?;
        let origins: IdVec<State, State> = keys.iter().map(|key| key.0).collect();
        result.name_after(graph, origins.iter().copied());
        Ok((result, origins))
    }
}

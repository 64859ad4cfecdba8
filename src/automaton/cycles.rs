//! Accepting cycles under any Emerson-Lei condition.
//!
//! The search follows Baier, Blahoudek, Duret-Lutz, Klein, Müller and Strejček (ATVA 2019):
//! restrict the condition to an SCC's colours, drop the edges that a `Fin` forbids, and
//! split again. A cycle here is any strongly connected set of edges, listed by source.

use super::scc::{Arcs, inner_edges};
use super::{Colours, Components, Condition, EdgeId, Graph, State};
use crate::support::{BitSet, Bounded, Budget, Id, IdVec, ScratchMap};

/// What the search does with a cycle that it has restricted the condition to.
pub(super) enum Next {
    Stop,
    Skip,
    Refine,
}

pub struct Cycles<'a> {
    pub graph: &'a Graph,
    pub(super) budget: &'a Budget<'a>,
    /// Kept only to save allocations.
    renumbered: ScratchMap<State, State>,
    covered: ScratchMap<EdgeId, ()>,
}

impl<'a> Cycles<'a> {
    pub fn new(graph: &'a Graph, budget: &'a Budget) -> Self {
        Self { graph, budget, renumbered: ScratchMap::default(), covered: ScratchMap::default() }
    }

    /// The maximal cycles inside `edges`.
    pub fn split(&mut self, edges: &[EdgeId]) -> Bounded<Vec<Vec<EdgeId>>> {
        self.budget.spend(10 + edges.len())?;
        // The sources get numbers of their own, so that the cost is that of `edges` alone.
        let (graph, renumbered, mut starts) = (self.graph, &mut self.renumbered, Vec::new());
        renumbered.reset(graph.len());
        for (position, &id) in edges.iter().enumerate() {
            if renumbered.insert(graph.edge(id).source, State::new(starts.len())) {
                starts.push(position);
            }
        }
        let vertices = starts.len();
        starts.push(edges.len());
        let vertex = |state| renumbered.get(state).unwrap_or(State::new(vertices));
        let ends = |&id| (vertex(graph.edge(id).source), vertex(graph.edge(id).target));
        let ends: Vec<(State, State)> = edges.iter().map(ends).collect();
        let targets = |span: &[usize]| ends[span[0]..span[1]].iter().map(|end| end.1);
        let (rank, count) = Arcs::of(starts.windows(2).map(targets)).ranks(self.budget)?;
        Ok(inner_edges(&rank, count, edges.iter().copied().zip(ends)))
    }

    /// The maximal cycles inside `edges` that show none of `colours`.
    fn avoiding(&mut self, edges: &[EdgeId], colours: &Colours) -> Bounded<Vec<Vec<EdgeId>>> {
        let free = |id: &EdgeId| !self.graph.colours_of(self.graph.edge(*id)).intersects(colours);
        self.budget.spend(edges.len() / 2)?;
        self.split(&edges.iter().copied().filter(free).collect::<Vec<_>>())
    }

    /// The colours on some edge of `cycle`, and those on all.
    pub fn colours(&self, cycle: &[EdgeId]) -> (Colours, Colours) {
        let mut sets = cycle.iter().map(|&id| self.graph.colours_of(self.graph.edge(id)));
        let first = sets.next().cloned().unwrap_or_default();
        let (mut somewhere, mut everywhere) = (first.clone(), first);
        for colours in sets {
            somewhere.add_all(colours);
            if !everywhere.is_subset(colours) {
                everywhere = everywhere.intersection(colours);
            }
        }
        (somewhere, everywhere)
    }

    /// The graph's condition, simplified by the colours that `cycle` never or always shows.
    pub fn own_condition(&self, cycle: &[EdgeId]) -> Condition {
        let (somewhere, everywhere) = self.colours(cycle);
        self.graph.condition().restricted(&somewhere, &everywhere)
    }

    /// A cycle inside `cycle` whose colours, all together, satisfy `condition`.
    pub fn find(
        &mut self,
        cycle: &[EdgeId],
        condition: &Condition,
    ) -> Bounded<Option<Vec<EdgeId>>> {
        let mut found = None;
        self.search(cycle, condition, |edges, condition, seen| {
            if !condition.accepts(seen) {
                return Next::Refine;
            }
            found = Some(edges.to_vec());
            Next::Stop
        })?;
        Ok(found)
    }

    /// Cycles inside `cycle` that satisfy `condition`, such that each other one is inside one of them.
    fn accepting(&mut self, cycle: &[EdgeId], condition: &Condition) -> Bounded<Vec<Vec<EdgeId>>> {
        let mut found = Vec::new();
        self.search(cycle, condition, |edges, condition, seen| {
            if !condition.accepts(seen) {
                return Next::Refine;
            }
            found.push(edges.to_vec());
            Next::Skip
        })?;
        Ok(found)
    }

    /// The maximal cycles inside `cycle` that satisfy `condition`.
    pub fn maximal(
        &mut self,
        cycle: &[EdgeId],
        condition: &Condition,
    ) -> Bounded<Vec<Vec<EdgeId>>> {
        let mut found = self.accepting(cycle, condition)?;
        found.sort_by_key(|edges| std::cmp::Reverse(edges.len()));
        let (mut maximal, mut sets) = (Vec::new(), Vec::<BitSet<EdgeId>>::new());
        for edges in found {
            self.budget.spend(edges.len() + sets.len())?;
            let set: BitSet<EdgeId> = edges.iter().copied().collect();
            if !sets.iter().any(|other| set.is_subset(other)) {
                sets.push(set);
                maximal.push(edges);
            }
        }
        Ok(maximal)
    }

    /// The edges that lie on a cycle inside `cycle` that satisfies `condition`, in their order.
    pub fn support(&mut self, cycle: &[EdgeId], condition: &Condition) -> Bounded<Vec<EdgeId>> {
        let mut covered = std::mem::take(&mut self.covered);
        covered.reset(self.graph.edges().len());
        self.search(cycle, condition, |edges, condition, seen| {
            if condition.accepts(seen) {
                edges.iter().for_each(|&id| covered.set(id, ()));
            }
            if edges.iter().all(|&id| covered.contains(id)) { Next::Skip } else { Next::Refine }
        })?;
        let support = cycle.iter().copied().filter(|&id| covered.contains(id)).collect();
        self.covered = covered;
        Ok(support)
    }

    /// The maximal cycles inside the [`support`](Self::support).
    pub fn split_support(
        &mut self,
        cycle: &[EdgeId],
        condition: &Condition,
    ) -> Bounded<Vec<Vec<EdgeId>>> {
        // Without a disjunction, the search never sees a state twice in cycles that accept.
        if condition.conjuncts().iter().all(|conjunct| conjunct.operator().is_none()) {
            return self.accepting(cycle, condition);
        }
        let support = self.support(cycle, condition)?;
        self.split(&support)
    }

    /// For each edge of the graph, whether it lies on a cycle that satisfies `condition`.
    pub fn supported_edges(
        &mut self,
        components: &Components,
        condition: &Condition,
    ) -> Bounded<IdVec<EdgeId, bool>> {
        let mut supported = self.graph.per_edge(false);
        for edges in &components.cyclic {
            self.support(edges, condition)?.into_iter().for_each(|id| supported[id] = true);
        }
        Ok(supported)
    }

    /// Shows `visit` cycles, each with a satisfiable part of `condition` and its colours.
    /// Every accepting cycle inside a refined one satisfies one of the pairs shown next.
    pub(super) fn search(
        &mut self,
        cycle: &[EdgeId],
        condition: &Condition,
        mut visit: impl FnMut(&[EdgeId], &Condition, &Colours) -> Next,
    ) -> Bounded<()> {
        let mut pending = vec![(std::borrow::Cow::Borrowed(cycle), condition.clone())];
        while let Some((edges, condition)) = pending.pop() {
            self.budget.spend(5 + edges.len() / 2 + 3 * condition.atoms())?;
            let (seen, everywhere) = self.colours(&edges);
            let condition = condition.restricted(&seen, &everywhere);
            if condition.is_false() {
                continue;
            }
            match visit(&edges, &condition, &seen) {
                Next::Stop => break,
                Next::Skip => continue,
                Next::Refine => {}
            }
            let conjuncts = condition.conjuncts();
            let mut forbidden: Colours = conjuncts.iter().filter_map(Condition::as_fin).collect();
            if forbidden.is_empty() {
                // A choice among the operands of a disjunction, or on one colour.
                let choices = (0..conjuncts.len()).filter(|&i| conjuncts[i].operator().is_some());
                let violated = (conjuncts.len() > 1).then(|| condition.violated_fin(&seen));
                if let Some(colour) = violated.flatten() {
                    pending.push((edges.clone(), condition.without_fin(colour)));
                    forbidden.insert(colour);
                } else if let Some(choice) = choices.min_by_key(|&i| conjuncts[i].atoms()) {
                    self.budget.spend(conjuncts[choice].disjuncts().len() * edges.len() / 8)?;
                    for disjunct in conjuncts[choice].disjuncts().iter().rev() {
                        let mut operands = conjuncts.to_vec();
                        operands[choice] = disjunct.clone();
                        pending.push((edges.clone(), Condition::all(operands)));
                    }
                    continue;
                } else {
                    continue;
                }
            }
            for inner in self.avoiding(&edges, &forbidden)? {
                self.budget.spend(condition.atoms())?;
                pending.push((inner.into(), condition.clone()));
            }
        }
        Ok(())
    }
}

/// For each state, whether it accepts any word.
pub fn useful_states(graph: &Graph, budget: &Budget) -> Bounded<IdVec<State, bool>> {
    let components = graph.components(budget)?;
    let mut cycles = Cycles::new(graph, budget);
    let mut useful = components.per_component(false);
    let mut cyclic = components.cyclic.iter().rev().peekable();
    let states = components.latest_first();
    for members in states.chunk_by(|&a, &b| components.rank_of(a) == components.rank_of(b)) {
        let rank = components.rank_of(members[0]);
        let inner = cyclic.next_if(|edges| components.rank_of(graph.edge(edges[0]).source) == rank);
        let mut edges = members.iter().flat_map(|&state| graph.edges_from(state));
        useful[rank] = match inner {
            _ if edges.any(|edge| useful[components.rank_of(edge.target)]) => true,
            Some(inner) => cycles.find(inner, graph.condition())?.is_some(),
            None => false,
        };
    }
    Ok(components.rank.iter().map(|&rank| useful[rank]).collect())
}

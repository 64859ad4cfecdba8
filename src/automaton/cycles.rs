//! Accepting cycles under any Emerson-Lei condition.
//!
//! The search follows Baier, Blahoudek, Duret-Lutz, Klein, Müller and Strejček (ATVA 2019):
//! restrict the condition to an SCC's colours, drop the edges that a `Fin` forbids, and
//! split again. A cycle here is any strongly connected set of edges, listed by source.

use super::scc::{inner_edges, tarjan};
use super::{Components, Condition, EdgeId, Graph};
use crate::support::{BitSet, Bounded, Budget};

/// What the search does with a cycle that it has restricted the condition to.
pub(super) enum Next {
    Stop,
    Skip,
    Refine,
}

pub struct Cycles<'a> {
    pub(super) graph: &'a Graph,
    pub(super) budget: &'a Budget,
    /// A state's number inside the current `split`, and `u32::MAX` between calls.
    local: Vec<u32>,
    /// For `support`: all false between calls.
    covered: Vec<bool>,
}

impl<'a> Cycles<'a> {
    pub fn new(graph: &'a Graph, budget: &'a Budget) -> Self {
        Self { graph, budget, local: vec![u32::MAX; graph.len()], covered: Vec::new() }
    }

    /// The maximal cycles inside `edges`.
    pub fn split(&mut self, edges: &[EdgeId]) -> Bounded<Vec<Vec<EdgeId>>> {
        self.budget.spend(10 + edges.len())?;
        let graph = self.graph;
        let source = |id: &EdgeId| graph.edge(*id).source as usize;
        let mut starts = Vec::new();
        for (position, id) in edges.iter().enumerate() {
            if self.local[source(id)] == u32::MAX {
                self.local[source(id)] = starts.len() as u32;
                starts.push(position as u32);
            }
        }
        let ends =
            |id: &EdgeId| (self.local[source(id)], self.local[graph.edge(*id).target as usize]);
        let ends: Vec<(u32, u32)> = edges.iter().map(ends).collect();
        starts.iter().for_each(|&at| self.local[source(&edges[at as usize])] = u32::MAX);
        let vertices = starts.len();
        starts.push(edges.len() as u32);
        let arcs = |vertex: u32| starts[vertex as usize]..starts[vertex as usize + 1];
        let (rank, count) = tarjan(vertices, arcs, |arc| ends[arc as usize].1, self.budget)?;
        Ok(inner_edges(&rank, count, edges.iter().copied().zip(ends)))
    }

    /// The maximal cycles inside `edges` that show none of `colours`.
    fn avoiding(&mut self, edges: &[EdgeId], colours: &BitSet) -> Bounded<Vec<Vec<EdgeId>>> {
        let free = |id: &EdgeId| !self.graph.colours_of(self.graph.edge(*id)).intersects(colours);
        self.budget.spend(edges.len() / 2)?;
        self.split(&edges.iter().copied().filter(free).collect::<Vec<_>>())
    }

    /// The colours on some edge of `cycle`, and those on all.
    pub fn colours(&self, cycle: &[EdgeId]) -> (BitSet, BitSet) {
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
        self.graph.condition.restricted(&somewhere, &everywhere)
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

    /// The edges that lie on a cycle inside `cycle` that satisfies `condition`, in their order.
    pub fn support(&mut self, cycle: &[EdgeId], condition: &Condition) -> Bounded<Vec<EdgeId>> {
        let mut covered = std::mem::take(&mut self.covered);
        covered.resize(self.graph.edges.len(), false);
        self.search(cycle, condition, |edges, condition, seen| {
            if condition.accepts(seen) {
                edges.iter().for_each(|&id| covered[id as usize] = true);
            }
            if edges.iter().all(|&id| covered[id as usize]) { Next::Skip } else { Next::Refine }
        })?;
        let support =
            cycle.iter().copied().filter(|&id| std::mem::take(&mut covered[id as usize])).collect();
        self.covered = covered;
        Ok(support)
    }

    /// For each edge of the graph, whether it lies on a cycle that satisfies `condition`.
    pub fn supported_edges(
        &mut self,
        components: &Components,
        condition: &Condition,
    ) -> Bounded<Vec<bool>> {
        let mut supported = vec![false; self.graph.edges.len()];
        for edges in &components.cyclic {
            self.support(edges, condition)?
                .into_iter()
                .for_each(|id| supported[id as usize] = true);
        }
        Ok(supported)
    }

    /// Shows `visit` cycles, each with a satisfiable part of `condition` and its colours.
    /// Every accepting cycle inside a refined one satisfies one of the pairs shown next.
    pub(super) fn search(
        &mut self,
        cycle: &[EdgeId],
        condition: &Condition,
        mut visit: impl FnMut(&[EdgeId], &Condition, &BitSet) -> Next,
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
            let mut forbidden: BitSet = conjuncts.iter().filter_map(Condition::as_fin).collect();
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

//! Accepting cycles under any Emerson-Lei condition.
//!
//! The search follows Baier, Blahoudek, Duret-Lutz, Klein, Müller and Strejček (ATVA 2019):
//! restrict the condition to an SCC's colours, drop the edges that a `Fin` forbids, and
//! split again. A cycle here is any strongly connected set of edges, listed by source.

use super::scc::{inner_edges, tarjan};
use super::{Colour, Condition, EdgeId, Graph};
use crate::support::{BitSet, Bounded, Budget};

/// A strongly connected subgraph in which a run is accepting if it sees all `goals` again and again.
#[derive(Clone, Debug)]
pub struct Core {
    pub edges: Vec<EdgeId>,
    pub goals: Vec<Colour>,
}

impl Core {
    /// Whether `edge` shows the goal at this position. Every edge shows those past the last.
    pub fn shows(&self, graph: &Graph, goal: usize, edge: EdgeId) -> bool {
        self.goals
            .get(goal)
            .is_none_or(|&colour| graph.colours_of(graph.edge(edge)).contains(colour))
    }
}

/// What the search does with a cycle that it has restricted the condition to.
enum Next {
    Stop,
    Skip,
    Refine,
}

pub struct Cycles<'a> {
    graph: &'a Graph,
    budget: &'a Budget,
    /// A state's number inside the current `split`, and `u32::MAX` between calls.
    local: Vec<u32>,
}

impl<'a> Cycles<'a> {
    pub fn new(graph: &'a Graph, budget: &'a Budget) -> Self {
        Self { graph, budget, local: vec![u32::MAX; graph.len()] }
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
    pub fn avoiding(&mut self, edges: &[EdgeId], colours: &BitSet) -> Bounded<Vec<Vec<EdgeId>>> {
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

    /// Sets `covered` for each edge that lies on a cycle inside `cycle` that satisfies `condition`.
    pub fn cover(
        &mut self,
        cycle: &[EdgeId],
        condition: &Condition,
        covered: &mut [bool],
    ) -> Bounded<()> {
        self.search(cycle, condition, |edges, condition, seen| {
            if condition.accepts(seen) {
                edges.iter().for_each(|&id| covered[id as usize] = true);
            }
            if edges.iter().all(|&id| covered[id as usize]) { Next::Skip } else { Next::Refine }
        })
    }

    /// Cores that together accept exactly the cycles inside `cycle` that `condition` accepts.
    ///
    /// These are the clauses of the disjunctive normal form, each cut down to where it can hold.
    pub fn cores(&mut self, cycle: &[EdgeId], condition: &Condition) -> Bounded<Vec<Core>> {
        let mut found = Vec::new();
        self.search(cycle, condition, |edges, condition, _| {
            let Some(mut goals) = condition.as_generalized_buchi() else { return Next::Refine };
            goals.sort_unstable();
            goals.dedup();
            found.push(Core { edges: edges.to_vec(), goals });
            Next::Skip
        })?;
        found.sort_by_key(|core| (std::cmp::Reverse(core.edges.len()), core.goals.len()));
        let mut kept: Vec<Core> = Vec::new();
        'cores: for mut core in found {
            self.drop_implied_goals(&mut core)?;
            for other in &kept {
                if self.subsumes(other, &core)? {
                    continue 'cores;
                }
            }
            kept.push(core);
        }
        Ok(kept)
    }

    fn drop_implied_goals(&mut self, core: &mut Core) -> Bounded<()> {
        for position in (0..core.goals.len()).rev() {
            let goal = core.goals.remove(position);
            if !self.implies(core, goal)? {
                core.goals.insert(position, goal);
            }
        }
        Ok(())
    }

    /// Whether every accepting cycle of `core` shows `colour`.
    fn implies(&mut self, core: &Core, colour: Colour) -> Bounded<bool> {
        let accepts = |seen: BitSet| core.goals.iter().all(|&goal| seen.contains(goal));
        let without = self.avoiding(&core.edges, &BitSet::from_iter([colour]))?;
        Ok(!without.iter().any(|cycle| accepts(self.colours(cycle).0)))
    }

    fn subsumes(&mut self, wide: &Core, narrow: &Core) -> Bounded<bool> {
        self.budget.spend(2)?;
        if !narrow.edges.iter().all(|id| wide.edges.binary_search(id).is_ok()) {
            return Ok(false);
        }
        for goal in wide.goals.iter().filter(|goal| !narrow.goals.contains(goal)) {
            if !self.implies(narrow, *goal)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Shows `visit` cycles, each with a satisfiable part of `condition` and its colours.
    /// Every accepting cycle inside a refined one satisfies one of the pairs shown next.
    fn search(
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

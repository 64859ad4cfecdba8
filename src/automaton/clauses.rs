//! Any condition on an SCC, as a union of generalized Büchi subgraphs.

use super::cycles::Next;
use super::{Arcs, Colour, Colours, Condition, Cycles, EdgeId, State};
use crate::support::{BitSet, Bounded, Groups, Id, Numbering};

/// A strongly connected subgraph in which a run accepts if it takes an edge of every goal again and again.
#[derive(Clone, Debug)]
pub struct Clause {
    /// Ascending.
    pub edges: Vec<EdgeId>,
    pub goals: Vec<BitSet<EdgeId>>,
}

impl Clause {
    /// Whether `edge` is in the goal at this position. Every edge is in those past the last.
    pub fn shows(&self, goal: usize, edge: EdgeId) -> bool {
        self.goals.get(goal).is_none_or(|edges| edges.contains(edge))
    }

    /// The first `width` goals that `edge` is in, as colours.
    pub fn colours(&self, edge: EdgeId, width: usize) -> Colours {
        Colour::range(width).filter(|goal| self.shows(goal.index(), edge)).collect()
    }
}

/// A goal is thinned only if that leaves one edge in this many. Less makes more macrostates, and not fewer.
const WORTH_THINNING: usize = 4;

/// A rough measure of what monitoring `clauses` costs.
fn weight(clauses: &[Clause]) -> usize {
    clauses.iter().map(|clause| clause.edges.len() * (1 + clause.goals.len())).sum()
}

impl Cycles<'_> {
    /// Clauses that together accept exactly the cycles inside `cycle` that `condition` accepts.
    ///
    /// They are those of the disjunctive normal form, each restricted to where it can hold.
    /// If it is cheaper, one clause takes all the edges that lie on no rejecting cycle.
    /// A condition with only `Fin` gives clauses without goals, and generalized Büchi gives one at most.
    pub fn clauses(&mut self, cycle: &[EdgeId], condition: &Condition) -> Bounded<Vec<Clause>> {
        let clauses = self.normal_form(cycle, condition)?;
        if clauses.len() < 2 {
            return Ok(clauses);
        }
        let (decisive, rest) = self.decisive_edges(cycle, condition)?;
        if decisive.is_empty() {
            return Ok(clauses);
        }
        let mut peeled = vec![Clause { edges: cycle.to_vec(), goals: vec![decisive] }];
        for inner in self.split(&rest)? {
            peeled.extend(self.normal_form(&inner, condition)?);
        }
        Ok(if weight(&peeled) <= weight(&clauses) { peeled } else { clauses })
    }

    /// The edges of `cycle` that lie on no rejecting cycle inside it, and the others.
    fn decisive_edges(
        &mut self,
        cycle: &[EdgeId],
        condition: &Condition,
    ) -> Bounded<(BitSet<EdgeId>, Vec<EdgeId>)> {
        let rest = self.support(cycle, &condition.negated())?;
        Ok((cycle.iter().copied().filter(|id| rest.binary_search(id).is_err()).collect(), rest))
    }

    fn normal_form(&mut self, cycle: &[EdgeId], condition: &Condition) -> Bounded<Vec<Clause>> {
        let (graph, mut found) = (self.graph, Vec::new());
        self.search(cycle, condition, |edges, condition, _| {
            let Some(mut colours) = condition.as_generalized_buchi() else { return Next::Refine };
            colours.sort_unstable();
            colours.dedup();
            found.push((edges.to_vec(), colours));
            Next::Skip
        })?;
        found.sort_by_key(|(edges, colours)| (std::cmp::Reverse(edges.len()), colours.len()));
        let (several, mut kept) = (found.len() > 1, Vec::<Clause>::new());
        'clauses: for (edges, colours) in found {
            self.budget.spend(edges.len() * colours.len())?;
            let with = |colour| {
                edges
                    .iter()
                    .copied()
                    .filter(|&id| graph.colours_of(graph.edge(id)).contains(colour))
                    .collect()
            };
            let mut clause = Clause { goals: colours.into_iter().map(with).collect(), edges };
            for other in &kept {
                if self.subsumes(other, &clause)? {
                    continue 'clauses;
                }
            }
            self.drop_implied_goals(&mut clause)?;
            if several && !clause.goals.is_empty() {
                // Wider goals accept no more than the condition does, and make other clauses redundant.
                let (decisive, _) = self.decisive_edges(&clause.edges, condition)?;
                clause.goals.iter_mut().for_each(|goal| goal.add_all(&decisive));
                self.drop_implied_goals(&mut clause)?;
            }
            kept.push(clause);
        }
        Ok(kept)
    }

    /// Takes edges out of the goals of `clause`, and keeps its accepting cycles.
    ///
    /// The other edges lead forward or stay in an order of their SCCs. An edge of the goal that leads
    /// strictly forward goes, since every cycle through it has one that leads back.
    pub fn thin_goals(&self, clause: &mut Clause) -> Bounded<()> {
        // Tarjan's algorithm puts its later roots first, so this numbering keeps the order of the states where it can.
        let mut vertices: Numbering<State, State> = Numbering::default();
        clause.edges.iter().rev().for_each(|&id| _ = vertices.number(self.graph.edge(id).source));
        let ends = |id| {
            [self.graph.edge(id).source, self.graph.edge(id).target]
                .map(|state| vertices.find(&state).expect("a clause is strongly connected"))
        };
        for goal in &mut clause.goals {
            self.budget.spend(4 * clause.edges.len())?;
            let others =
                clause.edges.iter().filter(|&&id| !goal.contains(id)).map(|&id| ends(id).into());
            let others: Groups<State, State> = Groups::new(vertices.len(), others);
            let lists = State::range(vertices.len()).map(|vertex| others[vertex].iter().copied());
            let (rank, _) = Arcs::of(lists).ranks(self.budget)?;
            let thin: BitSet<EdgeId> =
                goal.iter().filter(|&id| rank[ends(id)[0]] >= rank[ends(id)[1]]).collect();
            if thin.len() * WORTH_THINNING <= goal.len() {
                *goal = thin;
            }
        }
        Ok(())
    }

    fn drop_implied_goals(&mut self, clause: &mut Clause) -> Bounded<()> {
        for position in (0..clause.goals.len()).rev() {
            let goal = clause.goals.remove(position);
            if !self.implies(clause, &goal)? {
                clause.goals.insert(position, goal);
            }
        }
        Ok(())
    }

    /// Whether every accepting cycle of `clause` takes an edge of `goal`.
    fn implies(&mut self, clause: &Clause, goal: &BitSet<EdgeId>) -> Bounded<bool> {
        self.budget.spend(clause.edges.len() + clause.goals.len())?;
        let others: Vec<EdgeId> =
            clause.edges.iter().copied().filter(|&id| !goal.contains(id)).collect();
        let accepts = |cycle: &Vec<EdgeId>| {
            clause.goals.iter().all(|goal| cycle.iter().any(|&id| goal.contains(id)))
        };
        Ok(!self.split(&others)?.iter().any(accepts))
    }

    fn subsumes(&mut self, wide: &Clause, narrow: &Clause) -> Bounded<bool> {
        self.budget.spend(2)?;
        if !narrow.edges.iter().all(|id| wide.edges.binary_search(id).is_ok()) {
            return Ok(false);
        }
        for goal in &wide.goals {
            if !self.implies(narrow, goal)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

//! Tree macrostates: a set of runs for each leaf of the negated condition.

use super::sets::Sets;
use crate::automaton::{Colour, Condition};
use crate::support::Id;

/// The negated condition `ψ`, which every run must satisfy.
#[derive(Clone)]
pub struct Tree {
    /// `ψ` with each atom's colour replaced by its position among the leaves.
    pub shape: Condition,
    /// Each leaf's colour.
    pub colours: Vec<Colour>,
    pub inf_leaves: Vec<usize>,
}

impl Tree {
    /// The tree that checks that `condition`, which is no constant, is violated.
    pub fn against(condition: &Condition) -> Self {
        let (mut colours, mut inf_leaves) = (Vec::new(), Vec::new());
        let shape = fin_first(&condition.negated()).substitute(&mut |colour, inf| {
            inf_leaves.extend(inf.then_some(colours.len()));
            colours.push(colour);
            Condition::atom(Colour::new(colours.len() - 1), inf)
        });
        Self { shape, colours, inf_leaves }
    }

    pub fn has_fin(&self) -> bool {
        self.inf_leaves.len() < self.colours.len()
    }

    pub fn leaf_names(&self) -> impl Iterator<Item = String> {
        (0..self.colours.len()).map(|leaf| {
            format!("{}{leaf}", if self.inf_leaves.contains(&leaf) { "Inf" } else { "Fin" })
        })
    }

    /// The tree with a text for each leaf.
    pub fn describe(&self, leaves: &[String]) -> String {
        self.shape.text(&|leaf| leaves[leaf.index()].clone())
    }

    /// Moves every leaf one step and clips. Returns all runs that the tree then holds.
    pub fn advance<S: Sets>(&self, s: &mut S, leaves: &mut [S::Set]) -> S::Set {
        leaves.iter_mut().for_each(|leaf| *leaf = s.post(leaf, None));
        clip(s, &self.shape, leaves, &s.empty())
    }
}

/// Runs move rightward, so the operands that are cheapest to hold come first in a disjunction.
fn fin_first(condition: &Condition) -> Condition {
    let Some((conjunction, operands)) = condition.operator() else { return condition.clone() };
    let mut operands: Vec<Condition> = operands.iter().map(fin_first).collect();
    operands.sort_by_cached_key(|operand| {
        let mut infs = 0;
        operand.for_each_atom(&mut |_, inf| infs += usize::from(inf));
        (infs, operand.operator().is_some())
    });
    Condition::join(conjunction, operands)
}

/// Removes `taken` from the subtree, and keeps merged runs in the rightmost operand
/// of each disjunction only. Returns the runs of the subtree.
pub fn clip<S: Sets>(s: &mut S, node: &Condition, leaves: &mut [S::Set], taken: &S::Set) -> S::Set {
    match node {
        Condition::Fin(leaf) | Condition::Inf(leaf) => {
            leaves[leaf.index()] = s.minus(&leaves[leaf.index()], taken);
            leaves[leaf.index()].clone()
        }
        // All operands of a conjunction hold the same runs.
        Condition::All(operands) => {
            operands.iter().rev().fold(s.empty(), |_, operand| clip(s, operand, leaves, taken))
        }
        Condition::Any(operands) => operands.iter().rev().fold(s.empty(), |held, operand| {
            let taken = s.union(taken, &held);
            let own = clip(s, operand, leaves, &taken);
            s.union(&held, &own)
        }),
    }
}

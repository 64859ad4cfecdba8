//! Edge labels: hash-consed BDDs over the propositions, in the order of the file.
//!
//! A label is one integer, equal labels are equal integers, and negation is free.
//! Every operation is metered, so a label that blows up meets the limits.

use crate::support::{Bounded, Budget, Stop, fold_balanced};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Not;

/// A set of letters: a node of a [`LabelTable`], negated if the low bit is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(u32);

impl Label {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub fn is_constant(self) -> bool {
        self.0 < 2
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The same node, not negated.
    pub fn regular(self) -> Self {
        Self(self.0 & !1)
    }

    /// A number that tells labels of one table apart.
    pub fn id(self) -> u32 {
        self.0
    }

    fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

impl Not for Label {
    type Output = Self;
    fn not(self) -> Self {
        self.negated_if(true)
    }
}

/// "If `variable` then `high` else `low`". Constants have the variable `u32::MAX`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Branch {
    pub variable: u32,
    pub low: Label,
    pub high: Label,
}

/// The nodes behind an automaton's labels. Children come first, and no `low` is negated.
#[derive(Clone, Debug)]
pub struct LabelTable(Vec<Branch>);

impl Default for LabelTable {
    fn default() -> Self {
        Self(vec![Branch { variable: u32::MAX, low: Label::FALSE, high: Label::FALSE }])
    }
}

impl LabelTable {
    #[inline]
    pub fn branch(&self, label: Label) -> Branch {
        let Branch { variable, low, high } = self.0[label.0 as usize / 2];
        let negate = label.is_negated();
        Branch { variable, low: low.negated_if(negate), high: high.negated_if(negate) }
    }

    /// The two halves of `label` by `variable`, which is not below its top.
    #[inline]
    pub fn cofactors(&self, label: Label, variable: u32) -> (Label, Label) {
        let branch = self.branch(label);
        if branch.variable == variable { (branch.low, branch.high) } else { (label, label) }
    }

    /// The regular inner nodes under `roots`, children first.
    pub fn nodes_under(&self, roots: impl IntoIterator<Item = Label>) -> Vec<Label> {
        let mut seen = FxHashSet::default();
        let mut pending: Vec<Label> = roots.into_iter().collect();
        while let Some(label) = pending.pop() {
            if !label.is_constant() && seen.insert(label.regular()) {
                let branch = self.branch(label);
                pending.extend([branch.low, branch.high]);
            }
        }
        let mut nodes: Vec<Label> = seen.into_iter().collect();
        nodes.sort_unstable();
        nodes
    }

    /// The variables that `label` depends on, ascending.
    pub fn support(&self, label: Label) -> Vec<u32> {
        let nodes = self.nodes_under([label]).into_iter();
        let mut variables: Vec<u32> = nodes.map(|node| self.branch(node).variable).collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    /// Rebuilds `roots` in another kind of Boolean function.
    pub fn translate<T: Clone>(
        &self,
        roots: &[Label],
        falsity: T,
        not: impl Fn(&T) -> T,
        mut if_then_else: impl FnMut(u32, T, T) -> Bounded<T>,
    ) -> Bounded<FxHashMap<Label, T>> {
        let mut done =
            FxHashMap::from_iter([(Label::TRUE, not(&falsity)), (Label::FALSE, falsity)]);
        for node in self.nodes_under(roots.iter().copied()) {
            let Branch { variable, low, high } = self.branch(node);
            let value = if_then_else(variable, done[&high].clone(), done[&low].clone())?;
            done.insert(!node, not(&value));
            done.insert(node, value);
        }
        Ok(done)
    }

    /// The literals of one path to true, preferring false. `label` is satisfiable.
    pub fn path(&self, mut label: Label) -> impl Iterator<Item = (u32, bool)> + '_ {
        std::iter::from_fn(move || {
            let branch = (!label.is_constant()).then(|| self.branch(label))?;
            let value = branch.low == Label::FALSE;
            label = if value { branch.high } else { branch.low };
            Some((branch.variable, value))
        })
    }

    #[cfg(test)]
    pub fn holds(&self, mut label: Label, letter: impl Fn(u32) -> bool) -> bool {
        while !label.is_constant() {
            let branch = self.branch(label);
            label = if letter(branch.variable) { branch.high } else { branch.low };
        }
        label == Label::TRUE
    }
}

/// A [`LabelTable`] that can grow, with the budget that pays for it.
pub struct Labels<'b> {
    table: LabelTable,
    unique: FxHashMap<Branch, Label>,
    /// Each node's value on 64 fixed letters, which settles most tests without a descent.
    signatures: Vec<u64>,
    /// Whether only six variables occur, so that those letters are all there are.
    exact: bool,
    conjunctions: Vec<[Label; 3]>,
    pub budget: &'b Budget,
}

impl std::ops::Deref for Labels<'_> {
    type Target = LabelTable;
    fn deref(&self) -> &LabelTable {
        &self.table
    }
}

impl<'b> Labels<'b> {
    pub fn new(budget: &'b Budget) -> Self {
        Self {
            table: LabelTable::default(),
            unique: FxHashMap::default(),
            signatures: vec![0],
            exact: true,
            conjunctions: vec![[Label::FALSE; 3]; 256],
            budget,
        }
    }

    /// Goes on from `table`, whose labels keep their meaning.
    pub fn resume(table: &LabelTable, budget: &'b Budget) -> Bounded<Self> {
        let mut labels = Self::new(budget);
        labels.unique.reserve(table.0.len());
        for node in &table.0[1..] {
            labels.node(node.variable, node.low, node.high)?;
        }
        Ok(labels)
    }

    pub fn into_table(self) -> LabelTable {
        self.table
    }

    /// A branch on `variable`, which lies above all of `low` and `high`.
    pub fn node(&mut self, variable: u32, low: Label, high: Label) -> Bounded<Label> {
        if low == high {
            return Ok(low);
        }
        self.budget.spend(2)?;
        let negate = low.is_negated();
        let branch = Branch { variable, low: low.regular(), high: high.negated_if(negate) };
        let fresh = Label(2 * self.table.0.len() as u32);
        let label = *self.unique.entry(branch).or_insert(fresh);
        if label == fresh {
            self.append(branch)?;
        }
        Ok(label.negated_if(negate))
    }

    fn append(&mut self, branch: Branch) -> Bounded<()> {
        let column = sample_column(branch.variable);
        let signature = column & self.signature(branch.high) | !column & self.signature(branch.low);
        self.signatures.push(signature);
        self.exact &= branch.variable < 6;
        self.table.0.push(branch);
        let nodes = self.table.0.len();
        if nodes >= 1 << 30 {
            return Err(Stop::Size);
        }
        if nodes == self.unique.capacity() {
            self.budget.reserve(nodes * 40)?;
        }
        if 4 * nodes > self.conjunctions.len() && nodes < 1 << 18 {
            self.conjunctions = vec![[Label::FALSE; 3]; 4 * self.conjunctions.len()];
        }
        Ok(())
    }

    pub fn variable(&mut self, variable: u32) -> Bounded<Label> {
        self.node(variable, Label::FALSE, Label::TRUE)
    }

    /// The conjunction of `literals`, which come by strictly ascending variable.
    pub fn cube(
        &mut self,
        literals: impl DoubleEndedIterator<Item = (u32, bool)>,
    ) -> Bounded<Label> {
        literals.rev().try_fold(Label::TRUE, |rest, (variable, value)| match value {
            true => self.node(variable, Label::FALSE, rest),
            false => self.node(variable, rest, Label::FALSE),
        })
    }

    #[inline]
    pub fn signature(&self, label: Label) -> u64 {
        self.signatures[label.0 as usize / 2] ^ u64::from(label.0 & 1).wrapping_neg()
    }

    /// Whether equal signatures mean equal labels.
    #[inline]
    pub fn signatures_are_exact(&self) -> bool {
        self.exact
    }

    #[inline]
    pub fn and(&mut self, a: Label, b: Label) -> Bounded<Label> {
        let (a, b) = (a.min(b), a.max(b));
        if a == Label::FALSE || a == !b {
            return Ok(Label::FALSE);
        }
        if a == Label::TRUE || a == b {
            return Ok(b);
        }
        if self.exact {
            let (x, y) = (self.signature(a), self.signature(b));
            match x & y {
                0 => return Ok(Label::FALSE),
                both if both == x => return Ok(a),
                both if both == y => return Ok(b),
                _ => {}
            }
        }
        self.conjoin(a, b)
    }

    fn conjoin(&mut self, a: Label, b: Label) -> Bounded<Label> {
        let hash = (u64::from(a.0) << 32 | u64::from(b.0)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let slot = |cache: &[[Label; 3]]| (hash >> (64 - cache.len().trailing_zeros())) as usize;
        let [x, y, known] = self.conjunctions[slot(&self.conjunctions)];
        if (x, y) == (a, b) {
            return Ok(known);
        }
        self.budget.spend(1)?;
        let variable = self.branch(a).variable.min(self.branch(b).variable);
        let ((a0, a1), (b0, b1)) = (self.cofactors(a, variable), self.cofactors(b, variable));
        let (low, high) = (self.and(a0, b0)?, self.and(a1, b1)?);
        let result = self.node(variable, low, high)?;
        let slot = slot(&self.conjunctions);
        self.conjunctions[slot] = [a, b, result];
        Ok(result)
    }

    #[inline]
    pub fn or(&mut self, a: Label, b: Label) -> Bounded<Label> {
        Ok(!self.and(!a, !b)?)
    }

    pub fn all(&mut self, labels: Vec<Label>) -> Bounded<Label> {
        Ok(fold_balanced(labels, |a, b| self.and(a, b))?.unwrap_or(Label::TRUE))
    }

    pub fn any(&mut self, labels: impl IntoIterator<Item = Label>) -> Bounded<Label> {
        Ok(!self.all(labels.into_iter().map(Not::not).collect())?)
    }

    pub fn if_then_else(&mut self, variable: u32, high: Label, low: Label) -> Bounded<Label> {
        if variable < self.branch(high).variable.min(self.branch(low).variable) {
            return self.node(variable, low, high);
        }
        let test = self.variable(variable)?;
        let (high, low) = (self.and(test, high)?, self.and(!test, low)?);
        self.or(high, low)
    }

    #[inline]
    pub fn intersects(&mut self, a: Label, b: Label) -> Bounded<bool> {
        let sampled = self.signature(a) & self.signature(b) != 0;
        Ok(sampled || !self.exact && self.and(a, b)? != Label::FALSE)
    }

    /// Copies `roots` from another table, with each variable `v` renamed to `rename[v]`.
    pub fn import(
        &mut self,
        from: &LabelTable,
        roots: &[Label],
        rename: &[u32],
    ) -> Bounded<FxHashMap<Label, Label>> {
        let build = |variable, high, low| self.if_then_else(rename[variable as usize], high, low);
        from.translate(roots, Label::FALSE, |label| !*label, build)
    }

    /// Cuts `within` into classes of letters that no label of `guards` tells apart.
    /// `visit` gets each class with the positions of the guards that hold on it.
    pub fn split_letters(
        &mut self,
        within: Label,
        guards: &[Label],
        mut visit: impl FnMut(Label, &[u32]) -> Bounded<()>,
    ) -> Bounded<()> {
        let mut holding = Vec::new();
        let mut pending = vec![(within, 0, 0)];
        while let Some((mut class, first, held)) = pending.pop() {
            holding.truncate(held);
            self.budget.spend(1 + (guards.len() - first) / 2)?;
            for (position, &guard) in guards.iter().enumerate().skip(first) {
                let inside = self.and(class, guard)?;
                if inside == Label::FALSE {
                    continue;
                }
                if inside != class {
                    pending.push((self.and(class, !guard)?, position + 1, holding.len()));
                    class = inside;
                }
                holding.push(position as u32);
            }
            visit(class, &holding)?;
        }
        Ok(())
    }
}

/// A variable's value on the 64 sample letters: a truth table for the first six, then noise.
fn sample_column(variable: u32) -> u64 {
    if variable < 6 {
        return !(u64::MAX / ((1 << (1 << variable)) + 1));
    }
    let seed = u64::from(variable).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (seed ^ seed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(31) ^ seed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operations_agree_with_truth_tables() {
        for variables in [3, 6, 7] {
            let budget = Budget::unlimited("testing");
            let (mut labels, mut rng) = (Labels::new(&budget), fastrand::Rng::with_seed(2));
            let table = |labels: &Labels, label| -> u128 {
                let holds = |&letter: &u32| labels.holds(label, |v| letter >> v & 1 == 1);
                (0..128).filter(holds).map(|letter| 1 << letter).sum()
            };
            let mut pool: Vec<Label> =
                (0..variables).map(|v| labels.variable(v).unwrap()).collect();
            let mut canonical = FxHashMap::default();
            for _ in 0..1500 {
                let [a, b] = [(); 2].map(|()| pool[rng.usize(..pool.len())].negated_if(rng.bool()));
                let both = labels.and(a, b).unwrap();
                assert_eq!(table(&labels, both), table(&labels, a) & table(&labels, b));
                assert_eq!(labels.intersects(a, b), Ok(both != Label::FALSE));
                assert_eq!(*canonical.entry(table(&labels, both)).or_insert(both), both);
                pool.extend((!both.is_constant()).then_some(both));
            }
        }
    }
}

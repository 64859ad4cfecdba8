//! Edge labels: hash-consed BDDs over the propositions.
//!
//! A label is one integer, equal labels are equal integers, and negation is free.
//! Every operation is metered, so a label that blows up meets the limits.

use crate::bdd::{Branch, Store};
use crate::support::{Bounded, Budget, Distinct, fold_balanced};
use rustc_hash::FxHashMap;
use std::ops::Not;
use std::rc::Rc;

/// A set of letters.
pub type Label = crate::bdd::Function;
/// The nodes behind an automaton's labels.
pub type LabelTable = crate::bdd::Table;

/// A [`LabelTable`] that can grow, with the budget that pays for it.
pub struct Labels<'b> {
    store: Store,
    /// Each node's value on 64 fixed letters, which settles most tests without a descent.
    signatures: Vec<u64>,
    /// Whether only six variables occur, so that those letters are all there are.
    exact: bool,
    interruption: Option<Interruption>,
    /// What [`letters`](Self::letters) has found.
    spelled: FxHashMap<Label, Rc<[bool]>>,
    pub budget: &'b Budget<'b>,
}

/// A conjunction that a limit interrupted.
#[derive(Clone, Copy)]
pub struct Interruption {
    pub nodes_before: usize,
    pub operands: [Label; 2],
}

/// A label that many others are tested against. If it fixes thousands of variables,
/// a test takes the time of the other label's path, and not of its own.
#[derive(Clone)]
pub struct Letters {
    label: Label,
    /// The values that it gives the first variables, if it fixes some and tests no other.
    values: Option<Rc<[bool]>>,
}

impl std::ops::Deref for Labels<'_> {
    type Target = LabelTable;
    fn deref(&self) -> &LabelTable {
        &self.store
    }
}

impl<'b> Labels<'b> {
    pub fn new(budget: &'b Budget) -> Self {
        let (store, spelled) = (Store::new(), FxHashMap::default());
        Self { store, signatures: vec![0], exact: true, interruption: None, spelled, budget }
    }

    /// Goes on from `table`, whose labels keep their meaning.
    pub fn resume(table: &LabelTable, budget: &'b Budget) -> Bounded<Self> {
        let mut labels = Self { store: Store::resume(table.clone(), budget)?, ..Self::new(budget) };
        labels.sign_new_nodes();
        Ok(labels)
    }

    pub fn interruption(&self) -> Option<Interruption> {
        self.interruption
    }

    pub fn into_table(self) -> LabelTable {
        self.store.into_table()
    }

    /// A branch on `variable`, which lies above all of `low` and `high`.
    pub fn node(&mut self, variable: u32, low: Label, high: Label) -> Bounded<Label> {
        let label = self.store.node(variable, low, high, self.budget);
        self.sign_new_nodes();
        label
    }

    /// Follows every operation on the store, also one that was interrupted.
    #[inline]
    fn sign_new_nodes(&mut self) {
        for &Branch { variable, low, high } in self.store.nodes_from(self.signatures.len()) {
            let column = sample_column(variable);
            self.signatures.push(column & self.signature(high) | !column & self.signature(low));
            self.exact &= variable < 6;
        }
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
        self.signatures[label.node()] ^ u64::from(label.is_negated()).wrapping_neg()
    }

    /// Whether equal signatures mean equal labels.
    #[inline]
    pub fn signatures_are_exact(&self) -> bool {
        self.exact
    }

    /// Stepping a circuit meets mostly constants, where a call would be most of the cost.
    #[inline(always)]
    pub fn and(&mut self, a: Label, b: Label) -> Bounded<Label> {
        let (a, b) = (a.min(b), a.max(b));
        if a == Label::FALSE || a == !b {
            return Ok(Label::FALSE);
        }
        if a == Label::TRUE || a == b {
            return Ok(b);
        }
        self.and_of_two(a, b)
    }

    /// Neither is a constant, nor the other or its negation.
    fn and_of_two(&mut self, a: Label, b: Label) -> Bounded<Label> {
        if self.exact {
            let (x, y) = (self.signature(a), self.signature(b));
            match x & y {
                0 => return Ok(Label::FALSE),
                both if both == x => return Ok(a),
                both if both == y => return Ok(b),
                _ => {}
            }
        }
        self.store.begin_operation();
        let (nodes_before, both) = (self.len(), self.store.and(a, b, self.budget));
        if both.is_err() {
            self.interruption = Some(Interruption { nodes_before, operands: [a, b] });
        }
        self.sign_new_nodes();
        both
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
        Ok(sampled || !self.exact && self.store.intersects(a, b, self.budget)?)
    }

    pub fn letters(&mut self, label: Label) -> Bounded<Letters> {
        if self.exact || self.spelled.contains_key(&label) {
            return Ok(Letters { label, values: self.spelled.get(&label).cloned() });
        }
        let (mut values, mut rest) = (Vec::new(), label);
        while !rest.is_constant() {
            let Branch { variable, low, high } = self.branch(rest);
            if variable as usize != values.len() || low != Label::FALSE && high != Label::FALSE {
                break;
            }
            values.push(low == Label::FALSE);
            rest = if low == Label::FALSE { high } else { low };
        }
        self.budget.spend(values.len() / 2)?;
        let values = (rest == Label::TRUE)
            .then(|| self.spelled.entry(label).or_insert(values.into()).clone());
        Ok(Letters { label, values })
    }

    /// Whether `label` holds on any of `letters`.
    #[inline]
    pub fn reads(&mut self, mut label: Label, letters: &Letters) -> Bounded<bool> {
        let Some(values) = &letters.values else { return self.intersects(letters.label, label) };
        while !label.is_constant() {
            let Branch { variable, low, high } = self.branch(label);
            let Some(&value) = values.get(variable as usize) else { break };
            label = if value { high } else { low };
        }
        Ok(label != Label::FALSE)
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

    /// For each of `labels`, which may repeat, a bit for each class of letters that it holds on, and the number of classes.
    /// `None` if they split the letters into more than a word has bits.
    pub fn classes_of(
        &mut self,
        labels: impl Iterator<Item = Label> + Clone,
    ) -> Bounded<Option<(Vec<u64>, usize)>> {
        let mut guards = Vec::from_iter(labels.clone().collect::<Distinct<_>>());
        guards.sort_unstable();
        let (mut classes, mut masks) = (vec![Label::TRUE], Vec::<u64>::new());
        for &guard in &guards {
            self.budget.spend(1 + classes.len() / 2)?;
            let mut mask = 0;
            for class in 0..classes.len() {
                if !self.intersects(classes[class], guard)? {
                    continue;
                }
                mask |= 1 << class;
                if self.intersects(classes[class], !guard)? {
                    if classes.len() == u64::BITS as usize {
                        return Ok(None);
                    }
                    masks
                        .iter_mut()
                        .for_each(|earlier| *earlier |= (*earlier >> class & 1) << classes.len());
                    classes.push(self.and(classes[class], !guard)?);
                    classes[class] = self.and(classes[class], guard)?;
                }
            }
            masks.push(mask);
        }
        let mask = |label| masks[guards.partition_point(|&guard| guard < label)];
        Ok(Some((labels.map(mask).collect(), classes.len())))
    }

    /// Splits `within` into classes of letters that no label of `guards` tells apart.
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
    use crate::support::Phase;

    #[test]
    fn operations_agree_with_truth_tables() {
        for variables in [3, 6, 7] {
            let budget = Budget::unlimited(Phase::Analysing);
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

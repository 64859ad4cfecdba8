//! Finished nodes, and all that only reads them.

use crate::support::{Bounded, Budget};
use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Not;

/// A Boolean function: a node of a [`Table`], negated if the low bit is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Function(pub(super) u32);

impl Function {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    #[inline]
    pub fn is_constant(self) -> bool {
        self.0 < 2
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The same node, not negated.
    #[inline]
    pub fn regular(self) -> Self {
        Self(self.0 & !1)
    }

    /// A number that tells functions of one table apart.
    #[inline]
    pub fn id(self) -> u32 {
        self.0
    }

    /// The position of its node in the table.
    #[inline]
    pub fn node(self) -> usize {
        self.0 as usize / 2
    }

    #[inline]
    pub(super) fn of_node(node: usize) -> Self {
        Self(2 * node as u32)
    }

    #[inline]
    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    /// Goes to a constant by the halves that `choose` picks, and says which it is.
    pub(super) fn descend(
        mut self,
        split: impl Fn(Self) -> Branch,
        mut choose: impl FnMut(Branch) -> bool,
    ) -> bool {
        while !self.is_constant() {
            let branch = split(self);
            self = if choose(branch) { branch.high } else { branch.low };
        }
        self == Self::TRUE
    }
}

impl Not for Function {
    type Output = Self;
    #[inline]
    fn not(self) -> Self {
        self.negated_if(true)
    }
}

/// "If `variable` then `high` else `low`". Constants have the variable `u32::MAX`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Branch {
    pub variable: u32,
    pub low: Function,
    pub high: Function,
}

/// Nodes. Children come first, and no `low` is negated.
#[derive(Clone, Debug)]
pub struct Table(pub(super) Vec<Branch>);

impl Default for Table {
    fn default() -> Self {
        Self(vec![Branch { variable: u32::MAX, low: Function::FALSE, high: Function::FALSE }])
    }
}

impl Table {
    /// The number of nodes, the constant included.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Adds a node that it does not have, and whose halves differ.
    pub(super) fn push(&mut self, Branch { variable, low, high }: Branch) -> Function {
        let negate = low.is_negated();
        self.0.push(Branch { variable, low: low.regular(), high: high.negated_if(negate) });
        Function::of_node(self.len() - 1).negated_if(negate)
    }

    /// Every inner node, children first.
    pub fn functions(&self) -> impl Iterator<Item = Function> {
        (1..self.len()).map(Function::of_node)
    }

    /// The nodes from position `first` on.
    #[inline]
    pub fn nodes_from(&self, first: usize) -> &[Branch] {
        &self.0[first..]
    }

    #[inline]
    pub fn branch(&self, function: Function) -> Branch {
        let Branch { variable, low, high } = self.0[function.node()];
        let negate = function.is_negated();
        Branch { variable, low: low.negated_if(negate), high: high.negated_if(negate) }
    }

    /// The two halves of `function` by `variable`, which is not below its top.
    #[inline]
    pub fn cofactors(&self, function: Function, variable: u32) -> (Function, Function) {
        let branch = self.branch(function);
        if branch.variable == variable { (branch.low, branch.high) } else { (function, function) }
    }

    /// The regular inner nodes under `roots`, children first.
    pub fn nodes_under(&self, roots: impl IntoIterator<Item = Function>) -> Vec<Function> {
        let mut seen = FxHashSet::default();
        let mut pending: Vec<Function> = roots.into_iter().collect();
        while let Some(function) = pending.pop() {
            if !function.is_constant() && seen.insert(function.regular()) {
                let branch = self.branch(function);
                pending.extend([branch.low, branch.high]);
            }
        }
        let mut nodes: Vec<Function> = seen.into_iter().collect();
        nodes.sort_unstable();
        nodes
    }

    /// The variables that any of `roots` depends on, ascending.
    pub fn variables_under(&self, roots: impl IntoIterator<Item = Function>) -> Vec<u32> {
        let nodes = self.nodes_under(roots).into_iter();
        let mut variables: Vec<u32> = nodes.map(|node| self.branch(node).variable).collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    /// Rebuilds `roots` in another kind of Boolean function.
    pub fn translate<T: Clone>(
        &self,
        roots: &[Function],
        falsity: T,
        not: impl Fn(&T) -> T,
        mut if_then_else: impl FnMut(u32, T, T) -> Bounded<T>,
    ) -> Bounded<FxHashMap<Function, T>> {
        let mut done =
            FxHashMap::from_iter([(Function::TRUE, not(&falsity)), (Function::FALSE, falsity)]);
        for node in self.nodes_under(roots.iter().copied()) {
            let Branch { variable, low, high } = self.branch(node);
            let value = if_then_else(variable, done[&high].clone(), done[&low].clone())?;
            done.insert(!node, not(&value));
            done.insert(node, value);
        }
        Ok(done)
    }

    /// The literals of one path to true, preferring false. `function` is satisfiable.
    pub fn path(&self, mut function: Function) -> impl Iterator<Item = (u32, bool)> + '_ {
        std::iter::from_fn(move || {
            let branch = (!function.is_constant()).then(|| self.branch(function))?;
            let value = branch.low == Function::FALSE;
            function = if value { branch.high } else { branch.low };
            Some((branch.variable, value))
        })
    }

    pub fn holds(&self, function: Function, value: impl Fn(u32) -> bool) -> bool {
        function.descend(|f| self.branch(f), |branch| value(branch.variable))
    }

    /// The satisfying assignments of `variables` variables, which include all of `function`'s.
    pub fn count(&self, function: Function, variables: usize, budget: &Budget) -> Bounded<BigUint> {
        let all = BigUint::from(1u8) << variables;
        // A function's children do not depend on its variable, so each halves without a remainder.
        let mean = |_, high, low| budget.spend(4 + variables / 256).map(|()| (high + low) >> 1u8);
        let counts = self.translate(&[function], BigUint::ZERO, |count| &all - count, mean)?;
        Ok(counts[&function].clone())
    }
}

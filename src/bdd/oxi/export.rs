//! Copies functions out of OxiDD, in an order that follows from their structure alone.

use super::arena::Access;
use crate::bdd::{Branch, Function, Table};
use crate::support::{Bounded, Budget};
use rustc_hash::FxHashMap;

pub const WORK_PER_COPIED_NODE: usize = 4;

pub fn export(
    arena: Access,
    roots: &[Function],
    budget: &Budget,
) -> Bounded<(Table, Vec<Function>)> {
    let copies = FxHashMap::from_iter([(Function::FALSE, Function::FALSE)]);
    let mut export = Export { arena, table: Table::default(), copies, budget };
    let roots = roots.iter().map(|&root| export.copy(root)).collect::<Bounded<_>>()?;
    Ok((export.table, roots))
}

struct Export<'a, 'id: 'a> {
    arena: Access<'a, 'id>,
    table: Table,
    /// By regular function.
    copies: FxHashMap<Function, Function>,
    budget: &'a Budget<'a>,
}

impl Export<'_, '_> {
    fn copy(&mut self, function: Function) -> Bounded<Function> {
        if let Some(copy) = self.copies.get(&function.regular()) {
            return Ok(copy.negated_if(function.is_negated()));
        }
        self.budget.spend(WORK_PER_COPIED_NODE)?;
        let Branch { variable, low, high } = self.arena.branch(function);
        let (low, high) = (self.copy(low)?, self.copy(high)?);
        let copy = self.table.push(Branch { variable, low, high });
        self.copies.insert(function.regular(), copy.negated_if(function.is_negated()));
        Ok(copy)
    }
}

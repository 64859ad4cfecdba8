//! The machine as whole BDDs, for export.

use super::machine::Model;
use super::variables::{Purpose, Role};
use crate::automaton::{Label, LabelTable, Labels};
use crate::support::{Bounded, Budget, Id};

/// The initial set, the successor relation and each fairness set.
/// A fairness set is the part of the relation on which its signal is true.
pub struct Dump {
    /// The role of each variable. None is a mark or a helper.
    pub roles: Vec<Role>,
    pub table: LabelTable,
    pub roots: Vec<(String, Label)>,
}

impl Dump {
    pub fn of(model: Model, labels: &LabelTable, budget: &Budget) -> Bounded<Self> {
        model.with_machine(
            Purpose::Dump,
            &[],
            &mut Labels::resume(labels, budget)?,
            |machine, _| {
                let (manager, all_roles) = (machine.manager, &machine.variables.roles);
                let is_kept = |role| !matches!(role, Role::Helper | Role::Mark(_));
                let plan = machine.relation.plan(
                    all_roles,
                    |variable| is_kept(all_roles[variable]),
                    manager,
                );
                let steps = |guard| plan.of(guard, manager);
                let mut functions = vec![("initial".into(), machine.initial.clone())];
                functions.push(("relation".into(), steps(&manager.truth)?));
                for (index, fair) in machine.fairness.iter().enumerate() {
                    functions.push((format!("fair{index}"), steps(fair)?));
                }
                let (mut roles, mut variables) = (Vec::new(), Vec::new());
                for &role in all_roles {
                    variables.push(roles.len() as u32);
                    roles.extend(is_kept(role).then_some(role));
                }
                let (mut table, mut roots) = (Labels::new(budget), Vec::new());
                for (name, function) in functions {
                    roots.push((
                        name,
                        manager.copy_into(&function, &mut table, |variable| {
                            variables[variable.index()]
                        })?,
                    ));
                }
                Ok(Self { roles, table: table.into_table(), roots })
            },
        )
    }
}

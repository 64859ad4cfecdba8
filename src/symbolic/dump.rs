//! The system as whole BDDs, for export.

use super::bdd::{Bdd, Manager};
use super::system::Model;
use super::variables::Role;
use crate::automaton::{Graph, Label, LabelTable, Labels};
use crate::support::{Bounded, Budget, with_stack_for};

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
        model.with_system(&Graph::universal(), labels, budget, |system| {
            let (manager, all_roles) = (system.manager, &system.variables.roles);
            let is_kept = |role| !matches!(role, Role::Helper | Role::Mark(_));
            let schedule = system.relation.schedule(all_roles, is_kept, manager);
            let steps = |guard| system.relation.product(guard, &schedule, manager);
            let mut functions = vec![("initial".into(), system.initial.clone())];
            functions.push(("relation".into(), steps(&manager.truth)?));
            for (index, fair) in system.fairness.iter().enumerate() {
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
                    manager.copy_into(&function, &mut table, |level| variables[level as usize])?,
                ));
            }
            Ok(Self { roles, table: table.into_table(), roots })
        })
    }

    /// `names` has a distinct name for each variable.
    pub fn to_dddmp(
        &self,
        title: &str,
        names: &[String],
        budget: &Budget,
    ) -> Bounded<std::io::Result<Vec<u8>>> {
        let labels: Vec<Label> = self.roots.iter().map(|root| root.1).collect();
        let write = |manager: &Manager| {
            let build = |level, high, low| manager.if_then_else(level, &high, &low);
            let functions =
                self.table.translate(&labels, manager.falsity.clone(), Bdd::not, build)?;
            let roots =
                self.roots.iter().map(|(name, label)| (name.clone(), functions[label].clone()));
            Ok(manager.to_dddmp(title, names, &roots.collect::<Vec<_>>()))
        };
        with_stack_for(names.len(), || Manager::run(names.len() as u32, 1 << 8, budget, write))
    }
}

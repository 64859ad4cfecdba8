//! `--audit`: a line for each finding, and then its core.

use super::answers::{Answer, CoreNote, Finding};
use super::explain::Pool;
use super::input::{Item, Subject};
use super::sheet::Sheet;
use anyhow::Result;
use elco::{Flaw, Given, LimitError, Options};

/// Adds the findings to `sheet`, and gives the limit that may have hidden more.
pub fn run(items: &[Item], sheet: &Sheet, options: &Options) -> Result<Option<LimitError>> {
    let conjuncts = conjuncts_of_the_only(items);
    let items = conjuncts.as_deref().unwrap_or(items);
    let audit = Given::default().and(items.iter().map(Item::property)).audit(options)?;
    for (flaw, core) in audit.findings() {
        let (kind, requirement, trigger) = match flaw {
            Flaw::Clash => ("clash", None, None),
            Flaw::Redundant(own) => ("redundant", Some(*own), None),
            Flaw::NeverTriggered(own, trigger) => {
                ("never triggered", Some(*own), Some(trigger.clone()))
            }
            other => unreachable!("{other:?} has no line"),
        };
        let requirement = requirement.map(|own| items[own].source(&[]));
        let members = Pool::Given(items).named(core.members(), Some(core));
        let core = CoreNote { members, is_minimal: core.is_minimal(), is_vacuous: Some(false) };
        sheet.answers().push(Answer::finding(Finding { kind, requirement, trigger }, core));
    }
    Ok(audit.limit().cloned())
}

/// One long formula stands for the list of its conjuncts.
fn conjuncts_of_the_only(items: &[Item]) -> Option<Vec<Item>> {
    let [Item { subject: Subject::Formula(only), file, number, line }] = items else { return None };
    let item = |own| Item {
        subject: Subject::Formula(Box::new(own)),
        file: file.clone(),
        number: *number,
        line: *line,
    };
    Some(only.conjuncts().into_iter().map(item).collect())
}

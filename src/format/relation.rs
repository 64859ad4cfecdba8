//! The successor relation as BDDs: DDDMP, and biodivine-lib-bdd's text form.

use super::identifiers::Identifiers;
use crate::automaton::Label;
use crate::circuit::Circuit;
use crate::error::{Limit, LimitError, Result};
use crate::support::Budget;
use crate::symbolic::{Dump, Role};
use rustc_hash::FxHashMap;
use std::io::Write;

/// A name for each variable: its kind and its position in that kind, then what it is.
pub fn variable_names(dump: &Dump, circuit: &Circuit, propositions: &[String]) -> Vec<String> {
    let mut identifiers = Identifiers::default();
    let name = |role: &Role| match *role {
        Role::Proposition(index) => format!("prop{index}_{}", propositions[index]),
        Role::Guess(index) => format!("guess{index}_{}", circuit.guesses[index].name),
        Role::Current(index) => format!("cur{index}_{}", circuit.latches[index].name),
        Role::Next(index) => format!("next{index}_{}", circuit.latches[index].name),
        Role::Mark(_) | Role::Helper => unreachable!("a dump has neither"),
    };
    dump.roles.iter().map(|role| identifiers.fresh(&name(role))).collect()
}

pub fn to_dddmp(dump: &Dump, names: &[String], budget: &Budget) -> Result<Vec<u8>> {
    budget.spend(10 * dump.table.len()).map_err(|stop| budget.explain(stop))?;
    let mut out = Vec::new();
    super::dddmp::write(dump, names, &mut out)?;
    Ok(out)
}

/// A line of variable names, then a line for each function that `Bdd::from_string` reads after the colon.
pub fn to_lib_bdd(dump: &Dump, names: &[String], budget: &Budget) -> Result<Vec<u8>> {
    const MOST_VARIABLES: usize = 65_533;
    let count = names.len();
    if count > MOST_VARIABLES {
        let detail = format!(
            "lib-bdd holds {MOST_VARIABLES} variables and this needs {count}; DDDMP has no such bound"
        );
        return Err(LimitError { limit: Limit::Size, phase: "writing", detail }.into());
    }
    let mut out = Vec::new();
    writeln!(out, "# elco lib-bdd, format version 1\nvariables: {}", names.join(" "))?;
    for (name, root) in &dump.roots {
        write!(out, "{name}: |{count},0,0|")?;
        if *root != Label::FALSE {
            write!(out, "{count},1,1|")?;
        }
        // lib-bdd has no complement edges, and its canonical order is post-order with the high child first.
        let mut numbers = FxHashMap::from_iter([(Label::FALSE, 0), (Label::TRUE, 1)]);
        let mut pending = vec![*root];
        while let Some(&label) = pending.last().filter(|label| !numbers.contains_key(label)) {
            budget.spend(10).map_err(|stop| budget.explain(stop))?;
            let branch = dump.table.branch(label);
            match (numbers.get(&branch.high), numbers.get(&branch.low)) {
                (None, _) => pending.push(branch.high),
                (_, None) => pending.push(branch.low),
                (Some(high), Some(low)) => {
                    write!(out, "{},{low},{high}|", branch.variable)?;
                    numbers.insert(label, numbers.len());
                    pending.pop();
                }
            }
        }
        writeln!(out)?;
    }
    Ok(out)
}

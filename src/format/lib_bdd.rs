//! The successor relation in biodivine-lib-bdd's text form.

use crate::automaton::Label;
use crate::engine::symbolic::Dump;
use crate::error::{Error, Limit, LimitError};
use crate::support::{Budget, Outcome, Phase};
use rustc_hash::FxHashMap;
use std::io::Write;

/// A line of variable names, then a line for each function that `Bdd::from_string` reads after the colon.
pub fn write(dump: &Dump, names: &[String], budget: &Budget, out: &mut Vec<u8>) -> Outcome<()> {
    const MOST_VARIABLES: usize = 65_533;
    let count = names.len();
    if count > MOST_VARIABLES {
        let detail = format!(
            "lib-bdd holds {MOST_VARIABLES} variables and this needs {count}; DDDMP has no such bound"
        );
        return Err(Error::from(LimitError::new(Limit::Size, Phase::Writing, detail)).into());
    }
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
            budget.spend(10)?;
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
    Ok(())
}

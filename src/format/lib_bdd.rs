//! The successor relation as values of biodivine-lib-bdd, and in its text form.

use crate::automaton::{Label, LabelTable};
use crate::engine::symbolic::Dump;
use crate::error::{Error, Limit, LimitError};
use crate::support::{Budget, Outcome, Phase};
use biodivine_lib_bdd::{Bdd, BddNode, BddPointer, BddVariable};
use rustc_hash::FxHashMap;
use std::io::Write;

const MOST_VARIABLES: u16 = 65_533;

/// A line of variable names, then a line for each function that `Bdd::from_string` reads after the colon.
pub fn write(dump: &Dump, names: &[String], budget: &Budget, out: &mut Vec<u8>) -> Outcome<()> {
    writeln!(out, "# elco lib-bdd, format version 1\nvariables: {}", names.join(" "))?;
    for (name, root) in &dump.roots {
        write!(out, "{name}: ")?;
        convert(&dump.table, *root, names.len(), budget)?.write_as_string(out)?;
        writeln!(out)?;
    }
    Ok(())
}

pub fn convert(table: &LabelTable, root: Label, variables: usize, budget: &Budget) -> Outcome<Bdd> {
    let Some(count) = u16::try_from(variables).ok().filter(|&count| count <= MOST_VARIABLES) else {
        let detail = format!(
            "lib-bdd holds {MOST_VARIABLES} variables and this needs {variables}; DDDMP has no such bound"
        );
        return Err(Error::from(LimitError::new(Limit::Size, Phase::Writing, detail)).into());
    };
    let mut nodes = vec![BddNode::mk_zero(count)];
    nodes.extend((root != Label::FALSE).then(|| BddNode::mk_one(count)));
    // lib-bdd has no complement edges, and its canonical order is post-order with the high child first.
    let mut pointers = FxHashMap::from_iter([
        (Label::FALSE, BddPointer::zero()),
        (Label::TRUE, BddPointer::one()),
    ]);
    let mut pending = vec![root];
    while let Some(&label) = pending.last().filter(|label| !pointers.contains_key(label)) {
        budget.spend(10)?;
        let branch = table.branch(label);
        match (pointers.get(&branch.high), pointers.get(&branch.low)) {
            (None, _) => pending.push(branch.high),
            (_, None) => pending.push(branch.low),
            (Some(&high), Some(&low)) => {
                pointers.insert(label, BddPointer::from_index(nodes.len()));
                nodes.push(BddNode::mk_node(
                    BddVariable::from_index(branch.variable as usize),
                    low,
                    high,
                ));
                pending.pop();
            }
        }
    }
    Ok(Bdd::from_nodes(&nodes).map_err(Error::Internal)?)
}

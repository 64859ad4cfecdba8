//! The successor relation in DDDMP 2.0's text mode, as CUDD and oxidd read it.

use crate::automaton::Label;
use crate::engine::symbolic::Dump;
use crate::support::{Budget, Outcome};
use std::io::Write;

/// `names` has a distinct identifier for each variable.
pub fn write(dump: &Dump, names: &[String], budget: &Budget, out: &mut Vec<u8>) -> Outcome<()> {
    budget.spend(10 * dump.table.len())?;
    let table = &dump.table;
    let nodes = table.nodes_under(dump.roots.iter().map(|root| root.1));
    let mut support: Vec<u32> = nodes.iter().map(|&node| table.branch(node).variable).collect();
    support.sort_unstable();
    support.dedup();

    // DDDMP's constant is true, and no high edge is negated. So a node is written as
    // whichever of its two signs is true when all variables are.
    let mut numbers = vec![0; table.len()];
    numbers[Label::FALSE.node()] = -1i64;
    let signed = |numbers: &[i64], label: Label| match label.is_negated() {
        true => -numbers[label.node()],
        false => numbers[label.node()],
    };
    let mut lines = Vec::new();
    for (number, &node) in (2..).zip(&nodes) {
        let branch = table.branch(node);
        let (high, low) = (signed(&numbers, branch.high), signed(&numbers, branch.low));
        let (sign, position) = (high.signum(), support.partition_point(|&v| v < branch.variable));
        numbers[node.node()] = sign * number;
        writeln!(lines, "{number} {position} {} {}", sign * high, sign * low)?;
    }

    let ids = list(&support);
    writeln!(out, ".ver DDDMP-2.0\n.mode A\n.varinfo 4\n.dd elco_dddmp_format_version_1")?;
    writeln!(out, ".nnodes {}\n.nvars {}", 1 + nodes.len(), names.len())?;
    writeln!(out, ".nsuppvars {}", support.len())?;
    writeln!(out, ".suppvarnames{}", list(support.iter().map(|&v| &names[v as usize])))?;
    writeln!(out, ".orderedvarnames{}\n.ids{ids}\n.permids{ids}", list(names))?;
    writeln!(out, ".nroots {}", dump.roots.len())?;
    writeln!(out, ".rootids{}", list(dump.roots.iter().map(|root| signed(&numbers, root.1))))?;
    writeln!(out, ".rootnames{}", list(dump.roots.iter().map(|root| &root.0)))?;
    writeln!(out, ".nodes\n1 1 0 0")?;
    out.append(&mut lines);
    Ok(writeln!(out, ".end")?)
}

/// Each item after a space.
fn list(items: impl IntoIterator<Item: std::fmt::Display>) -> String {
    items.into_iter().map(|item| format!(" {item}")).collect()
}

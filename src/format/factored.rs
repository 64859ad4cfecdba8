//! A label as a nested formula, which follows the narrow places of its BDD.
//!
//! If at some level all paths that have not ended meet in one function `rest`, the label is
//! `sure | open & rest`, where `sure` and `open` are the label with `rest` false and true.
//! So a conjunction of independent parts, or a comparison of two words, takes linear text.

use super::syntax::{Syntax, WORK_PER_LITERAL};
use crate::automaton::{Label, Labels};
use crate::support::{Bounded, Stop};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

pub struct Factored<'a> {
    syntax: &'a Syntax<'a>,
    text: String,
    literals_left: usize,
}

/// Why a formula was not finished.
enum Unfinished {
    TooLong,
    Stopped(Stop),
}

impl From<Stop> for Unfinished {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl<'a> Factored<'a> {
    /// The formula of `label`, which is no constant, unless it has more than `most` literals.
    pub fn text(
        syntax: &'a Syntax,
        label: Label,
        most: usize,
        labels: &mut Labels,
    ) -> Bounded<Option<String>> {
        let mut formula = Self { syntax, text: String::new(), literals_left: most };
        let cap = (most as u64).saturating_mul(WORK_PER_LITERAL);
        let finished =
            labels.budget.attempt(cap, || match formula.write(label, false, labels) {
                Err(Unfinished::Stopped(stop)) => Err(stop),
                written => Ok(written.is_ok()),
            })?;
        Ok((finished == Some(true)).then_some(formula.text))
    }

    /// A `conjunct` gets parentheses if it is a disjunction.
    fn write(
        &mut self,
        label: Label,
        conjunct: bool,
        labels: &mut Labels,
    ) -> Result<(), Unfinished> {
        labels.budget.spend(20)?;
        let top = labels.branch(label);
        if top.low.is_constant() && top.high.is_constant() {
            self.literals_left = self.literals_left.checked_sub(1).ok_or(Unfinished::TooLong)?;
            self.syntax.write_cube(&[(top.variable, top.high == Label::TRUE)], &mut self.text);
            return Ok(());
        }
        let mut products = match narrow_place(label, labels)? {
            Some(rest) => {
                let sure = replaced(label, rest, Label::FALSE, labels)?;
                let open = replaced(label, rest, Label::TRUE, labels)?;
                vec![[sure, Label::TRUE], [open, rest]]
            }
            None => {
                let test = labels.variable(top.variable)?;
                vec![[!test, top.low], [test, top.high]]
            }
        };
        products.retain(|factors| !factors.contains(&Label::FALSE));
        let enclosed = conjunct && products.len() > 1;
        self.text.push_str(if enclosed { "(" } else { "" });
        for (position, product) in products.into_iter().enumerate() {
            self.text.push_str(if position > 0 { " | " } else { "" });
            if let [Label::TRUE, only] | [only, Label::TRUE] = product {
                self.write(only, false, labels)?;
            } else {
                self.write(product[0], true, labels)?;
                self.text.push_str(self.syntax.and);
                self.write(product[1], true, labels)?;
            }
        }
        self.text.push_str(if enclosed { ")" } else { "" });
        Ok(())
    }
}

/// The first function below `label` that every path passes unless it has ended before.
fn narrow_place(label: Label, labels: &Labels) -> Bounded<Option<Label>> {
    let mut frontier = BTreeSet::from([(labels.branch(label).variable, label)]);
    let mut passed = labels.branch(label).variable;
    while let Some((variable, first)) = frontier.pop_first() {
        if frontier.is_empty() && variable > passed {
            return Ok(Some(first));
        }
        passed = variable;
        labels.budget.spend(5)?;
        let branch = labels.branch(first);
        let children = [branch.low, branch.high].into_iter().filter(|child| !child.is_constant());
        frontier.extend(children.map(|child| (labels.branch(child).variable, child)));
    }
    Ok(None)
}

/// `label` with `constant` in the place of `rest`.
fn replaced(label: Label, rest: Label, constant: Label, labels: &mut Labels) -> Bounded<Label> {
    fn rebuild(
        label: Label,
        done: &mut FxHashMap<Label, Label>,
        labels: &mut Labels,
    ) -> Bounded<Label> {
        if let Some(&known) = done.get(&label).or(label.is_constant().then_some(&label)) {
            return Ok(known);
        }
        let branch = labels.branch(label);
        let (low, high) = (rebuild(branch.low, done, labels)?, rebuild(branch.high, done, labels)?);
        let result = labels.node(branch.variable, low, high)?;
        done.insert(label, result);
        Ok(result)
    }
    rebuild(label, &mut FxHashMap::from_iter([(rest, constant)]), labels)
}

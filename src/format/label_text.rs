//! Labels as text: a short sum of products, a factored formula, or aliases when both are huge.

use super::factored::Factored;
use crate::automaton::{Label, Labels};
use crate::support::Bounded;
use rustc_hash::FxHashMap;

/// How a format writes formulas.
pub struct Syntax<'a> {
    pub proposition: &'a dyn Fn(u32, &mut String),
    pub and: &'static str,
    pub truth: &'static str,
    pub falsity: &'static str,
}

pub struct LabelTexts {
    pub texts: FxHashMap<Label, String>,
    /// Names and definitions, each after those that it uses.
    pub aliases: Vec<(String, String)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aliases {
    IfHuge,
    Never,
}

/// A sum of products is what people and readers expect, so it may have this many
/// literals, and some more for each node of its BDD.
const SHORT_SUM: usize = 256;
const LITERALS_PER_NODE: usize = 8;
/// Some readers know no aliases, so only a formula of some 100 kB gives way to them.
const HUGE_FORMULA: usize = 20_000;
/// A form that takes longer than this for each literal it may have is given up.
pub const WORK_PER_LITERAL: u64 = 2000;

impl Syntax<'_> {
    /// A label without a formula of tolerable length gets an alias for each node of its BDD.
    pub fn render(
        &self,
        roots: &[Label],
        aliases: Aliases,
        labels: &mut Labels,
    ) -> Bounded<LabelTexts> {
        let (mut texts, mut large) = (FxHashMap::default(), Vec::new());
        for &label in roots {
            // Measuring the BDD is worth it only for the rare long sum.
            let mut text = self.sum(label, SHORT_SUM, labels)?;
            if text.is_none() {
                let allowance = LITERALS_PER_NODE * labels.nodes_under([label]).len();
                text = self.sum(label, SHORT_SUM + allowance, labels)?;
                if text.is_none() {
                    let most = (aliases == Aliases::IfHuge).then_some(HUGE_FORMULA + allowance);
                    text = Factored::text(self, label, most.unwrap_or(usize::MAX), labels)?;
                }
            }
            match text {
                Some(text) => _ = texts.insert(label, text),
                None => large.push(label),
            }
        }
        let nodes = labels.nodes_under(large.iter().copied());
        let name = |label: Label| {
            let position = nodes.binary_search(&label.regular()).unwrap_or_default();
            format!("{}@n{position}", if label.is_negated() { "!" } else { "" })
        };
        let define = |&node: &Label| {
            let branch = labels.branch(node);
            let half = |(value, rest): (bool, Label)| {
                let mut text = String::new();
                self.write_cube(&[(branch.variable, value)], &mut text);
                if rest == Label::TRUE { text } else { [&text, self.and, &name(rest)].concat() }
            };
            let halves = [(true, branch.high), (false, branch.low)].into_iter();
            (
                name(node),
                halves
                    .filter(|half| half.1 != Label::FALSE)
                    .map(half)
                    .collect::<Vec<_>>()
                    .join(" | "),
            )
        };
        let aliases = nodes.iter().map(define).collect();
        texts.extend(large.into_iter().map(|label| (label, name(label))));
        Ok(LabelTexts { texts, aliases })
    }

    /// An irredundant sum of products, unless it has more than `most` literals.
    pub fn sum(&self, label: Label, most: usize, labels: &mut Labels) -> Bounded<Option<String>> {
        if label.is_constant() {
            return Ok(Some(if label == Label::TRUE { self.truth } else { self.falsity }.into()));
        }
        let mut cover =
            Cover { syntax: self, cube: Vec::new(), text: String::new(), literals_left: most };
        let cap = (most as u64).saturating_mul(WORK_PER_LITERAL);
        let whole = labels.budget.attempt(cap, || cover.between(label, label, labels))?.flatten();
        Ok(whole.map(|_| cover.text))
    }

    pub fn write_cube(&self, cube: &[(u32, bool)], text: &mut String) {
        for (position, &(variable, value)) in cube.iter().enumerate() {
            text.push_str(if position > 0 { self.and } else { "" });
            text.push_str(if value { "" } else { "!" });
            (self.proposition)(variable, text);
        }
    }
}

/// The algorithm of Minato and Morreale, writing each product as it is found.
struct Cover<'a> {
    syntax: &'a Syntax<'a>,
    cube: Vec<(u32, bool)>,
    text: String,
    literals_left: usize,
}

impl Cover<'_> {
    /// Covers all of `lower` and nothing outside `upper`, and returns what it covered.
    fn between(
        &mut self,
        lower: Label,
        upper: Label,
        labels: &mut Labels,
    ) -> Bounded<Option<Label>> {
        if lower == Label::FALSE {
            return Ok(Some(lower));
        }
        if upper == Label::TRUE {
            let Some(left) = self.literals_left.checked_sub(self.cube.len()) else {
                return Ok(None);
            };
            self.literals_left = left;
            self.text.push_str(if self.text.is_empty() { "" } else { " | " });
            self.syntax.write_cube(&self.cube, &mut self.text);
            return Ok(Some(upper));
        }
        let variable = labels.branch(lower).variable.min(labels.branch(upper).variable);
        let lowers: [Label; 2] = labels.cofactors(lower, variable).into();
        let uppers: [Label; 2] = labels.cofactors(upper, variable).into();
        let (mut covered, mut missing) = ([Label::FALSE; 2], Label::FALSE);
        for side in 0..2 {
            self.cube.push((variable, side == 1));
            let needs_literal = labels.and(lowers[side], !uppers[1 - side])?;
            let Some(part) = self.between(needs_literal, uppers[side], labels)? else {
                return Ok(None);
            };
            self.cube.pop();
            covered[side] = part;
            let rest = labels.and(lowers[side], !part)?;
            missing = labels.or(missing, rest)?;
        }
        let both = labels.and(uppers[0], uppers[1])?;
        let Some(shared) = self.between(missing, both, labels)? else { return Ok(None) };
        let (low, high) = (labels.or(covered[0], shared)?, labels.or(covered[1], shared)?);
        labels.node(variable, low, high).map(Some)
    }
}

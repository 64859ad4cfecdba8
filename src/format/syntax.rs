//! Literals and sums of products, in the syntax of any format.

use crate::automaton::{Label, Labels};
use crate::support::Bounded;

/// A form that takes longer than this for each literal it may have is given up.
pub const WORK_PER_LITERAL: u64 = 2000;

/// How a format writes formulas.
pub struct Syntax<'a> {
    pub proposition: &'a dyn Fn(u32, &mut String),
    pub and: &'static str,
    pub truth: &'static str,
    pub falsity: &'static str,
}

impl Syntax<'_> {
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

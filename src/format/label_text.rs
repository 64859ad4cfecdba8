//! Labels as text: a short sum of products, a factored formula, or aliases when both are huge.

use super::factored::Factored;
use super::syntax::Syntax;
use crate::automaton::{Label, Labels};
use crate::support::Bounded;
use rustc_hash::FxHashMap;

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
pub const SHORT_SUM: usize = 256;
const LITERALS_PER_NODE: usize = 8;
/// Some readers know no aliases, so only a formula of some 100 kB gives way to them.
const HUGE_FORMULA: usize = 20_000;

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
}

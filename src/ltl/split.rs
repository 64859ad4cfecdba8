//! The parts of a formula: its conjuncts, and their triggers.

use super::syntax::{Binary, Ltl, Node, NodeId, Tree, Unary, Window};
use crate::support::{Distinct, Id};
use rustc_hash::{FxHashMap, FxHashSet};

/// A subformula, perhaps negated, and then perhaps under `G`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Part {
    node: NodeId,
    is_negated: bool,
    is_always: bool,
}

impl Ltl {
    /// Formulas that together mean the same. It splits at `&`, also below `G` and as De Morgan's laws allow.
    ///
    /// ```
    /// let formula: elco::Ltl = "a & G(b & !(c | F d))".parse()?;
    /// let texts = Vec::from_iter(formula.conjuncts().iter().map(ToString::to_string));
    /// assert_eq!(texts, ["a", "G b", "G !c", "G !d"]);
    /// # Ok::<(), elco::Error>(())
    /// ```
    pub fn conjuncts(&self) -> Vec<Self> {
        let parts = Vec::from_iter(self.split());
        if parts.is_empty() { vec![self.clone()] } else { parts }
    }

    /// Its conjuncts, if it has several.
    pub(crate) fn split(&self) -> impl Iterator<Item = Self> {
        let parts = Some(self.parts()).filter(|parts| parts.len() > 1);
        parts.into_iter().flatten().map(|part| self.cut_out(part))
    }

    /// For each conjunct `G(trigger -> ...)` or `trigger -> ...`: the trigger's text, and the formula that it never fires.
    pub(crate) fn triggers(&self) -> Vec<(&str, Self)> {
        let trigger = |part: Part| match self.nodes[part.node] {
            Node::Binary(Binary::Implies, node, _) if !part.is_negated => {
                Some(Part { node, is_negated: true, ..part })
            }
            _ => None,
        };
        let triggers: Distinct<Part> = self.parts().into_iter().filter_map(trigger).collect();
        triggers.into_iter().map(|part| (self.written(part.node), self.cut_out(part))).collect()
    }

    fn parts(&self) -> Vec<Part> {
        let whole = Part { node: self.root, is_negated: false, is_always: false };
        let (mut pending, mut seen, mut parts) = (vec![whole], FxHashSet::default(), Vec::new());
        while let Some(part) = pending.pop() {
            if seen.insert(part) {
                let is_written = |own: &Part| self.spans[own.node].is_some();
                match self.open(part).filter(|inner| inner.iter().all(is_written)) {
                    Some([first, second]) => pending.extend([second, first]),
                    None => parts.push(part),
                }
            }
        }
        parts
    }

    /// Two parts, or one twice, that together mean `part`.
    fn open(&self, part: Part) -> Option<[Part; 2]> {
        let same = |node| Part { node, ..part };
        let opposite = |node| Part { node, is_negated: !part.is_negated, ..part };
        let always = |node| [Part { node, is_always: true, ..part }; 2];
        let is = |node: NodeId, value: bool| match self.nodes[node] {
            Node::Not(inner) => self.nodes[inner] == Node::Constant(!value),
            other => other == Node::Constant(value),
        };
        Some(match (self.nodes[part.node], part.is_negated) {
            (Node::Not(a), _) => [opposite(a); 2],
            (Node::Binary(Binary::And, a, b), false) | (Node::Binary(Binary::Or, a, b), true) => {
                [same(a), same(b)]
            }
            (Node::Binary(Binary::Implies, a, b), true) => [opposite(a), same(b)],
            (Node::Unary(Unary::Always, Window::ALL, a), false)
            | (Node::Unary(Unary::Eventually, Window::ALL, a), true) => always(a),
            (Node::Binary(Binary::Release, a, b), false) if is(a, false) => always(b),
            (Node::Binary(Binary::Until, a, b), true) if is(a, true) => always(b),
            _ => return None,
        })
    }

    fn written(&self, node: NodeId) -> &str {
        &self.source[self.spans[node].clone().unwrap_or_default()]
    }

    fn cut_out(&self, part: Part) -> Self {
        let (mut inside, mut next) = (Distinct::from_iter([part.node]), 0);
        while let Some(&node) = inside.get_index(next) {
            self.nodes[node].map(|operand| NodeId::new(inside.insert_full(operand).0));
            next += 1;
        }
        inside.sort_unstable();
        let (mut tree, mut copies) = (Tree::default(), FxHashMap::default());
        for node in inside {
            let copy = match self.nodes[node] {
                Node::Proposition(own) => tree.proposition(&self.propositions()[own.index()]),
                other => tree.add(other.map(|operand| copies[&operand])),
            };
            tree.spans[copy].clone_from(&self.spans[node]);
            copies.insert(node, copy);
        }
        let (mut root, written) = (copies[&part.node], self.written(part.node));
        if part.is_negated {
            root = tree.add(Node::Not(root));
        }
        if part.is_always {
            root = tree.add(Node::Unary(Unary::Always, Window::ALL, root));
        }
        let before = ["", "G "][usize::from(part.is_always)].to_owned()
            + ["", "!"][usize::from(part.is_negated)];
        let text = match before.is_empty() || written.chars().all(|c| c.is_alphanumeric()) {
            true => before + written,
            false => format!("{}({written})", before.trim_end()),
        };
        Self::new(tree, root, text, self.source.clone())
    }
}

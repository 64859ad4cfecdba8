//! A formula as it was read.

use crate::support::{Distinct, Id, IdVec, Numbering, ids};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

ids! {
    /// A subformula. Its operands have smaller numbers, so nothing has to recurse.
    pub struct NodeId;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Eventually,
    Always,
    Once,
    Historically,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    And,
    Or,
    Xor,
    Implies,
    Iff,
    Until,
    WeakUntil,
    Release,
    StrongRelease,
    Since,
    Triggered,
}

/// The distances, in steps, that a unary operator looks at. `X` is `F[1:1]`, `Y` is `O[1:1]`, and `Z` is `H[1:1]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Window {
    pub from: u32,
    pub to: Option<u32>,
}

impl Window {
    pub const ALL: Self = Self { from: 0, to: None };

    pub const fn at(distance: u32) -> Self {
        Self { from: distance, to: Some(distance) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Constant(bool),
    /// A position among the formula's propositions.
    Proposition(u32),
    Not(NodeId),
    Unary(Unary, Window, NodeId),
    Binary(Binary, NodeId, NodeId),
}

impl Node {
    pub(super) fn map(self, mut change: impl FnMut(NodeId) -> NodeId) -> Self {
        match self {
            Self::Constant(_) | Self::Proposition(_) => self,
            Self::Not(a) => Self::Not(change(a)),
            Self::Unary(operator, window, a) => Self::Unary(operator, window, change(a)),
            Self::Binary(operator, a, b) => Self::Binary(operator, change(a), change(b)),
        }
    }
}

/// Subformulas, each stored once.
#[derive(Clone, Default)]
pub struct Tree {
    pub(super) nodes: Numbering<NodeId, Node>,
    /// Where each is written. The gates that compare buses are written nowhere.
    pub(super) spans: IdVec<NodeId, Option<Range<usize>>>,
    pub(super) propositions: Distinct<String>,
}

impl Tree {
    pub fn node(&self, id: NodeId) -> Node {
        self.nodes[id]
    }

    pub fn add(&mut self, node: Node) -> NodeId {
        let id = self.nodes.number(node);
        self.spans.resize(self.nodes.len(), None);
        id
    }

    pub fn proposition(&mut self, name: &str) -> NodeId {
        let position = self.propositions.insert_full(name.to_owned()).0;
        self.add(Node::Proposition(u32::new(position)))
    }

    pub fn locate(&mut self, id: NodeId, span: Range<usize>) {
        self.spans[id].get_or_insert(span);
    }
}

/// A formula of linear temporal logic, with past and bounded operators.
///
/// Get one by parsing a string, from [`Circuit::formula`](crate::Circuit::formula) if it compares buses,
/// or many from [`Reader::formulas`](crate::Reader::formulas). It displays as it was written.
///
/// ```
/// let formula: elco::Ltl = "served: G(request -> F[1:5] grant)".parse()?;
/// assert_eq!(formula.name(), "served");
/// assert_eq!(formula.to_string(), "G(request -> F[1:5] grant)");
/// assert_eq!(formula.propositions(), ["request", "grant"]);
/// # Ok::<(), elco::Error>(())
/// ```
#[derive(Clone)]
pub struct Ltl {
    name: Option<String>,
    text: String,
    /// What the spans refer to.
    pub(super) source: Arc<str>,
    pub(super) nodes: IdVec<NodeId, Node>,
    pub(super) spans: IdVec<NodeId, Option<Range<usize>>>,
    pub(super) root: NodeId,
    propositions: Vec<String>,
}

impl Ltl {
    pub(crate) fn new(tree: Tree, root: NodeId, text: String, source: Arc<str>) -> Self {
        let Tree { nodes, spans, propositions } = tree;
        let (nodes, propositions) = (nodes.into_values().collect(), Vec::from_iter(propositions));
        Self { name: None, text, source, nodes, spans, root, propositions }
    }

    /// The name before its colon, or else its text.
    pub fn name(&self) -> &str {
        self.name.as_ref().unwrap_or(&self.text)
    }

    /// Sets or removes the name.
    pub fn set_name(&mut self, name: Option<String>) {
        self.name = name;
    }

    /// The atomic propositions, in order of appearance. A bus has one for each bit.
    pub fn propositions(&self) -> &[String] {
        &self.propositions
    }

    /// The positions of its propositions, as operators first read them. So bits that are compared are neighbours.
    pub(crate) fn order(&self) -> impl Iterator<Item = u32> {
        let mut order = Distinct::default();
        for node in &self.nodes {
            node.map(|operand| {
                if let Node::Proposition(own) = self.nodes[operand] {
                    order.insert(own);
                }
                operand
            });
        }
        order.extend(u32::range(self.propositions.len()));
        order.into_iter()
    }

    /// The number of its distinct subformulas.
    pub(crate) fn size(&self) -> usize {
        self.nodes.len()
    }
}

/// Its negation, without a name.
impl std::ops::Not for &Ltl {
    type Output = Ltl;

    fn not(self) -> Ltl {
        let mut negation = Ltl { name: None, text: format!("!({self})"), ..self.clone() };
        negation.root = negation.nodes.push_and_get_key(Node::Not(self.root));
        negation.spans.push(None);
        negation
    }
}

impl fmt::Display for Ltl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Debug for Ltl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Ltl").field(&self.text).finish()
    }
}

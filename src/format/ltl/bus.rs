//! Numbers, and the gates that add and compare buses. Bits are lowest first.

use crate::format::WIDEST_BUS;
use crate::format::fault::excerpt;
use crate::ltl::{Binary, Node, NodeId, Tree, Unary, Window};
use num_bigint::BigUint;

/// As in Verilog, a number without a width has at least so many bits.
const PLAIN_WIDTH: usize = 32;

/// The bits of `12`, `0xC`, `0b1100` or `4'd12` without leading zeros, and its width.
pub fn number(text: &str) -> Result<(Vec<bool>, usize), String> {
    let (shown, plain) = (excerpt(text.as_bytes()), text.replace('_', "").to_ascii_lowercase());
    let malformed = || format!("`{shown}` is no number such as `12`, `0xC` or `4'd12`");
    let too_wide = || format!("`{shown}` has more than {WIDEST_BUS} bits");
    let (width, digits) = match plain.split_once('\'') {
        Some((width, digits)) if width.bytes().all(|byte| byte.is_ascii_digit()) => {
            let width = width.parse().ok().filter(|&width: &usize| width <= WIDEST_BUS);
            (Some(width.ok_or_else(too_wide)?), digits)
        }
        _ if plain.starts_with("0x") || plain.starts_with("0b") => (None, &plain[1..]),
        _ => (None, &*format!("d{plain}")),
    };
    let (radix, digits) = match digits.split_at_checked(1).ok_or_else(malformed)? {
        ("b", digits) => (2, digits),
        ("o", digits) => (8, digits),
        ("d", digits) => (10, digits),
        ("h" | "x", digits) => (16, digits),
        _ => return Err(malformed()),
    };
    if digits.len() > WIDEST_BUS {
        return Err(too_wide());
    }
    let value = BigUint::parse_bytes(digits.as_bytes(), radix).ok_or_else(malformed)?;
    let bits = Vec::from_iter((0..value.bits().max(1)).map(|bit| value.bit(bit)));
    match width.unwrap_or(bits.len().max(PLAIN_WIDTH)) {
        width if width < bits.len() => Err(format!("`{shown}` does not fit its {width} bits")),
        width if width > WIDEST_BUS => Err(too_wide()),
        width => Ok((bits, width)),
    }
}

/// Makes gates, and folds the constants that numbers bring.
pub struct Gates<'a>(pub &'a mut Tree);

impl Gates<'_> {
    pub fn constant(&mut self, value: bool) -> NodeId {
        self.0.add(Node::Constant(value))
    }

    pub fn not(&mut self, a: NodeId) -> NodeId {
        match self.0.node(a) {
            Node::Constant(value) => self.constant(!value),
            Node::Not(inner) => inner,
            _ => self.0.add(Node::Not(a)),
        }
    }

    /// `operator` is `And`, `Or` or `Xor`.
    pub fn join(&mut self, operator: Binary, a: NodeId, b: NodeId) -> NodeId {
        let (value, other) = match (self.0.node(a), self.0.node(b)) {
            (Node::Constant(value), _) => (value, b),
            (_, Node::Constant(value)) => (value, a),
            _ => return self.0.add(Node::Binary(operator, a, b)),
        };
        match (operator, value) {
            (Binary::And, false) | (Binary::Or, true) => self.constant(value),
            (Binary::Xor, true) => self.not(other),
            _ => other,
        }
    }

    fn bit(&mut self, bus: &[NodeId], index: usize) -> NodeId {
        bus.get(index).copied().unwrap_or_else(|| self.constant(false))
    }

    /// `a + b` or `a - b`, modulo two to the `width`.
    pub fn sum(
        &mut self,
        a: &[NodeId],
        b: &[NodeId],
        subtracts: bool,
        width: usize,
    ) -> Vec<NodeId> {
        let mut carry = self.constant(subtracts);
        let flip = carry;
        let add = |index| {
            let (a, b) = (self.bit(a, index), self.bit(b, index));
            let b = self.join(Binary::Xor, b, flip);
            let (odd, both) = (self.join(Binary::Xor, a, b), self.join(Binary::And, a, b));
            let (sum, more) =
                (self.join(Binary::Xor, odd, carry), self.join(Binary::And, odd, carry));
            carry = self.join(Binary::Or, both, more);
            sum
        };
        (0..width).map(add).collect()
    }

    pub fn equal(&mut self, a: &[NodeId], b: &[NodeId]) -> NodeId {
        let mut differs = self.constant(false);
        for index in 0..a.len().max(b.len()) {
            let (a, b) = (self.bit(a, index), self.bit(b, index));
            let here = self.join(Binary::Xor, a, b);
            differs = self.join(Binary::Or, differs, here);
        }
        self.not(differs)
    }

    pub fn less(&mut self, a: &[NodeId], b: &[NodeId]) -> NodeId {
        let mut less = self.constant(false);
        for index in 0..a.len().max(b.len()) {
            let (a, b) = (self.bit(a, index), self.bit(b, index));
            let zero = self.not(a);
            let (below, not_above) =
                (self.join(Binary::And, zero, b), self.join(Binary::Or, zero, b));
            let stays = self.join(Binary::And, not_above, less);
            less = self.join(Binary::Or, below, stays);
        }
        less
    }

    pub fn one_hot(&mut self, bus: &[NodeId]) -> NodeId {
        let (mut some, mut several) = (self.constant(false), self.constant(false));
        for &bit in bus {
            let again = self.join(Binary::And, some, bit);
            (some, several) =
                (self.join(Binary::Or, some, bit), self.join(Binary::Or, several, again));
        }
        let few = self.not(several);
        self.join(Binary::And, some, few)
    }

    /// Its value a step ago, and in the first step its own.
    pub fn past(&mut self, bit: NodeId) -> NodeId {
        let never = self.constant(false);
        let first = self.0.add(Node::Unary(Unary::Historically, Window::at(1), never));
        let before = self.0.add(Node::Unary(Unary::Once, Window::at(1), bit));
        let at_first = self.join(Binary::And, first, bit);
        self.join(Binary::Or, before, at_first)
    }
}

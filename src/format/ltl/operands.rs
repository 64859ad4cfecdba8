//! What each operator makes of its operands.

use super::bus::{Gates, number};
use super::lexer::{Infix, Name};
use super::names::Vocabulary;
use crate::format::fault::{Parsed, excerpt, invalid, too_large};
use crate::format::{LARGEST_FORMULA, LONGEST_BOUND};
use crate::ltl::{Node, NodeId, Tree, Unary, Window};
use crate::support::Budget;
use std::cmp::Ordering;
use std::ops::Range;

/// A formula, which is a bus of one bit, or a bus, or a sum of buses whose width is not yet known.
pub struct Operand {
    bits: Vec<NodeId>,
    /// What is added, or if `true` subtracted.
    summands: Vec<(bool, Vec<NodeId>)>,
    /// That of the widest bus or number in it.
    width: usize,
    /// A name in it, and its offset, of which no circuit tells whether it is a bus.
    unsized_name: Option<(String, usize)>,
    /// Where it begins in the input.
    pub offset: usize,
    /// Where it stands in the formula's text.
    pub span: Range<usize>,
}

/// One formula in the making.
pub struct Draft<'a> {
    pub tree: Tree,
    /// Its tokens so far, without comments and line ends.
    pub text: String,
    pub vocabulary: &'a Vocabulary<'a>,
    pub budget: &'a Budget<'a>,
    /// Operators, bits and steps of delay so far.
    pub size: usize,
}

impl Operand {
    fn of(bits: Vec<NodeId>) -> Self {
        let width = bits.len();
        Self { bits, summands: Vec::new(), width, unsized_name: None, offset: 0, span: 0..0 }
    }
}

impl Draft<'_> {
    fn gates(&mut self) -> Gates<'_> {
        Gates(&mut self.tree)
    }

    fn pay(&mut self, size: usize, offset: usize) -> Parsed<()> {
        self.size = self.size.saturating_add(size);
        if self.size > LARGEST_FORMULA {
            let what = "operators, bits of buses and steps of delay";
            return too_large(offset, format!("a formula has more than {LARGEST_FORMULA} {what}"));
        }
        Ok(self.budget.spend(20 * size)?)
    }

    pub fn shown(&self, span: Range<usize>) -> String {
        excerpt(self.text[span].as_bytes())
    }

    pub fn name(&mut self, name: &Name, offset: usize) -> Parsed<Operand> {
        let names = self.vocabulary.bits(name, offset)?;
        self.pay(names.len(), offset)?;
        let is_sized = self.vocabulary.circuit.is_some() || name.slice.is_some();
        let unsized_name =
            (!is_sized && !name.text.ends_with(']')).then(|| (name.text.to_string(), offset));
        let bits = names.iter().map(|name| self.tree.proposition(name)).collect();
        Ok(Operand { unsized_name, ..Operand::of(bits) })
    }

    pub fn number(&mut self, text: &str, offset: usize) -> Parsed<Operand> {
        let (bits, width) = number(text).or_else(|cause| invalid(offset, cause))?;
        self.pay(bits.len(), offset)?;
        let bits = bits.into_iter().map(|bit| self.gates().constant(bit)).collect();
        Ok(Operand { width, ..Operand::of(bits) })
    }

    /// `operand` where a formula must stand.
    pub fn formula(&mut self, operand: &Operand) -> Parsed<NodeId> {
        let ([bit], []) = (&operand.bits[..], &operand.summands[..]) else {
            let shown = self.shown(operand.span.clone());
            let message = format!("`{shown}` is a bus or a number, and not true or false");
            return invalid(operand.offset, format!("{message}; compare it, as in `{shown} != 0`"));
        };
        self.locate(operand);
        Ok(*bit)
    }

    /// Notes where `operand` is written, if it is a formula.
    pub fn locate(&mut self, operand: &Operand) {
        if let (&[bit], []) = (&operand.bits[..], &operand.summands[..]) {
            self.tree.locate(bit, operand.span.clone());
        }
    }

    /// `operand` where a bus must stand. As in Verilog, a sum is taken modulo two to the `width`.
    fn bus(&mut self, operand: Operand, width: usize) -> Parsed<Vec<NodeId>> {
        self.pay(width.saturating_mul(1 + operand.summands.len()), operand.offset)?;
        let add = |sum: Vec<_>, (subtracts, bits): (_, Vec<_>)| {
            self.gates().sum(&sum, &bits, subtracts, width)
        };
        Ok(operand.summands.into_iter().fold(operand.bits, add))
    }

    pub fn prefix(
        &mut self,
        (letter, bounds): (u8, Option<Window>),
        operand: &Operand,
        offset: usize,
    ) -> Parsed<Operand> {
        let (a, is_step) = (self.formula(operand)?, b"XYZ".contains(&letter));
        let window = bounds.unwrap_or(if is_step { Window::at(1) } else { Window::ALL });
        if is_step && window != Window::at(window.from) {
            let letter = char::from(letter);
            return invalid(offset, format!("`{letter}` takes one number, as in `{letter}[3]`"));
        }
        self.pay(1 + window.from as usize, offset)?;
        let node = match letter {
            b'!' => Node::Not(a),
            b'X' | b'F' => Node::Unary(Unary::Eventually, window, a),
            b'G' => Node::Unary(Unary::Always, window, a),
            b'Y' | b'O' => Node::Unary(Unary::Once, window, a),
            _ => Node::Unary(Unary::Historically, window, a),
        };
        Ok(Operand::of(vec![self.tree.add(node)]))
    }

    pub fn infix(&mut self, operator: Infix, mut a: Operand, b: Operand) -> Parsed<Operand> {
        self.pay(1 + b.summands.len(), a.offset)?;
        let width = a.width.max(b.width);
        if let Infix::Logic(operator) = operator {
            let node = Node::Binary(operator, self.formula(&a)?, self.formula(&b)?);
            return Ok(Operand::of(vec![self.tree.add(node)]));
        }
        [&a, &b].into_iter().try_for_each(check_sized)?;
        let Infix::Compare(order, holds) = operator else {
            let subtracts = operator == Infix::Minus;
            a.summands.push((subtracts, b.bits));
            a.summands.extend(b.summands.into_iter().map(|(own, bits)| (own != subtracts, bits)));
            return Ok(Operand { width, ..a });
        };
        let (a, b) = (self.bus(a, width)?, self.bus(b, width)?);
        let is_so = match order {
            Ordering::Equal => self.gates().equal(&a, &b),
            Ordering::Less => self.gates().less(&a, &b),
            Ordering::Greater => self.gates().less(&b, &a),
        };
        Ok(Operand::of(vec![if holds { is_so } else { self.gates().not(is_so) }]))
    }

    /// `$name(operand)`, or `$past(operand, steps)`.
    pub fn call(
        &mut self,
        name: &str,
        mut operand: Operand,
        steps: Option<&str>,
        offset: usize,
    ) -> Parsed<Operand> {
        let is_bus = |own: &(String, usize)| name == "onehot" || self.vocabulary.is_bus(&own.0);
        if operand.unsized_name.as_ref().is_some_and(is_bus) {
            check_sized(&operand)?;
        }
        if name == "rose" || name == "fell" {
            self.formula(&operand)?;
        }
        let (width, unsized_name) = (operand.width, operand.unsized_name.take());
        let now = self.bus(operand, width)?;
        let steps = match steps.map_or(Ok(1), str::parse) {
            Ok(steps @ 1..=LONGEST_BOUND) => steps,
            _ => return invalid(offset, format!("`$past` looks back 1 to {LONGEST_BOUND} steps")),
        };
        self.pay(now.len().saturating_mul(steps as usize), offset)?;
        let gates = &mut self.gates();
        let mut past = || -> Vec<_> {
            now.iter().map(|&bit| (0..steps).fold(bit, |bit, _| gates.past(bit))).collect()
        };
        let holds = match name {
            "past" => return Ok(Operand { width, unsized_name, ..Operand::of(past()) }),
            "onehot" => gates.one_hot(&now),
            "stable" | "rose" | "fell" => match (past(), name) {
                (past, "stable") => gates.equal(&past, &now),
                (past, "rose") => gates.less(&past, &now),
                (past, _) => gates.less(&now, &past),
            },
            _ => {
                let known = "`$past`, `$stable`, `$rose`, `$fell` and `$onehot`";
                let name = excerpt(name.as_bytes());
                return invalid(offset, format!("there is no `${name}`, only {known}"));
            }
        };
        Ok(Operand::of(vec![holds]))
    }
}

fn check_sized(operand: &Operand) -> Parsed<()> {
    let Some((name, offset)) = &operand.unsized_name else { return Ok(()) };
    let name = excerpt(name.as_bytes());
    let advice = format!("write a slice such as `{name}[7:0]`, or `<->` between single signals");
    invalid(*offset, format!("without a circuit the width of `{name}` is not known; {advice}"))
}

//! The recursive operations, for any store of nodes.

use super::cache::Key;
use super::{Branch, Function};

/// The operations in the cache. Each set of quantified variables has a further one.
const AND: u32 = 0;
const SHIFT_DOWN: u32 = 1;
const SHIFT_UP: u32 = 2;
const INTERSECTS: u32 = 3;
const RESTRICT: u32 = 4;
const FIRST_QUANTIFIER: u32 = 5;

/// A quantified variable with one way on is passed faster than it is looked up.
/// Some are cached all the same, so that no long chain is walked twice.
const LEVELS_PER_CACHED_PASSAGE: u32 = 7;

/// Some variables to quantify: those whose entry in `stages` is `stage`.
#[derive(Clone, Copy)]
pub struct Quantified<'a> {
    pub stages: &'a [u32],
    pub stage: u32,
    /// One past the last of them.
    pub end: u32,
    /// Tells this set from all others that are used with one store.
    pub id: u32,
}

#[derive(Clone, Copy)]
pub enum Operation<'a> {
    And,
    /// A constant: whether both operands can be true. It makes no node.
    Intersects,
    /// Whether some values of the variables make both operands true.
    AndExists(Quantified<'a>),
    /// Some function that agrees with the first operand where the second is true, and is mostly smaller.
    Restrict,
    /// Renames every variable of the first operand to the one after it, or else to the one before.
    Shift {
        down: bool,
    },
    /// The conjunction of literals, whose variables ascend. It reads no operand.
    Cube(&'a [(u32, bool)]),
}

impl Operation<'_> {
    pub(super) fn apply<N: Nodes>(&self, nodes: &mut N, [f, g]: [Function; 2]) -> Made<N> {
        match *self {
            Self::And => and(nodes, f, g),
            Self::Intersects => Ok(Function::FALSE.negated_if(intersects(nodes, f, g)?)),
            Self::AndExists(ref variables) => and_exists(nodes, f, g, variables),
            Self::Restrict => restrict(nodes, f, g),
            Self::Shift { down } => shift(nodes, f, down),
            Self::Cube(literals) => cube(nodes, literals),
        }
    }
}

/// One thread's access to a store of nodes and to its cache.
pub trait Nodes: Sized {
    /// Why an operation ends early.
    type Halt;

    fn branch(&self, function: Function) -> Branch;

    /// A branch on `variable`, which lies above all of `low` and `high`.
    fn node(&mut self, variable: u32, low: Function, high: Function) -> Made<Self>;

    fn recall(&self, key: Key) -> Option<Function>;

    /// Accounts for a `key` that was not recalled, and that is now split by `variable`.
    fn step(&mut self, key: Key, variable: u32, work: usize) -> Result<(), Self::Halt>;

    /// Gives `result` back.
    fn remember(&mut self, key: Key, result: Function) -> Made<Self>;

    /// `solve` on the low halves and on the high halves, which may happen at the same time.
    #[inline(always)]
    fn halves(
        &mut self,
        (a, b): (Branch, Branch),
        solve: impl Fn(&mut Self, Function, Function) -> Made<Self> + Sync,
    ) -> Result<(Function, Function), Self::Halt> {
        Ok((solve(self, a.low, b.low)?, solve(self, a.high, b.high)?))
    }
}

pub type Made<N> = Result<Function, <N as Nodes>::Halt>;

/// Both functions split by the first variable of either.
#[inline(always)]
fn split(nodes: &impl Nodes, f: Function, g: Function) -> (Branch, Branch) {
    let (a, b) = (nodes.branch(f), nodes.branch(g));
    let flat = |variable, function| Branch { variable, low: function, high: function };
    (
        if a.variable <= b.variable { a } else { flat(b.variable, f) },
        if b.variable <= a.variable { b } else { flat(a.variable, g) },
    )
}

#[inline(always)]
pub fn and<N: Nodes>(nodes: &mut N, f: Function, g: Function) -> Made<N> {
    let (f, g) = (f.min(g), f.max(g));
    if f == Function::FALSE || f == !g {
        Ok(Function::FALSE)
    } else if f == Function::TRUE || f == g {
        Ok(g)
    } else {
        conjoin(nodes, f, g)
    }
}

fn conjoin<N: Nodes>(nodes: &mut N, f: Function, g: Function) -> Made<N> {
    let key = Key { operation: AND, left: f, right: g };
    if let Some(known) = nodes.recall(key) {
        return Ok(known);
    }
    let (a, b) = split(nodes, f, g);
    nodes.step(key, a.variable, 1)?;
    // One operand often implies the other, and then no node need be looked up.
    let result = match nodes.halves((a, b), and)? {
        halves if halves == (a.low, a.high) => f,
        halves if halves == (b.low, b.high) => g,
        (low, high) => nodes.node(a.variable, low, high)?,
    };
    nodes.remember(key, result)
}

pub fn intersects<N: Nodes>(nodes: &mut N, f: Function, g: Function) -> Result<bool, N::Halt> {
    let (f, g) = (f.min(g), f.max(g));
    if f.is_constant() || f.regular() == g.regular() {
        return Ok(f != Function::FALSE && f != !g);
    }
    let key = Key { operation: INTERSECTS, left: f, right: g };
    if let Some(known) = nodes.recall(key) {
        return Ok(known == Function::TRUE);
    }
    let (a, b) = split(nodes, f, g);
    nodes.step(key, a.variable, 1)?;
    let found = intersects(nodes, a.low, b.low)? || intersects(nodes, a.high, b.high)?;
    nodes.remember(key, Function::FALSE.negated_if(found))?;
    Ok(found)
}

#[inline(always)]
fn and_exists<N: Nodes>(
    nodes: &mut N,
    f: Function,
    g: Function,
    variables: &Quantified,
) -> Made<N> {
    let (f, g) = if f == g { (Function::TRUE, g) } else { (f.min(g), f.max(g)) };
    if f == Function::FALSE || f == !g {
        Ok(Function::FALSE)
    } else {
        project(nodes, f, g, variables)
    }
}

fn project<N: Nodes>(nodes: &mut N, f: Function, g: Function, variables: &Quantified) -> Made<N> {
    let (a, b) = split(nodes, f, g);
    if a.variable >= variables.end {
        return and(nodes, f, g);
    }
    let is_quantified = variables.stages[a.variable as usize] == variables.stage;
    if is_quantified && a.variable % LEVELS_PER_CACHED_PASSAGE != 0 {
        if a.low == Function::FALSE || b.low == Function::FALSE {
            return and_exists(nodes, a.high, b.high, variables);
        } else if a.high == Function::FALSE || b.high == Function::FALSE {
            return and_exists(nodes, a.low, b.low, variables);
        }
    }
    let key = Key { operation: FIRST_QUANTIFIER + variables.id, left: f, right: g };
    if let Some(known) = nodes.recall(key) {
        return Ok(known);
    }
    nodes.step(key, a.variable, 2)?;
    let result = if !is_quantified {
        let (low, high) = nodes.halves((a, b), |nodes, f, g| and_exists(nodes, f, g, variables))?;
        nodes.node(a.variable, low, high)?
    } else {
        // In turn on any store: whether the high half is needed must not depend on scheduling.
        match and_exists(nodes, a.low, b.low, variables)? {
            Function::TRUE => Function::TRUE,
            low => {
                let high = and_exists(nodes, a.high, b.high, variables)?;
                !and(nodes, !low, !high)?
            }
        }
    };
    nodes.remember(key, result)
}

/// After Coudert and Madre (ICCAD 1990): where one half of `care` is false, the other half of `f` serves for both.
fn restrict<N: Nodes>(nodes: &mut N, f: Function, care: Function) -> Made<N> {
    if f.is_constant() || care.is_constant() {
        return Ok(f);
    } else if f.regular() == care.regular() {
        return Ok(Function::FALSE.negated_if(f == care));
    }
    let key = Key { operation: RESTRICT, left: f, right: care };
    if let Some(known) = nodes.recall(key) {
        return Ok(known);
    }
    let (a, b) = split(nodes, f, care);
    nodes.step(key, a.variable, 1)?;
    let result = if a.low == a.high {
        let either = !and(nodes, !b.low, !b.high)?;
        restrict(nodes, f, either)?
    } else if b.low == Function::FALSE {
        restrict(nodes, a.high, b.high)?
    } else if b.high == Function::FALSE {
        restrict(nodes, a.low, b.low)?
    } else {
        let (low, high) = nodes.halves((a, b), restrict)?;
        nodes.node(a.variable, low, high)?
    };
    nodes.remember(key, result)
}

fn shift<N: Nodes>(nodes: &mut N, f: Function, down: bool) -> Made<N> {
    if f.is_constant() {
        return Ok(f);
    }
    let operation = if down { SHIFT_DOWN } else { SHIFT_UP };
    let key = Key { operation, left: f.regular(), right: Function::FALSE };
    if let Some(known) = nodes.recall(key) {
        return Ok(known.negated_if(f.is_negated()));
    }
    let branch @ Branch { variable, .. } = nodes.branch(f.regular());
    nodes.step(key, variable, 1)?;
    let (low, high) = nodes.halves((branch, branch), |nodes, f, _| shift(nodes, f, down))?;
    let result = nodes.node(if down { variable + 1 } else { variable - 1 }, low, high)?;
    Ok(nodes.remember(key, result)?.negated_if(f.is_negated()))
}

fn cube<N: Nodes>(nodes: &mut N, literals: &[(u32, bool)]) -> Made<N> {
    literals.iter().rev().try_fold(Function::TRUE, |rest, &(variable, value)| match value {
        true => nodes.node(variable, Function::FALSE, rest),
        false => nodes.node(variable, rest, Function::FALSE),
    })
}

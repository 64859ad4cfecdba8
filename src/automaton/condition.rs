//! Emerson-Lei acceptance conditions.

use crate::options::ParityStyle;
use crate::support::{BitSet, Id, ids};

ids! {
    /// What HOA calls an acceptance set.
    pub struct Colour;
}

pub type Colours = BitSet<Colour>;

/// A positive Boolean formula over "this colour recurs" and "this colour does not".
///
/// [`all`](Self::all) and [`any`](Self::any) keep it flat: no operand is a
/// constant or has its parent's operator, and an operator has no single operand.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Condition {
    Fin(Colour),
    Inf(Colour),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

use Condition::{All, Any, Fin, Inf};

impl Condition {
    pub const TRUE: Self = All(Vec::new());
    pub const FALSE: Self = Any(Vec::new());

    pub fn constant(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    pub fn all(operands: impl IntoIterator<Item = Self>) -> Self {
        Self::join(true, operands)
    }

    pub fn any(operands: impl IntoIterator<Item = Self>) -> Self {
        Self::join(false, operands)
    }

    /// The conjunction, or else the disjunction, of `operands`.
    pub fn join(conjunction: bool, operands: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for operand in operands {
            match (operand, conjunction) {
                (All(inner), true) | (Any(inner), false) if flat.is_empty() => flat = inner,
                (All(inner), true) | (Any(inner), false) => flat.extend(inner),
                (All(inner) | Any(inner), _) if inner.is_empty() => {
                    return Self::constant(!conjunction);
                }
                (other, _) => flat.push(other),
            }
        }
        match flat.len() {
            1 => flat.remove(0),
            _ if conjunction => All(flat),
            _ => Any(flat),
        }
    }

    /// Generalized Büchi over the first `count` colours.
    pub fn all_recur(count: usize) -> Self {
        Self::all(Colour::range(count).map(Inf))
    }

    pub fn max_even(count: usize) -> Self {
        Self::parity(ParityStyle::MAX_EVEN, count)
    }

    /// Over `count` colours, at least one, in the form that HOA gives it.
    pub fn parity(ParityStyle { is_max, is_even }: ParityStyle, count: usize) -> Self {
        let from_the_weakest = (0..count).map(|rank| if is_max { rank } else { count - 1 - rank });
        let mut atoms = from_the_weakest
            .map(|colour| (colour, colour.is_multiple_of(2) == is_even))
            .map(|(colour, accepts)| (Self::atom(Colour::new(colour), accepts), accepts));
        let weakest = atoms.next().expect("there is a colour").0;
        atoms.fold(weakest, |weaker, (atom, accepts)| Self::join(!accepts, [atom, weaker]))
    }

    pub fn is_true(&self) -> bool {
        matches!(self, All(operands) if operands.is_empty())
    }

    pub fn is_false(&self) -> bool {
        matches!(self, Any(operands) if operands.is_empty())
    }

    /// Whether this is a conjunction, and its operands. `None` for an atom.
    pub fn operator(&self) -> Option<(bool, &[Self])> {
        match self {
            All(operands) => Some((true, operands)),
            Any(operands) => Some((false, operands)),
            Fin(_) | Inf(_) => None,
        }
    }

    /// The operands when read as a conjunction, or else as a disjunction.
    pub fn operands(&self, conjunction: bool) -> &[Self] {
        match self.operator() {
            Some((operator, operands)) if operator == conjunction => operands,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn conjuncts(&self) -> &[Self] {
        self.operands(true)
    }

    pub fn disjuncts(&self) -> &[Self] {
        self.operands(false)
    }

    pub fn as_fin(&self) -> Option<Colour> {
        if let Fin(colour) = self { Some(*colour) } else { None }
    }

    pub fn as_inf(&self) -> Option<Colour> {
        if let Inf(colour) = self { Some(*colour) } else { None }
    }

    pub fn negated(&self) -> Self {
        match self {
            Fin(colour) => Inf(*colour),
            Inf(colour) => Fin(*colour),
            All(operands) => Any(operands.iter().map(Self::negated).collect()),
            Any(operands) => All(operands.iter().map(Self::negated).collect()),
        }
    }

    /// Whether a run on which exactly the colours in `recurring` recur is accepting.
    pub fn accepts(&self, recurring: &Colours) -> bool {
        match self {
            Fin(colour) => !recurring.contains(*colour),
            Inf(colour) => recurring.contains(*colour),
            All(operands) => operands.iter().all(|operand| operand.accepts(recurring)),
            Any(operands) => operands.iter().any(|operand| operand.accepts(recurring)),
        }
    }

    /// Replaces each atom, given as its colour and whether it is `Inf`.
    pub fn substitute(&self, replace: &mut impl FnMut(Colour, bool) -> Self) -> Self {
        match self {
            Fin(colour) => replace(*colour, false),
            Inf(colour) => replace(*colour, true),
            All(operands) => Self::all(operands.iter().map(|operand| operand.substitute(replace))),
            Any(operands) => Self::any(operands.iter().map(|operand| operand.substitute(replace))),
        }
    }

    pub fn atom(colour: Colour, recurs: bool) -> Self {
        if recurs { Inf(colour) } else { Fin(colour) }
    }

    /// With each colour `count` further on.
    pub fn shifted(&self, count: usize) -> Self {
        self.renamed(|colour| colour + count)
    }

    pub fn renamed(&self, mut rename: impl FnMut(Colour) -> Colour) -> Self {
        self.substitute(&mut |colour, recurs| Self::atom(rename(colour), recurs))
    }

    /// The condition where only colours of `somewhere` occur, and those of `everywhere` always do.
    pub fn restricted(&self, somewhere: &Colours, everywhere: &Colours) -> Self {
        self.substitute(&mut |colour, recurs| match somewhere.contains(colour) {
            false => Self::constant(!recurs),
            true if everywhere.contains(colour) => Self::constant(recurs),
            true => Self::atom(colour, recurs),
        })
    }

    /// What is left to satisfy for a run that does not count on `Fin(colour)`.
    pub fn without_fin(&self, colour: Colour) -> Self {
        self.substitute(&mut |other, recurs| match other == colour {
            true if !recurs => Self::FALSE,
            _ => Self::atom(other, recurs),
        })
    }

    pub fn for_each_atom(&self, visit: &mut impl FnMut(Colour, bool)) {
        match self {
            Fin(colour) => visit(*colour, false),
            Inf(colour) => visit(*colour, true),
            All(operands) | Any(operands) => {
                operands.iter().for_each(|operand| operand.for_each_atom(visit));
            }
        }
    }

    /// The colours under `Inf`, or else those under `Fin`.
    pub fn colours_under(&self, inf: bool) -> Colours {
        let mut colours = Colours::new();
        self.for_each_atom(&mut |colour, recurs| colours.extend((recurs == inf).then_some(colour)));
        colours
    }

    pub fn atoms(&self) -> usize {
        let mut count = 0;
        self.for_each_atom(&mut |_, _| count += 1);
        count
    }

    pub fn depth(&self) -> usize {
        self.operator().map_or(0, |(_, all)| 1 + all.iter().map(Self::depth).max().unwrap_or(0))
    }

    /// The colours, if this is a conjunction of `Inf` atoms.
    pub fn as_generalized_buchi(&self) -> Option<Vec<Colour>> {
        self.conjuncts().iter().map(Self::as_inf).collect()
    }

    /// A colour whose `Fin` atom is a reason why `recurring` is rejected.
    pub fn violated_fin(&self, recurring: &Colours) -> Option<Colour> {
        match self {
            Fin(colour) => recurring.contains(*colour).then_some(*colour),
            Inf(_) => None,
            All(operands) | Any(operands) => {
                let mut violated: Vec<_> =
                    operands.iter().filter(|c| !c.accepts(recurring)).collect();
                violated.sort_by_cached_key(|operand| operand.atoms());
                violated.into_iter().find_map(|operand| operand.violated_fin(recurring))
            }
        }
    }

    /// The formula in HOA's syntax, with `name` for what stands inside an atom.
    pub fn text(&self, name: &impl Fn(Colour) -> String) -> String {
        let mut text = String::new();
        self.write(&mut text, name);
        text
    }

    fn write(&self, text: &mut String, name: &impl Fn(Colour) -> String) {
        match self {
            Fin(colour) => text.extend(["Fin(", &name(*colour), ")"]),
            Inf(colour) => text.extend(["Inf(", &name(*colour), ")"]),
            All(operands) | Any(operands) => {
                let (empty, separator) = if let All(_) = self { ("t", "&") } else { ("f", "|") };
                text.push_str(if operands.is_empty() { empty } else { "" });
                for (position, operand) in operands.iter().enumerate() {
                    let (open, close) =
                        if operand.operator().is_some() { ("(", ")") } else { ("", "") };
                    text.extend([if position > 0 { separator } else { "" }, open]);
                    operand.write(text, name);
                    text.push_str(close);
                }
            }
        }
    }
}

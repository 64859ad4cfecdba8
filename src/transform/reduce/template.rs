//! One condition that stands for the conditions of many SCCs.
//!
//! A run stays in one SCC, so SCCs can reuse colours. Each condition is laid over a
//! shared formula, and the atoms it does not need are made true or false by showing
//! their colours on all of the SCC's edges or on none.

use crate::automaton::{Colour, Colours, Condition};
use crate::support::{BitSet, Bounded, Budget, Id};

/// A formula in which every atom has a colour of its own.
#[derive(Default)]
pub struct Template {
    root: Option<Shape>,
    colour_count: usize,
}

enum Shape {
    Atom { colour: Colour, inf: bool },
    Operator { conjunction: bool, operands: Vec<Shape> },
}

/// Where a condition lies. It stays valid as the template grows.
pub struct Embedding {
    /// Pairs of a template colour and the condition's colour that it copies.
    copies: Vec<(Colour, Colour)>,
    /// The value of a condition without atoms.
    constant: bool,
}

/// How to lay a condition over a shape.
enum Step {
    /// Both are the same kind of atom.
    Here,
    /// Inside one operand.
    Into(usize),
    /// Each of the condition's operands over an operand of the shape, or as a new one.
    Operands(Vec<(usize, Option<usize>)>),
    /// Sharing nothing.
    Beside,
}

impl Template {
    /// Grows the template, by as few atoms as a greedy search finds, to hold `condition`.
    pub fn embed(&mut self, condition: &Condition, budget: &Budget) -> Bounded<Embedding> {
        let mut copies = Vec::new();
        let root = self.root.take();
        self.root = if condition.is_true() {
            root
        } else if condition.is_false() {
            root.or_else(|| Some(self.fresh(&Condition::Inf(Colour::FIRST), &mut Vec::new())))
        } else if let Some(root) = root {
            Some(self.lay(root, condition, &mut copies, budget)?)
        } else {
            Some(self.fresh(condition, &mut copies))
        };
        Ok(Embedding { copies, constant: condition.is_true() })
    }

    /// The shared condition and its number of colours.
    pub fn condition(&self) -> (Condition, usize) {
        (self.root.as_ref().map_or(Condition::TRUE, Shape::condition), self.colour_count)
    }

    /// Turns an edge's colours under the embedded condition into the template's.
    pub fn painter(&self, embedding: &Embedding) -> impl Fn(&Colours) -> Colours {
        let used = embedding.copies.iter().map(|copy| copy.0).collect();
        let mut always = Colours::new();
        self.root.iter().for_each(|root| root.fix_unused(&used, embedding.constant, &mut always));
        move |colours| {
            let mut painted = always.clone();
            let copies = embedding.copies.iter().filter(|copy| colours.contains(copy.1));
            painted.extend(copies.map(|copy| copy.0));
            painted
        }
    }

    fn fresh(&mut self, condition: &Condition, copies: &mut Vec<(Colour, Colour)>) -> Shape {
        match condition {
            Condition::Fin(own) | Condition::Inf(own) => {
                let colour = Colour::new(self.colour_count);
                copies.push((colour, *own));
                self.colour_count += 1;
                Shape::Atom { colour, inf: condition.as_inf().is_some() }
            }
            Condition::All(operands) | Condition::Any(operands) => Shape::Operator {
                conjunction: matches!(condition, Condition::All(_)),
                operands: operands.iter().map(|operand| self.fresh(operand, copies)).collect(),
            },
        }
    }

    fn lay(
        &mut self,
        shape: Shape,
        condition: &Condition,
        copies: &mut Vec<(Colour, Colour)>,
        budget: &Budget,
    ) -> Bounded<Shape> {
        let (conjunction, wanted) = condition.operator().unwrap_or((true, &[]));
        Ok(match (shape.cheapest(condition, budget)?.1, shape) {
            (Step::Here, Shape::Atom { colour, inf }) => {
                condition.for_each_atom(&mut |own, _| copies.push((colour, own)));
                Shape::Atom { colour, inf }
            }
            (Step::Into(at), Shape::Operator { conjunction, mut operands }) => {
                let grown = self.lay(operands.remove(at), condition, copies, budget)?;
                operands.insert(at, grown);
                Shape::Operator { conjunction, operands }
            }
            (Step::Operands(pairs), shape) => {
                let mut operands = match shape {
                    Shape::Operator { conjunction: own, operands } if own == conjunction => {
                        operands
                    }
                    other => vec![other],
                };
                for (position, host) in pairs {
                    let grown = match host {
                        Some(at) => {
                            self.lay(operands.remove(at), &wanted[position], copies, budget)?
                        }
                        None => self.fresh(&wanted[position], copies),
                    };
                    operands.insert(host.unwrap_or(operands.len()), grown);
                }
                Shape::Operator { conjunction, operands }
            }
            (_, shape) => {
                let operands = vec![shape, self.fresh(condition, copies)];
                Shape::Operator { conjunction: true, operands }
            }
        })
    }
}

impl Shape {
    /// The number of new atoms that `condition` needs, and the first step to that end.
    fn cheapest(&self, condition: &Condition, budget: &Budget) -> Bounded<(usize, Step)> {
        budget.spend(1)?;
        let mut best = (condition.atoms(), Step::Beside);
        if let Some((conjunction, wanted)) = condition.operator() {
            let hosts = match self {
                Self::Operator { conjunction: own, operands } if *own == conjunction => operands,
                other => std::slice::from_ref(other),
            };
            let (mut total, mut pairs, mut taken) = (0, Vec::new(), BitSet::<u32>::new());
            // Operands come smallest first, and the large ones should choose first.
            for (position, operand) in wanted.iter().enumerate().rev() {
                let free = (0..hosts.len()).filter(|&at| !taken.contains(u32::new(at)));
                let (cost, host) = Self::cheapest_host(hosts, free, operand, budget)?;
                taken.extend(host.map(u32::new));
                pairs.push((position, host));
                total += cost;
            }
            best = (total, Step::Operands(pairs));
        }
        match self {
            Self::Atom { inf, .. }
                if condition.operator().is_none() && *inf == condition.as_inf().is_some() =>
            {
                best = (0, Step::Here);
            }
            Self::Operator { operands, .. } if best.0 > 0 => {
                let (cost, host) =
                    Self::cheapest_host(operands, 0..operands.len(), condition, budget)?;
                if let Some(at) = host.filter(|_| cost < best.0) {
                    best = (cost, Step::Into(at));
                }
            }
            _ => {}
        }
        Ok(best)
    }

    fn cheapest_host(
        hosts: &[Self],
        free: impl Iterator<Item = usize>,
        condition: &Condition,
        budget: &Budget,
    ) -> Bounded<(usize, Option<usize>)> {
        // An atom tries the atoms first, which leaves the operators to what needs them.
        let mut free: Vec<usize> = free.collect();
        let is_atom = condition.operator().is_none();
        free.sort_by_key(|&at| matches!(hosts[at], Self::Atom { .. }) != is_atom);
        let mut best = (condition.atoms(), None);
        for at in free {
            let cost = hosts[at].cheapest(condition, budget)?.0;
            if cost < best.0 {
                best = (cost, Some(at));
            }
            if cost == 0 {
                break;
            }
        }
        Ok(best)
    }

    fn condition(&self) -> Condition {
        match self {
            Self::Atom { colour, inf } => Condition::atom(*colour, *inf),
            Self::Operator { conjunction, operands } => {
                Condition::join(*conjunction, operands.iter().map(Self::condition))
            }
        }
    }

    fn has_any(&self, colours: &Colours) -> bool {
        match self {
            Self::Atom { colour, .. } => colours.contains(*colour),
            Self::Operator { operands, .. } => operands.iter().any(|shape| shape.has_any(colours)),
        }
    }

    /// Collects the colours to show always, so that each unused operand is neutral.
    /// If all of this shape is unused, it gets `value`.
    fn fix_unused(&self, used: &Colours, value: bool, always: &mut Colours) {
        match self {
            Self::Atom { colour, inf } if !used.contains(*colour) && *inf == value => {
                always.insert(*colour);
            }
            Self::Atom { .. } => {}
            Self::Operator { conjunction, operands } => {
                let value = if self.has_any(used) { *conjunction } else { value };
                operands.iter().for_each(|shape| shape.fix_unused(used, value, always));
            }
        }
    }
}

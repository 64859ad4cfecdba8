//! Gives every input and latch of a circuit its variable, in a first order.

use super::bdd::Variable;
use super::order::Order;
use crate::circuit::{Latch, Owner, System};
use crate::support::{Id, IdVec};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// Only for fixpoints can the order of the variables change.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Fixpoints,
    Listing,
    Dump,
}

/// What a BDD variable stands for, with its position among the circuit's.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Role {
    Proposition(usize),
    Guess(usize),
    /// A latch. Its `Next` is the variable after it.
    Current(usize),
    Next(usize),
    /// The value of a fairness signal, used only for listing.
    Mark(usize),
    /// The value of a cut point: a summary, one of its members, or a gate.
    Helper,
}

/// A summary with variables of its own, so that the latches that read it do not each depend on all states.
#[derive(Default)]
pub struct CutPoint {
    pub variable: Variable,
    /// A position in the circuit's summaries.
    pub summary: usize,
    /// A variable for each member, in case their disjunction is too large to build.
    pub members: Vec<Variable>,
}

pub struct Variables {
    pub roles: IdVec<Variable, Role>,
    /// `None` for one that the order leaves out.
    pub propositions: Vec<Option<Variable>>,
    pub guesses: Vec<Variable>,
    pub latches: Vec<Variable>,
    pub marks: Vec<Variable>,
    /// By circuit node.
    pub cut_points: FxHashMap<usize, CutPoint>,
    /// By node, for a gate that may become a cut point.
    pub spares: FxHashMap<usize, Variable>,
    /// The variables of each owner, which stay together.
    pub blocks: Vec<Range<u32>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Input {
    Proposition(usize),
    Guess(usize),
}

/// What is to get a variable.
#[derive(Clone, Copy)]
enum Wish {
    Proposition(usize),
    Guess(usize),
    Latch(usize),
    /// A latch that holds an input of the step before. That is then its next variable too.
    Echo {
        input: Input,
        latch: usize,
    },
    Mark(usize),
    Spare {
        node: usize,
    },
    CutPoint {
        node: usize,
    },
    Member {
        node: usize,
        position: usize,
    },
}

impl Variables {
    /// Hub propositions come first, then what has no owner, then the rest, each owner's bits together.
    pub fn new(circuit: &System, order: &Order, purpose: Purpose) -> Self {
        let mut variables = Self {
            roles: IdVec::new(),
            propositions: vec![None; circuit.propositions.len()],
            guesses: vec![Variable::FIRST; circuit.guesses.len()],
            latches: vec![Variable::FIRST; circuit.latches.len()],
            marks: Vec::new(),
            cut_points: FxHashMap::default(),
            spares: FxHashMap::default(),
            blocks: Vec::new(),
        };
        let mut wishes: FxHashMap<Option<Owner>, Vec<Wish>> = FxHashMap::default();
        let mut wish = |owner, wish| wishes.entry(owner).or_default().push(wish);
        let (readers, mut members) = (circuit.readers(), Vec::new());
        for (index, summary) in circuit.summaries.iter().enumerate() {
            let node = summary.any.node();
            // Hashing can make a disjunction the same node as one of its members.
            let is_own_gate = summary.members.iter().all(|(member, _)| member.node() < node);
            if summary.members.len() > 1
                && is_own_gate
                && readers[node] > 0
                && circuit.gates[node].is_some()
                && !variables.cut_points.contains_key(&node)
            {
                let cut = CutPoint {
                    summary: index,
                    members: vec![Variable::FIRST; summary.members.len()],
                    ..CutPoint::default()
                };
                variables.cut_points.insert(node, cut);
                wish(None, Wish::CutPoint { node });
                let own = summary.members.iter().enumerate();
                members.extend(
                    own.map(|(position, member)| (member.1, Wish::Member { node, position })),
                );
            }
        }
        (0..circuit.fairness().len())
            .filter(|_| purpose == Purpose::Listing)
            .for_each(|i| wish(None, Wish::Mark(i)));
        let echo = |latch: &Latch| match latch.owner.filter(|_| purpose == Purpose::Fixpoints)? {
            Owner::Proposition(p) => (circuit.propositions[p.index()] == latch.next)
                .then_some(Input::Proposition(p.index())),
            Owner::Part(_) => circuit
                .guesses
                .binary_search_by_key(&latch.next, |guess| guess.signal)
                .ok()
                .map(Input::Guess),
            Owner::State(_) => None,
        };
        let echoed: FxHashSet<Input> = circuit.latches.iter().filter_map(echo).collect();
        let guesses = circuit
            .guesses
            .iter()
            .enumerate()
            .filter(|(index, _)| !echoed.contains(&Input::Guess(*index)));
        guesses.for_each(|(index, guess)| wish(guess.owner, Wish::Guess(index)));
        for (index, latch) in circuit.latches.iter().enumerate() {
            wish(
                latch.owner,
                echo(latch).map_or(Wish::Latch(index), |input| Wish::Echo { input, latch: index }),
            );
        }
        members.into_iter().for_each(|(state, member)| wish(Some(Owner::State(state)), member));
        for owner in order.hubs.iter().chain(&order.rest) {
            if let Owner::Proposition(index) = owner
                && !echoed.contains(&Input::Proposition(index.index()))
            {
                wish(Some(*owner), Wish::Proposition(index.index()));
            }
        }

        let mut grant_all = |owners: &mut dyn Iterator<Item = Option<Owner>>| {
            for owner in owners {
                let own = wishes.remove(&owner).unwrap_or_default();
                own.chunks(if owner.is_some() { usize::MAX } else { 1 })
                    .for_each(|block| variables.grant(block));
                order
                    .cut_points
                    .get(&owner)
                    .into_iter()
                    .flatten()
                    .for_each(|&node| variables.grant(&[Wish::Spare { node }]));
            }
        };
        let (propositions, states): (Vec<Owner>, _) =
            order.hubs.iter().partition(|hub| matches!(hub, Owner::Proposition(_)));
        grant_all(&mut propositions.into_iter().map(Some).chain([None]));
        grant_all(&mut states.iter().chain(&order.rest).copied().map(Some));
        variables
    }

    fn grant(&mut self, block: &[Wish]) {
        let start = self.roles.next_key();
        for &wish in block {
            let variable = self.roles.next_key();
            let (role, place) = match wish {
                Wish::Proposition(index) => {
                    (Role::Proposition(index), self.propositions[index].insert(variable))
                }
                Wish::Echo { input, latch } => {
                    match input {
                        Input::Proposition(index) => self.propositions[index] = Some(variable + 1),
                        Input::Guess(index) => self.guesses[index] = variable + 1,
                    }
                    (Role::Current(latch), &mut self.latches[latch])
                }
                Wish::Guess(index) => (Role::Guess(index), &mut self.guesses[index]),
                Wish::Latch(index) => (Role::Current(index), &mut self.latches[index]),
                Wish::Mark(index) => (Role::Mark(index), self.marks.push_mut(variable)),
                Wish::Spare { node } => (Role::Helper, self.spares.entry(node).or_default()),
                Wish::CutPoint { node } => {
                    (Role::Helper, &mut self.cut_points.entry(node).or_default().variable)
                }
                Wish::Member { node, position } => {
                    (Role::Helper, &mut self.cut_points.entry(node).or_default().members[position])
                }
            };
            *place = variable;
            self.roles.push(role);
            if let Role::Current(index) = role {
                self.roles.push(Role::Next(index));
            }
        }
        self.blocks.push(start.word()..self.roles.next_key().word());
    }
}

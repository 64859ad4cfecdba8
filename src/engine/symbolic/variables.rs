//! Gives every input and latch of a circuit its level.

use super::order::{Item, Order};
use crate::automaton::State;
use crate::circuit::{Circuit, Signal};
use crate::support::{Id, IdVec};
use rustc_hash::FxHashMap;

/// What a BDD variable stands for, with its position among the circuit's.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Role {
    Proposition(usize),
    Guess(usize),
    /// A latch. Its `Next` is one level down.
    Current(usize),
    Next(usize),
    /// The value of a fairness signal, used only for listing.
    Mark(usize),
    /// The value of a summary, or of one of its members.
    Helper,
}

/// A summary with variables of its own, so that the latches that read it do not each depend on all states.
pub struct Cut {
    pub level: u32,
    /// A position in the circuit's summaries.
    pub summary: usize,
    /// A level for each member, in case their disjunction is too large to build.
    pub members: Vec<u32>,
}

pub struct Variables {
    pub roles: Vec<Role>,
    pub propositions: Vec<u32>,
    pub guesses: Vec<u32>,
    pub latches: Vec<u32>,
    pub marks: Vec<u32>,
    /// By circuit node.
    pub cuts: FxHashMap<usize, Cut>,
    /// The first level of each state.
    pub of_state: IdVec<State, u32>,
}

/// What is to get a level.
#[derive(Clone, Copy)]
enum Wish {
    Guess(usize),
    Latch(usize),
    Member(usize, usize),
}

impl Variables {
    /// Hub propositions come first, then what belongs to no state, then the states with all their bits together.
    pub fn new(circuit: &Circuit, states: usize, order: &Order) -> Self {
        let mut variables = Self {
            roles: Vec::new(),
            propositions: vec![0; circuit.propositions.len()],
            guesses: vec![0; circuit.guesses.len()],
            latches: vec![0; circuit.latches.len()],
            marks: Vec::new(),
            cuts: FxHashMap::default(),
            of_state: vec![0; states].into(),
        };
        let mut wishes = vec![Vec::new(); states + 1];
        let mut wish =
            |owner: Option<State>, wish| wishes[owner.map_or(states, State::index)].push(wish);
        circuit.guesses.iter().enumerate().for_each(|(i, guess)| wish(guess.owner, Wish::Guess(i)));
        circuit.latches.iter().enumerate().for_each(|(i, latch)| wish(latch.owner, Wish::Latch(i)));
        let is_proposition = |item: &&Item| matches!(item, Item::Proposition(_));
        order.hubs.iter().filter(is_proposition).for_each(|item| variables.place(*item, &[]));
        let readers = circuit.readers();
        for (index, summary) in circuit.summaries.iter().enumerate() {
            let node = summary.any.node();
            // Hashing can make a disjunction the same node as one of its members.
            let is_own_gate = |(member, _): &(Signal, State)| member.node() < node;
            let worthwhile = summary.members.len() > 1 && summary.members.iter().all(is_own_gate);
            if worthwhile && readers[node] > 0 && !variables.cuts.contains_key(&node) {
                let (level, members) =
                    (variables.add(Role::Helper), vec![0; summary.members.len()]);
                variables.cuts.insert(node, Cut { level, summary: index, members });
                let members = summary.members.iter().enumerate();
                members.for_each(|(position, member)| {
                    wish(Some(member.1), Wish::Member(node, position))
                });
            }
        }
        variables.marks =
            (0..circuit.fairness.len()).map(|i| variables.add(Role::Mark(i))).collect();
        wishes[states].iter().for_each(|&wish| variables.grant(wish));
        let hub_states = order.hubs.iter().filter(|item| !is_proposition(item));
        hub_states.chain(&order.rest).for_each(|item| variables.place(*item, &wishes));
        variables
    }

    fn add(&mut self, role: Role) -> u32 {
        self.roles.push(role);
        self.roles.len() as u32 - 1
    }

    fn place(&mut self, item: Item, wishes: &[Vec<Wish>]) {
        match item {
            Item::Proposition(index) => {
                self.propositions[index as usize] = self.add(Role::Proposition(index as usize));
            }
            Item::State(state) => {
                self.of_state[state] = self.roles.len() as u32;
                wishes[state.index()].iter().for_each(|&wish| self.grant(wish));
            }
        }
    }

    fn grant(&mut self, wish: Wish) {
        match wish {
            Wish::Guess(index) => self.guesses[index] = self.add(Role::Guess(index)),
            Wish::Latch(index) => {
                self.latches[index] = self.add(Role::Current(index));
                self.add(Role::Next(index));
            }
            Wish::Member(node, position) => {
                let level = self.add(Role::Helper);
                self.cuts.entry(node).and_modify(|cut| cut.members[position] = level);
            }
        }
    }
}

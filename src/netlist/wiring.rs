//! Ties the variables of labels to the signals of a circuit.

use super::design::Netlist;
use crate::automaton::Alphabet;
use crate::circuit::{Copies, Goal, Owner, Reset, Signal, System};
use crate::error::{Error, Result};
use crate::support::{BitSet, Bounded, Budget, Id};
use rustc_hash::FxHashMap;

pub struct Wiring<'a> {
    pub netlist: &'a Netlist,
    /// For each variable, the signal that it names.
    pub signals: Vec<Signal>,
    /// By node, the variable that chooses an input's value, or the first value of an unset latch.
    /// Without one, that is a guess.
    pub choosers: FxHashMap<usize, u32>,
}

/// What the constraints, a goal and some variables depend on, over any number of steps.
#[derive(Clone)]
pub struct Cone {
    /// The variables that must have the values of their signals.
    pub watched: BitSet,
    /// Over the signals of the netlist.
    pub goal: Goal,
    /// Ascending, so that operands come first.
    pub nodes: Vec<usize>,
    /// Positions among the latches, ascending.
    pub latches: Vec<usize>,
}

impl<'a> Wiring<'a> {
    /// Adds a proposition to `alphabet` for each input that has a name.
    pub fn new(netlist: &'a Netlist, alphabet: &mut Alphabet) -> Result<Self> {
        if !alphabet.letters.is_empty() {
            return Err(Error::Usage("an automaton reads named letters (.ba), which cannot be matched with the signals of a circuit".into()));
        }
        let signal = |proposition: &u32| {
            Ok(netlist.names.find(&alphabet.propositions[proposition.index()])?.1)
        };
        let signals = alphabet.order.iter().map(signal).collect::<Result<_>>()?;
        let mut wiring = Self { netlist, signals, choosers: FxHashMap::default() };
        let named = netlist.inputs().iter().map(Some);
        wiring.choose(named.zip(netlist.parts.logic.inputs()), alphabet);
        alphabet.latin1 = alphabet.latin1.union(&netlist.latin1);
        Ok(wiring)
    }

    /// Adds one for each hidden input and each unset latch too, so that a word decides its run.
    pub fn with_every_choice(mut self, alphabet: &mut Alphabet) -> Self {
        let (netlist, parts) = (self.netlist, &self.netlist.parts);
        let hidden = parts.logic.inputs().skip(netlist.inputs().len()).map(|input| (None, input));
        let open = netlist.open_latches().map(|(at, latch)| (netlist.latches().get(at), latch));
        self.choose(hidden.chain(open), alphabet);
        self
    }

    fn choose<'n>(
        &mut self,
        ports: impl Iterator<Item = (Option<&'n String>, Signal)>,
        alphabet: &mut Alphabet,
    ) {
        let known: FxHashMap<String, u32> =
            alphabet.propositions.iter().cloned().zip(alphabet.variables()).collect();
        for (name, signal) in ports {
            let variable = name.and_then(|name| known.get(name).copied()).unwrap_or_else(|| {
                self.signals.push(signal);
                alphabet.push(name.cloned().unwrap_or_default())
            });
            self.choosers.insert(signal.node(), variable);
        }
    }

    /// Without a `goal`, a run has to be one of the circuit's words.
    pub fn cone(&self, watched: BitSet, goal: Option<&Goal>, budget: &Budget) -> Bounded<Cone> {
        let goal = goal.cloned().unwrap_or_else(|| Goal::Fair(self.netlist.recurring()));
        let logic = &self.netlist.parts.logic;
        let roots = watched.iter().map(|variable| self.signals[variable.index()]);
        let is_inside = logic.influence(
            roots
                .chain(logic.constraints.iter().copied())
                .chain(goal.signals().iter().copied())
                .chain([self.netlist.parts.resets_hold]),
        );
        budget.spend(is_inside.len())?;
        Ok(Cone {
            watched,
            goal,
            nodes: (0..is_inside.len()).filter(|&node| is_inside[node]).collect(),
            latches: (0..logic.latches.len())
                .filter(|&latch| is_inside[logic.latches[latch].signal.node()])
                .collect(),
        })
    }

    /// A circuit over the variables whose words are the netlist's, as far as `cone` watches them.
    /// No constraint lies outside the cone, so what does can follow any word.
    pub fn slice(&self, cone: &Cone, budget: &Budget) -> Bounded<System> {
        let (parts, mut slice) = (&self.netlist.parts, System::new(self.signals.len()));
        slice.is_design = true;
        slice.afford(cone.nodes.len() + 3 * cone.watched.len(), budget)?;
        let mut copies = Copies::for_nodes_of(&parts.logic);
        let choice = |slice: &mut System, node: usize| match self.choosers.get(&node) {
            Some(variable) => slice.propositions[variable.index()],
            None => {
                let owner = slice.new_part();
                slice.guess(format!("within.choice{node}"), Some(owner))
            }
        };
        let is_inside = |input: &Signal| cone.nodes.binary_search(&input.node()).is_ok();
        for input in parts.logic.inputs().filter(is_inside) {
            copies.set(input.node(), choice(&mut slice, input.node()));
        }
        let mut started = None;
        let mut registers = Vec::new();
        for &position in &cone.latches {
            let latch = &parts.logic.latches[position];
            // One that only delays an input can share a BDD variable with it.
            let delayed = self.choosers.get(&latch.next.node()).filter(|_| {
                !latch.next.is_inverted() && latch.next.node() <= parts.logic.guesses.len()
            });
            let owner =
                delayed.map_or_else(|| slice.new_part(), |&variable| Owner::Proposition(variable));
            let name = self
                .netlist
                .latches()
                .get(position)
                .cloned()
                .unwrap_or_else(|| format!("l{position}"));
            // An export has no proposition for a first value, and takes it from a guess.
            let chooser = self.choosers.get(&latch.signal.node()).copied();
            let reset = chooser
                .map_or(Reset::To(latch.reset == Reset::To(true)), |own| Reset::Open(Some(own)));
            let register = slice.latch(format!("within.{name}"), Some(owner), reset);
            registers.push(register);
            copies.set(latch.signal.node(), register);
            if latch.reset.value().is_none() && chooser.is_none() {
                let started = *started.get_or_insert_with(|| slice.started("within.started"));
                let first = choice(&mut slice, latch.signal.node());
                copies.set(latch.signal.node(), slice.select(started, register, first));
            }
        }
        for &node in &cone.nodes {
            if let Some((a, b)) = parts.logic.gates[node] {
                copies.set(node, slice.and(copies.of(a), copies.of(b)));
            }
        }
        for (&position, register) in cone.latches.iter().zip(registers) {
            slice.set_next(register, copies.of(parts.logic.latches[position].next));
        }
        parts.logic.constraints.iter().for_each(|&constraint| slice.require(copies.of(constraint)));
        if parts.resets_hold != Signal::TRUE {
            let started = started.unwrap_or_else(|| slice.started("within.started"));
            let is_reset = slice.or(started, copies.of(parts.resets_hold));
            slice.require(is_reset);
        }
        slice.goal = cone.goal.map(|signal| copies.of(signal));
        cone.watched
            .iter()
            .for_each(|variable| slice.show(variable, copies.of(self.signals[variable.index()])));
        Ok(slice)
    }
}

//! The symbolic reading of [`Sets`]: a set is one signal a state.

use super::{Block, Frame, Memory, Monitor, Place, SetMonitor, Sets};
use crate::automaton::{Colour, Colours, Edge, Label, Labels, State};
use crate::circuit::{Aig, Owner, Signal, Summary, System};
use crate::support::{BitSet, Bounded, Budget, Groups, Id, IdVec, bits_for};
use rustc_hash::FxHashMap;

/// The complement of a frame whose monitors are all written in sets.
///
/// The latches are `Reach`, then for each block its sets state by state and its phases
/// in binary, low bit first. There is a fairness signal for each block.
pub fn to_circuit(frame: &Frame, propositions: usize, labels: &mut Labels) -> Bounded<System> {
    let (graph, budget) = (frame.graph, labels.budget);
    let mut circuit = System::new(propositions);
    let guards = circuit.guards(graph, labels)?;
    let initial: BitSet<State> = graph.initial().iter().copied().collect();
    let latch = |q| {
        circuit.latch(
            format!("Reach[{}]", graph.name(q)),
            Some(Owner::State(q)),
            initial.contains(q),
        )
    };
    let reach: IdVec<State, Signal> = graph.states().map(latch).collect();
    let incoming = graph.incoming(budget)?;
    let always = &frame.pruning.always;
    let mut next_reach = IdVec::new();
    for state in graph.states() {
        budget.spend(20 + 5 * incoming[state].len())?;
        let mut edges: Vec<&Edge> = incoming[state].iter().map(|&id| graph.edge(id)).collect();
        // A state that always has a run makes other edges on its letters redundant.
        if let Some(&steady) = edges.iter().find(|edge| always.contains(edge.source)) {
            for edge in std::mem::replace(&mut edges, vec![steady]) {
                edges.extend(labels.intersects(edge.label, !steady.label)?.then_some(edge));
            }
        }
        let taken: Vec<_> =
            edges.iter().map(|e| circuit.and(reach[e.source], guards[&e.label])).collect();
        let mut next = circuit.any(taken);
        if frame.pruning.universal.contains(state) {
            circuit.require(!next);
            next = Signal::FALSE;
        }
        circuit.set_next(reach[state], next);
        next_reach.push(next);
    }
    for (index, block) in frame.blocks.iter().enumerate() {
        let Monitor::Sets(monitor) = &block.monitor else {
            unreachable!("ordered monitors have no circuit")
        };
        let restrict = |all: &IdVec<State, Signal>| block.origins.iter().map(|&q| all[q]).collect();
        let reading = Symbolic {
            circuit: &mut circuit,
            frame,
            block,
            prefix: format!("m{index}"),
            owner: matches!(monitor, SetMonitor::Lone(_))
                .then(|| Owner::State(block.origins[Place::FIRST])),
            guards: &guards,
            present: restrict(&reach),
            upcoming: restrict(&next_reach),
            budget,
            status: Ok(()),
        };
        reading.add_monitor(monitor, &initial)?;
    }
    Ok(circuit)
}

impl Frame<'_> {
    /// The macrostate that has these of [`to_circuit`]'s latches set, in words.
    pub fn describe_latches(&self, latches: &BitSet) -> String {
        let mut values = (0..).map(|latch| latches.contains(latch));
        let mut members = |count| -> Vec<u32> {
            u32::range(count).filter(|_| values.next() == Some(true)).collect()
        };
        let reach = members(self.graph.len());
        let mut monitors = Vec::new();
        for block in &self.blocks {
            let Monitor::Sets(monitor) = &block.monitor else { continue };
            let signature = monitor.signature();
            let set = |_| {
                self.name_of_set(
                    block,
                    members(block.origins.len()).into_iter().map(Place::from_word),
                )
            };
            let sets: Vec<String> = signature.sets.iter().map(set).collect();
            let phase = |&count: &u32| {
                members(bits_for(count.index()).index()).iter().map(|bit| 1 << bit).sum()
            };
            monitors.push(
                monitor.describe(&sets, &signature.phases.iter().map(phase).collect::<Vec<_>>()),
            );
        }
        self.describe(reach.into_iter().map(State::from_word), monitors)
    }
}

struct Symbolic<'a> {
    circuit: &'a mut System,
    frame: &'a Frame<'a>,
    block: &'a Block,
    prefix: String,
    /// Of the signals that are about the whole block.
    owner: Option<Owner>,
    guards: &'a FxHashMap<Label, Signal>,
    present: Vec<Signal>,
    upcoming: Vec<Signal>,
    budget: &'a Budget<'a>,
    /// After a limit is reached, operations give empty sets and the circuit is thrown away.
    status: Bounded<()>,
}

impl Symbolic<'_> {
    fn add_monitor(mut self, monitor: &SetMonitor, initial: &BitSet<State>) -> Bounded<()> {
        let signature = monitor.signature();
        let mut memory: Memory<Self> = Memory { sets: Vec::new(), phases: Vec::new() };
        for (position, set) in signature.sets.iter().enumerate() {
            self.budget.spend(20 * self.block.origins.len())?;
            let latch = |&state| {
                let name = format!("{}.{set}[{}]", self.prefix, self.frame.graph.name(state));
                let reset = position == 0 && signature.loads_initial && initial.contains(state);
                self.circuit.latch(name, Some(Owner::State(state)), reset)
            };
            memory.sets.push(self.block.origins.iter().map(latch).collect());
        }
        for (position, &count) in signature.phases.iter().enumerate() {
            let name = |bit| format!("{}.phase{position}.bit{bit}", self.prefix);
            let bits = (0..bits_for(count as usize))
                .map(|bit| self.circuit.latch(name(bit), self.owner, false));
            memory.phases.push(bits.collect());
        }
        let (sets, phases) = (memory.sets.clone(), memory.phases.clone());
        let accepting = monitor.step(&mut self, &mut memory);
        self.status?;
        accepting.into_iter().for_each(|signal| self.circuit.require_often(signal));
        for (now, next) in sets.iter().chain(&phases).zip(memory.sets.iter().chain(&memory.phases))
        {
            for (bit, &latch) in now.iter().enumerate() {
                self.circuit.set_next(latch, next.get(bit).copied().unwrap_or(Signal::FALSE));
            }
        }
        Ok(())
    }

    fn can_afford(&mut self, gates: usize) -> bool {
        self.status = self.status.and_then(|()| self.circuit.afford(gates, self.budget));
        self.status.is_ok()
    }

    fn zip(
        &mut self,
        a: &[Signal],
        b: &[Signal],
        operator: impl Fn(&mut Aig, Signal, Signal) -> Signal,
    ) -> Vec<Signal> {
        if !self.can_afford(a.len()) {
            return self.empty();
        }
        a.iter().zip(b).map(|(&a, &b)| operator(self.circuit, a, b)).collect()
    }

    /// For each state, whether an edge that `chosen` puts there is taken from `set`.
    fn gather(
        &mut self,
        set: &[Signal],
        chosen: impl Fn(Place, Place, &Colours) -> Option<Place>,
    ) -> Vec<Signal> {
        if !self.can_afford(2 * self.block.edges.len()) {
            return self.empty();
        }
        // The guards between two states are joined first, so that all sets share that gate.
        let mut guards = Vec::new();
        for edge in &self.block.edges {
            if let Some(state) = chosen(edge.source, edge.target, self.block.colours_of(edge)) {
                let guard = self.guards[&self.frame.graph.edge(edge.origin).label];
                guards.push((edge.source, state, guard));
            }
        }
        guards.sort_unstable();
        let mut taken = Vec::new();
        for group in guards.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (source, state, guard) = group[0];
            let guard = group[1..].iter().fold(guard, |all, more| self.circuit.or(all, more.2));
            taken.push((state, self.circuit.and(set[source.index()], guard)));
        }
        let taken = Groups::new(set.len(), taken.into_iter());
        Place::range(set.len())
            .map(|state| self.circuit.any(taken[state].iter().copied()))
            .collect()
    }
}

impl Sets for Symbolic<'_> {
    type Set = Vec<Signal>;
    type Bit = Signal;
    /// Binary, low bit first. Missing bits are false.
    type Phase = Vec<Signal>;

    fn empty(&self) -> Self::Set {
        vec![Signal::FALSE; self.present.len()]
    }

    fn present(&self) -> Self::Set {
        self.present.clone()
    }

    fn upcoming(&self) -> Self::Set {
        self.upcoming.clone()
    }

    fn union(&mut self, a: &Self::Set, b: &Self::Set) -> Self::Set {
        self.zip(a, b, Aig::or)
    }

    fn intersection(&mut self, a: &Self::Set, b: &Self::Set) -> Self::Set {
        self.zip(a, b, Aig::and)
    }

    fn minus(&mut self, a: &Self::Set, b: &Self::Set) -> Self::Set {
        self.zip(a, b, |circuit, a, b| circuit.and(a, !b))
    }

    fn post(&mut self, set: &Self::Set, avoiding: Option<Colour>) -> Self::Set {
        self.gather(set, |_, target, colours| {
            avoiding.is_none_or(|c| !colours.contains(c)).then_some(target)
        })
    }

    fn moving(&mut self, set: &Self::Set, seeing: Option<Colour>) -> Self::Set {
        self.gather(set, |source, _, colours| {
            seeing.is_none_or(|c| colours.contains(c)).then_some(source)
        })
    }

    fn is_empty(&mut self, set: &Self::Set) -> Signal {
        let any = self.circuit.any(set.iter().copied());
        let members = set.iter().copied().zip(self.block.origins.iter().copied());
        let members = members.filter(|member| member.0 != Signal::FALSE).collect();
        self.circuit.summaries.push(Summary { any, members });
        !any
    }

    fn select(&mut self, bit: Signal, yes: &Self::Set, no: &Self::Set) -> Self::Set {
        self.zip(yes, no, |circuit, yes, no| circuit.select(bit, yes, no))
    }

    fn guess(&mut self, allowed: Signal) -> Signal {
        if allowed == Signal::FALSE {
            return allowed;
        }
        let guess = self.circuit.guess(format!("{}.guess", self.prefix), self.owner);
        self.circuit.and(allowed, guess)
    }

    fn guess_subset(&mut self, set: &Self::Set) -> Self::Set {
        let name = format!("{}.choice{}", self.prefix, self.circuit.guesses.len());
        let choose = |(&member, &state): (&Signal, &State)| {
            if member == Signal::FALSE {
                return member;
            }
            let guess = self.circuit.guess(
                format!("{name}[{}]", self.frame.graph.name(state)),
                Some(Owner::State(state)),
            );
            self.circuit.and(member, guess)
        };
        set.iter().zip(&self.block.origins).map(choose).collect()
    }

    fn require_empty(&mut self, set: &Self::Set) -> Option<()> {
        set.iter().for_each(|&member| self.circuit.require(!member));
        self.status.ok()
    }

    fn bit(&self, value: bool) -> Signal {
        Signal::constant(value)
    }

    fn not(&self, bit: Signal) -> Signal {
        !bit
    }

    fn and(&mut self, a: Signal, b: Signal) -> Signal {
        self.circuit.and(a, b)
    }

    fn phase(&self, value: u32) -> Self::Phase {
        (0..bits_for(value as usize + 1))
            .map(|bit| Signal::constant(value >> bit & 1 == 1))
            .collect()
    }

    fn is_phase(&mut self, phase: &Self::Phase, value: u32) -> Signal {
        self.circuit.has_value(phase, value)
    }

    fn select_phase(&mut self, bit: Signal, yes: &Self::Phase, no: &Self::Phase) -> Self::Phase {
        let at = |phase: &[Signal], position| phase.get(position).copied().unwrap_or(Signal::FALSE);
        (0..yes.len().max(no.len()))
            .map(|i| self.circuit.select(bit, at(yes, i), at(no, i)))
            .collect()
    }

    fn switch(
        &mut self,
        phase: &Self::Phase,
        count: u32,
        mut case: impl FnMut(&mut Self, u32) -> Self::Set,
    ) -> Self::Set {
        let first = case(self, 0);
        (1..count).fold(first, |others, value| {
            let (here, set) = (self.is_phase(phase, value), case(self, value));
            self.select(here, &set, &others)
        })
    }
}

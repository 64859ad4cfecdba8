//! Lists a circuit as a graph: its latches concretely, and its inputs as labels.
//!
//! A state costs one pass over the gates however wide the inputs are, and an edge for each
//! successor. So a counter of a million steps takes linear time, where fixpoints take quadratic.

use crate::automaton::{Colour, Colours, Condition, Exit, Graph, Label, Labels, State};
use crate::circuit::{Reset, Signal, System};
use crate::support::{Bounded, Id, IdVec, Phase, Tuples};
use rustc_hash::FxHashMap;

pub struct Stepper<'c> {
    circuit: &'c System,
    /// The states so far, breadth first. Those from `next` on have no edges yet,
    /// so it accepts only words that the circuit accepts.
    pub graph: Graph,
    next: State,
    /// The latches of each state, as bits.
    states: Tuples<State>,
    /// The gates that matter, each with its node.
    gates: Vec<(usize, Signal, Signal)>,
    /// By node. A guess is a variable below all propositions.
    values: Vec<Label>,
    without_guesses: FxHashMap<Label, Label>,
}

impl<'c> Stepper<'c> {
    pub fn new(circuit: &'c System, labels: &mut Labels) -> Bounded<Self> {
        let (readers, mut values) = (circuit.readers(), vec![Label::FALSE; circuit.gates.len()]);
        labels.budget.spend(values.len())?;
        for (variable, input) in
            (0..).zip(circuit.inputs()).filter(|(_, input)| readers[input.node()] > 0)
        {
            values[input.node()] = labels.variable(variable)?;
        }
        let gates = circuit.gates.iter().enumerate().filter(|(node, _)| readers[*node] > 0);
        let (colours, mut states) = (circuit.fairness().len(), Tuples::default());
        let mut graph = Graph::new(Condition::all_recur(colours), colours);
        let mut first = bits(circuit.latches.iter().map(|latch| latch.reset == Reset::To(true)));
        // With open latches the first state stands for many, and a further word keeps it apart from all others.
        first
            .extend(circuit.latches.iter().any(|latch| latch.reset.value().is_none()).then_some(0));
        graph.set_initial([states.intern(&first)]);
        Ok(Self {
            circuit,
            graph,
            next: State::FIRST,
            states,
            gates: gates.filter_map(|(node, gate)| gate.map(|(a, b)| (node, a, b))).collect(),
            values,
            without_guesses: FxHashMap::default(),
        })
    }

    /// Goes on until the graph has this size, and says whether it is whole. After an error it is of no use.
    pub fn list_up_to(&mut self, size: usize, labels: &mut Labels) -> Bounded<bool> {
        labels.budget.enter(Phase::Stepping);
        let mut exits = Vec::new();
        while self.next.index() < self.states.len() && self.graph.size() < size {
            let allowed = self.evaluate(labels)?;
            self.find_exits(allowed, &mut exits, labels)?;
            self.graph.add_merged(self.next, &mut exits, labels)?;
            self.next = self.next + 1;
        }
        labels.budget.note("circuit states", self.states.len());
        Ok(self.next.index() == self.states.len())
    }

    /// How many states have their edges.
    pub fn expanded(&self) -> usize {
        self.next.index()
    }

    /// The letters of a shortest path to the bad state that is the circuit's goal.
    pub fn find_bad_state(mut self, labels: &mut Labels) -> Bounded<Option<Vec<Label>>> {
        labels.budget.enter(Phase::Stepping);
        let bad = self.circuit.bad().expect("the caller has checked the goal");
        let mut entered_by: IdVec<State, Option<(State, Label)>> = IdVec::from(vec![None]);
        while self.next.index() < self.states.len() {
            let allowed = self.evaluate(labels)?;
            let last = labels.and(allowed, self.value(bad))?;
            if last != Label::FALSE {
                let back =
                    std::iter::successors(Some((self.next, last)), |step| entered_by[step.0]);
                let path = Vec::from_iter(back).into_iter().rev();
                return path
                    .map(|step| self.hide_guesses(step.1, labels))
                    .collect::<Bounded<_>>()
                    .map(Some);
            }
            for (class, target) in self.successors(allowed, labels)? {
                if target == entered_by.next_key() {
                    entered_by.push(Some((self.next, class)));
                }
            }
            self.next = self.next + 1;
        }
        labels.budget.note("circuit states", self.states.len());
        Ok(None)
    }

    fn value(&self, signal: Signal) -> Label {
        self.values[signal.node()].negated_if(signal.is_inverted())
    }

    /// Gives the inputs that the constraints allow in the next state.
    fn evaluate(&mut self, labels: &mut Labels) -> Bounded<Label> {
        labels.budget.spend(20 + self.gates.len() / 3)?;
        let state = self.states.get(self.next);
        for (position, latch) in self.circuit.latches.iter().enumerate() {
            self.values[latch.signal.node()] =
                Label::FALSE.negated_if(state[position / 32] >> (position % 32) & 1 == 1);
        }
        for latch in self.circuit.latches.iter().filter(|_| self.next == State::FIRST) {
            if let Reset::Open(shown_by) = latch.reset {
                self.values[latch.signal.node()] =
                    labels.variable(shown_by.expect("a word decides the run"))?;
            }
        }
        for &(node, a, b) in &self.gates {
            self.values[node] = labels.and(self.value(a), self.value(b))?;
        }
        labels.all(self.circuit.constraints.iter().map(|&holds| self.value(holds)).collect())
    }

    /// Each with the inputs that lead there.
    fn successors(&mut self, allowed: Label, labels: &mut Labels) -> Bounded<Vec<(Label, State)>> {
        let circuit = self.circuit;
        if allowed == Label::FALSE {
            return Ok(Vec::new());
        }
        let nexts = || circuit.latches.iter().map(|latch| self.value(latch.next));
        let settled = bits(nexts().map(|next| next == Label::TRUE));
        let (open, guards): (Vec<usize>, Vec<Label>) =
            nexts().enumerate().filter(|next| !next.1.is_constant()).unzip();
        let (mut successors, mut target, budget) = (Vec::new(), Vec::new(), labels.budget);
        labels.split_letters(allowed, &guards, |class, holding| {
            target.clone_from(&settled);
            holding
                .iter()
                .map(|guard| open[guard.index()])
                .for_each(|latch| target[latch / 32] |= 1 << (latch % 32));
            successors.push((class, self.states.intern(&target)));
            budget.spend(8 + target.len())
        })?;
        Ok(successors)
    }

    fn find_exits(
        &mut self,
        allowed: Label,
        exits: &mut Vec<Exit>,
        labels: &mut Labels,
    ) -> Bounded<()> {
        let circuit = self.circuit;
        for (class, target) in self.successors(allowed, labels)? {
            // A fairness signal that holds on only some of the letters gets an edge of its own.
            // A run can take those in turn, so their combinations are not needed.
            let (mut always, mut sometimes) = (Colours::new(), Vec::new());
            for (colour, &fair) in Colour::range(circuit.fairness().len()).zip(circuit.fairness()) {
                match labels.and(class, self.value(fair))? {
                    Label::FALSE => {}
                    letters if letters == class => always.insert(colour),
                    letters => sometimes.push((letters, Some(colour))),
                }
            }
            for (letters, colour) in sometimes.into_iter().chain([(class, None)]) {
                let marks = self.graph.intern(always.iter().chain(colour).collect());
                exits.push(Exit { target, marks, label: self.hide_guesses(letters, labels)? });
            }
        }
        Ok(())
    }

    /// The letters for which some guesses satisfy `label`.
    fn hide_guesses(&mut self, label: Label, labels: &mut Labels) -> Bounded<Label> {
        let branch = labels.branch(label);
        if self.circuit.guesses.is_empty() || label.is_constant() {
            return Ok(label);
        } else if branch.variable.index() >= self.circuit.propositions.len() {
            return Ok(Label::TRUE);
        } else if let Some(&known) = self.without_guesses.get(&label) {
            return Ok(known);
        }
        let (low, high) =
            (self.hide_guesses(branch.low, labels)?, self.hide_guesses(branch.high, labels)?);
        let hidden = labels.node(branch.variable, low, high)?;
        self.without_guesses.insert(label, hidden);
        Ok(hidden)
    }
}

fn bits(values: impl ExactSizeIterator<Item = bool>) -> Vec<u32> {
    let mut words = vec![0; values.len().div_ceil(32)];
    values
        .enumerate()
        .for_each(|(position, value)| words[position / 32] |= u32::from(value) << (position % 32));
    words
}

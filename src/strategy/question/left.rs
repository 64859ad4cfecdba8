//! The left side of a question, in the form that each engine needs.

use super::formula::{Formula, Steps, keep_within};
use crate::automaton::{Graph, Labels, Lasso};
use crate::circuit::{NextState, Owner, System};
use crate::options::Options;
use crate::strategy::prepare::{INPUT_EFFORT, QUICK_EFFORT, simplify};
use crate::support::{BitSet, Bounded, Phase};
use crate::transform::convert::to_generalized_buchi;
use crate::transform::reduce::trim;
use std::sync::LazyLock;

/// The words that the circuit and all the *members* accept: the graphs, and then the formulas. With none, that is every word.
#[derive(Clone, Copy, Default)]
pub struct Left<'a> {
    pub circuit: Option<&'a System>,
    pub graphs: &'a [&'a Graph],
    /// With these there is a circuit, if only an empty one.
    pub formulas: &'a [&'a Formula<'a>],
}

/// A left side as one circuit, and what an order of its variables should keep together.
pub struct Encoded {
    pub circuit: System,
    pub nets: Vec<Vec<Owner>>,
}

/// Who gets the circuit.
#[derive(Clone, Copy, PartialEq)]
pub enum Reader {
    /// The layout is the one that the manual gives.
    Export,
    Sat,
    Other,
}

impl<'a> Left<'a> {
    pub fn of(graph: &'a &'a Graph) -> Self {
        Self { graphs: std::slice::from_ref(graph), ..Self::default() }
    }

    pub fn members(self) -> usize {
        self.graphs.len() + self.formulas.len()
    }

    /// The position of the member that each of its [conjuncts](Self::in_conjuncts) comes from, and which of that member's it is.
    pub fn conjuncts(self) -> Vec<(usize, usize)> {
        let counts = self
            .graphs
            .iter()
            .map(|_| 1)
            .chain(self.formulas.iter().map(|own| own.conjuncts().len()));
        counts
            .enumerate()
            .flat_map(|(member, count)| (0..count).map(move |own| (member, own)))
            .collect()
    }

    /// Runs `job` on the same words, with each conjunct of a formula as a member.
    pub fn in_conjuncts<T>(self, job: impl FnOnce(Left) -> T) -> T {
        job(Left {
            formulas: &Vec::from_iter(self.formulas.iter().flat_map(|own| own.conjuncts())),
            ..self
        })
    }

    /// Runs `job` on the left side with only the members at the `kept` positions, which ascend.
    pub fn keeping<T>(self, kept: &[usize], job: impl FnOnce(Left) -> T) -> T {
        let (graphs, formulas) =
            kept.split_at(kept.partition_point(|&own| own < self.graphs.len()));
        job(Left {
            graphs: &Vec::from_iter(graphs.iter().map(|&own| self.graphs[own])),
            formulas: &Vec::from_iter(
                formulas.iter().map(|own| self.formulas[own - self.graphs.len()]),
            ),
            ..self
        })
    }

    /// Up to `most` of the members at `positions` that reject `word`, which is one word.
    pub fn rejecting(
        self,
        positions: impl IntoIterator<Item = usize>,
        most: usize,
        word: &Lasso,
        labels: &mut Labels,
    ) -> Bounded<Vec<usize>> {
        let steps = (!self.formulas.is_empty()).then(|| Steps::of(word, labels)).transpose()?;
        let mut rejecting = Vec::new();
        for position in positions {
            let accepts = match (position.checked_sub(self.graphs.len()), &steps) {
                _ if rejecting.len() == most => break,
                (Some(own), Some(steps)) => self.formulas[own].accepts(steps, labels.budget)?,
                _ => word.meets(self.graphs[position], labels)?,
            };
            rejecting.extend((!accepts).then_some(position));
        }
        Ok(rejecting)
    }

    /// Whether all members accept `word`, which is one word.
    pub fn members_accept(self, word: &Lasso, labels: &mut Labels) -> Bounded<bool> {
        Ok(self.rejecting(0..self.members(), 1, word, labels)?.is_empty())
    }

    /// Whether it is formulas with no design beside them. Their letters are free, so a listing ends at once or hardly ever.
    pub fn is_tableau(self) -> bool {
        !self.formulas.is_empty() && self.circuit.is_some_and(|own| own.latches.is_empty())
    }

    pub fn size_of(self, member: usize) -> usize {
        let formula = member.checked_sub(self.graphs.len());
        formula.map_or_else(|| self.graphs[member].size(), |own| self.formulas[own].size())
    }

    /// The one graph that it is, if it is one.
    pub fn listed(self) -> Option<&'a Graph> {
        static EVERY_WORD: LazyLock<Graph> = LazyLock::new(Graph::universal);
        match (self.circuit, self.graphs) {
            (None, []) => Some(&EVERY_WORD),
            (None, [only]) => Some(only),
            _ => None,
        }
    }

    /// Those that it reads.
    pub fn propositions(self, labels: &Labels) -> BitSet {
        let mut read = BitSet::from_iter(
            labels.variables_under(self.graphs.iter().flat_map(|graph| graph.distinct_labels())),
        );
        self.formulas.iter().for_each(|formula| read.add_all(&formula.variables()));
        if let Some(circuit) = self.circuit {
            let readers = circuit.readers();
            (0..)
                .zip(&circuit.propositions)
                .filter(|(_, signal)| readers[signal.node()] > 0)
                .for_each(|(index, _)| read.insert(index));
        }
        read
    }

    /// States, edges, gates and subformulas.
    pub fn size(self) -> usize {
        self.circuit.map_or(0, |circuit| circuit.gates.len())
            + (0..self.members()).map(|member| self.size_of(member)).sum::<usize>()
    }

    /// Each graph is simplified and gets latches of its own. They are never multiplied out.
    pub fn encoded(
        self,
        propositions: usize,
        labels: &mut Labels,
        options: &Options,
        reader: Reader,
    ) -> Bounded<Encoded> {
        let mut circuit = self.circuit.cloned().unwrap_or_else(|| System::new(propositions));
        if !self.formulas.is_empty() {
            keep_within(self.formulas, &mut circuit, labels.budget)?;
        }
        let mut nets = circuit.nets(labels.budget)?;
        let effort = if reader == Reader::Export { INPUT_EFFORT } else { QUICK_EFFORT };
        let mut started = None;
        for graph in self.graphs {
            let mut graph = simplify(graph, labels, options, effort)?;
            if graph.condition().as_generalized_buchi().is_none() {
                graph = trim(&to_generalized_buchi(&graph, labels)?, labels)?;
            }
            labels.budget.enter(Phase::BuildingCircuit);
            // Those that only test the first letter share one latch.
            if reader != Reader::Export
                && let Some(test) = circuit.first_letter_test(&graph, labels)?
            {
                let started = *started.get_or_insert_with(|| circuit.started("within.started"));
                let holds = circuit.or(started, test);
                circuit.require(holds);
                let tested = labels.variables_under(graph.distinct_labels());
                nets.push(tested.into_iter().map(Owner::Proposition).collect());
                continue;
            }
            // A graph that is the whole left side decides every step, so its bits go on top.
            let owner = self.listed().is_none().then(|| circuit.new_part());
            let is_computed = reader == Reader::Sat && graph.is_deterministic(labels)?;
            let choice = if is_computed { NextState::Computed } else { NextState::Guessed };
            circuit.keep_within(&graph, owner, choice, labels)?;
            let net = |variables: Vec<u32>| {
                variables.into_iter().map(Owner::Proposition).chain(owner).collect()
            };
            match owner {
                Some(_) => nets.push(net(labels.variables_under(graph.distinct_labels()))),
                None => nets.extend(
                    graph
                        .distinct_labels()
                        .into_iter()
                        .map(|label| net(labels.variables_under([label]))),
                ),
            }
        }
        Ok(Encoded { circuit, nets })
    }
}

//! The left side of a question, in the form that each engine needs.

use crate::automaton::{Graph, Labels};
use crate::circuit::{Owner, System};
use crate::options::Options;
use crate::strategy::prepare::simplify;
use crate::support::{BitSet, Bounded, Phase};
use crate::transform::convert::to_generalized_buchi;
use crate::transform::reduce::trim;
use std::sync::LazyLock;

/// The words that the circuit and all the graphs accept. With neither, that is every word.
#[derive(Clone, Copy, Default)]
pub struct Left<'a> {
    pub circuit: Option<&'a System>,
    pub graphs: &'a [&'a Graph],
}

/// A left side as one circuit, and what an order of its variables should keep together.
pub struct Encoded {
    pub circuit: System,
    pub nets: Vec<Vec<Owner>>,
}

impl<'a> Left<'a> {
    pub fn of(graph: &'a &'a Graph) -> Self {
        Self { circuit: None, graphs: std::slice::from_ref(graph) }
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
        if let Some(circuit) = self.circuit {
            let readers = circuit.readers();
            (0..)
                .zip(&circuit.propositions)
                .filter(|(_, signal)| readers[signal.node()] > 0)
                .for_each(|(index, _)| read.insert(index));
        }
        read
    }

    /// States, edges and gates.
    pub fn size(self) -> usize {
        self.circuit.map_or(0, |circuit| circuit.gates.len())
            + self.graphs.iter().map(|graph| graph.size()).sum::<usize>()
    }

    /// Each graph gets latches of its own, after a simplification with `effort`. They are never multiplied out.
    pub fn encoded(
        self,
        propositions: usize,
        labels: &mut Labels,
        options: &Options,
        effort: u64,
    ) -> Bounded<Encoded> {
        let mut circuit = self.circuit.cloned().unwrap_or_else(|| System::new(propositions));
        let mut nets = circuit.nets(labels.budget)?;
        for graph in self.graphs {
            let mut graph = simplify(graph, labels, options, effort)?;
            if graph.condition().as_generalized_buchi().is_none() {
                graph = trim(&to_generalized_buchi(&graph, labels)?, labels)?;
            }
            labels.budget.enter(Phase::BuildingCircuit);
            // A graph that is the whole left side decides every step, so its bits go on top.
            let owner = self.listed().is_none().then(|| circuit.new_part());
            circuit.keep_within(&graph, owner, labels)?;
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

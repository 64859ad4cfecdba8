//! What happens to an input before an engine sees it.

use super::plan;
use crate::automaton::{Automaton, Graph, Kind, Labels, classify};
use crate::circuit::Circuit;
use crate::construction::{DeterministicMonitor, Frame, Layout, Pruning, to_circuit};
use crate::engine::symbolic::Model;
use crate::options::Options;
use crate::support::{Bounded, Phase};
use crate::transform::elevatorize;
use crate::transform::reduce::{linear_pass, merge_universal, reduce, trim};

/// The work of one simulation on an input, some 20 ms. Each state that it saves can halve the result.
pub const INPUT_EFFORT: u64 = 2_000_000;

/// The automaton's graph, with a name on every state or on none.
pub fn working_copy(automaton: &Automaton, named: bool) -> Graph {
    let mut graph = automaton.graph.without_names();
    if named {
        graph.set_names(graph.states().map(|state| automaton.graph.name(state)));
    }
    graph
}

/// Trims, and reduces if the options allow, with `effort` for each simulation.
pub fn simplify(
    graph: &Graph,
    labels: &mut Labels,
    options: &Options,
    effort: u64,
) -> Bounded<Graph> {
    labels.budget.enter(Phase::ReducingInput);
    let graph = trim(graph, labels)?;
    if !options.reduce {
        return Ok(graph);
    }
    reduce(linear_pass(graph, labels, merge_universal)?, labels, effort)
}

pub fn pruning(
    graph: &Graph,
    labels: &mut Labels,
    options: &Options,
    effort: u64,
) -> Bounded<Pruning> {
    if options.reduce { Pruning::new(graph, labels, effort) } else { Ok(Pruning::default()) }
}

/// `graph`, which is simplified, in a form that `layout` has monitors for.
pub fn fitted(
    graph: Graph,
    layout: Layout,
    labels: &mut Labels,
    options: &Options,
) -> Bounded<Graph> {
    match layout.deterministic {
        DeterministicMonitor::Sets(_) => as_elevator(graph, labels, options),
        _ => Ok(graph),
    }
}

fn as_elevator(graph: Graph, labels: &mut Labels, options: &Options) -> Bounded<Graph> {
    labels.budget.enter(Phase::Elevatorizing);
    let Some(elevator) = elevatorize(&graph, labels)? else { return Ok(graph) };
    labels.budget.note("states after elevatorizing", elevator.len());
    let simple = simplify(&elevator, labels, options, INPUT_EFFORT)?;
    // Merging states can join SCCs into one that is nondeterministic again.
    let kinds = classify(&simple, labels)?;
    let is_elevator = kinds.iter().all(|scc| scc.kind != Kind::Nondeterministic);
    if is_elevator { Ok(simple) } else { trim(&elevator, labels) }
}

/// A complement as a circuit, and the elevator automaton that it tracks.
#[derive(Clone)]
pub struct Encoding {
    pub graph: Graph,
    pub circuit: Circuit,
}

impl Encoding {
    /// `graph` is simplified, and its labels are over `propositions` variables.
    pub fn new(
        graph: Graph,
        propositions: usize,
        labels: &mut Labels,
        options: &Options,
    ) -> Bounded<Self> {
        let graph = as_elevator(graph, labels, options)?;
        labels.budget.enter(Phase::BuildingCircuit);
        let circuit = with_frame(&graph, labels, options, |frame, labels| {
            to_circuit(frame, propositions, labels)
        })?;
        Ok(Self { graph, circuit })
    }

    pub fn model(&self) -> Model<'_> {
        Model { circuit: &self.circuit, graph: &self.graph }
    }
}

/// Runs `job` on the frame that the circuit of the elevator automaton `graph` is made from.
pub fn with_frame<T>(
    graph: &Graph,
    labels: &mut Labels,
    options: &Options,
    job: impl FnOnce(&Frame, &mut Labels) -> Bounded<T>,
) -> Bounded<T> {
    let pruning = pruning(graph, labels, options, 0)?;
    job(&plan::circuit_layout(options).frame(graph, &pruning, labels)?, labels)
}

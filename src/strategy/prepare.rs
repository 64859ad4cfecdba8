//! What happens to an input before an engine sees it.

use super::plan;
use crate::automaton::{Automaton, Clause, Cycles, Graph, Kind, Labels, classify};
use crate::circuit::{Owner, Signal, System};
use crate::construction::{Frame, Layout, Pruning, Ranks, TangledMonitor, to_circuit};
use crate::engine::symbolic::Model;
use crate::options::Options;
use crate::passes::{self, merge_latches};
use crate::support::{BitSet, Bounded, Budget, Cap, Distinct, Id, Phase};
use crate::transform::convert::serialize_goals;
use crate::transform::reduce::{linear_pass, merge_universal, reduce, trim};
use crate::transform::{elevator_fits, elevatorize, elevatorize_where, rewire_memoryless};

/// The work of one simulation on an input, some 20 ms. Each state that it saves can halve the result.
pub const INPUT_EFFORT: u64 = 2_000_000;
/// The same before a search that is often over within that time.
pub const QUICK_EFFORT: u64 = 100_000;

/// The automaton's graph, with a name on every state or on none.
pub fn working_copy(automaton: &Automaton, named: bool) -> Graph {
    assert!(automaton.branching.is_none());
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
    labels.budget.during(Phase::ReducingInput, || {
        let graph = trim(graph, labels)?;
        if !options.reduce {
            return Ok(graph);
        }
        reduce(merge_universal(graph, labels)?, labels, effort)
    })
}

/// A graph with more initial states is a union. Merging states of its members would
/// save a few latches, but net their propositions together.
const FEW_STARTS: usize = 3;

/// Like [`simplify`], for a right side that is to become a circuit.
pub fn simplify_for_search(
    graph: &Graph,
    labels: &mut Labels,
    options: &Options,
    effort: u64,
) -> Bounded<Graph> {
    if !options.reduce {
        return simplify(graph, labels, options, effort);
    }
    labels.budget.enter(Phase::ReducingInput);
    let graph = merge_universal(trim(graph, labels)?, labels)?;
    let graph = match graph.initial().len() <= labels.budget.threshold(FEW_STARTS) {
        true => reduce(graph, labels, effort)?,
        false => graph,
    };
    trim(&linear_pass(graph, labels, rewire_memoryless)?, labels)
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
    match layout.tangled {
        TangledMonitor::History | TangledMonitor::Ranks => Ok(graph),
        TangledMonitor::Elevatorized => as_elevator(graph, labels, options),
        TangledMonitor::Smaller => elevatorized_where_smaller(graph, labels, options),
    }
}

/// A layer of `ranks` takes about as many gates for an edge as the monitor of an elevator does.
/// But an elevator is reduced afterwards, so it may have this many edges in any case.
const SMALL_ELEVATOR: usize = 50;
/// By the edges that it may have. Where letters fall into many classes, it runs out before those do.
const ELEVATOR: Cap = Cap { fixed: 10_000, per_item: 100 };
/// Finding out that an elevator is larger than this takes longer than its export would.
const LARGEST_ELEVATOR: usize = 100_000;

fn elevatorized_where_smaller(
    graph: Graph,
    labels: &mut Labels,
    options: &Options,
) -> Bounded<Graph> {
    let (budget, mut cycles) = (labels.budget, Cycles::new(&graph, labels.budget));
    let is_smaller = |clauses: &[Clause], labels: &mut Labels| {
        let size =
            |clause: &Clause| Ok(Ranks::of(clause, &mut cycles)?.layers() * clause.edges.len());
        let most = clauses
            .iter()
            .map(size)
            .sum::<Bounded<usize>>()?
            .clamp(SMALL_ELEVATOR, LARGEST_ELEVATOR);
        Ok(budget.attempt(ELEVATOR.of(most), || elevator_fits(&graph, clauses, most, labels))?
            == Some(true))
    };
    match budget.during(Phase::Elevatorizing, || elevatorize_where(&graph, labels, is_smaller))? {
        Some(elevator) => simplify(&elevator, labels, options, INPUT_EFFORT),
        None => Ok(graph),
    }
}

/// `graph`, which is trimmed, without overlapping edges that the explicit engine would have to combine.
pub fn untangled(graph: Graph, labels: &mut Labels, options: &Options) -> Bounded<Graph> {
    let pass = |graph: &Graph, labels: &mut Labels| {
        serialize_goals(graph, labels)?.map(|buchi| trim(&buchi, labels)).transpose()
    };
    if options.reduce { linear_pass(graph, labels, pass) } else { Ok(graph) }
}

fn as_elevator(graph: Graph, labels: &mut Labels, options: &Options) -> Bounded<Graph> {
    let elevator = labels.budget.during(Phase::Elevatorizing, || elevatorize(&graph, labels))?;
    let Some(elevator) = elevator else { return Ok(graph) };
    labels.budget.note("states after elevatorizing", elevator.len());
    let simple = simplify(&elevator, labels, options, INPUT_EFFORT)?;
    // Merging states can join SCCs into one that is nondeterministic again.
    let kinds = classify(&simple, labels)?;
    let is_elevator = kinds.iter().all(|scc| scc.kind != Kind::Nondeterministic);
    if is_elevator { Ok(simple) } else { trim(&elevator, labels) }
}

/// A complement as a circuit, and the automaton that it tracks.
#[derive(Clone)]
pub struct Encoding {
    pub graph: Graph,
    pub circuit: System,
    /// Those of a left side that was put beside it.
    nets: Vec<Vec<Owner>>,
    /// What stands in the circuit for each latch of the construction.
    counterparts: Vec<Signal>,
}

impl Encoding {
    /// A circuit whose states are the macrostates.
    /// `graph` is simplified, and its labels are over `propositions` variables.
    pub fn new(
        graph: Graph,
        propositions: usize,
        labels: &mut Labels,
        options: &Options,
    ) -> Bounded<Self> {
        Self::with_layout(graph, plan::circuit_layout(options), propositions, labels, options)
    }

    /// A circuit that tracks no automaton.
    pub fn plain(circuit: System, nets: Vec<Vec<Owner>>) -> Self {
        Self { graph: Graph::empty(), circuit, nets, counterparts: Vec::new() }
    }

    /// Any circuit with the same words.
    pub fn for_search(
        graph: Graph,
        propositions: usize,
        labels: &mut Labels,
        options: &Options,
    ) -> Bounded<Self> {
        let mut encoding =
            Self::with_layout(graph, plan::search_layout(options), propositions, labels, options)?;
        if options.reduce {
            encoding.circuit = passes::for_search(&encoding.circuit, labels.budget)?;
            encoding.counterparts.clear();
        }
        Ok(encoding)
    }

    fn with_layout(
        graph: Graph,
        layout: Layout,
        propositions: usize,
        labels: &mut Labels,
        options: &Options,
    ) -> Bounded<Self> {
        let graph = fitted(graph, layout, labels, options)?;
        labels.budget.enter(Phase::BuildingCircuit);
        let circuit = with_frame(&graph, layout, labels, options, |frame, labels| {
            to_circuit(frame, propositions, labels)
        })?;
        let (circuit, counterparts) = match options.reduce {
            true => merge_latches(&circuit, labels.budget)?,
            false => {
                let latches = circuit.latches.iter().map(|latch| latch.signal).collect();
                (circuit, latches)
            }
        };
        Ok(Self { graph, circuit, nets: Vec::new(), counterparts })
    }

    /// Keeps only the words of `circuit`, whose variables have these `nets`.
    pub fn keep_within(
        &mut self,
        circuit: &System,
        nets: Vec<Vec<Owner>>,
        budget: &Budget,
    ) -> Bounded<()> {
        self.nets = nets;
        self.circuit.conjoin(circuit, budget)
    }

    /// The latches of the construction that are set when these of the circuit are.
    pub fn original_latches(&self, latches: &BitSet) -> BitSet {
        let set: Distinct<Signal> =
            latches.iter().map(|latch| self.circuit.latches[latch.index()].signal).collect();
        let is_set =
            |(_, signal): &(u32, &Signal)| **signal == Signal::TRUE || set.contains(*signal);
        (0..).zip(&self.counterparts).filter(is_set).map(|(latch, _)| latch).collect()
    }

    pub fn model(&self) -> Model<'_> {
        Model { circuit: &self.circuit, graph: &self.graph, nets: &self.nets }
    }
}

/// Runs `job` on the frame that the circuit of `graph` is made from.
pub fn with_frame<T>(
    graph: &Graph,
    layout: Layout,
    labels: &mut Labels,
    options: &Options,
    job: impl FnOnce(&Frame, &mut Labels) -> Bounded<T>,
) -> Bounded<T> {
    let pruning = pruning(graph, labels, options, 0)?;
    job(&layout.frame(graph, &pruning, labels)?, labels)
}

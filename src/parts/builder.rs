//! Automata from their parts.

use super::label::build_all;
use super::{Edge, Formula, Label};
use crate::automaton::{Alphabet, Automaton, Colour, Graph, Ordered, State};
use crate::error::{Error, Result};
use crate::format::{MOST_COLOURS, MOST_PROPOSITIONS};
use crate::options::Options;
use crate::support::{Distinct, Id, Numbering};

/// Makes an [`Automaton`] state by state and edge by edge. [`build`](Self::build) checks it all.
///
/// ```
/// use elco::{Builder, Formula, Label};
///
/// let mut builder = Builder::new(["a"], Formula::Inf(0));
/// let state = builder.add_state();
/// builder.add_initial(state);
/// builder.add_edge(state, Label::proposition(0), state, [0]);
/// builder.add_edge(state, !Label::proposition(0), state, []);
/// let often = builder.build()?;
/// assert_eq!(often.edges()?.map(|edge| edge.colours).collect::<Vec<_>>(), [vec![0], vec![]]);
/// # Ok::<(), elco::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Builder {
    propositions: Vec<String>,
    condition: Formula,
    states: usize,
    initial: Distinct<usize>,
    edges: Vec<Edge>,
}

impl Builder {
    /// No states yet. A label knows a proposition by its position in `propositions`.
    pub fn new(propositions: impl IntoIterator<Item: Into<String>>, condition: Formula) -> Self {
        let propositions = propositions.into_iter().map(Into::into).collect();
        Self { propositions, condition, states: 0, initial: Distinct::default(), edges: Vec::new() }
    }

    /// The number of a new state, from 0.
    pub fn add_state(&mut self) -> usize {
        self.states += 1;
        self.states - 1
    }

    /// Makes `state` one of the initial states.
    pub fn add_initial(&mut self, state: usize) {
        self.initial.insert(state);
    }

    /// Adds an edge with these colours. One whose label no letter satisfies is left out.
    pub fn add_edge(
        &mut self,
        source: usize,
        label: Label,
        target: usize,
        colours: impl IntoIterator<Item = usize>,
    ) {
        self.edges.push(Edge { source, target, label, colours: colours.into_iter().collect() });
    }

    /// The automaton. A state or proposition that was not added, or a name that is given twice, is an [`Error::Usage`].
    pub fn build(&self) -> Result<Automaton> {
        let (colours, depth) = self.condition.colours_and_depth()?;
        let declared = self.check(colours)?;
        let mut edges: Vec<&Edge> = self.edges.iter().collect();
        edges.sort_by_key(|edge| edge.source);
        Options::default().run(self.propositions.len() + 4 * depth, |budget| {
            let all: Vec<&Label> = edges.iter().map(|edge| &edge.label).collect();
            let Ordered { order, labels, built } =
                build_all(&all, self.propositions.len(), budget)?;
            let mut negated = Numbering::default();
            let mut graph = Graph::new(
                self.condition.to_condition(declared, &mut negated),
                declared + negated.len(),
            );
            graph.grow_to(self.states);
            graph.set_initial(self.initial.iter().copied().map(State::new));
            for (edge, label) in edges.iter().zip(built) {
                let marks = graph.intern(edge.colours.iter().copied().map(Colour::new).collect());
                graph.add_edge(State::new(edge.source), label, State::new(edge.target), marks);
            }
            let alphabet =
                Alphabet { order, ..Alphabet::of_propositions(self.propositions.clone()) };
            Ok(Automaton::derive(&alphabet, graph, &labels)?
                .with_negated(negated.into_values().collect(), budget)?)
        })
    }

    /// Returns the number of colours.
    fn check(&self, in_condition: usize) -> Result<usize> {
        let mut names = Distinct::default();
        let colours =
            self.edges.iter().flat_map(|edge| &edge.colours).map(|colour| colour.saturating_add(1));
        let colours = colours.fold(in_condition, usize::max);
        let mut states = self
            .edges
            .iter()
            .flat_map(|edge| [edge.source, edge.target])
            .chain(self.initial.iter().copied());
        let fault = if let Some(name) = self.propositions.iter().find(|name| !names.insert(*name)) {
            format!("the proposition {name:?} is given twice")
        } else if let Some(state) = states.find(|&state| state >= self.states) {
            format!("state {state} is used, but only {} were added", self.states)
        } else if colours > MOST_COLOURS || names.len() > MOST_PROPOSITIONS {
            format!(
                "an automaton can have {MOST_COLOURS} colours and {MOST_PROPOSITIONS} propositions"
            )
        } else {
            return self
                .edges
                .iter()
                .try_for_each(|edge| edge.label.check_range(names.len()))
                .map(|()| colours);
        };
        Err(Error::Usage(fault))
    }
}

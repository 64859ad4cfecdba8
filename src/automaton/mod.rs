//! Automata, labels, conditions and words, and their SCCs and cycles.

mod alphabet;
mod branching;
mod build;
mod cells;
mod classify;
mod clauses;
mod condition;
mod cycles;
mod edge;
mod graph;
mod joint;
mod label;
mod lasso;
mod local;
mod ordering;
mod palette;
mod renaming;
mod scc;
mod shorten;
mod word;

pub use alphabet::{Alphabet, Latin1Names};
pub use branching::Branching;
pub use classify::{Component, Kind, classify};
pub use clauses::Clause;
pub use condition::{Colour, Colours, Condition};
pub use cycles::{Cycles, useful_states};
pub use edge::{Edge, EdgeId, Exit, State};
pub use graph::Graph;
pub use joint::Joint;
pub use label::{Label, LabelTable, Labels};
pub use lasso::{Counterexample, Lasso};
pub use local::{Part, Row};
pub use ordering::{Order, Ordered, TOO_LARGE, in_a_good_order, inverse};
pub use palette::{MarkPairs, Marks, NO_MARKS, Palette};
pub use renaming::{Propositions, Replacement, bus_of};
pub use scc::{Arcs, Components, Rank};
pub use word::Word;

use crate::options::Acceptance;
use crate::support::{Bounded, Budget, Id};
use std::sync::LazyLock;

/// An ω-automaton with an Emerson-Lei condition and colours on its edges.
///
/// Get one from a [`Reader`](crate::Reader) or a [`Builder`](crate::Builder), or by parsing a string. It displays as HOA.
///
/// ```
/// let text = r#"HOA: v1 Start: 0 AP: 1 "a" Acceptance: 1 Inf(0)
///     --BODY-- State: 0 [0] 0 {0} [!0] 0 --END--"#;
/// let automaton: elco::Automaton = text.parse()?;
/// assert_eq!((automaton.state_count(), automaton.edge_count()), (1, 2));
/// assert_eq!(automaton.condition(), "Inf(0)");
/// # Ok::<(), elco::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Automaton {
    pub(crate) name: Option<String>,
    pub(crate) alphabet: Alphabet,
    pub(crate) labels: LabelTable,
    pub(crate) graph: Graph,
    /// The graph's last colours stand for `!c`, one for each `c` listed here.
    pub(crate) negated: Vec<Colour>,
    /// Whether to write colours on states. The graph is then state-based.
    pub(crate) state_based: bool,
    /// What to call a condition that has several names, such as `Inf(0)`.
    pub(crate) acceptance: Acceptance,
    /// For an alternating automaton, which every operation first makes nondeterministic.
    pub(crate) branching: Option<Branching>,
}

impl Automaton {
    pub(crate) fn new(alphabet: Alphabet, labels: LabelTable, graph: Graph) -> Self {
        graph.check();
        Self {
            name: None,
            alphabet,
            labels,
            graph,
            negated: Vec::new(),
            state_based: false,
            acceptance: Acceptance::Generic,
            branching: None,
        }
    }

    /// One without states or propositions.
    pub(crate) fn nothing() -> &'static Self {
        static NOTHING: LazyLock<Automaton> = LazyLock::new(|| {
            Automaton::new(Alphabet::default(), LabelTable::default(), Graph::empty())
        });
        &NOTHING
    }

    /// The real states that `state` stands for.
    pub(crate) fn conjuncts<'a>(&'a self, state: &'a State) -> &'a [State] {
        let branching = self.branching.as_ref();
        branching.map_or(std::slice::from_ref(state), |branching| branching.states(state))
    }

    /// An automaton with only the label nodes that `graph` uses.
    pub(crate) fn derive(alphabet: &Alphabet, mut graph: Graph, labels: &Labels) -> Bounded<Self> {
        let mut kept = Labels::new(labels.budget);
        let same: Vec<u32> = (0..alphabet.propositions.len() as u32).collect();
        let copies = kept.import(labels, &graph.distinct_labels(), &same)?;
        graph.relabel(|label| copies[&label]);
        Ok(Self::new(alphabet.clone(), kept.into_table(), graph))
    }

    /// Paints the last colours of its graph, which stand for the absence of each of `negated`.
    pub(crate) fn with_negated(mut self, negated: Vec<Colour>, budget: &Budget) -> Bounded<Self> {
        if !negated.is_empty() {
            let complements = Colour::range(self.graph.colour_count())
                .skip(self.graph.colour_count() - negated.len());
            budget.spend(self.graph.palette().len() * negated.len())?;
            self.graph.repaint(|colours| {
                let absent = complements
                    .clone()
                    .zip(&negated)
                    .filter(|(_, colour)| !colours.contains(**colour));
                colours.iter().chain(absent.map(|(complement, _)| complement)).collect()
            });
        }
        Ok(Self { negated, ..self })
    }

    /// The `name:` header.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Sets or removes the `name:` header.
    pub fn set_name(&mut self, name: Option<String>) {
        self.name = name;
    }

    /// The atomic propositions, in order.
    pub fn propositions(&self) -> &[String] {
        &self.alphabet.propositions
    }

    /// The named letters of a `.ba` automaton, which the propositions encode. Empty for any other.
    pub fn letters(&self) -> &[String] {
        &self.alphabet.letters
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.branching.as_ref().map_or(self.graph.len(), |branching| branching.first)
    }

    /// The number of edges whose label is satisfiable.
    pub fn edge_count(&self) -> usize {
        self.graph.edges().len()
    }

    /// The number of colours, which HOA calls acceptance sets.
    pub fn colour_count(&self) -> usize {
        self.graph.colour_count() - self.negated.len()
    }

    /// The acceptance condition, in HOA's syntax.
    pub fn condition(&self) -> String {
        self.graph.condition().text(&|colour| match colour.index().checked_sub(self.colour_count())
        {
            Some(position) => format!("!{}", self.negated[position]),
            None => colour.to_string(),
        })
    }

    /// How deep operations on its labels and condition recurse.
    pub(crate) fn depth(&self) -> usize {
        self.alphabet.propositions.len() + 4 * self.graph.condition().depth()
    }
}

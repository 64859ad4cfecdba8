//! Properties, and the circuit, graphs and formulas that they are checked against.

mod answers;
mod counterexamples;
mod slices;
mod vacuity;

pub use answers::{Answer, Undecided, check_each};

use crate::automaton::{Alphabet, Graph, Kind, Labels, classify};
use crate::circuit::Goal;
use crate::netlist::Wiring;
use crate::options::Options;
use crate::strategy::question::formula::Formula;
use crate::support::{BitSet, Bounded, Cap};
use crate::transform::reduce::trim;
use std::sync::LazyLock;

/// By states and edges. An automaton whose cycles take longer to tell apart is treated as any other.
const SAFETY_TEST: Cap = Cap { fixed: 10_000, per_item: 100 };
/// Those with a graph also have the variables that it declares.
pub enum Property<'a> {
    /// The graph accepts every word.
    Accepted(&'a Graph, BitSet),
    /// It accepts none, and so belongs on the left side.
    Rejected(&'a Graph, BitSet),
    /// The negation of a formula has no word. With a graph for the formula, that takes the place of its tableau.
    Formula(Formula<'a>, Option<Box<Graph>>),
    /// No run meets this goal, which is over the signals of the circuit as it was read.
    Own(Goal),
}

pub struct Subject<'a> {
    pub wiring: Option<&'a Wiring<'a>>,
    pub alphabet: &'a Alphabet,
    pub given: &'a [&'a Graph],
    pub formulas: &'a [&'a Formula<'a>],
    /// The variables that the given graphs and formulas declare.
    pub assumed: BitSet,
    /// Whether there is a circuit, and nothing but a reset restricts its runs.
    pub is_endless: bool,
    pub properties: Vec<Property<'a>>,
    /// Only counterexamples of up to so many steps are looked for.
    pub most_steps: Option<usize>,
    pub depth: usize,
    pub options: &'a Options,
}

impl<'a> Property<'a> {
    fn right(&self) -> &Graph {
        static NO_WORD: LazyLock<Graph> = LazyLock::new(Graph::empty);
        self.graph().unwrap_or(&NO_WORD)
    }

    /// With one, it shares its left side with others.
    fn graph(&self) -> Option<&Graph> {
        match self {
            Self::Accepted(graph, _) => Some(graph),
            Self::Formula(_, graph) => graph.as_deref(),
            _ => None,
        }
    }

    fn goal(&self) -> Option<&Goal> {
        if let Self::Own(goal) = self { Some(goal) } else { None }
    }

    /// What a run of the circuit has to do.
    fn goal_on(&self, wiring: &Wiring) -> Goal {
        self.goal().cloned().unwrap_or_else(|| Goal::Fair(wiring.netlist.recurring()))
    }

    fn is_bad_state(&self) -> bool {
        matches!(self, Self::Own(Goal::Bad(_)))
    }
}

impl<'a> Subject<'a> {
    /// Each tableau makes a left side of its own. So where there are several, formulas with a small automaton
    /// take that, and share one listing or relation of the circuit.
    pub fn share_left_sides(&mut self, labels: &mut Labels) -> Bounded<()> {
        // After a reset, only a tableau finds a bad prefix without going on to a cycle.
        let is_reset = self.is_endless && self.wiring.is_some_and(|own| !own.netlist.is_endless());
        if self.properties.len() < 2 || !self.options.reduce || is_reset {
            return Ok(());
        }
        for property in &mut self.properties {
            if let Property::Formula(violation, graph) = property {
                let count = self.alphabet.propositions.len();
                *graph = violation.small_complement(count, labels, self.options)?.map(Box::new);
            }
        }
        Ok(())
    }

    /// Whether it is a safety automaton, on a circuit whose runs nothing can end.
    fn has_bad_prefixes(&self, property: &Property, labels: &mut Labels) -> Bounded<bool> {
        let is_endless = self.is_endless && self.wiring.is_some_and(|own| own.netlist.is_endless());
        let right = property.right();
        if !is_endless || right.initial().is_empty() {
            return Ok(false);
        }
        let sccs = labels
            .budget
            .attempt(SAFETY_TEST.of(right.size()), || classify(&trim(right, labels)?, labels))?;
        Ok(sccs.is_some_and(|all| !all.is_empty() && all.iter().all(|scc| scc.kind == Kind::Weak)))
    }

    fn has_members(&self) -> bool {
        !self.given.is_empty() || !self.formulas.is_empty()
    }

    fn left(&self, property: &Property<'a>) -> Vec<&'a Graph> {
        let own = if let Property::Rejected(graph, _) = property { Some(*graph) } else { None };
        self.given.iter().copied().chain(own).collect()
    }

    /// The variables that `property` or a given graph declares.
    fn declared(&self, property: &Property) -> BitSet {
        match property {
            Property::Accepted(_, own) | Property::Rejected(_, own) => self.assumed.union(own),
            Property::Formula(formula, _) => self.assumed.union(&formula.variables()),
            Property::Own(_) => self.assumed.clone(),
        }
    }
}

//! The frame around every operation.

use crate::automaton::{Alphabet, Automaton, Graph, Joint, Labels};
use crate::error::Result;
use crate::options::Options;
use crate::strategy::plan;
use crate::support::{Bounded, Budget, Outcome, Phase, with_stack_for};
use crate::transform::Alternating;
use std::borrow::Cow;

impl Options {
    /// Runs `job` under the limits, on a stack for a recursion `depth` deep.
    pub(crate) fn run<T>(
        &self,
        depth: usize,
        job: impl FnOnce(&Budget) -> Outcome<T>,
    ) -> Result<T> {
        plan::check(self)?;
        let budget = Budget::new(&self.limits, self.report.as_ref(), Phase::Analysing);
        let start = || {
            if let Some(threads) = &self.limits.threads {
                budget.watch().take(threads.claim(1))?;
            }
            budget.spend(0)?;
            job(&budget)
        };
        with_stack_for(depth, start).map_err(|failure| budget.explain_failure(failure))
    }

    /// The automaton for a graph that has the shape that these options ask for.
    pub(super) fn wrap(
        &self,
        alphabet: &Alphabet,
        graph: Graph,
        labels: &Labels,
    ) -> Bounded<Automaton> {
        labels.budget.note("states", graph.len());
        labels.budget.note("edges", graph.edges().len());
        labels.budget.note("colours", graph.colour_count());
        Ok(Automaton {
            state_based: self.state_based,
            acceptance: self.acceptance,
            ..Automaton::derive(alphabet, graph, labels)?
        })
    }
}

/// `None` unless `automaton` is alternating.
pub(super) fn alternating<'a>(
    automaton: &'a Automaton,
    budget: &Budget,
) -> Bounded<Option<Alternating<'a>>> {
    let Some(branching) = &automaton.branching else { return Ok(None) };
    budget.enter(Phase::Branching);
    Ok(Some(
        Alternating::new(&automaton.graph, branching, budget)?
            .expect("the reader has refused any other"),
    ))
}

/// `automaton` without universal branching.
pub(super) fn opened<'a>(automaton: &'a Automaton, budget: &Budget) -> Bounded<Cow<'a, Automaton>> {
    let Some(alternating) = alternating(automaton, budget)? else {
        return Ok(Cow::Borrowed(automaton));
    };
    let labels = &mut Labels::resume(&automaton.labels, budget)?;
    let graph = alternating.to_graph(labels)?;
    Ok(Cow::Owned(Automaton {
        name: automaton.name.clone(),
        ..Automaton::derive(&automaton.alphabet, graph, labels)?
    }))
}

/// Runs `job` on `automata` over one alphabet, to which it may add `further` propositions.
/// It is told how deep operations on them recurse.
pub(super) fn with_joint<T>(
    automata: &[&Automaton],
    further: usize,
    options: &Options,
    job: impl FnOnce(&mut Joint, usize) -> Outcome<T>,
) -> Result<T> {
    let depth = further + automata.iter().map(|automaton| automaton.depth()).sum::<usize>();
    options.run(depth, |budget| {
        let plain = automata
            .iter()
            .map(|automaton| opened(automaton, budget))
            .collect::<Bounded<Vec<_>>>()?;
        job(&mut Joint::of(&Vec::from_iter(plain.iter().map(Cow::as_ref)), budget)?, depth)
    })
}

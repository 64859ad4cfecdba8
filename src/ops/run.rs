//! The frame around every operation.

use crate::automaton::{Alphabet, Automaton, Graph, Joint, Labels};
use crate::error::Result;
use crate::options::Options;
use crate::strategy::build::alternation::{game, opened};
use crate::strategy::plan;
use crate::support::{Bounded, Budget, Outcome, Phase, with_stack_for};
use crate::transform::convert::restyled;
use std::borrow::Cow;
use std::time::Instant;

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

    /// These options, with the time that is left of a call which began at `start`.
    pub(super) fn since(&self, start: Instant) -> Self {
        let mut options = self.clone();
        options.limits.timeout = self.limits.timeout.map(|all| all.saturating_sub(start.elapsed()));
        options
    }

    /// The automaton for a graph that has the shape that these options ask for.
    pub(super) fn wrap(
        &self,
        alphabet: &Alphabet,
        graph: Graph,
        labels: &Labels,
    ) -> Bounded<Automaton> {
        let graph = self.acceptance.parity().into_iter().fold(graph, restyled);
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

/// The complement of `automaton`, if that has universal branching and no other. It takes linear time.
pub(super) fn dual(automaton: &Automaton, options: &Options) -> Result<Option<Automaton>> {
    let Some(game) = game(automaton).filter(|_| automaton.letters().is_empty()) else {
        return Ok(None);
    };
    options.run(automaton.depth(), |budget| {
        let labels = &mut Labels::resume(&automaton.labels, budget)?;
        let Some(graph) = game.dual(labels)? else { return Ok(None) };
        let dual = Automaton::derive(&automaton.alphabet, graph, labels)?;
        Ok(Some(Automaton { name: automaton.name.clone(), ..dual }))
    })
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
            .map(|automaton| opened(automaton, options, budget))
            .collect::<Bounded<Vec<_>>>()?;
        job(&mut Joint::of(&Vec::from_iter(plain.iter().map(Cow::as_ref)), budget)?, depth)
    })
}

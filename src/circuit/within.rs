//! A listed automaton beside a circuit, so that only the words of both are accepted.

use super::{Goal, Owner, Signal, System};
use crate::automaton::{Edge, Graph, Label, Labels, State};
use crate::support::{Bounded, Id, IdVec, bits_for};

/// Where the next state of a run comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum NextState {
    Guessed,
    /// For a deterministic graph. SAT then sees which latches can only fall, and which are equal.
    Computed,
}

impl System {
    /// Keeps only the words that `graph` accepts.
    ///
    /// Latches hold the state of one run in binary, and `choice` gives the next. The code after
    /// the last state's stands for any initial state. Parallel edges that a letter enables act
    /// as one with all their colours, since a run can take them in turn. An edge is closed once a `Fin` colour of it is promised to be over.
    /// It gives a signal for each state, which says that the run is there.
    pub fn keep_within(
        &mut self,
        graph: &Graph,
        owner: Option<Owner>,
        choice: NextState,
        labels: &Labels,
    ) -> Bounded<IdVec<State, Signal>> {
        let (condition, guards) = (graph.condition(), self.guards(graph, labels)?);
        let promises = self.promises(condition);
        let goals = condition
            .as_generalized_buchi()
            .unwrap_or(condition.colours_under(true).iter().collect());
        let start = match graph.initial() {
            &[only] => only,
            _ => State::new(graph.len()),
        };
        let (mut now, mut next) = (Vec::new(), Vec::new());
        for bit in 0..bits_for(graph.len().max(start.index() + 1)) {
            if choice == NextState::Guessed {
                next.push(self.guess(format!("within.next.bit{bit}"), owner));
            }
            now.push(self.latch(
                format!("within.state.bit{bit}"),
                owner,
                start.word() >> bit & 1 == 1,
            ));
        }
        let mut at = graph.per_state(Signal::FALSE);
        graph.initial().iter().for_each(|&state| at[state] = self.has_value(&now, start.word()));
        for state in graph.states() {
            let here = self.has_value(&now, state.word());
            at[state] = self.or(at[state], here);
        }
        let (mut taken, mut shown) = (Vec::new(), vec![Vec::new(); goals.len()]);
        for edge in graph.edges() {
            labels.budget.spend(10 + 3 * now.len() + goals.len())?;
            let arrives = match choice {
                NextState::Guessed => self.has_value(&next, edge.target.word()),
                NextState::Computed => Signal::TRUE,
            };
            let step = self.all(vec![arrives, guards[&edge.label], at[edge.source]]);
            let colours = graph.colours_of(edge).iter();
            let is_closed = self.any(colours.filter_map(|colour| promises.get(&colour).copied()));
            let step = self.and(step, !is_closed);
            taken.push(step);
            let own = goals
                .iter()
                .zip(&mut shown)
                .filter(|(goal, _)| graph.colours_of(edge).contains(**goal));
            own.for_each(|(_, steps)| steps.push(step));
        }
        for (bit, &latch) in now.iter().enumerate() {
            let setting =
                graph.edges().iter().zip(&taken).filter(|own| own.0.target.word() >> bit & 1 == 1);
            let value =
                next.get(bit).copied().unwrap_or_else(|| self.any(setting.map(|own| *own.1)));
            self.set_next(latch, value);
        }
        let moves = self.any(taken);
        self.require(moves);
        let colours = goals.into_iter().zip(shown).map(|(goal, steps)| (goal, self.any(steps)));
        let colours = colours.collect();
        for conjunct in condition.conjuncts() {
            let fair = self.recurring(conjunct, &promises, &colours);
            self.require_often(fair);
        }
        Ok(at)
    }

    /// What `graph` asks of the first letter, if it asks nothing of the others. It has generalized Büchi acceptance.
    pub fn first_letter_test(&mut self, graph: &Graph, labels: &Labels) -> Bounded<Option<Signal>> {
        let goals = graph.condition().as_generalized_buchi().expect("the caller has converted it");
        let (&[start], 2) = (graph.initial(), graph.len()) else { return Ok(None) };
        let accepts_all = |edge: &Edge| {
            edge.source != start
                && edge.label == Label::TRUE
                && goals.iter().all(|&goal| graph.colours_of(edge).contains(goal))
        };
        let edges = graph.edges();
        if edges.iter().any(|edge| edge.target == start) || !edges.iter().any(accepts_all) {
            return Ok(None);
        }
        let guards = self.guards(graph, labels)?;
        let first = edges.iter().filter(|edge| edge.source == start);
        Ok(Some(self.any(first.map(|edge| guards[&edge.label]))))
    }

    /// Makes it the goal that no run of `graph` can read the letters so far. A latch for each state says that one is there.
    pub fn seek_bad_prefix(&mut self, graph: &Graph, labels: &Labels) -> Bounded<()> {
        let (guards, mut at) = (self.guards(graph, labels)?, graph.per_state(Signal::FALSE));
        self.afford(2 * graph.size(), labels.budget)?;
        for state in graph.states() {
            let is_initial = graph.initial().contains(&state);
            at[state] = self.latch(format!("reach.q{state}"), None, is_initial);
        }
        let mut arrivals = graph.per_state(Vec::new());
        for edge in graph.edges() {
            arrivals[edge.target].push(self.and(at[edge.source], guards[&edge.label]));
        }
        let nexts = Vec::from_iter(arrivals.into_iter().map(|ways| self.any(ways)));
        at.iter().zip(&nexts).for_each(|(&latch, &next)| self.set_next(latch, next));
        self.goal = Goal::Bad(!self.any(nexts));
        Ok(())
    }
}

//! All reachable macrostates, as a graph.

use super::macrostates::Macrostates;
use super::reach::Live;
use crate::automaton::{Condition, Graph, Label, Labels, State, useful_states};
use crate::construction::Frame;
use crate::support::{Bounded, Budget, Id, IdVec, OrderedMap};
use crate::transform::reduce::keep_latest_copies;

/// Reporting takes a lock, so it comes once in this many macrostates.
const PROGRESS_STEP: usize = 4096;

/// It can go on after a work cap: a macrostate counts as expanded only once it has all its edges.
pub struct Listing<'f> {
    macrostates: Macrostates<'f>,
    graph: Graph,
    expanded: usize,
}

impl<'f> Listing<'f> {
    pub fn new(frame: &'f Frame<'f>) -> Self {
        Self::within(frame, None)
    }

    /// It leaves out the macrostates whose `Reach` is not `live`.
    pub fn within(frame: &'f Frame<'f>, live: Option<Live>) -> Self {
        Self {
            macrostates: Macrostates::new(frame, live),
            graph: Graph::new(Condition::TRUE, 0),
            expanded: 0,
        }
    }

    /// The macrostates reached so far.
    pub fn len(&self) -> usize {
        self.macrostates.len()
    }

    /// Expands macrostates until none is left or `most` are reached, and tells whether none is left.
    /// In that case it is not called again.
    pub fn advance(&mut self, most: usize, labels: &mut Labels) -> Bounded<bool> {
        let mut exits = Vec::new();
        while self.expanded < self.len() && self.len() <= most {
            let macrostate = State::new(self.expanded);
            self.macrostates.successors(macrostate, Label::TRUE, labels, &mut exits)?;
            self.graph.add_merged(macrostate, &mut exits, labels)?;
            self.expanded += 1;
            if self.expanded.is_multiple_of(PROGRESS_STEP) {
                labels.budget.note("macrostates", self.len());
            }
        }
        let is_whole = self.expanded == self.len();
        if is_whole {
            self.paint();
        }
        Ok(is_whole)
    }

    /// Once [`advance`](Self::advance) has finished: the values of `Reach` that have a useful macrostate, and how many have none.
    /// The frame makes no guess, so from those others its blocks accept every word.
    pub fn live(&self, budget: &Budget) -> Bounded<(Live, usize)> {
        let (useful, mut verdicts) = (useful_states(&self.graph, budget)?, OrderedMap::default());
        for macrostate in self.graph.states() {
            *verdicts.entry(self.macrostates.reach(macrostate)).or_insert(false) |=
                useful[macrostate];
        }
        let mut live = Live::default();
        for (&reach, _) in verdicts.iter().filter(|entry| *entry.1) {
            live.insert(self.macrostates.states_of(reach));
        }
        let dead = verdicts.len() - live.len();
        Ok((live, dead))
    }

    fn paint(&mut self) {
        let (graph, acceptance) = (&mut self.graph, &self.macrostates.acceptance);
        graph.set_initial(graph.states().next());
        graph.set_acceptance(acceptance.condition(), acceptance.colour_count);
        graph.set_palette(std::mem::take(&mut self.macrostates.palette));
        graph.repaint(|colours| colours.toggled(&acceptance.inverted));
        graph.check();
    }

    /// The complement, once [`advance`](Self::advance) has finished.
    /// With `reduce`, macrostates that are known to accept the same words are not all kept.
    pub fn finish(self, labels: &mut Labels, reduce: bool, named: bool) -> Bounded<Graph> {
        let Self { macrostates, mut graph, .. } = self;
        labels.budget.note("macrostates", macrostates.len());
        for macrostate in graph.states().filter(|_| named) {
            labels.budget.spend(200)?;
            graph.set_name(macrostate, macrostates.describe(macrostate));
        }
        let reaches: IdVec<State, _> =
            graph.states().map(|state| macrostates.reach(state)).collect();
        let frame = macrostates.frame;
        drop(macrostates);
        match reduce && frame.is_deterministic() {
            true => keep_latest_copies(graph, labels, |macrostate| reaches[macrostate]),
            false => Ok(graph),
        }
    }
}

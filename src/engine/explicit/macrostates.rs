//! The complement, built on demand.

use super::moves::{Move, Moves};
use super::tracker::{Acceptance, Tracker};
use crate::automaton::{Condition, Graph, Label, Labels, Marks, NO_MARKS, State};
use crate::construction::Frame;
use crate::support::{BitSet, Bounded, Numbering, Tuples};
use crate::transform::reduce::keep_latest_copies;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// Hash-consed macrostates: a value of `Reach`, then a state of each monitor. The initial one is 0.
pub struct Macrostates<'f> {
    frame: &'f Frame<'f>,
    moves: Moves<'f>,
    trackers: Vec<Tracker<'f>>,
    tuples: Tuples,
    /// The starting macrostate of each `Reach` that was asked for.
    fresh: FxHashMap<u32, State>,
    pub acceptance: Acceptance,
    /// As shown, before [`Acceptance::inverted`] is applied.
    pub palette: Numbering<BitSet>,
    /// For each monitor, its outcomes and the one in hand.
    choices: Vec<(Range<u32>, u32)>,
    tuple: Vec<u32>,
}

impl<'f> Macrostates<'f> {
    pub fn new(frame: &'f Frame<'f>) -> Self {
        let mut acceptance = Acceptance::default();
        let tracker = |block| Tracker::new(block, frame.blocks.len() > 1, &mut acceptance);
        let mut macrostates = Self {
            frame,
            moves: Moves::new(frame),
            trackers: frame.blocks.iter().map(tracker).collect(),
            tuples: Tuples::default(),
            fresh: FxHashMap::default(),
            acceptance,
            palette: Numbering::from_iter([BitSet::new()]),
            choices: Vec::new(),
            tuple: Vec::new(),
        };
        if let Some(reach) = macrostates.moves.initial() {
            macrostates.start(reach);
        }
        macrostates
    }

    /// The macrostate whose monitors begin at `reach`. It accepts all that `reach` rejects.
    fn start(&mut self, reach: u32) -> State {
        *self.fresh.entry(reach).or_insert_with(|| {
            let monitors = self
                .trackers
                .iter_mut()
                .zip(self.moves.parts(reach))
                .map(|(tracker, runs)| tracker.start(runs));
            self.tuples.intern(&[reach].into_iter().chain(monitors).collect::<Vec<_>>())
        })
    }

    /// Like [`successors`](Self::successors), but the monitors forget the past and show no colour.
    /// A search may take such edges finitely often.
    pub fn restarts(
        &mut self,
        macrostate: State,
        within: Label,
        labels: &mut Labels,
        edges: &mut Vec<(State, Marks, Label)>,
    ) -> Bounded<()> {
        for position in self.moves.from(self.tuples.get(macrostate)[0], within, labels)? {
            labels.budget.spend(5)?;
            let Move { letters, effect } = self.moves.get(position);
            edges.push((self.start(self.moves.effect(effect).0), NO_MARKS, letters));
        }
        Ok(())
    }

    /// How many have been reached so far. 0 if even the initial one is dead.
    pub fn len(&self) -> usize {
        self.tuples.len()
    }

    fn reach(&self, macrostate: State) -> &[State] {
        self.moves.reach(self.tuples.get(macrostate)[0])
    }

    /// Appends the edges of `macrostate` on the letters of `within`.
    pub fn successors(
        &mut self,
        macrostate: State,
        within: Label,
        labels: &mut Labels,
        edges: &mut Vec<(State, Marks, Label)>,
    ) -> Bounded<()> {
        let budget = labels.budget;
        'moves: for position in self.moves.from(self.tuples.get(macrostate)[0], within, labels)? {
            let Move { letters, effect } = self.moves.get(position);
            let (reach, views) = self.moves.effect(effect);
            self.choices.clear();
            for (block, tracker) in self.trackers.iter_mut().enumerate() {
                let key = (self.tuples.get(macrostate)[1 + block], views[block]);
                let view = || self.moves.view(block, views[block]);
                let outcomes = tracker.step(key, view, &mut self.acceptance, budget)?;
                if outcomes.is_empty() {
                    budget.spend(1 + block)?;
                    continue 'moves;
                }
                self.choices.push((outcomes.clone(), outcomes.start));
            }
            loop {
                budget.spend(5 + self.trackers.len())?;
                let mut colours = BitSet::new();
                self.tuple.clear();
                self.tuple.push(reach);
                for (tracker, &(_, chosen)) in self.trackers.iter().zip(&self.choices) {
                    let (state, shown) = &tracker.outcomes[chosen as usize];
                    self.tuple.push(*state);
                    colours.add_all(shown);
                }
                let marks = self.palette.insert_full(colours).0 as Marks;
                edges.push((self.tuples.intern(&self.tuple), marks, letters));
                if !next_combination(&mut self.choices) {
                    break;
                }
            }
        }
        Ok(())
    }

    fn describe(&self, macrostate: State) -> String {
        let monitors = self.trackers.iter().zip(&self.tuples.get(macrostate)[1..]);
        let monitors = monitors.map(|(tracker, &state)| tracker.describe(self.frame, state));
        self.frame.describe(self.reach(macrostate).iter().copied(), monitors.collect())
    }
}

fn next_combination(choices: &mut [(Range<u32>, u32)]) -> bool {
    choices.iter_mut().any(|(range, chosen)| {
        *chosen = if *chosen + 1 < range.end { *chosen + 1 } else { range.start };
        *chosen != range.start
    })
}

/// Reporting takes a lock, so it comes once in this many macrostates.
const PROGRESS_STEP: usize = 4096;

/// The listing of all reachable macrostates, which can go on after a work cap.
pub struct Listing<'f> {
    macrostates: Macrostates<'f>,
    graph: Graph,
    expanded: State,
}

impl<'f> Listing<'f> {
    pub fn new(frame: &'f Frame<'f>) -> Self {
        Self {
            macrostates: Macrostates::new(frame),
            graph: Graph::new(Condition::TRUE, 0),
            expanded: 0,
        }
    }

    /// The macrostates reached so far.
    pub fn len(&self) -> usize {
        self.macrostates.len()
    }

    /// Expands macrostates until none is left or `most` are reached, and tells whether none is left.
    pub fn advance(&mut self, most: usize, labels: &mut Labels) -> Bounded<bool> {
        let mut edges = Vec::new();
        while (self.expanded as usize) < self.len() && self.len() <= most {
            self.macrostates.successors(self.expanded, Label::TRUE, labels, &mut edges)?;
            self.graph.add_merged(self.expanded, &mut edges, labels)?;
            self.expanded += 1;
            if (self.expanded as usize).is_multiple_of(PROGRESS_STEP) {
                labels.budget.note("macrostates", self.len());
            }
        }
        Ok(self.expanded as usize == self.len())
    }

    /// The complement, once [`advance`](Self::advance) has finished.
    /// With `reduce`, macrostates that are known to accept the same words are not all kept.
    pub fn finish(self, labels: &mut Labels, reduce: bool, named: bool) -> Bounded<Graph> {
        let Self { macrostates, mut graph, .. } = self;
        labels.budget.note("macrostates", macrostates.len());
        for macrostate in graph.states().filter(|_| named) {
            labels.budget.spend(200)?;
            graph.names.push(macrostates.describe(macrostate));
        }
        let Macrostates { frame, acceptance, palette, tuples, .. } = macrostates;
        graph.initial.extend(graph.states().next());
        (graph.condition, graph.colours, graph.palette) =
            (acceptance.condition(), acceptance.colours, palette);
        graph.repaint(|colours| colours.toggled(&acceptance.inverted));
        match reduce && frame.is_deterministic() {
            true => keep_latest_copies(graph, labels, |macrostate| tuples.get(macrostate)[0]),
            false => Ok(graph),
        }
    }
}

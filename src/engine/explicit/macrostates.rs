//! The complement, built on demand.

use super::moves::{Move, Moves};
use super::reach::{Live, ReachId};
use super::tracker::{Acceptance, MonitorState, Tracker};
use crate::automaton::{Colours, Exit, Label, Labels, NO_MARKS, Palette, State};
use crate::construction::{BlockId, Frame};
use crate::support::{Bounded, Id, IdVec, Tuples};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// Hash-consed macrostates: a value of `Reach`, then a state of each monitor. The initial one is first.
pub struct Macrostates<'f> {
    pub(super) frame: &'f Frame<'f>,
    moves: Moves<'f>,
    trackers: IdVec<BlockId, Tracker<'f>>,
    tuples: Tuples<State>,
    /// The starting macrostate of each `Reach` that was asked for.
    fresh: FxHashMap<ReachId, State>,
    pub acceptance: Acceptance,
    /// As shown, before [`Acceptance::inverted`] is applied.
    pub palette: Palette,
    /// Kept only to save allocations.
    choices: Vec<Choice>,
    tuple: Vec<u32>,
}

/// A monitor's outcomes on one step, and the one in hand.
struct Choice {
    outcomes: Range<usize>,
    chosen: usize,
}

impl<'f> Macrostates<'f> {
    pub fn new(frame: &'f Frame<'f>, live: Option<Live>) -> Self {
        let mut acceptance = Acceptance::default();
        let tracker = |block| Tracker::new(block, frame.blocks.len() > 1, &mut acceptance);
        let mut macrostates = Self {
            frame,
            moves: Moves::new(frame, live),
            trackers: frame.blocks.iter().map(tracker).collect(),
            tuples: Tuples::default(),
            fresh: FxHashMap::default(),
            acceptance,
            palette: Palette::default(),
            choices: Vec::new(),
            tuple: Vec::new(),
        };
        if let Some(reach) = macrostates.moves.initial() {
            macrostates.start(reach);
        }
        macrostates
    }

    /// The macrostate whose monitors begin at `reach`. It accepts all that `reach` rejects.
    fn start(&mut self, reach: ReachId) -> State {
        *self.fresh.entry(reach).or_insert_with(|| {
            let monitors = self.trackers.iter_mut().zip(self.moves.runs(reach));
            let monitors = monitors.map(|(tracker, runs)| tracker.start(&runs).word());
            self.tuples.intern(&[reach.word()].into_iter().chain(monitors).collect::<Vec<_>>())
        })
    }

    /// Like [`successors`](Self::successors), but the monitors forget the past and show no colour.
    /// A search may take such edges finitely often.
    pub fn restarts(
        &mut self,
        macrostate: State,
        within: Label,
        labels: &mut Labels,
        exits: &mut Vec<Exit>,
    ) -> Bounded<()> {
        for id in self.moves.from(self.reach(macrostate), within, labels)? {
            labels.budget.spend(5)?;
            let Move { letters, effect } = self.moves.get(id);
            let target = self.start(self.moves.effect(effect).reach);
            exits.push(Exit { target, marks: NO_MARKS, label: letters });
        }
        Ok(())
    }

    /// How many have been reached so far. 0 if even the initial one is dead.
    pub fn len(&self) -> usize {
        self.tuples.len()
    }

    pub fn reach(&self, macrostate: State) -> ReachId {
        ReachId::from_word(self.tuples.get(macrostate)[0])
    }

    pub fn states_of(&self, reach: ReachId) -> impl ExactSizeIterator<Item = State> {
        self.moves.reach(reach)
    }

    /// Appends the edges of `macrostate` on the letters of `within`.
    pub fn successors(
        &mut self,
        macrostate: State,
        within: Label,
        labels: &mut Labels,
        exits: &mut Vec<Exit>,
    ) -> Bounded<()> {
        let budget = labels.budget;
        'moves: for id in self.moves.from(self.reach(macrostate), within, labels)? {
            let Move { letters, effect } = self.moves.get(id);
            let effect = self.moves.effect(effect);
            self.choices.clear();
            for (block, tracker) in self.trackers.iter_mut_enumerated() {
                let key = (monitor_state(self.tuples.get(macrostate), block), effect.view(block));
                let view = || self.moves.view(block, key.1);
                let outcomes = tracker.step(key, view, &mut self.acceptance, budget)?;
                if outcomes.is_empty() {
                    budget.spend(1 + block.index())?;
                    continue 'moves;
                }
                self.choices.push(Choice { chosen: outcomes.start, outcomes });
            }
            loop {
                budget.spend(5 + self.trackers.len())?;
                let mut colours = Colours::new();
                self.tuple.clear();
                self.tuple.push(effect.reach.word());
                for (tracker, choice) in self.trackers.iter().zip(&self.choices) {
                    let outcome = &tracker.outcomes[choice.chosen];
                    self.tuple.push(outcome.state.word());
                    colours.add_all(&outcome.colours);
                }
                let (target, marks) =
                    (self.tuples.intern(&self.tuple), self.palette.intern(colours));
                exits.push(Exit { target, marks, label: letters });
                if !next_combination(&mut self.choices) {
                    break;
                }
            }
        }
        Ok(())
    }

    pub fn describe(&self, macrostate: State) -> String {
        let describe = |(block, tracker): (_, &Tracker)| {
            tracker.describe(self.frame, monitor_state(self.tuples.get(macrostate), block))
        };
        let monitors = self.trackers.iter_enumerated().map(describe).collect();
        self.frame.describe(self.moves.reach(self.reach(macrostate)), monitors)
    }
}

#[inline]
fn monitor_state(tuple: &[u32], block: BlockId) -> MonitorState {
    MonitorState::from_word(tuple[1 + block.index()])
}

fn next_combination(choices: &mut [Choice]) -> bool {
    choices.iter_mut().any(|Choice { outcomes, chosen }| {
        *chosen = if *chosen + 1 < outcomes.end { *chosen + 1 } else { outcomes.start };
        *chosen != outcomes.start
    })
}

//! Runs the monitor of one block on numbered states.

use super::concrete::Concrete;
use super::moves::ViewId;
use crate::automaton::{Colour, Colours, Condition};
use crate::construction::age::{self, Age};
use crate::construction::history::{self, History};
use crate::construction::{Block, Frame, Memory, Monitor, Place, SetMonitor, Signature, View};
use crate::support::{BitSet, Bounded, Budget, Id, Tuples, ids};
use rustc_hash::FxHashMap;
use std::ops::Range;

ids! {
    /// Numbered for each block apart.
    pub struct MonitorState;
}

/// One successor of a monitor state, and the colours shown on the way.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Outcome {
    pub state: MonitorState,
    pub colours: Colours,
}

/// The colours handed out so far, and what the complement asks of them.
///
/// An ordered monitor gets colours for a slot when that first keeps its run. A slot's first
/// colour means "moved", which the edges made before then cannot show. So edges show its
/// opposite, and the reader toggles `inverted`.
#[derive(Default)]
pub struct Acceptance {
    pub colour_count: usize,
    pub inverted: Colours,
    conjuncts: Vec<Condition>,
}

impl Acceptance {
    pub fn condition(&self) -> Condition {
        Condition::all(self.conjuncts.iter().cloned())
    }

    fn add_recurring(&mut self) -> Colour {
        let colour = Colour::new(self.colour_count);
        self.conjuncts.push(Condition::Inf(colour));
        self.colour_count += 1;
        colour
    }

    fn add_slot(&mut self, at_rest: &Condition, width: usize) -> Colour {
        let moved = Colour::new(self.colour_count);
        let at_rest = at_rest.shifted(self.colour_count + 1);
        self.conjuncts.push(Condition::any([Condition::Inf(moved), at_rest]));
        self.inverted.insert(moved);
        self.colour_count += 1 + width;
        moved
    }
}

pub struct Tracker<'f> {
    block: &'f Block,
    states: Tuples<MonitorState>,
    /// Empty unless the monitor is written in sets.
    signature: Signature,
    /// The first colour of each slot, or the one colour of a set monitor.
    colours: Vec<Colour>,
    /// By state and view. With a single block no pair comes twice, so there is none.
    memo: Option<FxHashMap<(MonitorState, ViewId), Range<usize>>>,
    pub outcomes: Vec<Outcome>,
    /// The rest is kept only to save allocations.
    age: Age,
    history: History,
    words: Vec<u32>,
    kept: Vec<Colours>,
}

impl<'f> Tracker<'f> {
    pub fn new(block: &'f Block, memoize: bool, acceptance: &mut Acceptance) -> Self {
        let signature = if let Monitor::Sets(monitor) = &block.monitor {
            Some(monitor.signature())
        } else {
            None
        };
        Self {
            block,
            states: Tuples::default(),
            colours: signature.iter().map(|_| acceptance.add_recurring()).collect(),
            signature: signature.unwrap_or_default(),
            memo: memoize.then(FxHashMap::default),
            outcomes: Vec::new(),
            age: Age::default(),
            history: History::default(),
            words: Vec::new(),
            kept: Vec::new(),
        }
    }

    /// The state that begins to watch `runs`.
    pub fn start(&mut self, runs: &BitSet<Place>) -> MonitorState {
        match &self.block.monitor {
            Monitor::Sets(_) => {
                let mut sets = vec![BitSet::new(); self.signature.sets.len()];
                if self.signature.loads_initial {
                    sets[0] = runs.clone();
                }
                encode(&sets, &vec![0; self.signature.phases.len()], &mut self.words);
            }
            Monitor::Age(_) => age::initial(runs, &mut self.words),
            Monitor::History => history::initial(runs, &mut self.words),
        }
        self.states.intern(&self.words)
    }

    /// The successors of `state`, as positions in `outcomes` that hold until the next call.
    #[inline]
    pub fn step<'v>(
        &mut self,
        key @ (state, _): (MonitorState, ViewId),
        view: impl FnOnce() -> View<'v>,
        acceptance: &mut Acceptance,
        budget: &Budget,
    ) -> Bounded<Range<usize>> {
        match &self.memo {
            Some(memo) if let Some(known) = memo.get(&key) => return Ok(known.clone()),
            Some(_) => {}
            None => self.outcomes.clear(),
        }
        let start = self.outcomes.len();
        match &self.block.monitor {
            Monitor::Sets(monitor) => self.step_sets(monitor, state, &view(), budget)?,
            _ => self.step_ordered(state, &view(), acceptance, budget)?,
        }
        let range = start..self.outcomes.len();
        if let Some(memo) = &mut self.memo {
            memo.insert(key, range.clone());
        }
        Ok(range)
    }

    fn step_sets(
        &mut self,
        monitor: &SetMonitor,
        state: MonitorState,
        view: &View,
        budget: &Budget,
    ) -> Bounded<()> {
        let start = self.outcomes.len();
        let mut reading = Concrete::new(view);
        let mut memory = Memory { sets: Vec::new(), phases: Vec::new() };
        loop {
            budget.spend(10 + self.signature.sets.len() * (4 + view.edges().len() / 2))?;
            self.decode(state, &mut memory.sets, &mut memory.phases);
            if let Some(accepting) = monitor.step(&mut reading, &mut memory) {
                encode(&memory.sets, &memory.phases, &mut self.words);
                let colours = accepting.then_some(self.colours[0]).into_iter().collect();
                self.outcomes.push(Outcome { state: self.states.intern(&self.words), colours });
            }
            if !reading.next_branch() {
                break;
            }
        }
        if self.outcomes.len() > start + 1 {
            let mut fresh = self.outcomes.split_off(start);
            fresh.sort_unstable();
            fresh.dedup();
            self.outcomes.append(&mut fresh);
        }
        Ok(())
    }

    fn step_ordered(
        &mut self,
        state: MonitorState,
        view: &View,
        acceptance: &mut Acceptance,
        budget: &Budget,
    ) -> Bounded<()> {
        let (block, now) = (self.block, self.states.get(state));
        budget.spend(10 + now.len() + view.edges().len())?;
        let (at_rest, width) = if let Monitor::Age(rejection) = &block.monitor {
            self.age.step(view, now, &mut self.words, &mut self.kept);
            (rejection, block.colour_count)
        } else {
            self.history.step(view, now, &mut self.words, &mut self.kept);
            (&const { Condition::Fin(history::GOOD) }, 1)
        };
        let mut colours = Colours::new();
        for (slot, shown) in self.kept.drain(..).enumerate() {
            if slot == self.colours.len() {
                self.colours.push(acceptance.add_slot(at_rest, width));
            }
            colours.insert(self.colours[slot]);
            colours.extend(shown.iter().map(|colour| self.colours[slot] + (1 + colour.index())));
        }
        self.outcomes.push(Outcome { state: self.states.intern(&self.words), colours });
        Ok(())
    }

    fn decode(&self, state: MonitorState, sets: &mut Vec<BitSet<Place>>, phases: &mut Vec<u32>) {
        let mut words = self.states.get(state);
        sets.clear();
        sets.extend(self.signature.sets.iter().map(|_| BitSet::decode(&mut words)));
        words.clone_into(phases);
    }

    pub fn describe(&self, frame: &Frame, state: MonitorState) -> String {
        let name = |member: Place| frame.graph.name(self.block.origins[member]);
        match &self.block.monitor {
            Monitor::Sets(monitor) => {
                let (mut sets, mut phases) = (Vec::new(), Vec::new());
                self.decode(state, &mut sets, &mut phases);
                let sets: Vec<_> =
                    sets.iter().map(|set| frame.name_of_set(self.block, set.iter())).collect();
                monitor.describe(&sets, &phases)
            }
            Monitor::Age(_) => age::describe(self.states.get(state), name),
            Monitor::History => history::describe(self.states.get(state), name),
        }
    }
}

fn encode(sets: &[BitSet<Place>], phases: &[u32], words: &mut Vec<u32>) {
    words.clear();
    sets.iter().for_each(|set| set.encode(words));
    words.extend_from_slice(phases);
}

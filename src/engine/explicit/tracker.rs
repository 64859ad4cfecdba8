//! Runs the monitor of one block on numbered states.

use super::concrete::Concrete;
use crate::automaton::{Colour, Condition};
use crate::construction::age::{self, Age};
use crate::construction::history::{self, History};
use crate::construction::{Block, Frame, Memory, Monitor, SetMonitor, Signature, View};
use crate::support::{BitSet, Bounded, Budget, Tuples};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// One successor of a monitor state, and the colours shown on the way.
pub type Outcome = (u32, BitSet);

/// The colours handed out so far, and what the complement asks of them.
///
/// An ordered monitor gets colours for a slot when that first keeps its run. A slot's first
/// colour means "moved", which the edges made before then cannot show. So edges show its
/// opposite, and the reader toggles `inverted`.
#[derive(Default)]
pub struct Acceptance {
    pub colours: Colour,
    pub inverted: BitSet,
    conjuncts: Vec<Condition>,
}

impl Acceptance {
    pub fn condition(&self) -> Condition {
        Condition::all(self.conjuncts.iter().cloned())
    }

    fn add_recurring(&mut self) -> Colour {
        self.conjuncts.push(Condition::Inf(self.colours));
        self.colours += 1;
        self.colours - 1
    }

    fn add_slot(&mut self, at_rest: &Condition, width: Colour) -> Colour {
        let moved = self.colours;
        let at_rest = at_rest.renamed(|colour| moved + 1 + colour);
        self.conjuncts.push(Condition::any([Condition::Inf(moved), at_rest]));
        self.inverted.insert(moved);
        self.colours += 1 + width;
        moved
    }
}

pub struct Tracker<'f> {
    block: &'f Block,
    states: Tuples,
    /// Empty unless the monitor is written in sets.
    signature: Signature,
    /// The first colour of each slot, or the one colour of a set monitor.
    colours: Vec<Colour>,
    /// By state and view. With a single block no pair comes twice, so there is none.
    memo: Option<FxHashMap<(u32, u32), Range<u32>>>,
    pub outcomes: Vec<Outcome>,
    age: Age,
    history: History,
    words: Vec<u32>,
    kept: Vec<BitSet>,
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
    pub fn start(&mut self, runs: &BitSet) -> u32 {
        match &self.block.monitor {
            Monitor::Sets(_) => {
                let mut sets = vec![BitSet::new(); self.signature.sets.len()];
                if self.signature.loads_initial {
                    sets[0] = runs.clone();
                }
                encode(&sets, &vec![0; self.signature.phases.len()], &mut self.words);
            }
            Monitor::Age(_) => self.words = runs.iter().collect(),
            Monitor::History => self.words = history::initial(runs),
        }
        self.states.intern(&self.words)
    }

    /// The successors of `state`, as positions in `outcomes` that hold until the next call.
    #[inline]
    pub fn step<'v>(
        &mut self,
        key @ (state, _): (u32, u32),
        view: impl FnOnce() -> View<'v>,
        acceptance: &mut Acceptance,
        budget: &Budget,
    ) -> Bounded<Range<u32>> {
        match &self.memo {
            Some(memo) if let Some(known) = memo.get(&key) => return Ok(known.clone()),
            Some(_) => {}
            None => self.outcomes.clear(),
        }
        let start = self.outcomes.len() as u32;
        match &self.block.monitor {
            Monitor::Sets(monitor) => self.step_sets(monitor, state, &view(), budget)?,
            _ => self.step_ordered(state, &view(), acceptance, budget)?,
        }
        let range = start..self.outcomes.len() as u32;
        if let Some(memo) = &mut self.memo {
            memo.insert(key, range.clone());
        }
        Ok(range)
    }

    fn step_sets(
        &mut self,
        monitor: &SetMonitor,
        state: u32,
        view: &View,
        budget: &Budget,
    ) -> Bounded<()> {
        let start = self.outcomes.len();
        let mut reading = Concrete::new(self.block, view);
        let mut memory = Memory { sets: Vec::new(), phases: Vec::new() };
        loop {
            budget.spend(10 + self.signature.sets.len() * (4 + view.edges.len() / 2))?;
            self.decode(state, &mut memory.sets, &mut memory.phases);
            if let Some(accepting) = monitor.step(&mut reading, &mut memory) {
                encode(&memory.sets, &memory.phases, &mut self.words);
                let colours = accepting.then_some(self.colours[0]).into_iter().collect();
                self.outcomes.push((self.states.intern(&self.words), colours));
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
        state: u32,
        view: &View,
        acceptance: &mut Acceptance,
        budget: &Budget,
    ) -> Bounded<()> {
        let (block, now) = (self.block, self.states.get(state));
        budget.spend(10 + now.len() + view.edges.len())?;
        self.words.clear();
        let (at_rest, width) = if let Monitor::Age(rejection) = &block.monitor {
            self.age.step(block, view, now, &mut self.words, &mut self.kept);
            (rejection, block.colours)
        } else {
            self.history.step(block, view, now, &mut self.words, &mut self.kept);
            (&const { Condition::Fin(0) }, 1)
        };
        let mut colours = BitSet::new();
        for (slot, shown) in self.kept.drain(..).enumerate() {
            if slot == self.colours.len() {
                self.colours.push(acceptance.add_slot(at_rest, width));
            }
            colours.insert(self.colours[slot]);
            colours.extend(shown.iter().map(|colour| self.colours[slot] + 1 + colour));
        }
        self.outcomes.push((self.states.intern(&self.words), colours));
        Ok(())
    }

    fn decode(&self, state: u32, sets: &mut Vec<BitSet>, phases: &mut Vec<u32>) {
        let mut words = self.states.get(state);
        sets.clear();
        sets.extend(self.signature.sets.iter().map(|_| BitSet::decode(&mut words)));
        words.clone_into(phases);
    }

    pub fn describe(&self, frame: &Frame, state: u32) -> String {
        let name = |member: u32| frame.graph.name(self.block.origins[member as usize]);
        match &self.block.monitor {
            Monitor::Sets(monitor) => {
                let (mut sets, mut phases) = (Vec::new(), Vec::new());
                self.decode(state, &mut sets, &mut phases);
                let sets: Vec<_> =
                    sets.iter().map(|set| frame.set_name(self.block, set.iter())).collect();
                monitor.describe(&sets, &phases)
            }
            Monitor::Age(_) => age::describe(self.states.get(state), name),
            Monitor::History => history::describe(self.states.get(state), name),
        }
    }
}

fn encode(sets: &[BitSet], phases: &[u32], words: &mut Vec<u32>) {
    words.clear();
    sets.iter().for_each(|set| set.encode(words));
    words.extend_from_slice(phases);
}

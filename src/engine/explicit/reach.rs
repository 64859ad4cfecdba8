//! Values of `Reach`, pruned and numbered.

use crate::automaton::State;
use crate::construction::Frame;
use crate::support::{BitSet, Id, ScratchMap, Tuples, ids};
use crate::transform::reduce::Inclusions;

ids! {
    pub struct ReachId;
}

/// Values of `Reach` under one pruning, among which are all that reject some word.
#[derive(Clone, Default)]
pub struct Live(Tuples<ReachId>);

impl Live {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn insert(&mut self, states: impl Iterator<Item = State>) {
        self.0.intern(&Vec::from_iter(states.map(State::word)));
    }
}

pub struct Reaches<'f> {
    frame: &'f Frame<'f>,
    /// Ascending states.
    known: Tuples<ReachId>,
    /// Whether any other value is dead.
    is_closed: bool,
    /// The value in the making, as a list and as a set.
    words: Vec<u32>,
    members: ScratchMap<State, ()>,
}

/// A value of `Reach` that was just made, with a quick test of membership.
pub struct Settled<'a> {
    pub id: ReachId,
    words: &'a [u32],
    members: &'a ScratchMap<State, ()>,
}

impl Settled<'_> {
    #[inline]
    pub fn contains(&self, state: State) -> bool {
        self.members.contains(state)
    }

    pub fn states(&self) -> impl Iterator<Item = State> {
        states(self.words)
    }
}

fn states(words: &[u32]) -> impl ExactSizeIterator<Item = State> {
    words.iter().copied().map(State::from_word)
}

impl<'f> Reaches<'f> {
    pub fn new(frame: &'f Frame<'f>, live: Option<Live>) -> Self {
        let (is_closed, known) = (live.is_some(), live.unwrap_or_default().0);
        Self { frame, known, is_closed, words: Vec::new(), members: ScratchMap::default() }
    }

    pub fn states(&self, id: ReachId) -> impl ExactSizeIterator<Item = State> {
        states(self.known.get(id))
    }

    /// The value that stands for `reached`, which may repeat states. `None` if it is dead.
    /// See [`Frame::saturated`] and [`Frame::pruning`] for why it accepts the same words.
    pub fn settle(&mut self, reached: impl Iterator<Item = State>) -> Option<Settled<'_>> {
        let Self { frame, known, is_closed, words, members } = self;
        let Inclusions { later_supersets, subsets } = &frame.pruning.inclusions;
        members.reset(frame.graph.len());
        words.clear();
        words.extend(reached.filter(|&state| members.insert(state, ())).map(State::word));
        if frame.saturated {
            let mut implied = BitSet::new();
            states(words).for_each(|state| implied.add_all(&subsets[state]));
            words
                .extend(implied.iter().filter(|&state| members.insert(state, ())).map(State::word));
        }
        if states(words).any(|state| frame.pruning.universal.contains(state)) {
            return None;
        }
        words.sort_unstable();
        if !later_supersets.is_empty() && words.len() > 1 {
            let all: BitSet<State> = states(words).collect();
            let outdone = states(words).filter(|&state| later_supersets[state].intersects(&all));
            outdone.for_each(|state| members.remove(state));
            words.retain(|&word| members.contains(State::from_word(word)));
        }
        let id = if *is_closed { known.find(words)? } else { known.intern(words) };
        Some(Settled { id, words, members })
    }
}

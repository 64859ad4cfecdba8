//! The subset construction, and what each class of letters does to each block.
//!
//! Letters are never listed. From one value of `Reach`, they are split only by the labels of
//! the edges that leave it. A class enables certain edges, and that has an *effect*: the next
//! `Reach`, and for each block a *view*, which is all that its monitor needs to take the step.
//! Views and effects are numbered, so that a monitor's step is computed once for each view.

use super::reach::{Live, ReachId, Reaches};
use crate::automaton::{EdgeId, Label, Labels, State};
use crate::construction::{BlockEdgeId, BlockId, Frame, Place, View};
use crate::support::{BitSet, Bounded, Groups, Id, IdVec, Ids, Tuples, ids};
use rustc_hash::FxHashMap;

ids! {
    pub struct MoveId;
    pub struct EffectId;
    /// Numbered for each block apart.
    pub struct ViewId;
}

/// Letters that all do the same from one value of `Reach`.
#[derive(Clone, Copy)]
pub struct Move {
    pub letters: Label,
    pub effect: EffectId,
}

#[derive(Clone, Copy)]
pub struct Effect<'a> {
    pub reach: ReachId,
    views: &'a [u32],
}

impl Effect<'_> {
    #[inline]
    pub fn view(self, block: BlockId) -> ViewId {
        ViewId::from_word(self.views[block.index()])
    }
}

/// The places that have runs, in each block.
pub type Runs = IdVec<BlockId, BitSet<Place>>;

/// Every macrostate with the same `Reach` has the same moves, so they are found once.
pub struct Moves<'f> {
    frame: &'f Frame<'f>,
    reaches: Reaches<'f>,
    effects: Effects,
    known: FxHashMap<(ReachId, Label), Ids<MoveId>>,
    moves: IdVec<MoveId, Move>,
}

impl<'f> Moves<'f> {
    pub fn new(frame: &'f Frame<'f>, live: Option<Live>) -> Self {
        let (reaches, effects) = (Reaches::new(frame, live), Effects::new(frame));
        Self { frame, reaches, effects, known: FxHashMap::default(), moves: IdVec::new() }
    }

    /// The first `Reach`. `None` if it is dead.
    pub fn initial(&mut self) -> Option<ReachId> {
        Some(self.reaches.settle(self.frame.graph.initial().iter().copied())?.id)
    }

    pub fn reach(&self, id: ReachId) -> impl ExactSizeIterator<Item = State> {
        self.reaches.states(id)
    }

    pub fn runs(&self, reach: ReachId) -> Runs {
        let mut runs = self.frame.blocks.iter().map(|_| BitSet::new()).collect();
        project(&self.effects.places, self.reach(reach), &mut runs);
        runs
    }

    #[inline]
    pub fn get(&self, id: MoveId) -> Move {
        self.moves[id]
    }

    #[inline]
    pub fn effect(&self, id: EffectId) -> Effect<'_> {
        let words = self.effects.known.get(id);
        Effect { reach: ReachId::from_word(words[0]), views: &words[1..] }
    }

    pub fn view(&self, block: BlockId, id: ViewId) -> View<'_> {
        View::decode(&self.frame.blocks[block], self.effects.views[block].get(id))
    }

    /// The moves from `reach` on the letters of `within`, less the dead ones.
    pub fn from(
        &mut self,
        reach: ReachId,
        within: Label,
        labels: &mut Labels,
    ) -> Bounded<Ids<MoveId>> {
        if let Some(known) = self.known.get(&(reach, within)) {
            return Ok(known.clone());
        }
        let mut classes = self.classes(reach, within, labels)?;
        classes.sort_by_key(|class| class.effect);
        let start = self.moves.next_key();
        for alike in classes.chunk_by(|a, b| a.effect == b.effect) {
            let letters =
                alike.iter().try_fold(Label::FALSE, |all, class| labels.or(all, class.letters))?;
            self.moves.push(Move { letters, ..alike[0] });
        }
        let moves = Ids::between(start, self.moves.next_key());
        self.known.insert((reach, within), moves.clone());
        Ok(moves)
    }

    /// Moves on letters that all enable the same edges.
    fn classes(
        &mut self,
        reach: ReachId,
        within: Label,
        labels: &mut Labels,
    ) -> Bounded<Vec<Move>> {
        let (graph, budget, present) = (self.frame.graph, labels.budget, self.runs(reach));
        let mut edges: Vec<(Label, EdgeId)> = Vec::new();
        for state in self.reach(reach) {
            budget.spend(1 + graph.edges_from(state).len() / 2)?;
            for (id, edge) in graph.edge_ids(state).zip(graph.edges_from(state)) {
                if labels.intersects(within, edge.label)? {
                    edges.push((edge.label, id));
                }
            }
        }
        edges.sort_unstable();
        let by_guard: Vec<&[(Label, EdgeId)]> = edges.chunk_by(|a, b| a.0 == b.0).collect();
        let guards: Vec<Label> = by_guard.iter().map(|edges| edges[0].0).collect();
        let (mut classes, mut enabled) = (Vec::new(), Vec::new());
        labels.split_into_cells(within, &guards, |letters, holding| {
            enabled.clear();
            enabled.extend(
                holding.iter().flat_map(|guard| by_guard[guard.index()]).map(|edge| edge.1),
            );
            if let Some(next) = self.reaches.settle(enabled.iter().map(|&id| graph.edge(id).target))
            {
                // An edge into a pruned state is not taken.
                let taken =
                    enabled.iter().copied().filter(|&id| next.contains(graph.edge(id).target));
                let effect = self.effects.number(&present, taken, next.id, next.states());
                classes.push(Move { letters, effect });
            }
            budget.spend(8 + 2 * enabled.len() + 4 * present.len())
        })?;
        Ok(classes)
    }
}

/// Where a block has a copy of a state or an edge of the input.
#[derive(Clone, Copy, Default)]
struct Replica<I> {
    block: BlockId,
    local: I,
}

fn project(
    places: &Groups<State, Replica<Place>>,
    states: impl Iterator<Item = State>,
    runs: &mut Runs,
) {
    runs.fill(BitSet::new());
    states.flat_map(|state| &places[state]).for_each(|copy| runs[copy.block].insert(copy.local));
}

/// Numbers views and effects.
struct Effects {
    places: Groups<State, Replica<Place>>,
    edges: Groups<EdgeId, Replica<BlockEdgeId>>,
    views: IdVec<BlockId, Tuples<ViewId>>,
    /// The next `Reach`, then a view for each block.
    known: Tuples<EffectId>,
    buffers: Buffers,
}

/// Kept only to save allocations: [`Effects::number`] fills them anew.
#[derive(Default)]
struct Buffers {
    upcoming: Runs,
    taken: IdVec<BlockId, Vec<BlockEdgeId>>,
    view: Vec<u32>,
    effect: Vec<u32>,
}

impl Effects {
    fn new(frame: &Frame) -> Self {
        let (mut places, mut edges) = (Vec::new(), Vec::new());
        for (id, block) in frame.blocks.iter_enumerated() {
            let own = block.origins.iter_enumerated();
            places.extend(own.map(|(local, &state)| (state, Replica { block: id, local })));
            let own = block.edges.iter_enumerated();
            edges.extend(own.map(|(local, edge)| (edge.origin, Replica { block: id, local })));
        }
        Self {
            places: Groups::new(frame.graph.len(), places.iter().copied()),
            edges: Groups::new(frame.graph.edges().len(), edges.iter().copied()),
            views: frame.blocks.iter().map(|_| Tuples::default()).collect(),
            known: Tuples::default(),
            buffers: Buffers {
                upcoming: frame.blocks.iter().map(|_| BitSet::new()).collect(),
                taken: frame.blocks.iter().map(|_| Vec::new()).collect(),
                ..Buffers::default()
            },
        }
    }

    /// The effect of taking `edges` from `present` to `reach`, which has these `states`.
    fn number(
        &mut self,
        present: &Runs,
        edges: impl Iterator<Item = EdgeId>,
        reach: ReachId,
        states: impl Iterator<Item = State>,
    ) -> EffectId {
        let Buffers { upcoming, taken, view, effect } = &mut self.buffers;
        project(&self.places, states, upcoming);
        taken.iter_mut().for_each(Vec::clear);
        edges.flat_map(|id| &self.edges[id]).for_each(|copy| taken[copy.block].push(copy.local));
        effect.clear();
        effect.push(reach.word());
        for (block, views) in self.views.iter_mut_enumerated() {
            View::encode(&present[block], &upcoming[block], &mut taken[block], view);
            effect.push(views.intern(view).word());
        }
        self.known.intern(effect)
    }
}

//! The subset construction, and what each class of letters does to each block.

use crate::automaton::{EdgeId, Label, Labels, State};
use crate::construction::{Frame, View};
use crate::support::{BitSet, Bounded, Tuples};
use crate::transform::reduce::Inclusions;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// Letters that all do the same from one value of `Reach`.
#[derive(Clone, Copy)]
pub struct Move {
    pub letters: Label,
    pub effect: u32,
}

/// Every macrostate with the same `Reach` has the same moves, so they are found once.
pub struct Moves<'f> {
    frame: &'f Frame<'f>,
    /// Values of `Reach`, as ascending states.
    reaches: Tuples,
    /// The next `Reach`, then a view for each block.
    effects: Tuples,
    views: Vec<Tuples>,
    known: FxHashMap<(u32, Label), Range<u32>>,
    moves: Vec<Move>,
    /// The copies in blocks of each input state, and of each input edge.
    state_copies: Copies,
    edge_copies: Copies,
    scratch: Scratch,
}

#[derive(Default)]
struct Scratch {
    /// Whether each state is in `targets`. All false between calls.
    is_target: Vec<bool>,
    targets: Vec<State>,
    present: Vec<BitSet>,
    upcoming: Vec<BitSet>,
    edges: Vec<Vec<u32>>,
    words: Vec<u32>,
    effect: Vec<u32>,
}

/// Pairs of a block and a position in it, by what they are a copy of.
struct Copies {
    starts: Vec<u32>,
    places: Vec<(u32, u32)>,
}

impl Copies {
    fn new<I: Iterator<Item = u32>>(originals: usize, blocks: impl Iterator<Item = I>) -> Self {
        let placed =
            |(block, origins): (u32, I)| (0..).zip(origins).map(move |(at, of)| (of, block, at));
        let mut all: Vec<(u32, u32, u32)> = (0..).zip(blocks).flat_map(placed).collect();
        all.sort_unstable();
        let mut starts = vec![0; originals + 1];
        all.iter().for_each(|copy| starts[copy.0 as usize + 1] += 1);
        (0..originals).for_each(|original| starts[original + 1] += starts[original]);
        Self { starts, places: all.into_iter().map(|(_, block, at)| (block, at)).collect() }
    }

    #[inline]
    fn of(&self, original: u32) -> &[(u32, u32)] {
        &self.places
            [self.starts[original as usize] as usize..self.starts[original as usize + 1] as usize]
    }

    fn project(&self, states: &[State], sets: &mut [BitSet]) {
        sets.fill(BitSet::new());
        for &(block, copy) in states.iter().flat_map(|&state| self.of(state)) {
            sets[block as usize].insert(copy);
        }
    }
}

impl<'f> Moves<'f> {
    pub fn new(frame: &'f Frame<'f>) -> Self {
        let (graph, blocks) = (frame.graph, &frame.blocks);
        let edge_origins = blocks.iter().map(|block| block.edges.iter().map(|edge| edge.origin));
        Self {
            frame,
            reaches: Tuples::default(),
            effects: Tuples::default(),
            views: blocks.iter().map(|_| Tuples::default()).collect(),
            known: FxHashMap::default(),
            moves: Vec::new(),
            state_copies: Copies::new(
                graph.len(),
                blocks.iter().map(|b| b.origins.iter().copied()),
            ),
            edge_copies: Copies::new(graph.edges.len(), edge_origins),
            scratch: Scratch {
                is_target: vec![false; graph.len()],
                present: vec![BitSet::new(); blocks.len()],
                upcoming: vec![BitSet::new(); blocks.len()],
                edges: vec![Vec::new(); blocks.len()],
                ..Scratch::default()
            },
        }
    }

    /// The first `Reach`. `None` if it is dead.
    pub fn initial(&mut self) -> Option<u32> {
        let reach = self.settle(self.frame.graph.initial.iter().copied());
        self.release();
        reach
    }

    /// The part of `reach` in each block.
    pub fn parts(&mut self, reach: u32) -> &[BitSet] {
        self.state_copies.project(self.reaches.get(reach), &mut self.scratch.present);
        &self.scratch.present
    }

    pub fn reach(&self, id: u32) -> &[State] {
        self.reaches.get(id)
    }

    /// The next `Reach`, and the view of each block.
    pub fn effect(&self, id: u32) -> (u32, &[u32]) {
        let effect = self.effects.get(id);
        (effect[0], &effect[1..])
    }

    pub fn view(&self, block: usize, id: u32) -> View<'_> {
        let mut words = self.views[block].get(id);
        View {
            present: BitSet::decode(&mut words),
            upcoming: BitSet::decode(&mut words),
            edges: words,
        }
    }

    pub fn get(&self, position: u32) -> Move {
        self.moves[position as usize]
    }

    /// The positions of the moves from `reach` on the letters of `within`, less the dead ones.
    pub fn from(&mut self, reach: u32, within: Label, labels: &mut Labels) -> Bounded<Range<u32>> {
        if let Some(known) = self.known.get(&(reach, within)) {
            return Ok(known.clone());
        }
        let (graph, budget) = (self.frame.graph, labels.budget);
        self.parts(reach);
        let mut edges: Vec<(Label, EdgeId)> = Vec::new();
        for &state in self.reaches.get(reach) {
            budget.spend(1 + graph.edges_from(state).len() / 2)?;
            for id in graph.edge_ids(state) {
                if labels.intersects(within, graph.edge(id).label)? {
                    edges.push((graph.edge(id).label, id));
                }
            }
        }
        edges.sort_unstable();
        let groups: Vec<&[(Label, EdgeId)]> = edges.chunk_by(|a, b| a.0 == b.0).collect();
        let guards: Vec<Label> = groups.iter().map(|group| group[0].0).collect();
        let (mut found, mut enabled) = (Vec::new(), Vec::new());
        labels.split_letters(within, &guards, |letters, holding| {
            enabled.clear();
            enabled.extend(
                holding.iter().flat_map(|&guard| groups[guard as usize]).map(|edge| edge.1),
            );
            found.extend(self.effect_of(&enabled).map(|effect| (effect, letters)));
            budget.spend(8 + 2 * enabled.len() + 4 * self.views.len())
        })?;
        found.sort_by_key(|entry| entry.0);
        let start = self.moves.len() as u32;
        for group in found.chunk_by(|a, b| a.0 == b.0) {
            let letters =
                group[1..].iter().try_fold(group[0].1, |all, entry| labels.or(all, entry.1))?;
            self.moves.push(Move { letters, effect: group[0].0 });
        }
        self.known.insert((reach, within), start..self.moves.len() as u32);
        Ok(start..self.moves.len() as u32)
    }

    fn effect_of(&mut self, enabled: &[EdgeId]) -> Option<u32> {
        let graph = self.frame.graph;
        let reach = self.settle(enabled.iter().map(|&id| graph.edge(id).target));
        let Scratch { is_target, edges, .. } = &mut self.scratch;
        edges.iter_mut().for_each(Vec::clear);
        for &id in enabled.iter().filter(|&&id| is_target[graph.edge(id).target as usize]) {
            self.edge_copies
                .of(id)
                .iter()
                .for_each(|&(block, copy)| edges[block as usize].push(copy));
        }
        self.release();
        let Scratch { present, upcoming, edges, words, effect, .. } = &mut self.scratch;
        effect.clear();
        effect.push(reach?);
        for (block, views) in self.views.iter_mut().enumerate() {
            edges[block].sort_unstable();
            words.clear();
            present[block].encode(words);
            upcoming[block].encode(words);
            words.extend_from_slice(&edges[block]);
            effect.push(views.intern(words));
        }
        Some(self.effects.intern(effect))
    }

    /// Prunes and numbers a value of `Reach`, and marks it in the scratch until [`release`](Self::release).
    fn settle(&mut self, states: impl Iterator<Item = State>) -> Option<u32> {
        let (pruning, Scratch { is_target, targets, upcoming, .. }) =
            (self.frame.pruning, &mut self.scratch);
        targets.extend(states.filter(|&q| !std::mem::replace(&mut is_target[q as usize], true)));
        let Inclusions { later_supersets, subsets } = &pruning.inclusions;
        if self.frame.saturated {
            let mut implied = BitSet::new();
            targets.iter().for_each(|&state| implied.add_all(&subsets[state as usize]));
            targets.extend(
                implied.iter().filter(|&q| !std::mem::replace(&mut is_target[q as usize], true)),
            );
        }
        if targets.iter().any(|&state| pruning.universal.contains(state)) {
            return None;
        }
        targets.sort_unstable();
        if !later_supersets.is_empty() && targets.len() > 1 {
            let all: BitSet = targets.iter().copied().collect();
            targets.retain(|&state| {
                is_target[state as usize] = !later_supersets[state as usize].intersects(&all);
                is_target[state as usize]
            });
        }
        self.state_copies.project(targets, upcoming);
        Some(self.reaches.intern(targets))
    }

    fn release(&mut self) {
        let Scratch { is_target, targets, .. } = &mut self.scratch;
        targets.drain(..).for_each(|state| is_target[state as usize] = false);
    }
}

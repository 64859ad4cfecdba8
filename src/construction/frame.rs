//! The modular frame: the input split into blocks, each with its monitor.
//!
//! An accepting run stays in one SCC from some point on, and there in one part of one block.
//! `Reach` hands every run to each block that has its state, at every step. So a word is rejected
//! exactly when every monitor finds that no run which stays in its block accepts.

use super::{Monitor, SetMonitor};
use crate::automaton::{Colours, EdgeId, Graph, Label, Labels, Marks, Palette, Part, Row, State};
use crate::support::{BitSet, Bounded, Id, IdVec, Numbering, ids};
use crate::transform::reduce::{Inclusions, inclusions};

ids! {
    pub struct BlockId;
    /// A state of a block. One state of the input can have several.
    pub struct Place;
    pub struct BlockEdgeId;
}

/// All that an engine needs to build the complement of `graph`.
pub struct Frame<'g> {
    pub graph: &'g Graph,
    pub blocks: IdVec<BlockId, Block>,
    pub pruning: &'g Pruning,
    /// Whether a state joins `Reach` whenever one in it accepts all that it accepts.
    /// `Reach` then no longer remembers whether that state was entered.
    pub saturated: bool,
}

/// What may be left out of `Reach`. The default leaves out nothing.
#[derive(Default)]
pub struct Pruning {
    /// States that accept everything. A macrostate that holds one is dead.
    pub universal: BitSet<State>,
    /// States that always have a run.
    pub always: BitSet<State>,
    /// A state is dropped when a later one that accepts as much is there too. Without that order
    /// a run could be put off for ever. Only the explicit engine does this, since it ties
    /// distant BDD variables together.
    pub inclusions: Inclusions,
}

impl Pruning {
    /// Spends up to `effort` on simulation.
    pub fn new(graph: &Graph, labels: &mut Labels, effort: u64) -> Bounded<Self> {
        let loops = graph.edges().iter().filter(|e| e.source == e.target && e.label == Label::TRUE);
        let accepting = loops.filter(|edge| graph.condition().accepts(graph.colours_of(edge)));
        let universal = accepting.map(|edge| edge.source).collect();
        Ok(Self {
            universal,
            always: graph.always_present(),
            inclusions: inclusions(graph, labels, effort)?,
        })
    }
}

/// Disjoint copies of strongly connected parts of the input, under one condition.
///
/// A monitor follows only these edges. A run that takes another is dropped, and comes
/// back through `Reach`, so the parts of different blocks may overlap.
pub struct Block {
    pub origins: IdVec<Place, State>,
    /// By ascending source.
    pub edges: IdVec<BlockEdgeId, BlockEdge>,
    palette: Palette,
    pub colour_count: usize,
    pub monitor: Monitor,
}

pub struct BlockEdge {
    pub origin: EdgeId,
    pub source: Place,
    pub target: Place,
    marks: Marks,
}

impl Block {
    pub(super) fn new(graph: &Graph, parts: &[Part], monitor: Monitor) -> Self {
        let mut places: Numbering<Place, (usize, State)> = Numbering::default();
        let (mut edges, mut palette) = (IdVec::new(), Palette::default());
        for (index, part) in parts.iter().enumerate() {
            part.edges.iter().for_each(|&id| _ = places.number((index, graph.edge(id).source)));
            let marks: IdVec<Row, _> =
                part.palette.iter().map(|c| palette.intern(c.clone())).collect();
            for (&origin, &row) in part.edges.iter().zip(&part.rows) {
                let ends = [graph.edge(origin).source, graph.edge(origin).target];
                let [source, target] = ends.map(|state| places.number((index, state)));
                edges.push(BlockEdge { origin, source, target, marks: marks[row] });
            }
        }
        let origins = places.into_values().map(|(_, state)| state).collect();
        Self { origins, edges, palette, colour_count: parts[0].colour_count, monitor }
    }

    #[inline]
    pub fn colours_of(&self, edge: &BlockEdge) -> &Colours {
        &self.palette[edge.marks]
    }
}

/// What one letter does to one block, from one value of `Reach`.
pub struct View<'a> {
    pub block: &'a Block,
    pub present: BitSet<Place>,
    pub upcoming: BitSet<Place>,
    edges: &'a [u32],
}

impl<'a> View<'a> {
    /// Replaces `words` by a canonical encoding.
    #[inline]
    pub fn encode(
        present: &BitSet<Place>,
        upcoming: &BitSet<Place>,
        edges: &mut [BlockEdgeId],
        words: &mut Vec<u32>,
    ) {
        edges.sort_unstable();
        words.clear();
        present.encode(words);
        upcoming.encode(words);
        words.extend(edges.iter().map(|id| id.word()));
    }

    pub fn decode(block: &'a Block, mut words: &'a [u32]) -> Self {
        let (present, upcoming) = (BitSet::decode(&mut words), BitSet::decode(&mut words));
        Self { block, present, upcoming, edges: words }
    }

    /// The block's edges from `present` to `upcoming` on the letter, ascending.
    #[inline]
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (BlockEdgeId, &'a BlockEdge)> {
        self.edges_from_position(0)
    }

    #[inline]
    pub fn edges_from_position(
        &self,
        position: usize,
    ) -> impl ExactSizeIterator<Item = (BlockEdgeId, &'a BlockEdge)> {
        let ids = self.edges[position..].iter().copied().map(BlockEdgeId::from_word);
        ids.map(|id| (id, &self.block.edges[id]))
    }
}

/// Whether a frame saturates, and each block's kind of monitor and its edges with their numbers of colours.
pub type Outline = (bool, Vec<(u8, Vec<(EdgeId, usize)>)>);

impl Frame<'_> {
    /// A macrostate in words: `Reach`, then each monitor.
    pub fn describe(&self, reach: impl Iterator<Item = State>, monitors: Vec<String>) -> String {
        [vec![self.graph.name_of_set(reach)], monitors].concat().join(" ; ")
    }

    /// A set of `block` in words.
    pub fn name_of_set(&self, block: &Block, members: impl Iterator<Item = Place>) -> String {
        self.graph.name_of_set(members.map(|member| block.origins[member]))
    }

    /// Whether no monitor guesses. A macrostate's language then depends on its `Reach` alone.
    pub fn is_deterministic(&self) -> bool {
        let guesses = |block: &Block| matches!(&block.monitor, Monitor::Sets(sets) if !matches!(sets, SetMonitor::Breakpoint(_)));
        !self.blocks.iter().any(guesses)
    }

    /// A frame for each block. Each rejects only the words that its block accepts.
    pub fn into_blocks(self) -> impl Iterator<Item = Self> {
        let Self { graph, blocks, pruning, saturated } = self;
        blocks.into_iter().map(move |block| Self {
            graph,
            blocks: vec![block].into(),
            pruning,
            saturated,
        })
    }

    /// Equal for two frames of one graph that have the same monitors on the same edges, with as many colours on each.
    pub fn outline(&self) -> Outline {
        let outline = |block: &Block| {
            let kind = match block.monitor {
                Monitor::Sets(SetMonitor::Breakpoint(_)) => 0,
                Monitor::Sets(SetMonitor::Ranks(_)) => 4,
                Monitor::Sets(_) => 1,
                Monitor::Age(_) => 2,
                Monitor::History => 3,
            };
            let edges = block.edges.iter().map(|edge| (edge.origin, block.colours_of(edge).len()));
            (kind, Vec::from_iter(edges))
        };
        (self.saturated, Vec::from_iter(self.blocks.iter().map(outline)))
    }
}

//! The modular frame: the input cut into blocks, each with its monitor.

use super::{Monitor, SetMonitor};
use crate::automaton::{EdgeId, Graph, Label, Labels, Part, State};
use crate::support::{BitSet, Bounded, Numbering};
use crate::transform::reduce::{Inclusions, inclusions};

/// All that an engine needs to build the complement of `graph`.
pub struct Frame<'g> {
    pub graph: &'g Graph,
    pub blocks: Vec<Block>,
    pub pruning: &'g Pruning,
    /// Whether a state joins `Reach` whenever one in it accepts all that it accepts.
    /// `Reach` then no longer remembers whether that state was entered.
    pub saturated: bool,
}

/// What may be left out of `Reach`. The default leaves out nothing.
#[derive(Default)]
pub struct Pruning {
    /// States that accept everything. A macrostate that holds one is dead.
    pub universal: BitSet,
    /// A state is dropped when a later one that accepts as much is there too. Without that order
    /// a run could be put off for ever. Only the explicit engine does this, since it ties
    /// distant BDD variables together.
    pub inclusions: Inclusions,
}

impl Pruning {
    /// Spends up to `effort` on simulation.
    pub fn new(graph: &Graph, labels: &mut Labels, effort: u64) -> Bounded<Self> {
        let loops = graph.edges.iter().filter(|e| e.source == e.target && e.label == Label::TRUE);
        let accepting = loops.filter(|edge| graph.condition.accepts(graph.colours_of(edge)));
        let universal = accepting.map(|edge| edge.source).collect();
        Ok(Self { universal, inclusions: inclusions(graph, labels, effort)? })
    }
}

/// Disjoint copies of strongly connected parts of the input, under one condition.
///
/// A monitor follows only these edges. A run that takes another is dropped, and comes
/// back through `Reach`, so the parts of different blocks may overlap.
pub struct Block {
    /// The input state behind each of the block's.
    pub origins: Vec<State>,
    /// By ascending source.
    pub edges: Vec<BlockEdge>,
    pub palette: Numbering<BitSet>,
    pub colours: u32,
    pub monitor: Monitor,
}

pub struct BlockEdge {
    pub origin: EdgeId,
    pub source: u32,
    pub target: u32,
    pub marks: u32,
}

impl Block {
    pub(super) fn new(graph: &Graph, parts: &[Part], monitor: Monitor) -> Self {
        let mut states: Numbering<(usize, State)> = Numbering::default();
        let (mut edges, mut palette) = (Vec::new(), Numbering::default());
        for (index, part) in parts.iter().enumerate() {
            states.extend(part.edges.iter().map(|&id| (index, graph.edge(id).source)));
            let marks: Vec<_> =
                part.palette.iter().map(|c| palette.insert_full(c.clone()).0).collect();
            for (&origin, &local) in part.edges.iter().zip(&part.marks) {
                let ends = [graph.edge(origin).source, graph.edge(origin).target];
                let [source, target] =
                    ends.map(|state| states.insert_full((index, state)).0 as u32);
                edges.push(BlockEdge {
                    origin,
                    source,
                    target,
                    marks: marks[local as usize] as u32,
                });
            }
        }
        let origins = states.into_iter().map(|(_, state)| state).collect();
        Self { origins, edges, palette, colours: parts[0].colours, monitor }
    }

    #[inline]
    pub fn colours_of(&self, edge: &BlockEdge) -> &BitSet {
        &self.palette[edge.marks as usize]
    }
}

/// What one letter does to one block, from one value of `Reach`.
pub struct View<'a> {
    pub present: BitSet,
    pub upcoming: BitSet,
    /// The block's edges from `present` to `upcoming` on the letter, ascending.
    pub edges: &'a [u32],
}

impl Frame<'_> {
    /// A macrostate in words: `Reach`, then each monitor.
    pub fn describe(&self, reach: impl Iterator<Item = State>, monitors: Vec<String>) -> String {
        [vec![self.graph.set_name(reach)], monitors].concat().join(" ; ")
    }

    /// A set of `block` in words.
    pub fn set_name(&self, block: &Block, members: impl Iterator<Item = u32>) -> String {
        self.graph.set_name(members.map(|member| block.origins[member as usize]))
    }

    /// Whether no monitor guesses. A macrostate's language then depends on its `Reach` alone.
    pub fn is_deterministic(&self) -> bool {
        let guesses = |block: &Block| matches!(&block.monitor, Monitor::Sets(sets) if !matches!(sets, SetMonitor::Breakpoint(_)));
        !self.blocks.iter().any(guesses)
    }

    /// Equal for two frames of one graph that have the same monitors on the same edges.
    pub fn outline(&self) -> (bool, Vec<(u8, Vec<EdgeId>)>) {
        let outline = |block: &Block| {
            let kind = match block.monitor {
                Monitor::Sets(SetMonitor::Breakpoint(_)) => 0,
                Monitor::Sets(_) => 1,
                Monitor::Age(_) => 2,
                Monitor::History => 3,
            };
            (kind, block.edges.iter().map(|edge| edge.origin).collect())
        };
        (self.saturated, self.blocks.iter().map(outline).collect())
    }
}

//! The four styles of parity acceptance.

use crate::automaton::{Colour, Condition, Graph};
use crate::options::ParityStyle;
use crate::support::Id;

/// `graph` is under `parity max even`, with one colour on each edge. It gains at most one colour.
pub fn restyled(mut graph: Graph, style: ParityStyle) -> Graph {
    if style == ParityStyle::MAX_EVEN {
        return graph;
    }
    let used =
        || graph.edges().iter().flat_map(|edge| graph.colours_of(edge).iter()).map(Colour::index);
    let (low, high) = (used().min().unwrap_or(0), used().max().unwrap_or(0));
    // The colour that becomes the least starts at 0 or 1, whichever keeps its verdict.
    let first = if style.is_max { low } else { high };
    let offset = usize::from(first.is_multiple_of(2) != style.is_even);
    graph.repaint(|colours| {
        colours.iter().map(|own| Colour::new(offset + own.index().abs_diff(first))).collect()
    });
    let count = offset + high - low + 1;
    graph.set_acceptance(Condition::parity(style, count), count);
    graph
}

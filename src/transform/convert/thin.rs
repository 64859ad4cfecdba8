//! Fewer parallel edges, where a graph has one for each combination of colours.
//!
//! With generalized Büchi acceptance, a run that takes a bundle of parallel edges again and again
//! can show their colours in turn. So one edge for each colour accepts the same words.

use super::to_generalized_buchi;
use crate::automaton::{Colour, Colours, Edge, Graph, Labels};
use crate::support::{Bounded, Id};

/// A bundle with more edges than this for each colour is worth the copies that `Fin` costs.
const MOST_EDGES_PER_COLOUR: usize = 8;

/// `None` unless `graph`, whose edges are merged, has such a bundle.
pub fn thin_bundles(graph: &Graph, labels: &mut Labels) -> Bounded<Option<Graph>> {
    let most = labels.budget.threshold(MOST_EDGES_PER_COLOUR * (1 + graph.colour_count()));
    if bundles(graph.edges()).all(|bundle| bundle.len() <= most) {
        return Ok(None);
    }
    let general = to_generalized_buchi(graph, labels)?.redirected(labels, Some)?;
    let mut thin = Graph::new(general.condition().clone(), general.colour_count());
    thin.grow_to(general.len());
    thin.set_initial(general.initial().iter().copied());
    for bundle in bundles(general.edges()) {
        for colour in Colour::range(general.colour_count()).map(Some).chain([None]) {
            labels.budget.spend(bundle.len())?;
            let showing = bundle.iter().filter(|edge| {
                colour.is_none_or(|colour| general.colours_of(edge).contains(colour))
            });
            let (label, marks) = (
                labels.any(showing.map(|edge| edge.label))?,
                thin.intern(Colours::from_iter(colour)),
            );
            thin.add_edge(bundle[0].source, label, bundle[0].target, marks);
        }
    }
    Ok(Some(thin))
}

/// The runs of parallel edges among merged ones.
pub(super) fn bundles(edges: &[Edge]) -> impl Iterator<Item = &[Edge]> {
    edges.chunk_by(|a, b| (a.source, a.target) == (b.source, b.target))
}

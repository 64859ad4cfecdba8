//! Intersection, union and projection of graphs over one alphabet.

use crate::automaton::{Colour, Condition, Exit, Graph, Label, Labels, MarkPairs, State};
use crate::support::{Bounded, Id};
use rustc_hash::FxHashMap;

/// The pairs of states that are reached together.
pub fn intersection(left: &Graph, right: &Graph, labels: &mut Labels) -> Bounded<Graph> {
    first_pairs(left, right, usize::MAX, labels)
}

/// The same, where only the `most` pairs that are reached first have edges.
pub(super) fn first_pairs(
    left: &Graph,
    right: &Graph,
    most: usize,
    labels: &mut Labels,
) -> Bounded<Graph> {
    let (shift, mut expanded) = (left.colour_count(), 0);
    let condition = Condition::all([left.condition().clone(), right.condition().shifted(shift)]);
    let (mut product, mut pairs) =
        (Graph::new(condition, shift + right.colour_count()), MarkPairs::default());
    let starts = left.initial().iter().flat_map(|&p| right.initial().iter().map(move |&q| (p, q)));
    product.explore(starts, labels, |&(p, q), labels, found| {
        expanded += 1;
        for first in left.edges_from(p).iter().take_while(|_| expanded <= most) {
            labels.budget.spend(right.edges_from(q).len())?;
            for second in right.edges_from(q) {
                let label = labels.and(first.label, second.label)?;
                if label != Label::FALSE {
                    found.push(Exit {
                        target: (first.target, second.target),
                        marks: pairs.marks(first.marks, second.marks),
                        label,
                    });
                }
            }
        }
        Ok(())
    })?;
    product
        .set_palette(pairs.palette(left.palette(), shift, |marks| right.palette()[marks].clone()));
    product.repaint(Clone::clone);
    Ok(product)
}

/// Side by side: the states of `right` come after those of `left`, and each keeps its language.
/// A last colour on the edges of `right` tells which condition a run is under.
pub fn union(left: &Graph, right: &Graph) -> Graph {
    let (shift, first) = (left.colour_count(), left.len());
    let tag = Colour::new(shift + right.colour_count());
    let on_left = Condition::all([left.condition().clone(), Condition::Fin(tag)]);
    let on_right = Condition::all([right.condition().shifted(shift), Condition::Inf(tag)]);
    let mut both = left.without_names();
    both.set_acceptance(Condition::any([on_left, on_right]), tag.index() + 1);
    both.grow_to(left.len() + right.len());
    let marks = right.palette().map(|colours| {
        both.intern(colours.iter().map(|colour| colour + shift).chain([tag]).collect())
    });
    for edge in right.edges() {
        both.add_edge(edge.source + first, edge.label, edge.target + first, marks[edge.marks]);
    }
    let shifted = right.initial().iter().map(|&state: &State| state + first);
    both.set_initial(left.initial().iter().copied().chain(shifted));
    both
}

/// Quantifies each variable that has no `renaming`, which keeps the order of the others.
pub fn projection(graph: &Graph, renaming: &[Option<u32>], labels: &mut Labels) -> Bounded<Graph> {
    let mut done =
        FxHashMap::from_iter([Label::FALSE, Label::TRUE].map(|constant| (constant, constant)));
    // Quantifying does not commute with negation, so both signs of a node are built.
    for label in
        labels.nodes_under(graph.distinct_labels()).into_iter().flat_map(|node| [node, !node])
    {
        let branch = labels.branch(label);
        let (low, high) = (done[&branch.low], done[&branch.high]);
        let projected = match renaming[branch.variable.index()] {
            Some(variable) => labels.node(variable, low, high)?,
            None => labels.or(low, high)?,
        };
        done.insert(label, projected);
    }
    let mut result = graph.clone();
    result.relabel(|label| done[&label]);
    Ok(result)
}

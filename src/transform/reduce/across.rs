//! Simulation between two graphs.

use super::{inclusions, linear_pass, recolour::recolour, simulation::may_fit};
use crate::automaton::{Condition, Graph, Labels, State};
use crate::support::{BitSet, Bounded};

/// Whether simulation shows, within `effort`, that `right` accepts every word of `left`.
///
/// That settles a pair of similar automata however large their complements are.
pub fn is_simulated(
    left: &Graph,
    right: &Graph,
    labels: &mut Labels,
    effort: u64,
) -> Bounded<bool> {
    // Side by side, with a last colour on the edges of the right.
    let (shift, first, tag) = (left.colours, left.len() as State, left.colours + right.colours);
    let on_left = Condition::all([left.condition.clone(), Condition::Fin(tag)]);
    let on_right =
        Condition::all([right.condition.renamed(|colour| shift + colour), Condition::Inf(tag)]);
    let mut both = left.without_names();
    (both.condition, both.colours) = (Condition::any([on_left, on_right]), tag + 1);
    both.grow_to(left.len() + right.len());
    let paint = |colours: &BitSet| {
        both.intern(colours.iter().map(|colour| shift + colour).chain([tag]).collect())
    };
    let marks: Vec<_> = right.palette.iter().map(paint).collect();
    for edge in &right.edges {
        both.add_edge(
            first + edge.source,
            edge.label,
            first + edge.target,
            marks[edge.marks as usize],
        );
    }
    if !may_fit(&both, effort) {
        return Ok(false);
    }
    // Recolouring lets SCCs of both sides with conditions of one shape share their colours.
    let subsets = inclusions(&linear_pass(both, labels, recolour)?, labels, effort)?.subsets;
    let covers = |start, other: &State| {
        subsets.get((first + other) as usize).is_some_and(|set| set.contains(start))
    };
    Ok(left.initial.iter().all(|&start| right.initial.iter().any(|other| covers(start, other))))
}

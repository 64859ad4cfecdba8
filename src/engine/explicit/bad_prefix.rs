//! Finite counterexamples to a safety automaton.

use crate::automaton::{Graph, Label, Labels, State};
use crate::support::{Bounded, Distinct, OrderedMap};

/// A state of the left side, and those of the right side that the same letters lead to.
type Pair = (State, Vec<State>);

/// The labels of a shortest path of `left` that no run of `right` can read.
pub fn bad_prefix(left: &Graph, right: &Graph, labels: &mut Labels) -> Bounded<Option<Vec<Label>>> {
    // Breadth first, each with the position and the label that led there.
    let mut pairs: OrderedMap<Pair, Option<(usize, Label)>> =
        left.initial().iter().map(|&state| ((state, right.initial().to_vec()), None)).collect();
    let mut position = 0;
    while let Some(((state, runs), _)) = pairs.get_index(position) {
        let moves = Vec::from_iter(runs.iter().flat_map(|&run| right.edges_from(run)));
        let guards = Vec::from_iter(moves.iter().map(|edge| edge.label));
        for edge in left.edges_from(*state) {
            let (mut last, budget) = (None, labels.budget);
            labels.split_letters(edge.label, &guards, |class, holding| {
                let targets: Distinct<State> =
                    holding.iter().map(|&own| moves[own as usize].target).collect();
                let mut targets = Vec::from_iter(targets);
                targets.sort_unstable();
                last = last.or(targets.is_empty().then_some(class));
                pairs.entry((edge.target, targets)).or_insert(Some((position, class)));
                budget.spend(20 + guards.len())
            })?;
            if let Some(last) = last {
                let back = std::iter::successors(Some((position, last)), |step| pairs[step.0]);
                return Ok(Some(
                    Vec::from_iter(back.map(|step| step.1)).into_iter().rev().collect(),
                ));
            }
        }
        position += 1;
    }
    Ok(None)
}

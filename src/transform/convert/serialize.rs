//! Parallel edges that overlap, without their combinations.
//!
//! Loops with labels `p0`, `p1`, ... and a colour each tell exponentially many classes of letters
//! apart. A counter that waits for one goal at a time needs only that goal's edges. A run loses
//! nothing by counting whenever it can, so the other edges to that target give up those letters.

use super::thin::bundles;
use super::to_generalized_buchi;
use crate::automaton::{Colour, Colours, Condition, Exit, Graph, Label, Labels, NO_MARKS, State};
use crate::support::{Bounded, Id};

/// Parallel edges that make more classes of letters than this are worth the states of a counter.
const MOST_CLASSES: usize = 256;

/// A Büchi graph with the same words, if `graph` has such edges. Its edges are merged.
pub fn serialize_goals(graph: &Graph, labels: &mut Labels) -> Bounded<Option<Graph>> {
    if !has_tangle(graph, labels)? {
        return Ok(None);
    }
    let general = to_generalized_buchi(graph, labels)?.redirected(labels, Some)?;
    let mut result = Graph::new(Condition::Inf(Colour::FIRST), 1);
    let accepting = result.intern(Colours::from_iter([Colour::FIRST]));
    let starts = general.initial().iter().map(|&state| (state, Colour::FIRST));
    result.explore(starts, labels, |&(state, goal): &(State, Colour), labels, found| {
        let next = Colour::new((goal.index() + 1) % general.colour_count());
        for edges in bundles(general.edges_from(state)) {
            let showing = edges.iter().filter(|edge| general.colours_of(edge).contains(goal));
            let (counts, all) = (
                labels.any(showing.map(|edge| edge.label))?,
                labels.any(edges.iter().map(|edge| edge.label))?,
            );
            let marks = if next == Colour::FIRST { accepting } else { NO_MARKS };
            found.push(Exit { target: (edges[0].target, next), marks, label: counts });
            found.push(Exit {
                target: (edges[0].target, goal),
                marks: NO_MARKS,
                label: labels.and(all, !counts)?,
            });
        }
        Ok(())
    })?;
    Ok(Some(result))
}

fn has_tangle(graph: &Graph, labels: &mut Labels) -> Bounded<bool> {
    let most = labels.budget.threshold(MOST_CLASSES);
    for edges in bundles(graph.edges()).filter(|edges| edges.len() > most.max(2).ilog2().index()) {
        let mut classes = vec![Label::TRUE];
        for edge in edges {
            labels.budget.spend(classes.len())?;
            for class in std::mem::take(&mut classes) {
                classes.extend([labels.and(class, edge.label)?, labels.and(class, !edge.label)?]);
            }
            classes.retain(|&class| class != Label::FALSE);
            if classes.len() > most + edges.len() {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

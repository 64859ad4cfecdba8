//! Simulation between two graphs.
//!
//! Side by side they are one graph, in which each state keeps its language. So it is enough that
//! each initial state of the left is simulated by one of the right.

use super::{inclusions, linear_pass, recolour::recolour, simulation::may_fit};
use crate::automaton::{Graph, Labels, State};
use crate::support::Bounded;
use crate::transform::union;

/// Whether simulation shows, within `effort`, that `right` accepts every word of `left`.
///
/// That settles a pair of similar automata however large their complements are.
pub fn is_simulated(
    left: &Graph,
    right: &Graph,
    labels: &mut Labels,
    effort: u64,
) -> Bounded<bool> {
    let (both, first) = (union(left, right), left.len());
    if !may_fit(&both, effort) {
        return Ok(false);
    }
    // Recolouring lets SCCs of both sides with conditions of one shape share their colours.
    let subsets = inclusions(&linear_pass(both, labels, recolour)?, labels, effort)?.subsets;
    let covers =
        |start, other: &State| subsets.get(*other + first).is_some_and(|set| set.contains(start));
    Ok(left.initial().iter().all(|&start| right.initial().iter().any(|other| covers(start, other))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::Automaton;
    use crate::support::{Budget, Phase};

    #[test]
    fn every_initial_state_needs_a_simulator() {
        let budget = Budget::unlimited(Phase::Analysing);
        let automaton = |starts: &str| -> Automaton {
            let body = "State: 0 [0] 0 {0} State: 1 [!0] 1 {0}";
            format!("HOA: v1 {starts} AP: 1 \"a\" Acceptance: 1 Inf(0) --BODY-- {body} --END--")
                .parse()
                .unwrap()
        };
        let [first, second, both] = ["Start: 0", "Start: 1", "Start: 0 Start: 1"].map(automaton);
        let labels = &mut Labels::resume(&both.labels, &budget).unwrap();
        for one in [first, second] {
            assert_eq!(is_simulated(&one.graph, &both.graph, labels, 1 << 20), Ok(true));
            assert_eq!(is_simulated(&both.graph, &one.graph, labels, 1 << 20), Ok(false));
        }
    }
}

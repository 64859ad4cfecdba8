//! Chooses the latches that are better replaced by the propositions that they remember.

use super::System;
use crate::support::{BitSet, Bounded, Budget, Id, UnionFind};

/// A latch that reads more propositions than this says far less than they do.
const WIDEST_FACT: usize = 12;

/// For each latch, whether to replace it. Those depend on propositions alone.
pub fn worthwhile(circuit: &System, budget: &Budget) -> Bounded<Vec<bool>> {
    budget.spend(4 * circuit.gates.len())?;
    // The propositions under each node, or `None` if there are too many, or anything else.
    let mut supports: Vec<Option<BitSet>> = vec![None; circuit.gates.len()];
    supports[0] = Some(BitSet::new());
    for (index, signal) in (0..).zip(&circuit.propositions) {
        supports[signal.node()] = Some(BitSet::from_iter([index]));
    }
    for (node, gate) in circuit.gates.iter().enumerate() {
        if let Some((a, b)) = gate
            && let (Some(a), Some(b)) = (&supports[a.node()], &supports[b.node()])
        {
            supports[node] = Some(a.union(b)).filter(|both| both.len() <= WIDEST_FACT);
        }
    }
    let mut facts: Vec<Option<&BitSet>> = circuit
        .latches
        .iter()
        .map(|latch| latch.reset.value().and(supports[latch.next.node()].as_ref()))
        .collect();

    // A latch with a proposition of its own saves nothing, and leaving it can expose another.
    let mut users = vec![0usize; circuit.propositions.len()];
    facts.iter().flatten().flat_map(|fact| fact.iter()).for_each(|p| users[p.index()] += 1);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        budget.spend(facts.len())?;
        for fact in &mut facts {
            if let Some(own) = fact.take_if(|fact| fact.iter().any(|p| users[p.index()] == 1)) {
                own.iter().for_each(|p| users[p.index()] -= 1);
                changed = true;
            }
        }
    }

    // The rest go together where they share propositions, if they outnumber them.
    let mut groups = UnionFind::new(users.len());
    facts.iter().flatten().for_each(|fact| groups.join_all(fact.iter().map(u32::index)));
    let mut gains = vec![0isize; users.len()];
    (0..users.len()).filter(|&p| users[p] > 0).for_each(|p| gains[groups.root(p)] -= 1);
    let mut group = |fact: &BitSet| fact.iter().next().map(|p| groups.root(p.index()));
    facts.iter().flatten().filter_map(|fact| group(fact)).for_each(|root| gains[root] += 1);
    Ok(facts
        .iter()
        .map(|fact| fact.is_some_and(|fact| group(fact).is_none_or(|root| gains[root] > 0)))
        .collect())
}

//! Where many latches only remember facts about the last letter, remembers its propositions instead.
//!
//! Such a latch is its reset on the first step, and later its function of the propositions before.

use super::edit::Edit;
use crate::circuit::{Copies, Owner, Reset, Signal, System};
use crate::support::{BitSet, Bounded, Budget, Id, UnionFind};

/// A latch that reads more propositions than this says far less than they do.
const WIDEST_FACT: usize = 12;

pub fn edit(system: &mut System, budget: &Budget) -> Bounded<Edit> {
    let chosen = system.latches.iter().zip(worthwhile(system, budget)?).filter(|own| own.1);
    let chosen = Vec::from_iter(
        chosen.map(|(latch, _)| (latch.signal, latch.next, latch.reset == Reset::To(true))),
    );
    let (needed, mut before) =
        (system.cone(chosen.iter().map(|own| own.1)), Copies::for_nodes_of(system));
    let started = system.started("started");
    for (index, proposition) in
        (0..).zip(system.propositions.clone()).filter(|(_, signal)| needed[signal.node()])
    {
        let last = system.latch(format!("last{index}"), Some(Owner::Proposition(index)), false);
        system.set_next(last, proposition);
        before.set(proposition.node(), last);
    }
    for node in (0..needed.len()).filter(|&node| needed[node]) {
        if let Some((a, b)) = system.gates[node] {
            before.set(node, system.and(before.of(a), before.of(b)));
        }
    }
    let pair = |(latch, next, reset)| {
        [latch, system.select(started, before.of(next), Signal::constant(reset))]
    };
    Ok(Edit { replaced: chosen.into_iter().map(pair).collect(), ..Edit::default() })
}

/// For each latch, whether to replace it. Those depend on propositions alone.
fn worthwhile(circuit: &System, budget: &Budget) -> Bounded<Vec<bool>> {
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

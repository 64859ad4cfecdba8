//! A first order for a user's circuit, in which the operands of a gate are neighbours.
//!
//! It walks back from the goal, the deeper operand first (Malik and others, ICCAD 1988). A later walk puts each
//! new variable after the last old one that it has met, which interleaves the bits of words (Fujii and others, ICCAD 1993).

use super::order::Order;
use crate::circuit::{Owner, Signal, System};
use crate::support::{Bounded, Budget};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// A gate may become a cut point if it is shared, or if so many gates lie between it and those below.
const GATES_PER_CUT_POINT: u32 = 8;
/// More spare variables would slow every walk through the levels.
const MOST_CUT_POINTS: usize = 4000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Item {
    Start,
    Owner(Owner),
    Gate(usize),
}

/// It has each proposition that the circuit reads, and those of `others`.
pub fn derive(circuit: &System, others: &[u32], budget: &Budget) -> Bounded<Order> {
    let (owners, readers) = (circuit.owners(), circuit.readers());
    let (mut depths, mut trees) = (vec![0u32; owners.len()], vec![0; owners.len()]);
    for (node, gate) in circuit.gates.iter().enumerate() {
        if let Some((a, b)) = gate.map(|(a, b)| (a.node(), b.node())) {
            depths[node] = 1 + depths[a].max(depths[b]);
            trees[node] = Some(1 + trees[a] + trees[b])
                .filter(|&size| size < GATES_PER_CUT_POINT && readers[node] < 2)
                .unwrap_or(0);
        }
    }
    // The order as a linked list, and for each node the item that its walk ended with.
    let (mut successors, mut ends) =
        (FxHashMap::from_iter([(Item::Start, None)]), vec![None; owners.len()]);
    let mut place = |item: Item, after: &mut Item| {
        if !successors.contains_key(&item) {
            let next = successors.insert(*after, Some(item)).flatten();
            successors.insert(item, next);
        }
        *after = item;
    };
    let mut roots = VecDeque::from_iter(circuit.goal.signals().iter().map(|&own| (own, None)));
    let constraints = circuit.constraints.iter().map(|&own| (own, None));
    let mut later = constraints.chain(circuit.latches.iter().map(|latch| (latch.signal, None)));
    let (mut cut_points, mut last) = (0, Item::Start);
    while let Some((root, latch)) = roots.pop_front().or_else(|| later.next()) {
        last = latch.unwrap_or(last);
        let mut pending = vec![(root.node(), false)];
        while let Some((node, has_operands)) = pending.pop() {
            budget.spend(5)?;
            match (ends[node], circuit.gates[node]) {
                (Some(end), _) => last = end,
                (None, Some((a, b))) if !has_operands => {
                    let mut operands = [a, b].map(Signal::node);
                    operands.sort_by_key(|&own| depths[own]);
                    pending.extend([(node, true), (operands[0], false), (operands[1], false)]);
                    continue;
                }
                (None, Some(_))
                    if trees[node] == 0 && cut_points < MOST_CUT_POINTS && depths[node] > 2 =>
                {
                    cut_points += 1;
                    place(Item::Gate(node), &mut last);
                }
                (None, Some(_)) => {}
                (None, None) => {
                    owners[node].inspect(|&owner| place(Item::Owner(owner), &mut last));
                    let position =
                        circuit.latches.binary_search_by_key(&node, |latch| latch.signal.node());
                    roots.extend(position.map(|own| (circuit.latches[own].next, Some(last))));
                }
            }
            ends[node] = Some(last);
        }
    }
    let unread = circuit.guesses.iter().filter_map(|guess| guess.owner);
    unread
        .chain(others.iter().copied().map(Owner::Proposition))
        .for_each(|owner| place(Item::Owner(owner), &mut last));
    let mut order = Order::default();
    for item in std::iter::successors(successors[&Item::Start], |item| successors[item]) {
        match item {
            Item::Owner(owner) => order.rest.push(owner),
            Item::Gate(node) => {
                order.cut_points.entry(order.rest.last().copied()).or_default().push(node)
            }
            Item::Start => unreachable!("nothing comes before it"),
        }
    }
    Ok(order)
}

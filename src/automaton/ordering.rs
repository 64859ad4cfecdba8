//! Finds an order of propositions in which labels are small.

use super::{Label, Labels};
use crate::bdd::sift;
use crate::support::{Bounded, Budget, Cap, Id};

/// The proposition that each variable stands for.
pub type Order = Vec<u32>;

/// By the size of what the labels come from. They rarely need more, except in a bad order.
const MODEST: Cap = Cap { fixed: 100_000, per_item: 10 };
/// Labels that need more in every order that was tried are out of all proportion.
const UTMOST: Cap = Cap { fixed: 20_000_000, per_item: 50 };
/// The best order that was found gets one part in this many of that, so that failing stays quick.
const SHARE_OF_THE_BEST: u64 = 8;
/// Each mending sees the labels only up to where they blew up, and may take this many times longer than they did.
const MOST_MENDINGS: usize = 8;
const MENDING_EFFORT: u64 = 50;
/// A mending that saves fewer than one node in this many is the last.
const HELPFUL_GAIN: usize = 2;

pub const TOO_LARGE: &str =
    "the labels need too many BDD nodes in every order of propositions that was tried";

pub struct Ordered<'b, T> {
    pub order: Order,
    pub labels: Labels<'b>,
    pub built: T,
}

/// Lets `build` make its labels in the `usual` order, or else in one that is `guessed`,
/// or else in one that sifting finds for the labels that grew. `None` if they are too large in all.
pub fn in_a_good_order<'b, T>(
    usual: Order,
    guessed: impl FnOnce() -> Bounded<Vec<Order>>,
    size: usize,
    budget: &'b Budget,
    mut build: impl FnMut(&Order, &mut Labels<'b>) -> Bounded<T>,
) -> Bounded<Option<Ordered<'b, T>>> {
    let mut try_in = |order: Order, effort: u64| -> Bounded<Ordered<'b, Option<T>>> {
        let mut labels = Labels::new(budget);
        let built = budget.attempt_exactly(effort, || build(&order, &mut labels))?;
        Ok(Ordered { order, labels, built })
    };
    let modest = MODEST.of(size);
    let mut last = try_in(usual.clone(), modest)?;
    if last.built.is_none() {
        for order in guessed()? {
            if last.built.is_none() {
                last = try_in(order, modest)?;
            }
        }
    }
    for _ in 0..MOST_MENDINGS {
        if last.built.is_none() {
            let Some(order) = mended(&last.order, &last.labels, MENDING_EFFORT * MODEST.fixed)?
            else {
                break;
            };
            last = try_in(order, modest)?;
        }
    }
    if last.built.is_none() && last.order != usual {
        last = try_in(last.order, UTMOST.of(size) / SHARE_OF_THE_BEST)?;
    }
    if last.built.is_none() {
        last = try_in(usual, UTMOST.of(size))?;
    }
    let Ordered { order, labels, built } = last;
    Ok(built.map(|built| Ordered { order, labels, built }))
}

/// An order in which all that `labels` holds is much smaller.
fn mended(order: &Order, labels: &Labels, effort: u64) -> Bounded<Option<Order>> {
    // The pieces of a conjunction that was interrupted are left out, since no order joins them.
    let finished = labels.interruption().map_or(labels.len(), |stopped| stopped.nodes_before);
    let (nodes, mut is_child) = (|| labels.functions().take(finished - 1), vec![false; finished]);
    for branch in nodes().map(|label| labels.branch(label)) {
        (is_child[branch.low.node()], is_child[branch.high.node()]) = (true, true);
    }
    let operands = labels.interruption().into_iter().flat_map(|stopped| stopped.operands);
    let roots: Vec<Label> =
        nodes().filter(|label| !is_child[label.node()]).chain(operands).collect();
    let before = labels.nodes_under(roots.iter().copied()).len();
    let blocks: Vec<_> = u32::range(order.len()).map(|variable| variable..variable + 1).collect();
    let sifted = sift(labels, &roots, &blocks, effort, labels.budget)?;
    let helps = sifted.table.len() < before - before / HELPFUL_GAIN;
    Ok(helps.then(|| sifted.order.iter().map(|old| order[old.index()]).collect()))
}

/// The variable of each proposition.
pub fn inverse(order: &Order) -> Vec<u32> {
    let mut variables = vec![0; order.len()];
    (0..).zip(order).for_each(|(variable, proposition)| variables[proposition.index()] = variable);
    variables
}

/// The first of `orders`, with each member that only a later one has after the one that it follows there.
/// Each has distinct members below `count`.
pub fn interleaved<'a>(orders: impl Iterator<Item = &'a Order>, count: usize) -> Order {
    // A linked list, whose ends meet at `count`.
    let (mut after, mut last) = (vec![None; count + 1], count);
    after[count] = Some(count);
    for order in orders {
        let shares_any = order.iter().any(|member| after[member.index()].is_some());
        let mut before = if shares_any { count } else { last };
        for member in order.iter().map(|member| member.index()) {
            if after[member].is_none() {
                after[member] = after[before].replace(member);
                last = if before == last { member } else { last };
            }
            before = member;
        }
    }
    std::iter::successors(after[count], |&member| after[member])
        .take_while(|&member| member != count)
        .map(u32::new)
        .collect()
}

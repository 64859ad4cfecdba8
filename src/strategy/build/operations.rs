//! Reduction, products and differences, and what they share with complements.

use super::acceptance::{EFFORT, convert, polish_with};
use super::determinize::{deterministic, if_small};
use super::listing;
use crate::automaton::{Graph, Labels};
use crate::construction::Layout;
use crate::engine::explicit::{Inclusion, OnDemand};
use crate::options::{Acceptance, Options};
use crate::strategy::plan::{self, ListingPlan};
use crate::strategy::prepare::{INPUT_EFFORT, fitted, pruning, simplify, untangled};
use crate::support::{Bounded, Cap, Outcome, Phase, fold_balanced, in_rounds};
use crate::transform::reduce::{merge_universal, reduce_backward, trim};
use crate::transform::{self, intersection};
use std::borrow::Cow;

/// The work of one simulation where reducing is the whole job: a second, and some five thousand states.
pub const THOROUGH_EFFORT: u64 = 100_000_000;
/// By states: the macrostates that a deterministic rival may have before its own reduction.
const RIVAL_STATES: Cap = Cap { fixed: 20, per_item: 3 };
/// By states and edges: the work that it may take.
const RIVAL: Cap = Cap { fixed: 300_000, per_item: 300 };
/// A third of a second. A large graph whose subsets take longer is not about to get smaller that way.
const LONGEST_RIVAL: u64 = 30_000_000;
/// By states and edges: about what it takes before the first macrostate.
const FRAMING: Cap = Cap { fixed: 0, per_item: 50 };
/// States and edges of two factors, from which on reducing them first takes longer than multiplying them.
const LARGE_FACTORS: usize = 200_000;
/// By those: the work of a product of about twice their size.
const MODEST_PRODUCT: Cap = Cap { fixed: 0, per_item: 16 };
/// The first turn of the complement in a difference, a third of a second.
const COMPLEMENT_TURN: u64 = 30_000_000;
const TURN_GROWTH: u64 = 4;

/// The words of `raw`, in as few states as `effort` for each simulation finds, and as the options ask.
pub fn result(raw: &Graph, effort: u64, labels: &mut Labels, options: &Options) -> Outcome<Graph> {
    labels.budget.enter(Phase::ReducingResult);
    let mut graph = trim(raw, labels)?;
    if options.reduce {
        graph = polish_with(merge_universal(graph, labels)?, effort, labels, options)?;
    }
    if options.deterministic {
        return deterministic(&graph, false, labels, options);
    }
    if !options.reduce || graph.is_deterministic(labels)? {
        return Ok(convert(graph, labels, options)?);
    }
    let mut rivals = vec![graph.clone()];
    while let Some(smaller) = reduce_backward(&graph, labels, effort)? {
        log::info!("backward simulation leaves {} of {} states", smaller.len(), graph.len());
        graph = polish_with(smaller, effort, labels, options)?;
        rivals.push(graph.clone());
    }
    // Where colours go on states, the graph with the fewest states need not stay the smallest.
    rivals.drain(usize::from(options.state_based).min(rivals.len() - 1)..rivals.len() - 1);
    let most = RIVAL_STATES.of(graph.len()) as usize;
    let work = RIVAL.of(graph.size()).min(LONGEST_RIVAL);
    let determinized = match FRAMING.of(graph.size()) < work {
        true => labels.budget.attempt(work, || if_small(&graph, most, labels, options))?,
        false => None,
    };
    if let Some(Some(small)) = &determinized {
        log::info!("a deterministic automaton competes, since it has only {} states", small.len());
    }
    let mut best = convert(rivals.pop().unwrap_or(graph), labels, options)?;
    for rival in rivals.into_iter().chain(determinized.flatten()) {
        if rival.len() <= best.len()
            && let Some(other) = labels
                .budget
                .attempt(EFFORT + RIVAL.of(rival.size()), || convert(rival, labels, options))?
        {
            best = std::cmp::min_by_key(other, best, |graph| (graph.len(), graph.colour_count()));
        }
    }
    Ok(best)
}

/// The raw intersection. Each factor is reduced before it is multiplied.
pub fn intersect(graphs: &[Graph], labels: &mut Labels, options: &Options) -> Bounded<Graph> {
    let Some((first, others)) = graphs.split_first() else { return Ok(Graph::universal()) };
    let mut product = Cow::Borrowed(first);
    for graph in others {
        if are_large(&product, graph, labels)
            && let Some(whole) = product_if_modest(&product, graph, labels)?
        {
            log::info!(
                "the factors are not reduced, since they are large and their product is not much larger"
            );
            product = Cow::Owned(whole);
            continue;
        }
        // Two unreduced factors are multiplied as they are, since the product is trimmed anyway.
        let [left, right] =
            [&*product, graph].map(|factor| match options.reduce || others.len() > 1 {
                true => simplify(factor, labels, options, INPUT_EFFORT).map(Cow::Owned),
                false => Ok(Cow::Borrowed(factor)),
            });
        labels.budget.enter(Phase::Multiplying);
        product = Cow::Owned(intersection(&*left?, &*right?, labels)?);
    }
    Ok(product.into_owned())
}

/// Whether two factors are too large for the costly reductions.
fn are_large(left: &Graph, right: &Graph, labels: &Labels) -> bool {
    left.size() + right.size() > labels.budget.threshold(LARGE_FACTORS)
}

/// The product of large factors, if it is not much larger than they are.
/// The cheap reductions then do on the result all that they would on each factor.
fn product_if_modest(left: &Graph, right: &Graph, labels: &mut Labels) -> Bounded<Option<Graph>> {
    labels.budget.enter(Phase::Multiplying);
    let effort = MODEST_PRODUCT.of(left.size() + right.size());
    labels.budget.attempt(effort, || intersection(left, right, labels))
}

/// The raw union, folded so that the condition stays shallow.
pub fn union(graphs: Vec<Graph>, labels: &mut Labels) -> Bounded<Graph> {
    let join = |left: Graph, right: Graph| {
        labels.budget.spend(left.size() + right.size()).map(|()| transform::union(&left, &right))
    };
    Ok(fold_balanced(graphs, join)?.unwrap_or_else(Graph::empty))
}

/// The raw graph of the words of `left` that `right` rejects: its intersection with the complement.
/// The labels are over `propositions` variables.
///
/// Only where the complement is too large to list does the part that `left` reaches stand in for it.
/// That part cannot be reduced before it is multiplied, so its product can be larger.
pub fn difference(
    left: Graph,
    right: &Graph,
    propositions: usize,
    labels: &mut Labels,
    options: &Options,
) -> Outcome<Graph> {
    let (plan, right) = (plan::listing(options)?, simplify(right, labels, options, INPUT_EFFORT)?);
    let layouts = match plan {
        ListingPlan::Symbolic => Vec::new(),
        ListingPlan::Explicit(layout) => vec![layout],
        ListingPlan::Smallest { .. } if right.is_deterministic(labels)? => Vec::new(),
        ListingPlan::Smallest { .. } => plan::DIFFERENCE_LAYOUTS.to_vec(),
    };
    let plain = Options { max_colours: options.max_colours, ..unshaped(options) };
    let list = |which: usize, labels: &mut Labels| match which.checked_sub(1) {
        None => listing::complement(plan, right.clone(), propositions, labels, &plain),
        Some(position) => reached_product(&left, &right, layouts[position], labels, options),
    };
    Ok(match first_to_finish(1 + layouts.len(), COMPLEMENT_TURN, labels, list)? {
        (0, complement) => intersect(&[left, complement], labels, options)?,
        (which, product) => {
            log::info!(
                "the complement takes too long, so {} list only what the left side reaches",
                layouts[which - 1]
            );
            product
        }
    })
}

/// The product of `left` with those macrostates of `right`, which is simplified, that it reaches.
fn reached_product(
    left: &Graph,
    right: &Graph,
    layout: Layout,
    labels: &mut Labels,
    options: &Options,
) -> Bounded<Graph> {
    let left = simplify(left, labels, options, INPUT_EFFORT)?;
    let right = fitted(untangled(right.clone(), labels, options)?, layout, labels, options)?;
    let pruning = pruning(&right, labels, options, INPUT_EFFORT)?;
    let frame = layout.frame(&right, &pruning, labels)?;
    labels.budget.enter(Phase::Multiplying);
    Inclusion::new(&left, OnDemand::new(&left, &frame, labels)?).whole_product(labels)
}

/// The same options for a result that is only an ingredient.
pub fn unshaped(options: &Options) -> Options {
    let (acceptance, max_colours) = (Acceptance::Generic, 0);
    Options {
        acceptance,
        max_colours,
        state_based: false,
        deterministic: false,
        complete: false,
        single_start: false,
        ..options.clone()
    }
}

/// Gives `count` ways to one result growing turns, each afresh. Says which way it was.
pub(super) fn first_to_finish<T>(
    count: usize,
    first_turn: u64,
    labels: &mut Labels,
    way: impl Fn(usize, &mut Labels) -> Bounded<T>,
) -> Bounded<(usize, T)> {
    in_rounds(if count == 1 { u64::MAX } else { first_turn }, TURN_GROWTH, |effort| {
        let turn = |which| labels.budget.attempt(effort, || Ok((which, way(which, labels)?)));
        (0..count).map(turn).find_map(Result::transpose).transpose()
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::Joint;
    use crate::oracle::operations::Operation;
    use crate::oracle::{families, random};

    #[test]
    fn the_reached_product_has_the_monitors_of_a_complement() {
        let (starved, options) =
            (families::starved(4, false).parse().unwrap(), &Options::default());
        let complement = crate::complement(&starved, options).unwrap();
        let reached = options.run(0, |budget| {
            let (all, labels) = (Graph::universal(), &mut Labels::resume(&starved.labels, budget)?);
            Ok(reached_product(&all, &starved.graph, plan::DIFFERENCE_LAYOUTS[0], labels, options)?)
        });
        assert_eq!(reached.unwrap().len(), complement.state_count());
    }

    /// It stands in only after a blow-up, which small automata never have.
    #[test]
    fn the_reached_product_is_the_difference() {
        let (rng, options) = (&mut fastrand::Rng::with_seed(1), &Options::default());
        for layout in plan::DIFFERENCE_LAYOUTS.repeat(300) {
            let (left, right) = random::pair(rng);
            let result = options.run(0, |budget| {
                let Joint { alphabet, mut labels, graphs } =
                    Joint::of(&[&left.automaton(), &right.automaton()], budget)?;
                let simple = simplify(&graphs[1], &mut labels, options, INPUT_EFFORT)?;
                let raw = reached_product(&graphs[0], &simple, layout, &mut labels, options)?;
                Ok(crate::Automaton::derive(&alphabet, trim(&raw, &mut labels)?, &labels)?)
            });
            Operation::Difference.assert_result(&left, &right, &result.unwrap(), options, rng);
        }
    }
}

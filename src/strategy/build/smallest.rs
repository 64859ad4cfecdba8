//! `--algorithm auto` for a listed complement: layouts compete, and the smallest result wins.
//!
//! One layout is nearly always the best and goes first. If it blows up, the others take turns
//! with it under a growing cap on work, and once one has a result the rest get a bounded chance
//! to beat that. Nothing depends on time, so the winner is always the same.

use super::acceptance::{convert, fits, needs_conversion, polish};
use super::blockwise::Blockwise;
use crate::automaton::{Graph, Labels};
use crate::construction::{Frame, Layout};
use crate::engine::explicit::Listing;
use crate::options::Options;
use crate::strategy::plan::{FAVOURITE, RIVALS};
use crate::strategy::prepare::{INPUT_EFFORT, pruning};
use crate::support::{Bounded, Cap, Phase, Stop, in_rounds};
use crate::transform::intersection;
use crate::transform::reduce::drop_useless;

/// The favourite's first turn, some milliseconds. Most complements are done by then.
const FIRST_EFFORT: u64 = 400_000;
/// A result with no more states than this, by the input's, did not blow up and needs no rival.
const MODEST_STATES: Cap = Cap { fixed: 16, per_item: 8 };
/// From turns of half a second on, the symbolic engine has one too, this many times shorter.
const SYMBOLIC_EFFORT: u64 = 50_000_000;
const SYMBOLIC_SHARE: u64 = 8;
/// From turns of a tenth of a second on, the blocks are multiplied. The whole mostly reduces further.
const BY_BLOCKS_EFFORT: usize = 10_000_000;
/// To beat a result, each rival gets one part in this many of the work so far.
const IMPROVEMENT_SHARE: u64 = 3;
/// A quarter of a second. After longer work, the rivals have had their turns.
const LONGEST_IMPROVEMENT: u64 = 25_000_000;
/// A conversion or a product starts afresh each turn, so its turns are this many times longer.
const FRESH_TURNS: u64 = 4;

/// The complement of `graph`, which is simplified. `symbolic` is a last resort that makes it too.
pub fn smallest(
    graph: &Graph,
    symbolic: Option<impl Fn(&mut Labels) -> Bounded<Graph>>,
    labels: &mut Labels,
    options: &Options,
) -> Bounded<Graph> {
    let (budget, start) = (labels.budget, labels.budget.spent());
    let pruning = pruning(graph, labels, options, INPUT_EFFORT)?;
    let plan = |layout: Layout, labels: &mut Labels| layout.frame(graph, &pruning, labels);
    log::info!("listing with {FAVOURITE}, which nearly always give the smallest complement");
    let favourite = plan(FAVOURITE, labels)?;
    let mut first = Candidate::new(&favourite);
    let mut best = first.advance(FIRST_EFFORT, None, labels, options)?;
    let is_modest = |best: &mut Finished| best.graph.len() as u64 <= MODEST_STATES.of(graph.len());
    if let Some(modest) = best.take_if(is_modest) {
        log::info!("{} states are no blow-up, so no others are tried", modest.graph.len());
        return Ok(modest.graph);
    }

    let (mut frames, mut outlines) = (Vec::new(), vec![favourite.outline()]);
    for layout in RIVALS {
        let frame =
            budget.attempt(FIRST_EFFORT + budget.spent() - start, || plan(layout, labels))?;
        if let Some(frame) = frame.filter(|frame| !outlines.contains(&frame.outline())) {
            log::info!("{layout} compete, since the first did not give a small result at once");
            outlines.push(frame.outline());
            frames.push(frame);
        }
    }
    let mut candidates: Vec<_> =
        [first].into_iter().chain(frames.iter().map(Candidate::new)).collect();
    let blocks = match best.is_none() && favourite.blocks.len() > 1 {
        true => plan(FAVOURITE, labels)?.into_blocks().collect(),
        false => Vec::new(),
    };
    let mut blockwise = Blockwise::new(&blocks);
    let mut best = in_rounds(FIRST_EFFORT, 2, |effort| {
        if best.is_some() {
            return Ok(best.take());
        }
        // News from the blocks gives the candidates another turn of the same length.
        loop {
            // The favourite gets half of the work, the first rival a quarter, and so on.
            for (position, candidate) in candidates.iter_mut().enumerate() {
                if let Some(first) = candidate.advance(effort >> position, None, labels, options)? {
                    return Ok(Some(first));
                }
            }
            // A result that waits for its conversion has too many colours, and the blocks alone have fewer.
            let is_stuck = candidates.iter().any(|own| matches!(own, Candidate::Listed(_)));
            let turn = if is_stuck { FRESH_TURNS * effort } else { effort };
            if let Some(live) = blockwise.advance(turn, labels)? {
                log::info!(
                    "starting afresh, since one block alone leaves only {} sets of states alive",
                    live.len()
                );
                budget.note("live subsets", live.len());
                candidates[0] =
                    Candidate::Listing(Box::new(Listing::within(&favourite, Some(live))));
            } else if effort >= budget.threshold(BY_BLOCKS_EFFORT) as u64
                && !options.name_states
                && let Some(listings) = blockwise.take_all()
            {
                log::info!(
                    "multiplying {} blocks, since each could be listed alone",
                    listings.len()
                );
                candidates.insert(0, Candidate::by_blocks(listings, labels, options)?);
            } else {
                break;
            }
        }
        // A vast space of macrostates can have few useful ones, which only the fixpoints find.
        if let Some(symbolic) = symbolic.as_ref().filter(|_| effort >= SYMBOLIC_EFFORT) {
            match budget.attempt(effort / SYMBOLIC_SHARE, || symbolic(labels)) {
                Ok(Some(graph)) => {
                    log::info!(
                        "the symbolic engine lists the useful macrostates, since all are too many"
                    );
                    candidates.clear();
                    return Ok(Some(Finished { peak: graph.len(), graph }));
                }
                Ok(None) | Err(Stop::Memory | Stop::Size) => {}
                Err(stop) => return Err(stop),
            }
        }
        Ok(None)
    })?;
    let effort = LONGEST_IMPROVEMENT.min((budget.spent() - start) / IMPROVEMENT_SHARE);
    log::info!("the first result has {} states", best.graph.len());
    for candidate in &mut candidates {
        let rival = candidate.advance(effort, Some(&best), labels, options)?;
        let rank = |result: &Finished| (result.graph.len(), result.graph.colour_count());
        if let Some(better) = rival.filter(|rival| rank(rival) < rank(&best)) {
            log::info!("other monitors beat that, with (states, colours) = {:?}", rank(&better));
            best = better;
        }
    }
    Ok(best.graph)
}

struct Finished {
    graph: Graph,
    /// The most states at any stage.
    peak: usize,
}

enum Candidate<'f> {
    Listing(Box<Listing<'f>>),
    /// Reduced graphs that are still to be multiplied, the smallest last.
    Factors(Vec<Graph>),
    /// Reduced, and waiting for its acceptance to be converted.
    Listed(Box<Finished>),
    Out,
}

impl<'f> Candidate<'f> {
    fn new(frame: &'f Frame<'f>) -> Self {
        Self::Listing(Box::new(Listing::new(frame)))
    }

    /// The product of finished `listings`.
    fn by_blocks(listings: Vec<Listing>, labels: &mut Labels, options: &Options) -> Bounded<Self> {
        let reduced = |listing| reduced(listing, labels, options);
        let mut factors = listings.into_iter().map(reduced).collect::<Bounded<Vec<_>>>()?;
        factors.sort_by_key(|factor| std::cmp::Reverse(factor.len()));
        Ok(Self::Factors(factors))
    }

    /// Goes on for about `effort`, and gives up if it is unlikely to beat `best`.
    fn advance(
        &mut self,
        effort: u64,
        best: Option<&Finished>,
        labels: &mut Labels,
        options: &Options,
    ) -> Bounded<Option<Finished>> {
        let budget = labels.budget;
        let listed = match std::mem::replace(self, Self::Out) {
            Self::Out => return Ok(None),
            Self::Listed(listed) => *listed,
            Self::Listing(mut listing) => {
                budget.enter(Phase::Listing);
                let most = best.map_or(usize::MAX, |best| best.peak);
                if budget.attempt(effort, || listing.advance(most, labels))? != Some(true) {
                    *self = Self::Listing(listing);
                    return Ok(None);
                }
                let peak = listing.len();
                let listed = Finished { graph: reduced(*listing, labels, options)?, peak };
                // Saving colours on a result this large takes longer than the next turn of the blocks.
                if !fits(&listed.graph, options) && effort >= BY_BLOCKS_EFFORT as u64 {
                    *self = Self::Listed(Box::new(listed));
                    return Ok(None);
                }
                listed
            }
            Self::Factors(mut factors) => {
                while let [.., one, other] = &factors[..] {
                    budget.enter(Phase::Multiplying);
                    let turn = effort.saturating_mul(FRESH_TURNS);
                    let Some(raw) = budget.attempt(turn, || intersection(one, other, labels))?
                    else {
                        *self = Self::Factors(factors);
                        return Ok(None);
                    };
                    factors.truncate(factors.len() - 2);
                    factors.push(polish(drop_useless(raw, labels)?, labels, options)?);
                }
                let graph = factors.pop().unwrap_or_else(Graph::universal);
                Finished { peak: graph.len(), graph }
            }
        };
        if best.is_some_and(|best| listed.graph.len() > best.graph.len()) {
            return Ok(None);
        }
        let peak = listed.peak;
        let finished = |graph: Graph| Finished { peak: peak.max(graph.len()), graph };
        if !needs_conversion(&listed.graph, options) {
            return Ok(Some(finished(convert(listed.graph, labels, options)?)));
        }
        // Removing `Fin` can take exponential time.
        let conversion = || convert(listed.graph.clone(), labels, options);
        let converted = budget.attempt(effort.saturating_mul(FRESH_TURNS), conversion)?;
        if converted.is_none() {
            *self = Self::Listed(Box::new(listed));
        }
        Ok(converted.map(finished))
    }
}

/// `listing` has finished.
fn reduced(listing: Listing, labels: &mut Labels, options: &Options) -> Bounded<Graph> {
    labels.budget.enter(Phase::ReducingResult);
    let raw = listing.finish(labels, options.reduce, options.name_states)?;
    polish(drop_useless(raw, labels)?, labels, options)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::oracle::{Listed, assert_language, random};
    use crate::strategy::prepare::simplify;
    use crate::transform::reduce::trim;

    /// Blocks are multiplied only after a long blow-up.
    #[test]
    fn the_product_of_the_blocks_is_the_complement() {
        let (rng, options, mut products) =
            (&mut fastrand::Rng::with_seed(2), Options::default(), 0);
        for _ in 0..300 {
            let input = random::tangled(rng);
            let automaton = input.automaton();
            let result = options.run(0, |budget| {
                let labels = &mut Labels::resume(&automaton.labels, budget)?;
                let graph = trim(&automaton.graph, labels)?;
                let pruning = pruning(&graph, labels, &options, INPUT_EFFORT)?;
                let blocks =
                    Vec::from_iter(FAVOURITE.frame(&graph, &pruning, labels)?.into_blocks());
                let mut blockwise = Blockwise::new(&blocks);
                while blockwise.advance(u64::MAX, labels)?.is_some() {}
                let Some(listings) = blockwise.take_all() else { return Ok(None) };
                let mut product = Candidate::by_blocks(listings, labels, &options)?;
                let graph = product.advance(u64::MAX, None, labels, &options)?.unwrap().graph;
                products += usize::from(blocks.len() > 1);
                Ok(Some(crate::Automaton::derive(&automaton.alphabet, graph, labels)?))
            });
            if let Some(result) = result.unwrap() {
                assert_language(&input, &Listed::of(&result), false, rng, "by blocks");
            }
        }
        assert!(products > 30, "{products}");
    }

    /// The rivals run only after a blow-up, which small automata never have.
    #[test]
    fn every_layout_gives_the_complement() {
        let (rng, options) = (&mut fastrand::Rng::with_seed(1), Options::default());
        for layout in RIVALS.repeat(250) {
            let (sizes, wild, condition) =
                ([rng.usize(1..=3), rng.usize(1..=4)], rng.bool(), random::condition(rng, 3, 3));
            let input = random::shaped(rng, sizes, wild, 3, condition);
            let automaton = input.automaton();
            let result = options.run(0, |budget| {
                let labels = &mut Labels::resume(&automaton.labels, budget)?;
                let graph = simplify(&automaton.graph, labels, &options, INPUT_EFFORT)?;
                let pruning = pruning(&graph, labels, &options, INPUT_EFFORT)?;
                let frame = layout.frame(&graph, &pruning, labels)?;
                let finished = Candidate::new(&frame).advance(u64::MAX, None, labels, &options)?;
                Ok(crate::Automaton::derive(&automaton.alphabet, finished.unwrap().graph, labels)?)
            });
            assert_language(
                &input,
                &Listed::of(&result.unwrap()),
                false,
                rng,
                &format!("{layout:?}"),
            );
        }
    }
}

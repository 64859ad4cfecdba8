//! Lists the complement of each block alone.
//!
//! The macrostates of several blocks are a product, of which little may be useful. One block has far
//! fewer, and a `Reach` that is dead for it is dead for the whole, which then need not go there.
//! Once all blocks are listed, they can also be reduced before they are multiplied.

use crate::automaton::Labels;
use crate::construction::Frame;
use crate::engine::explicit::{Listing, Live};
use crate::support::{Bounded, Phase};

/// Starting afresh pays if one value of `Reach` in this many is dead.
const WORTH_A_RESTART: usize = 4;

pub struct Blockwise<'f> {
    /// The widest block first, which is the likeliest to accept everything.
    listings: Vec<(&'f Frame<'f>, Listing<'f>)>,
    finished: Vec<Listing<'f>>,
}

impl<'f> Blockwise<'f> {
    /// Each of `frames` has one block, which makes no guess.
    pub fn new(frames: &'f [Frame<'f>]) -> Self {
        let mut listings = Vec::from_iter(frames.iter().map(|frame| (frame, Listing::new(frame))));
        listings.sort_by_key(|(frame, _)| std::cmp::Reverse(frame.blocks.raw[0].edges.len()));
        Self { listings, finished: Vec::new() }
    }

    /// Goes on for about `effort`, or until there is news that is worth a restart.
    pub fn advance(&mut self, effort: u64, labels: &mut Labels) -> Bounded<Option<Live>> {
        let (budget, mut position) = (labels.budget, 0);
        budget.enter(Phase::Listing);
        while position < self.listings.len() {
            // A half, a sixth, a twelfth and so on, and the rest for the last.
            let rest = effort / (position as u64 + 1);
            let is_last = position + 1 == self.listings.len();
            let share = if is_last { rest } else { rest / (position as u64 + 2) };
            let listing = &mut self.listings[position].1;
            if budget.attempt(share, || listing.advance(usize::MAX, labels))?.is_none() {
                position += 1;
                continue;
            }
            let (_, listing) = self.listings.remove(position);
            let (live, dead) = listing.live(budget)?;
            self.finished.push(listing);
            if dead * WORTH_A_RESTART >= dead + live.len() {
                for (frame, listing) in &mut self.listings {
                    *listing = Listing::within(frame, Some(live.clone()));
                }
                return Ok(Some(live));
            }
        }
        Ok(None)
    }

    /// Their listings, once, when all have finished. The complement has the words that all of them have:
    /// a listing loses only words that its block accepts, or that lead to a dead `Reach`.
    pub fn take_all(&mut self) -> Option<Vec<Listing<'f>>> {
        (self.listings.is_empty() && !self.finished.is_empty())
            .then(|| std::mem::take(&mut self.finished))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::construction::Pruning;
    use crate::oracle::random;
    use crate::strategy::plan::FAVOURITE;
    use crate::transform::reduce::trim;
    use crate::{Automaton, Options};

    /// Blocks are listed alone only after a blow-up, which small automata never have.
    #[test]
    fn what_one_block_finds_dead_is_not_missed() {
        let (rng, options, mut restarts) =
            (&mut fastrand::Rng::with_seed(1), Options::default(), 0);
        for _ in 0..300 {
            let automaton = random::tangled(rng).automaton();
            let result = options.run(0, |budget| {
                let labels = &mut Labels::resume(&automaton.labels, budget)?;
                let graph = trim(&automaton.graph, labels)?;
                let pruning = Pruning::new(&graph, labels, u64::from(u32::MAX))?;
                let whole = FAVOURITE.frame(&graph, &pruning, labels)?;
                let blocks =
                    Vec::from_iter(FAVOURITE.frame(&graph, &pruning, labels)?.into_blocks());
                let (mut blockwise, mut listing) = (Blockwise::new(&blocks), Listing::new(&whole));
                while let Some(live) = blockwise.advance(u64::MAX, labels)? {
                    listing = Listing::within(&whole, Some(live));
                    restarts += 1;
                }
                listing.advance(usize::MAX, labels)?;
                Ok(Automaton::derive(
                    &automaton.alphabet,
                    listing.finish(labels, true, false)?,
                    labels,
                )?)
            });
            let expected = crate::complement(&automaton, &options).unwrap();
            assert!(
                crate::equivalent(&result.unwrap(), &expected, &options).unwrap().holds(),
                "{automaton}"
            );
        }
        assert!(restarts > 30, "{restarts}");
    }
}

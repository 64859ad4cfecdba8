//! `--algorithm auto` for a listed complement: several layouts compete, and the smallest result wins.
//!
//! The layouts take turns under a growing cap on work. Once one has a result, the others get
//! a bounded chance to beat it. Nothing depends on time, so the winner is always the same.

use crate::acceptance::{convert, needs_conversion, polish};
use crate::automaton::reduce::trim;
use crate::automaton::{Graph, Labels};
use crate::complement::list_symbolically;
use crate::construction::{Algorithm, DeterministicMonitor, Layout, WeakMonitor};
use crate::explicit::Listing;
use crate::options::{Acceptance, Engine, Options};
use crate::prepare::{INPUT_EFFORT, pruning};
use crate::support::{Bounded, Stop};
use crate::symbolic::tune;

fn layouts(options: &Options) -> Vec<Layout> {
    use {DeterministicMonitor as D, WeakMonitor as W};
    let spec = std::env::var("LAYOUTS").unwrap_or(
        if options.acceptance == Acceptance::Generic { "la0,aa0,sf0,hh1" } else { "sf0,la0,hh1" }
            .into(),
    );
    spec.split(',')
        .map(|s| {
            let b = s.as_bytes();
            Layout {
                weak: match b[0] {
                    b's' => W::Shared,
                    b'l' => W::SharedOrLoop,
                    b'p' => W::Separate,
                    b'a' => W::Age,
                    _ => W::History,
                },
                deterministic: match b[1] {
                    b'a' => D::Age,
                    b'f' => D::Sets(Algorithm::Auto),
                    b'o' => D::Sets(Algorithm::OrFin),
                    b'r' => D::Sets(Algorithm::RabinSafe),
                    _ => D::History,
                },
                joined: b[2] == b'1',
            }
        })
        .collect()
}

enum Candidate<'f> {
    Listing(Box<Listing<'f>>),
    /// Reduced, and waiting for its acceptance to be converted.
    Listed(Graph),
    Out,
}

/// The complement of `graph`, which is simplified.
pub fn smallest(
    graph: &Graph,
    propositions: usize,
    labels: &mut Labels,
    options: &Options,
) -> Bounded<Graph> {
    let budget = labels.budget;
    let pruning = pruning(graph, labels, options, INPUT_EFFORT)?;
    let (mut frames, mut outlines) = (Vec::new(), Vec::new());
    for layout in layouts(options) {
        // Cutting a condition into clauses can blow up, which only the first layout may do.
        let cap = if frames.is_empty() { u64::MAX } else { 1_000_000 + 4 * budget.spent() };
        let frame = budget.attempt(cap, || layout.frame(graph, &pruning, labels))?;
        if let Some(frame) = frame.filter(|frame| !outlines.contains(&frame.outline())) {
            outlines.push(frame.outline());
            frames.push(frame);
        }
    }
    let mut candidates: Vec<_> =
        frames.iter().map(|frame| Candidate::Listing(Box::new(Listing::new(frame)))).collect();
    let mut effort = tune("FIRST", 200_000) as u64;
    let (winner, mut best, listed) = 'search: loop {
        for (position, candidate) in candidates.iter_mut().enumerate() {
            let share = if position == 0 { effort } else { effort / tune("SHARE", 4) as u64 };
            if let Some((result, listed)) =
                candidate.advance(share, usize::MAX, usize::MAX, labels, options)?
            {
                break 'search (position, result, listed);
            }
        }
        // A vast space of macrostates can have few useful ones, which only the fixpoints find.
        if options.engine == Engine::Auto && effort >= 50_000_000 {
            let mut symbolic = || {
                let raw = list_symbolically(graph.clone(), propositions, labels, options)?;
                convert(polish(trim(raw, labels)?, labels, options)?, labels, options)
            };
            match budget.attempt(effort / 8, &mut symbolic) {
                Ok(Some(result)) => return Ok(result),
                Ok(None) | Err(Stop::AddressSpace) => {}
                Err(stop) => return Err(stop),
            }
        }
        effort *= 2;
    };
    let mut winner = winner;
    let effort = tune("LAST", 300_000) as u64;
    for (position, candidate) in candidates.iter_mut().enumerate() {
        if best.len() > 1
            && let Some((result, _)) = candidate.advance(
                effort,
                tune("MULT", 3) * listed + 20,
                best.len(),
                labels,
                options,
            )?
            && (result.len(), result.colours) < (best.len(), best.colours)
        {
            best = result;
            winner = position;
        }
    }
    budget.note("winner", winner);
    Ok(best)
}

impl Candidate<'_> {
    /// Spends `effort` on listing at most `most` macrostates, and as much on converting if there
    /// are fewer than `to_beat` states by then. Gives the result and the number of macrostates.
    fn advance(
        &mut self,
        effort: u64,
        most: usize,
        to_beat: usize,
        labels: &mut Labels,
        options: &Options,
    ) -> Bounded<Option<(Graph, usize)>> {
        let (budget, mut listed) = (labels.budget, 0);
        if let Self::Listing(listing) = self {
            budget.enter("listing the macrostates");
            if budget.attempt(effort, || listing.advance(most, labels))? != Some(true) {
                return Ok(None);
            }
            listed = listing.len();
            if let Self::Listing(listing) = std::mem::replace(self, Self::Out) {
                *self =
                    Self::Listed(polish(trim(listing.finish(labels)?, labels)?, labels, options)?);
            }
        }
        let Self::Listed(graph) = std::mem::replace(self, Self::Out) else { return Ok(None) };
        listed = listed.max(graph.len());
        if graph.len() > to_beat {
            return Ok(None);
        }
        if !needs_conversion(&graph, options) {
            return Ok(Some((convert(graph, labels, options)?, listed)));
        }
        let result = budget
            .attempt(effort * tune("CONV", 4) as u64, || convert(graph.clone(), labels, options))?;
        if result.is_none() {
            *self = Self::Listed(graph);
        }
        Ok(result.map(|result| {
            let listed = listed.max(result.len());
            (result, listed)
        }))
    }
}

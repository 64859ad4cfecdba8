//! Nondeterministic graphs for the words of an alternating automaton, and for the others.

use super::acceptance::{EFFORT, polish};
use super::listing;
use super::operations::{first_to_finish, result, union, unshaped};
use crate::automaton::{Automaton, Graph, Labels};
use crate::options::{Engine, Options};
use crate::strategy::plan::{self, ListingPlan};
use crate::strategy::prepare::{INPUT_EFFORT, simplify};
use crate::support::{Bounded, Budget, Id, Outcome, Phase, with_stack_for};
use crate::transform::convert::with_single_start;
use crate::transform::reduce::trim;
use crate::transform::{Alternating, Defeats, Game, Player, projection};
use std::borrow::Cow;

/// The first turn of each way to a complement, some milliseconds.
const FIRST_TURN: u64 = 1_000_000;

/// `None` unless `automaton` is alternating.
pub fn game(automaton: &Automaton) -> Option<Game<'_>> {
    Some(Game { graph: &automaton.graph, branching: automaton.branching.as_ref()? })
}

/// `automaton` without universal branching.
pub fn opened<'a>(
    automaton: &'a Automaton,
    options: &Options,
    budget: &Budget,
) -> Bounded<Cow<'a, Automaton>> {
    let Some(game) = game(automaton) else { return Ok(Cow::Borrowed(automaton)) };
    let labels = &mut Labels::resume(&automaton.labels, budget)?;
    let graph = words(game, automaton.propositions().len(), labels, options)?;
    Ok(Cow::Owned(Automaton {
        name: automaton.name.clone(),
        ..Automaton::derive(&automaton.alphabet, graph, labels)?
    }))
}

/// It has an initial state for each of the automaton's, in their order, which a core relies on.
fn words(
    game: Game,
    propositions: usize,
    labels: &mut Labels,
    options: &Options,
) -> Bounded<Graph> {
    labels.budget.enter(Phase::Branching);
    match Alternating::new(game.graph, game.branching, labels.budget)? {
        Some(by_subsets) => {
            log::info!("removing universal branching by subsets, which the condition allows");
            by_subsets.to_graph(labels)
        }
        None => won_by(Player::Prover, game, propositions, labels, options),
    }
}

/// The complement, as the options ask.
pub fn complement(
    game: Game,
    propositions: usize,
    labels: &mut Labels,
    options: &Options,
) -> Outcome<Graph> {
    labels.budget.enter(Phase::Branching);
    let (plan, plain) = (plan::listing(options)?, unshaped(options));
    let is_free = matches!(plan, ListingPlan::Smallest { .. });
    let by_subsets = Alternating::new(game.graph, game.branching, labels.budget)?;
    let directly = |labels: &mut Labels| {
        let raw = match (game.dual(labels)?, by_subsets.as_ref().filter(|own| own.is_weak())) {
            (Some(dual), _) => dual,
            (None, Some(weak)) => weak.to_complement(labels)?,
            (None, None) => won_by(Player::Refuter, game, propositions, labels, options)?,
        };
        polish(trim(&raw, labels)?, labels, &plain)
    };
    let Some(by_subsets) = &by_subsets else {
        return result(&directly(labels)?, EFFORT, labels, options);
    };
    let usually = |labels: &mut Labels| {
        let graph = simplify(&by_subsets.to_graph(labels)?, labels, options, INPUT_EFFORT)?;
        listing::complement(plan, graph, propositions, labels, &plain)
    };
    let graph = if is_free {
        let start = labels.budget.spent();
        let (winner, graph) = first_to_finish(2, FIRST_TURN, labels, |which, labels| {
            if which == 0 { directly(labels) } else { usually(labels) }
        })?;
        let way = ["dualizing the alternating automaton", "removing its branching first"][winner];
        log::info!("{way} finishes first, with {} states", graph.len());
        let effort = FIRST_TURN + labels.budget.spent() - start;
        let other =
            if winner == 0 { labels.budget.attempt(effort, || usually(labels))? } else { None };
        other.filter(|other| other.len() < graph.len()).unwrap_or(graph)
    } else {
        usually(labels)?
    };
    result(&graph, EFFORT, labels, options)
}

/// Complements the defeats of `player`, and hides the choices.
fn won_by(
    player: Player,
    game: Game,
    propositions: usize,
    labels: &mut Labels,
    options: &Options,
) -> Bounded<Graph> {
    log::info!("complementing the defeats in the game, since subsets do not do for this condition");
    let plan = ListingPlan::Smallest { with_symbolic: options.engine != Engine::Explicit };
    let (options, mut wins) = (&Options { name_states: false, ..unshaped(options) }, Vec::new());
    for opening in game.openings(player, labels)? {
        let Defeats { graph, variables } = game.defeats(player, &opening, propositions, labels)?;
        labels.budget.note("choices as propositions", variables - propositions);
        let kept = u32::range(variables).map(|own| (own.index() < propositions).then_some(own));
        let won = with_stack_for(variables + 4 * graph.condition().depth(), || {
            let defeats = simplify(&graph, labels, options, INPUT_EFFORT)?;
            let won = listing::complement(plan, defeats, variables, labels, options)?;
            projection(&won, &Vec::from_iter(kept), labels)
        })?;
        wins.push(with_single_start(simplify(&won, labels, options, INPUT_EFFORT)?, labels)?);
    }
    union(wins, labels)
}

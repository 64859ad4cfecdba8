//! The fair-cycle fixpoint again, keeping what each round drops. Those layers give a [`Proof`] its rank.
//!
//! Going forward from the reachable states, a round keeps what lies beyond a step of one kind. No step
//! leaves what is kept, and no such step ends in what is dropped. So the first drop is the top layer.
//!
//! Going backward from all states, a round keeps what leads to such a step. No step enters what is
//! kept, so the first drop is the bottom layer. The layers down from the initial state's are the invariant.

use super::machine::{Direction, Model};
use super::product::{Product, Region, Scope, StepKind};
use super::variables::{Purpose, Role};
use crate::automaton::{Graph, Labels};
use crate::circuit::{NextState, Proof, Signal};
use crate::support::{Bounded, Cap, Phase, in_rounds};

/// By the relation's nodes: enough for some images.
const FIRST_TURN: Cap = Cap { fixed: 100_000, per_item: 100 };
/// A SAT solver checks a proof with so few gates at once. For a larger one, the other direction gets a try.
const SMALL_PROOF: usize = 3000;
/// That try gets a tenth of a second, and as much again as both have had.
const SECOND_OPINION: u64 = 10_000_000;

/// `None` if `graph` and the circuit have a word in common. `graph` has one initial state and generalized Büchi acceptance.
pub fn prove_empty(graph: &Graph, model: Model, labels: &mut Labels) -> Bounded<Option<Proof>> {
    let (budget, guards) = (labels.budget, graph.distinct_labels());
    model.with_machine(Purpose::Fixpoints, &guards, labels, |machine, labels| {
        let product = Product::new(machine, graph)?;
        let colours = graph.condition().as_generalized_buchi().expect("the caller converts it");
        let mut kinds = Vec::from_iter((0..machine.fairness.len()).map(StepKind::Fair));
        kinds.extend(colours.into_iter().map(StepKind::Colour));
        kinds.extend(kinds.is_empty().then_some(StepKind::Any));
        let mut peelings = [Direction::Forward, Direction::Backward]
            .map(|direction| Peeling::new(&product, &kinds, direction));
        let start = budget.spent();
        let is_empty = in_rounds(FIRST_TURN.of(machine.relation.size()), 2, |effort| {
            if let Some(is_empty) = budget.attempt(effort, || peelings[0].run())? {
                return Ok(Some(is_empty));
            }
            Ok(budget.attempt(effort, || peelings[1].run())?.inspect(|_| peelings.swap(0, 1)))
        })?;
        if !is_empty {
            return Ok(None);
        }
        let [first, second] = &mut peelings;
        let mut proofs = vec![first.proof(model, labels)?];
        if proofs[0].circuit.gates.len() > model.circuit.gates.len() + budget.threshold(SMALL_PROOF)
            && budget.attempt(SECOND_OPINION + budget.spent() - start, || second.run())?
                == Some(true)
        {
            proofs.push(second.proof(model, labels)?);
        }
        Ok(proofs.into_iter().min_by_key(|proof| proof.circuit.gates.len()))
    })
}

/// The fixpoint in one direction, which can go on after a work cap.
struct Peeling<'a> {
    product: &'a Product<'a>,
    /// In the order of the fairness signals of the proof's circuit.
    kinds: &'a [StepKind],
    direction: Direction,
    /// What is left. `None` before the start.
    scope: Option<Scope>,
    rounds: Vec<Round>,
    /// A position among the kinds.
    next_kind: usize,
}

struct Round {
    before: Region,
    /// The kind that no step within the dropped states meets.
    unmet: usize,
}

impl<'a> Peeling<'a> {
    fn new(product: &'a Product, kinds: &'a [StepKind], direction: Direction) -> Self {
        Self { product, kinds, direction, scope: None, rounds: Vec::new(), next_kind: 0 }
    }

    /// Whether there is no accepted word.
    fn run(&mut self) -> Bounded<bool> {
        let Self { product, kinds, direction, .. } = *self;
        let scope = match (&mut self.scope, direction) {
            (Some(scope), _) => scope,
            (none, Direction::Forward) => {
                none.insert(Scope { region: product.reachable()?, ..product.everything() })
            }
            (none, Direction::Backward) => {
                none.insert(product.everywhere(&product.machine.invariant))
            }
        };
        product.manager.budget.enter(Phase::Ranking);
        let is_done = |left: &Region| match direction {
            Direction::Forward => Ok(left.is_empty()),
            Direction::Backward => Ok(product.intersection(&product.initial(), left)?.is_empty()),
        };
        if product.machine.circuit.bad().is_some() {
            // The invariant is the reachable states, or those that do not lead to a bad one.
            let bad = product.step(
                Direction::Backward,
                &product.everything().region,
                StepKind::Fair(0),
                scope,
            )?;
            let doomed = product.closure(Direction::Backward, bad, scope)?;
            let is_safe = product.intersection(&product.initial(), &doomed)?.is_empty();
            self.rounds
                .push(Round { before: std::mem::replace(&mut scope.region, doomed), unmet: 0 });
            return Ok(is_safe);
        }
        let mut idle_kinds = 0;
        while !is_done(&scope.region)? {
            if idle_kinds == kinds.len() {
                return Ok(false);
            }
            // Loose ends have no step among them, and cost one image where a kind costs a closure.
            let mut kept = product.step(direction, &scope.region, StepKind::Any, scope)?;
            let unmet = self.next_kind;
            if kept == scope.region {
                kept = product.beyond_step(direction, kinds[unmet], scope)?;
                self.next_kind = (unmet + 1) % kinds.len();
            }
            if kept == scope.region {
                idle_kinds += 1;
            } else {
                self.rounds
                    .push(Round { before: std::mem::replace(&mut scope.region, kept), unmet });
                idle_kinds = 0;
            }
        }
        Ok(true)
    }

    /// After [`run`](Self::run) has said yes.
    fn proof(&self, model: Model, labels: &Labels) -> Bounded<Proof> {
        let Product { machine, manager, left, .. } = self.product;
        let mut circuit = model.circuit.clone();
        let at = circuit.keep_within(left, None, NextState::Guessed, labels)?;
        (circuit.goal.signals().len()..self.kinds.len())
            .for_each(|_| circuit.require_often(Signal::TRUE));
        let last = self.scope.iter().map(|scope| &scope.region);
        let regions = Vec::from_iter(self.rounds.iter().map(|round| &round.before).chain(last));
        let functions = regions.iter().flat_map(|region| region.values());
        let built = manager.translate(functions, Signal::FALSE, |variable, high, low| {
            let Role::Current(latch) = machine.variables.roles[variable] else {
                unreachable!("a region is a set of states")
            };
            circuit.afford(3, labels.budget)?;
            Ok(circuit.select(model.circuit.latches[latch].signal, high, low))
        })?;
        let (mut built, mut sets) = (built.into_iter(), Vec::new());
        for region in regions {
            circuit.afford(2 * region.len(), labels.budget)?;
            let parts = region.keys().zip(&mut built);
            let parts = Vec::from_iter(parts.map(|(&state, set)| circuit.and(at[state], set)));
            sets.push(circuit.any(parts));
        }
        let invariant = circuit.and(sets[0], !sets[self.rounds.len()]);
        let dropped = sets.windows(2).zip(&self.rounds);
        let mut unmet = vec![Vec::new(); self.kinds.len()];
        dropped.for_each(|(pair, round)| unmet[round.unmet].push(circuit.and(pair[0], !pair[1])));
        let unmet = unmet.into_iter().map(|layers| circuit.any(layers)).collect();
        let is_forward = self.direction == Direction::Forward;
        let rank = sets[1..self.rounds.len().max(1)]
            .iter()
            .map(|kept| kept.inverted_if(is_forward))
            .collect();
        Ok(Proof { circuit, invariant, rank, unmet })
    }
}

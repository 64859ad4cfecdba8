//! The fair simulation game between two circuits (Henzinger, Kupferman and Rajamani 2002), solved by fixpoints.
//!
//! In each step Spoiler picks a letter and the guesses of the left circuit, and then Duplicator those of the right.
//! Duplicator wins if the right run is fair whenever the left is. Her states are
//!
//! ```text
//! νZ. μY. νX. she can force a step that is (fair on the right and enters Z), enters Y, or is (unfair on the left and enters X)
//! ```
//!
//! No verdict rests on this file. Any strategy only takes words from the right circuit, and the caller proves that enough are left.
//! A candidate is checked against the inputs.

use super::bdd::{Bdd, KEPT, Schedule, Variable};
use super::machine::{Direction, Machine, Model};
use super::relation::ImagePlan;
use super::variables::{Purpose, Role};
use crate::automaton::{Graph, Labels};
use crate::circuit::{Goal, Signal, System, Trace};
use crate::support::{Bounded, OrderedMap, Phase};

/// Both circuits in one system, which has no constraints and no open resets.
pub struct Game {
    pub system: System,
    /// The first so many guesses and latches are the left circuit's.
    pub left_guesses: usize,
    pub left_latches: usize,
    /// The constraints of the left circuit.
    pub is_allowed: Signal,
    /// The one fairness signal of each circuit.
    pub is_fair: [Signal; 2],
    /// The right circuit has kept its constraints before this step. Otherwise it is never fair again.
    pub is_alive: Signal,
}

pub enum Play {
    /// The game's system with constraints that make each of Duplicator's guesses a function of what she has seen.
    Strategy(Box<System>),
    /// Spoiler wins. That proves nothing, since Duplicator may only lack foresight.
    Candidate(Trace),
}

pub fn play(game: &Game, labels: &mut Labels) -> Bounded<Play> {
    let mut circuit = game.system.clone();
    circuit.goal = Goal::Fair([&[game.is_allowed, game.is_alive], &game.is_fair[..]].concat());
    circuit.is_design = true;
    let model = Model { circuit: &circuit, graph: &Graph::empty(), nets: &[] };
    model.with_machine(Purpose::Fixpoints, &[], labels, |machine, _| {
        machine.manager.budget.enter(Phase::Playing);
        Arena::new(game, machine).solve()
    })
}

struct Arena<'a> {
    game: &'a Game,
    machine: &'a Machine<'a>,
    /// The variables of each player, with their signals.
    spoiler: OrderedMap<Variable, Signal>,
    duplicator: OrderedMap<Variable, Signal>,
    /// From a set of steps to the states and moves of Spoiler that have one.
    answering: ImagePlan,
    spoiler_moves: Schedule,
}

/// States that left a greatest fixpoint together, and the moves that fail to keep them out of it.
struct Layer {
    states: Bdd,
    answerable: Bdd,
}

/// States that entered a least fixpoint together, and the steps that Duplicator aims for there.
struct Ring {
    states: Bdd,
    aim: Bdd,
}

impl<'a> Arena<'a> {
    fn new(game: &'a Game, machine: &'a Machine) -> Self {
        let (system, variables) = (&game.system, machine.variables);
        let letters = variables.propositions.iter().zip(&system.propositions);
        let letters = letters.filter_map(|(&variable, &signal)| Some((variable?, signal)));
        let mut guesses =
            variables.guesses.iter().copied().zip(system.guesses.iter().map(|own| own.signal));
        let spoiler: OrderedMap<_, _> =
            letters.chain(guesses.by_ref().take(game.left_guesses)).collect();
        Self {
            answering: keeping(machine, |own| spoiler.contains_key(&own)),
            spoiler_moves: quantifying(machine, |own| spoiler.contains_key(&own)),
            duplicator: guesses.collect(),
            spoiler,
            game,
            machine,
        }
    }

    /// `steps`, and all that Spoiler may not take.
    fn or_forbidden(&self, steps: &Bdd) -> Bounded<Bdd> {
        self.machine.manager.or(steps, &self.machine.fairness[0].not())
    }

    fn solve(&self) -> Bounded<Play> {
        let Machine { manager, initial, fairness, .. } = self.machine;
        let (mut winning, mut layers) = (manager.truth.clone(), Vec::new());
        loop {
            let accepted = manager.and(&fairness[3], &manager.primed(&winning)?)?;
            let (mut reached, mut rings) = (manager.falsity.clone(), Vec::new());
            loop {
                manager.budget.note("rounds of the game", rings.len());
                let progress = manager.or(&accepted, &manager.primed(&reached)?)?;
                let (ring, lost) = self.waiting_for(&progress, &winning)?;
                let grown = manager.or(&reached, &ring.states)?;
                if grown == reached {
                    layers.extend(lost);
                    break;
                }
                rings.push(Ring { states: manager.minus(&grown, &reached)?, ..ring });
                reached = grown;
            }
            if !manager.intersects(&reached, initial)? {
                return self.candidate(&layers).map(Play::Candidate);
            } else if reached == winning {
                return Ok(Play::Strategy(self.strategy(&rings)?.into()));
            }
            winning = reached;
        }
    }

    /// The states of `within` from which Duplicator can stay there until a step of `progress`, unless the left run is unfair.
    fn waiting_for(&self, progress: &Bdd, within: &Bdd) -> Bounded<(Ring, Vec<Layer>)> {
        let Machine { manager, fairness, .. } = self.machine;
        let (mut ring, mut lost) =
            (Ring { states: within.clone(), aim: manager.falsity.clone() }, Vec::new());
        for round in 0.. {
            let waits = manager.minus(&manager.primed(&ring.states)?, &fairness[2])?;
            let aim = self.or_forbidden(&manager.or(progress, &waits)?)?;
            if round > 0 && aim == ring.aim {
                break;
            }
            let answerable = self.answering.of(&aim, manager)?;
            let states =
                manager.and_exists(&answerable.not(), &ring.states, &self.spoiler_moves, 0)?;
            ring = Ring { states: manager.minus(&ring.states, &states)?, aim };
            lost.extend((!manager.is_false(&states)).then_some(Layer { states, answerable }));
        }
        Ok((ring, lost))
    }

    /// Fixes her guesses one after another, each as a small function that leaves a good move.
    fn strategy(&self, rings: &[Ring]) -> Bounded<System> {
        let Machine { manager, variables, .. } = self.machine;
        let is_hers = |own| self.duplicator.contains_key(&own);
        let choosing = keeping(self.machine, |own| is_hers(own) || self.spoiler.contains_key(&own));
        let moves = |ring: &Ring| choosing.of(&manager.and(&ring.aim, &ring.states)?, manager);
        let mut moves = manager.any(&rings.iter().map(moves).collect::<Bounded<Vec<_>>>()?)?;
        let (mut system, her_moves) =
            (self.game.system.clone(), quantifying(self.machine, is_hers));
        let mut signals = self.spoiler.clone();
        signals
            .extend(variables.latches.iter().copied().zip(system.latches.iter().map(|l| l.signal)));
        for (&variable, &guess) in &self.duplicator {
            let is_high = manager.variable(variable)?;
            let may_be_high = manager.and_exists(&moves, &is_high, &her_moves, 0)?;
            let may_be_low = manager.and_exists(&moves, &is_high.not(), &her_moves, 0)?;
            let matters = manager.or(
                &manager.minus(&may_be_high, &may_be_low)?,
                &manager.minus(&may_be_low, &may_be_high)?,
            )?;
            let function = match manager.is_false(&matters) {
                true => matters,
                false => manager.simplified(&may_be_high, &matters)?,
            };
            moves = manager.and(&moves, &manager.define(variable, &function)?)?;
            let gate = |tested, high, low| {
                system.afford(3, manager.budget)?;
                Ok(system.select(signals[&tested], high, low))
            };
            let value = manager.translate([&function], Signal::FALSE, gate)?[0];
            let obeys = system.equal(guess, value);
            system.require(obeys);
        }
        Ok(system)
    }

    /// Follows the set of all states that the right circuit can be in, until it repeats. Each letter is one that
    /// Spoiler would pick in as many layers as agree, first those where Duplicator holds out longest.
    fn candidate(&self, layers: &[Layer]) -> Bounded<Trace> {
        let Machine { manager, variables, fairness, .. } = self.machine;
        let is_latch = |own: Variable| matches!(variables.roles[own], Role::Current(_));
        let states = quantifying(self.machine, is_latch);
        let right_states = quantifying(
            self.machine,
            |own| matches!(variables.roles[own], Role::Current(latch) if latch >= self.game.left_latches),
        );
        let (mut sets, mut steps) = (vec![self.machine.initial.clone()], Vec::new());
        loop {
            let (set, mut moves) = (&sets[steps.len()], manager.truth.clone());
            for Layer { states: layer, answerable } in layers.iter().rev() {
                let serving = |part: &Bdd| {
                    manager.minus(&moves, &manager.and_exists(part, answerable, &states, 0)?)
                };
                let part = manager.and(set, layer)?;
                let mut fewer = serving(&part)?;
                // If no move serves the whole layer, one may serve a state of it.
                if manager.is_false(&fewer) {
                    let values = manager.pick(&part);
                    fewer =
                        serving(&self.machine.macrostate(|own| values[variables.latches[own]])?)?;
                }
                if !manager.is_false(&fewer) {
                    moves = fewer;
                }
            }
            let values = manager.pick(&moves);
            let letter = variables.propositions.iter().map(|own| own.is_some_and(|v| values[v]));
            let chosen = manager.cube(self.spoiler.keys().map(|&own| (own, values[own])))?;
            let next = self.machine.image(Direction::Forward, set, &chosen, &manager.truth)?;
            // With every dead state in each set, those never keep it from repeating.
            let left_state = manager.and_exists(&next, &manager.truth, &right_states, 0)?;
            let next = manager.or(&next, &manager.minus(&left_state, &fairness[1])?)?;
            steps.push(letter.collect());
            manager.budget.spend(sets.len())?;
            if let loop_start @ Some(_) = sets.iter().position(|own| *own == next) {
                return Ok(Trace { first: Vec::new(), steps, loop_start });
            }
            sets.push(next);
        }
    }
}

/// A product with the relation that leaves the current state, and the inputs that are `kept`.
fn keeping(machine: &Machine, is_kept: impl Fn(Variable) -> bool) -> ImagePlan {
    let roles = &machine.variables.roles;
    let is_kept = |own| matches!(roles[own], Role::Current(_)) || is_kept(own);
    machine.relation.plan(roles, is_kept, machine.manager)
}

fn quantifying(machine: &Machine, goes: impl Fn(Variable) -> bool) -> Schedule {
    let stages = machine.variables.roles.keys().map(|own| if goes(own) { 0 } else { KEPT });
    machine.manager.schedule(stages.collect(), 1)
}

//! Makes one circuit of an expression. Negations go down to the operands, and each of those is built in the sense that is needed.
//!
//! | Operand | Its words | The others |
//! | --- | --- | --- |
//! | automaton | a run in binary | the dual if it is deterministic, or else the paper's construction |
//! | formula | its tableau | the tableau of its negation |
//! | circuit | itself | the dual, or the complement that its file has |
//! | hiding | guesses for what is hidden | the dual if no guess matters, or else it is listed and is then an automaton |

use super::listing;
use crate::automaton::{Alphabet, Automaton, Labels};
use crate::circuit::{Acceptance, NextState, Signal, System};
use crate::language::{Expression, Literal, Shape, Variable};
use crate::options::Options;
use crate::passes::Simplified;
use crate::strategy::build::alternation::opened;
use crate::strategy::plan;
use crate::strategy::prepare::{Encoding, INPUT_EFFORT, simplify};
use crate::strategy::question::formula::tableau;
use crate::support::{Bounded, Budget, Cap, Id, IdVec, Phase, Stop};
use crate::transform::convert::dualize;
use crate::transform::reduce::trim;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// By the gates of a result. Only the complement of a large nondeterministic automaton takes longer, and nobody has asked for it.
const KEPT_COMPLEMENT: Cap = Cap { fixed: 50_000_000, per_item: 5000 };

/// What all work on one expression shares.
#[derive(Clone, Copy)]
pub struct Chain<'a> {
    pub names: &'a IdVec<Variable, String>,
    pub options: &'a Options,
    pub budget: &'a Budget<'a>,
}

/// Whether states may be listed. If not, a step that needs them ends with [`Stop::Inconclusive`].
#[derive(Clone, Copy, PartialEq)]
pub enum Listing {
    Allowed,
    Refused,
}

impl Chain<'_> {
    /// The circuit of `expression`, with a proposition for each of `variables`, among which are its free ones.
    pub fn system(
        self,
        expression: &Expression,
        variables: &[Variable],
        listing: Listing,
    ) -> Bounded<System> {
        self.budget.enter(Phase::BuildingCircuit);
        let system = System::new(variables.len());
        let signals = variables.iter().copied().zip(system.propositions.iter().copied()).collect();
        let mut builder = Builder { chain: self, listing, system, signals, operands: 0 };
        let words = builder.add(expression)?;
        builder.system.accept(words);
        Ok(builder.system)
    }

    /// The same if nothing has to be listed for it.
    pub fn without_listing(
        self,
        expression: &Expression,
        variables: &[Variable],
    ) -> Bounded<Option<System>> {
        match self.system(expression, variables, Listing::Refused) {
            Err(Stop::Inconclusive) => Ok(None),
            other => other.map(Some),
        }
    }

    /// The circuit of all other words, if that is at hand and cannot be had from the `words` themselves.
    pub fn complement_to_keep(
        self,
        expression: &Expression,
        variables: &[Variable],
        words: &System,
    ) -> Bounded<Option<System>> {
        if words.guesses.is_empty() {
            return Ok(None);
        }
        let build = || self.without_listing(&!expression.clone(), variables);
        let others = self.budget.attempt(KEPT_COMPLEMENT.of(words.gates.len()), build)?.flatten();
        log::info!(
            "the result {} its complement",
            if others.is_some() { "keeps" } else { "does not know" }
        );
        Ok(others)
    }

    /// The same words. A guess that a constraint defines, as one for a hidden output is, becomes that function.
    pub fn simplified(self, system: System) -> Bounded<System> {
        if !self.options.reduce {
            return Ok(system);
        }
        let all = u32::range(system.propositions.len()).collect();
        let mut simplified = Simplified::new(system, all);
        simplified.by_structure(self.budget)?;
        Ok(Arc::unwrap_or_clone(simplified.system))
    }

    /// A name for each, which no other has.
    pub fn alphabet(self, variables: &[Variable]) -> Alphabet {
        let name = |&own: &Variable| format!("{}#{own}", self.names[own]);
        Alphabet::of_propositions(variables.iter().map(name).collect())
    }
}

struct Builder<'a> {
    chain: Chain<'a>,
    listing: Listing,
    system: System,
    signals: FxHashMap<Variable, Signal>,
    /// How many have been added.
    operands: usize,
}

impl Builder<'_> {
    fn add(&mut self, expression: &Expression) -> Bounded<Acceptance> {
        let (Chain { names, budget, .. }, is_negated) = (self.chain, expression.is_negated);
        budget.spend(10)?;
        match &*expression.shape {
            Shape::Automaton(automaton, literals) => {
                self.automaton(automaton, is_negated, literals)
            }
            Shape::Formula(formula, literals) => {
                self.embed(&tableau(formula, is_negated, budget)?, literals)
            }
            Shape::Circuit(wiring, cone, literals) => {
                let words = self.embed(&wiring.slice(cone, budget)?, literals)?;
                Ok(if is_negated { self.system.dual(words) } else { words })
            }
            Shape::WithComplement(both) => self.add(&both[usize::from(is_negated)]),
            Shape::All(_) => {
                let conjuncts = expression.clone().negated_if(is_negated).conjuncts(false);
                let parts = conjuncts.into_iter().map(|own| self.add(&own.negated_if(is_negated)));
                let parts = parts.collect::<Bounded<Vec<_>>>()?;
                Ok(match is_negated {
                    true => self.system.either(parts),
                    false => parts.into_iter().fold(Acceptance::default(), Acceptance::and),
                })
            }
            Shape::Exists(..) if is_negated => self.complement(&!expression.clone()),
            Shape::Exists(hidden, body) => {
                for &variable in hidden {
                    self.signals.insert(variable, self.system.own_guess(names[variable].clone()));
                }
                self.add(body)
            }
        }
    }

    /// The words outside `hiding`.
    fn complement(&mut self, hiding: &Expression) -> Bounded<Acceptance> {
        let (chain, variables) = (self.chain, Vec::from_iter(hiding.free.iter()));
        let literals = Vec::from_iter(variables.iter().copied().map(Literal::of));
        let inner = chain.simplified(chain.system(hiding, &variables, self.listing)?)?;
        if inner.guesses_read().is_empty() {
            let words = self.embed(&inner, &literals)?;
            return Ok(self.system.dual(words));
        } else if self.listing == Listing::Refused {
            return Err(Stop::Inconclusive);
        }
        listing::announce(&inner, "", chain.budget);
        let listed =
            listing::listed(&inner, chain.alphabet(&variables), chain.options, chain.budget)?;
        self.automaton(&listed, true, &literals)
    }

    fn automaton(
        &mut self,
        automaton: &Automaton,
        is_negated: bool,
        literals: &[Literal],
    ) -> Bounded<Acceptance> {
        let Chain { options, budget, .. } = self.chain;
        let automaton = &*opened(automaton, options, budget)?;
        let labels = &mut Labels::resume(&automaton.labels, budget)?;
        let mut graph = simplify(&automaton.graph.without_names(), labels, options, INPUT_EFFORT)?;
        let is_deterministic = graph.is_deterministic(labels)?;
        let mut own = System::new(literals.len());
        if is_negated && !(is_deterministic && plan::dualizes(options)) {
            own = Encoding::new(graph, literals.len(), labels, options)?.circuit;
        } else {
            if is_negated {
                graph = trim(&dualize(&graph, labels, false)?, labels)?;
            }
            let choice = if is_deterministic { NextState::Computed } else { NextState::Guessed };
            own.keep_within(&graph, None, choice, labels)?;
        }
        self.embed(&own.by_names(&automaton.alphabet), literals)
    }

    fn embed(&mut self, operand: &System, literals: &[Literal]) -> Bounded<Acceptance> {
        let signal = |own: &Literal| {
            own.variable.map_or(Signal::FALSE, |v| self.signals[&v]).inverted_if(own.is_negated)
        };
        let inputs = Vec::from_iter(literals.iter().map(signal));
        self.operands += 1;
        self.system.embed(operand, &inputs, &format!("p{}.", self.operands), self.chain.budget)
    }
}

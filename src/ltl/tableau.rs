//! A formula as a circuit of linear size (after Claessen, Eén and Sterin 2013).
//!
//! Each term has a *demand*, a signal that says that it must hold now. Demands flow from a term to
//! its operands, and through a latch to the next step. A term without future has an exact *value*,
//! computed from the letters so far, and a constraint says that its demand implies its value.
//!
//! ```text
//! G(req -> F gnt)      demand(F gnt) = req | waiting      waiting' = demand(F gnt) & !gnt      fair: !waiting'
//! ```
//!
//! In an accepted run each demanded term holds, by induction on terms: a fairness signal or a deadline
//! keeps it from being put off for ever. And a word of the formula has such a run: the one whose guesses are the truth.
//!
//! A guess is needed only to choose between two terms that both have a future. Below a past operator,
//! the value of such a term is a guess that also demands it, so that value can err only towards false.

use super::terms::{Shape, Term, Terms};
use crate::circuit::{Owner, Signal, System};
use crate::support::{Bounded, Budget, Id, bits_for};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// How a run shows that the formula holds.
pub struct Acceptance {
    /// All recur.
    pub fairness: Vec<Signal>,
    /// If every word of the formula has a prefix that decides it: true at a step that leaves nothing to do.
    pub settled: Option<Signal>,
}

/// Adds the tableau of `root` to `circuit`, whose propositions are the variables.
pub fn encode(
    terms: &Terms,
    root: Term,
    circuit: &mut System,
    budget: &Budget,
) -> Bounded<Acceptance> {
    let mut tableau = Tableau {
        terms,
        budget,
        variables: circuit.propositions.iter().copied().zip(0..).collect(),
        circuit,
        demands: BTreeMap::new(),
        values: FxHashMap::default(),
        delayed: FxHashMap::default(),
        ever: FxHashMap::default(),
        fairness: Vec::new(),
        pending: Vec::new(),
        is_endless: false,
    };
    let first = !tableau.delay(Signal::TRUE);
    tableau.ever.extend([(first, Signal::TRUE), (Signal::TRUE, Signal::TRUE)]);
    tableau.demand(root, first);
    // The largest first, so that each demand is complete.
    while let Some((term, demands)) = tableau.demands.pop_last() {
        tableau.circuit.afford(10 + demands.len(), budget)?;
        let demand = tableau.circuit.any(demands);
        tableau.expand(term, demand, demand == first)?;
    }
    let Tableau { fairness, pending, is_endless, .. } = tableau;
    Ok(Acceptance { fairness, settled: (!is_endless).then(|| !circuit.any(pending)) })
}

struct Tableau<'a> {
    terms: &'a Terms,
    budget: &'a Budget<'a>,
    circuit: &'a mut System,
    variables: FxHashMap<Signal, u32>,
    demands: BTreeMap<Term, Vec<Signal>>,
    values: FxHashMap<Term, Signal>,
    delayed: FxHashMap<Signal, Signal>,
    /// For some demands, a signal that says that they have been true by now.
    ever: FxHashMap<Signal, Signal>,
    fairness: Vec<Signal>,
    /// Each says that something is left for the next step.
    pending: Vec<Signal>,
    /// Whether a demand can stand for ever.
    is_endless: bool,
}

impl Tableau<'_> {
    fn demand(&mut self, term: Term, when: Signal) {
        if term != Term::TRUE && when != Signal::FALSE {
            self.demands.entry(term).or_default().push(when);
        }
    }

    fn expand(&mut self, term: Term, demand: Signal, is_first: bool) -> Bounded<()> {
        match (self.terms.shape(term), term.is_negated()) {
            (Shape::And(a, b), false) => {
                [a, b].into_iter().for_each(|own| self.demand(own, demand))
            }
            (Shape::And(a, b), true) if self.terms.has_future(term) => {
                let rest = self.unless(!a, demand, None)?;
                self.demand(!b, rest);
            }
            (Shape::Next(a), is_negated) => {
                let owed = self.delay(demand);
                self.pending.push(demand);
                self.demand(a.negated_if(is_negated), owed);
            }
            // `G F b` needs no latch.
            (Shape::Until(Term::TRUE, b), false) if self.ever.get(&demand) == Some(&demand) => {
                let waits = self.unless(b, demand, None)?;
                self.fairness.push(!waits);
            }
            // Nor does `G`, if a signal tells already that it has been demanded.
            (Shape::Until(Term::TRUE, b), true) if self.ever.contains_key(&demand) => {
                self.is_endless = true;
                self.demand(!b, self.ever[&demand]);
            }
            // This is met only once, so its latch is such a signal for `b`.
            (Shape::Until(a, b), false) if is_first && self.terms.has_future(b) => {
                let owner = Some(self.circuit.new_part());
                let (was_met, choice) = (self.latch(owner), self.guess(owner));
                let (chosen, is_met) =
                    (self.circuit.and(!was_met, choice), self.circuit.or(was_met, choice));
                self.circuit.set_next(was_met, is_met);
                self.ever.extend([(chosen, is_met), (is_met, is_met)]);
                self.demand(a, !is_met);
                self.demand(b, chosen);
                self.fairness.push(is_met);
                self.pending.push(!is_met);
            }
            (Shape::Until(a, b), false) => {
                let (_, waits) = self.standing(demand, b)?;
                self.demand(a, waits);
                self.fairness.push(!waits);
                self.pending.push(waits);
            }
            (Shape::Until(a, b), true) => {
                let (stands, _) = self.standing(demand, !a)?;
                if a == Term::TRUE {
                    self.ever.extend([(demand, stands), (stands, stands)]);
                }
                self.is_endless = true;
                self.demand(!b, stands);
            }
            // What meets the oldest demand meets the younger ones, so only its age is counted.
            (Shape::Within(steps, a), false) => {
                let age = self.counter(steps)?;
                let (is_zero, is_due) =
                    (self.circuit.has_value(&age, 0), self.circuit.has_value(&age, steps));
                let stands = self.circuit.or(demand, !is_zero);
                let waits = self.unless(a, stands, None)?;
                let is_late = self.circuit.and(waits, is_due);
                self.circuit.require(!is_late);
                self.count(&age, waits, Signal::FALSE);
                self.pending.push(waits);
            }
            (Shape::Within(steps, a), true) => {
                let (stands, goes_on) = self.lately(demand, steps)?;
                self.pending.push(goes_on);
                self.demand(!a, stands);
            }
            // The first step has no past.
            (Shape::Previous(_), is_negated) if is_first => {
                self.demand(Term::FALSE.negated_if(is_negated), demand)
            }
            (Shape::Since(_, a) | Shape::Lately(_, a), is_negated) if is_first => {
                self.demand(a.negated_if(is_negated), demand)
            }
            _ => {
                let value = self.value(term)?;
                let is_met = self.circuit.or(!demand, value);
                self.circuit.require(is_met);
            }
        }
        Ok(())
    }

    /// Meets `demand` by `term` where that holds or is chosen, and gives the demand that is left.
    fn unless(&mut self, term: Term, demand: Signal, owner: Option<Owner>) -> Bounded<Signal> {
        if !self.terms.has_future(term) {
            let value = self.value(term)?;
            return Ok(self.circuit.and(demand, !value));
        }
        let choice = self.guess(owner);
        let chosen = self.circuit.and(demand, choice);
        self.demand(term, chosen);
        Ok(self.circuit.and(demand, !choice))
    }

    /// A demand that stands until `end` meets it: whether it does now, and at the next step.
    fn standing(&mut self, demand: Signal, end: Term) -> Bounded<(Signal, Signal)> {
        if demand == Signal::TRUE {
            return Ok((demand, self.unless(end, demand, None)?));
        }
        let owner = Some(self.circuit.new_part());
        let stood = self.latch(owner);
        let stands = self.circuit.or(demand, stood);
        let goes_on = self.unless(end, stands, owner)?;
        self.circuit.set_next(stood, goes_on);
        Ok((stands, goes_on))
    }

    /// A signal that implies `root`. For a term without future it is exact.
    fn value(&mut self, root: Term) -> Bounded<Signal> {
        let mut stack = vec![root];
        while let Some(&term) = stack.last() {
            self.circuit.afford(3, self.budget)?;
            // A negated term is computed from its negated operands, each of which errs towards false.
            let (shape, is_negated) = (self.terms.shape(term), term.is_negated());
            let operands = match shape {
                Shape::And(a, b) | Shape::Since(a, b) => [a, b],
                Shape::Previous(a) | Shape::Lately(_, a) => [a, a],
                _ => [Term::TRUE; 2],
            };
            let operands = operands.map(|operand| operand.negated_if(is_negated));
            if self.known(term).is_some() {
                stack.pop();
            } else if let [Some(a), Some(b)] = operands.map(|operand| self.known(operand)) {
                let value =
                    self.compute(term, a.inverted_if(is_negated), b.inverted_if(is_negated))?;
                self.values.insert(term, value.inverted_if(is_negated));
                if !self.terms.has_future(term) {
                    self.values.insert(!term, value.inverted_if(!is_negated));
                }
            } else {
                stack.extend(operands.into_iter().rev());
            }
        }
        Ok(self.known(root).expect("the stack is empty only once its bottom is known"))
    }

    fn known(&self, term: Term) -> Option<Signal> {
        match self.terms.shape(term) {
            Shape::True => Some(Signal::constant(term == Term::TRUE)),
            _ => self.values.get(&term).copied(),
        }
    }

    /// The value of the shape of `term`, from those of its operands.
    fn compute(&mut self, term: Term, a: Signal, b: Signal) -> Bounded<Signal> {
        Ok(match self.terms.shape(term) {
            Shape::True => Signal::TRUE,
            Shape::Variable(variable) => self.circuit.propositions[variable.index()],
            Shape::And(..) => self.circuit.and(a, b),
            Shape::Previous(_) => self.delay(a),
            Shape::Lately(steps, _) => self.lately(a, steps)?.0,
            Shape::Since(..) => {
                let owner = self.circuit.new_part();
                let held = self.latch(Some(owner));
                let holds = self.circuit.and(a, held);
                let holds = self.circuit.or(b, holds);
                self.circuit.set_next(held, holds);
                holds
            }
            Shape::Next(_) | Shape::Until(..) | Shape::Within(..) => {
                let promise = self.guess(None);
                self.demand(term, promise);
                promise.inverted_if(term.is_negated())
            }
        })
    }

    /// Whether `signal` was true within the last `steps` steps or is now, and whether that will last a step.
    fn lately(&mut self, signal: Signal, steps: u32) -> Bounded<(Signal, Signal)> {
        let age = self.counter(steps)?;
        let (is_zero, is_last) =
            (self.circuit.has_value(&age, 0), self.circuit.has_value(&age, steps));
        let ages = self.circuit.all(vec![!signal, !is_zero, !is_last]);
        self.count(&age, ages, signal);
        Ok((self.circuit.or(signal, !is_zero), self.circuit.or(signal, ages)))
    }

    /// Latches for a number up to `most`, lowest first.
    fn counter(&mut self, most: u32) -> Bounded<Vec<Signal>> {
        let (owner, width) = (self.circuit.new_part(), bits_for(most.index() + 1));
        self.circuit.afford(8 * width.index(), self.budget)?;
        Ok((0..width).map(|_| self.latch(Some(owner))).collect())
    }

    /// The next number is one more if it `goes_on`, and otherwise 1 if it `restarts` or else 0.
    fn count(&mut self, bits: &[Signal], goes_on: Signal, mut restarts: Signal) {
        let mut carry = Signal::TRUE;
        for &bit in bits {
            let sum = self.circuit.select(carry, !bit, bit);
            let next = self.circuit.select(goes_on, sum, restarts);
            self.circuit.set_next(bit, next);
            (carry, restarts) = (self.circuit.and(carry, bit), Signal::FALSE);
        }
    }

    /// `signal` a step later, and false at first.
    fn delay(&mut self, signal: Signal) -> Signal {
        if let Some(&known) = self.delayed.get(&signal) {
            return known;
        }
        let owner = match self.variables.get(&signal).or(self.variables.get(&!signal)) {
            Some(&variable) => Some(Owner::Proposition(variable)),
            None => (signal != Signal::TRUE).then(|| self.circuit.new_part()),
        };
        let latch = self.latch(owner);
        self.circuit.set_next(latch, signal);
        self.delayed.insert(signal, latch);
        if self.ever.get(&signal) == Some(&signal) {
            self.ever.insert(latch, latch);
        }
        latch
    }

    fn latch(&mut self, owner: Option<Owner>) -> Signal {
        self.circuit.latch(format!("ltl.state{}", self.circuit.latches.len()), owner, false)
    }

    fn guess(&mut self, owner: Option<Owner>) -> Signal {
        let owner = owner.unwrap_or_else(|| self.circuit.new_part());
        self.circuit.guess(format!("ltl.guess{}", self.circuit.guesses.len()), Some(owner))
    }
}

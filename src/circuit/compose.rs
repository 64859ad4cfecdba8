//! Sets of words inside one system, and their Boolean combinations. Each takes linear size.

use super::aig::Signal;
use super::beside::Copies;
use super::system::{Goal, Reset, System};
use crate::automaton::{Colour, Condition};
use crate::support::{Bounded, Budget, Id, OrderedMap};

/// The words on which some guesses keep all `constraints`, and make all of `fairness` recur. By default that is every word.
#[derive(Clone, Default)]
pub struct Acceptance {
    pub constraints: Vec<Signal>,
    pub fairness: Vec<Signal>,
}

impl Acceptance {
    /// The words of both, which share no guess.
    pub fn and(mut self, other: Self) -> Self {
        self.constraints.extend(other.constraints);
        self.fairness.extend(other.fairness);
        self
    }
}

/// For each `Fin` colour, a signal that stays true once a guess has promised that the colour is over.
pub type Promises = OrderedMap<Colour, Signal>;

impl System {
    /// Keeps only those words.
    pub fn accept(&mut self, Acceptance { constraints, fairness }: Acceptance) {
        constraints.into_iter().for_each(|holds| self.require(holds));
        let needed = fairness.into_iter().filter(|&fair| fair != Signal::TRUE);
        needed.for_each(|fair| self.require_often(fair));
    }

    /// Copies what the words of `other` depend on, with `prefix` before each name. `inputs` stand for its
    /// propositions and perhaps its guesses. No copy has an open reset.
    pub fn embed(
        &mut self,
        other: &Self,
        inputs: &[Signal],
        prefix: &str,
        budget: &Budget,
    ) -> Bounded<Acceptance> {
        self.afford(other.gates.len(), budget)?;
        let Goal::Fair(fairness) = &other.goal else { unreachable!("a word is infinite") };
        let is_needed = other.influence(other.constraints.iter().chain(fairness).copied());
        let mut copies = Copies::for_nodes_of(other);
        other.inputs().zip(inputs).for_each(|(theirs, &own)| copies.set(theirs.node(), own));
        let guesses = other.guesses.iter().skip(inputs.len() - other.propositions.len());
        for guess in guesses.filter(|guess| is_needed[guess.signal.node()]) {
            copies.set(guess.signal.node(), self.own_guess(format!("{prefix}{}", guess.name)));
        }
        let (mut registers, mut started) = (Vec::new(), None);
        for latch in other.latches.iter().filter(|latch| is_needed[latch.signal.node()]) {
            let register =
                self.own_latch(format!("{prefix}{}", latch.name), latch.reset == Reset::To(true));
            registers.push((register, latch.next));
            copies.set(latch.signal.node(), register);
            if let Reset::Open(shown_by) = latch.reset {
                let first = inputs[shown_by.expect("a word decides the run").index()];
                let started = *started.get_or_insert_with(|| self.started(&format!("{prefix}on")));
                copies.set(latch.signal.node(), self.select(started, register, first));
            }
        }
        for (node, gate) in other.gates.iter().enumerate().filter(|own| is_needed[own.0]) {
            gate.inspect(|&(a, b)| copies.set(node, self.and(copies.of(a), copies.of(b))));
        }
        registers.into_iter().for_each(|(own, next)| self.set_next(own, copies.of(next)));
        let all = |signals: &[Signal]| signals.iter().map(|&own| copies.of(own)).collect();
        Ok(Acceptance { constraints: all(&other.constraints), fairness: all(fairness) })
    }

    /// The guesses that its words depend on. With none it is deterministic.
    pub fn guesses_read(&self) -> Vec<&str> {
        let is_read = self.influence(self.constraints.iter().chain(self.goal.signals()).copied());
        let read = self.guesses.iter().filter(|guess| is_read[guess.signal.node()]);
        read.map(|guess| &*guess.name).collect()
    }

    /// The words of any of `parts`. All run side by side, so it needs no guess.
    pub fn either(&mut self, parts: Vec<Acceptance>) -> Acceptance {
        let accepting = Vec::from_iter(parts.into_iter().map(|part| {
            let ([_, is_alive], (round, _)) =
                (self.kept(part.constraints), self.rounds(&part.fairness));
            self.and(is_alive, round)
        }));
        Acceptance { constraints: Vec::new(), fairness: vec![self.any(accepting)] }
    }

    /// The words whose run breaks a constraint of `part`, or is not fair. They are its complement if it reads no guess.
    pub fn dual(&mut self, part: Acceptance) -> Acceptance {
        let (mut constraints, mut excuses) = (Vec::new(), vec![!self.kept(part.constraints)[1]]);
        for fair in part.fairness.into_iter().filter(|&fair| fair != Signal::TRUE) {
            let is_over = self.promise();
            constraints.push(!self.and(is_over, fair));
            excuses.push(is_over);
        }
        Acceptance { constraints, fairness: vec![self.any(excuses)] }
    }

    /// Whether `constraints` have held in every step before this one, and in this one too.
    pub fn kept(&mut self, constraints: Vec<Signal>) -> [Signal; 2] {
        let now = self.all(constraints);
        if now == Signal::TRUE {
            return [now; 2];
        }
        let so_far = self.own_latch(format!("kept{}", self.latches.len()), true);
        let always = self.and(so_far, now);
        self.set_next(so_far, always);
        [so_far, always]
    }

    /// A *round* ends when each of `signals` has been true since the last, so rounds recur exactly when all of those do.
    /// Gives whether one ends in this step, and for each signal whether an earlier step of the round has had it.
    pub fn rounds(&mut self, signals: &[Signal]) -> (Signal, Vec<Signal>) {
        if let [only] = signals {
            return (*only, vec![Signal::FALSE]);
        }
        let latch = |_| self.own_latch(format!("seen{}", self.latches.len()), false);
        let seen = Vec::from_iter(signals.iter().map(latch));
        let by_now = Vec::from_iter(signals.iter().zip(&seen).map(|(&a, &b)| self.or(a, b)));
        let ends = self.all(by_now.clone());
        for (&seen, by_now) in seen.iter().zip(by_now) {
            let next = self.and(by_now, !ends);
            self.set_next(seen, next);
        }
        (ends, seen)
    }

    pub fn promises(&mut self, condition: &Condition) -> Promises {
        condition.colours_under(false).iter().map(|colour| (colour, self.promise())).collect()
    }

    /// A signal that recurs exactly when `condition` holds with each `Fin` atom read as its promise.
    /// The caller keeps the promises. `colours` has a signal for each `Inf` atom.
    pub fn recurring(
        &mut self,
        condition: &Condition,
        promises: &Promises,
        colours: &OrderedMap<Colour, Signal>,
    ) -> Signal {
        let mut each = |operands: &mut dyn Iterator<Item = &Condition>| {
            Vec::from_iter(operands.map(|own| self.recurring(own, promises, colours)))
        };
        match condition {
            Condition::Inf(colour) => colours[colour],
            Condition::Fin(colour) => promises[colour],
            Condition::Any(operands) => {
                let signals = each(&mut operands.iter());
                self.any(signals)
            }
            // A promise stays true, so it needs no latch to be remembered.
            Condition::All(operands) => {
                let mut promised = each(&mut operands.iter().filter(|own| own.as_fin().is_some()));
                let others = each(&mut operands.iter().filter(|own| own.as_fin().is_none()));
                promised.push(self.rounds(&others).0);
                self.all(promised)
            }
        }
    }

    fn promise(&mut self) -> Signal {
        let name = format!("promise{}", self.latches.len());
        let (now, before) = (self.own_guess(format!("{name}.now")), self.own_latch(name, false));
        let by_now = self.or(before, now);
        self.set_next(before, by_now);
        by_now
    }

    /// A guess that a variable order may put anywhere.
    pub fn own_guess(&mut self, name: String) -> Signal {
        let owner = self.new_part();
        self.guess(name, Some(owner))
    }

    fn own_latch(&mut self, name: String, reset: bool) -> Signal {
        let owner = self.new_part();
        self.latch(name, Some(owner), reset)
    }
}

//! Two circuits side by side, and what ties the signals of one together.

use super::{Aig, Latch, Owner, Signal, System};
use crate::support::{Bounded, Budget, Distinct};

/// What stands in one circuit for each node of another.
pub struct Copies(Vec<Signal>);

impl Copies {
    pub fn for_nodes_of(original: &System) -> Self {
        Self(vec![Signal::FALSE; original.gates.len()])
    }

    pub fn set(&mut self, node: usize, copy: Signal) {
        self.0[node] = copy;
    }

    pub fn of(&self, signal: Signal) -> Signal {
        self.0[signal.node()].inverted_if(signal.is_inverted())
    }
}

impl System {
    /// Keeps only the words that `other` accepts too. It has the same propositions, and no states.
    pub fn conjoin(&mut self, other: &Self, budget: &Budget) -> Bounded<()> {
        assert_eq!(self.parts, 0, "the owners of both would be mixed up");
        let copies = self.import(other, budget)?;
        other.constraints.iter().for_each(|&constraint| self.require(copies.of(constraint)));
        other.fairness().iter().for_each(|&fair| self.require_often(copies.of(fair)));
        (self.parts, self.is_within, self.is_design) = (other.parts, true, other.is_design);
        Ok(())
    }

    /// Copies the guesses, latches and gates of `other`, which has the same propositions.
    pub(super) fn import(&mut self, other: &Self, budget: &Budget) -> Bounded<Copies> {
        let mut copies = Copies::for_nodes_of(other);
        for (&theirs, &own) in other.propositions.iter().zip(&self.propositions) {
            copies.set(theirs.node(), own);
        }
        for guess in &other.guesses {
            copies.set(guess.signal.node(), self.guess(guess.name.clone(), guess.owner));
        }
        self.copy_from(other, &other.latches, &mut copies, budget)?;
        Ok(copies)
    }

    /// Copies `latches` and the gates of `other`. `copies` has its other leaves.
    pub(super) fn copy_from(
        &mut self,
        other: &Aig,
        latches: &[Latch],
        copies: &mut Copies,
        budget: &Budget,
    ) -> Bounded<()> {
        self.afford(other.gates.len(), budget)?;
        for latch in latches {
            let own = self.latch(latch.name.clone(), latch.owner, latch.reset);
            copies.set(latch.signal.node(), own);
        }
        for (node, gate) in other.gates.iter().enumerate() {
            if let Some((a, b)) = *gate {
                copies.set(node, self.and(copies.of(a), copies.of(b)));
            }
        }
        for latch in latches {
            self.set_next(copies.of(latch.signal), copies.of(latch.next));
        }
        Ok(())
    }

    /// By node, for the inputs and latches.
    pub fn owners(&self) -> Vec<Option<Owner>> {
        let mut owners = vec![None; self.gates.len()];
        (0..)
            .zip(&self.propositions)
            .for_each(|(index, signal)| owners[signal.node()] = Some(Owner::Proposition(index)));
        self.guesses.iter().for_each(|guess| owners[guess.signal.node()] = guess.owner);
        self.latches.iter().for_each(|latch| owners[latch.signal.node()] = latch.owner);
        owners
    }

    /// For each latch, constraint and fairness signal, the owners of what it reads within one step.
    /// A good order of variables keeps each of these together.
    pub fn nets(&self, budget: &Budget) -> Bounded<Vec<Vec<Owner>>> {
        let owners = self.owners();
        let alone = self.constraints.iter().chain(self.goal.signals()).map(|&root| [root; 2]);
        let (mut nets, mut last_visitor) = (Vec::new(), vec![usize::MAX; self.gates.len()]);
        for roots in self.latches.iter().map(|latch| [latch.next, latch.signal]).chain(alone) {
            let (mut net, mut pending) = (Distinct::default(), roots.to_vec());
            while let Some(node) = pending.pop().map(Signal::node) {
                if std::mem::replace(&mut last_visitor[node], nets.len()) != nets.len() {
                    budget.spend(1)?;
                    net.extend(owners[node]);
                    pending.extend(self.gates[node].into_iter().flat_map(<[Signal; 2]>::from));
                }
            }
            nets.push(net.into_iter().collect());
        }
        Ok(nets)
    }
}

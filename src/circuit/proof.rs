//! A proof that a circuit accepts no word, and its witness circuit.
//!
//! The states of the invariant lie in a stack of *layers*. No step goes up, and no step within a layer
//! makes that layer's fairness signal true. A run ends in some layer, so it is not fair.
//!
//! Witness circuits are due to Froleyks, Yu, Bogaerts, Biere and Heljanko (CAV 2026).

use super::{Goal, Signal, System};
use crate::support::{Bounded, Budget};

/// Its signals depend on latches alone.
pub struct Proof {
    /// It has a fairness signal.
    pub circuit: System,
    pub invariant: Signal,
    /// From the top. There is at least one.
    pub layers: Vec<Layer>,
}

#[derive(Clone, Copy)]
pub struct Layer {
    /// For a state of the invariant: whether it is in this layer or a lower one.
    pub here_or_below: Signal,
    /// A position among the fairness signals.
    pub unmet: usize,
}

/// The proof's circuit, with a bad state outside the invariant and other fairness signals.
pub struct Witness {
    pub circuit: System,
    pub outside: Signal,
    /// Each second signal is an input that a checker ties to the first, in another step.
    pub interventions: Vec<[Signal; 2]>,
}

impl Proof {
    /// Its fairness signal is false where the other step is in no lower layer, and this layer leaves it unmet.
    pub fn into_witness(self, budget: &Budget) -> Bounded<Witness> {
        let Self { mut circuit, invariant, layers } = self;
        circuit.afford(6 * layers.len() + 2 * circuit.fairness().len(), budget)?;
        let (mut interventions, mut descents) = (Vec::new(), Vec::new());
        for layer in &layers[1..] {
            let other_step = circuit.guess(String::new(), None);
            interventions.push([layer.here_or_below, other_step]);
            descents.push(circuit.and(other_step, !layer.here_or_below));
        }
        let descends = circuit.any(descents);
        let mut unmet_in = vec![Vec::new(); circuit.fairness().len()];
        let lower = layers[1..].iter().map(|layer| layer.here_or_below).chain([Signal::FALSE]);
        for (layer, below) in layers.iter().zip(lower) {
            unmet_in[layer.unmet].push(circuit.and(layer.here_or_below, !below));
        }
        let fairness = unmet_in.into_iter().map(|places| {
            let is_unmet = circuit.any(places);
            circuit.or(descends, !is_unmet)
        });
        circuit.goal = Goal::Fair(fairness.collect());
        Ok(Witness { circuit, outside: !invariant, interventions })
    }

    /// A proof for a circuit that accepts the words of either. Its first step guesses which.
    ///
    /// The first state is the top layer. Below it is the stack of one side, and then that of the other.
    pub fn either(proofs: [Self; 2], budget: &Budget) -> Bounded<Self> {
        let mut circuit = System::new(proofs[0].circuit.propositions.len());
        let (started, takes_first) =
            (circuit.started("started"), circuit.guess("takes_first".into(), None));
        let follows = ["follows_first", "follows_second"];
        let follows = follows.map(|name| circuit.latch(name.into(), None, true));
        let width = proofs.iter().map(|proof| proof.circuit.fairness().len()).fold(0, usize::max);
        let mut fairness = vec![Signal::FALSE; width];
        let mut layers = vec![Layer { here_or_below: Signal::TRUE, unmet: 0 }];
        // Both sides are followed before the first step, and one after it.
        let both = circuit.and(follows[0], follows[1]);
        let mut invariants = vec![circuit.select(started, !both, both)];
        let mut goes_on = Vec::new();
        for (side, proof) in proofs.iter().enumerate() {
            let (copies, followed) = (circuit.import(&proof.circuit, budget)?, follows[side]);
            let is_taken = circuit.or(started, takes_first.inverted_if(side == 1));
            let constraints = proof.circuit.constraints.iter().map(|&holds| copies.of(holds));
            let next = circuit.all(constraints.chain([followed, is_taken]).collect());
            circuit.set_next(followed, next);
            goes_on.push(next);
            invariants.push(circuit.or(!followed, copies.of(proof.invariant)));
            for (position, fair) in fairness.iter_mut().enumerate() {
                let own = proof.circuit.fairness().get(position);
                let own = circuit.and(followed, own.map_or(Signal::TRUE, |&fair| copies.of(fair)));
                *fair = circuit.or(*fair, own);
            }
            for layer in &proof.layers {
                // The second side lies below all of the first.
                let other_side = Signal::constant(side == 0);
                let below = circuit.select(followed, copies.of(layer.here_or_below), other_side);
                layers.push(Layer { here_or_below: circuit.and(started, below), ..*layer });
            }
        }
        invariants.push(circuit.or(follows[0], follows[1]));
        let (goes_on, invariant) = (circuit.any(goes_on), circuit.all(invariants));
        circuit.require(goes_on);
        circuit.goal = Goal::Fair(fairness);
        Ok(Self { circuit, invariant, layers })
    }
}

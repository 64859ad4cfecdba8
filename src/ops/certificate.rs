//! A proof as files that another tool can check.

use crate::automaton::Alphabet;
use crate::circuit::Proof;
use crate::format::aiger;
use crate::netlist::Netlist;
use crate::support::{Budget, Outcome, Phase};

/// Two binary AIGER files, as the checker Certifaiger takes them.
#[derive(Clone, Debug)]
pub struct Certificate {
    model: Vec<u8>,
    witness: Vec<u8>,
}

impl Certificate {
    /// A circuit that accepts the counterexamples, of which there are none.
    /// For a circuit's own property without assumptions, it is that circuit with no other property.
    pub fn model(&self) -> &[u8] {
        &self.model
    }

    /// A witness circuit which proves that.
    pub fn witness(&self) -> &[u8] {
        &self.witness
    }

    pub(super) fn of(proof: Proof, alphabet: &Alphabet, budget: &Budget) -> Outcome<Self> {
        budget.enter(Phase::Writing);
        budget.note("certificate rank bits", proof.rank.len());
        let (mut model, mut witness, circuit) =
            (Vec::new(), Vec::new(), proof.circuit.by_names(alphabet));
        aiger::write_model(&circuit, alphabet, &mut model)?;
        aiger::write_witness(
            &Proof { circuit, ..proof }.into_witness(budget)?,
            None,
            &mut witness,
        )?;
        Ok(Self { model, witness })
    }

    /// `proof` is one for `circuit` as it was read.
    pub(super) fn of_own(proof: Proof, circuit: &Netlist, budget: &Budget) -> Outcome<Self> {
        let (mut model, mut witness) = (Vec::new(), Vec::new());
        aiger::write_own_model(&circuit.parts, &proof.circuit.goal, &mut model)?;
        aiger::write_witness(&proof.into_witness(budget)?, Some(&circuit.parts), &mut witness)?;
        Ok(Self { model, witness })
    }
}

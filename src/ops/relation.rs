//! The successor relation as values of biodivine-lib-bdd.

use super::{ExportFormat, SymbolicComplement};
use crate::error::Result;
use biodivine_lib_bdd::{Bdd, BddVariableSet};

/// The steps of a [`SymbolicComplement`] as BDDs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Relation {
    /// Each name begins with a kind and an index: `prop0_`, `guess0_`, `cur0_` or `next0_`.
    /// `propN` is the N-th proposition, and `nextN` is the latch `curN` after a step.
    pub variables: BddVariableSet,
    /// The one initial macrostate, over the `cur` variables.
    pub initial: Bdd,
    /// All steps. A macrostate that cannot be reached may have none.
    pub steps: Bdd,
    /// Sets of steps. A run accepts if it takes a step of each again and again.
    pub fair: Vec<Bdd>,
}

impl SymbolicComplement {
    /// Builds the relation in one piece, which can be far larger than the circuit.
    pub fn relation(&self) -> Result<Relation> {
        let mut bytes = Vec::new();
        self.export(ExportFormat::LibBdd, &mut bytes)?;
        let text = String::from_utf8_lossy(&bytes);
        let fields: Vec<&str> =
            text.lines().filter_map(|line| Some(line.split_once(':')?.1.trim())).collect();
        Ok(Relation {
            variables: BddVariableSet::new(&fields[0].split_whitespace().collect::<Vec<_>>()),
            initial: Bdd::from_string(fields[1]),
            steps: Bdd::from_string(fields[2]),
            fair: fields[3..].iter().map(|nodes| Bdd::from_string(nodes)).collect(),
        })
    }
}

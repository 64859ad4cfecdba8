//! The successor relation as values of biodivine-lib-bdd.

use super::SymbolicComplement;
use crate::error::Result;
use crate::format::lib_bdd;
use crate::support::Outcome;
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
        self.run(0, |labels| {
            let (budget, (dump, names)) = (labels.budget, self.exported().dump(labels.budget)?);
            let convert =
                |root: &(String, _)| lib_bdd::convert(&dump.table, root.1, names.len(), budget);
            Ok(Relation {
                initial: convert(&dump.roots[0])?,
                steps: convert(&dump.roots[1])?,
                fair: dump.roots[2..].iter().map(convert).collect::<Outcome<_>>()?,
                variables: BddVariableSet::new(&Vec::from_iter(names.iter().map(String::as_str))),
            })
        })
    }
}

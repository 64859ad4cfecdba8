//! Labels to and from biodivine-lib-bdd.

use super::Label;
use super::label::Step;
use crate::error::Result;
use biodivine_lib_bdd::{Bdd, BddPointer, BddVariable, BddVariableSet};

impl Label {
    /// The same function, with variable `i` as proposition `i`.
    pub fn from_bdd(bdd: &Bdd) -> Self {
        // lib-bdd keeps children first, after false and true.
        let child = |pointer: BddPointer| (pointer.to_index().saturating_sub(1), pointer.is_one());
        let nodes = bdd.pointers().skip(2);
        let nodes = nodes.map(|node| {
            (
                bdd.var_of(node).to_index(),
                [bdd.low_link_of(node), bdd.high_link_of(node)].map(child),
            )
        });
        Self::of_diagram(nodes, child(bdd.root_pointer()))
    }

    /// The same function, with proposition `i` as variable `i` of `variables`.
    /// No limit applies, and in that order it can be exponentially large.
    pub fn to_bdd(&self, variables: &BddVariableSet) -> Result<Bdd> {
        self.check_range(variables.num_vars().into())?;
        self.fold(|step: Step<Bdd>| {
            Ok(match step {
                Step::Constant(true) => variables.mk_true(),
                Step::Constant(false) => variables.mk_false(),
                Step::Proposition(index) => variables.mk_var(BddVariable::from_index(index)),
                Step::Not(operand) => operand.not(),
                Step::And(a, b) => a.and(b),
                Step::Or(a, b) => a.or(b),
            })
        })
    }
}

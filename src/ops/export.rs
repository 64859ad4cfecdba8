//! A circuit in each format.

use crate::automaton::{Alphabet, LabelTable};
use crate::circuit::{System, liveness_to_safety};
use crate::engine::symbolic::Dump;
use crate::error::Error;
use crate::format::{Meaning, aiger, dddmp, dump_names, lib_bdd, smv};
use crate::strategy::prepare::Encoding;
use crate::support::{Budget, Outcome, Phase};

/// What [`Language::export`](crate::Language::export) and [`SymbolicComplement::export`](crate::SymbolicComplement::export) write.
/// docs/exports.md gives each layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ExportFormat {
    /// Binary AIGER 1.9.
    Aig,
    /// ASCII AIGER 1.9.
    Aag,
    /// SMV, for NuSMV and nuXmv.
    Smv,
    /// The relation as BDDs, in DDDMP's text form.
    Dddmp,
    /// The relation as BDDs, in biodivine-lib-bdd's text form.
    LibBdd,
}

pub(super) struct Exported<'a> {
    pub alphabet: &'a Alphabet,
    /// Those of the automaton that the encoding tracks.
    pub labels: &'a LabelTable,
    pub encoding: &'a Encoding,
    pub meaning: Meaning,
    /// A circuit for all other words, which AIGER is to keep.
    pub complement: Option<&'a System>,
}

impl Exported<'_> {
    pub fn bytes(&self, format: ExportFormat, safety: bool, budget: &Budget) -> Outcome<Vec<u8>> {
        budget.enter(Phase::Writing);
        let (alphabet, mut bytes) = (self.alphabet, Vec::new());
        let circuit = self.encoding.circuit.by_names(alphabet);
        let circuit = &if safety { liveness_to_safety(circuit) } else { circuit };
        match format {
            ExportFormat::Aig | ExportFormat::Aag => {
                let is_binary = format == ExportFormat::Aig;
                aiger::write(
                    circuit,
                    self.complement,
                    (alphabet, self.meaning),
                    is_binary,
                    &mut bytes,
                )?
            }
            ExportFormat::Smv => {
                smv::write(circuit, &alphabet.propositions, self.meaning.claim, &mut bytes)?
            }
            _ if safety => {
                return Err(Error::Usage("the safety form is for AIGER and SMV only".into()).into());
            }
            ExportFormat::Dddmp | ExportFormat::LibBdd => {
                let write =
                    if format == ExportFormat::Dddmp { dddmp::write } else { lib_bdd::write };
                let (dump, names) = self.dump(budget)?;
                write(&dump, &names, budget, &mut bytes)?;
            }
        }
        Ok(bytes)
    }

    /// The whole BDDs, and the names of their variables.
    pub fn dump(&self, budget: &Budget) -> Outcome<(Dump, Vec<String>)> {
        let dump = Dump::of(self.encoding.model(), self.labels, budget)?;
        budget.enter(Phase::Writing);
        let names = dump_names(&dump, &self.encoding.circuit, self.alphabet);
        Ok((dump, names))
    }
}

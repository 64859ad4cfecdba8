//! Legal, distinct identifiers from any names.

use crate::automaton::Alphabet;
use crate::circuit::System;
use crate::engine::symbolic::{Dump, Role};
use crate::support::Id;
use rustc_hash::FxHashMap;

/// CUDD reads names into 500 bytes. This leaves room for a suffix.
const LONGEST_NAME: usize = 480;

/// What a file calls the property of a circuit.
#[derive(Clone, Copy)]
pub struct Meaning {
    pub justice: &'static str,
    /// The output of the safety form.
    pub output: &'static str,
    /// What is true if it accepts no word.
    pub claim: &'static str,
}

impl Meaning {
    pub const OF_RESULT: Self =
        Self { justice: "accepts", output: "not_empty", claim: "the circuit accepts no word" };

    pub fn of_complement(circuit: &System) -> Self {
        let (output, claim) = match circuit.is_within {
            true => ("not_included", "the input automaton includes the other"),
            false => ("not_universal", "the input automaton is universal"),
        };
        Self { justice: "complement_accepts", output, claim }
    }
}

/// Each identifier given out, with the last suffix tried for it.
#[derive(Default)]
pub struct Identifiers(FxHashMap<String, usize>);

impl Identifiers {
    /// ASCII letters, digits and `_` only, and short enough for every reader.
    /// `name` begins with a letter.
    pub fn fresh(&mut self, name: &str) -> String {
        let words = name
            .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
            .filter(|word| !word.is_empty());
        let mut base = words.collect::<Vec<_>>().join("_");
        base.truncate(LONGEST_NAME);
        let mut identifier = base.clone();
        while self.0.contains_key(&identifier) {
            let suffix = self.0.entry(base.clone()).or_default();
            *suffix += 1;
            identifier = format!("{base}_{suffix}");
        }
        self.0.insert(identifier.clone(), 1);
        identifier
    }
}

/// A name for each variable of a dump: its kind and its position in that kind, then what it is.
pub fn dump_names(dump: &Dump, circuit: &System, alphabet: &Alphabet) -> Vec<String> {
    let mut identifiers = Identifiers::default();
    let name = |role: &Role| match *role {
        Role::Proposition(variable) => {
            let index = alphabet.order[variable].index();
            format!("prop{index}_{}", alphabet.propositions[index])
        }
        Role::Guess(index) => format!("guess{index}_{}", circuit.guesses[index].name),
        Role::Current(index) => format!("cur{index}_{}", circuit.latches[index].name),
        Role::Next(index) => format!("next{index}_{}", circuit.latches[index].name),
        Role::Mark(_) | Role::Helper => unreachable!("a dump has neither"),
    };
    dump.roles.iter().map(|role| identifiers.fresh(&name(role))).collect()
}

/// `name` on one line, for a comment or a symbol table.
pub fn one_line(name: &str) -> String {
    name.replace(char::is_control, " ")
}

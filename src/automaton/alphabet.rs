//! What the variables of labels stand for.

use super::{Graph, Label, LabelTable, Labels, Order, inverse};
use crate::error::{Error, Result};
use crate::support::{Bounded, Distinct, Id, bits_for};
use rustc_hash::FxHashSet;

#[derive(Clone, Debug, Default)]
pub struct Alphabet {
    /// As declared.
    pub propositions: Vec<String>,
    /// With named letters it is the declared one.
    pub order: Order,
    /// The named letters of a `.ba` file, or none. Letter `i` is `i` in binary over the
    /// propositions, and the last also takes the unused codes, so that every code is a letter.
    pub letters: Vec<String>,
    /// The names that were read as Latin-1. Other tools compare bytes, so they are written that way.
    pub latin1: Latin1Names,
}

#[derive(Clone, Debug, Default)]
pub struct Latin1Names(FxHashSet<String>);

impl FromIterator<String> for Latin1Names {
    fn from_iter<I: IntoIterator<Item = String>>(names: I) -> Self {
        Self(names.into_iter().collect())
    }
}

impl Latin1Names {
    pub fn union(&self, other: &Self) -> Self {
        Self(&self.0 | &other.0)
    }

    pub fn extend(&mut self, other: &Self) {
        self.0.extend(other.0.iter().cloned());
    }

    /// The bytes of `text`, which is `name` with any quoting in ASCII.
    pub fn encode(&self, name: &str, text: &str) -> Vec<u8> {
        match self.0.contains(name) {
            true => text.chars().map(|character| character as u8).collect(),
            false => text.into(),
        }
    }
}

impl Alphabet {
    pub fn of_propositions(propositions: Vec<String>) -> Self {
        Self { order: u32::range(propositions.len()).collect(), propositions, ..Self::default() }
    }

    pub fn of_letters(letters: Vec<String>) -> Self {
        let propositions =
            (0..bits_for(letters.len())).map(|bit| format!("letter_bit{bit}")).collect();
        Self { letters, ..Self::of_propositions(propositions) }
    }

    /// The value of `variable` in the code of `letter`. Variable 0 is the highest bit.
    fn code_bit(&self, letter: usize, variable: u32) -> bool {
        letter >> (self.propositions.len() - 1 - variable as usize) & 1 == 1
    }

    /// The label of each named letter.
    pub fn letter_labels(&self, labels: &mut Labels) -> Bounded<Vec<Label>> {
        let bits = 0..self.propositions.len() as u32;
        let code = |letter| labels.cube(bits.clone().map(|bit| (bit, self.code_bit(letter, bit))));
        let mut codes =
            (0..self.letters.len().saturating_sub(1)).map(code).collect::<Bounded<Vec<_>>>()?;
        codes.push(!labels.any(codes.iter().copied())?);
        Ok(codes)
    }

    /// The named letters in `label`.
    pub fn letters_in(&self, table: &LabelTable, label: Label) -> Vec<usize> {
        let bits = self.propositions.len() as u32;
        let (mut found, mut pending) = (Vec::new(), vec![(label, 0, 0)]);
        while let Some((label, variable, code)) = pending.pop() {
            if label == Label::FALSE || code << (bits - variable) >= self.letters.len() {
                continue;
            }
            if variable == bits {
                found.push(code);
                continue;
            }
            let (low, high) = table.cofactors(label, variable);
            pending.extend([(high, variable + 1, 2 * code + 1), (low, variable + 1, 2 * code)]);
        }
        found
    }

    /// The named letter of one code.
    pub fn letter_of(&self, table: &LabelTable, code: Label) -> u32 {
        u32::new(self.letters_in(table, code).pop().unwrap_or(self.letters.len() - 1))
    }

    /// Whether these are named letters that `propositions` encode and that `graph` does not split.
    /// Another tool may have changed an automaton and kept its list of letters.
    pub fn fits(
        &self,
        propositions: &[String],
        graph: &Graph,
        labels: &mut Labels,
    ) -> Bounded<bool> {
        if self.letters.is_empty() || self.propositions != propositions {
            return Ok(false);
        }
        let last = self.letter_labels(labels)?[self.letters.len() - 1];
        for label in graph.distinct_labels() {
            if ![Label::FALSE, last].contains(&labels.and(label, last)?) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Adds a proposition, last in the order too, and gives its variable.
    pub fn push(&mut self, name: String) -> u32 {
        let variable = u32::new(self.propositions.len());
        self.propositions.push(name);
        self.order.push(variable);
        variable
    }

    /// The variable of each proposition.
    pub fn variables(&self) -> Vec<u32> {
        inverse(&self.order)
    }

    /// Everything of the first in its place, then what only later ones have. The order is the declared one.
    pub fn union<'a>(alphabets: impl Iterator<Item = &'a Self>) -> Result<Self> {
        let (mut propositions, mut letters, mut latin1) =
            (Distinct::default(), Distinct::default(), Latin1Names::default());
        for alphabet in alphabets {
            let (own, all) = match alphabet.letters.is_empty() {
                true => (&alphabet.propositions, &mut propositions),
                false => (&alphabet.letters, &mut letters),
            };
            let new = own.iter().filter(|&name| all.insert(name));
            latin1.0.extend(new.filter(|&name| alphabet.latin1.0.contains(name)).cloned());
        }
        let owned = |names: Distinct<&String>| names.into_iter().cloned().collect();
        if letters.is_empty() {
            Ok(Self { latin1, ..Self::of_propositions(owned(propositions)) })
        } else if propositions.is_empty() {
            Ok(Self { latin1, ..Self::of_letters(owned(letters)) })
        } else {
            Err(Error::Usage(
                "one automaton reads named letters (.ba) and the other reads propositions (HOA), \
                 so their alphabets cannot be matched; give both in one format"
                    .into(),
            ))
        }
    }
}

//! Ultimately periodic words.

use super::{Alphabet, Label, LabelTable, Labels, Lasso, Latin1Names};
use crate::error::{Error, Result};
use crate::support::{Bounded, Id};
use rustc_hash::FxHashMap;

/// An infinite word: a prefix, then a cycle repeated for ever.
///
/// It is parsed and displayed in Spot's syntax, with a formula for each letter.
/// The letters of a `.ba` automaton are written as their names.
///
/// ```
/// let word: elco::Word = r#"a & !b; cycle{!a & "x > 1"}"#.parse()?;
/// assert_eq!((word.prefix_len(), word.cycle_len()), (1, 1));
/// assert_eq!(word.value(0, "b"), Some(false));
/// assert_eq!(word.value(7, "x > 1"), Some(true));
/// assert_eq!(word.value(7, "b"), None);
/// # Ok::<(), elco::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Word {
    pub(crate) names: Vec<String>,
    pub(crate) latin1: Latin1Names,
    pub(crate) labels: LabelTable,
    pub(crate) lasso: Lasso,
    /// Whether each letter is one of the names, and so none of the others.
    pub(crate) has_named_letters: bool,
    /// Whether it is a counterexample whose prefix ends with the failing step.
    pub(crate) is_finite: bool,
}

impl Word {
    /// The number of letters before the cycle.
    pub fn prefix_len(&self) -> usize {
        self.lasso.prefix.len()
    }

    /// The number of letters in the cycle, at least 1.
    pub fn cycle_len(&self) -> usize {
        self.lasso.cycle.len()
    }

    /// The propositions, or named letters, that the word is over.
    pub fn propositions(&self) -> &[String] {
        &self.names
    }

    /// The value of a proposition at any position, from 0. `None` if that letter leaves it open.
    pub fn value(&self, position: usize, proposition: &str) -> Option<bool> {
        let variable = self.names.iter().position(|name| name == proposition)? as u32;
        self.value_in(self.letter(position), variable)
    }

    /// The value of each of its [`propositions`](Self::propositions) at any position.
    pub fn values(&self, position: usize) -> Vec<Option<bool>> {
        let letter = self.letter(position);
        let (mut values, mut rest) =
            (vec![self.has_named_letters.then_some(false); self.names.len()], letter);
        while !rest.is_constant() {
            let branch = self.labels.branch(rest);
            if branch.low != Label::FALSE && branch.high != Label::FALSE {
                return u32::range(values.len()).map(|own| self.value_in(letter, own)).collect();
            }
            values[branch.variable.index()] = Some(branch.low == Label::FALSE);
            rest = if branch.low == Label::FALSE { branch.high } else { branch.low };
        }
        values
    }

    fn letter(&self, position: usize) -> Label {
        match position.checked_sub(self.prefix_len()) {
            Some(past) => self.lasso.cycle[past % self.cycle_len()],
            None => self.lasso.prefix[position],
        }
    }

    fn value_in(&self, label: Label, variable: u32) -> Option<bool> {
        let allows = |value: bool| {
            let step = |tested, high: (bool, bool), low: (bool, bool)| match tested == variable {
                true => Ok(if value { high } else { low }),
                false => Ok((high.0 || low.0, high.1 || low.1)),
            };
            // For each node: whether it can be true, and whether it can be false.
            let not = |can: &(bool, bool)| (can.1, can.0);
            self.labels.translate(&[label], (false, true), not, step).is_ok_and(|can| can[&label].0)
        };
        (allows(true) != allows(false)).then(|| allows(true))
    }

    /// Over named letters, each position must name exactly one.
    pub(crate) fn check_against(&self, alphabet: &Alphabet) -> Result<()> {
        let is_name = |label: &Label| {
            let branch = self.labels.branch(*label);
            (branch.low, branch.high) == (Label::FALSE, Label::TRUE)
        };
        match self
            .lasso
            .labels()
            .iter()
            .position(|label| !alphabet.letters.is_empty() && !is_name(label))
        {
            None => Ok(()),
            Some(position) => Err(Error::Usage(format!(
                "the automaton reads named letters, but position {} of the word is not one name",
                position + 1
            ))),
        }
    }

    /// The words over `alphabet` that this stands for. A named letter that it lacks becomes false.
    pub(crate) fn project(&self, alphabet: &Alphabet, labels: &mut Labels) -> Bounded<Lasso> {
        let named = !alphabet.letters.is_empty();
        let names = if named { &alphabet.letters } else { &alphabet.propositions };
        let positions: FxHashMap<&String, u32> = names.iter().zip(0..).collect();
        let (codes, variables) = (alphabet.letter_labels(labels)?, alphabet.variables());
        let mut rebuild = |variable: u32, high, low| match positions
            .get(&self.names[variable as usize])
        {
            letter if named => Ok(letter.map_or(Label::FALSE, |&letter| codes[letter as usize])),
            Some(&proposition) => labels.if_then_else(variables[proposition.index()], high, low),
            None => labels.or(high, low),
        };
        let mut done =
            FxHashMap::from_iter([Label::FALSE, Label::TRUE].map(|constant| (constant, constant)));
        // Quantifying does not commute with negation, so both signs of a node are built.
        for label in
            self.labels.nodes_under(self.lasso.labels()).into_iter().flat_map(|node| [node, !node])
        {
            let branch = self.labels.branch(label);
            done.insert(label, rebuild(branch.variable, done[&branch.high], done[&branch.low])?);
        }
        self.lasso.try_map(|label| Ok(done[&label]))
    }

    /// The word of a lasso that [`Alphabet::pick_letters`] gave.
    pub(crate) fn spell(lasso: &Lasso, alphabet: &Alphabet, labels: &Labels) -> Bounded<Self> {
        let mut own = Labels::new(labels.budget);
        let named = !alphabet.letters.is_empty();
        let lasso = lasso.try_map(|label| match named {
            true => own.variable(alphabet.letter_of(labels, label)),
            false => {
                let mut literals: Vec<_> = labels
                    .path(label)
                    .map(|(v, value)| (alphabet.order[v.index()], value))
                    .collect();
                literals.sort_unstable();
                own.cube(literals.into_iter())
            }
        })?;
        let names = if named { &alphabet.letters } else { &alphabet.propositions };
        Ok(Self {
            names: names.clone(),
            latin1: alphabet.latin1.clone(),
            labels: own.into_table(),
            lasso,
            has_named_letters: named,
            is_finite: false,
        })
    }
}

impl Alphabet {
    /// Whether each label of a projected word is one letter.
    pub fn is_single_word(&self, lasso: &Lasso, labels: &LabelTable) -> bool {
        let is_letter = |mut label: Label| {
            (0..self.propositions.len() as u32).all(|variable| {
                let (low, high) = labels.cofactors(label, variable);
                label = if low == Label::FALSE { high } else { low };
                low == Label::FALSE || high == Label::FALSE
            })
        };
        !self.letters.is_empty() || lasso.labels().into_iter().all(is_letter)
    }

    /// One word of `lasso`, with every proposition fixed in every letter.
    pub fn pick_letters(&self, lasso: &Lasso, labels: &mut Labels) -> Bounded<Lasso> {
        lasso.first_instance(self.propositions.len(), labels)
    }
}

//! Formulas as automata, and the questions that either can be asked.

use super::check::{consistent, refute};
use super::given::{Given, Property};
use super::questions::{self, Side, Verdict, open_word};
use super::subject::{alphabet_of, variables_of};
use crate::automaton::{Alphabet, Automaton, Label, Labels, Word};
use crate::error::Result;
use crate::language::Language;
use crate::ltl::{Ltl, Trace};
use crate::options::Options;
use crate::strategy::build::operations::{THOROUGH_EFFORT, result};
use crate::strategy::question::formula::Formula;
use rustc_hash::FxHashMap;

impl Ltl {
    /// An automaton for its words, as small as elco can make it, in the form that `options` ask for.
    /// That can be exponentially larger. No question needs it.
    ///
    /// ```
    /// let formula: elco::Ltl = "G(request -> F grant)".parse()?;
    /// assert_eq!(formula.to_automaton(&elco::Options::default())?.state_count(), 2);
    /// # Ok::<(), elco::Error>(())
    /// ```
    pub fn to_automaton(&self, options: &Options) -> Result<Automaton> {
        let (alphabet, count) = (alphabet_of([self].into_iter()), self.propositions().len());
        options.run(count, |budget| {
            let labels = &mut Labels::new(budget);
            let formula = Formula::of(self, &variables_of(&alphabet), false, budget)?;
            let graph = result(&formula.listed(count, labels)?, THOROUGH_EFFORT, labels, options)?;
            let name = Some(self.name().to_owned());
            Ok(Automaton { name, ..options.wrap(&alphabet, graph, labels)? })
        })
    }
}

impl Property<'_> {
    /// Whether it has no word, as in [`empty`](crate::empty).
    pub fn empty(self, options: &Options) -> Result<Verdict> {
        match self {
            Self::Automaton(automaton) => questions::empty(automaton, options),
            _ => Ok(Verdict::new(consistent(&self.into(), options)?.example)),
        }
    }

    /// Whether it has every word, as in [`universal`](crate::universal).
    pub fn universal(self, options: &Options) -> Result<Verdict> {
        match self {
            Self::Automaton(automaton) => questions::universal(automaton, options),
            _ => Ok(Verdict::new(refute(&Given::default(), self, options)?)),
        }
    }

    /// Whether it has every word of `left`, as in [`included`](crate::included).
    pub fn includes<'l>(self, left: impl Into<Given<'l>>, options: &Options) -> Result<Verdict> {
        let left = left.into();
        if let (None, None, None, &[Property::Automaton(left)], Self::Automaton(right)) =
            (left.circuit, left.reset, left.depth, &left.members[..], self)
        {
            return questions::included(left, right, options);
        }
        Ok(Verdict::new(refute(&left, self, options)?).with_side(Side::Left))
    }

    /// Whether it has the same words as `right`, as in [`equivalent`](crate::equivalent).
    ///
    /// ```
    /// use elco::{Ltl, Options, Property};
    ///
    /// let (weak, either): (Ltl, Ltl) = ("a W b".parse()?, "(a U b) | G a".parse()?);
    /// assert!(Property::from(&weak).equivalent(&either, &Options::default())?.holds());
    /// # Ok::<(), elco::Error>(())
    /// ```
    pub fn equivalent<'r>(
        self,
        right: impl Into<Property<'r>>,
        options: &Options,
    ) -> Result<Verdict> {
        let (right, start) = (right.into(), std::time::Instant::now());
        if let (Self::Automaton(left), Property::Automaton(right)) = (self, right) {
            return questions::equivalent(left, right, options);
        }
        if let word @ Some(_) = refute(&self.into(), right, options)? {
            return Ok(Verdict::new(word).with_side(Side::Left));
        }
        Ok(Verdict::new(refute(&right.into(), self, &options.since(start))?).with_side(Side::Right))
    }

    /// Whether it has `word`. Open propositions are treated as in [`accepts`](crate::accepts).
    pub fn accepts(self, word: &Word, options: &Options) -> Result<bool> {
        let (formula, start) = match self {
            Self::Automaton(automaton) => return questions::accepts(automaton, word, options),
            Self::Circuit(circuit) => return Language::from(circuit).accepts(word, options),
            Self::Formula(formula) => (formula, std::time::Instant::now()),
        };
        if word.lasso.labels().contains(&Label::FALSE) {
            return Ok(false);
        }
        if let Some(value) = value_on(formula, word, options)? {
            return Ok(value);
        }
        let words = self.restrict(word, &options.since(start))?;
        let Some(rejected) = refute(&Given::from(&words), self, &options.since(start))? else {
            return Ok(true);
        };
        match consistent(&Given::from(&words).and([self]), &options.since(start))?.holds() {
            true => Err(open_word(&rejected)),
            false => Ok(false),
        }
    }

    /// An automaton over its propositions, for the words that `word` stands for.
    pub(super) fn restrict(self, word: &Word, options: &Options) -> Result<Automaton> {
        let alphabet = &match self {
            Self::Automaton(automaton) => automaton.alphabet.clone(),
            _ => Alphabet::of_propositions(self.propositions().to_vec()),
        };
        options.run(alphabet.propositions.len() + word.propositions().len(), |budget| {
            let labels = &mut Labels::new(budget);
            let graph = word.project(alphabet, labels)?.to_graph();
            Ok(Automaton::derive(alphabet, graph, labels)?)
        })
    }
}

fn value_on(formula: &Ltl, word: &Word, options: &Options) -> Result<Option<bool>> {
    let (prefix, period) = (word.prefix_len(), word.cycle_len());
    let columns: FxHashMap<&String, usize> = word.propositions().iter().zip(0..).collect();
    options.run(word.propositions().len(), |budget| {
        budget.spend((prefix + period) * columns.len())?;
        let letters = Vec::from_iter((0..prefix + period).map(|step| word.values(step)));
        let value = |step: usize, own| letters[step][*columns.get(&formula.propositions()[own])?];
        Ok(formula.value_on(Trace { prefix, period, value }, budget)?)
    })
}

//! The questions that a circuit can be asked, and its runs as AIGER witnesses.

use super::check::{consistent, refute};
use super::given::{Given, Property};
use super::questions::Verdict;
use crate::automaton::{Alphabet, Automaton, Label, Labels, Lasso, Word};
use crate::circuit::Goal;
use crate::error::{Error, Result};
use crate::netlist::{Cone, Netlist, Replay, Stimulus, Wiring};
use crate::options::Options;
use crate::support::{Id, Outcome};
use crate::transform::convert::dualize;
use std::borrow::Cow;

/// Replaying a word is linear in it, unless the latches have a far longer period.
const REPLAY_EFFORT: u64 = 200_000_000;

impl Netlist {
    /// Whether it has no word: no run keeps its constraints for ever and is fair.
    pub fn empty(&self, options: &Options) -> Result<Verdict> {
        Ok(Verdict::new(consistent(&Given::circuit(self), options)?.example))
    }

    /// Whether `property` accepts each of its words.
    pub fn included_in(&self, property: &Automaton, options: &Options) -> Result<Verdict> {
        Property::from(property).includes(self, options)
    }

    /// Whether some run fits `word`. The signals that a letter leaves open may have any values.
    pub fn accepts(&self, word: &Word, options: &Options) -> Result<bool> {
        Ok(self.fitting_run(word, None, options)?.is_some())
    }

    /// An AIGER witness of a run that fits `word`: the first values of the latches, and the inputs of each step.
    ///
    /// `own_property` is a position among the results of [`check_own`](crate::check_own), if `word` is
    /// the counterexample there. A word that no run fits is an [`Error::Usage`].
    ///
    /// ```
    /// let echo: elco::Circuit = "aag 2 1 1 1 0\n2\n4 2\n4\ni0 press\no0 light\n".parse()?;
    /// let witness = echo.witness(&"press; cycle{!press}".parse()?, None, &elco::Options::default())?;
    /// assert!(witness.starts_with("1\nj\n0\n1\n0\n0\n.\n"));
    /// # Ok::<(), elco::Error>(())
    /// ```
    pub fn witness(
        &self,
        word: &Word,
        own_property: Option<usize>,
        options: &Options,
    ) -> Result<String> {
        Ok(self.stimulus(word, own_property, options)?.to_string())
    }

    pub(super) fn stimulus(
        &self,
        word: &Word,
        own_property: Option<usize>,
        options: &Options,
    ) -> Result<Stimulus> {
        let circuit = options.run(0, |budget| Ok(self.with_every_input_named(budget)?))?;
        let goal = own_property.map(|own| circuit.own_goal(own)).transpose()?;
        let run = circuit.fitting_run(
            word,
            goal.as_ref().filter(|goal| matches!(goal, Goal::Bad(_))),
            options,
        )?;
        let run = run.ok_or_else(|| Error::Usage("no run of the circuit fits the word".into()))?;
        circuit.with_wired(&run, None, options, |wiring, _, lasso, labels| {
            // After a reset, a bad state in the first step is not the one that is meant.
            let first_bad = usize::from(run.is_finite && run.prefix_len() > 1);
            let is_finite = run.is_finite || self.ends_open(word);
            wiring.stimulus(lasso, is_finite, first_bad, own_property, labels)
        })
    }

    /// Whether only the prefix of `word` asks anything of a run.
    fn ends_open(&self, word: &Word) -> bool {
        let Lasso { prefix, cycle } = &word.lasso;
        self.is_endless() && !prefix.is_empty() && *cycle == [Label::TRUE]
    }

    /// A word whose choices, with open ones false, bring about a run that fits `word`. It may end at the bad state of `goal`.
    fn fitting_run<'w>(
        &self,
        word: &'w Word,
        goal: Option<&Goal>,
        options: &Options,
    ) -> Result<Option<Cow<'w, Word>>> {
        let others = self.with_wired(word, goal, options, |wiring, cone, lasso, labels| {
            let steps = if goal.is_none() && self.ends_open(word) {
                lasso.prefix.len()
            } else {
                usize::MAX
            };
            let replay = || wiring.replay(lasso, cone, steps, labels);
            if labels.budget.attempt(REPLAY_EFFORT, replay)?.is_some_and(|end| end != Replay::Fails)
            {
                return Ok(None);
            }
            let others = dualize(&lasso.to_graph(), labels, false)?;
            Ok(Some(Automaton::derive(
                &Alphabet::of_propositions(word.names.clone()),
                others,
                labels,
            )?))
        })?;
        let Some(others) = others else { return Ok(Some(Cow::Borrowed(word))) };
        Ok(refute(&Given::circuit(self), (&others).into(), options)?.map(Cow::Owned))
    }

    /// Runs `job` on a wiring whose first variables are those of `word`, and on their cone.
    fn with_wired<T>(
        &self,
        word: &Word,
        goal: Option<&Goal>,
        options: &Options,
        job: impl FnOnce(&Wiring, &Cone, &Lasso, &mut Labels) -> Outcome<T>,
    ) -> Result<T> {
        options.run(word.names.len(), |budget| {
            let alphabet = &mut Alphabet::of_propositions(word.names.clone());
            let wiring = Wiring::new(self, alphabet)?.with_every_choice(alphabet);
            let cone = wiring.cone(u32::range(word.names.len()).collect(), goal, budget)?;
            job(&wiring, &cone, &word.lasso, &mut Labels::resume(&word.labels, budget)?)
        })
    }
}

//! The commands that answer yes or no, other than `check`. Each gives false for a no.

use super::answers::Answer;
use super::args::{Files, Many, Reasons, Two};
use super::explain::{Explainer, Pool, Topic};
use super::input::{self, Item, Items, Subject};
use super::output::Output;
use super::runner::Runner;
use super::sheet::Sheet;
use anyhow::{Context, Result, anyhow, ensure};
use elco::{Circuit, Claim, Given, Options, Side, Verdict, Word};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// What an explanation is about.
struct Asked<'a> {
    claim: Claim<'a>,
    /// The circuit whose run a counterexample is.
    circuit: Option<&'a Arc<Circuit>>,
    /// The signals of that which the other side reads.
    read: &'a [String],
}

type Ask = fn(&Item, &Options) -> elco::Result<Verdict>;

fn inclusion<'a>(left: Given<'a>, right: &'a Subject, reasons: &Reasons) -> Result<Claim<'a>> {
    if let Subject::Automaton(right) = right {
        return Ok(Claim::included(left, right));
    }
    ensure!(
        !reasons.core,
        "here a core is initial states, and only an automaton has those; use check"
    );
    Ok(Claim::satisfies(left, right.property()))
}

impl Runner<'_> {
    pub fn empty(&self, input: &Many, files: &Files) -> Result<bool> {
        let ask: Ask = |item, options| match &item.subject {
            Subject::Circuit(circuit) => circuit.empty(options),
            other => other.property().empty(options),
        };
        let items = self.items(input);
        self.ask_each("empty", items, ask, &files.without_core(), |Item { subject, .. }, _| {
            Ok(Asked {
                claim: Claim::empty(subject.given()),
                circuit: subject.circuit(),
                read: &[],
            })
        })
    }

    pub fn universal(&self, input: &Many, reasons: &Reasons) -> Result<bool> {
        let ask: Ask = |item, options| item.property().universal(options);
        self.ask_each("universal", self.items(input), ask, reasons, |item, reasons| {
            Ok(Asked {
                claim: inclusion(Given::default(), &item.subject, reasons)?,
                circuit: None,
                read: &[],
            })
        })
    }

    pub fn included(&self, Two { a, b }: &Two, reasons: &Reasons) -> Result<bool> {
        input::check_one_standard([a, b].map(PathBuf::as_path))?;
        let left = self.read(a, None)?;
        let right = self.read(b, left.circuit())?;
        let claim = inclusion(left.given(), &right, reasons)?;
        // A circuit on the right may have signals that the left one lacks.
        let circuit = left.circuit().filter(|_| right.circuit().is_none());
        self.ask(
            1,
            Asked { claim, circuit, read: right.property().propositions() },
            reasons,
            |options| {
                let verdict = right.property().includes(left.given(), options)?;
                Ok(Answer::question("included", verdict.counterexample().cloned(), None))
            },
        )
    }

    pub fn equivalent(&self, Two { a, b }: &Two, files: &Files) -> Result<bool> {
        input::check_one_standard([a, b].map(PathBuf::as_path))?;
        let (left, right) = (self.read(a, None)?, self.read(b, None)?);
        let (left, right) = (left.property(), right.property());
        let asked = Asked { claim: Claim::same_words(left, right), circuit: None, read: &[] };
        self.ask(1, asked, &files.without_core(), |options| {
            let verdict = left.equivalent(right, options)?;
            let file = |side| if side == Side::Left { a } else { b }.display().to_string();
            let word = verdict.counterexample().cloned();
            Ok(Answer::question("equivalent", word, verdict.accepted_by().map(file)))
        })
    }

    pub fn accepts(&self, file: &Path, word: &OsStr, files: &Files) -> Result<bool> {
        let word: Word = input::decode(word).parse().map_err(|error| match error {
            elco::Error::Parse(error) => anyhow!("<word>:{error}"),
            other => other.into(),
        })?;
        let subject = self.read(file, None)?;
        let claim = match &subject {
            Subject::Circuit(_) => {
                ensure!(
                    files.certificate.is_none(),
                    "a circuit accepts a word by a run, which needs no certificate"
                );
                Claim::empty(subject.given())
            }
            other => Claim::has_word(other.property(), &word),
        };
        self.ask(1, Asked { claim, circuit: None, read: &[] }, &files.without_core(), |options| {
            let is_accepted = match &subject {
                Subject::Circuit(circuit) => circuit.accepts(&word, options)?,
                other => other.property().accepts(&word, options)?,
            };
            Ok(Answer::question("accepted", (!is_accepted).then(|| word.clone()), None))
        })
    }

    fn ask(
        &self,
        number: usize,
        Asked { claim, circuit, read }: Asked,
        reasons: &Reasons,
        decide: impl FnOnce(&Options) -> Result<Answer>,
    ) -> Result<bool> {
        reasons.files.prepare(self.json)?;
        let options = self.watchdog.options();
        let sheet = Sheet::new(vec![decide(&options)?], self.json);
        let explainer = Explainer {
            claims: vec![claim],
            topics: vec![Topic { number, own: None, read }],
            circuit: circuit.map(Arc::as_ref),
            pool: reasons.core.then_some(Pool::InitialStates),
            files: &reasons.files,
            watchdog: self.watchdog,
        };
        explainer.deliver(&sheet, None, options.report.as_ref())
    }

    /// True if every automaton gets a yes. With explanations they are taken one at a time.
    fn ask_each(
        &self,
        claim: &'static str,
        items: Items,
        ask: Ask,
        reasons: &Reasons,
        asked: for<'i> fn(&'i Item, &Reasons) -> Result<Asked<'i>>,
    ) -> Result<bool> {
        let answer = move |item: &Item, options: &Options| {
            Ok(Answer::question(claim, ask(item, options)?.counterexample().cloned(), None))
        };
        let mut all_hold = None;
        if reasons.are_asked_for() {
            for (number, item) in (1..).zip(items) {
                let item = item?;
                let holds = self.ask(number, asked(&item, reasons)?, reasons, |options| {
                    Ok(answer(&item, options)?)
                });
                all_hold = Some(holds.with_context(|| item.place())? && all_hold != Some(false));
            }
        } else {
            let mut output = Output::open(None)?;
            self.work_through(
                items,
                move |item, options| answer(item, options),
                |mut answer: Answer| {
                    answer.table = answer.word_to_tabulate(false).map(Word::table);
                    let is_read = output.emit(|out| answer.write(self.json, out))?;
                    all_hold = Some(answer.is_proved() && all_hold != Some(false));
                    // Without a reader, the exit code still needs the answers up to the first no.
                    Ok(is_read || all_hold == Some(true))
                },
            )?;
        }
        all_hold.context("there is no automaton to ask about: all were cancelled with `--ABORT--`")
    }
}

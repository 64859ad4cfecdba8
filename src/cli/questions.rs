//! The commands that answer yes or no, other than `check`. Each gives false for a no.

use super::answers::Answer;
use super::args::{Files, Many, Reasons, Two};
use super::explain::{Explainer, Pool};
use super::input::{self, Item, Items, Subject};
use super::output::Output;
use super::runner::Runner;
use super::sheet::Sheet;
use anyhow::{Context, Result, anyhow, ensure};
use elco::{Circuit, Claim, Options, Side, Verdict, Word};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

/// What an explanation is about.
struct Topic<'a> {
    claim: Claim<'a>,
    /// The circuit whose run a counterexample is.
    circuit: Option<&'a Circuit>,
}

type Ask = fn(&Item, &Options) -> elco::Result<Verdict>;

impl Runner<'_> {
    pub fn empty(&self, input: &Many, files: &Files) -> Result<bool> {
        let ask: Ask = |item, options| match &item.subject {
            Subject::Automaton(automaton) => elco::empty(automaton, options),
            Subject::Circuit(circuit) => circuit.empty(options),
        };
        let items = self.items(&input.files).with_circuits();
        self.ask_each("empty", items, ask, &files.without_core(), |Item { subject, .. }| Topic {
            claim: Claim::empty(subject.given()),
            circuit: subject.circuit(),
        })
    }

    pub fn universal(&self, input: &Many, reasons: &Reasons) -> Result<bool> {
        let ask: Ask = |item, options| elco::universal(item.automaton(), options);
        self.ask_each("universal", self.items(&input.files), ask, reasons, |item| Topic {
            claim: Claim::universal(item.automaton()),
            circuit: None,
        })
    }

    pub fn included(&self, Two { a, b }: &Two, reasons: &Reasons) -> Result<bool> {
        input::check_one_standard([a, b].map(PathBuf::as_path))?;
        let (left, right) = (self.read_subject(a)?, self.read(b)?);
        let claim = Claim::included(left.given(), &right);
        self.ask(1, Topic { claim, circuit: left.circuit() }, reasons, |options| {
            let verdict = match &left {
                Subject::Automaton(left) => elco::included(left, &right, options)?,
                Subject::Circuit(left) => left.included_in(&right, options)?,
            };
            Ok(Answer::question("included", verdict.counterexample().cloned(), None))
        })
    }

    pub fn equivalent(&self, Two { a, b }: &Two, files: &Files) -> Result<bool> {
        input::check_one_standard([a, b].map(PathBuf::as_path))?;
        let (left, right) = (self.read(a)?, self.read(b)?);
        let topic = Topic { claim: Claim::equivalent(&left, &right), circuit: None };
        self.ask(1, topic, &files.without_core(), |options| {
            let verdict = elco::equivalent(&left, &right, options)?;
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
        let subject = self.read_subject(file)?;
        let claim = match &subject {
            Subject::Automaton(automaton) => Claim::accepts(automaton, &word),
            Subject::Circuit(_) => {
                ensure!(
                    files.certificate.is_none(),
                    "a circuit accepts a word by a run, which needs no certificate"
                );
                Claim::empty(subject.given())
            }
        };
        self.ask(1, Topic { claim, circuit: None }, &files.without_core(), |options| {
            let is_accepted = match &subject {
                Subject::Automaton(automaton) => elco::accepts(automaton, &word, options)?,
                Subject::Circuit(circuit) => circuit.accepts(&word, options)?,
            };
            Ok(Answer::question("accepted", (!is_accepted).then(|| word.clone()), None))
        })
    }

    fn ask(
        &self,
        number: usize,
        Topic { claim, circuit }: Topic,
        reasons: &Reasons,
        decide: impl FnOnce(&Options) -> Result<Answer>,
    ) -> Result<bool> {
        reasons.files.make_folders()?;
        let options = self.watchdog.options();
        let sheet = Sheet::new(vec![decide(&options)?], self.json);
        let explainer = Explainer {
            claims: vec![claim],
            first_number: number,
            circuit,
            are_own_properties: false,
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
        topic: fn(&Item) -> Topic,
    ) -> Result<bool> {
        let answer = move |item: &Item, options: &Options| {
            Ok(Answer::question(claim, ask(item, options)?.counterexample().cloned(), None))
        };
        let mut all_hold = None;
        if reasons.are_asked_for() {
            for (number, item) in (1..).zip(items) {
                let item = item?;
                let holds =
                    self.ask(number, topic(&item), reasons, |options| Ok(answer(&item, options)?));
                all_hold = Some(holds.with_context(|| item.place())? && all_hold != Some(false));
            }
        } else {
            let mut output = Output::open(None)?;
            self.work_through(
                items,
                move |item, options| answer(item, options),
                |answer: Answer| {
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

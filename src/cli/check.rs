//! `elco check`: a line for each property.

use super::answers::{Line, write_example};
use super::args::Check;
use super::input::{self, Item, Items, Subject};
use super::output::Output;
use super::watchdog::Watchdog;
use anyhow::{Context, Result, ensure};
use elco::{Automaton, Checked, Circuit, Given};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// False if a property fails. Otherwise one that is unknown gives its limit as the error.
pub fn run(request: &Check, as_json: bool, watchdog: &Watchdog) -> Result<bool> {
    let Check { given, properties, assume, outputs_are_bad } = request;
    input::check_one_standard(
        [given].into_iter().chain(properties).chain(assume).map(PathBuf::as_path),
    )?;
    let limits = watchdog.options().limits;
    let (mut circuit, mut automata) = (None, Vec::new());
    for item in Items::new(std::slice::from_ref(given), &limits).with_circuits() {
        match item?.subject {
            Subject::Circuit(read) => circuit = Some(*read),
            Subject::Automaton(automaton) => automata.push(*automaton),
        }
    }
    if *outputs_are_bad {
        ensure!(
            properties.is_none(),
            "--outputs-are-bad is for a circuit's own properties, and others are given"
        );
        circuit.as_mut().context("--outputs-are-bad is for a circuit")?.treat_outputs_as_bad();
    }
    let read = |file: &PathBuf| -> Result<Vec<Automaton>> {
        Items::new(std::slice::from_ref(file), &limits)
            .map(|item| fitting(item?, circuit.as_ref()))
            .collect()
    };
    for file in assume {
        automata.extend(read(file)?);
    }
    let properties = properties.as_ref().map(read).transpose()?;

    let whole = circuit.as_ref().map(Given::circuit).unwrap_or_default().assuming(&automata);
    let names: Vec<Option<String>> = match (&properties, &circuit) {
        (Some(all), _) => all.iter().map(|property| property.name().map(str::to_owned)).collect(),
        (None, Some(circuit)) => [circuit.bad_properties(), circuit.justice_properties()]
            .into_iter()
            .flatten()
            .map(Some)
            .collect(),
        (None, None) => return consistency(&whole, as_json, watchdog),
    };
    ensure!(
        properties.is_none() || !names.is_empty(),
        "there is no property: all were cancelled with `--ABORT--`"
    );
    let lines = names.into_iter().map(|name| Line { name, ..Line::default() });
    let (sheet, options) =
        (Sheet { lines: Arc::new(Mutex::new(lines.collect())), as_json }, watchdog.options());
    let (properties, at_the_end) = (properties.as_ref().map(Vec::from_iter), sheet.clone());
    let enter = |position: usize, answer| sheet.lines()[position].answer = Some(answer);
    let answers = watchdog.guarding(
        move || at_the_end.print().is_ok() && at_the_end.has_a_no(),
        || elco::check_observed(&whole, properties.as_deref(), &options, enter),
    );
    let limit = answers?.iter().find_map(Checked::limit).cloned();
    // The time may be up, and what was decided is still printed.
    if limit.is_some() {
        watchdog.finish();
    }
    watchdog.writing(options.report.as_ref().filter(|_| limit.is_none()), || sheet.print())?;
    match limit {
        Some(limit) if !sheet.has_a_no() => Err(elco::Error::Limit(limit).into()),
        _ => Ok(!sheet.has_a_no()),
    }
}

fn consistency(given: &Given, as_json: bool, watchdog: &Watchdog) -> Result<bool> {
    let options = watchdog.options();
    let answer = elco::consistent(given, &options)?;
    watchdog.writing(options.report.as_ref(), || {
        Output::open(None)?.emit(|out| write_example(answer.example(), as_json, out))
    })?;
    Ok(answer.holds())
}

/// The answers so far. Giving memory back after a limit can take long, so the watchdog may have to print them.
#[derive(Clone)]
struct Sheet {
    lines: Arc<Mutex<Vec<Line>>>,
    as_json: bool,
}

impl Sheet {
    fn lines(&self) -> MutexGuard<'_, Vec<Line>> {
        self.lines.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn has_a_no(&self) -> bool {
        self.lines().iter().any(|line| line.holds() == Some(false))
    }

    fn print(&self) -> Result<bool> {
        let lines = self.lines();
        Output::open(None)?.emit(|out| {
            (1..).zip(&*lines).try_for_each(|(number, line)| line.write(number, self.as_json, out))
        })
    }
}

/// The automaton of `item`, whose propositions are signals of `circuit` if there is one.
fn fitting(item: Item, circuit: Option<&Circuit>) -> Result<Automaton> {
    let place = item.place();
    let Subject::Automaton(automaton) = item.subject else {
        unreachable!("circuits were not asked for")
    };
    if let Some(circuit) = circuit.filter(|_| automaton.letters().is_empty()) {
        automaton
            .propositions()
            .iter()
            .try_for_each(|name| circuit.port(name).map(drop))
            .context(place)?;
    }
    Ok(*automaton)
}

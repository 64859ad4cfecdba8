//! `elco check`: a line for each property.

use super::answers::{Answer, Source};
use super::args::Check;
use super::explain::{Explainer, Pool};
use super::failure::say;
use super::input::{self, Item, Items, Subject};
use super::sheet::Sheet;
use super::watchdog::Watchdog;
use anyhow::{Context, Result, ensure};
use elco::{Automaton, Checked, Circuit, Claim, Given};
use std::collections::HashSet;
use std::path::PathBuf;

/// False if a property fails. Otherwise one that is unknown gives its limit as the error.
pub fn run(request: &Check, as_json: bool, watchdog: &Watchdog) -> Result<bool> {
    let Check { given, properties, assume, outputs_are_bad, reasons } = request;
    input::check_one_standard(
        [given].into_iter().chain(properties).chain(assume).map(PathBuf::as_path),
    )?;
    let limits = watchdog.options().limits;
    let (mut circuit, mut items) = (None, Vec::new());
    for item in Items::new(std::slice::from_ref(given), &limits).with_circuits() {
        match item? {
            Item { subject: Subject::Circuit(read), .. } => circuit = Some(*read),
            item => items.push(item),
        }
    }
    if *outputs_are_bad {
        ensure!(
            properties.is_none(),
            "--outputs-are-bad is for a circuit's own properties, and others are given"
        );
        circuit.as_mut().context("--outputs-are-bad is for a circuit")?.treat_outputs_as_bad();
    }
    let read = |file: &PathBuf| -> Result<Vec<Item>> {
        let items = Items::new(std::slice::from_ref(file), &limits);
        items.map(|item| fitting(item?, circuit.as_ref())).collect()
    };
    for file in assume {
        items.extend(read(file)?);
    }
    let properties = properties.as_ref().map(read).transpose()?;
    if circuit.is_none() {
        warn_of_free_propositions(&items, properties.as_deref().unwrap_or_default());
    }
    let properties = properties.as_ref().map(|all| Vec::from_iter(all.iter().map(Item::automaton)));
    reasons.files.make_folders()?;

    let whole = circuit.as_ref().map(Given::circuit).unwrap_or_default();
    let (whole, options) = (whole.assuming(items.iter().map(Item::automaton)), watchdog.options());
    let own = circuit.as_ref().filter(|_| properties.is_none());
    let bad_states = own.map_or(0, |circuit| circuit.bad_properties().len());
    let (sheet, limit) = match names(properties.as_deref(), circuit.as_ref())? {
        None => {
            let example = elco::consistent(&whole, &options)?.example().cloned();
            (Sheet::new(vec![Answer::consistency(example)], as_json), None)
        }
        Some(names) => {
            let open = (1..).zip(names).map(|(number, name)| Answer::open_property(number, name));
            let sheet = Sheet::new(open.collect(), as_json);
            let enter = |position: usize, checked| sheet.answers()[position].decide(&checked);
            let check = || elco::check_observed(&whole, properties.as_deref(), &options, enter);
            let answers = sheet.kept_safe(watchdog, check)?;
            if !reasons.core {
                warn_of_vacuity(&answers, bad_states, watchdog);
            }
            (sheet, answers.iter().find_map(Checked::limit).cloned())
        }
    };
    // A copy of a long list for each of many properties is not free.
    let explained = if reasons.are_asked_for() { sheet.answers().len() } else { 0 };
    let claim = |position: usize| match (&properties, &circuit) {
        (Some(all), _) => Claim::holds(whole.clone(), all[position]),
        (None, Some(_)) => Claim::holds_own(whole.clone(), position),
        (None, None) => Claim::empty(whole.clone()),
    };
    let sources = Vec::from_iter(items.iter().map(source));
    let explainer = Explainer {
        claims: (0..explained).map(claim).collect(),
        first_number: 1,
        circuit: circuit.as_ref(),
        are_own_properties: properties.is_none(),
        pool: reasons.core.then_some(Pool::Automata(&sources)),
        files: &reasons.files,
        watchdog,
    };
    explainer.deliver(&sheet, limit, options.report.as_ref())
}

/// The first `bad_states` answers are those of bad states.
fn warn_of_vacuity(answers: &[Checked], bad_states: usize, watchdog: &Watchdog) {
    let Some(first) = answers.iter().position(Checked::is_vacuous) else { return };
    let nothing = if first < bad_states { "no step" } else { "no infinite run" };
    let text = format!(
        "elco: warning: a yes is vacuous: the constraints and assumptions allow {nothing}\n"
    );
    watchdog.writing(None, || say(&text));
}

/// Such a proposition can have any value, and is mostly a slip of the pen.
fn warn_of_free_propositions(requirements: &[Item], claims: &[Item]) {
    let mut known: HashSet<&String> =
        requirements.iter().flat_map(|item| item.automaton().propositions()).collect();
    for claim in claims.iter().filter(|claim| claim.automaton().letters().is_empty()) {
        for name in claim.automaton().propositions().iter().filter(|name| known.insert(name)) {
            say(&format!(
                "elco: warning: {}: no requirement has the proposition {name:?}\n",
                claim.place()
            ));
        }
    }
}

/// Those of the properties. `None` if the question is consistency.
fn names(
    properties: Option<&[&Automaton]>,
    circuit: Option<&Circuit>,
) -> Result<Option<Vec<Option<String>>>> {
    let Some(properties) = properties else {
        let own = circuit.map(|circuit| [circuit.bad_properties(), circuit.justice_properties()]);
        return Ok(own.map(|own| own.into_iter().flatten().map(Some).collect()));
    };
    ensure!(!properties.is_empty(), "there is no property: all were cancelled with `--ABORT--`");
    Ok(Some(properties.iter().map(|property| property.name().map(str::to_owned)).collect()))
}

fn source(item: &Item) -> Source {
    let name = item.automaton().name().map(str::to_owned);
    Source { file: item.file.clone(), number: item.number, name }
}

/// `item`, whose propositions are signals of `circuit` if there is one.
fn fitting(item: Item, circuit: Option<&Circuit>) -> Result<Item> {
    if let Some(circuit) = circuit.filter(|_| item.automaton().letters().is_empty()) {
        let mut names = item.automaton().propositions().iter();
        names.try_for_each(|name| circuit.port(name).map(drop)).with_context(|| item.place())?;
    }
    Ok(item)
}

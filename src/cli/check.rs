//! `elco check`: a line for each property.

use super::answers::Answer;
use super::args::Check;
use super::explain::{Explainer, Pool};
use super::failure::say;
use super::input::{self, Item, Origin, Subject};
use super::runner::Runner;
use super::sheet::Sheet;
use super::watchdog::Watchdog;
use anyhow::{Context, Result, ensure};
use elco::{Checked, Circuit, Claim, Given, Property};
use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

/// What the arguments name.
struct Inputs {
    circuit: Option<Arc<Circuit>>,
    /// The requirements and assumptions.
    items: Vec<Item>,
    properties: Option<Vec<Item>>,
}

fn read(request: &Check, runner: &Runner) -> Result<Inputs> {
    let Check { given, properties, formulas, assume, .. } = request;
    input::check_one_standard(given.iter().chain(properties).chain(assume).map(PathBuf::as_path))?;
    let (requirements, claims) =
        if given.is_some() { (&[][..], &formulas[..]) } else { (&formulas[..], &[][..]) };
    let (mut circuit, mut items) = (None, Vec::new());
    for item in runner.reading().items(Origin::all(given.as_slice(), requirements)) {
        match item? {
            Item { subject: Subject::Circuit(read), .. } => circuit = Some(read),
            item => items.push(item),
        }
    }
    let claims = Origin::all(properties.as_slice(), claims);
    if request.outputs_are_bad {
        ensure!(
            claims.is_empty(),
            "--outputs-are-bad is for a circuit's own properties, and others are given"
        );
        let circuit = circuit.as_mut().context("--outputs-are-bad is for a circuit")?;
        Arc::make_mut(circuit).treat_outputs_as_bad();
    }
    ensure!(
        !request.audit || circuit.is_none() && claims.is_empty(),
        "--audit is for requirements alone, without a circuit or properties"
    );
    let read = |origins| -> Result<Vec<Item>> {
        let items = runner.reading().about(circuit.as_ref()).items(origins);
        items.map(|item| fitting(item?, circuit.as_deref())).collect()
    };
    items.extend(read(Origin::all(assume, &[]))?);
    let properties = (!claims.is_empty()).then(|| read(claims)).transpose()?;
    if circuit.is_none() {
        warn_of_free_propositions(&items, properties.as_deref().unwrap_or_default());
    }
    Ok(Inputs { circuit, items, properties })
}

/// False if a property fails. Otherwise one that is unknown gives its limit as the error.
pub fn run(request: &Check, runner: &Runner) -> Result<bool> {
    let (&Runner { watchdog, json: as_json, .. }, reasons) = (runner, &request.reasons);
    let Inputs { circuit, items, properties } = &read(request, runner)?;
    let (circuit, reset) = (circuit.as_deref(), request.reset.as_deref().map(input::decode));
    let properties = properties.as_ref().map(|all| Vec::from_iter(all.iter().map(Item::property)));
    reasons.files.make_folders()?;

    let whole =
        circuit.map(Given::circuit).unwrap_or_default().and(items.iter().map(Item::property));
    let (whole, mut options) =
        (reset.iter().fold(whole, |all, own| all.with_reset(own)), watchdog.options());
    options.certify = reasons.files.certificate.is_some();
    let own = circuit.filter(|_| properties.is_none());
    let bad_states = own.map_or(0, |circuit| circuit.bad_properties().len());
    let (sheet, mut limit) = match names(properties.as_deref(), circuit)? {
        None => {
            let example = elco::consistent(&whole, &options)?.example().cloned();
            (Sheet::new(vec![Answer::consistency(example)], as_json), None)
        }
        Some(names) => {
            let open = (1..).zip(names).map(|(number, name)| Answer::open_property(number, name));
            let sheet = Sheet::new(open.collect(), as_json);
            let enter = |position: usize, checked| sheet.answers()[position].decide(&checked);
            let answers = sheet.kept_safe(watchdog, || match &properties {
                Some(all) => whole.check_observed(all.iter().copied(), &options, enter),
                None => elco::check_observed(&whole, None, &options, enter),
            })?;
            sheet.answers().iter_mut().zip(&answers).for_each(|(own, checked)| own.decide(checked));
            if !reasons.core {
                warn_of_vacuity(&answers, bad_states, watchdog);
            }
            (sheet, answers.iter().find_map(Checked::limit).cloned())
        }
    };
    // A copy of a long list for each of many properties is not free.
    let explained = if reasons.are_asked_for() { sheet.answers().len() } else { 0 };
    if request.audit {
        limit =
            sheet.kept_safe(watchdog, || super::audit::run(items, &sheet, &watchdog.options()))?;
    }
    let claim = |position: usize| match (&properties, &circuit) {
        (Some(all), _) => Claim::satisfies(whole.clone(), all[position]),
        (None, Some(_)) => Claim::holds_own(whole.clone(), position),
        (None, None) => Claim::empty(whole.clone()),
    };
    let explainer = Explainer {
        claims: (0..explained).map(claim).collect(),
        first_number: 1,
        circuit,
        are_own_properties: properties.is_none(),
        pool: reasons.core.then_some(Pool::Given(items)),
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
        requirements.iter().flat_map(|item| item.property().propositions()).collect();
    for claim in claims.iter().filter(|claim| !has_letters(claim)) {
        for name in claim.property().propositions().iter().filter(|name| known.insert(name)) {
            say(&format!(
                "elco: warning: {}: no requirement has the proposition {name:?}\n",
                claim.place()
            ));
        }
    }
}

/// Those of the properties. `None` if the question is consistency.
fn names(
    properties: Option<&[Property]>,
    circuit: Option<&Circuit>,
) -> Result<Option<Vec<Option<String>>>> {
    let Some(properties) = properties else {
        let own = circuit.map(|circuit| [circuit.bad_properties(), circuit.justice_properties()]);
        return Ok(own.map(|own| own.into_iter().flatten().map(Some).collect()));
    };
    ensure!(!properties.is_empty(), "there is no property: all were cancelled with `--ABORT--`");
    Ok(Some(properties.iter().map(|property| property.name().map(str::to_owned)).collect()))
}

fn has_letters(item: &Item) -> bool {
    matches!(&item.subject, Subject::Automaton(automaton) if !automaton.letters().is_empty())
}

/// `item`, whose propositions are signals of `circuit` if there is one.
fn fitting(item: Item, circuit: Option<&Circuit>) -> Result<Item> {
    if let Some(circuit) = circuit.filter(|_| !has_letters(&item)) {
        let mut names = item.property().propositions().iter();
        names.try_for_each(|name| circuit.port(name).map(drop)).with_context(|| item.place())?;
    }
    Ok(item)
}

//! `elco check`: a line for each property.

use super::answers::Answer;
use super::args::Check;
use super::explain::{Explainer, Pool, Topic};
use super::failure::say;
use super::input::{self, Item, Origin, Subject};
use super::properties::{Properties, Question, decisive_limit};
use super::runner::Runner;
use super::sheet::Sheet;
use super::witness::{self, Outcome};
use anyhow::{Context, Result, ensure};
use elco::{Circuit, Claim, Given};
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
    let Check { given, properties, formulas, assume, map, .. } = request;
    input::check_one_standard(
        given.iter().chain(properties).chain(assume).chain(map).map(PathBuf::as_path),
    )?;
    let (requirements, claims) =
        if given.is_some() { (&[][..], &formulas[..]) } else { (&formulas[..], &[][..]) };
    let (mut circuit, mut items) = (None, Vec::new());
    for item in runner.reading().with_maps(map)?.items(Origin::all(given.as_slice(), requirements))
    {
        match item? {
            Item { subject: Subject::Circuit(read), .. } => circuit = Some(read),
            item => items.push(item),
        }
    }
    ensure!(map.is_empty() || circuit.is_some(), "--map is for a circuit");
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
    reasons.files.prepare(as_json)?;
    let whole =
        circuit.map(Given::circuit).unwrap_or_default().and(items.iter().map(Item::property));
    let whole = reset.iter().fold(whole, |all, own| all.with_reset(own));
    let whole = request.depth.into_iter().fold(whole, Given::with_depth);
    let only = Vec::from_iter(request.only.iter().map(|name| input::decode(name)));
    let properties = match properties {
        Some(all) => Some(Properties::Others(all.iter().map(Item::property).collect())),
        None => circuit.map(Properties::Own),
    };
    ensure!(
        only.is_empty() || properties.is_some(),
        "--only picks among properties, and none is given"
    );
    let question = properties.map(|own| Question::new(whole.clone(), own, &only)).transpose()?;
    if request.witness {
        ensure!(!as_json, "--witness prints no JSON");
        let (question, circuit) =
            question.as_ref().zip(circuit).context("--witness is for a circuit")?;
        return match witness::run(question, circuit, request.depth.is_some(), runner)? {
            Outcome::Unknown(limit) => Err(elco::Error::Limit(limit).into()),
            decided => Ok(matches!(decided, Outcome::Holds)),
        };
    }

    let mut options = watchdog.options();
    options.certify = reasons.files.certificate.is_some();
    options.report.get_or_insert_default();
    let (sheet, answers) = match &question {
        None => {
            let example = elco::consistent(&whole, &options)?.example().cloned();
            (Sheet::new(vec![Answer::consistency(example)], as_json), Vec::new())
        }
        Some(question) => {
            let open = question.chosen.iter().cloned();
            let open = open.map(|(position, name)| Answer::open_property(position + 1, name));
            let sheet = Sheet::new(open.collect(), as_json);
            let enter = |position: usize, checked| sheet.answers()[position].decide(&checked);
            let answers = sheet.kept_safe(watchdog, || question.check(&options, enter))?;
            sheet.answers().iter_mut().zip(&answers).for_each(|(own, checked)| own.decide(checked));
            (sheet, answers)
        }
    };
    let mut limit = decisive_limit(&answers).cloned();
    let topic = |position: usize| match &question {
        Some(question) => Topic {
            number: question.chosen[position].0 + 1,
            own: question.own(position),
            read: question.read_by(position),
        },
        None => Topic { number: 1, own: None, read: &[] },
    };
    let claim =
        |own| question.as_ref().map_or_else(|| Claim::empty(whole.clone()), |all| all.claim(own));
    let count = sheet.answers().len();
    let explainer = Explainer {
        topics: (0..count).map(topic).collect(),
        // A copy of a long list for each of many properties is not free.
        claims: (0..count).filter(|_| reasons.are_asked_for()).map(claim).collect(),
        circuit,
        pool: reasons.core.then_some(Pool::Given(items)),
        files: &reasons.files,
        watchdog,
    };
    if request.audit {
        limit =
            sheet.kept_safe(watchdog, || super::audit::run(items, &sheet, &watchdog.options()))?;
    }
    let ended = explainer.deliver(&sheet, limit, options.report.as_ref());
    question.inspect(|own| own.comment_on(&answers, reasons.core, watchdog));
    ended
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

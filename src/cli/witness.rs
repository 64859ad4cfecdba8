//! One answer for all properties, as AIGER tools give it: `check --witness`, and `elco sby`.

use super::args::Sby;
use super::output::Output;
use super::properties::{Properties, Question, decisive_limit};
use super::runner::Runner;
use anyhow::{Context, Result, anyhow, bail};
use elco::{Cancel, Checked, Circuit, Error, Given, Limit, LimitError};
use std::path::Path;

pub enum Outcome {
    Holds,
    Fails,
    Unknown(LimitError),
}

/// Prints `0`, `2`, or `1` and a witness. `has_depth` says that a `2` means that the depth is finished,
/// so that nothing is printed after any other limit.
pub fn run(
    question: &Question,
    circuit: &Circuit,
    has_depth: bool,
    runner: &Runner,
) -> Result<Outcome> {
    let (watchdog, mut options, failed) =
        (runner.watchdog, runner.watchdog.options(), Cancel::new());
    options.limits.cancel = Some(failed.clone());
    // One counterexample is the whole answer.
    let stop =
        |_, answer: Checked| answer.counterexample().into_iter().for_each(|_| failed.cancel());
    let last_words = move || {
        _ = (!has_depth).then(|| print("2\n"));
        false
    };
    let answers = match watchdog.guarding(last_words, || question.check(&options, stop)) {
        Err(Error::Limit(limit)) if !has_depth => {
            return print("2\n").map(|()| Outcome::Unknown(limit));
        }
        other => other?,
    };
    let failures =
        answers.iter().enumerate().filter_map(|(at, own)| Some((at, own.counterexample()?)));
    let (text, outcome) =
        if let Some((position, word)) = failures.min_by_key(|own| own.1.prefix_len()) {
            // It is the answer itself, so no time limit may take it away.
            let mut options = watchdog.options();
            options.limits.timeout = None;
            let witness = || circuit.witness(word, question.own(position), &options);
            let witness = watchdog.sheltering(true, witness)?;
            (witness.split_inclusive("\n.\n").next().unwrap_or_default().to_owned(), Outcome::Fails)
        } else {
            question.comment_on(&answers, false, watchdog);
            match decisive_limit(&answers) {
                None => ("0\n".into(), Outcome::Holds),
                Some(limit) if has_depth && limit.limit != Limit::Depth => {
                    return Err(Error::Limit(limit.clone()).into());
                }
                Some(limit) => ("2\n".into(), Outcome::Unknown(limit.clone())),
            }
        };
    watchdog.sheltering(true, || watchdog.writing(options.report.as_ref(), || print(&text)))?;
    Ok(outcome)
}

fn print(text: &str) -> Result<()> {
    Output::open(None)?.emit(|out| out.write_all(text.as_bytes())).map(drop)
}

/// SymbiYosys takes any exit code but 0 for a fault of the engine.
pub fn for_symbiyosys(Sby { arguments }: &Sby, runner: &Runner) -> Result<()> {
    let (file, before) = arguments.split_last().context("there is no circuit")?;
    let depth = match before {
        [] => None,
        [mode] if mode == "+simple_liveness" => None,
        // As for aigbmc, it is the last step, from 0.
        [last] => {
            let last = last.to_str().and_then(|own| own.parse::<usize>().ok()?.checked_add(1));
            Some(last.ok_or_else(|| {
                anyhow!("{}: expected a step or +simple_liveness", before[0].display())
            })?)
        }
        _ => bail!("expected a step or +simple_liveness, and then one circuit"),
    };
    let subject = runner.read(Path::new(file), None)?;
    let circuit = subject.circuit().context("expected an AIGER circuit")?;
    let given = depth.into_iter().fold(Given::circuit(circuit), Given::with_depth);
    let question = Question::new(given, Properties::Own(circuit), &[])?;
    run(&question, circuit, depth.is_some(), runner).map(drop)
}

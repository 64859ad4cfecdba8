//! `elco autfilt`: the calls that provers make to Spot's autfilt, on elco's public interface.

mod pipeline;
mod request;

use super::input::{self, Item};
use super::output::Output;
use super::runner::Runner;
use super::watchdog::Watchdog;
use anyhow::Result;
use elco::{Automaton, Options};
use pipeline::Pipeline;
use request::{Print, Request};
use std::ffi::OsString;
use std::path::PathBuf;

/// False if no automaton was kept.
pub fn run(arguments: &[OsString], watchdog: &Watchdog) -> Result<bool> {
    let request = Request::parse(arguments)?;
    if let Some(notice) = &request.notice {
        Output::open(None)?.emit(|out| out.write_all(notice.as_bytes()))?;
        return Ok(true);
    }
    let files = if request.files.is_empty() { vec!["-".into()] } else { request.files.clone() };
    let operands = [&request.included_in, &request.product_and, &request.product_or];
    let operands =
        operands.into_iter().flatten().chain(&request.equivalent_to).chain(&request.intersect);
    input::check_one_standard(operands.chain(&files).map(PathBuf::as_path))?;

    let (runner, print, mut kept) = (Runner { watchdog, json: false }, request.print, 0usize);
    let mut output = Output::open(request.output.as_deref().filter(|_| print == Print::Automata))?;
    let pipeline = Pipeline::new(request, |file| runner.read(file))?;
    let work =
        move |item: &Item, options: &mut Options| pipeline.process(item.automaton(), options);
    runner.work_through(runner.items(&files), work, |result: Option<Automaton>| {
        kept += usize::from(result.is_some());
        match result.filter(|_| print == Print::Automata) {
            Some(automaton) => output.emit(|out| automaton.write_hoa_without_aliases(out)),
            None => Ok(true),
        }
    })?;
    if print == Print::Count {
        output.emit(|out| writeln!(out, "{kept}"))?;
    }
    runner.commit(output)?;
    Ok(kept > 0)
}

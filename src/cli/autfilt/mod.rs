//! `elco autfilt`: the calls that provers make to Spot's autfilt, on elco's public interface.

mod pipeline;
mod request;
mod spelling;
mod template;

use super::input::{self, Item, Origin};
use super::output::Output;
use super::runner::Runner;
use super::watchdog::Watchdog;
use anyhow::Result;
use elco::Options;
use pipeline::Pipeline;
use request::{Print, Request};
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Instant;
use template::Passage;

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

    let (runner, mut kept) = (Runner { watchdog, json: false, syntax: None }, 0usize);
    let (print, name, most) = (request.print.clone(), request.name.clone(), request.max_count);
    let mut output = Output::open(request.output.as_deref().filter(|_| print.shows_results()))?;
    let pipeline = Pipeline::new(request, |file| input::first(file, &watchdog.options().limits))?;
    let work = move |item: &Item, options: &mut Options| {
        let (start, input) = (Instant::now(), &*item.subject.listed(options)?);
        let file = if item.file == input::name("-".as_ref()) { "-" } else { &item.file };
        let passage = |result| Passage {
            input: input.clone(),
            result,
            file: file.into(),
            time: start.elapsed(),
        };
        Ok(pipeline.process(input, options)?.map(passage))
    };
    let items = runner.reading().items(Origin::all(&files, &[]));
    runner.work_through(items, work, |passage: Option<Passage>| {
        let Some(mut passage) = passage else { return Ok(true) };
        if let Some(name) = &name {
            passage.result.set_name(Some(name.fill(&passage, kept, &watchdog.options())?));
        }
        let is_read = match &print {
            Print::Hoa => output.emit(|out| passage.result.write_hoa_without_aliases(out))?,
            Print::Dot => output.emit(|out| passage.result.write_dot(out))?,
            Print::Stats(format) => {
                let line = format.fill(&passage, kept, &watchdog.options())?;
                output.emit(|out| writeln!(out, "{line}"))?
            }
            Print::Count | Print::Nothing => true,
        };
        kept += 1;
        Ok(is_read && most.is_none_or(|most| kept < most))
    })?;
    if let Print::Count = print {
        output.emit(|out| writeln!(out, "{kept}"))?;
    }
    runner.commit(output)?;
    Ok(kept > 0)
}

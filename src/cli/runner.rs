//! Reads the inputs of a command, and works through a stream of them.

use super::input::{self, Item, Items, Subject};
use super::output::Output;
use super::stream;
use super::watchdog::Watchdog;
use anyhow::{Context, Result};
use elco::{Automaton, Options};
use std::path::{Path, PathBuf};

pub struct Runner<'a> {
    pub watchdog: &'a Watchdog,
    pub json: bool,
}

impl Runner<'_> {
    pub fn read(&self, file: &Path) -> Result<Automaton> {
        input::single(file, &self.watchdog.options().limits)
    }

    pub fn read_subject(&self, file: &Path) -> Result<Subject> {
        input::subject(file, &self.watchdog.options().limits)
    }

    pub fn items(&self, files: &[PathBuf]) -> Items {
        Items::new(files, &self.watchdog.options().limits)
    }

    /// Runs `work` on each of `items`, and `emit` on its results in order until that says no.
    pub fn work_through<T: Send + 'static>(
        &self,
        items: Items,
        work: impl Fn(&Item, &mut Options) -> elco::Result<T> + Send + Sync + 'static,
        mut emit: impl FnMut(T) -> Result<bool>,
    ) -> Result<()> {
        let watchdog = self.watchdog.clone();
        let work = move |item: Item| {
            watchdog.among_others(|mut options| {
                Ok((work(&item, &mut options).with_context(|| item.place())?, options.report))
            })
        };
        stream::for_each(items, self.watchdog.threads(), work, |(result, report)| {
            self.watchdog.writing(report.as_ref(), || emit(result))
        })
    }

    /// The same, with each result written to `output`.
    pub fn for_each<T: Send + 'static>(
        &self,
        items: Items,
        mut output: Output,
        work: impl Fn(&Item, &mut Options) -> elco::Result<T> + Send + Sync + 'static,
        mut write: impl FnMut(T, &mut dyn std::io::Write) -> std::io::Result<()>,
    ) -> Result<()> {
        self.work_through(items, work, |result| output.emit(|out| write(result, out)))?;
        self.commit(output)
    }

    pub fn commit(&self, output: Output) -> Result<()> {
        self.watchdog.finish();
        output.commit()
    }
}

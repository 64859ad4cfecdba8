//! Reads the inputs of a command, and works through a stream of them.

use super::args::Many;
use super::input::{Item, Items, Origin, Reading, Subject};
use super::output::Output;
use super::stream;
use super::watchdog::Watchdog;
use anyhow::{Context, Result};
use elco::{Circuit, Options, Syntax};
use std::path::Path;
use std::sync::Arc;

pub struct Runner<'a> {
    pub watchdog: &'a Watchdog,
    pub json: bool,
    /// `None` if formulas and circuits are an error.
    pub syntax: Option<Syntax>,
}

impl Many {
    /// With neither a file nor a formula, standard input.
    pub fn origins(&self) -> Vec<Origin> {
        let all = Origin::all(&self.files, &self.formulas);
        if all.is_empty() { vec![Origin::File("-".into())] } else { all }
    }
}

impl Runner<'_> {
    pub fn reading(&self) -> Reading {
        Reading::new(self.watchdog.options().limits, self.syntax)
    }

    /// The automaton, formula or circuit in `file`. A formula speaks of the signals of `circuit`.
    pub fn read(&self, file: &Path, circuit: Option<&Arc<Circuit>>) -> Result<Subject> {
        self.reading().about(circuit).single(&Origin::File(file.into()))
    }

    pub fn items(&self, input: &Many) -> Items {
        self.reading().items(input.origins())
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

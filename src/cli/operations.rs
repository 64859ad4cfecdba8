//! The commands that give an automaton, or with `--format aig` a circuit.

use super::args::{Format, Listing, Many, Shape, Transform};
use super::input::{self, Item, Subject};
use super::output::Output;
use super::runner::Runner;
use anyhow::{Result, ensure};
use elco::{Automaton, ExportFormat, Language, Options, Replacement};
use std::borrow::Cow;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

pub enum Operation {
    Complement,
    Reduce,
    Intersect,
    Union,
    Difference,
    /// The arguments of `--hide`.
    Project(Vec<String>),
    Rename {
        suffix: Option<String>,
        map: Vec<(String, Replacement)>,
    },
}

impl Operation {
    fn lazy(&self, operands: &[&Subject], options: &Options) -> elco::Result<Language> {
        let mut all = operands.iter().map(|own| Language::from(own.property()));
        let mut next = || all.next().expect("the command has read it");
        Ok(match self {
            Self::Complement => !next(),
            Self::Reduce => next().to_automaton(options)?.into(),
            Self::Intersect => Language::all(all),
            Self::Union => Language::any(all),
            Self::Difference => next() - next(),
            Self::Project(lists) => {
                next().exists(hidden(lists, operands[0].property().propositions()))
            }
            Self::Rename { suffix, map } => {
                suffix.iter().fold(next(), |own, text| own.with_suffix(text)).rename(&borrowed(map))
            }
        })
    }

    fn listed(&self, operands: &[&Subject], options: &Options) -> elco::Result<Automaton> {
        match (self, operands) {
            (Self::Reduce, [only]) => return Language::from(only.property()).to_automaton(options),
            (Self::Complement, [Subject::Formula(own)]) => return (!&**own).to_automaton(options),
            // A circuit may have far fewer states once it is restricted.
            _ if operands.iter().any(|own| own.circuit().is_some()) => {
                return self.lazy(operands, options)?.to_automaton(options);
            }
            _ => {}
        }
        let all =
            operands.iter().map(|own| own.listed(options)).collect::<elco::Result<Vec<_>>>()?;
        let all = Vec::from_iter(all.iter().map(Cow::as_ref));
        match self {
            Self::Complement => elco::complement(all[0], options),
            Self::Reduce => elco::reduce(all[0], options),
            Self::Intersect => elco::intersect(&all, options),
            Self::Union => elco::union(&all, options),
            Self::Difference => elco::difference(all[0], all[1], options),
            Self::Project(lists) => {
                elco::project(all[0], &hidden(lists, all[0].propositions()), options)
            }
            Self::Rename { suffix: None, map } => elco::rename(all[0], &borrowed(map), options),
            Self::Rename { suffix: Some(text), map } => {
                let new = Language::from(all[0]).with_suffix(text).propositions()?;
                let old = all[0].propositions().iter().map(String::as_str);
                let first = Vec::from_iter(old.zip(new.into_iter().map(Replacement::Proposition)));
                let copy = elco::rename(all[0], &first, options)?;
                if map.is_empty() { Ok(copy) } else { elco::rename(&copy, &borrowed(map), options) }
            }
        }
    }
}

/// A list that is the name of a proposition is not split at its commas.
fn hidden<'l>(lists: &'l [String], propositions: &[String]) -> Vec<&'l str> {
    let most = |list| if propositions.contains(list) { 1 } else { usize::MAX };
    lists.iter().flat_map(|list| list.splitn(most(list), ',')).collect()
}

fn borrowed(map: &[(String, Replacement)]) -> Vec<(&str, Replacement)> {
    map.iter().map(|(old, new)| (&**old, new.clone())).collect()
}

fn write(automaton: &Automaton, listing: &Listing, out: &mut dyn Write) -> io::Result<()> {
    match listing.format {
        Format::Dot => automaton.write_dot(out),
        _ if listing.no_aliases => automaton.write_hoa_without_aliases(out),
        _ => automaton.write_hoa(out),
    }
}

pub fn circuit_output(path: Option<&Path>, format: ExportFormat) -> Result<Output> {
    ensure!(
        format != ExportFormat::Aig || path.is_some() || !io::stdout().is_terminal(),
        "binary AIGER is not written to a terminal; use -o, a pipe, or --format aag"
    );
    Output::open(path)
}

impl Runner<'_> {
    /// A result for each operand.
    pub fn each(&self, Transform { input, shape }: &Transform, operation: Operation) -> Result<()> {
        if shape.circuit_format()?.is_some() {
            let read = || {
                let all = self.subjects(input)?;
                let count = all.len();
                ensure!(count <= 1, "a file holds one circuit, and there are {count} operands");
                Ok(all)
            };
            return self.once(read, shape, &operation);
        }
        let own = shape.clone();
        self.stream(input, &shape.listing, move |subject, options| {
            own.apply(options);
            operation.listed(&[subject], options)
        })
    }

    /// One result for all operands.
    pub fn all(&self, Transform { input, shape }: &Transform, operation: Operation) -> Result<()> {
        input::check_one_standard(input.files.iter().map(PathBuf::as_path))?;
        self.once(|| self.subjects(input), shape, &operation)
    }

    pub fn once(
        &self,
        read: impl FnOnce() -> Result<Vec<Subject>>,
        shape: &Shape,
        operation: &Operation,
    ) -> Result<()> {
        let (path, format) = (shape.listing.output.as_deref(), shape.circuit_format()?);
        let mut output =
            format.map_or_else(|| Output::open(path), |own| circuit_output(path, own))?;
        let operands = read()?;
        ensure!(!operands.is_empty(), "there is no automaton: all were cancelled with `--ABORT--`");
        let (operands, mut options) = (Vec::from_iter(&operands), self.watchdog.options());
        shape.apply(&mut options);
        let (mut automaton, mut bytes) = (None, Vec::new());
        match format {
            Some(format) => {
                let export = if shape.safety { Language::export_safety } else { Language::export };
                export(&operation.lazy(&operands, &options)?, format, &mut bytes, &options)?
            }
            None => automaton = Some(operation.listed(&operands, &options)?),
        }
        self.watchdog.writing(options.report.as_ref(), || {
            output.emit(|out| match &automaton {
                Some(automaton) => write(automaton, &shape.listing, out),
                None => out.write_all(&bytes),
            })
        })?;
        self.commit(output)
    }

    pub fn elevatorize(&self, input: &Many, listing: &Listing) -> Result<()> {
        ensure!(
            listing.format.of_circuit().is_none(),
            "an elevator automaton is written as hoa or dot"
        );
        let names = listing.names;
        self.stream(input, listing, move |subject, options| {
            options.name_states = names;
            elco::elevatorize(&*subject.listed(options)?, options)
        })
    }

    fn subjects(&self, input: &Many) -> Result<Vec<Subject>> {
        self.items(input).map(|item| Ok(item?.subject)).collect()
    }

    fn stream(
        &self,
        input: &Many,
        listing: &Listing,
        change: impl Fn(&Subject, &mut Options) -> elco::Result<Automaton> + Send + Sync + 'static,
    ) -> Result<()> {
        let work = move |item: &Item, options: &mut Options| change(&item.subject, options);
        let output = Output::open(listing.output.as_deref())?;
        self.for_each(self.items(input), output, work, |result, out| write(&result, listing, out))
    }
}

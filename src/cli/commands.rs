//! What each subcommand does.

use super::args::{Args, Command, Format, Listing, Many, One, Shape, Transform, Two};
use super::descriptions::{describe, describe_circuit};
use super::input::{self, Item, Origin, Subject};
use super::lists;
use super::output::Output;
use super::runner::Runner;
use super::watchdog::Watchdog;
use anyhow::{Result, bail, ensure};
use clap::CommandFactory;
use elco::{Automaton, ExportFormat, Options, SymbolicComplement};
use std::path::{Path, PathBuf};

/// False if the answer is no.
pub fn run(args: &Args, watchdog: &Watchdog) -> Result<bool> {
    let runner = Runner { watchdog, json: args.common.json, syntax: Some(args.common.syntax) };
    let writes_automata = !matches!(
        args.command,
        Command::Check(_)
            | Command::Empty { .. }
            | Command::Universal { .. }
            | Command::Included { .. }
            | Command::Equivalent { .. }
            | Command::Accepts { .. }
            | Command::Info(_)
            | Command::Completions { .. }
    );
    ensure!(
        !(runner.json && writes_automata),
        "--json is for the questions and info; this command has --format"
    );
    match args.command {
        Command::Check(ref request) => return super::check::run(request, &runner),
        Command::Empty { ref input, ref files } => return runner.empty(input, files),
        Command::Universal { ref input, ref reasons } => return runner.universal(input, reasons),
        Command::Included { ref two, ref reasons } => return runner.included(two, reasons),
        Command::Equivalent { ref two, ref files } => return runner.equivalent(two, files),
        Command::Accepts { ref file, ref word, ref files } => {
            return runner.accepts(file, word, files);
        }
        Command::Autfilt { ref arguments } => return super::autfilt::run(arguments, watchdog),
        Command::Complement(ref job) => runner.reshape(job, |subject, options| match subject {
            Subject::Formula(formula) => (!&**formula).to_automaton(options),
            other => elco::complement(&*other.listed(options)?, options),
        })?,
        Command::Reduce(ref job) => runner.reshape(job, |subject, options| match subject {
            Subject::Formula(formula) => formula.to_automaton(options),
            other => elco::reduce(&*other.listed(options)?, options),
        })?,
        Command::Intersect(ref job) => runner.combine_all(job, elco::intersect)?,
        Command::Union(ref job) => runner.combine_all(job, elco::union)?,
        Command::Difference { two: Two { ref a, ref b }, ref shape } => {
            input::check_one_standard([a, b].map(PathBuf::as_path))?;
            let read = || Ok(vec![runner.read_listed(a)?, runner.read_listed(b)?]);
            runner
                .combine(read, shape, |two, options| elco::difference(two[0], two[1], options))?;
        }
        Command::Rename { ref map, ref transform } => {
            let map = lists::renamings(map)?;
            runner.reshape(transform, move |subject, options| {
                let map = Vec::from_iter(map.iter().map(|(old, new)| (&**old, new.clone())));
                elco::rename(&*subject.listed(options)?, &map, options)
            })?;
        }
        Command::Project { ref hide, ref transform } => {
            let lists: Vec<String> = hide.iter().map(|list| input::decode(list)).collect();
            runner.reshape(transform, move |subject, options| {
                let automaton = &*subject.listed(options)?;
                let is_name = |list: &&String| automaton.propositions().contains(list);
                let hidden = lists
                    .iter()
                    .flat_map(|list| list.splitn(if is_name(&list) { 1 } else { usize::MAX }, ','));
                elco::project(automaton, &Vec::from_iter(hidden), options)
            })?;
        }
        Command::Elevatorize { ref input, ref listing } => {
            let names = listing.names;
            runner.transform(input, listing, move |subject, options| {
                options.name_states = names;
                elco::elevatorize(&*subject.listed(options)?, options)
            })?;
        }
        Command::Export { ref input, ref output, ref within, format, safety } => {
            runner.export(input, within.as_deref(), output.as_deref(), format, safety)?;
        }
        Command::Info(ref input) => runner.info(input)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Args::command(), "elco", &mut script);
            Output::open(None)?.emit(|out| out.write_all(&script))?;
        }
    }
    Ok(true)
}

fn write(
    automaton: &Automaton,
    listing: &Listing,
    out: &mut dyn std::io::Write,
) -> std::io::Result<()> {
    match listing.format {
        Format::Hoa if listing.no_aliases => automaton.write_hoa_without_aliases(out),
        Format::Hoa => automaton.write_hoa(out),
        Format::Dot => automaton.write_dot(out),
    }
}

type Join = fn(&[&Automaton], &Options) -> elco::Result<Automaton>;

impl Runner<'_> {
    fn transform(
        &self,
        input: &Many,
        listing: &Listing,
        change: impl Fn(&Subject, &mut Options) -> elco::Result<Automaton> + Send + Sync + 'static,
    ) -> Result<()> {
        let work = move |item: &Item, options: &mut Options| change(&item.subject, options);
        let output = Output::open(listing.output.as_deref())?;
        self.for_each(self.items(input), output, work, |result, out| write(&result, listing, out))
    }

    fn reshape(
        &self,
        Transform { input, shape }: &Transform,
        change: impl Fn(&Subject, &Options) -> elco::Result<Automaton> + Send + Sync + 'static,
    ) -> Result<()> {
        let own = shape.clone();
        self.transform(input, &shape.listing, move |subject, options| {
            own.apply(options);
            change(subject, options)
        })
    }

    fn combine_all(&self, Transform { input, shape }: &Transform, join: Join) -> Result<()> {
        input::check_one_standard(input.files.iter().map(PathBuf::as_path))?;
        let read = || self.items(input).map(|item| self.listed(item?.subject)).collect();
        self.combine(read, shape, join)
    }

    fn combine(
        &self,
        read: impl FnOnce() -> Result<Vec<Automaton>>,
        shape: &Shape,
        join: Join,
    ) -> Result<()> {
        let mut output = Output::open(shape.listing.output.as_deref())?;
        let automata = read()?;
        ensure!(!automata.is_empty(), "there is no automaton: all were cancelled with `--ABORT--`");
        let mut options = self.watchdog.options();
        shape.apply(&mut options);
        let result = join(&Vec::from_iter(&automata), &options)?;
        self.watchdog.writing(options.report.as_ref(), || {
            output.emit(|out| write(&result, &shape.listing, out))
        })?;
        self.commit(output)
    }

    fn info(&self, input: &Many) -> Result<()> {
        let (json, mut separator) = (self.json, "");
        let work = move |item: &Item, options: &mut Options| {
            Ok(match &item.subject {
                Subject::Circuit(circuit) => describe_circuit(&item.file, circuit, json),
                other => {
                    let automaton = &*other.listed(options)?;
                    describe(item, automaton, &elco::info(automaton, options)?, json)
                }
            })
        };
        self.for_each(
            self.reading().with_circuits().items(input.origins()),
            Output::open(None)?,
            work,
            |text: String, out| {
                write!(
                    out,
                    "{}{text}",
                    std::mem::replace(&mut separator, if json { "" } else { "\n" })
                )
            },
        )
    }

    fn export(
        &self,
        One { file, formula }: &One,
        within: Option<&Path>,
        path: Option<&Path>,
        format: ExportFormat,
        safety: bool,
    ) -> Result<()> {
        use std::io::IsTerminal;
        if format == ExportFormat::Aig && path.is_none() && std::io::stdout().is_terminal() {
            bail!("binary AIGER is not written to a terminal; use -o, a pipe, or --format aag");
        }
        input::check_one_standard(
            formula.is_none().then_some(file.as_path()).into_iter().chain(within),
        )?;
        let mut output = Output::open(path)?;
        let within = within.map(|file| self.read_subject(file)).transpose()?;
        let origin = formula
            .as_ref()
            .map_or(Origin::File(file.clone()), |text| Origin::Text(input::decode(text)));
        let subject =
            self.reading().about(within.as_ref().and_then(Subject::circuit)).single(&origin)?;
        let (options, mut bytes) = (self.watchdog.options(), Vec::new());
        let complement = match (&subject, within.as_ref().map(Subject::given)) {
            (Subject::Automaton(automaton), None) => SymbolicComplement::new(automaton, &options)?,
            (_, within) => {
                SymbolicComplement::of(subject.property(), within.unwrap_or_default(), &options)?
            }
        };
        if safety {
            complement.export_safety(format, &mut bytes)
        } else {
            complement.export(format, &mut bytes)
        }?;
        self.watchdog
            .writing(options.report.as_ref(), || output.emit(|out| out.write_all(&bytes)))?;
        self.commit(output)
    }
}

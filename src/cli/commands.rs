//! What each subcommand does.

use super::args::{Args, Command, Many, One, Two};
use super::descriptions::{describe, describe_circuit};
use super::input::{self, Item, Origin, Subject};
use super::lists;
use super::operations::{Operation, circuit_output};
use super::output::Output;
use super::runner::Runner;
use super::watchdog::Watchdog;
use anyhow::{Result, ensure};
use clap::CommandFactory;
use elco::{ExportFormat, Language, Options, SymbolicComplement};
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
        Command::Sby(ref request) => super::witness::for_symbiyosys(request, &runner)?,
        Command::Autfilt { ref arguments } => return super::autfilt::run(arguments, watchdog),
        Command::Complement(ref job) => runner.each(job, Operation::Complement)?,
        Command::Reduce(ref job) => runner.each(job, Operation::Reduce)?,
        Command::Intersect(ref job) => runner.all(job, Operation::Intersect)?,
        Command::Union(ref job) => runner.all(job, Operation::Union)?,
        Command::Difference { two: Two { ref a, ref b }, ref shape } => {
            input::check_one_standard([a, b].map(PathBuf::as_path))?;
            let read = || Ok(vec![runner.read(a, None)?, runner.read(b, None)?]);
            runner.once(read, shape, &Operation::Difference)?;
        }
        Command::Rename { ref map, ref suffix, ref transform } => {
            let (map, suffix) = (lists::renamings(map)?, suffix.as_deref().map(input::decode));
            runner.each(transform, Operation::Rename { suffix, map })?;
        }
        Command::Project { ref hide, ref transform } => {
            let lists = hide.iter().map(|list| input::decode(list)).collect();
            runner.each(transform, Operation::Project(lists))?;
        }
        Command::Elevatorize { ref input, ref listing } => runner.elevatorize(input, listing)?,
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

impl Runner<'_> {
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
        self.for_each(self.items(input), Output::open(None)?, work, |text: String, out| {
            write!(out, "{}{text}", std::mem::replace(&mut separator, if json { "" } else { "\n" }))
        })
    }

    fn export(
        &self,
        One { file, formula }: &One,
        within: Option<&Path>,
        path: Option<&Path>,
        format: ExportFormat,
        safety: bool,
    ) -> Result<()> {
        input::check_one_standard(
            formula.is_none().then_some(file.as_path()).into_iter().chain(within),
        )?;
        let mut output = circuit_output(path, format)?;
        let within = within.map(|file| self.read(file, None)).transpose()?;
        let origin = formula
            .as_ref()
            .map_or(Origin::File(file.clone()), |text| Origin::Text(input::decode(text)));
        let subject =
            self.reading().about(within.as_ref().and_then(Subject::circuit)).single(&origin)?;
        let (options, mut bytes) = (self.watchdog.options(), Vec::new());
        if let Subject::Circuit(circuit) = &subject {
            let words = Language::all(within.as_ref().map(Subject::property)) - circuit.clone();
            let export = if safety { Language::export_safety } else { Language::export };
            export(&words, format, &mut bytes, &options)?;
        } else {
            let complement = match (&subject, within.as_ref().map(Subject::given)) {
                (Subject::Automaton(own), None) => SymbolicComplement::new(own, &options)?,
                (_, within) => SymbolicComplement::of(
                    subject.property(),
                    within.unwrap_or_default(),
                    &options,
                )?,
            };
            let export =
                if safety { SymbolicComplement::export_safety } else { SymbolicComplement::export };
            export(&complement, format, &mut bytes)?;
        }
        self.watchdog
            .writing(options.report.as_ref(), || output.emit(|out| out.write_all(&bytes)))?;
        self.commit(output)
    }
}

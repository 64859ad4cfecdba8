//! What each subcommand does.

use super::answers::{Answer, describe};
use super::args::{Args, Combine, Command, Format, Listing, Many, Shape, Transform, Two};
use super::input::{self, Item, Items};
use super::output::Output;
use super::stream;
use super::watchdog::Watchdog;
use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::CommandFactory;
use elco::{Automaton, ExportFormat, Options, Side, SymbolicComplement, Verdict, Word};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

/// False if the answer is no.
pub fn run(args: &Args, watchdog: &Watchdog) -> Result<bool> {
    let runner = Runner { watchdog, json: args.common.json };
    let writes_automata = !matches!(
        args.command,
        Command::Empty(_)
            | Command::Universal(_)
            | Command::Included(_)
            | Command::Equivalent(_)
            | Command::Accepts { .. }
            | Command::Info(_)
            | Command::Completions { .. }
    );
    ensure!(
        !(runner.json && writes_automata),
        "--json is for the questions and info; this command has --format"
    );
    match args.command {
        Command::Empty(ref many) => return runner.ask_each("empty", many, elco::empty),
        Command::Universal(ref many) => return runner.ask_each("universal", many, elco::universal),
        Command::Included(ref two) => return runner.ask_two("included", two, elco::included),
        Command::Equivalent(ref two) => return runner.ask_two("equivalent", two, elco::equivalent),
        Command::Accepts { ref file, ref word } => return runner.accepts(file, word),
        Command::Autfilt { ref arguments } => return super::autfilt::run(arguments, watchdog),
        Command::Complement(ref job) => runner.reshape(job, elco::complement)?,
        Command::Reduce(ref job) => runner.reshape(job, elco::reduce)?,
        Command::Intersect(Combine { ref files, ref shape }) => {
            runner.combine(files, shape, elco::intersect)?
        }
        Command::Union(Combine { ref files, ref shape }) => {
            runner.combine(files, shape, elco::union)?
        }
        Command::Difference { two: Two { ref a, ref b }, ref shape } => {
            runner.combine(&[a.clone(), b.clone()], shape, |two, options| {
                elco::difference(two[0], two[1], options)
            })?;
        }
        Command::Project { ref hide, ref transform } => {
            let lists: Vec<String> = hide.iter().map(|list| input::decode(list)).collect();
            runner.reshape(transform, move |automaton, options| {
                let is_name = |list: &&String| automaton.propositions().contains(list);
                let hidden = lists
                    .iter()
                    .flat_map(|list| list.splitn(if is_name(&list) { 1 } else { usize::MAX }, ','));
                elco::project(automaton, &Vec::from_iter(hidden), options)
            })?;
        }
        Command::Elevatorize { ref input, ref listing } => {
            let names = listing.names;
            runner.transform(&input.files, listing, move |automaton, options| {
                options.name_states = names;
                elco::elevatorize(automaton, options)
            })?;
        }
        Command::Export { ref input, ref output, ref within, format, safety } => {
            runner.export(&input.file, within.as_deref(), output.as_deref(), format, safety)?;
        }
        Command::Info(Many { ref files }) => runner.info(files)?,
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

pub struct Runner<'a> {
    pub watchdog: &'a Watchdog,
    pub json: bool,
}

impl Runner<'_> {
    pub fn read(&self, file: &Path) -> Result<Automaton> {
        input::single(file, &self.watchdog.options().limits)
    }

    fn answer(&self, answer: Answer, options: &Options) -> Result<bool> {
        let emit = || Output::open(None)?.emit(|out| answer.write(self.json, out));
        self.watchdog.writing(options.report.as_ref(), emit)?;
        Ok(answer.counterexample.is_none())
    }

    /// True if every automaton gets a yes.
    fn ask_each(
        &self,
        claim: &'static str,
        Many { files }: &Many,
        ask: fn(&Automaton, &Options) -> elco::Result<Verdict>,
    ) -> Result<bool> {
        let (mut output, mut all_hold) = (Output::open(None)?, None);
        let work = move |item: &Item, options: &mut Options| ask(&item.automaton, options);
        self.work_through(files, work, |verdict: Verdict| {
            let counterexample = verdict.counterexample().cloned();
            let answer = Answer { claim, counterexample, accepted_by: None };
            let is_read = output.emit(|out| answer.write(self.json, out))?;
            all_hold = Some(all_hold.unwrap_or(true) && verdict.holds());
            // Without a reader, the exit code still needs the answers up to the first no.
            Ok(is_read || all_hold == Some(true))
        })?;
        all_hold.context("there is no automaton to ask about: all were cancelled with `--ABORT--`")
    }

    fn ask_two(
        &self,
        claim: &'static str,
        Two { a, b }: &Two,
        ask: fn(&Automaton, &Automaton, &Options) -> elco::Result<Verdict>,
    ) -> Result<bool> {
        input::check_one_standard([a, b].map(PathBuf::as_path))?;
        let (left, right, options) = (self.read(a)?, self.read(b)?, self.watchdog.options());
        let verdict = ask(&left, &right, &options)?;
        let side = verdict.accepted_by().filter(|_| claim == "equivalent");
        let accepted_by =
            side.map(|side| if side == Side::Left { a } else { b }.display().to_string());
        self.answer(
            Answer { claim, counterexample: verdict.counterexample().cloned(), accepted_by },
            &options,
        )
    }

    fn accepts(&self, file: &Path, word: &OsStr) -> Result<bool> {
        let word: Word = input::decode(word).parse().map_err(|error| match error {
            elco::Error::Parse(error) => anyhow!("<word>:{error}"),
            other => other.into(),
        })?;
        let (automaton, options) = (self.read(file)?, self.watchdog.options());
        let counterexample = (!elco::accepts(&automaton, &word, &options)?).then_some(word);
        self.answer(Answer { claim: "accepted", counterexample, accepted_by: None }, &options)
    }

    /// Runs `work` on each automaton of `files`, and `emit` on its results in order until that says no.
    pub fn work_through<T: Send + 'static>(
        &self,
        files: &[PathBuf],
        work: impl Fn(&Item, &mut Options) -> elco::Result<T> + Send + Sync + 'static,
        mut emit: impl FnMut(T) -> Result<bool>,
    ) -> Result<()> {
        let watchdog = self.watchdog.clone();
        let work = move |item: Item| {
            let mut options = watchdog.options();
            Ok((work(&item, &mut options).with_context(|| item.place())?, options.report))
        };
        let items = Items::new(files, &self.watchdog.options().limits);
        stream::for_each(items, self.watchdog.threads(), work, |(result, report)| {
            self.watchdog.writing(report.as_ref(), || emit(result))
        })
    }

    /// The same, with each result written to `output`.
    fn for_each<T: Send + 'static>(
        &self,
        files: &[PathBuf],
        mut output: Output,
        work: impl Fn(&Item, &mut Options) -> elco::Result<T> + Send + Sync + 'static,
        mut write: impl FnMut(T, &mut dyn std::io::Write) -> std::io::Result<()>,
    ) -> Result<()> {
        self.work_through(files, work, |result| output.emit(|out| write(result, out)))?;
        self.commit(output)
    }

    pub fn commit(&self, output: Output) -> Result<()> {
        self.watchdog.finish();
        output.commit()
    }

    fn transform(
        &self,
        files: &[PathBuf],
        listing: &Listing,
        change: impl Fn(&Automaton, &mut Options) -> elco::Result<Automaton> + Send + Sync + 'static,
    ) -> Result<()> {
        let work = move |item: &Item, options: &mut Options| change(&item.automaton, options);
        let output = Output::open(listing.output.as_deref())?;
        self.for_each(files, output, work, |result, out| write(&result, listing, out))
    }

    fn reshape(
        &self,
        Transform { input, shape }: &Transform,
        change: impl Fn(&Automaton, &Options) -> elco::Result<Automaton> + Send + Sync + 'static,
    ) -> Result<()> {
        let own = shape.clone();
        self.transform(&input.files, &shape.listing, move |automaton, options| {
            own.apply(options);
            change(automaton, options)
        })
    }

    fn combine(
        &self,
        files: &[PathBuf],
        shape: &Shape,
        join: fn(&[&Automaton], &Options) -> elco::Result<Automaton>,
    ) -> Result<()> {
        input::check_one_standard(files.iter().map(PathBuf::as_path))?;
        let mut output = Output::open(shape.listing.output.as_deref())?;
        let automata = files.iter().map(|file| self.read(file)).collect::<Result<Vec<_>>>()?;
        let mut options = self.watchdog.options();
        shape.apply(&mut options);
        let result = join(&Vec::from_iter(&automata), &options)?;
        self.watchdog.writing(options.report.as_ref(), || {
            output.emit(|out| write(&result, &shape.listing, out))
        })?;
        self.commit(output)
    }

    fn info(&self, files: &[PathBuf]) -> Result<()> {
        let (json, mut separator) = (self.json, "");
        let work = move |item: &Item, options: &mut Options| {
            Ok(describe(item, &elco::info(&item.automaton, options)?, json))
        };
        self.for_each(files, Output::open(None)?, work, |text: String, out| {
            write!(out, "{}{text}", std::mem::replace(&mut separator, if json { "" } else { "\n" }))
        })
    }

    fn export(
        &self,
        file: &Path,
        within: Option<&Path>,
        path: Option<&Path>,
        format: ExportFormat,
        safety: bool,
    ) -> Result<()> {
        use std::io::IsTerminal;
        if format == ExportFormat::Aig && path.is_none() && std::io::stdout().is_terminal() {
            bail!("binary AIGER is not written to a terminal; use -o, a pipe, or --format aag");
        }
        input::check_one_standard([file].into_iter().chain(within))?;
        let mut output = Output::open(path)?;
        let (automaton, options, mut bytes) =
            (self.read(file)?, self.watchdog.options(), Vec::new());
        let complement = match within {
            None => SymbolicComplement::new(&automaton, &options)?,
            Some(within) => SymbolicComplement::within(&automaton, &self.read(within)?, &options)?,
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

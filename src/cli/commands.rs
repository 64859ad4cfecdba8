//! What each subcommand does.

use super::answers::{Answer, describe, describe_circuit};
use super::args::{Args, Combine, Command, Format, Listing, Many, Shape, Transform, Two};
use super::input::{self, Item, Items, Subject};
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
        Command::Check(_)
            | Command::Empty(_)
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
        Command::Check(ref request) => return super::check::run(request, runner.json, watchdog),
        Command::Empty(Many { ref files }) => {
            return runner.ask_each(
                "empty",
                runner.items(files).with_circuits(),
                |item, options| match &item.subject {
                    Subject::Automaton(automaton) => elco::empty(automaton, options),
                    Subject::Circuit(circuit) => circuit.empty(options),
                },
            );
        }
        Command::Universal(Many { ref files }) => {
            return runner.ask_each("universal", runner.items(files), |item, options| {
                elco::universal(item.automaton(), options)
            });
        }
        Command::Included(ref two) => return runner.included(two),
        Command::Equivalent(ref two) => return runner.equivalent(two),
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

    fn read_subject(&self, file: &Path) -> Result<Subject> {
        input::subject(file, &self.watchdog.options().limits)
    }

    pub fn items(&self, files: &[PathBuf]) -> Items {
        Items::new(files, &self.watchdog.options().limits)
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
        items: Items,
        ask: fn(&Item, &Options) -> elco::Result<Verdict>,
    ) -> Result<bool> {
        let (mut output, mut all_hold) = (Output::open(None)?, None);
        let work = move |item: &Item, options: &mut Options| ask(item, options);
        self.work_through(items, work, |verdict: Verdict| {
            let counterexample = verdict.counterexample().cloned();
            let answer = Answer { claim, counterexample, accepted_by: None };
            let is_read = output.emit(|out| answer.write(self.json, out))?;
            all_hold = Some(all_hold.unwrap_or(true) && verdict.holds());
            // Without a reader, the exit code still needs the answers up to the first no.
            Ok(is_read || all_hold == Some(true))
        })?;
        all_hold.context("there is no automaton to ask about: all were cancelled with `--ABORT--`")
    }

    fn included(&self, Two { a, b }: &Two) -> Result<bool> {
        input::check_one_standard([a, b].map(PathBuf::as_path))?;
        let (left, right, options) =
            (self.read_subject(a)?, self.read(b)?, self.watchdog.options());
        let verdict = match left {
            Subject::Automaton(left) => elco::included(&left, &right, &options)?,
            Subject::Circuit(left) => left.included_in(&right, &options)?,
        };
        let counterexample = verdict.counterexample().cloned();
        self.answer(Answer { claim: "included", counterexample, accepted_by: None }, &options)
    }

    fn equivalent(&self, Two { a, b }: &Two) -> Result<bool> {
        input::check_one_standard([a, b].map(PathBuf::as_path))?;
        let (left, right, options) = (self.read(a)?, self.read(b)?, self.watchdog.options());
        let verdict = elco::equivalent(&left, &right, &options)?;
        let accepted_by = verdict
            .accepted_by()
            .map(|side| if side == Side::Left { a } else { b }.display().to_string());
        self.answer(
            Answer {
                claim: "equivalent",
                counterexample: verdict.counterexample().cloned(),
                accepted_by,
            },
            &options,
        )
    }

    fn accepts(&self, file: &Path, word: &OsStr) -> Result<bool> {
        let word: Word = input::decode(word).parse().map_err(|error| match error {
            elco::Error::Parse(error) => anyhow!("<word>:{error}"),
            other => other.into(),
        })?;
        let (subject, options) = (self.read_subject(file)?, self.watchdog.options());
        let is_accepted = match subject {
            Subject::Automaton(automaton) => elco::accepts(&automaton, &word, &options)?,
            Subject::Circuit(circuit) => circuit.accepts(&word, &options)?,
        };
        let counterexample = (!is_accepted).then_some(word);
        self.answer(Answer { claim: "accepted", counterexample, accepted_by: None }, &options)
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
            let mut options = watchdog.options();
            Ok((work(&item, &mut options).with_context(|| item.place())?, options.report))
        };
        stream::for_each(items, self.watchdog.threads(), work, |(result, report)| {
            self.watchdog.writing(report.as_ref(), || emit(result))
        })
    }

    /// The same, with each result written to `output`.
    fn for_each<T: Send + 'static>(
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

    fn transform(
        &self,
        files: &[PathBuf],
        listing: &Listing,
        change: impl Fn(&Automaton, &mut Options) -> elco::Result<Automaton> + Send + Sync + 'static,
    ) -> Result<()> {
        let work = move |item: &Item, options: &mut Options| change(item.automaton(), options);
        let output = Output::open(listing.output.as_deref())?;
        self.for_each(self.items(files), output, work, |result, out| write(&result, listing, out))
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
            Ok(match &item.subject {
                Subject::Automaton(automaton) => {
                    describe(item, &elco::info(automaton, options)?, json)
                }
                Subject::Circuit(circuit) => describe_circuit(&item.file, circuit, json),
            })
        };
        self.for_each(
            self.items(files).with_circuits(),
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
        let complement = match within.map(|file| self.read_subject(file)).transpose()? {
            None => SymbolicComplement::new(&automaton, &options)?,
            Some(Subject::Automaton(within)) => {
                SymbolicComplement::within(&automaton, &within, &options)?
            }
            Some(Subject::Circuit(within)) => {
                SymbolicComplement::within_circuit(&automaton, &within, &options)?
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

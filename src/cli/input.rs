//! Files and standard input, as automata, formulas and circuits.

use super::answers;
use anyhow::{Context, Result, anyhow};
use elco::{
    Automaton, Circuit, Error, Given, Language, Limits, Ltl, Options, Property, Reader, SignalMap,
    Syntax,
};
use std::borrow::Cow;
use std::collections::VecDeque;
use std::ffi::{OsStr, OsString};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

type Source = Reader<Box<dyn Read + Send>>;

pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn check_one_standard<'p>(paths: impl IntoIterator<Item = &'p Path>) -> Result<()> {
    let count = paths.into_iter().filter(|path| is_standard(path)).count();
    anyhow::ensure!(count <= 1, "only one of the automata can come from standard input");
    Ok(())
}

pub fn name(path: &Path) -> String {
    if is_standard(path) { "<stdin>".into() } else { path.display().to_string() }
}

/// An argument in UTF-8 or else Latin-1, as names in files are.
pub fn decode(argument: &OsStr) -> String {
    let pieces = argument.as_encoded_bytes().utf8_chunks().flat_map(|chunk| {
        chunk.valid().chars().chain(chunk.invalid().iter().map(|&byte| char::from(byte)))
    });
    pieces.collect()
}

/// A file, standard input, or the text of a `-f`.
#[derive(Clone)]
pub enum Origin {
    File(PathBuf),
    Text(String),
}

impl Origin {
    /// All `files`, and then all `formulas`.
    pub fn all(files: &[PathBuf], formulas: &[OsString]) -> Vec<Self> {
        let texts = formulas.iter().map(|text| Self::Text(decode(text)));
        files.iter().cloned().map(Self::File).chain(texts).collect()
    }

    fn name(&self) -> String {
        if let Self::File(path) = self { name(path) } else { "<formula>".into() }
    }

    fn has_extension(&self, wanted: &str) -> bool {
        let Self::File(path) = self else { return false };
        let name = path.to_string_lossy().to_ascii_lowercase();
        name.strip_suffix(".gz").unwrap_or(&name).ends_with(wanted)
    }

    fn source(&self) -> Result<Box<dyn Read + Send>> {
        Ok(match self {
            Self::Text(text) => Box::new(std::io::Cursor::new(text.clone())),
            Self::File(path) if is_standard(path) => Box::new(std::io::stdin()),
            Self::File(path) => Box::new(
                std::fs::File::open(path)
                    .with_context(|| format!("{}: cannot open", name(path)))?,
            ),
        })
    }

    fn open(&self, limits: &Limits) -> Result<Source> {
        let reader = Reader::with_limits(self.source()?, limits.clone());
        let is_ltl = matches!(self, Self::Text(_))
            || self.has_extension(".ltl")
            || self.has_extension(".pltl");
        Ok(if is_ltl { reader.expecting_formulas() } else { reader })
    }

    fn locate(&self, error: Error) -> anyhow::Error {
        match error {
            Error::Parse(error) => anyhow!("{}:{error}", self.name()),
            Error::Io(_) => {
                anyhow::Error::new(error).context(format!("{}: cannot read", self.name()))
            }
            other => anyhow::Error::new(other).context(self.name()),
        }
    }
}

/// The first automaton in `path`. The rest is not read.
pub fn first(path: &Path, limits: &Limits) -> Result<Automaton> {
    let origin = Origin::File(path.into());
    let first = origin.open(limits)?.next().transpose().map_err(|error| origin.locate(error))?;
    first.with_context(|| format!("{}: all automata were cancelled with `--ABORT--`", name(path)))
}

pub enum Subject {
    Automaton(Box<Automaton>),
    Formula(Box<Ltl>),
    Circuit(Arc<Circuit>),
}

impl Subject {
    pub fn given(&self) -> Given<'_> {
        self.circuit().map_or_else(|| self.property().into(), |circuit| Given::circuit(circuit))
    }

    pub fn circuit(&self) -> Option<&Arc<Circuit>> {
        if let Self::Circuit(circuit) = self { Some(circuit) } else { None }
    }

    pub fn property(&self) -> Property<'_> {
        match self {
            Self::Automaton(automaton) => Property::Automaton(automaton),
            Self::Formula(formula) => Property::Formula(formula),
            Self::Circuit(circuit) => Property::Circuit(circuit),
        }
    }

    /// The same as an automaton. Of `options`, the shape is left to the result of the command.
    pub fn listed(&self, options: &Options) -> elco::Result<Cow<'_, Automaton>> {
        let mut plain = Options::default();
        (plain.limits, plain.report) = (options.limits.clone(), options.report.clone());
        (plain.reduce, plain.max_colours) = (options.reduce, 0);
        match self {
            Self::Automaton(automaton) => Ok(Cow::Borrowed(automaton)),
            _ => Language::from(self.property()).to_automaton(&plain).map(Cow::Owned),
        }
    }
}

/// An automaton of a stream, a formula or a circuit, and where it stands.
pub struct Item {
    pub subject: Subject,
    pub file: String,
    /// From 1 in each file.
    pub number: usize,
    pub line: usize,
}

impl Item {
    pub fn place(&self) -> String {
        match self.subject {
            Subject::Automaton(_) => {
                format!("{}:{}: automaton {}", self.file, self.line, self.number)
            }
            Subject::Formula(_) => format!("{}: formula {}", self.file, self.number),
            Subject::Circuit(_) => self.file.clone(),
        }
    }

    pub fn property(&self) -> Property<'_> {
        self.subject.property()
    }

    /// How an answer names it. Of a formula, only the conjuncts at these positions may be meant.
    pub fn source(&self, positions: &[usize]) -> answers::Source {
        let (mut formula, mut conjuncts) = (None, Vec::new());
        if let Subject::Formula(own) = &self.subject {
            let all = own.conjuncts();
            let some = positions.iter().filter(|_| positions.len() < all.len());
            (formula, conjuncts) =
                (Some(own.to_string()), some.map(|&at| all[at].to_string()).collect());
        }
        let name = self.property().name().map(str::to_owned);
        answers::Source { file: self.file.clone(), number: self.number, name, formula, conjuncts }
    }
}

/// What an input may be, beside automata.
#[derive(Clone)]
pub struct Reading {
    limits: Limits,
    /// `None` if formulas and circuits are an error.
    syntax: Option<Syntax>,
    /// That whose signals formulas speak of.
    circuit: Option<Arc<Circuit>>,
    /// Names for a circuit that is read.
    maps: Vec<SignalMap>,
}

impl Reading {
    pub fn new(limits: Limits, syntax: Option<Syntax>) -> Self {
        Self { limits, syntax, circuit: None, maps: Vec::new() }
    }

    pub fn with_maps(self, files: &[PathBuf]) -> Result<Self> {
        let read = |file: &PathBuf| {
            let origin = Origin::File(file.clone());
            SignalMap::read(origin.source()?).map_err(|error| origin.locate(error))
        };
        Ok(Self { maps: files.iter().map(read).collect::<Result<_>>()?, ..self })
    }

    pub fn about(self, circuit: Option<&Arc<Circuit>>) -> Self {
        Self { circuit: circuit.cloned(), ..self }
    }

    pub fn items(self, origins: Vec<Origin>) -> Items {
        let (origins, ready) = (origins.into_iter(), VecDeque::new());
        Items { origins, current: None, ready, texts: 0, reading: self }
    }

    /// The one thing that `origin` holds.
    pub fn single(&self, origin: &Origin) -> Result<Subject> {
        let mut reader = origin.open(&self.limits)?;
        let all = match self.whole(&mut reader, origin) {
            Ok(None) => reader.single().map(|one| vec![Subject::Automaton(Box::new(one))]),
            other => other.map(Option::unwrap_or_default),
        };
        let [one] = <[_; 1]>::try_from(all.map_err(|error| origin.locate(error))?).map_err(|all| {
            let (name, count) = (origin.name(), all.len());
            anyhow!("{name}: expected one formula, but it holds {count}; join them with `&`, or use check")
        })?;
        Ok(one)
    }

    /// A circuit or formulas, which are read at once.
    fn whole(&self, reader: &mut Source, origin: &Origin) -> elco::Result<Option<Vec<Subject>>> {
        let syntax = match self.syntax {
            Some(Syntax::Auto) if self.circuit.is_none() && origin.has_extension(".pltl") => {
                Syntax::Names
            }
            Some(syntax) => syntax,
            None => return Ok(None),
        };
        if let Some(circuit) = reader.circuit()? {
            return Ok(Some(vec![Subject::Circuit(Arc::new(circuit))]));
        }
        let formulas = reader.formulas(self.circuit.as_deref(), syntax)?;
        Ok(formulas.map(|all| all.into_iter().map(|one| Subject::Formula(Box::new(one))).collect()))
    }
}

/// What several inputs hold, in order.
pub struct Items {
    origins: std::vec::IntoIter<Origin>,
    current: Option<(Origin, Source)>,
    ready: VecDeque<Item>,
    /// The formulas of `-f` so far, which are numbered as one file.
    texts: usize,
    reading: Reading,
}

impl Items {
    /// Whether another item seems to follow, as far as is known without waiting.
    pub fn has_more(&self) -> bool {
        self.origins.len() + self.ready.len() > 0
            || self.current.as_ref().is_some_and(|(_, reader)| reader.has_more_buffered())
    }

    fn begin(&mut self, origin: Origin) -> Result<()> {
        let maps = self.reading.maps.iter().cloned();
        let mut reader = maps.fold(origin.open(&self.reading.limits)?, Reader::with_map);
        let whole = self.reading.whole(&mut reader, &origin).map_err(|error| match origin {
            Origin::Text(_) if self.texts > 0 => {
                origin.locate(error).context(format!("formula {}", self.texts + 1))
            }
            _ => origin.locate(error),
        })?;
        let Some(subjects) = whole else {
            self.current = Some((origin, reader));
            return Ok(());
        };
        let mut first = 1;
        if let Origin::Text(_) = origin {
            (first, self.texts) = (1 + self.texts, self.texts + subjects.len());
        }
        let item = |(number, subject)| Item { subject, file: origin.name(), number, line: 1 };
        self.ready.extend((first..).zip(subjects).map(item));
        Ok(())
    }
}

impl Iterator for Items {
    type Item = Result<Item>;

    fn next(&mut self) -> Option<Result<Item>> {
        loop {
            if let Some(item) = self.ready.pop_front() {
                return Some(Ok(item));
            }
            if let Some((origin, reader)) = &mut self.current
                && let Some(read) = reader.next()
            {
                let (number, line) = (reader.automaton_number(), reader.automaton_line());
                let subject = read.map(|automaton| Subject::Automaton(Box::new(automaton)));
                let item = |subject| Item { subject, file: origin.name(), number, line };
                return Some(subject.map(item).map_err(|error| origin.locate(error)));
            }
            self.current = None;
            let origin = self.origins.next()?;
            if let Err(error) = self.begin(origin) {
                return Some(Err(error));
            }
        }
    }
}

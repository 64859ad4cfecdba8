//! Files and standard input, as automata and circuits.

use anyhow::{Context, Result, anyhow};
use elco::{Automaton, Circuit, Error, Given, Limits, Reader};
use std::ffi::OsStr;
use std::io::Read;
use std::path::{Path, PathBuf};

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

fn open(path: &Path, limits: &Limits) -> Result<Source> {
    let source: Box<dyn Read + Send> = match is_standard(path) {
        true => Box::new(std::io::stdin()),
        false => Box::new(
            std::fs::File::open(path).with_context(|| format!("{}: cannot open", name(path)))?,
        ),
    };
    Ok(Reader::with_limits(source, limits.clone()))
}

fn locate(error: Error, path: &Path) -> anyhow::Error {
    match error {
        Error::Parse(error) => anyhow!("{}:{error}", name(path)),
        Error::Io(_) => anyhow::Error::new(error).context(format!("{}: cannot read", name(path))),
        other => anyhow::Error::new(other).context(name(path)),
    }
}

/// The one automaton in `path`.
pub fn single(path: &Path, limits: &Limits) -> Result<Automaton> {
    open(path, limits)?.single().map_err(|error| locate(error, path))
}

/// The first automaton in `path`. The rest is not read.
pub fn first(path: &Path, limits: &Limits) -> Result<Automaton> {
    let first = open(path, limits)?.next().transpose().map_err(|error| locate(error, path))?;
    first.with_context(|| format!("{}: all automata were cancelled with `--ABORT--`", name(path)))
}

pub enum Subject {
    Automaton(Box<Automaton>),
    Circuit(Box<Circuit>),
}

impl Subject {
    pub fn given(&self) -> Given<'_> {
        match self {
            Self::Automaton(automaton) => Given::automata([&**automaton]),
            Self::Circuit(circuit) => Given::circuit(circuit),
        }
    }

    pub fn circuit(&self) -> Option<&Circuit> {
        if let Self::Circuit(circuit) = self { Some(circuit) } else { None }
    }
}

/// The circuit in `path`, or else its one automaton.
pub fn subject(path: &Path, limits: &Limits) -> Result<Subject> {
    let mut reader = open(path, limits)?;
    let read = reader.circuit().and_then(|circuit| match circuit {
        Some(circuit) => Ok(Subject::Circuit(Box::new(circuit))),
        None => Ok(Subject::Automaton(Box::new(reader.single()?))),
    });
    read.map_err(|error| locate(error, path))
}

/// An automaton of a stream, or a circuit, and where it stands.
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
            Subject::Circuit(_) => self.file.clone(),
        }
    }

    /// For an item of a stream that is not [`with_circuits`](Items::with_circuits).
    pub fn automaton(&self) -> &Automaton {
        let Subject::Automaton(automaton) = &self.subject else {
            unreachable!("circuits were not asked for")
        };
        automaton
    }

    pub fn into_automaton(self) -> Automaton {
        let Subject::Automaton(automaton) = self.subject else {
            unreachable!("circuits were not asked for")
        };
        *automaton
    }
}

/// The automata of several files, in order.
pub struct Items {
    files: std::vec::IntoIter<PathBuf>,
    current: Option<(PathBuf, Source)>,
    limits: Limits,
    takes_circuits: bool,
}

impl Items {
    pub fn new(files: &[PathBuf], limits: &Limits) -> Self {
        let files = if files.is_empty() { vec!["-".into()] } else { files.to_vec() };
        Self {
            files: files.into_iter(),
            current: None,
            limits: limits.clone(),
            takes_circuits: false,
        }
    }

    /// Otherwise a circuit is an error.
    pub fn with_circuits(self) -> Self {
        Self { takes_circuits: true, ..self }
    }

    /// Whether another automaton seems to follow, as far as is known without waiting.
    pub fn has_more(&self) -> bool {
        self.files.len() > 0
            || self.current.as_ref().is_some_and(|(_, reader)| reader.has_more_buffered())
    }
}

impl Iterator for Items {
    type Item = Result<Item>;

    fn next(&mut self) -> Option<Result<Item>> {
        loop {
            if let Some((path, reader)) = &mut self.current
                && let Some(read) = next_subject(reader, self.takes_circuits)
            {
                let (number, line) = (reader.automaton_number(), reader.automaton_line());
                let item = |subject| Item { subject, file: name(path), number, line };
                return Some(read.map(item).map_err(|error| locate(error, path)));
            }
            let path = self.files.next()?;
            match open(&path, &self.limits) {
                Ok(reader) => self.current = Some((path, reader)),
                Err(error) => return Some(Err(error)),
            }
        }
    }
}

fn next_subject(reader: &mut Source, takes_circuits: bool) -> Option<elco::Result<Subject>> {
    match takes_circuits.then(|| reader.circuit().transpose()).flatten() {
        Some(read) => Some(read.map(|circuit| Subject::Circuit(Box::new(circuit)))),
        None => Some(reader.next()?.map(|automaton| Subject::Automaton(Box::new(automaton)))),
    }
}

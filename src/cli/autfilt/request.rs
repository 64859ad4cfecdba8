//! The arguments of autfilt that elco knows. Any other is refused.

use crate::cli::input::decode;
use anyhow::{Result, anyhow, bail, ensure};
use lexopt::Arg::{Long, Short, Value};
use lexopt::Parser;
use std::ffi::OsString;
use std::path::PathBuf;

pub const HELP: &str = "\
Usage: elco autfilt [OPTION...] [FILE...]

Stands in for Spot's autfilt, also when this program is called by that name.
Each automaton goes through these steps, in this order:

  keep it if    --is-empty  --included-in=F  --equivalent-to=F  --intersect=F  -v
  change it     --remove-ap=P[=0|=1],...  --product=F  --product-or=F  --complement
  shape it      -G  --gba  -b  -B  -M  -P  -p  (parity is `max even`)
                -D  --small  -a  -C  -S  --low  --medium  --high
  write it      -o OUT  --hoaf[=tvs1]  -q  -c

Input comes from each FILE or -F FILE, or else from standard input.
Exit codes: 0 an automaton was kept, 1 none was, 2 an error or a limit.
";

#[derive(Default)]
pub struct Request {
    /// Help or the version, to print instead of any work.
    pub notice: Option<String>,
    pub files: Vec<PathBuf>,
    pub is_empty: bool,
    pub included_in: Vec<PathBuf>,
    pub equivalent_to: Option<PathBuf>,
    pub intersect: Option<PathBuf>,
    pub invert: bool,
    pub removed: Vec<Removal>,
    pub product_and: Vec<PathBuf>,
    pub product_or: Vec<PathBuf>,
    pub complement: bool,
    /// `None` if no option asks for any.
    pub shape: Option<Shape>,
    pub marks_on_edges: bool,
    pub output: Option<PathBuf>,
    pub print: Print,
}

pub struct Removal {
    pub name: String,
    /// Without one, either value will do.
    pub value: Option<bool>,
}

#[derive(Clone, Copy, Default)]
pub struct Shape {
    pub kind: Kind,
    pub prefers_deterministic: bool,
    pub complete: bool,
    pub state_based: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Kind {
    #[default]
    Generic,
    GeneralizedBuchi,
    Buchi,
    Parity,
    Monitor,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Print {
    #[default]
    Automata,
    Count,
    Nothing,
}

impl Request {
    pub fn parse(arguments: &[OsString]) -> Result<Self> {
        let (mut request, mut parser) = (Self::default(), Parser::from_args(arguments));
        while let Some(argument) = parser.next()? {
            match argument {
                Value(file) => request.files.push(file.into()),
                Short(letter) => request.take(&format!("-{letter}"), &mut parser)?,
                Long(name) => request.take(&format!("--{name}"), &mut parser)?,
            }
        }
        Ok(request)
    }

    /// Of two options that exclude each other, the later one counts.
    fn take(&mut self, option: &str, parser: &mut Parser) -> Result<()> {
        let mut once = |slot: &mut Option<PathBuf>| {
            ensure!(slot.replace(parser.value()?.into()).is_none(), "{option} is given twice");
            Ok(())
        };
        match option {
            "--equivalent-to" => once(&mut self.equivalent_to)?,
            "--intersect" => once(&mut self.intersect)?,
            "--included-in" => self.included_in.push(parser.value()?.into()),
            "--is-empty" => self.is_empty = true,
            "-v" | "--invert-match" => self.invert = true,
            "--remove-ap" => self.removed.extend(removals(&decode(&parser.value()?))?),
            "--product" | "--product-and" => self.product_and.push(parser.value()?.into()),
            "--product-or" => self.product_or.push(parser.value()?.into()),
            "--complement" => self.complement = true,
            "-F" | "--file" => self.files.push(parser.value()?.into()),
            "-o" | "--output" => self.output = Some(plain_name(parser.value()?)?),
            "-q" | "--quiet" => self.print = Print::Nothing,
            "-c" | "--count" => self.print = Print::Count,
            "-H" | "--hoaf" => self.take_format(&joined_value(parser))?,
            "--help" => self.notice = Some(HELP.into()),
            "--version" => {
                self.notice = Some(format!("autfilt (elco) {}\n", env!("CARGO_PKG_VERSION")));
            }
            _ => self.shape.get_or_insert_default().take(option, parser)?,
        }
        Ok(())
    }

    fn take_format(&mut self, letters: &str) -> Result<()> {
        self.print = Print::Automata;
        for letter in letters.chars() {
            match letter {
                't' | 's' => self.marks_on_edges = letter == 't',
                // The version of HOA, and more `properties:`, which no reader may rely on.
                '1' | 'v' => {}
                _ => bail!("--hoaf={letters} is not supported; elco knows t, s, v and 1"),
            }
        }
        Ok(())
    }
}

impl Shape {
    fn take(&mut self, option: &str, parser: &mut Parser) -> Result<()> {
        match option {
            "-G" | "--generic" => self.kind = Kind::Generic,
            "--gba" | "--tgba" => self.kind = Kind::GeneralizedBuchi,
            "-b" | "--buchi" | "--Buchi" => self.kind = Kind::Buchi,
            "-B" | "--ba" | "--sba" => (self.kind, self.state_based) = (Kind::Buchi, true),
            "-M" | "--monitor" => self.kind = Kind::Monitor,
            "-P" | "--parity" | "-p" | "--colored-parity" => {
                let style = joined_value(parser);
                let is_met = ["", "any", "max", "even", "max even"].contains(&style.as_str());
                ensure!(is_met, "{option} {style:?} is not supported; elco's parity is `max even`");
                self.kind = Kind::Parity;
            }
            "-D" | "--deterministic" => self.prefers_deterministic = true,
            "--small" | "-a" | "--any" => self.prefers_deterministic = false,
            "-C" | "--complete" => self.complete = true,
            "-S" | "--sbacc" | "--state-based-acceptance" => self.state_based = true,
            // They promise nothing about the result, and elco has one level of effort.
            "--low" | "--medium" | "--high" => {}
            _ => bail!("{option} is not supported; `elco autfilt --help` lists what is"),
        }
        Ok(())
    }
}

/// An optional value counts only in the same argument, as in `-p"max even"`.
fn joined_value(parser: &mut Parser) -> String {
    parser.optional_value().map(|value| decode(&value)).unwrap_or_default()
}

/// autfilt reads `%` and a leading `>>` as instructions.
fn plain_name(name: OsString) -> Result<PathBuf> {
    let text = name.to_string_lossy();
    ensure!(!text.contains('%') && !text.starts_with(">>"), "-o with % or >> is not supported");
    Ok(name.into())
}

/// Reads `a,"x, y"=0,b=1`.
fn removals(list: &str) -> Result<Vec<Removal>> {
    let fault = || {
        anyhow!(
            "--remove-ap={list}: expected names with commas between, each with =0, =1 or nothing"
        )
    };
    let (mut rest, mut found) = (list.trim_start(), Vec::new());
    while !rest.is_empty() {
        let (name, after) = split_name(rest).ok_or_else(fault)?;
        let (assignment, next) = after.split_once(',').unwrap_or((after, ""));
        let value = match assignment.replace(' ', "").as_str() {
            "" => None,
            "=0" => Some(false),
            "=1" => Some(true),
            _ => return Err(fault()),
        };
        found.push(Removal { name, value });
        rest = next.trim_start();
    }
    Ok(found)
}

fn split_name(text: &str) -> Option<(String, &str)> {
    let Some(quoted) = text.strip_prefix('"') else {
        let (name, rest) = text.split_at(text.find([',', '=']).unwrap_or(text.len()));
        return (!name.is_empty()).then(|| (name.trim_end().into(), rest));
    };
    let (mut name, mut characters) = (String::new(), quoted.chars());
    loop {
        match characters.next()? {
            '"' => return Some((name, characters.as_str())),
            '\\' => name.push(characters.next()?),
            other => name.push(other),
        }
    }
}

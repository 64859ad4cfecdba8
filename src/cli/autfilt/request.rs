//! The arguments of autfilt that elco knows. Any other is refused.

use super::spelling::{completed, long_option};
use super::template::Template;
use crate::cli::input::decode;
use crate::cli::lists::assignments;
use anyhow::{Context, Result, anyhow, bail, ensure};
use elco::{Acceptance, Replacement, Structure, Word};
use lexopt::Arg::{Long, Short, Value};
use lexopt::Parser;
use std::ffi::OsString;
use std::path::PathBuf;

pub const HELP: &str = "\
Usage: elco autfilt [OPTION...] [FILE...]

Stands in for Spot's autfilt, also when this program is called by that name.
Each automaton goes through these steps, in this order:

  keep it if    --is-empty  --included-in=F  --equivalent-to=F  --intersect=F
                --accept-word=W  --reject-word=W  --is-deterministic  --is-complete
                --is-semi-deterministic  --is-weak  --is-inherently-weak
                --is-very-weak  --is-alternating  -v
  change it     --remove-ap=P[=0|=1],...  --product=F  --product-or=F  --complement
  shape it      -G  --gba  -b  -B  -M  -P[STYLE]  -p[STYLE]
                -D  --small  -a  -C  -S  --low  --medium  --high
  write it      -o OUT  --hoaf[=tvs1]  --dot  --stats=FORMAT  --name=FORMAT  -q  -c  -n N

STYLE is any, or min or max, or odd or even, or one of each. A long option may be cut short.
In FORMAT, these describe the result, and as capitals the input:

  %s states  %e edges  %t transitions  %c SCCs  %n nondeterministic states  %a colours
  %g condition  %x propositions  %d deterministic  %p complete  %u alternating  %m name
  %w an accepted word  %h HOA on a line; and %F file  %l results so far  %r seconds  %%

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
    /// Each with whether it must be accepted.
    pub words: Vec<(Word, bool)>,
    pub traits: Vec<fn(&Structure) -> bool>,
    pub is_alternating: bool,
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
    pub name: Option<Template>,
    pub max_count: Option<usize>,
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
    Parity(Acceptance),
    Monitor,
}

#[derive(Clone, Default)]
pub enum Print {
    #[default]
    Hoa,
    Dot,
    Stats(Template),
    Count,
    Nothing,
}

impl Print {
    pub fn shows_results(&self) -> bool {
        !matches!(self, Self::Count | Self::Nothing)
    }
}

/// Where a style leaves a choice, `max` and `even` are taken.
const PARITY_STYLES: [(&str, Acceptance); 13] = [
    ("any", Acceptance::Parity),
    ("max", Acceptance::Parity),
    ("even", Acceptance::Parity),
    ("max even", Acceptance::Parity),
    ("even max", Acceptance::Parity),
    ("odd", Acceptance::ParityMaxOdd),
    ("max odd", Acceptance::ParityMaxOdd),
    ("odd max", Acceptance::ParityMaxOdd),
    ("min", Acceptance::ParityMinEven),
    ("min even", Acceptance::ParityMinEven),
    ("even min", Acceptance::ParityMinEven),
    ("min odd", Acceptance::ParityMinOdd),
    ("odd min", Acceptance::ParityMinOdd),
];

impl Request {
    pub fn parse(arguments: &[OsString]) -> Result<Self> {
        let (mut request, mut parser) = (Self::default(), Parser::from_args(arguments));
        while let Some(argument) = parser.next()? {
            match argument {
                Value(file) => request.files.push(file.into()),
                Short(letter) => request.take(&format!("-{letter}"), &mut parser)?,
                Long(name) => request.take(&format!("--{}", long_option(name)?), &mut parser)?,
            }
        }
        Ok(request)
    }

    /// Of two options that exclude each other, the later one counts.
    fn take(&mut self, option: &str, parser: &mut Parser) -> Result<()> {
        match option {
            "--equivalent-to" => {
                let earlier = self.equivalent_to.replace(parser.value()?.into());
                ensure!(earlier.is_none(), "{option} is given twice");
            }
            "--intersect" => self.intersect = Some(parser.value()?.into()),
            "--included-in" => self.included_in.push(parser.value()?.into()),
            "--is-empty" => self.is_empty = true,
            "--is-deterministic" => self.traits.push(|own| own.deterministic),
            "--is-complete" => self.traits.push(|own| own.complete),
            "--is-semi-deterministic" => self.traits.push(|own| own.semi_deterministic),
            "--is-weak" => self.traits.push(|own| own.weak),
            "--is-inherently-weak" => self.traits.push(|own| own.inherently_weak),
            "--is-very-weak" => self.traits.push(|own| own.very_weak),
            "--has-univ-branching" => self.is_alternating = true,
            "--accept-word" | "--reject-word" => {
                let word = decode(&parser.value()?).parse().with_context(|| option.to_owned())?;
                self.words.push((word, option == "--accept-word"));
            }
            "-n" | "--max-count" => {
                let count = decode(&parser.value()?).parse();
                self.max_count = Some(count.map_err(|_| anyhow!("{option} takes a whole number"))?);
            }
            "--name" => self.name = Some(Template::parse(option, &decode(&parser.value()?))?),
            "--stats" => {
                let format = decode(&parser.value()?);
                ensure!(!format.is_empty(), "the format of --stats is empty");
                self.print = Print::Stats(Template::parse(option, &format)?);
            }
            "-d" | "--dot" => {
                // Its letters choose a style of drawing, and elco has one.
                joined_value(parser);
                self.print = Print::Dot;
            }
            "-v" | "--invert-match" => self.invert = true,
            "--remove-ap" => self.removed.extend(removals(&decode(&parser.value()?))?),
            "--product" => self.product_and.push(parser.value()?.into()),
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
        self.print = Print::Hoa;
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
            "--gba" => self.kind = Kind::GeneralizedBuchi,
            "-b" | "--buchi" => self.kind = Kind::Buchi,
            "-B" | "--ba" => (self.kind, self.state_based) = (Kind::Buchi, true),
            "-M" | "--monitor" => self.kind = Kind::Monitor,
            "-P" | "--parity" | "-p" | "--colored-parity" => {
                let style = Some(joined_value(parser)).filter(|style| !style.is_empty());
                let style = style.as_deref().unwrap_or("any");
                self.kind =
                    Kind::Parity(completed(style, &PARITY_STYLES, &format!("{option} {style:?}"))?);
            }
            "-D" | "--deterministic" => self.prefers_deterministic = true,
            "--small" | "-a" | "--any" => self.prefers_deterministic = false,
            "-C" | "--complete" => self.complete = true,
            "-S" | "--sbacc" => self.state_based = true,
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
    let removal = |(name, value)| match value {
        None => Some(Removal { name, value: None }),
        Some(Replacement::Constant(value)) => Some(Removal { name, value: Some(value) }),
        Some(_) => None,
    };
    assignments(list).and_then(|all| all.into_iter().map(removal).collect()).ok_or_else(fault)
}

//! The command line.

use super::values::{
    ACCEPTANCES, ALGORITHMS, ENGINES, EXPORT_FORMATS, SYNTAXES, bytes, choice, seconds, threads,
};
use clap::{Parser, Subcommand, ValueEnum, ValueHint};
use elco::{Acceptance, Algorithm, Engine, ExportFormat, Options, Syntax};
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  elco complement a.hoa -o not-a.hoa
  elco complement a.hoa --acceptance buchi --state-based
  elco check design.aig -f 'G(request -> F grant)' --reset rst
  elco check requirements.ltl --audit
  elco included system.hoa property.hoa --timeout 60
  elco accepts a.hoa 'a & !b; cycle{!a & b}'
  elco export a.hoa --format aig --safety -o a.aig

Input is HOA, .ba, LTL or AIGER, plain or gzipped. No file, or -, means standard input.
Exit codes: 0 done or yes, 1 no, 2 bad usage or input, 3 a limit was reached, 4 a fault in elco.";

/// Complements, combines and reduces Emerson-Lei omega-automata, and decides emptiness, universality, inclusion and equivalence
#[derive(Parser, Debug)]
#[command(name = "elco", version, after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

impl Args {
    /// The arguments of this process. Those meant for autfilt are passed on unread.
    pub fn of_process() -> Self {
        let mut words: Vec<OsString> = std::env::args_os().collect();
        if words
            .first()
            .and_then(|program| Path::new(program).file_stem())
            .is_some_and(|name| name == "autfilt")
        {
            words.splice(..1, ["elco".into(), "autfilt".into()]);
        }
        let is_the_command = |&at: &usize| {
            words[at] == "autfilt"
                && Self::try_parse_from(&words[..=at])
                    .is_ok_and(|args| matches!(args.command, Command::Autfilt { .. }))
        };
        if let Some(at) = (1..words.len()).find(is_the_command) {
            words.insert(at + 1, "--".into());
        }
        Self::parse_from(words)
    }
}

#[derive(Subcommand, Debug)]
#[command(defer = true)]
pub enum Command {
    /// Write the complement of each automaton
    #[command(after_help = "Examples:
  elco complement a.hoa -o not-a.hoa
  elco complement a.hoa --algorithm or-fin --no-reduce --names --format dot | dot -Tsvg > a.svg")]
    Complement(Transform),
    /// Write each automaton, formula or circuit as an automaton, as small as elco can make it
    #[command(
        after_help = "Examples:\n  elco reduce a.hoa --deterministic --acceptance parity\n  elco reduce -f 'G(request -> F grant)'"
    )]
    Reduce(Transform),
    /// Write an automaton for the words that all accept
    #[command(after_help = "Example:\n  elco intersect a.hoa b.hoa c.hoa -o all.hoa")]
    Intersect(Transform),
    /// Write an automaton for the words that any accepts
    #[command(after_help = "Example:\n  elco union a.hoa b.hoa --acceptance buchi")]
    Union(Transform),
    /// Write an automaton for the words of A that B rejects
    #[command(after_help = "Example:\n  elco difference program.hoa proved.hoa -o rest.hoa")]
    Difference {
        #[command(flatten)]
        two: Two,
        #[command(flatten)]
        shape: Shape,
    },
    /// Write each automaton with some propositions hidden: any values of them may make a word accepted
    #[command(after_help = "Example:\n  elco project a.hoa --hide x,y")]
    Project {
        /// The propositions or buses to hide. A name with a comma is given as it is
        #[arg(long, required = true, value_name = "P,Q")]
        hide: Vec<OsString>,
        #[command(flatten)]
        transform: Transform,
    },
    /// Write each automaton with some propositions replaced, all at once
    #[command(
        after_help = "Examples:\n  elco rename a.hoa --map 'x=y,y=x,z=!x,reset=0'\n  elco rename design.aig --suffix _2 --format aig -o copy.aig"
    )]
    Rename {
        /// NEW is a name, !name, 0 or 1. A name with a comma or an = goes in double quotes
        #[arg(long, required_unless_present = "suffix", value_name = "OLD=NEW,...")]
        map: Vec<OsString>,
        /// First put this on every name, before any index, as for a second copy of a design
        #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_hint = ValueHint::Other)]
        suffix: Option<OsString>,
        #[command(flatten)]
        transform: Transform,
    },
    /// Does each property hold for a circuit, or for formulas or automata that all hold?
    #[command(after_help = "Examples:
  elco check design.aig properties.ltl --assume environment.hoa --reset rst
  elco check design.aig -f 'G(count <= 8)'
  elco check design.aig          # its own bad state and justice properties
  elco check design.aig --map design.aim --only b1 --table
  elco check requirements.ltl    # can they all hold together?")]
    Check(Check),
    /// Does each automaton or circuit accept no word?
    #[command(after_help = "Example:\n  elco empty a.hoa")]
    Empty {
        #[command(flatten)]
        input: Many,
        #[command(flatten)]
        files: Files,
    },
    /// Does each automaton accept every word?
    #[command(after_help = "Example:\n  elco universal a.hoa --engine symbolic --stats")]
    Universal {
        #[command(flatten)]
        input: Many,
        #[command(flatten)]
        reasons: Reasons,
    },
    /// Does B accept every word of A?
    #[command(after_help = "Example:\n  elco included system.hoa property.hoa --timeout 60")]
    Included {
        #[command(flatten)]
        two: Two,
        #[command(flatten)]
        reasons: Reasons,
    },
    /// Do A and B accept the same words?
    #[command(after_help = "Example:\n  elco equivalent old.hoa new.hoa --json")]
    Equivalent {
        #[command(flatten)]
        two: Two,
        #[command(flatten)]
        files: Files,
    },
    /// Does the automaton or circuit accept the word?
    #[command(after_help = "Example:\n  elco accepts a.hoa 'a & !b; cycle{!a & b; \"x > 1\" & a}'")]
    Accepts {
        /// The automaton, formula or circuit
        file: PathBuf,
        /// A prefix and a cycle, such as 'a & !b; cycle{!a & b}'
        #[arg(value_hint = ValueHint::Other)]
        word: OsString,
        #[command(flatten)]
        files: Files,
    },
    /// Write the complement as a circuit or as BDDs, without exploring it
    #[command(after_help = "Example:
  elco export a.hoa --format aig --safety -o a.aig && berkeley-abc -c 'read a.aig; pdr'")]
    Export {
        #[command(flatten)]
        input: One,
        /// Write to this file, which is replaced only on success
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// Keep only the words of this automaton or circuit, so that the export is empty if it is included in FILE
        #[arg(long, value_name = "A")]
        within: Option<PathBuf>,
        /// What to write
        #[arg(long, value_parser = choice(EXPORT_FORMATS))]
        format: ExportFormat,
        /// One plain output that can be raised exactly when the input is not universal
        #[arg(long)]
        safety: bool,
    },
    /// Write an equivalent elevator automaton for each automaton
    #[command(after_help = "Example:\n  elco elevatorize a.hoa | elco info")]
    Elevatorize {
        #[command(flatten)]
        input: Many,
        #[command(flatten)]
        listing: Listing,
    },
    /// Describe each automaton: sizes, condition and kinds of SCC. Of a circuit, its sizes
    #[command(after_help = "Example:\n  elco info *.hoa --json")]
    Info(Many),
    /// Stand in for Spot's autfilt, as when this program is called by that name
    #[command(
        disable_help_flag = true,
        after_help = "Example:\n  elco autfilt --small -B --complement a.hoa"
    )]
    Autfilt {
        /// The arguments of autfilt, which `elco autfilt --help` lists
        arguments: Vec<OsString>,
    },
    /// Be the engine `aiger suprove` or `aiger aigbmc` of SymbiYosys
    #[command(after_help = "Example:\n  sby --suprove 'elco sby' --aigbmc 'elco sby' design.sby")]
    Sby(Sby),
    /// Write a completion script for a shell
    #[command(after_help = "Example:\n  source <(elco completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(clap::Args, Debug)]
pub struct Check {
    /// An AIGER circuit, or formulas or automata that all hold
    #[arg(required_unless_present = "formulas")]
    pub given: Option<PathBuf>,
    /// Formulas or automata
    pub properties: Option<PathBuf>,
    /// One more property. With no GIVEN, one more requirement
    #[arg(short = 'f', long = "formula", value_name = "FORMULA", value_hint = ValueHint::Other)]
    pub formulas: Vec<OsString>,
    /// This input is active in one first step and never again, and properties start after that step. !SIGNAL is active low
    #[arg(long, value_name = "SIGNAL", value_hint = ValueHint::Other)]
    pub reset: Option<OsString>,
    /// For requirements: report separate clashes, those that follow from the others, and triggers that can never fire
    #[arg(long)]
    pub audit: bool,
    /// Formulas or automata that hold too
    #[arg(long, value_name = "FILE")]
    pub assume: Vec<PathBuf>,
    /// Treat the circuit's outputs as bad state properties, as files from before AIGER 1.9 do
    #[arg(long)]
    pub outputs_are_bad: bool,
    /// Names for the circuit, from Yosys's -map, -vmap or -ywmap
    #[arg(long, value_name = "FILE")]
    pub map: Vec<PathBuf>,
    /// Check only this property, by name or by number from 1. b1 and j0 always work
    #[arg(long, value_name = "NAME", value_hint = ValueHint::Other)]
    pub only: Vec<OsString>,
    /// Look only for counterexamples of up to N steps. Finding none is unknown, unless a proof turns up
    #[arg(long, value_name = "N", conflicts_with = "audit")]
    pub depth: Option<usize>,
    /// Print only what an AIGER tool prints: 0 for holds, 2 for unknown, or 1 and a witness
    #[arg(long, conflicts_with_all = ["audit", "core", "trace", "certificate", "table"])]
    pub witness: bool,
    #[command(flatten)]
    pub reasons: Reasons,
}

#[derive(clap::Args, Debug)]
pub struct Sby {
    /// What SymbiYosys gives: the last step in the mode bmc or +simple_liveness in the mode live, and then the circuit
    #[arg(required = true, value_name = "ARGUMENT")]
    pub arguments: Vec<OsString>,
}

#[derive(clap::Args, Debug)]
pub struct Reasons {
    /// With a yes, name given formulas or automata that suffice, or initial states of the right side. None of them can go
    #[arg(long)]
    pub core: bool,
    #[command(flatten)]
    pub files: Files,
}

impl Reasons {
    pub fn are_asked_for(&self) -> bool {
        self.core
            || self.files.trace.is_some()
            || self.files.certificate.is_some()
            || self.files.table
    }
}

#[derive(clap::Args, Clone, Debug)]
pub struct Files {
    /// With a no, print a table by step in place of the word, as a terminal gets for a long one
    #[arg(long)]
    pub table: bool,
    /// With a no, write N.vcd here, and for a circuit the AIGER witness N.aiw
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub trace: Option<PathBuf>,
    /// With a yes, write N.model.aig and N.witness.aig here, which Certifaiger checks
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub certificate: Option<PathBuf>,
}

impl Files {
    pub fn without_core(&self) -> Reasons {
        Reasons { core: false, files: self.clone() }
    }
}

#[derive(clap::Args, Debug)]
pub struct One {
    /// The automaton, formula or circuit
    #[arg(default_value = "-")]
    pub file: PathBuf,
    /// A formula, in place of the file
    #[arg(short, long, conflicts_with = "file", value_hint = ValueHint::Other)]
    pub formula: Option<OsString>,
}

#[derive(clap::Args, Debug)]
pub struct Many {
    /// Streams of automata, files of formulas, or circuits [default: standard input]
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// One more formula, after those
    #[arg(short = 'f', long = "formula", value_name = "FORMULA", value_hint = ValueHint::Other)]
    pub formulas: Vec<OsString>,
}

#[derive(clap::Args, Debug)]
pub struct Two {
    /// The left automaton, formula or circuit
    pub a: PathBuf,
    /// The right automaton, formula or circuit
    pub b: PathBuf,
}

#[derive(clap::Args, Debug)]
pub struct Transform {
    #[command(flatten)]
    pub input: Many,
    #[command(flatten)]
    pub shape: Shape,
}

#[derive(clap::Args, Clone, Debug)]
pub struct Shape {
    #[command(flatten)]
    pub listing: Listing,
    /// The kind of condition of the result
    #[arg(long, default_value = "generic", value_name = "KIND", value_parser = choice(ACCEPTANCES))]
    acceptance: Acceptance,
    /// Put the colours on states instead of edges
    #[arg(long)]
    state_based: bool,
    /// One initial state, and at most one edge a letter
    #[arg(long)]
    deterministic: bool,
    /// An initial state, and an edge on every letter
    #[arg(long)]
    complete: bool,
    /// Exactly one initial state, even for the empty language
    #[arg(long)]
    single_start: bool,
    /// The most colours in the result, or 0 for no limit
    #[arg(long, default_value_t = 32, value_name = "N", alias = "max-colors")]
    max_colours: u32,
    /// For a circuit: one plain output that can be raised exactly when the result has a word
    #[arg(long)]
    pub safety: bool,
}

impl Shape {
    /// `None` for a listed automaton. The other options have to fit.
    pub fn circuit_format(&self) -> anyhow::Result<Option<ExportFormat>> {
        let Self { state_based, deterministic, complete, single_start, .. } = *self;
        let is_shaped = self.acceptance != Acceptance::Generic
            || [state_based, deterministic, complete, single_start, self.listing.names]
                .contains(&true);
        let format = self.listing.format.of_circuit();
        anyhow::ensure!(
            format.is_none() || !is_shaped,
            "a circuit has no condition and no states to shape or name; those options are for --format hoa"
        );
        anyhow::ensure!(
            format.is_some() || !self.safety,
            "--safety is for --format aig, aag and smv"
        );
        Ok(format)
    }

    pub fn apply(&self, options: &mut Options) {
        (options.acceptance, options.max_colours) = (self.acceptance, self.max_colours);
        (options.state_based, options.deterministic) = (self.state_based, self.deterministic);
        (options.complete, options.single_start) = (self.complete, self.single_start);
        options.name_states = self.listing.names;
    }
}

#[derive(clap::Args, Clone, Debug)]
pub struct Listing {
    /// Write to this file, which is replaced only on success
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// What to write. With aig, aag and smv the result is a circuit, and nothing is listed that need not be
    #[arg(long, value_enum, default_value_t = Format::Hoa)]
    pub format: Format,
    /// Name each state by its macrostate
    #[arg(long)]
    pub names: bool,
    /// Write every label out, however long, for readers that know no `Alias:`
    #[arg(long)]
    pub no_aliases: bool,
}

#[derive(Clone, Copy, ValueEnum, Debug)]
pub enum Format {
    Hoa,
    Dot,
    Aig,
    Aag,
    Smv,
}

impl Format {
    /// `None` for a listed automaton.
    pub fn of_circuit(self) -> Option<ExportFormat> {
        match self {
            Self::Hoa | Self::Dot => None,
            Self::Aig => Some(ExportFormat::Aig),
            Self::Aag => Some(ExportFormat::Aag),
            Self::Smv => Some(ExportFormat::Smv),
        }
    }
}

#[derive(clap::Args, Clone, Default, Debug)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Who does the work
    #[arg(long, global = true, default_value = "auto", value_parser = choice(ENGINES))]
    pub engine: Engine,
    /// The monitors that follow runs through SCCs
    #[arg(long, global = true, default_value = "auto", value_name = "NAME", value_parser = choice(ALGORITHMS))]
    pub algorithm: Algorithm,
    /// Read a word such as Fgrant as `F grant`, like Spot, or as a name, like NuSMV
    #[arg(long, global = true, default_value = "auto", value_parser = choice(SYNTAXES))]
    pub syntax: Syntax,
    /// No simulation, pruning or minimization, before or after
    #[arg(long, global = true)]
    pub no_reduce: bool,
    /// Stop with exit 3 after this long, for the whole run
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Stop with exit 3 at this much memory, such as 500M or 4G [default: what is available]
    #[arg(long, global = true, value_name = "SIZE", value_parser = bytes)]
    pub max_memory: Option<u64>,
    /// Work on at most this many threads at once [default: the cores there are]
    #[arg(long, global = true, value_name = "N", value_parser = threads)]
    pub threads: Option<NonZeroUsize>,
    /// Print sizes, BDD nodes, iterations and times to standard error
    #[arg(long, global = true)]
    pub stats: bool,
    /// Say on standard error what runs and why, and how far each engine came
    #[arg(short, long, global = true)]
    pub verbose: bool,
    /// For the questions and info: print one JSON object an automaton
    #[arg(long, global = true)]
    pub json: bool,
}

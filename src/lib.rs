//! Complementation, universality, inclusion and equivalence for Emerson-Lei ω-automata.
//!
//! Read an [`Automaton`] from HOA or `.ba` text, then ask a question about it:
//!
//! ```
//! use elco::{Automaton, Options};
//!
//! let often: Automaton = r#"HOA: v1 name: "infinitely often a" Start: 0 AP: 1 "a"
//!     Acceptance: 1 Inf(0) --BODY-- State: 0 [0] 0 {0} [!0] 0 --END--"#.parse()?;
//! let options = Options::default();
//!
//! let verdict = elco::universal(&often, &options)?;
//! assert!(!verdict.holds());
//! let word = verdict.counterexample().unwrap();
//! assert_eq!(word.to_string(), "cycle{!a}");
//!
//! let rarely = elco::complement(&often, &options)?;
//! assert!(elco::accepts(&rarely, word, &options)?);
//! assert!(!elco::included(&rarely, &often, &options)?.holds());
//! # Ok::<(), elco::Error>(())
//! ```
//!
//! | To | Use |
//! | --- | --- |
//! | read automata | [`Reader`], or `str::parse` |
//! | write them | [`Automaton::write_hoa`], [`Automaton::write_dot`] |
//! | make one, or walk through one | [`Builder`], [`Automaton::edges`], [`Automaton::formula`] |
//! | list a complement | [`complement`] |
//! | combine and reduce | [`intersect`], [`union`], [`difference`], [`project`], [`rename`], [`reduce`] |
//! | ask a question | [`empty`], [`universal`], [`included`], [`equivalent`], [`accepts`] |
//! | check a [`Circuit`], or a list of requirements | [`check`], [`check_own`], [`consistent`] |
//! | read a formula, and ask about it | [`Ltl`], [`Given::check`], [`Property`], [`Given::audit`] |
//! | explain an answer | [`Claim`], [`Word::write_vcd`], [`Circuit::write_vcd`], [`Circuit::table`], [`Circuit::witness`] |
//! | chain operations without listing, on automata, formulas and circuits | [`Language`] |
//! | keep or export a complement too large to list | [`SymbolicComplement`] |
//! | look at the structure | [`info`], [`structure`], [`elevatorize`] |
//! | bound or cancel the work | [`Limits`] in [`Options`] |
//!
//! The [`tutorial`] goes from building an automaton to a verdict.
//!
//! Nothing here prints or exits the process, and a limit is an [`Error`].
//!
//! # Features
//!
//! - `cli` (default) builds the `elco` command. A library user can turn it off.
//! - `hoars` adds `Automaton::try_from(&hoars::HoaRepresentation)`.
//! - `lib-bdd` adds `Label::from_bdd`, `Label::to_bdd` and `SymbolicComplement::relation`, for biodivine-lib-bdd 0.6.

// The oracle of the integration tests serves unit tests too.
#[cfg(test)]
extern crate self as elco;
#[cfg(test)]
#[path = "../tests/common/mod.rs"]
mod oracle;
#[cfg(test)]
mod soundness;

mod automaton;
mod bdd;
mod circuit;
mod construction;
mod engine;
mod error;
mod format;
mod language;
mod ltl;
mod netlist;
mod ops;
mod options;
mod parts;
mod passes;
mod sat;
mod strategy;
mod support;
mod transform;
pub mod tutorial;

pub use automaton::{Automaton, Replacement, Word};
pub use error::{Error, Limit, LimitError, ParseError, Result, Stage};
pub use format::{Reader, SignalMap, Syntax};
pub use language::Language;
pub use ltl::Ltl;
pub use netlist::Netlist as Circuit;
pub use ops::*;
pub use options::{Acceptance, Algorithm, Engine, Options};
pub use parts::{Builder, Edge, Formula, Label};
pub use support::{Cancel, Limits, Report, Threads};

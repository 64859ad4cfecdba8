//! A complement that is never listed.

use super::check::refute;
use super::export::{ExportFormat, Exported};
use super::given::{Given, Property};
use super::questions::{self, Verdict};
use super::subject::{variables_of, with_properties};
use crate::automaton::{Alphabet, Automaton, Graph, Joint, Label, LabelTable, Labels, Lasso, Word};
use crate::circuit::System;
use crate::engine::symbolic;
use crate::error::{Error, Result};
use crate::format::Meaning;
use crate::ltl::Ltl;
use crate::netlist::{Netlist, Wiring};
use crate::options::{Engine, Options};
use crate::strategy::build::alternation::opened;
use crate::strategy::evidence::confirm::confirm;
use crate::strategy::prepare::{Encoding, INPUT_EFFORT, simplify};
use crate::strategy::question::formula::Formula;
use crate::strategy::question::left::{Encoded, Left, Reader};
use crate::support::{Budget, Id, Limits, Outcome};
use std::fmt;
use std::io::Write;

/// An exact count of any size. It displays in decimal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Count(pub(super) String);

impl Count {
    /// The count, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        self.0.parse().ok()
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad_integral(true, "", &self.0)
    }
}

/// The complement of an automaton or a formula as a circuit, of polynomial size.
///
/// It keeps the options that it was made with, and their limits hold for each call.
///
/// ```
/// use elco::{Automaton, ExportFormat, Options, SymbolicComplement};
///
/// let often: Automaton = r#"HOA: v1 Start: 0 AP: 1 "a" Acceptance: 1 Inf(0)
///     --BODY-- State: 0 [0] 0 {0} [!0] 0 --END--"#.parse()?;
/// let rarely = SymbolicComplement::new(&often, &Options::default())?;
/// assert_eq!(rarely.reachable_macrostates()?.to_u128(), Some(2));
/// assert!(rarely.accepts(&"a; cycle{!a}".parse()?)?);
/// assert!(!rarely.empty()?.holds());
///
/// let mut aiger = Vec::new();
/// rarely.export(ExportFormat::Aag, &mut aiger)?;
/// assert!(aiger.starts_with(b"aag "));
/// # Ok::<(), elco::Error>(())
/// ```
#[derive(Clone)]
pub struct SymbolicComplement {
    input: Automaton,
    /// If it is a formula's complement, that. `input` then has no word.
    formula: Option<Ltl>,
    within: Within,
    /// Extends the input's table.
    labels: LabelTable,
    encoding: Encoding,
    options: Options,
}

/// What all its words are words of.
#[derive(Clone, Default)]
struct Within {
    /// As it was read, and over the input's alphabet.
    circuit: Option<Box<(Netlist, System)>>,
    /// They have the input's alphabet and table.
    automata: Vec<Automaton>,
    formulas: Vec<Ltl>,
}

impl Within {
    fn depth(&self) -> usize {
        self.automata.iter().map(Automaton::depth).sum()
    }

    fn members(&self) -> impl Iterator<Item = Property<'_>> {
        self.automata.iter().map(Into::into).chain(self.formulas.iter().map(Into::into))
    }
}

impl fmt::Debug for SymbolicComplement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SymbolicComplement")
            .field("latches", &self.latch_count())
            .finish_non_exhaustive()
    }
}

impl SymbolicComplement {
    /// Builds the circuit, and explores nothing.
    pub fn new(automaton: &Automaton, options: &Options) -> Result<Self> {
        let input = options.run(automaton.depth(), |budget| {
            Ok(opened(automaton, options, budget)?.into_owned())
        })?;
        Self::build(input, None, Within::default(), options)
    }

    /// The circuit of the words that `within` accepts and `automaton` rejects.
    /// It is [empty](Self::empty) exactly when `within` is included in `automaton`.
    ///
    /// Its propositions are those of `automaton`, and then those that only `within` has.
    /// A state of the circuit is a macrostate with a state of `within`.
    pub fn within(automaton: &Automaton, within: &Automaton, options: &Options) -> Result<Self> {
        Self::of(automaton, within, options)
    }

    /// The same for the words of a circuit that `automaton` rejects.
    ///
    /// Its propositions are those of `automaton`, and then the other inputs of `within`.
    /// The latches that they and the constraints do not depend on are left out.
    pub fn within_circuit(
        automaton: &Automaton,
        within: &Netlist,
        options: &Options,
    ) -> Result<Self> {
        Self::of(automaton, within, options)
    }

    /// The circuit of the words of `within` that a formula or an automaton rejects. `Given::default()` has every word.
    /// For a formula it is the tableau of the negation, of linear size.
    pub fn of<'a>(
        property: impl Into<Property<'a>>,
        within: impl Into<Given<'a>>,
        options: &Options,
    ) -> Result<Self> {
        let (property, Given { circuit, members, reset, .. }) = (property.into(), within.into());
        if reset.is_some() {
            return Err(Error::Usage("an export takes no reset".into()));
        }
        let all = [&[property], &members[..]].concat();
        let (input, within) =
            with_properties(&all, 0, options, |Joint { alphabet, labels, graphs }, _| {
                let mut within = Within::default();
                if let Some(circuit) = circuit {
                    let wiring = Wiring::new(circuit, alphabet)?;
                    let watched = u32::range(alphabet.propositions.len()).collect();
                    let cone = wiring.cone(watched, None, labels.budget)?;
                    within.circuit =
                        Some(Box::new((circuit.clone(), wiring.slice(&cone, labels.budget)?)));
                }
                let no_word = property.formula().map(|_| Graph::empty());
                let graphs = no_word.into_iter().chain(graphs.drain(..));
                within.automata.extend(
                    graphs.map(|graph| Automaton::new(alphabet.clone(), (**labels).clone(), graph)),
                );
                within.formulas.extend(members.iter().filter_map(|own| own.formula().cloned()));
                Ok((within.automata.remove(0), within))
            })?;
        Self::build(input, property.formula().cloned(), within, options)
    }

    fn build(
        input: Automaton,
        formula: Option<Ltl>,
        within: Within,
        options: &Options,
    ) -> Result<Self> {
        let options = Options { engine: Engine::Symbolic, ..options.clone() };
        let (encoding, labels) = options.run(input.depth() + within.depth(), |budget| {
            let mut labels = Labels::resume(&input.labels, budget)?;
            let (count, variables) = (input.propositions().len(), variables_of(&input.alphabet));
            let mut formulas =
                Vec::from_iter(formula.iter().map(|own| Formula::against(own, &variables, false)));
            for own in &within.formulas {
                formulas.push(Formula::of(own, &variables, false, budget)?);
            }
            let (blank, is_within) =
                (System::new(count), within.circuit.is_some() || within.members().next().is_some());
            let left = Left {
                circuit: within
                    .circuit
                    .as_ref()
                    .map(|both| &both.1)
                    .or(formulas.first().map(|_| &blank)),
                graphs: &Vec::from_iter(within.automata.iter().map(|own| &own.graph)),
                formulas: &Vec::from_iter(&formulas),
            };
            let encoding = if formula.is_some() {
                let Encoded { mut circuit, nets } =
                    left.encoded(count, &mut labels, &options, Reader::Export)?;
                circuit.is_within = is_within;
                Encoding::plain(circuit, nets)
            } else {
                // Symbols name a state by its number in the input.
                let mut graph = input.graph.without_names();
                graph.set_names(graph.states().map(|state| state.to_string()));
                let graph = simplify(&graph, &mut labels, &options, INPUT_EFFORT)?;
                let mut encoding = Encoding::new(graph, count, &mut labels, &options)?;
                if is_within {
                    let Encoded { circuit, nets } =
                        left.encoded(count, &mut labels, &options, Reader::Export)?;
                    encoding.keep_within(&circuit, nets, budget)?;
                }
                encoding
            };
            budget.note("latches", encoding.circuit.latches.len());
            Ok((encoding, labels.into_table()))
        })?;
        Ok(Self { input, formula, within, labels, encoding, options })
    }

    /// Replaces the limits of later calls.
    pub fn set_limits(&mut self, limits: Limits) {
        self.options.limits = limits;
    }

    /// The number of latches: the bits of a macrostate.
    pub fn latch_count(&self) -> usize {
        self.encoding.circuit.latches.len()
    }

    /// The exact number of reachable macrostates, useless ones included.
    pub fn reachable_macrostates(&self) -> Result<Count> {
        self.run(0, |labels| {
            Ok(symbolic::count_reachable(self.encoding.model(), labels, labels.budget)?)
        })
        .map(Count)
    }

    /// Whether the complement accepts no word, which is whether the automaton is universal.
    pub fn empty(&self) -> Result<Verdict> {
        let everything = Graph::universal();
        let Within { circuit, automata, formulas } = &self.within;
        if circuit.is_some() || self.formula.is_some() || !formulas.is_empty() {
            let given = circuit.as_ref().map(|both| Given::circuit(&both.0)).unwrap_or_default();
            let property = self.formula.as_ref().map_or((&self.input).into(), Into::into);
            return Ok(Verdict::new(refute(
                &given.and(self.within.members()),
                property,
                &self.options,
            )?));
        }
        let left = Vec::from_iter(automata.iter().map(|own| &own.graph));
        let answer = self.run(0, |labels| {
            let found = symbolic::find_word(&everything, self.encoding.model(), labels)?;
            confirm(found, (&left, &self.input.graph), self.alphabet(), labels)
        });
        answer.map(Verdict::new)
    }

    /// Whether the circuit accepts `word`. Open propositions are treated as in [`accepts`](crate::accepts).
    pub fn accepts(&self, word: &Word) -> Result<bool> {
        word.check_against(self.alphabet())?;
        let is_complemented = self.run(word.propositions().len(), |labels| {
            let lasso: Lasso = word.project(self.alphabet(), labels)?;
            if lasso.labels().contains(&Label::FALSE) {
                return Ok(false);
            }
            let Some(found) =
                symbolic::find_word(&lasso.to_graph(), self.encoding.model(), labels)?
            else {
                return Ok(false);
            };
            if self.alphabet().is_single_word(&lasso, labels)
                || !lasso.meets(&self.input.graph, labels)?
            {
                return Ok(true);
            }
            let instance = Word::spell(
                &self.alphabet().pick_letters(&found, labels)?,
                self.alphabet(),
                labels,
            )?;
            Err(questions::open_word(&instance).into())
        })?;
        // Some instance is a word of the circuit, and the others must be too.
        let mut is_accepted = is_complemented;
        if let Some(formula) = self.formula.as_ref().filter(|_| is_accepted) {
            is_accepted = !Property::from(formula).accepts(word, &self.options)?;
        }
        for member in self.within.members() {
            is_accepted = is_accepted && member.accepts(word, &self.options)?;
        }
        Ok(is_accepted)
    }

    /// Writes the complement. Nothing is written unless all of it could be made.
    pub fn export(&self, format: ExportFormat, out: impl Write) -> Result<()> {
        self.write(format, false, out)
    }

    /// Writes the liveness-to-safety form as AIGER or SMV. Its one output can be
    /// raised exactly when the complement accepts some word.
    pub fn export_safety(&self, format: ExportFormat, out: impl Write) -> Result<()> {
        self.write(format, true, out)
    }

    fn write(&self, format: ExportFormat, safety: bool, mut out: impl Write) -> Result<()> {
        let bytes = self.run(0, |labels| self.exported().bytes(format, safety, labels.budget))?;
        Ok(out.write_all(&bytes)?)
    }

    pub(super) fn exported(&self) -> Exported<'_> {
        let Self { labels, encoding, .. } = self;
        Exported {
            alphabet: self.alphabet(),
            labels,
            encoding,
            meaning: Meaning::of_complement(&encoding.circuit),
            complement: None,
        }
    }

    fn alphabet(&self) -> &Alphabet {
        &self.input.alphabet
    }

    pub(super) fn run<T>(
        &self,
        depth: usize,
        job: impl FnOnce(&mut Labels) -> Outcome<T>,
    ) -> Result<T> {
        let job = |budget: &Budget| job(&mut Labels::resume(&self.labels, budget)?);
        self.options.run(self.input.depth() + self.within.depth() + depth, job)
    }
}

//! The questions that a [`Language`] can be asked, and its results.

use super::certificate::Certificate;
use super::claim::Claim;
use super::export::{ExportFormat, Exported};
use super::given::{Given, Property};
use super::questions::{Side, Verdict, open_word};
use crate::automaton::{Alphabet, Automaton, LabelTable, Labels, Word};
use crate::circuit::System;
use crate::error::Result;
use crate::format::{Meaning, aiger};
use crate::language::{Expression, Language, Operator, Resolved, Shape, Valuation, Variable};
use crate::netlist::Netlist;
use crate::options::Options;
use crate::strategy::build::operations::{THOROUGH_EFFORT, result, unshaped};
use crate::strategy::chain::circuits::{Chain, Listing};
use crate::strategy::chain::listing::listed;
use crate::strategy::chain::search::{Found, Inclusion};
use crate::strategy::prepare::Encoding;
use crate::support::{Id, Outcome, with_stack_for};
use std::io::Write;
use std::time::Instant;

impl Language {
    /// In the order of their first appearance, less the hidden ones. It is an [`Error::Usage`](crate::Error::Usage) if names do not fit.
    pub fn propositions(&self) -> Result<Vec<String>> {
        Options::default().run(self.depth(), |budget| self.names(budget))
    }

    /// Whether it has no word. Each letter of a counterexample fixes every proposition.
    pub fn empty(&self, options: &Options) -> Result<Verdict> {
        if let Some((given, property)) = self.as_inclusion() {
            let verdict = property.includes(given, options)?;
            return Ok(Verdict::new(verdict.counterexample().cloned()));
        }
        self.with_chain(options, |chain, root, alphabet| {
            Ok(Verdict::new(match chain.find_word(root)? {
                Found::Word(word) => Some(chain.spell(&word, alphabet)?),
                Found::Nothing(_) => None,
            }))
        })
    }

    /// Whether it has every word.
    pub fn universal(&self, options: &Options) -> Result<Verdict> {
        (!self).empty(options)
    }

    /// Whether `right` has each of its words.
    pub fn included_in(&self, right: impl Into<Self>, options: &Options) -> Result<Verdict> {
        Ok((self - right).empty(options)?.with_side(Side::Left))
    }

    /// Whether `right` has the same words.
    pub fn equivalent(&self, right: impl Into<Self>, options: &Options) -> Result<Verdict> {
        let (right, start) = (right.into(), Instant::now());
        let forth = self.included_in(&right, options)?;
        if !forth.holds() {
            return Ok(forth);
        }
        Ok((!self & right).empty(&options.since(start))?.with_side(Side::Right))
    }

    /// Whether it has `word`. Open propositions are treated as in [`accepts`](crate::accepts).
    pub fn accepts(&self, word: &Word, options: &Options) -> Result<bool> {
        self.with_chain(options, |chain, root, alphabet| {
            word.check_against(alphabet)?;
            let labels = &mut Labels::new(chain.budget);
            let lasso = with_stack_for(word.names.len(), || word.project(alphabet, labels))?;
            let variables = Vec::from_iter(Variable::range(alphabet.propositions.len()));
            let words = Automaton::derive(alphabet, lasso.to_graph(), labels)?;
            let words = Expression::of_automaton(words, &variables);
            let one_in = |own: Expression| -> Outcome<Option<Valuation>> {
                Ok(chain.find_word(&Expression::all(vec![words.clone(), own]))?.word())
            };
            if one_in(root.clone())?.is_none() {
                return Ok(false);
            } else if alphabet.is_single_word(&lasso, labels) {
                return Ok(true);
            }
            match one_in(!root.clone())? {
                Some(rejected) => Err(open_word(&chain.spell(&rejected, alphabet)?).into()),
                None => Ok(true),
            }
        })
    }

    /// A proof that it has no word, which another tool can check. `None` if it has one.
    pub fn certificate(&self, options: &Options) -> Result<Option<Certificate>> {
        let start = Instant::now();
        let Found::Nothing(proved) =
            self.with_chain(options, |chain, root, _| chain.find_word(root))?
        else {
            return Ok(None);
        };
        let exceptions = |Inclusion { left, right }| Self::from(left) - right;
        let all = Self::any(proved.into_iter().map(exceptions));
        let circuit = all.with_chain(&options.since(start), |chain, root, alphabet| {
            let words = chain.system(root, &variables(alphabet), Listing::Refused)?;
            Ok(Netlist::of_words(&words, alphabet, chain.budget)?)
        })?;
        Claim::empty(&circuit).certificate(&options.since(start))
    }

    /// An automaton for its words, in the form that `options` ask for. That lists the states of its circuit.
    pub fn to_automaton(&self, options: &Options) -> Result<Automaton> {
        let start = Instant::now();
        match (self.as_property(), (!self).as_property()) {
            (Some(Property::Automaton(own)), _) => return super::reduce(own, options),
            (Some(Property::Formula(own)), _) => return own.to_automaton(options),
            (_, Some(Property::Automaton(other))) => return super::complement(other, options),
            _ => {}
        }
        let direct = self.with_chain(options, |chain, root, alphabet| {
            // The listed complement is far smaller than the states of the symbolic one.
            if root.is_negated && matches!(*root.shape, Shape::Exists(..)) {
                return Ok(None);
            }
            let system = chain.system(root, &variables(alphabet), Listing::Allowed)?;
            let raw = listed(&chain.simplified(system)?, alphabet.clone(), options, chain.budget)?;
            let labels = &mut Labels::resume(&raw.labels, chain.budget)?;
            let graph = result(&raw.graph, THOROUGH_EFFORT, labels, options)?;
            Ok(Some(options.wrap(&raw.alphabet, graph, labels)?))
        })?;
        direct.map(Ok).unwrap_or_else(|| {
            let others = (!self).to_automaton(&unshaped(&options.since(start)))?;
            super::complement(&others, &options.since(start))
        })
    }

    /// The circuit that reading its [export](Self::export) would give. It can be [checked](Given), and has buses for formulas.
    pub fn to_circuit(&self, options: &Options) -> Result<Netlist> {
        self.with_chain(options, |chain, root, alphabet| {
            aiger::check_names(alphabet)?;
            let words = chain.system(root, &variables(alphabet), Listing::Allowed)?;
            let of = |own: &System| Netlist::of_words(own, alphabet, chain.budget);
            let others = chain.complement_to_keep(root, &variables(alphabet), &words)?;
            let mut circuit = of(&words)?;
            circuit.complement = others.as_ref().map(of).transpose()?.map(Box::new);
            Ok(circuit)
        })
    }

    /// Writes a circuit that accepts its words. Nothing is written unless all of it could be made.
    ///
    /// AIGER also keeps the complement where that is known and is not just the dual.
    pub fn export(&self, format: ExportFormat, out: impl Write, options: &Options) -> Result<()> {
        self.write(format, false, out, options)
    }

    /// Writes the liveness-to-safety form as AIGER or SMV. Its one output can be raised exactly when it has a word.
    pub fn export_safety(
        &self,
        format: ExportFormat,
        out: impl Write,
        options: &Options,
    ) -> Result<()> {
        self.write(format, true, out, options)
    }

    fn write(
        &self,
        format: ExportFormat,
        safety: bool,
        mut out: impl Write,
        options: &Options,
    ) -> Result<()> {
        let is_read_again = !safety && matches!(format, ExportFormat::Aig | ExportFormat::Aag);
        let bytes = self.with_chain(options, |chain, root, alphabet| {
            is_read_again.then(|| aiger::check_names(alphabet)).transpose()?;
            let words = chain.system(root, &variables(alphabet), Listing::Allowed)?;
            let keep = || chain.complement_to_keep(root, &variables(alphabet), &words);
            let others = is_read_again.then(keep).transpose()?.flatten();
            let is_dump = matches!(format, ExportFormat::Dddmp | ExportFormat::LibBdd);
            let nets = if is_dump { words.nets(chain.budget)? } else { Vec::new() };
            let (encoding, labels) = (&Encoding::plain(words, nets), &LabelTable::default());
            Exported {
                alphabet,
                labels,
                encoding,
                meaning: Meaning::OF_RESULT,
                complement: others.as_ref(),
            }
            .bytes(format, safety, chain.budget)
        })?;
        Ok(out.write_all(&bytes)?)
    }

    fn with_chain<T>(
        &self,
        options: &Options,
        job: impl FnOnce(Chain, &Expression, &Alphabet) -> Outcome<T>,
    ) -> Result<T> {
        // Building and evaluating take several calls for each level.
        const CALLS_PER_LEVEL: usize = 8;
        let depth = CALLS_PER_LEVEL * self.depth();
        options.run(depth, |budget| {
            let Resolved { root, alphabet, names } = self.resolve(budget)?;
            let chain = Chain { names: &names, options, budget };
            with_stack_for(depth + names.len(), move || job(chain, &root, &alphabet))
        })
    }

    /// The one automaton or formula that it is.
    fn as_property(&self) -> Option<Property<'_>> {
        match self.operator() {
            Operator::Automaton(automaton) => Some(Property::Automaton(automaton)),
            Operator::Formula(formula) => Some(Property::Formula(formula)),
            _ => None,
        }
    }

    /// If it is the words of some automata and formulas less those of one more, all solvers can see those as they are.
    fn as_inclusion(&self) -> Option<(Given<'_>, Property<'_>)> {
        let (mut pending, mut members, mut excluded) = (vec![self], Vec::new(), Vec::new());
        while let Some(own) = pending.pop() {
            match own.operator() {
                Operator::All => pending.extend(own.operands().iter().rev()),
                Operator::Not => excluded.push(own.operands()[0].as_property()?),
                _ => members.push(own.as_property()?),
            }
            if members.len() > MOST_MEMBERS {
                return None;
            }
        }
        let right = match excluded[..] {
            [] => Property::Automaton(Automaton::nothing()),
            [only] => only,
            _ => return None,
        };
        Some((Given::default().and(members), right))
    }
}

/// An expression that shares its parts can have more operands than memory holds.
const MOST_MEMBERS: usize = 1 << 20;

fn variables(alphabet: &Alphabet) -> Vec<Variable> {
    Variable::range(alphabet.propositions.len()).collect()
}

impl From<Property<'_>> for Language {
    fn from(property: Property) -> Self {
        match property {
            Property::Automaton(automaton) => automaton.into(),
            Property::Formula(formula) => formula.into(),
            Property::Circuit(circuit) => circuit.into(),
        }
    }
}

impl Given<'_> {
    /// The words that `property` rejects, if a circuit other than the given one is involved and so need not be listed.
    pub(super) fn exceptions(&self, property: Property) -> Option<Language> {
        let has_circuit = self.members.iter().chain([&property]).any(|own| own.circuit().is_some());
        (has_circuit && self.reset.is_none() && self.depth.is_none()).then(|| {
            let members =
                self.circuit.map(Property::Circuit).into_iter().chain(self.members.clone());
            Language::all(members) - property
        })
    }
}

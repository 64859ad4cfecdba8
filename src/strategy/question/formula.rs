//! A formula over the variables of a question.

use crate::automaton::{Graph, Labels, Lasso};
use crate::circuit::{Signal, System};
use crate::engine::explicit::Stepper;
use crate::ltl::{Acceptance, Ltl, Term, Terms, Trace, encode};
use crate::options::Options;
use crate::strategy::build::determinize::if_small;
use crate::strategy::build::operations::unshaped;
use crate::strategy::prepare::{QUICK_EFFORT, simplify};
use crate::support::{BitSet, Bounded, Budget, Id, Phase, with_stack_for};
use crate::transform::convert::dualize;
use crate::transform::reduce::trim;
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// A few milliseconds, and the states of an automaton that is worth them.
const DETERMINIZING: u64 = 300_000;
const FEW_STATES: usize = 32;

/// The variable of each proposition, by its name.
pub type Variables<'a> = FxHashMap<&'a String, u32>;

pub struct Formula<'a> {
    ltl: Cow<'a, Ltl>,
    /// By proposition.
    variables: Vec<u32>,
    is_negated: bool,
    /// Whether it starts at the second step, after a reset.
    is_late: bool,
    /// None, unless it has several.
    conjuncts: Vec<Formula<'a>>,
}

/// A word with one letter at each step, or with gaps: the value of each variable.
pub struct Steps {
    values: Vec<Vec<Option<bool>>>,
    prefix: usize,
}

impl Steps {
    /// Each label of `word` is a cube.
    pub fn of(word: &Lasso, labels: &Labels) -> Bounded<Self> {
        let values = word.labels().into_iter().map(|letter| {
            let mut values = Vec::new();
            for (variable, value) in labels.path(letter) {
                values.resize(variable.index(), None);
                values.push(Some(value));
            }
            labels.budget.spend(5 + values.len()).map(|()| values)
        });
        Ok(Self { values: values.collect::<Bounded<_>>()?, prefix: word.prefix.len() })
    }
}

impl<'a> Formula<'a> {
    fn new(ltl: Cow<'a, Ltl>, variables: &Variables, is_late: bool) -> Self {
        let variables = ltl.propositions().iter().map(|name| variables[name]).collect();
        Self { ltl, variables, is_negated: false, is_late, conjuncts: Vec::new() }
    }

    /// The words of `ltl`.
    pub fn of(
        ltl: &'a Ltl,
        variables: &Variables,
        is_late: bool,
        budget: &Budget,
    ) -> Bounded<Self> {
        let mut whole = Self::new(Cow::Borrowed(ltl), variables, is_late);
        for conjunct in ltl.split() {
            budget.spend(30 * conjunct.size())?;
            whole.conjuncts.push(Self::new(Cow::Owned(conjunct), variables, is_late));
        }
        Ok(whole)
    }

    /// All other words.
    pub fn against(ltl: &'a Ltl, variables: &Variables, is_late: bool) -> Self {
        Self { is_negated: true, ..Self::new(Cow::Borrowed(ltl), variables, is_late) }
    }

    /// As [`Ltl::conjuncts`] has them.
    pub fn conjuncts(&self) -> &[Self] {
        if self.conjuncts.is_empty() { std::slice::from_ref(self) } else { &self.conjuncts }
    }

    pub fn size(&self) -> usize {
        self.ltl.size()
    }

    pub fn variables(&self) -> BitSet {
        self.variables.iter().copied().collect()
    }

    /// Whether it has every word that `steps` stand for, by an evaluation of the formula as it was read.
    pub fn accepts(&self, Steps { values, prefix }: &Steps, budget: &Budget) -> Bounded<bool> {
        let (skipped, period) = (usize::from(self.is_late), values.len() - prefix);
        let value = |step: usize, own: usize| {
            let letter = values.get(step + skipped).unwrap_or(&values[*prefix]);
            *letter.get(self.variables[own].index())?
        };
        let trace = Trace { prefix: prefix.saturating_sub(skipped), period, value };
        Ok(self.ltl.value_on(trace, budget)? == Some(!self.is_negated))
    }

    /// A deterministic graph for all other words, if a small one is soon found.
    pub fn small_complement(
        &self,
        propositions: usize,
        labels: &mut Labels,
        options: &Options,
    ) -> Bounded<Option<Graph>> {
        let complement = labels.budget.attempt(DETERMINIZING, || {
            let (listed, options) = (self.listed(propositions, labels)?, &unshaped(options));
            let mut graph = simplify(&listed, labels, options, QUICK_EFFORT)?;
            if !graph.is_deterministic(labels)? {
                graph = if_small(&graph, FEW_STATES, labels, options)?.unwrap_or(graph);
            }
            let fits = graph.len() <= FEW_STATES && graph.is_deterministic(labels)?;
            fits.then(|| trim(&dualize(&graph, labels, false)?, labels)).transpose()
        })?;
        Ok(complement.flatten())
    }

    /// Its tableau, state by state. Labels are over this many `propositions`.
    pub fn listed(&self, propositions: usize, labels: &mut Labels) -> Bounded<Graph> {
        let mut system = System::new(propositions);
        keep_within(&[self], &mut system, labels.budget)?;
        with_stack_for(propositions + system.guesses.len(), || {
            let mut stepper = Stepper::new(&system, labels)?;
            stepper.list_up_to(usize::MAX, labels)?;
            Ok(stepper.graph)
        })
    }
}

/// The circuit of `ltl` or of its negation, over its own propositions.
pub fn tableau(ltl: &Ltl, is_negated: bool, budget: &Budget) -> Bounded<System> {
    let variables = ltl.propositions().iter().zip(0..).collect();
    let formula = Formula { is_negated, ..Formula::against(ltl, &variables, false) };
    let mut system = System::new(variables.len());
    keep_within(&[&formula], &mut system, budget)?;
    Ok(system)
}

/// Keeps only the infinite runs of `system` on words of all `formulas`, which share one tableau.
/// If each of those has a prefix that decides them, it gives the signal that ends such a prefix.
pub fn keep_within(
    formulas: &[&Formula],
    system: &mut System,
    budget: &Budget,
) -> Bounded<Option<Signal>> {
    budget.enter(Phase::BuildingCircuit);
    let (mut terms, mut all) = (Terms::default(), Term::TRUE);
    for Formula { ltl, variables, is_negated, is_late, .. } in formulas {
        let term = terms.import(ltl, variables, *is_late, budget)?;
        all = terms.and(all, term.negated_if(*is_negated));
    }
    let Acceptance { fairness, settled } = encode(&terms, all, system, budget)?;
    // With one signal that is never true, a proof of liveness is no harder than one of safety.
    let signals =
        settled.filter(|_| !fairness.is_empty()).map_or(fairness, |settled| vec![settled]);
    signals.into_iter().for_each(|signal| system.require_often(signal));
    Ok(settled)
}

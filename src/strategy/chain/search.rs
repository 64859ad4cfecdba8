//! Whether an expression has a word.
//!
//! Its conjuncts become one circuit, which is then checked as a user's would be. Those that would have to be listed are
//! first tried in a simulation game. Each word is evaluated on the operands as they were read.

use super::circuits::{Chain, Listing};
use super::game::{Lead, simulate};
use super::listing;
use crate::automaton::{Alphabet, Automaton, Joint, Labels, Lasso, Replacement, Word};
use crate::circuit::{System, Trace};
use crate::error::Error;
use crate::language::{Expression, Literal, Shape, Valuation, Variable};
use crate::ltl;
use crate::netlist::{Netlist, Wiring};
use crate::options::Engine;
use crate::strategy::build::alternation::opened;
use crate::strategy::check::{Answer, Property, Subject, check_each};
use crate::support::{Bounded, Id, Outcome, Phase, Stop, in_rounds, with_stack_for};

/// The first turn of the game, a third of a second. Listing mostly ends at once or never, so it gets a part of that.
const FIRST_TURN: u64 = 30_000_000;
const TURN_GROWTH: u64 = 4;
const LISTING_SHARE: u64 = 8;

/// An expression has a word if `left` has one that `right` rejects.
pub struct Inclusion {
    pub left: Netlist,
    pub right: Automaton,
}

pub enum Found {
    Word(Valuation),
    /// These inclusions hold, and so it has none.
    Nothing(Vec<Inclusion>),
}

impl Found {
    pub fn word(self) -> Option<Valuation> {
        if let Self::Word(word) = self { Some(word) } else { None }
    }
}

enum Progress {
    Played(Lead),
    Listed(Box<Automaton>),
}

impl Chain<'_> {
    pub fn find_word(self, expression: &Expression) -> Outcome<Found> {
        let conjuncts = &expression.conjuncts(true);
        let whole = Expression::all(conjuncts.clone());
        let variables = &Vec::from_iter(whole.free.iter());
        let decide = |left: &System, right| match self.decide(left, right, variables)? {
            Found::Word(word) if !self.holds(&whole, &word)? => {
                Err(Error::Internal("a word was found that is no counterexample".into()).into())
            }
            found => Ok(found),
        };
        let (mut easy, mut hard) = (Vec::new(), Vec::new());
        for own in conjuncts {
            let lists = own.may_complement_guesses()
                && self.without_listing(own, &Vec::from_iter(own.free.iter()))?.is_none();
            if lists { &mut hard } else { &mut easy }.push(own.clone());
        }
        if hard.is_empty() {
            let right = self.take_automaton(&mut easy)?;
            let left = self.system(&Expression::all(easy), variables, Listing::Refused)?;
            return decide(&left, right);
        }
        let (easy, hard) = (Expression::all(easy), Expression::all(hard));
        let right = match (self.without_listing(&!hard.clone(), variables)?, hard.disjuncts()) {
            (Some(right), _) => right,
            (None, Some(cases)) => return self.by_cases(&easy, cases),
            (None, None) => self.system(&!hard, variables, Listing::Allowed)?,
        };
        let left = self.system(&easy, variables, Listing::Refused)?;
        let right = self.simplified(right)?;
        listing::announce(&right, " unless a simulation game settles the question", self.budget);
        let list = || listing::listed(&right, self.alphabet(variables), self.options, self.budget);
        let listed = match self.play_or(list, &left, &right)? {
            Progress::Listed(automaton) => *automaton,
            Progress::Played(Lead::Unanswered(rest)) => {
                log::info!("a strategy wins the simulation game, so nothing is listed");
                self.budget.blame("the strategy for the hidden guesses has to be checked".into());
                return match self.decide(&rest, Automaton::nothing().clone(), variables)? {
                    Found::Word(_) => Err(Stop::Invalid.into()),
                    nothing => Ok(nothing),
                };
            }
            Progress::Played(Lead::Candidate(Trace { steps, loop_start, .. })) => {
                let prefix = loop_start.expect("it is a lasso");
                let word = Valuation::new(steps.into_iter(), prefix, variables, self.names.len());
                if self.holds(&whole, &word)? {
                    log::info!("the simulation game gives a counterexample, so nothing is listed");
                    return Ok(Found::Word(word));
                }
                log::info!("the simulation game is lost, but its word is no counterexample");
                listing::announce(&right, "", self.budget);
                list()?
            }
        };
        decide(&left, listed)
    }

    /// Some of the `cases` may need no list.
    fn by_cases<'e>(self, rest: &Expression<'e>, cases: Vec<Expression<'e>>) -> Outcome<Found> {
        let mut all = Vec::new();
        for case in cases {
            match self.find_word(&Expression::all(vec![rest.clone(), case]))? {
                Found::Nothing(inclusions) => all.extend(inclusions),
                word => return Ok(word),
            }
        }
        Ok(Found::Nothing(all))
    }

    /// The game goes first, and then both take growing turns.
    fn play_or(
        self,
        list: impl Fn() -> Bounded<Automaton>,
        left: &System,
        right: &System,
    ) -> Bounded<Progress> {
        let budget = self.budget;
        let mut are_open = [self.options.engine != Engine::Explicit, true];
        let left = &self.simplified(left.clone())?;
        in_rounds(FIRST_TURN, TURN_GROWTH, |effort| {
            for which in 0..2 {
                let (is_alone, share) = (!are_open[1 - which], [1, LISTING_SHARE][which]);
                let turn = || match which {
                    0 => simulate(left, right, budget).map(Progress::Played),
                    _ => Ok(Progress::Listed(list()?.into())),
                };
                match are_open[which].then(|| {
                    if is_alone { turn().map(Some) } else { budget.attempt(effort / share, turn) }
                }) {
                    Some(Err(stop)) if stop.concerns_one_solver() && !is_alone => {
                        are_open[which] = false
                    }
                    None | Some(Ok(None)) => {}
                    Some(ended) => return ended,
                }
            }
            Ok(None)
        })
    }

    /// Removes a negated automaton, since the solvers do more with a right side than with the circuit of its complement.
    fn take_automaton(self, conjuncts: &mut Vec<Expression>) -> Bounded<Automaton> {
        let size = |own: &Expression| match &*own.shape {
            Shape::Automaton(automaton, _) if own.is_negated => Some(automaton.graph.size()),
            _ => None,
        };
        let largest = (0..conjuncts.len()).filter_map(|own| Some((size(&conjuncts[own])?, own)));
        let taken = largest.max().map(|own| conjuncts.remove(own.1).shape);
        let Some(Shape::Automaton(automaton, literals)) = taken.as_deref() else {
            return Ok(Automaton::nothing().clone());
        };
        let replacement = |&Literal { variable, is_negated }: &Literal| match variable
            .map(|own| self.alphabet(&[own]).propositions.remove(0))
        {
            None => Replacement::Constant(is_negated),
            Some(name) if is_negated => Replacement::Negation(name),
            Some(name) => Replacement::Proposition(name),
        };
        let (automaton, labels) =
            (opened(automaton, self.options, self.budget)?, &mut Labels::new(self.budget));
        let replacements = Vec::from_iter(literals.iter().map(replacement));
        let (alphabet, graph) = automaton.substitute(&automaton.graph, &replacements, labels)?;
        Automaton::derive(&Alphabet { letters: Vec::new(), ..alphabet }, graph, labels)
    }

    /// The propositions of `left` are the `variables`, and `right` has their names in [`alphabet`](Self::alphabet).
    fn decide(self, left: &System, right: Automaton, variables: &[Variable]) -> Outcome<Found> {
        let left = Netlist::of_words(left, &self.alphabet(variables), self.budget)?;
        let depth = left.input_count() + right.depth();
        let answer = with_stack_for(depth, || -> Outcome<Answer> {
            let Joint { mut alphabet, mut labels, graphs } = Joint::of(&[&right], self.budget)?;
            let declared = u32::range(alphabet.propositions.len()).collect();
            let wiring = Wiring::new(&left, &mut alphabet)?.with_every_choice(&mut alphabet);
            let subject = Subject {
                wiring: Some(&wiring),
                alphabet: &alphabet,
                given: &[],
                formulas: &[],
                assumed: Default::default(),
                is_endless: false,
                most_steps: None,
                properties: vec![Property::Accepted(&graphs[0], declared)],
                depth,
                options: self.options,
            };
            Ok(check_each(&subject, &|_, _| {}, &mut labels)?
                .swap_remove(0)
                .map_err(|own| own.stop)?)
        })?;
        let Answer::Fails(word) = answer else {
            return Ok(Found::Nothing(vec![Inclusion { left, right }]));
        };
        let letter = |step| word.values(step).into_iter().map(|own| own == Some(true)).collect();
        let letters = (0..word.prefix_len() + word.cycle_len()).map(letter);
        Ok(Found::Word(Valuation::new(letters, word.prefix_len(), variables, self.names.len())))
    }

    /// Whether `expression` has `word`. Only for what it hides does that take a search.
    pub fn holds(self, expression: &Expression, word: &Valuation) -> Outcome<bool> {
        let budget = self.budget;
        budget.enter(Phase::Checking);
        let labels = &mut Labels::new(budget);
        let value = match &*expression.shape {
            Shape::Automaton(automaton, literals) => {
                let automaton = opened(automaton, self.options, budget)?;
                let order = automaton.alphabet.order.iter().map(|own| literals[own.index()]);
                let labels = &mut Labels::resume(&automaton.labels, budget)?;
                lasso(word, &Vec::from_iter(order), labels)?.meets(&automaton.graph, labels)?
            }
            Shape::Formula(formula, literals) => {
                let (prefix, period) = (word.prefix, word.steps.len() - word.prefix);
                let value = |step, own: usize| Some(word.value(step, literals[own]));
                formula.value_on(ltl::Trace { prefix, period, value }, budget)? == Some(true)
            }
            Shape::Circuit(wiring, cone, literals) => {
                wiring.replays(&lasso(word, literals, labels)?, cone, labels)?
            }
            Shape::All(operands) => {
                let fails = |own| self.holds(own, word).map(|holds| (!holds).then_some(()));
                operands.iter().find_map(|own| fails(own).transpose()).transpose()?.is_none()
            }
            Shape::WithComplement([words, _]) => self.holds(words, word)?,
            Shape::Exists(..) => {
                let variables = Vec::from_iter(expression.free.iter());
                let literals = Vec::from_iter(variables.iter().copied().map(Literal::of));
                let graph = lasso(word, &literals, labels)?.to_graph();
                let only = Automaton::derive(&self.alphabet(&variables), graph, labels)?;
                let only = Expression::of_automaton(only, &variables);
                let hiding = expression.clone().negated_if(expression.is_negated);
                self.find_word(&Expression::all(vec![only, hiding]))?.word().is_some()
            }
        };
        Ok(value != expression.is_negated)
    }

    /// `word` over the propositions of `alphabet`, which are the first variables.
    pub fn spell(self, word: &Valuation, alphabet: &Alphabet) -> Bounded<Word> {
        let literals =
            Vec::from_iter(Variable::range(alphabet.propositions.len()).map(Literal::of));
        let labels = &mut Labels::new(self.budget);
        Word::spell(&lasso(word, &literals, labels)?, alphabet, labels)
    }
}

/// Each variable of its labels has the value of one of `literals`.
fn lasso(word: &Valuation, literals: &[Literal], labels: &mut Labels) -> Bounded<Lasso> {
    let letter = |step| literals.iter().map(|&own| word.value(step, own)).collect();
    let letters = Vec::from_iter((0..word.steps.len()).map(letter));
    let (prefix, cycle) = letters.split_at(word.prefix);
    Lasso::of_letters(prefix, cycle, labels)
}

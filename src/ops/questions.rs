//! The questions. Each is an inclusion, and each no has a word that was checked against the inputs.

use super::run::{dual, with_joint};
use crate::automaton::{
    Alphabet, Automaton, Counterexample, Graph, Joint, Label, Labels, Lasso, Word,
};
use crate::error::{Error, Result};
use crate::options::Options;
use crate::strategy::build::alternation::opened;
use crate::strategy::evidence::confirm::confirm;
use crate::strategy::question::left::Left;
use crate::strategy::question::problem::Problem;
use crate::strategy::schedule::{lineup, settle};
use crate::support::{Budget, Outcome, Phase};
use crate::transform::intersection;

/// One of the two automata of a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The first argument.
    Left,
    /// The second argument.
    Right,
}

/// Yes, or no with a counterexample.
#[derive(Clone, Debug)]
pub struct Verdict {
    counterexample: Option<Word>,
    accepted_by: Option<Side>,
}

impl Verdict {
    /// Whether the answer is yes.
    pub fn holds(&self) -> bool {
        self.counterexample.is_none()
    }

    /// For a no, a word that shows it. Each letter fixes every proposition.
    pub fn counterexample(&self) -> Option<&Word> {
        self.counterexample.as_ref()
    }

    /// For a no from [`included`] or [`equivalent`], the automaton that accepts the counterexample.
    pub fn accepted_by(&self) -> Option<Side> {
        self.accepted_by
    }

    pub(super) fn new(counterexample: Option<Word>) -> Self {
        Self { counterexample, accepted_by: None }
    }

    /// If it is a no, that `side` accepts the counterexample.
    pub(super) fn with_side(self, side: Side) -> Self {
        Self { accepted_by: (!self.holds()).then_some(side), ..self }
    }
}

/// Whether `automaton` accepts no word.
pub fn empty(automaton: &Automaton, options: &Options) -> Result<Verdict> {
    let nothing = Graph::empty();
    ask_about(automaton, options, |question, graph, labels| {
        question.refute(graph, &nothing, labels)
    })
}

/// Whether `automaton` accepts every word.
pub fn universal(automaton: &Automaton, options: &Options) -> Result<Verdict> {
    if let Some(others) = dual(automaton, options)? {
        return empty(&others, options);
    }
    ask_about(automaton, options, |question, graph, labels| {
        question.refute(&Graph::universal(), graph, labels)
    })
}

/// Whether `right` accepts every word that `left` accepts.
///
/// Propositions are matched by name, and the alphabet is over all of them.
pub fn included(left: &Automaton, right: &Automaton, options: &Options) -> Result<Verdict> {
    compare([left, right], &[Side::Left], options)
}

/// Whether `left` and `right` accept the same words. Propositions are matched as for [`included`].
pub fn equivalent(left: &Automaton, right: &Automaton, options: &Options) -> Result<Verdict> {
    compare([left, right], &[Side::Left, Side::Right], options)
}

/// Whether `automaton` accepts `word`.
///
/// Propositions that the automaton lacks are ignored. A word that leaves propositions open has
/// an answer if all ways to fill them in agree, and is an [`Error::Usage`] if they do not.
pub fn accepts(automaton: &Automaton, word: &Word, options: &Options) -> Result<bool> {
    if let Some(others) = dual(automaton, options)? {
        return Ok(
            !word.lasso.labels().contains(&Label::FALSE) && !accepts(&others, word, options)?
        );
    }
    let alphabet = &automaton.alphabet;
    let question =
        Question { alphabet, depth: automaton.depth() + word.propositions().len(), options };
    word.check_against(alphabet)?;
    options.run(question.depth, |budget| {
        let automaton = opened(automaton, options, budget)?;
        let labels = &mut Labels::resume(&automaton.labels, budget)?;
        let lasso = word.project(alphabet, labels)?;
        let some =
            !lasso.labels().contains(&Label::FALSE) && lasso.meets(&automaton.graph, labels)?;
        if !some || alphabet.is_single_word(&lasso, labels) {
            return Ok(some);
        }
        match question.refute(&lasso.to_graph(), &automaton.graph, labels)? {
            None => Ok(true),
            Some(rejected) => Err(open_word(&rejected).into()),
        }
    })
}

pub(super) fn open_word(instance: &Word) -> Error {
    Error::Usage(format!(
        "the word leaves propositions open and the answer depends on them; fix them, as in `{instance}`"
    ))
}

fn ask_about(
    automaton: &Automaton,
    options: &Options,
    refute: impl FnOnce(Question, &Graph, &mut Labels) -> Outcome<Option<Word>>,
) -> Result<Verdict> {
    let question = Question { alphabet: &automaton.alphabet, depth: automaton.depth(), options };
    let ask = |budget: &Budget| {
        let automaton = opened(automaton, options, budget)?;
        refute(question, &automaton.graph, &mut Labels::resume(&automaton.labels, budget)?)
    };
    options.run(question.depth, ask).map(Verdict::new)
}

/// Looks for a word that only one automaton accepts, for each of `sides` in turn.
fn compare([left, right]: [&Automaton; 2], sides: &[Side], options: &Options) -> Result<Verdict> {
    let pair = |side| if side == Side::Left { [left, right] } else { [right, left] };
    let duals =
        sides.iter().map(|&side| dual(pair(side)[1], options)).collect::<Result<Vec<_>>>()?;
    // For each side, where the automaton stands that is to accept, and where the other or its dual does.
    let (mut automata, mut places) = (Vec::<&Automaton>::new(), Vec::new());
    for (&side, dual) in sides.iter().zip(&duals) {
        let [accepting, rejecting] = pair(side);
        places.push([accepting, dual.as_ref().unwrap_or(rejecting)].map(|automaton| {
            let known = automata.iter().position(|&other| std::ptr::eq(other, automaton));
            automata.extend(known.is_none().then_some(automaton));
            known.unwrap_or(automata.len() - 1)
        }));
    }
    with_joint(&automata, 0, options, |Joint { alphabet, labels, graphs }, depth| {
        let question = Question { alphabet, depth, options };
        for ((&side, dual), places) in sides.iter().zip(&duals).zip(places) {
            let [accepting, other] = places.map(|place| &graphs[place]);
            let found = match dual {
                Some(_) => question.common_word(accepting, other, labels)?,
                None => question.refute(accepting, other, labels)?,
            };
            if found.is_some() {
                return Ok(Verdict::new(found).with_side(side));
            }
        }
        Ok(Verdict::new(None))
    })
}

#[derive(Clone, Copy)]
struct Question<'a> {
    alphabet: &'a Alphabet,
    depth: usize,
    options: &'a Options,
}

impl Question<'_> {
    /// A word that `left` accepts and `right` rejects.
    fn refute(self, left: &Graph, right: &Graph, labels: &mut Labels) -> Outcome<Option<Word>> {
        confirm(self.search(left, right, labels)?, (&[left], right), self.alphabet, labels)
    }

    fn common_word(self, one: &Graph, other: &Graph, labels: &mut Labels) -> Outcome<Option<Word>> {
        labels.budget.enter(Phase::Multiplying);
        let (both, nothing) = (intersection(one, other, labels)?, Graph::empty());
        confirm(
            self.search(&both, &nothing, labels)?,
            (&[one, other], &nothing),
            self.alphabet,
            labels,
        )
    }

    fn search(self, left: &Graph, right: &Graph, labels: &mut Labels) -> Outcome<Option<Lasso>> {
        let Self { alphabet, depth, options } = self;
        let propositions = alphabet.propositions.len();
        let problem = Problem {
            left: Left::of(&left),
            right,
            may_end: false,
            most_steps: None,
            propositions,
            depth,
            options,
        };
        Ok(settle(problem, lineup::of, labels)?.counterexample().map(Counterexample::into_lasso))
    }
}

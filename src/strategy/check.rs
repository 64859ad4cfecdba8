//! Checks properties against a circuit and graphs that all hold, each property on its cone.

use crate::automaton::{
    Alphabet, Counterexample, Graph, Kind, Label, Labels, Lasso, Word, classify,
};
use crate::circuit::{Goal, Signal, System, safety_to_liveness};
use crate::netlist::{Cone, Replay, Wiring};
use crate::options::Options;
use crate::strategy::evidence::confirm::{Tidying, confirmed, separates};
use crate::strategy::question::formula::{Formula, Steps, keep_within};
use crate::strategy::question::left::Left;
use crate::strategy::question::problem::{Finding, Problem};
use crate::strategy::schedule::{Board, Group, decide, lineup};
use crate::strategy::solver::{Bmc, Explicit, Solver};
use crate::support::{BitSet, Bounded, Cap, OrderedMap, Outcome, Phase};
use crate::transform::reduce::trim;
use std::sync::{LazyLock, OnceLock};

/// A tenth of a second, to go on from a finite counterexample of a safety automaton until the latches repeat.
const CLOSING: u64 = 10_000_000;
/// By states and edges. An automaton whose cycles take longer to tell apart is treated as any other.
const SAFETY_TEST: Cap = Cap { fixed: 10_000, per_item: 100 };
/// Whether a yes is vacuous gets some milliseconds, and one part in so many of the work before.
const VACUITY: u64 = 500_000;
const VACUITY_SHARE: u64 = 16;

/// Those with a graph also have the variables that it declares.
pub enum Property<'a> {
    /// The graph accepts every word.
    Accepted(&'a Graph, BitSet),
    /// It accepts none, and so belongs on the left side.
    Rejected(&'a Graph, BitSet),
    /// The negation of a formula, which has no word.
    Formula(Formula<'a>),
    /// No run meets this goal, which is over the signals of the circuit as it was read.
    Own(Goal),
}

pub struct Subject<'a> {
    pub wiring: Option<&'a Wiring<'a>>,
    pub alphabet: &'a Alphabet,
    pub given: &'a [&'a Graph],
    pub formulas: &'a [&'a Formula<'a>],
    /// The variables that the given graphs and formulas declare.
    pub assumed: BitSet,
    /// Whether there is a circuit, and nothing but a reset restricts its runs.
    pub is_endless: bool,
    pub properties: Vec<Property<'a>>,
    pub depth: usize,
    pub options: &'a Options,
}

/// Learns of each answer at once: the number of the property, and its counterexample if it has one.
pub type Announce<'a> = &'a (dyn Fn(usize, Option<&Word>) + Sync);

/// For each property, its counterexample if it has one, or why it is undecided.
pub fn check_each(
    subject: &Subject,
    announce: Announce,
    labels: &mut Labels,
) -> Outcome<Vec<Bounded<Option<Word>>>> {
    let (slices, mut groups) = (subject.slices(labels)?, Vec::new());
    for slice in &slices {
        let mut problems = Vec::new();
        for &number in &slice.numbers {
            let property = &subject.properties[number];
            let may_end = subject.has_bad_prefixes(property, labels)?;
            problems.push(Problem { may_end, ..subject.problem(property, slice) });
        }
        groups.push(Group { problems, numbers: slice.numbers.clone() });
    }
    let answers = Vec::from_iter(subject.properties.iter().map(|_| OnceLock::new()));
    let conclude = |number: usize, finding: Finding, work, labels: &mut Labels| {
        let confirm = |found| subject.confirm(&subject.properties[number], &found, work, labels);
        if answers[number].set(finding.counterexample().map(confirm).transpose()?).is_ok() {
            announce(number, answers[number].wait().as_ref());
        }
        Ok(())
    };
    let board = Board::new(answers.len(), &conclude);
    let problems = Vec::from_iter(groups.iter().flat_map(|group| group.problems.iter().copied()));
    let ended = if board.is_full() {
        Ok(())
    } else {
        decide(&board, &groups, &lineup::of(&problems, labels), labels)
    };
    board.close()?;
    let answer =
        |own: OnceLock<_>| own.into_inner().ok_or_else(|| ended.expect_err("a property is open"));
    Ok(answers.into_iter().map(answer).collect())
}

/// The latches of a cone, and the number of a property if it has a left side of its own.
type SliceKey = (Vec<usize>, Option<usize>);

/// The properties that depend on the same latches, and that part of the circuit.
struct Slice<'a> {
    circuit: Option<System>,
    graphs: Vec<&'a Graph>,
    numbers: Vec<usize>,
}

impl<'a> Property<'a> {
    fn right(&self) -> &'a Graph {
        static NO_WORD: LazyLock<Graph> = LazyLock::new(Graph::empty);
        if let Self::Accepted(graph, _) = self { graph } else { &NO_WORD }
    }

    fn goal(&self) -> Option<&Goal> {
        if let Self::Own(goal) = self { Some(goal) } else { None }
    }

    fn is_bad_state(&self) -> bool {
        matches!(self, Self::Own(Goal::Bad(_)))
    }
}

impl<'a> Subject<'a> {
    /// Runs `job` on the problem of the one property that there is.
    pub fn with_problem<T>(
        &self,
        labels: &mut Labels,
        job: impl FnOnce(Problem, &mut Labels) -> Outcome<T>,
    ) -> Outcome<T> {
        job(self.problem(&self.properties[0], &self.slices(labels)?[0]), labels)
    }

    /// The numbers of the properties that hold because nothing is allowed, as far as a little work finds out.
    pub fn vacuous(&self, verdicts: &[Option<bool>], labels: &mut Labels) -> Vec<usize> {
        let mut vacuous = Vec::new();
        if self.is_endless || self.wiring.is_none() && !self.has_members() {
            return vacuous;
        }
        let (effort, nothing) = (VACUITY + labels.budget.spent() / VACUITY_SHARE, Graph::empty());
        for anything in
            [Property::Own(Goal::Bad(Signal::TRUE)), Property::Accepted(&nothing, BitSet::new())]
        {
            let is_alike =
                |&number: &usize| self.properties[number].is_bad_state() == anything.is_bad_state();
            let with = |verdict| {
                (0..verdicts.len()).filter(is_alike).filter(move |&own| verdicts[own] == verdict)
            };
            // A counterexample shows that something is allowed.
            if with(Some(true)).next().is_some()
                && with(Some(false)).next().is_none()
                && labels.budget.quietly(|| self.soon_holds(&anything, effort, labels)) == Ok(true)
            {
                vacuous.extend(with(Some(true)));
            }
        }
        vacuous
    }

    fn soon_holds(
        &self,
        property: &Property<'a>,
        effort: u64,
        labels: &mut Labels,
    ) -> Bounded<bool> {
        let slice = self.slice(property, self.assumed.clone(), Vec::new(), labels)?;
        for solver in [&Explicit as &dyn Solver, &Bmc] {
            let problem = self.problem(property, &slice);
            if let Some(finding) =
                labels.budget.attempt(effort, || solver.solve(problem, labels))?
            {
                return Ok(matches!(finding, Finding::Included(_)));
            }
        }
        Ok(false)
    }

    fn problem<'p>(&'p self, property: &Property<'p>, slice: &'p Slice) -> Problem<'p> {
        Problem {
            left: Left {
                circuit: slice.circuit.as_ref(),
                graphs: &slice.graphs,
                formulas: self.formulas,
            },
            right: property.right(),
            may_end: false,
            propositions: self.alphabet.propositions.len(),
            depth: self.depth + slice.circuit.as_ref().map_or(0, |own| own.guesses.len()),
            options: self.options,
        }
    }

    /// Whether it is a safety automaton, on a circuit whose runs nothing can end.
    fn has_bad_prefixes(&self, property: &Property, labels: &mut Labels) -> Bounded<bool> {
        let is_endless = self.is_endless && self.wiring.is_some_and(|own| own.netlist.is_endless());
        let right = property.right();
        if !is_endless || right.initial().is_empty() {
            return Ok(false);
        }
        let sccs = labels
            .budget
            .attempt(SAFETY_TEST.of(right.size()), || classify(&trim(right, labels)?, labels))?;
        Ok(sccs.is_some_and(|all| !all.is_empty() && all.iter().all(|scc| scc.kind == Kind::Weak)))
    }

    fn has_members(&self) -> bool {
        !self.given.is_empty() || !self.formulas.is_empty()
    }

    fn left(&self, property: &Property<'a>) -> Vec<&'a Graph> {
        let own = if let Property::Rejected(graph, _) = property { Some(*graph) } else { None };
        self.given.iter().copied().chain(own).collect()
    }

    /// The variables that `property` or a given graph declares.
    fn declared(&self, property: &Property) -> BitSet {
        match property {
            Property::Accepted(_, own) | Property::Rejected(_, own) => self.assumed.union(own),
            Property::Formula(formula) => self.assumed.union(&formula.variables()),
            Property::Own(_) => self.assumed.clone(),
        }
    }

    fn slices(&self, labels: &Labels) -> Bounded<Vec<Slice<'a>>> {
        labels.budget.enter(Phase::BuildingCircuit);
        let mut alike: OrderedMap<SliceKey, (BitSet, Vec<usize>)> = OrderedMap::default();
        for (number, property) in self.properties.iter().enumerate() {
            let declared = self.declared(property);
            let cone = self
                .wiring
                .map(|wiring| wiring.cone(declared.clone(), property.goal(), labels.budget));
            let latches = cone.transpose()?.map(|cone| cone.latches).unwrap_or_default();
            let is_alone = !matches!(property, Property::Accepted(..));
            let (watched, numbers) =
                alike.entry((latches, is_alone.then_some(number))).or_default();
            watched.add_all(&declared);
            numbers.push(number);
        }
        alike.sort_by_cached_key(|(latches, _), _| latches.len());
        let slice = |(watched, numbers): (_, Vec<usize>)| {
            self.slice(&self.properties[numbers[0]], watched, numbers, labels)
        };
        alike.into_values().map(slice).collect()
    }

    fn slice(
        &self,
        property: &Property<'a>,
        watched: BitSet,
        numbers: Vec<usize>,
        labels: &Labels,
    ) -> Bounded<Slice<'a>> {
        let circuit = self.wiring.map(|wiring| {
            let system = wiring
                .slice(&wiring.cone(watched, property.goal(), labels.budget)?, labels.budget)?;
            // Assumptions speak of infinite words, so the path must be the start of one.
            Ok(match system.bad().filter(|_| self.has_members()) {
                Some(bad) => safety_to_liveness(system, bad),
                None => system,
            })
        });
        let mut circuit = circuit.transpose()?;
        let blank = || System::new(self.alphabet.propositions.len());
        if let Property::Formula(violation) = property {
            let system = circuit.get_or_insert_with(blank);
            let settled = keep_within(&[violation], system, labels.budget)?;
            // Only where every path goes on is a bad prefix the start of a word.
            if let Some(settled) = settled.filter(|_| self.is_endless) {
                system.goal = Goal::Bad(settled);
            }
        } else if !self.formulas.is_empty() {
            circuit.get_or_insert_with(blank);
        }
        Ok(Slice { circuit, graphs: self.left(property), numbers })
    }

    fn confirm(
        &self,
        property: &Property<'a>,
        found: &Counterexample,
        work: u64,
        labels: &mut Labels,
    ) -> Outcome<Word> {
        let tidying = Tidying { work, rests: true };
        let word =
            found.clone().into_lasso().first_instance(self.alphabet.propositions.len(), labels)?;
        let separates = |word: &Lasso, labels: &mut Labels| {
            let own = if let Property::Formula(own) = property { Some(own) } else { None };
            let formulas = &Vec::from_iter(self.formulas.iter().copied().chain(own));
            Ok(separates(word, &self.left(property), property.right(), labels)?
                && Left { formulas, ..Left::default() }.members_accept(word, labels)?)
        };
        let Some(wiring) = self.wiring else {
            return confirmed(word, tidying, labels, separates, |word, labels| {
                Word::spell(word, self.alphabet, labels)
            });
        };
        let cone = &wiring.cone(self.declared(property), property.goal(), labels.budget)?;
        let spell =
            |found, labels: &Labels| wiring.spell(&found, &cone.watched, self.alphabet, labels);
        if let (Property::Formula(violation), Counterexample::Finite(path)) = (property, found) {
            let length = |word: &Lasso, labels: &Labels| {
                deciding_length(violation, word, path.len(), labels)
            };
            let refutes = |other: &Lasso, labels: &mut Labels| {
                let steps = match length(other, labels)? {
                    Some(steps) => steps,
                    // As for `X(a & !a)`, the evaluator may not see that no future helps. It then tries one.
                    None if *other == word && separates(other, labels)? => path.len(),
                    None => return Ok(false),
                };
                Ok(wiring.replay(other, cone, steps, labels)? != Replay::Fails)
            };
            return confirmed(word.clone(), tidying, labels, refutes, |word, labels| {
                spell(start_of(word, length(word, labels)?.unwrap_or(path.len())), labels)
            });
        }
        let word = match found {
            _ if property.is_bad_state() => {
                let length = |word: &Lasso, most, labels: &Labels| {
                    let end = wiring.replay(word, cone, most, labels)?;
                    Ok(if let Replay::BadAt(step) = end { step + 1 } else { 0 })
                };
                let most = length(&word, usize::MAX, labels)?;
                let refutes = |word: &Lasso, labels: &mut Labels| {
                    Ok(length(word, most, labels)? > 0 && separates(word, labels)?)
                };
                return confirmed(word, tidying, labels, refutes, |word, labels| {
                    spell(start_of(word, length(word, most, labels)?.max(1)), labels)
                });
            }
            Counterexample::Infinite(_) => word,
            Counterexample::Finite(path) => {
                match closed(&word, path.len(), wiring, cone, labels)? {
                    Some(lasso) => lasso,
                    None => {
                        let refutes = |word: &Lasso, labels: &mut Labels| {
                            Ok(wiring.replay(word, cone, path.len(), labels)? != Replay::Fails
                                && separates(&start_of(word, path.len()).into_lasso(), labels)?)
                        };
                        return confirmed(word, tidying, labels, refutes, |word, labels| {
                            spell(start_of(word, path.len()), labels)
                        });
                    }
                }
            }
        };
        let refutes = |word: &Lasso, labels: &mut Labels| {
            Ok(wiring.replays(word, cone, labels)? && separates(word, labels)?)
        };
        confirmed(word, tidying, labels, refutes, |word, labels| {
            spell(Counterexample::Infinite(word.clone()), labels)
        })
    }
}

/// The fewest steps of `word`, if `most` are enough, after which `formula` is true whatever follows.
fn deciding_length(
    formula: &Formula,
    word: &Lasso,
    most: usize,
    labels: &Labels,
) -> Bounded<Option<usize>> {
    let decides = |length| {
        formula.accepts(&Steps::of(&start_of(word, length).into_lasso(), labels)?, labels.budget)
    };
    if !decides(most)? {
        return Ok(None);
    }
    let (mut too_few, mut enough) = (0, most);
    while enough - too_few > 1 {
        let middle = too_few.midpoint(enough);
        *(if decides(middle)? { &mut enough } else { &mut too_few }) = middle;
    }
    Ok(Some(enough))
}

fn start_of(word: &Lasso, length: usize) -> Counterexample {
    Counterexample::Finite(word.letters().take(length).collect())
}

/// A word of an endless circuit that begins as `word` does, unless its latches are slow to repeat.
fn closed(
    word: &Lasso,
    length: usize,
    wiring: &Wiring,
    cone: &Cone,
    labels: &mut Labels,
) -> Bounded<Option<Lasso>> {
    let path: Vec<Label> = word.letters().take(length).collect();
    labels.budget.attempt_exactly(CLOSING, || wiring.continued(&path, cone, labels))
}

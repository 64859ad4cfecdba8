//! Checks properties against a circuit and graphs that all hold, each property on its cone.

use crate::automaton::{
    Alphabet, Counterexample, Graph, Kind, Label, Labels, Lasso, Word, classify,
};
use crate::circuit::{Goal, Proof, Signal, System};
use crate::netlist::{Cone, Replay, Wiring};
use crate::options::Options;
use crate::passes::Simplified;
use crate::strategy::evidence::confirm::{Tidying, confirmed, separates};
use crate::strategy::question::design::Design;
use crate::strategy::question::formula::{Formula, Steps, keep_within};
use crate::strategy::question::left::Left;
use crate::strategy::question::problem::{Enough, Finding, Problem};
use crate::strategy::schedule::lineup::{self, Lineup};
use crate::strategy::schedule::{Board, Group, finish, settle, try_first};
use crate::strategy::solver::{Bmc, Explicit, Solver};
use crate::support::{BitSet, Bounded, Cap, OrderedMap, Outcome, Phase};
use crate::transform::reduce::trim;
use std::sync::{Arc, LazyLock, OnceLock};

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

/// What shows a verdict.
pub enum Answer {
    Fails(Word),
    /// With a proof for the circuit as it was read, if the options ask for one and the solver had one.
    Holds(Option<Proof>),
}

/// For each property, its answer, or why it is undecided.
pub fn check_each(
    subject: &Subject,
    announce: Announce,
    labels: &mut Labels,
) -> Outcome<Vec<Bounded<Answer>>> {
    let sheet = Sheet {
        subject,
        board: Board::new(subject.properties.len()),
        answers: subject.properties.iter().map(|_| OnceLock::new()).collect(),
        may_end: subject
            .properties
            .iter()
            .map(|own| subject.has_bad_prefixes(own, labels))
            .collect::<Bounded<_>>()?,
        announce,
    };
    let ended = sheet.fill(labels);
    sheet.board.close()?;
    let answer =
        |own: OnceLock<_>| own.into_inner().ok_or_else(|| ended.expect_err("a property is open"));
    Ok(sheet.answers.into_iter().map(answer).collect())
}

/// The answers so far.
struct Sheet<'a> {
    subject: &'a Subject<'a>,
    board: Board,
    answers: Vec<OnceLock<Answer>>,
    may_end: Vec<bool>,
    announce: Announce<'a>,
}

type Stage = fn(&Board, &[Group], &Lineup, &mut Labels) -> Bounded<()>;

impl Sheet<'_> {
    /// Most questions are over after the first try, before SAT would have simplified the circuit.
    fn fill(&self, labels: &mut Labels) -> Bounded<()> {
        let mut design = self.subject.design(labels)?;
        let mut slices = self.subject.slices(design.as_ref(), |_| true, labels)?;
        self.run(try_first, design.as_ref(), &slices, labels)?;
        if let Some(design) = design.as_mut().filter(|_| !self.board.is_full())
            && design.merge_signals(labels.budget)?
        {
            slices =
                self.subject.slices(Some(design), |number| self.board.is_open(number), labels)?;
        }
        self.run(finish, design.as_ref(), &slices, labels)
    }

    fn run(
        &self,
        stage: Stage,
        design: Option<&Design>,
        slices: &[Slice],
        labels: &mut Labels,
    ) -> Bounded<()> {
        if self.board.is_full() {
            return Ok(());
        }
        let conclude = |simplified| {
            move |number, finding, work, labels: &mut Labels| {
                self.conclude(number, finding, work, design.zip(Option::as_ref(simplified)), labels)
            }
        };
        let conclusions = Vec::from_iter(slices.iter().map(|slice| conclude(&slice.simplified)));
        let groups = slices.iter().zip(&conclusions).map(|(slice, conclude)| {
            let problem = |&number: &usize| Problem {
                may_end: self.may_end[number],
                ..self.subject.problem(&self.subject.properties[number], slice)
            };
            Group {
                problems: slice.numbers.iter().map(problem).collect(),
                numbers: slice.numbers.clone(),
                conclude,
            }
        });
        let groups = Vec::from_iter(groups);
        let problems =
            Vec::from_iter(groups.iter().flat_map(|group| group.problems.iter().copied()));
        stage(&self.board, &groups, &lineup::of(&problems, labels), labels)
    }

    fn conclude(
        &self,
        number: usize,
        finding: Finding,
        work: u64,
        circuit: Option<(&Design, &Simplified)>,
        labels: &mut Labels,
    ) -> Outcome<()> {
        let property = &self.subject.properties[number];
        let answer = match (finding.counterexample(), finding, circuit) {
            (Some(found), _, None) => {
                Answer::Fails(self.subject.confirm(property, &found, work, labels)?)
            }
            (Some(found), _, Some((_, slice))) => Answer::Fails(self.subject.confirm(
                property,
                &slice.word_back(found, labels)?,
                work,
                labels,
            )?),
            (_, Finding::Included(Enough { proof: Some(proof), .. }), Some((design, slice)))
                if self.subject.options.certify =>
            {
                // The yes stands, whatever becomes of its proof.
                Answer::Holds(
                    property.goal().and_then(|goal| {
                        design.proof_back(slice, *proof, goal, labels.budget).ok()
                    }),
                )
            }
            _ => Answer::Holds(None),
        };
        if self.answers[number].set(answer).is_ok() {
            (self.announce)(number, self.answers[number].wait().counterexample());
        }
        Ok(())
    }
}

impl Answer {
    pub fn counterexample(&self) -> Option<&Word> {
        if let Self::Fails(word) = self { Some(word) } else { None }
    }
}

/// The latches of a cone, and the number of a property if it has a left side of its own.
type SliceKey = (Vec<usize>, Option<usize>);

/// The properties that depend on the same latches, and that part of the circuit.
struct Slice<'a> {
    simplified: Option<Simplified>,
    /// That, with the tableau of a formula.
    circuit: Option<Arc<System>>,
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

    /// What a run of the circuit has to do.
    fn goal_on(&self, wiring: &Wiring) -> Goal {
        self.goal().cloned().unwrap_or_else(|| Goal::Fair(wiring.netlist.recurring()))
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
        let slices = self.slices(self.design(labels)?.as_ref(), |_| true, labels)?;
        job(self.problem(&self.properties[0], &slices[0]), labels)
    }

    /// For the one property, which is the circuit's own and has no assumptions. `None` if it fails.
    pub fn prove_own(&self, labels: &mut Labels) -> Outcome<Option<Proof>> {
        let (property, mut design) =
            (&self.properties[0], self.design(labels)?.expect("it has a circuit"));
        design.merge_signals(labels.budget)?;
        let slice = &self.slices(Some(&design), |_| true, labels)?[0];
        let Finding::Included(enough) =
            settle(self.problem(property, slice), lineup::for_a_proof, labels)?
        else {
            return Ok(None);
        };
        let (circuit, goal) =
            slice.simplified.as_ref().zip(property.goal()).expect("it is the circuit's own");
        Ok(Some(design.proof_back(
            circuit,
            *enough.proof.expect("those solvers have one"),
            goal,
            labels.budget,
        )?))
    }

    fn design(&self, labels: &Labels) -> Bounded<Option<Design<'a>>> {
        labels.budget.enter(Phase::BuildingCircuit);
        let watched =
            self.properties.iter().fold(BitSet::new(), |all, own| all.union(&self.declared(own)));
        self.design_for(&self.properties, &watched, labels)
    }

    fn design_for(
        &self,
        properties: &[Property],
        watched: &BitSet,
        labels: &Labels,
    ) -> Bounded<Option<Design<'a>>> {
        let Some(wiring) = self.wiring else { return Ok(None) };
        let goals = Vec::from_iter(properties.iter().map(|own| own.goal_on(wiring)));
        Design::new(wiring, watched, goals.iter(), self.options.reduce, labels.budget).map(Some)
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
        let design = self.design_for(std::slice::from_ref(property), &self.assumed, labels)?;
        let slice = self.slice(design.as_ref(), property, &self.assumed, Vec::new(), labels)?;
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
                circuit: slice.circuit.as_deref(),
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

    fn slices(
        &self,
        design: Option<&Design>,
        is_open: impl Fn(usize) -> bool,
        labels: &Labels,
    ) -> Bounded<Vec<Slice<'a>>> {
        labels.budget.enter(Phase::BuildingCircuit);
        let mut alike: OrderedMap<SliceKey, (BitSet, Vec<usize>)> = OrderedMap::default();
        for (number, property) in self.properties.iter().enumerate().filter(|own| is_open(own.0)) {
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
            self.slice(design, &self.properties[numbers[0]], &watched, numbers, labels)
        };
        alike.into_values().map(slice).collect()
    }

    fn slice(
        &self,
        design: Option<&Design>,
        property: &Property<'a>,
        watched: &BitSet,
        numbers: Vec<usize>,
        labels: &Labels,
    ) -> Bounded<Slice<'a>> {
        // Assumptions speak of infinite words, so a path to a bad state must be the start of one.
        let simplified = design.zip(self.wiring).map(|(design, wiring)| {
            design.slice(watched, &property.goal_on(wiring), self.has_members(), labels.budget)
        });
        let simplified = simplified.transpose()?;
        let mut circuit = simplified.as_ref().map(|own| own.system.clone());
        let blank = || Arc::new(System::new(self.alphabet.propositions.len()));
        if let Property::Formula(violation) = property {
            let system = Arc::make_mut(circuit.get_or_insert_with(blank));
            let settled = keep_within(&[violation], system, labels.budget)?;
            // Only where every path goes on is a bad prefix the start of a word.
            if let Some(settled) = settled.filter(|_| self.is_endless) {
                system.goal = Goal::Bad(settled);
            }
        } else if !self.formulas.is_empty() {
            circuit.get_or_insert_with(blank);
        }
        Ok(Slice { simplified, circuit, graphs: self.left(property), numbers })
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

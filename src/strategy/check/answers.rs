//! Has the solvers decide each property, and keeps what shows each verdict.

use super::Subject;
use super::slices::Slice;
use crate::automaton::{Labels, Word};
use crate::circuit::Proof;
use crate::options::Engine;
use crate::passes::Simplified;
use crate::strategy::question::design::Design;
use crate::strategy::question::problem::{Enough, Finding, Problem};
use crate::strategy::schedule::lineup::{self, Lineup};
use crate::strategy::schedule::{Board, Group, finish, settle, try_first, unless_improved};
use crate::support::{Bounded, Outcome, Stop};
use std::sync::OnceLock;

/// Learns of each answer at once: the number of the property, and its counterexample if it has one.
pub type Announce<'a> = &'a (dyn Fn(usize, Option<&Word>) + Sync);

/// What shows a verdict.
pub enum Answer {
    Fails(Word),
    Holds {
        /// For the circuit as it was read, if the options ask for one and the solver had one.
        proof: Option<Proof>,
        /// The positions of the given graphs and formulas that the solver used. `None` for all.
        used: Option<Vec<usize>>,
    },
}

pub struct Undecided {
    pub stop: Stop,
    /// How far each solver came.
    pub progress: Vec<String>,
}

/// For each property, its answer, or why it is undecided.
pub fn check_each(
    subject: &Subject,
    announce: Announce,
    labels: &mut Labels,
) -> Outcome<Vec<Result<Answer, Undecided>>> {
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
    let answer = |(number, own): (usize, OnceLock<_>)| {
        own.into_inner().ok_or_else(|| Undecided {
            stop: match sheet.board.is_past_the_depth(number) {
                true => Stop::Depth,
                false => ended.err().unwrap_or(Stop::Inconclusive),
            },
            progress: sheet.board.progress(number),
        })
    };
    let answers = sheet.answers.into_iter().enumerate().map(answer).collect();
    sheet.board.close()?;
    Ok(answers)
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
        let design = self.subject.design(labels)?;
        let slices = self.subject.slices(design.as_ref(), |_| true, labels)?;
        self.run(try_first, design.as_ref(), &slices, labels)?;
        let solve = |labels: &mut Labels| self.run(finish, design.as_ref(), &slices, labels);
        // With a depth, whether a proof comes first must not depend on time.
        let may_gain = !self.board.is_full() && self.subject.most_steps.is_none();
        let Some(design) = design.as_ref().filter(|own| may_gain && !own.is_small(labels.budget))
        else {
            return solve(labels);
        };
        let may_race = self.subject.options.engine == Engine::Auto;
        let Some(smaller) =
            unless_improved(|budget| design.with_signals_merged(budget), solve, may_race, labels)?
        else {
            return Ok(());
        };
        log::info!("the solvers start on the smaller circuit");
        let slices =
            self.subject.slices(Some(&smaller), |number| self.board.is_open(number), labels)?;
        self.run(finish, Some(&smaller), &slices, labels)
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
                most_steps: self.subject.most_steps,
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
            (_, Finding::Included(Enough { proof, graphs, .. }), _) => {
                let kept = proof
                    .filter(|_| self.subject.options.certify)
                    .zip(circuit)
                    .zip(property.goal());
                // The yes stands, whatever becomes of its proof.
                let proof = kept.and_then(|((proof, (design, slice)), goal)| {
                    design.proof_back(slice, *proof, goal, labels.budget).ok()
                });
                // A property that is on the left side stands between the graphs and the formulas.
                let (given, all) = (self.subject.given.len(), self.subject.left(property).len());
                let member = |own: usize| {
                    if own < given { Some(own) } else { Some(own.checked_sub(all)? + given) }
                };
                Answer::Holds {
                    proof,
                    used: graphs.map(|own| own.into_iter().filter_map(member).collect()),
                }
            }
            _ => unreachable!("any other finding has a counterexample"),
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

impl Subject<'_> {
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
        let (property, design) =
            (&self.properties[0], self.design(labels)?.expect("it has a circuit"));
        let design = design.with_signals_merged(labels.budget)?.unwrap_or(design);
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
}

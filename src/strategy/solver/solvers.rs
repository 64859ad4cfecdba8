//! The engines behind one interface, each with the preparation that suits it.

use super::factors::{Factors, counterexamples, encoded_left, left_alone};
use super::violations::{dual, slim_dual, violations};
use crate::automaton::{Counterexample, Graph, Label, Labels};
use crate::engine::explicit::{Inclusion, OnDemand, Stepper, bad_prefix};
use crate::engine::symbolic::Searcher;
use crate::engine::{sat, symbolic};
use crate::strategy::plan;
use crate::strategy::prepare::{QUICK_EFFORT, fitted, pruning, simplify, untangled};
use crate::strategy::question::left::Left;
use crate::strategy::question::problem::{Batch, Finding, Problem, Solver, one_by_one};
use crate::support::{Bounded, Cap, Phase, Stop, with_stack_for};
use crate::transform::reduce::{is_simulated, trim};

/// It multiplies a listed graph with a circuit.
pub struct Symbolic;

/// A tenth of a second, to learn which letters a circuit shows. One-hot outputs rule out most.
const LETTERS_EFFORT: u64 = 10_000_000;

impl Solver for Symbolic {
    fn name(&self) -> &'static str {
        "symbolic"
    }

    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        multiply(problem, Factors::of(problem, labels)?, labels)
    }

    fn letters_of_left(&self, problem: Problem, labels: &mut Labels) -> Bounded<Label> {
        if problem.left.listed().is_some() {
            return Ok(Label::TRUE);
        }
        let tested = labels.variables_under(problem.right.distinct_labels());
        let letters = labels.budget.attempt(LETTERS_EFFORT, || {
            with_left_system(problem, &[], labels, |searcher, labels| {
                searcher.letters(&tested, labels)
            })
        })?;
        Ok(letters.unwrap_or(Label::TRUE))
    }

    /// Those whose violations are listed share one relation, and the states that fair runs pass.
    fn solve_each(&self, batch: &dyn Batch, labels: &mut Labels) -> Bounded<()> {
        let (problems, mut listed, mut others) = (batch.problems(), Vec::new(), Vec::new());
        if problems.len() == 1 || problems[0].left.listed().is_some() {
            return one_by_one(self, batch, labels);
        }
        for (position, &problem) in problems.iter().enumerate() {
            batch.try_one(position, labels, &mut |labels| {
                match violations(problem, labels)? {
                    Some(rejected) => listed.push((position, rejected)),
                    None => others.push(position),
                }
                Ok(None)
            })?;
        }
        if !listed.is_empty() {
            let graphs = Vec::from_iter(listed.iter().map(|entry| &entry.1));
            with_left_system(problems[0], &graphs, labels, |searcher, labels| {
                labels
                    .budget
                    .attempt(batch.effort().saturating_mul(listed.len() as u64), || {
                        searcher.narrow()
                    })?;
                listed.iter().try_for_each(|&(position, ref rejected)| {
                    batch.try_one(position, labels, &mut |labels| {
                        let problem = problems[position];
                        Ok(Some(problem.finding_of(searcher.find_run(
                            rejected,
                            problem.may_end,
                            labels,
                        )?)))
                    })
                })
            })?;
        }
        others.into_iter().try_for_each(|position| {
            batch.try_one(position, labels, &mut |labels| {
                let factors = Factors::in_one_circuit(problems[position], labels)?;
                multiply(problems[position], factors, labels).map(Some)
            })
        })
    }
}

fn multiply(problem: Problem, factors: Factors, labels: &mut Labels) -> Bounded<Finding> {
    let Factors { graph, encoding } = &factors;
    // Beside a complement, the graph says nothing of the property.
    let may_end = problem.may_end && !encoding.circuit.is_within;
    symbolic::with_searcher(&[graph], encoding.model(), labels, |searcher, labels| {
        Ok(problem.finding_of(searcher.find_run(graph, may_end, labels)?))
    })
}

/// Runs `job` on the left side as a relation, which `graphs` can be multiplied with.
fn with_left_system<T>(
    problem: Problem,
    graphs: &[&Graph],
    labels: &mut Labels,
    job: impl FnOnce(&mut Searcher, &mut Labels) -> Bounded<T>,
) -> Bounded<T> {
    symbolic::with_searcher(graphs, left_alone(problem, labels)?.model(), labels, job)
}

pub struct Sat;

impl Solver for Sat {
    fn name(&self) -> &'static str {
        "sat"
    }

    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        let system = counterexamples(problem, labels)?;
        let word =
            sat::find_trace(&system, labels.budget)?.map(|trace| trace.word(&system, labels));
        Ok(problem.finding_of(word.transpose()?))
    }
}

/// It settles a pair of similar automata however large their complements are, and nothing else.
pub struct Simulation {
    effort: u64,
}

impl Simulation {
    /// One that holds spares a search that may be hopeless, so it gets a fifth of a second.
    pub const BRIEF: Self = Self { effort: 20_000_000 };
    /// Ten seconds, beside the others.
    pub const PATIENT: Self = Self { effort: 1_000_000_000 };
}

impl Solver for Simulation {
    fn name(&self) -> &'static str {
        "simulation"
    }

    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        let left = problem.left.listed().ok_or(Stop::Inconclusive)?;
        let holds = is_simulated(left, problem.right, labels, self.effort)?;
        if holds { Ok(problem.finding(None)) } else { Err(Stop::Inconclusive) }
    }
}

pub struct Explicit;

/// A search is mostly over before a left side of more states and edges would be reduced.
const SMALL_LEFT: usize = 2000;
/// By states and edges: the try of a deterministic right side as it is. Only a product
/// that is far larger than both sides repays reducing them first.
const AGAINST_THE_DUAL: Cap = Cap { fixed: 20_000, per_item: 30 };

impl Solver for Explicit {
    fn name(&self) -> &'static str {
        "explicit"
    }

    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        let Problem { right, options, .. } = problem;
        if let Some(system) = problem.left.circuit.filter(|system| system.bad().is_some()) {
            let path = with_stack_for(problem.depth, || {
                Stepper::new(system, labels)?.find_bad_state(labels)
            })?;
            return Ok(problem.finding_of(path.map(Counterexample::Finite)));
        }
        let Some(left) = problem.left.listed() else {
            return by_listing(problem, labels, |left, is_whole, labels| {
                self.try_on(left, is_whole, problem, labels)
            });
        };
        if plan::dualizes(options) {
            let effort = AGAINST_THE_DUAL.of(left.size() + right.size());
            let direct = labels.budget.attempt(effort, || {
                let Some(dual) = dual(problem, labels)? else { return Ok(None) };
                labels.budget.enter(Phase::Exploring);
                Inclusion::new(left, &dual).run(labels).map(Some)
            })?;
            if let Some(word) = direct.flatten() {
                return Ok(problem.finding(word));
            }
        }
        let left = match left.size() <= labels.budget.threshold(SMALL_LEFT) {
            true => simplify(left, labels, options, QUICK_EFFORT)?,
            false => trim(left, labels)?,
        };
        let layout = plan::explicit_layout(options);
        let right = simplify(right, labels, options, QUICK_EFFORT)?;
        let right = fitted(untangled(right, labels, options)?, layout, labels, options)?;
        let pruning = pruning(&right, labels, options, QUICK_EFFORT)?;
        let frame = layout.frame(&right, &pruning, labels)?;
        labels.budget.enter(Phase::Exploring);
        let complement = OnDemand::new(&left, &frame, labels)?;
        Ok(problem.finding(Inclusion::new(&left, complement).run(labels)?))
    }

    /// All share one listing of the left side.
    fn solve_each(&self, batch: &dyn Batch, labels: &mut Labels) -> Bounded<()> {
        let problems = batch.problems();
        if problems.len() == 1 || problems[0].left.listed().is_some() {
            return one_by_one(self, batch, labels);
        }
        by_listing(problems[0], labels, |left, is_whole, labels| {
            for (position, &problem) in problems.iter().enumerate() {
                batch.try_one(position, labels, &mut |labels| {
                    self.try_on(left, is_whole, problem, labels)
                })?;
            }
            Ok((is_whole || !(0..problems.len()).any(|position| batch.is_open(position)))
                .then_some(()))
        })
    }

    fn hoards_memory(&self) -> bool {
        true
    }
}

impl Explicit {
    /// Against a listing of the left side. Unless it is whole, only a counterexample counts.
    fn try_on(
        &self,
        left: &Graph,
        is_whole: bool,
        problem: Problem,
        labels: &mut Labels,
    ) -> Bounded<Option<Finding>> {
        let finding = match slim_dual(problem, labels)? {
            Some(dual) => {
                labels.budget.enter(Phase::Exploring);
                problem.finding(Inclusion::new(left, &dual).run(labels)?)
            }
            None => {
                self.solve(Problem { left: Left::of(&left), may_end: false, ..problem }, labels)?
            }
        };
        if is_whole || matches!(finding, Finding::Word(_)) {
            return Ok(Some(finding));
        }
        let path = problem.may_end.then(|| bad_prefix(left, &trim(problem.right, labels)?, labels));
        Ok(path.transpose()?.flatten().map(Finding::Path))
    }
}

/// In states and edges: a listing at the first look at it, and its growth until the next.
const FIRST_LISTING: usize = 4000;
const LISTING_GROWTH: usize = 8;

/// Lists more and more of the left side until `look` gives something, which it must for the whole.
fn by_listing<T>(
    problem: Problem,
    labels: &mut Labels,
    mut look: impl FnMut(&Graph, bool, &mut Labels) -> Bounded<Option<T>>,
) -> Bounded<T> {
    let circuit = encoded_left(problem, labels)?.circuit;
    with_stack_for(problem.depth + circuit.guesses.len(), || {
        let (mut stepper, mut size) =
            (Stepper::new(&circuit, labels)?, 1 + labels.budget.threshold(FIRST_LISTING));
        loop {
            let is_whole = stepper.list_up_to(size, labels)?;
            if let Some(found) = look(&stepper.graph, is_whole, labels)? {
                return Ok(found);
            }
            size = stepper.graph.size().saturating_mul(LISTING_GROWTH);
        }
    })
}

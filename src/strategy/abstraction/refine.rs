//! Decides an inclusion against as little of the right side as it can.
//!
//! A *part* is some of the right side's edges, so it accepts no more than the whole. If the left
//! side is included in a part, it is included. A word that the part rejects is tried on the whole.
//! If that rejects it too, it is a counterexample. Otherwise the runs that accept it join the
//! part, which therefore grows until it settles the question.
//!
//! A part falls into [disjuncts](super::disjuncts), each of which is decided alone.

use super::disjuncts::{Disjunct, Raised, Splitter, zip};
use crate::automaton::{EdgeId, Graph, Label, Labels, useful_states};
use crate::strategy::plan::WIDE_ALPHABET;
use crate::strategy::question::left::Left;
use crate::strategy::question::problem::{Finding, Problem};
use crate::strategy::solver::{Batch, Solver};
use crate::support::{BitSet, Bounded, Budget, Id, IdVec, OrderedMap, Phase};
use crate::transform::Piece;

/// A piece with up to this many edges joins whole, since its other runs would follow one by one.
const SMALL_PIECE: usize = 200;
/// From this round on, a small piece also joins if a disjunct has all its propositions. It mostly
/// adds constraints and no variables, and each word would otherwise bring in only a few such pieces.
const PATIENT_ROUNDS: usize = 3;
/// From this round on, the part also grows by one edge in so many.
/// A long chain then takes logarithmically many rounds, and not one for each link.
const HASTY_ROUNDS: usize = 16;
const HASTY_SHARE: usize = 2;
/// The subsets of up to so many states mostly list in milliseconds.
const MANY_STATES: usize = 100;

/// `solver`, on parts of the right side unless the options forbid reductions.
pub struct Refined(pub &'static dyn Solver);

impl Solver for Refined {
    fn name(&self) -> &'static str {
        self.0.name()
    }

    fn describe(&self) -> String {
        format!("{} with refinement", self.0.describe())
    }

    fn is_memory_bound(&self) -> bool {
        self.0.is_memory_bound()
    }

    fn solve(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        if !repays_refining(problem, labels)? {
            return self.0.solve(problem, labels);
        }
        let letters = self.0.letters_of_left(problem, labels)?;
        let (right, starts) = match letters {
            Label::TRUE => trimmed(problem.right, labels)?,
            _ => trimmed(&on_letters(letters, problem.right, labels)?, labels)?,
        };
        // A bad prefix of a part need not be one of the whole.
        Ok(self
            .by_rounds(Problem { right: &right, may_end: false, ..problem }, labels)?
            .with_starts_from(&starts))
    }

    fn is_promising(&self, problem: Problem, labels: &mut Labels) -> Bounded<bool> {
        self.0.is_promising(problem, labels)
    }

    fn shares_work(&self, problem: Problem, labels: &mut Labels) -> Bounded<bool> {
        Ok(self.0.shares_work(problem, labels)? && !repays_refining(problem, labels)?)
    }

    fn solve_together(&self, batch: &dyn Batch, labels: &mut Labels) -> Bounded<()> {
        self.0.solve_together(batch, labels)
    }
}

impl Refined {
    /// The right side is trimmed.
    fn by_rounds(&self, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        if !repays_refining(problem, labels)? {
            return self.0.solve(problem, labels);
        }
        let mut refinement = Refinement::new(self.0, problem, labels)?;
        for round in 1.. {
            labels.budget.note("refinement rounds", round);
            if let Some(finding) = refinement.round(labels)? {
                return Ok(finding);
            }
        }
        unreachable!("each round adds an edge")
    }
}

/// The useful part of `graph`, and where each of its initial states stands among those of `graph`.
fn trimmed(graph: &Graph, labels: &mut Labels) -> Bounded<(Graph, Vec<usize>)> {
    let useful = useful_states(graph, labels.budget)?;
    let starts = (0..graph.initial().len()).filter(|&start| useful[graph.initial()[start]]);
    Ok((graph.redirected(labels, |state| useful[state].then_some(state))?, starts.collect()))
}

/// Each round builds a circuit on the left anew. That repays only where a complement is hard to list.
fn repays_refining(
    Problem { left, right, options, .. }: Problem,
    labels: &mut Labels,
) -> Bounded<bool> {
    if !options.reduce || left.listed().is_some() {
        return Ok(options.reduce);
    }
    let is_large = right.len() > labels.budget.threshold(MANY_STATES)
        || labels.variables_under(right.distinct_labels()).len() >= WIDE_ALPHABET;
    Ok(is_large && !right.is_deterministic(labels)?)
}

/// The words of `graph` that have only `letters`.
fn on_letters(letters: Label, graph: &Graph, labels: &mut Labels) -> Bounded<Graph> {
    let mut kept = graph.per_edge(Label::FALSE);
    for (id, edge) in graph.numbered_edges() {
        kept[id] = labels.and(letters, edge.label)?;
    }
    graph.rebuilt(graph.initial(), |id| kept[id], Some, labels)
}

struct Refinement<'a> {
    solver: &'a dyn Solver,
    problem: Problem<'a>,
    splitter: Splitter<'a>,
    rounds: usize,
    left_propositions: BitSet,
    is_in_part: IdVec<EdgeId, bool>,
    /// A word for each disjunct of the last round.
    known: OrderedMap<Disjunct, Raised>,
}

impl<'a> Refinement<'a> {
    fn new(solver: &'a dyn Solver, problem: Problem<'a>, labels: &Labels) -> Bounded<Self> {
        Ok(Self {
            solver,
            rounds: 0,
            problem,
            splitter: Splitter::new(problem.right, labels)?,
            left_propositions: problem.left.propositions(labels),
            is_in_part: problem.right.per_edge(false),
            known: OrderedMap::default(),
        })
    }

    /// Settles the question, or else grows the part.
    fn round(&mut self, labels: &mut Labels) -> Bounded<Option<Finding>> {
        let (mut words, propositions) = (OrderedMap::default(), self.problem.propositions);
        let disjuncts = self.splitter.disjuncts(
            &self.is_in_part,
            &self.left_propositions,
            propositions,
            labels.budget,
        )?;
        let mut variables = vec![0; propositions];
        for disjunct in disjuncts {
            let word = match self.known.swap_remove(&disjunct) {
                Some(word) => word,
                None => match self.word_for(&disjunct, &mut variables, labels)? {
                    Ok(word) => word,
                    Err(included) => return Ok(Some(included)),
                },
            };
            words.insert(disjunct, word);
        }
        self.known = words;
        labels.budget.enter(Phase::Refining);
        let word = match zip(self.known.values(), propositions, labels)? {
            Some(word) => word,
            None => match self.decide(&self.whole_part(), labels)? {
                Finding::Word(word) => word.first_instance(propositions, labels)?,
                included => return Ok(Some(included)),
            },
        };
        let used = word.edges_of_accepting_runs(self.problem.right, labels)?;
        if used.is_empty() {
            return Ok(Some(Finding::Word(word)));
        }
        self.grow(&used, labels.budget)?;
        Ok(None)
    }

    fn grow(&mut self, used: &BitSet<EdgeId>, budget: &Budget) -> Bounded<()> {
        budget.spend(self.problem.right.size())?;
        used.iter().for_each(|id| self.is_in_part[id] = true);
        self.rounds += 1;
        let mut disjunct_of = vec![None; self.problem.propositions];
        let is_patient = self.rounds >= budget.threshold(PATIENT_ROUNDS);
        for (number, disjunct) in self.known.keys().enumerate().filter(|_| is_patient) {
            disjunct.propositions.iter().for_each(|p| disjunct_of[p.index()] = Some(number));
        }
        for Piece { edges, propositions } in &self.splitter.pieces.pieces {
            let disjunct = propositions.first().and_then(|first| disjunct_of[first.index()]);
            let is_covered = disjunct.is_some()
                && propositions.iter().all(|p| disjunct_of[p.index()] == disjunct);
            if edges.len() <= budget.threshold(SMALL_PIECE)
                && (is_covered || edges.iter().any(|&id| used.contains(id)))
            {
                edges.iter().for_each(|&id| self.is_in_part[id] = true);
            }
        }
        if self.rounds >= budget.threshold(HASTY_ROUNDS) {
            let more = self.is_in_part.iter().filter(|&&is_in| is_in).count() / HASTY_SHARE;
            let edges = self.splitter.pieces.pieces.iter().flat_map(|piece| &piece.edges);
            let missing = Vec::from_iter(edges.filter(|&&id| !self.is_in_part[id]).take(more));
            missing.into_iter().for_each(|&id| self.is_in_part[id] = true);
        }
        Ok(())
    }

    fn whole_part(&self) -> Disjunct {
        let edges = self.is_in_part.keys().filter(|&id| self.is_in_part[id]).collect();
        Disjunct { edges, has_left: true, ..Disjunct::default() }
    }

    /// A word that `disjunct` rejects, or else the yes. `variables` is room for a number for each proposition.
    fn word_for(
        &self,
        disjunct: &Disjunct,
        variables: &mut [u32],
        labels: &mut Labels,
    ) -> Bounded<Result<Raised, Finding>> {
        let own = &disjunct.propositions;
        if disjunct.has_left {
            let if_own = |variable| own.binary_search(&variable).is_ok().then_some(variable);
            return Ok(match self.decide(disjunct, labels)? {
                Finding::Word(word) => Ok(Raised::of(&word, labels, if_own)),
                included => Err(included),
            });
        }
        // With labels of its own, it costs nothing for the propositions of thousands of other disjuncts.
        (0..)
            .zip(own)
            .for_each(|(variable, proposition)| variables[proposition.index()] = variable);
        let (mut part, starts) = self.splitter.extract(disjunct, labels.budget)?;
        let local = &mut Labels::new(labels.budget);
        let copies = local.import(labels, &part.distinct_labels(), variables)?;
        part.relabel(|label| copies[&label]);
        let alone = Problem { left: Left::default(), propositions: own.len(), ..self.problem };
        Ok(match self.against(&part, alone, local)? {
            Finding::Word(word) => {
                Ok(Raised::of(&word, local, |variable| Some(own[variable.index()])))
            }
            included => Err(included.with_starts_from(&starts)),
        })
    }

    /// `disjunct` has the left side.
    fn decide(&self, disjunct: &Disjunct, labels: &mut Labels) -> Bounded<Finding> {
        let (part, starts) = self.splitter.extract(disjunct, labels.budget)?;
        Ok(self.against(&part, self.problem, labels)?.with_starts_from(&starts))
    }

    fn against(&self, part: &Graph, problem: Problem, labels: &mut Labels) -> Bounded<Finding> {
        let (right, starts) = trimmed(part, labels)?;
        Ok(self
            .solver
            .solve(Problem { right: &right, ..problem }, labels)?
            .with_starts_from(&starts))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::Joint;
    use crate::oracle::{options, random};
    use crate::strategy::solver::factors::encoded_left;
    use crate::strategy::solver::{Explicit, Symbolic};
    use crate::support::Stress;
    use crate::{Algorithm, Automaton, Engine, Options};
    use fastrand::Rng;

    #[derive(Clone, Copy)]
    enum Form {
        Listed,
        System(&'static dyn Solver),
    }

    /// Whether refinement finds `left` included. A word is replayed, and a yes is
    /// decided again without refinement, from the initial states that it names.
    fn confirmed_verdict(left: &Automaton, right: &Automaton, form: Form, stress: Stress) -> bool {
        let (mut reducing, plain) =
            (Options::default(), options(Engine::Explicit, Algorithm::Auto, false));
        reducing.limits.stress = stress;
        let is_included = reducing.run(0, |budget| {
            let Joint { alphabet, mut labels, graphs } = Joint::of(&[left, right], budget)?;
            let (labels, first, second) = (&mut labels, &graphs[0], &graphs[1]);
            let problem = Problem {
                left: Left::of(&first),
                right: second,
                may_end: false,
                most_steps: None,
                propositions: alphabet.propositions.len(),
                depth: 0,
                options: &reducing,
            };
            let finding = match form {
                Form::Listed => Refined(&Explicit).solve(problem, labels)?,
                Form::System(solver) => {
                    let circuit = &encoded_left(problem, labels)?.circuit;
                    let left = Left { circuit: Some(circuit), ..Left::default() };
                    Refined(solver).solve(Problem { left, ..problem }, labels)?
                }
            };
            Ok(match finding {
                Finding::Word(word) => {
                    let word = word.first_instance(problem.propositions, labels)?;
                    let separates = word.meets(first, labels)? && !word.meets(second, labels)?;
                    assert!(separates, "{left}\n{right}");
                    false
                }
                Finding::Path(_) => unreachable!(),
                Finding::Included(enough) => {
                    let all = second.initial();
                    let starts = enough.starts.map_or(all.to_vec(), |starts| {
                        starts.iter().map(|&start| all[start]).collect()
                    });
                    let part = second.rebuilt(&starts, |id| second.edge(id).label, Some, labels)?;
                    let again = Problem { right: &part, options: &plain, ..problem };
                    let finding = Explicit.solve(again, labels)?;
                    assert!(matches!(finding, Finding::Included(_)), "{left}\n{right}");
                    true
                }
            })
        });
        is_included.unwrap()
    }

    /// With `width` propositions in the place of each of four.
    fn check_random_pairs(cases: u64, form: Form, width: usize) {
        let is_included = |&case: &u64| {
            let (rng, count) = (&mut Rng::with_seed(case), 1 + case as usize % 4);
            let [left, right] =
                [1, count].map(|count| random::monitors(rng, count, 4).spread(width));
            let stress = if rng.bool() { Stress::patient() } else { Stress::seeded(case) };
            confirmed_verdict(&left, &right, form, stress)
        };
        let included = (0..cases).filter(is_included).count() as u64;
        assert!(5 * included.min(cases - included) > cases, "{included} of {cases}");
    }

    #[test]
    fn every_finding_holds_of_the_whole() {
        check_random_pairs(400, Form::Listed, 1);
    }

    /// That is refined only over a wide alphabet.
    #[test]
    fn findings_against_a_circuit_hold_of_the_whole() {
        check_random_pairs(60, Form::System(&Explicit), 4);
        check_random_pairs(40, Form::System(&Symbolic), 4);
    }

    /// Each disjunct rejects one word, whose period is its own. Together they are too long to zip.
    #[test]
    fn disjuncts_without_a_short_common_word_are_decided_together() {
        const PERIODS: [usize; 3] = [7, 9, 11];
        let (mut starts, mut body, mut first) = (String::new(), String::new(), 1);
        for (proposition, period) in PERIODS.into_iter().enumerate() {
            starts += &format!("Start: {first} ");
            for step in 0..period {
                let [keeps, breaks] = if step == 0 { ["", "!"] } else { ["!", ""] };
                let (state, next) = (first + step, first + (step + 1) % period);
                body += &format!(
                    "State: {state} [{keeps}{proposition}] {next} [{breaks}{proposition}] 0 "
                );
            }
            first += period;
        }
        let parse = |starts: &str, body: &str| -> Automaton {
            let header = r#"AP: 3 "a" "b" "c" Acceptance: 1 Inf(0)"#;
            let text =
                format!("HOA: v1 {starts} {header} --BODY-- State: 0 [t] 0 {{0}} {body} --END--");
            text.parse().unwrap()
        };
        let (every_word, off_beat) = (parse("Start: 0", ""), parse(&starts, &body));
        assert!(!confirmed_verdict(&every_word, &off_beat, Form::Listed, Stress::patient()));
    }
}

//! Clauses in a solver that spends from a budget. Only this file knows the solver.

use crate::support::{Bounded, Budget, Stop};
use batsat::{Callbacks, ClauseKind, SolverInterface, SolverOpts, lbool};
use std::cell::Cell;

pub type Literal = batsat::Lit;

/// Rough costs, in units of work. The solver asks whether to stop before each decision.
const WORK_PER_DECISION: usize = 20;
const WORK_PER_CONFLICT: usize = 3000;
const WORK_PER_PROPAGATION: usize = 4;
const WORK_PER_LITERAL: usize = 6;
/// About what the solver holds for a variable, which doubles with its vectors.
const BYTES_PER_VARIABLE: usize = 200;

struct Meter<'b> {
    budget: &'b Budget<'b>,
    status: Cell<Bounded<()>>,
}

impl Meter<'_> {
    fn spend(&self, units: usize) {
        self.status.set(self.status.get().and_then(|()| self.budget.spend(units)));
    }
}

impl Callbacks for Meter<'_> {
    fn on_new_clause(&mut self, _: &[Literal], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.spend(WORK_PER_CONFLICT);
        }
    }

    fn stop(&self) -> bool {
        self.spend(WORK_PER_DECISION);
        self.status.get().is_err()
    }
}

/// Which variables the solver may decide, and how.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Decisions {
    /// Each gets the value that it last had.
    All,
    /// All, and each is made false. States then have few latches set, as first states mostly do.
    FalseFirst,
    /// No gates. A wrong guess at one would undo the work on thousands of unrelated requirements.
    Leaves,
}

pub struct SatSolver<'b> {
    decisions: Decisions,
    pub truth: Literal,
    solver: batsat::Solver<Meter<'b>>,
    budget: &'b Budget<'b>,
    clause: Vec<Literal>,
}

impl<'b> SatSolver<'b> {
    pub fn new(decisions: Decisions, budget: &'b Budget) -> Self {
        let meter = Meter { budget, status: Cell::new(Ok(())) };
        let mut options = SolverOpts::default();
        if decisions == Decisions::FalseFirst {
            options.phase_saving = 0;
        }
        let mut solver = batsat::Solver::new(options, meter);
        let truth = Literal::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Self { decisions, truth, solver, budget, clause: Vec::new() }
    }

    pub fn variable(&mut self) -> Literal {
        Literal::new(self.solver.new_var_default(), true)
    }

    /// A variable that the solver need not decide. Once all others have values, the clauses must either
    /// imply its value or hold whatever it is.
    pub fn implied(&mut self) -> Literal {
        Literal::new(self.solver.new_var(lbool::UNDEF, self.decisions != Decisions::Leaves), true)
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Literal>) -> Bounded<()> {
        self.clause.clear();
        self.clause.extend(clause);
        self.budget.spend(WORK_PER_LITERAL * self.clause.len())?;
        self.solver.add_clause_reuse(&mut self.clause);
        Ok(())
    }

    /// A literal that is true exactly when all `operands` are.
    pub fn all(&mut self, operands: impl Iterator<Item = Literal>) -> Bounded<Literal> {
        let operands: Vec<Literal> = operands.filter(|&operand| operand != self.truth).collect();
        match operands[..] {
            _ if operands.contains(&!self.truth) => Ok(!self.truth),
            [] => Ok(self.truth),
            [only] => Ok(only),
            _ => {
                let all = self.implied();
                operands.iter().try_for_each(|&operand| self.add([!all, operand]))?;
                self.add(operands.iter().map(|&operand| !operand).chain([all]))?;
                Ok(all)
            }
        }
    }

    pub fn is_satisfiable(&mut self, assumptions: &[Literal]) -> Bounded<bool> {
        self.budget.reserve(self.solver.num_vars() as usize * BYTES_PER_VARIABLE)?;
        let before = self.solver.num_propagations();
        let answer = self.solver.solve_limited(assumptions);
        let propagations = (self.solver.num_propagations() - before) as usize;
        let paid = self.budget.spend_in_arrears(WORK_PER_PROPAGATION * propagations);
        self.solver.cb().status.replace(Ok(())).and(paid)?;
        if answer == lbool::UNDEF { Err(Stop::Inconclusive) } else { Ok(answer == lbool::TRUE) }
    }

    /// Whether the last search needed this assumption to find that there is no assignment.
    pub fn needed(&self, assumption: Literal) -> bool {
        // Whatever its doc says, batsat keeps the negations.
        self.solver.unsat_core_contains_lit(!assumption)
    }

    pub fn variables(&self) -> usize {
        self.solver.num_vars() as usize
    }

    pub fn constant(&self, value: bool) -> Literal {
        self.truth ^ !value
    }

    /// Makes `a` and `b` equal wherever `condition` holds.
    pub fn tie(&mut self, condition: Literal, a: Literal, b: Literal) -> Bounded<()> {
        self.add([!condition, !a, b])?;
        self.add([!condition, a, !b])
    }

    /// Whether the clauses are known to contradict each other, whatever is assumed.
    pub fn is_refuted(&self) -> bool {
        !self.solver.is_ok()
    }

    /// In the assignment that was found last.
    pub fn holds(&self, literal: Literal) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::Phase;

    #[test]
    fn a_search_that_is_cut_short_gives_no_answer_and_can_go_on() {
        const HOLES: usize = 6;
        let budget = Budget::unlimited(Phase::Unrolling);
        let mut solver = SatSolver::new(Decisions::All, &budget);
        let sits = [(); HOLES + 1].map(|()| [(); HOLES].map(|()| solver.variable()));
        let last_stays_out = solver.variable();
        for (pigeon, holes) in sits.iter().enumerate() {
            let excuse = (pigeon == HOLES).then_some(last_stays_out);
            solver.add(holes.iter().copied().chain(excuse)).unwrap();
            for (&own, &other) in sits[..pigeon].iter().flat_map(|other| holes.iter().zip(other)) {
                solver.add([!own, !other]).unwrap();
            }
        }
        let all_sit = [!last_stays_out];
        assert_eq!(budget.attempt(100_000, || solver.is_satisfiable(&all_sit)), Ok(None));
        assert_eq!(solver.is_satisfiable(&all_sit), Ok(false));
        assert_eq!(solver.is_satisfiable(&[]), Ok(true));
        assert!(solver.holds(last_stays_out));
    }

    #[test]
    fn a_tie_binds_both_ways_and_only_under_its_condition() {
        let budget = Budget::unlimited(Phase::Unrolling);
        let mut solver = SatSolver::new(Decisions::All, &budget);
        let literals @ [condition, a, b] = [(); 3].map(|()| solver.variable());
        solver.tie(condition, a, b).unwrap();
        for row in 0..8 {
            let values = [0, 1, 2].map(|bit| row >> bit & 1 == 1);
            let wanted = [0, 1, 2].map(|own| literals[own] ^ !values[own]);
            assert_eq!(solver.is_satisfiable(&wanted), Ok(!values[0] || values[1] == values[2]));
            assert!(!solver.is_refuted());
        }
        [condition, a, !b].into_iter().for_each(|own| solver.add([own]).unwrap());
        assert!(solver.is_satisfiable(&[]) == Ok(false) && solver.is_refuted());
    }
}

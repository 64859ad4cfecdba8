//! A short look at whether a yes rests on nothing being allowed.

use super::{Property, Subject};
use crate::automaton::{Graph, Labels};
use crate::circuit::{Goal, Signal};
use crate::strategy::solver::{Bmc, Explicit, Solver};
use crate::support::{BitSet, Bounded};

/// Whether a yes is vacuous gets some milliseconds, and one part in so many of the work before.
const VACUITY: u64 = 500_000;
const VACUITY_SHARE: u64 = 16;

impl<'a> Subject<'a> {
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
        let design =
            self.design_for(std::slice::from_ref(property), &self.assumed, false, labels)?;
        let slice = self.slice(design.as_ref(), property, &self.assumed, Vec::new(), labels)?;
        for solver in [&Bmc as &dyn Solver, &Explicit] {
            let problem = self.problem(property, &slice);
            match labels.budget.attempt(effort, || solver.solve(problem, labels)) {
                Ok(Some(finding)) => return Ok(finding.is_yes()),
                Err(stop) if !stop.concerns_one_solver() => return Err(stop),
                _ => {}
            }
        }
        Ok(false)
    }
}

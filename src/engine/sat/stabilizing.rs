//! Finds latches that stop changing on every fair run (Claessen and Sörensson, FMCAD 2012).
//!
//! A latch that can only fall stays in the end. If one of its values keeps a fairness signal false, a fair run
//! ends with the other. Both facts hold in all steps from some point on, so the search for more can assume them.
//! The top bit of a counter settles, then the next, and so on, where IC3 alone would count.

use crate::circuit::{Signal, System};
use crate::sat::{Decisions, Encoder, Literal, SatSolver};
use crate::support::{Bounded, Budget, Distinct, Groups, Id, Phase};
use std::collections::VecDeque;

/// After a latch has settled, those among so many nodes around it are tried next.
const NEIGHBOURHOOD: usize = 100;

/// Each holds in the steps in which those before it have settled.
#[derive(Clone, Copy)]
pub enum Fact {
    /// This value of a latch does not come back.
    Falls(Signal),
    /// With this value of a settled latch, or with true, the goal's signal at this position is false.
    Starves(Signal, usize),
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Changes,
    Settles,
    IsKnown,
}

struct Search<'a> {
    system: &'a System,
    solver: SatSolver<'a>,
    /// For each latch, its value now and next.
    literals: Vec<[Literal; 2]>,
    fairness: Vec<Literal>,
    status: Vec<Status>,
    /// For each latch and value, the number of facts when a step was last seen that brought the value back.
    returned: Vec<[Option<usize>; 2]>,
    facts: &'a mut Vec<Fact>,
}

/// Adds to `facts` as it goes, so it can be cut short.
pub fn stabilize(system: &System, facts: &mut Vec<Fact>, budget: &Budget) -> Bounded<()> {
    budget.enter(Phase::Stabilizing);
    let (encoder, mut solver) =
        (Encoder::new(system, budget)?, SatSolver::new(Decisions::Leaves, budget));
    let (mut step, count) = (encoder.step(&solver), system.latches.len());
    step.require_constraints(&mut solver)?;
    let both = system.latches.iter().map(|latch| {
        Ok([step.literal(latch.signal, &mut solver)?, step.literal(latch.next, &mut solver)?])
    });
    let literals = both.collect::<Bounded<_>>()?;
    let fairness = step.literals(system.goal_signals().iter().copied(), &mut solver)?;
    let (status, returned) = (vec![Status::Changes; count], vec![[None; 2]; count]);
    let (mut search, links) =
        (Search { system, solver, literals, fairness, status, returned, facts }, links(system));
    loop {
        let (before, mut pending) = (search.facts.len(), VecDeque::from_iter(0..count));
        if search.starves(Signal::TRUE, search.solver.truth)? {
            return Ok(());
        }
        while let Some(latch) = pending.pop_front().filter(|_| !search.solver.is_refuted()) {
            if search.learns_about(latch)? {
                near(latch, system, &links)
                    .into_iter()
                    .rev()
                    .for_each(|other| pending.push_front(other));
            }
        }
        budget.note(
            "latches that settle",
            search.status.iter().filter(|&&own| own != Status::Changes).count(),
        );
        if search.facts.len() == before {
            return Ok(());
        }
    }
}

impl Search<'_> {
    fn learns_about(&mut self, latch: usize) -> Bounded<bool> {
        let (before, signal, [now, next]) =
            (self.facts.len(), self.system.latches[latch].signal, self.literals[latch]);
        for is_low in [false, true] {
            if self.status[latch] == Status::Changes
                && self.returned[latch][usize::from(is_low)] != Some(before)
            {
                if self.solver.is_satisfiable(&[!now ^ is_low, next ^ is_low])? {
                    self.note_changes();
                } else {
                    self.solver.tie(self.solver.truth, now, next)?;
                    self.facts.push(Fact::Falls(signal.inverted_if(is_low)));
                    self.status[latch] = Status::Settles;
                }
            }
        }
        for is_low in [false, true] {
            if self.status[latch] == Status::Settles
                && self.starves(signal.inverted_if(is_low), now ^ is_low)?
            {
                self.status[latch] = Status::IsKnown;
            }
        }
        Ok(self.facts.len() > before)
    }

    /// The step that was just found spares other latches their questions.
    fn note_changes(&mut self) {
        for (&[now, next], returned) in self.literals.iter().zip(&mut self.returned) {
            if self.solver.holds(now) != self.solver.holds(next) {
                returned[usize::from(self.solver.holds(now))] = Some(self.facts.len());
            }
        }
    }

    fn starves(&mut self, value: Signal, literal: Literal) -> Bounded<bool> {
        let mut suspects = Vec::from_iter(0..self.fairness.len());
        // Ask for all at once, and then alone for one that was part of the refusal.
        while !self.solver.is_satisfiable(&Vec::from_iter(
            [literal].into_iter().chain(suspects.iter().map(|&own| self.fairness[own])),
        ))? {
            let blamed = suspects.iter().rposition(|&own| self.solver.needed(self.fairness[own]));
            let position = suspects.remove(blamed.unwrap_or(0));
            if !self.solver.is_satisfiable(&[literal, self.fairness[position]])? {
                self.facts.push(Fact::Starves(value, position));
                return self.solver.add([!literal]).map(|()| true);
            }
        }
        Ok(false)
    }
}

/// For each node, those that it reads or is read by.
fn links(system: &System) -> Groups<u32, u32> {
    let gates = u32::range(system.gates.len())
        .zip(&system.gates)
        .flat_map(|(node, gate)| gate.iter().flat_map(move |&(a, b)| [(node, a), (node, b)]));
    let reads =
        gates.chain(system.latches.iter().map(|latch| (u32::new(latch.signal.node()), latch.next)));
    Groups::new(
        system.gates.len(),
        reads.flat_map(|(reader, own)| {
            [(reader, u32::new(own.node())), (u32::new(own.node()), reader)]
        }),
    )
}

/// The positions of some latches, nearest first.
fn near(latch: usize, system: &System, links: &Groups<u32, u32>) -> Vec<usize> {
    let (mut nodes, mut position) =
        (Distinct::from_iter([u32::new(system.latches[latch].signal.node())]), 0);
    while let Some(&node) = nodes.get_index(position).filter(|_| nodes.len() < NEIGHBOURHOOD) {
        nodes.extend(
            Some(&links[node]).filter(|others| others.len() < NEIGHBOURHOOD).into_iter().flatten(),
        );
        position += 1;
    }
    let position = |node: &u32| {
        system.latches.binary_search_by_key(&node.index(), |latch| latch.signal.node()).ok()
    };
    nodes.iter().skip(1).filter_map(position).collect()
}

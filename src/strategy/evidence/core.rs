//! Shrinks a problem without a counterexample until no member can go.
//!
//! A member *excludes* a word if the word is no counterexample while the member is there. Taking
//! members away only adds counterexamples. So one that is needed in some set that suffices is
//! needed in each smaller one, and never has to be tried again.

use crate::automaton::{Counterexample, Labels, Lasso};
use crate::error::Error;
use crate::strategy::question::problem::{Finding, Problem};
use crate::strategy::schedule::lineup;
use crate::strategy::schedule::settle;
use crate::support::{Bounded, Distinct, Failure, Outcome, Phase, Stop};

/// What a core is made of. Each is known by its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Members {
    /// The members of the left side.
    Graphs,
    /// The initial states of the right side.
    Starts,
}

pub struct Shrunk {
    /// They suffice. Ascending.
    pub kept: Vec<usize>,
    /// What ended the shrinking before it was known that none can go.
    pub stop: Option<Stop>,
}

enum Trial {
    Suffice(Distinct<usize>),
    Admit(Lasso),
}

impl Members {
    pub fn count(self, problem: Problem) -> usize {
        match self {
            Self::Graphs => problem.left.members(),
            Self::Starts => problem.right.initial().len(),
        }
    }

    /// Runs `job` on the problem that has only the `kept` members, which ascend.
    pub fn keeping<T>(
        self,
        kept: &[usize],
        problem: Problem,
        labels: &mut Labels,
        job: impl FnOnce(Problem, &mut Labels) -> Outcome<T>,
    ) -> Outcome<T> {
        let Problem { left, right, .. } = problem;
        match self {
            Self::Graphs => left.keeping(kept, |left| job(Problem { left, ..problem }, labels)),
            Self::Starts => {
                let starts = Vec::from_iter(kept.iter().map(|&member| right.initial()[member]));
                let right = &right.rebuilt(&starts, |id| right.edge(id).label, Some, labels)?;
                job(Problem { right, ..problem }, labels)
            }
        }
    }

    /// `None` if the problem has a counterexample.
    pub fn core(self, problem: Problem, labels: &mut Labels) -> Outcome<Option<Shrunk>> {
        self.core_from(&Vec::from_iter(0..self.count(problem)), problem, labels)
    }

    /// The same among the members at these positions, which ascend.
    pub fn core_from(
        self,
        start: &[usize],
        problem: Problem,
        labels: &mut Labels,
    ) -> Outcome<Option<Shrunk>> {
        let Trial::Suffice(enough) = self.trial(start, problem, labels)? else { return Ok(None) };
        let (mut needed, mut doubtful) = (Vec::new(), Vec::from_iter(enough));
        let stop = match self.shrink(&mut needed, &mut doubtful, problem, labels) {
            Ok(()) => None,
            Err(Failure::Stopped(stop)) => Some(stop),
            Err(error) => return Err(error),
        };
        needed.append(&mut doubtful);
        needed.sort_unstable();
        Ok(Some(Shrunk { kept: needed, stop }))
    }

    /// Goes on to shrink a core by the conjuncts of its formulas. Gives each that is kept: its member, and which of that member's it is.
    pub fn narrow(
        self,
        core: Shrunk,
        problem: Problem,
        labels: &mut Labels,
    ) -> Outcome<(Shrunk, Vec<(usize, usize)>)> {
        if self == Self::Starts {
            return Ok((core, Vec::new()));
        }
        let (conjuncts, stop) = problem.left.keeping(&core.kept, |left| {
            let all = Vec::from_iter(
                left.conjuncts().into_iter().map(|(member, own)| (core.kept[member], own)),
            );
            if core.stop.is_some() || all.len() == core.kept.len() {
                return Ok((all, core.stop));
            }
            match left.in_conjuncts(|left| self.core(Problem { left, ..problem }, labels)) {
                Ok(Some(Shrunk { kept, stop })) => {
                    Ok((kept.iter().map(|&own| all[own]).collect(), stop))
                }
                Ok(None) => Err(fault("a word refutes what was proved")),
                Err(Failure::Stopped(stop)) => Ok((all, Some(stop))),
                Err(error) => Err(error),
            }
        })?;
        Ok((Shrunk { stop, ..core }, conjuncts))
    }

    /// `needed` and `doubtful` together suffice at all times. It drops a stretch of the doubtful,
    /// which doubles after a success and halves after a failure.
    fn shrink(
        self,
        needed: &mut Vec<usize>,
        doubtful: &mut Vec<usize>,
        problem: Problem,
        labels: &mut Labels,
    ) -> Outcome<()> {
        let mut stretch = doubtful.len() / 2;
        while !doubtful.is_empty() {
            labels.budget.note("members in the core", needed.len() + doubtful.len());
            stretch = stretch.clamp(1, doubtful.len());
            let (rest, dropped) = doubtful.split_at(doubtful.len() - stretch);
            let mut kept = [needed, rest].concat();
            kept.sort_unstable();
            match self.trial(&kept, problem, labels)? {
                Trial::Suffice(enough) => {
                    doubtful.retain(|member| enough.contains(member));
                    stretch *= 2;
                }
                Trial::Admit(word) => {
                    let excluders = self.excluders(dropped, &word, problem, labels)?;
                    doubtful.retain(|member| !excluders.contains(member));
                    match excluders.len() {
                        0 => return Err(fault("a word refutes what was proved")),
                        1 => needed.extend(excluders),
                        // One of them is needed, so they are tried last.
                        _ => _ = doubtful.splice(..0, excluders),
                    }
                    stretch /= 2;
                }
            }
        }
        Ok(())
    }

    fn trial(self, kept: &[usize], problem: Problem, labels: &mut Labels) -> Outcome<Trial> {
        let choose =
            if kept.len() < self.count(problem) { lineup::for_a_trial } else { lineup::of };
        self.keeping(kept, problem, labels, |problem, labels| {
            match settle(problem, choose, labels)? {
                Finding::Included(enough) => {
                    let used = if self == Self::Graphs { enough.graphs } else { enough.starts };
                    let used = used.unwrap_or_else(|| (0..kept.len()).collect());
                    Ok(Trial::Suffice(used.into_iter().map(|position| kept[position]).collect()))
                }
                Finding::Path(path) => Ok(Trial::Admit(Counterexample::Finite(path).into_lasso())),
                Finding::Word(found) => {
                    labels.budget.enter(Phase::Checking);
                    let word = found.first_instance(problem.propositions, labels)?;
                    match problem.left.members_accept(&word, labels)?
                        && !word.meets(problem.right, labels)?
                    {
                        true => Ok(Trial::Admit(word)),
                        false => Err(fault("a word was found that is no counterexample")),
                    }
                }
            }
        })
    }

    fn excluders(
        self,
        members: &[usize],
        word: &Lasso,
        Problem { left, right, .. }: Problem,
        labels: &mut Labels,
    ) -> Bounded<Distinct<usize>> {
        if self == Self::Graphs {
            return Ok(left
                .rejecting(members.iter().copied(), usize::MAX, word, labels)?
                .into_iter()
                .collect());
        }
        let mut excluders = Distinct::default();
        for &member in members {
            let excludes = word.meets_from(right, &right.initial()[member..=member], labels)?;
            excluders.extend(excludes.then_some(member));
        }
        Ok(excluders)
    }
}

fn fault(what: &str) -> Failure {
    Error::Internal(format!("while a core was shrunk, {what}")).into()
}

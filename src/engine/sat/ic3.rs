//! IC3 (Bradley, VMCAI 2011), in the form of Eén, Mishchenko and Brayton (FMCAD 2011).
//!
//! ```text
//! first states = F0 ⊆ F1 ⊆ ... ⊆ Fk        each step from Fi ends in Fi+1
//! ```
//!
//! A state of the last frame that is bad becomes an *obligation*. If no step from the frame before leads there, it is
//! generalized to a lemma. Otherwise the source of that step is an obligation too, and one with a first state ends a
//! path. Lemmas move up while they can. When a frame has none of its own, it equals the next, and is an invariant.

use super::frames::{Frames, Query};
use super::lemmas::{Cube, Lemma};
use crate::circuit::{Latch, Proof, Signal, System, Trace};
use crate::sat::Encoder;
use crate::support::{BitSet, Bounded, Budget, Id, Phase};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// So many states in a row that keep a literal in a lemma are themselves blocked, if they can be.
/// Those are the counterexamples to generalization of Hassan, Bradley and Somenzi (FMCAD 2013).
const MOST_OBSTACLES: usize = 3;
/// A cube that has needed so many literals in a row keeps the rest. Trying each of thousands takes quadratic time.
const MOST_FAILURES: usize = 64;
/// From so many setbacks on, one obstacle is blocked, and then a chain of them.
const SOME_SETBACKS: usize = 10;
const MANY_SETBACKS: usize = 40;
const LONGEST_CHAIN: usize = 5;

pub enum Verdict {
    Run(Trace),
    Proof(Box<Proof>),
}

/// With these inputs, each state of the cube leads into the next cube, or is bad if there is none.
struct Obligation {
    cube: Cube,
    /// The positions of those that are true.
    inputs: BitSet,
    next: Option<usize>,
    /// How often a step was found that leads into it.
    setbacks: usize,
}

/// How many obstacles in a chain are worth blocking for a lemma. That costs much, so it grows with the setbacks of
/// the obligations that `own` leads to, as in the dynamic generalization of Su and others (2025).
fn patience(obligations: &[Obligation], own: usize, budget: &Budget) -> usize {
    const NEAREST: usize = 3;
    let later = std::iter::successors(obligations[own].next, |&next| obligations[next].next);
    match later.take(NEAREST).map(|next| obligations[next].setbacks).max().unwrap_or(0) {
        setbacks if setbacks >= budget.threshold(MANY_SETBACKS) => LONGEST_CHAIN,
        setbacks => usize::from(setbacks >= budget.threshold(SOME_SETBACKS)),
    }
}

pub struct Ic3<'a> {
    system: &'a System,
    frames: Frames<'a>,
    budget: &'a Budget<'a>,
}

impl<'a> Ic3<'a> {
    pub fn new(system: &'a System, encoder: &'a Encoder, budget: &'a Budget) -> Self {
        Self { system, frames: Frames::new(system, encoder, budget), budget }
    }

    /// A path to `bad`, or an invariant that excludes it. What it learns serves later calls too.
    pub fn run(&mut self, bad: Signal) -> Bounded<Verdict> {
        self.budget.enter(Phase::Strengthening);
        let (mut obligations, mut queue) = (Vec::new(), BinaryHeap::new());
        loop {
            let last = self.frames.last();
            self.budget.note("frames", last);
            loop {
                if let Some(first) = self.block(&mut obligations, &mut queue)? {
                    return Ok(Verdict::Run(self.trace(&obligations, first)));
                } else if !self.frames.allows(last, bad)? {
                    break;
                }
                queue.push((Reverse(last), obligations.len()));
                obligations.push(self.obligation(&[bad], None)?);
            }
            self.frames.add_frame();
            if let Some(level) = self.propagate()? {
                return Ok(Verdict::Proof(self.proof(level).into()));
            }
        }
    }

    fn obligation(&mut self, targets: &[Signal], next: Option<usize>) -> Bounded<Obligation> {
        let inputs = (0..).zip(self.system.inputs()).filter(|own| self.frames.holds(own.1));
        let inputs = inputs.map(|own| own.0).collect();
        Ok(Obligation { cube: self.frames.sources(targets)?, inputs, next, setbacks: 0 })
    }

    /// Works off the `queue` up to the last frame, lowest level and then newest first. Gives an obligation that has a first state.
    fn block(
        &mut self,
        obligations: &mut Vec<Obligation>,
        queue: &mut BinaryHeap<(Reverse<usize>, usize)>,
    ) -> Bounded<Option<usize>> {
        while let Some(&(Reverse(level), own)) =
            queue.peek().filter(|top| top.0.0 <= self.frames.last())
        {
            let cube = &obligations[own].cube;
            if self.frames.has_first_state(cube.literals()) {
                return Ok(Some(own));
            }
            let mut literals = cube.literals().to_vec();
            self.frames.sort(&mut literals);
            let blocked_to = match self.frames.lemmas.exclude(cube, level) {
                Some(higher) => higher,
                None => match self.frames.blocks(level - 1, &literals, true, Query::Wide)? {
                    Some(blocked) => {
                        self.frames.focus();
                        self.learn(blocked, level, patience(obligations, own, self.budget))?
                    }
                    None => {
                        obligations[own].setbacks += 1;
                        queue.push((Reverse(level - 1), obligations.len()));
                        obligations
                            .push(self.obligation(&self.frames.nexts(&literals), Some(own))?);
                        continue;
                    }
                },
            };
            // It leads to the bad state, so it has to be blocked at every level. That also finds paths longer than the frames.
            queue.pop();
            queue.push((Reverse(blocked_to + 1), own));
        }
        Ok(None)
    }

    /// Makes a lemma of `literals`, which the frame before `level` blocks. Gives the level where it ends up.
    fn learn(
        &mut self,
        literals: Vec<Signal>,
        mut level: usize,
        patience: usize,
    ) -> Bounded<usize> {
        let mut literals = self.generalize(literals, level, patience)?;
        while level < self.frames.last()
            && let Some(blocked) = self.frames.blocks(level, &literals, true, Query::Narrow)?
        {
            (literals, level) = (blocked, level + 1);
        }
        self.frames.bump(&literals);
        let blocker = (level < self.frames.last()).then(|| self.frames.state());
        self.frames.add_lemma(Lemma { cube: Cube::new(literals), blocker }, 1, level)?;
        Ok(level)
    }

    /// Drops the literals that it can, those first that other lemmas have least.
    fn generalize(
        &mut self,
        mut literals: Vec<Signal>,
        level: usize,
        patience: usize,
    ) -> Bounded<Vec<Signal>> {
        self.frames.sort(&mut literals);
        let (mut needed, mut failures) = (Vec::new(), 0);
        while failures < MOST_FAILURES
            && let Some(&dropped) = literals.iter().rfind(|own| !needed.contains(*own))
        {
            let rest = literals.iter().copied().filter(|&own| own != dropped).collect();
            match self.inductive_part(rest, &needed, level, patience)? {
                Some(fewer) => (literals, failures) = (fewer, 0),
                None => {
                    needed.push(dropped);
                    failures += 1
                }
            }
        }
        Ok(literals)
    }

    /// Some of `literals` that the frame before `level` blocks, as long as that costs none that is `needed`.
    fn inductive_part(
        &mut self,
        mut literals: Vec<Signal>,
        needed: &[Signal],
        level: usize,
        patience: usize,
    ) -> Bounded<Option<Vec<Signal>>> {
        let mut obstacles = 0;
        while !self.frames.has_first_state(&literals) {
            if let Some(blocked) = self.frames.blocks(level - 1, &literals, true, Query::Narrow)? {
                return Ok(Some(blocked));
            }
            // A cube that is blocked has the source of the step that was found, or else that is ruled out first.
            let (shared, others): (Vec<_>, Vec<_>) =
                literals.iter().partition(|&&own| self.frames.holds(own));
            if patience > 0
                && obstacles < MOST_OBSTACLES
                && level > 1
                && self.blocks_source(&literals, level - 1, &mut { patience })?
            {
                obstacles += 1;
                continue;
            }
            if others.is_empty() || others.iter().any(|own| needed.contains(own)) {
                break;
            }
            (literals, obstacles) = (shared, 0);
        }
        Ok(None)
    }

    /// Tries to rule out the source of the step into `literals` that frame `level` has just shown.
    /// It goes back through at most `patience` such sources.
    fn blocks_source(
        &mut self,
        literals: &[Signal],
        level: usize,
        patience: &mut usize,
    ) -> Bounded<bool> {
        let mut source = self.frames.sources(&self.frames.nexts(literals))?.literals().to_vec();
        self.frames.sort(&mut source);
        *patience -= 1;
        while level > 0 && !self.frames.has_first_state(&source) {
            if let Some(blocked) = self.frames.blocks(level - 1, &source, true, Query::Wide)? {
                return self.learn(blocked, level, 0).map(|_| true);
            } else if *patience == 0 || !self.blocks_source(&source, level - 1, patience)? {
                break;
            }
        }
        Ok(false)
    }

    /// Moves lemmas up where they hold in the next frame too. Gives a level whose lemmas are an invariant.
    fn propagate(&mut self) -> Bounded<Option<usize>> {
        let last = self.frames.last();
        for level in 1..last {
            self.frames.lemmas.0[level].sort_by_key(|own| own.cube.literals().len());
            // Each either moves up or gets a blocker, which only a stronger lemma takes away.
            while let Some(position) =
                self.frames.lemmas.0[level].iter().position(|own| own.blocker.is_none())
            {
                let literals = self.frames.lemmas.0[level][position].cube.literals().to_vec();
                self.frames.focus();
                match self.frames.blocks(level, &literals, false, Query::Narrow)? {
                    Some(blocked) => {
                        let lowest = if blocked.len() < literals.len() { 1 } else { level + 1 };
                        self.frames.add_lemma(
                            Lemma { cube: Cube::new(blocked), blocker: None },
                            lowest,
                            level + 1,
                        )?;
                    }
                    None => {
                        self.frames.lemmas.0[level][position].blocker = Some(self.frames.state())
                    }
                }
            }
            if self.frames.lemmas.0[level].is_empty() {
                return Ok(Some(level + 1));
            }
        }
        Ok(None)
    }

    fn proof(&self, level: usize) -> Proof {
        let mut circuit = self.system.clone();
        let cubes = Vec::from_iter(
            self.frames.lemmas.from(level).map(|cube| circuit.all(cube.literals().to_vec())),
        );
        self.budget.note("lemmas", cubes.len());
        let invariant = !circuit.any(cubes);
        Proof::of_invariant(circuit, invariant)
    }

    fn trace(&self, obligations: &[Obligation], first: usize) -> Trace {
        let start = obligations[first].cube.literals();
        let value = |latch: &Latch| latch.reset.value().unwrap_or(start.contains(&latch.signal));
        let path =
            std::iter::successors(Some(&obligations[first]), |own| Some(&obligations[own.next?]));
        let inputs = |own: &Obligation| {
            u32::range(self.system.inputs().count())
                .map(|input| own.inputs.contains(input))
                .collect()
        };
        Trace {
            first: self.system.latches.iter().map(value).collect(),
            steps: path.map(inputs).collect(),
            loop_start: None,
        }
    }
}

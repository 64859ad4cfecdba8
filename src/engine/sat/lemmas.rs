//! Sets of states that IC3 has ruled out.

use crate::circuit::Signal;
use crate::support::{BitSet, Id};

/// The states in which some latches have given values.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Cube {
    /// Ascending.
    literals: Vec<Signal>,
    /// A bit for each literal, which settles most tests of containment.
    signature: u64,
}

impl Cube {
    pub fn new(mut literals: Vec<Signal>) -> Self {
        literals.sort_unstable();
        let bit = |own: &Signal| 1 << ((2 * own.node() + usize::from(own.is_inverted())) % 61);
        Self { signature: literals.iter().map(bit).fold(0, |all, own: u64| all | own), literals }
    }

    pub fn literals(&self) -> &[Signal] {
        &self.literals
    }

    /// Whether it has all states of `other`, and so only literals of that.
    pub fn contains(&self, other: &Self) -> bool {
        let mut theirs = other.literals.iter();
        self.signature & !other.signature == 0
            && self.literals.iter().all(|own| theirs.find(|other| *other >= own) == Some(own))
    }

    fn has(&self, state: &State) -> bool {
        self.literals.iter().all(|own| state.contains(u32::new(own.node())) != own.is_inverted())
    }
}

/// The nodes of the latches that are true.
pub type State = BitSet;

pub struct Lemma {
    pub cube: Cube,
    /// A state of its frame with a step into the cube. While there is one, it cannot move up (Suda 2013).
    pub blocker: Option<State>,
}

/// For each level, the cubes that cannot be reached in that many steps, and are not known to take more.
#[derive(Default)]
pub struct Lemmas(pub Vec<Vec<Lemma>>);

impl Lemmas {
    /// Those that hold at `level`.
    pub fn from(&self, level: usize) -> impl Iterator<Item = &Cube> {
        self.0[level..].iter().flatten().map(|own| &own.cube)
    }

    /// The highest level from `least` on at which one cube rules out all of `cube`.
    pub fn exclude(&self, cube: &Cube, least: usize) -> Option<usize> {
        (least..self.0.len())
            .rfind(|&level| self.0[level].iter().any(|own| own.cube.contains(cube)))
    }

    /// Drops the lemmas that it makes needless, and the blockers that it rules out. The frames below `lowest` have its cube already.
    pub fn add(&mut self, lemma: Lemma, lowest: usize, level: usize) {
        self.0[1..=level]
            .iter_mut()
            .for_each(|all| all.retain(|own| !lemma.cube.contains(&own.cube)));
        for own in self.0[lowest..=level].iter_mut().flatten() {
            own.blocker.take_if(|state| lemma.cube.has(state));
        }
        self.0[level].push(lemma);
    }
}

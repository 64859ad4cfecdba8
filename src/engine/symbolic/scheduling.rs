//! In which order an image takes the parts of a relation, so that few variables are alive at once.
//!
//! A variable is alive from the first part that has it, or from the start if the set has it, to the last.
//! The greedy order is in the spirit of Ranjan and others (IWLS 1995), and the measure that of Moon and others (FMCAD 2000).

use super::bdd::Variable;
use super::variables::Role;
use crate::support::IdVec;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub fn reversed(self) -> Self {
        if self == Self::Forward { Self::Backward } else { Self::Forward }
    }

    /// Whether the result of an image has this kind of variable.
    pub fn keeps(self, role: Role) -> bool {
        matches!((self, role), (Self::Forward, Role::Next(_)) | (Self::Backward, Role::Current(_)))
    }
}

/// With more parts, the greedy order takes longer to find than many images.
const MOST_PARTS: usize = 1000;

/// The variables of each part, and what they stand for.
pub struct Parts<'a> {
    pub supports: Vec<&'a [Variable]>,
    pub roles: &'a IdVec<Variable, Role>,
    pub direction: Direction,
}

impl Parts<'_> {
    /// Positions among the parts: as they are, or in a greedy order if that is better.
    pub fn best_order(&self) -> Vec<usize> {
        let plain = Vec::from_iter(0..self.supports.len());
        let greedy = (plain.len() <= MOST_PARTS).then(|| self.greedy());
        greedy.filter(|own| self.lifetimes(own) < self.lifetimes(&plain)).unwrap_or(plain)
    }

    fn at_start(&self) -> IdVec<Variable, bool> {
        self.roles.iter().map(|&role| self.direction.reversed().keeps(role)).collect()
    }

    /// For each variable, how many parts have it.
    fn uses(&self) -> IdVec<Variable, u32> {
        let mut uses: IdVec<Variable, u32> = self.roles.iter().map(|_| 0).collect();
        self.supports.iter().copied().flatten().for_each(|&variable| uses[variable] += 1);
        uses
    }

    /// Takes the part next that brings variables nearest to their end, for the fewest new ones.
    fn greedy(&self) -> Vec<usize> {
        let (mut uses, mut is_alive) = (self.uses(), self.at_start());
        let (mut rest, mut order) = (Vec::from_iter(0..self.supports.len()), Vec::new());
        while !rest.is_empty() {
            let gain = |&own: &Variable| {
                let end = if self.direction.keeps(self.roles[own]) {
                    0.0
                } else {
                    1.0 / f64::from(uses[own])
                };
                end - f64::from(u8::from(!is_alive[own]))
            };
            let gains = rest.iter().map(|&part| self.supports[part].iter().map(gain).sum::<f64>());
            let best = gains.enumerate().min_by(|a, b| b.1.total_cmp(&a.1)).map_or(0, |own| own.0);
            order.push(rest.remove(best));
            for &variable in self.supports[order[order.len() - 1]] {
                (uses[variable], is_alive[variable]) = (uses[variable] - 1, true);
            }
        }
        order
    }

    /// The variables that are alive, summed over the parts.
    fn lifetimes(&self, order: &[usize]) -> usize {
        let (mut uses, mut is_alive) = (self.uses(), self.at_start());
        let (mut alive, mut sum) = (is_alive.iter().filter(|&&own| own).count(), 0);
        for support in order.iter().map(|&part| self.supports[part]) {
            alive +=
                support.iter().filter(|&&own| !std::mem::replace(&mut is_alive[own], true)).count();
            sum += alive;
            support.iter().for_each(|&own| uses[own] -= 1);
            alive -= support
                .iter()
                .filter(|&&own| uses[own] == 0 && !self.direction.keeps(self.roles[own]))
                .count();
        }
        sum
    }
}

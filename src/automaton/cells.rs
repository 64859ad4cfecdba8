//! Partitions letters by many labels at once.
//!
//! [`Labels::split_letters`] conjoins every class with every label. Where most labels are nearly
//! cubes, fixing a variable settles many of them for a look at one node each.

use super::{Label, Labels};
use crate::support::{Bounded, Id};

/// So few labels are conjoined with each class.
const FEW_GUARDS: usize = 16;
/// A variable is worth fixing if both values leave one guard in this many fewer. That keeps the cells polynomial.
const HELPFUL_GAIN: usize = 16;

/// Some letters that agree on the first variables.
struct Cell {
    letters: Label,
    /// The guards that hold on all of them.
    holding: Vec<u32>,
    /// Those that may hold on some, each with what is left of it to test.
    open: Vec<(u32, Label)>,
}

impl Labels<'_> {
    /// Like [`split_letters`](Self::split_letters), but a class may come in several pieces.
    pub fn split_into_cells(
        &mut self,
        within: Label,
        guards: &[Label],
        mut visit: impl FnMut(Label, &[u32]) -> Bounded<()>,
    ) -> Bounded<()> {
        let few = self.budget.threshold(FEW_GUARDS);
        if guards.len() <= few {
            return self.split_letters(within, guards, visit);
        }
        let mut pending = vec![Cell {
            letters: within,
            holding: Vec::new(),
            open: (0..).zip(guards.iter().copied()).collect(),
        }];
        let mut all = Vec::new();
        while let Some(cell) = pending.pop() {
            if cell.open.len() > few
                && let Some(halves) = self.halves(&cell)?
            {
                pending.extend(halves);
                continue;
            }
            let rests = Vec::from_iter(cell.open.iter().map(|guard| guard.1));
            self.split_letters(cell.letters, &rests, |class, holding| {
                all.clone_from(&cell.holding);
                all.extend(holding.iter().map(|position| cell.open[position.index()].0));
                visit(class, &all)
            })?;
        }
        Ok(())
    }

    /// The halves that have letters, by the first variable of any open guard. `None` if that does not help.
    fn halves(&mut self, cell: &Cell) -> Bounded<Option<Vec<Cell>>> {
        self.budget.spend(10 + cell.open.len())?;
        let variables = cell.open.iter().map(|guard| self.branch(guard.1).variable);
        let Some(variable) = variables.min().filter(|&variable| variable != u32::MAX) else {
            return Ok(None);
        };
        let (test, mut halves) = (self.variable(variable)?, Vec::new());
        for value in [true, false] {
            let letters = self.and(cell.letters, test.negated_if(!value))?;
            if letters == Label::FALSE {
                continue;
            }
            let mut half = Cell {
                letters,
                holding: cell.holding.clone(),
                open: Vec::with_capacity(cell.open.len()),
            };
            for &(position, guard) in &cell.open {
                let (low, high) = self.cofactors(guard, variable);
                match if value { high } else { low } {
                    Label::FALSE => {}
                    Label::TRUE => half.holding.push(position),
                    rest => half.open.push((position, rest)),
                }
            }
            halves.push(half);
        }
        let left_open: usize = halves.iter().map(|half| half.open.len()).sum();
        Ok((left_open <= 2 * (cell.open.len() - cell.open.len().div_ceil(HELPFUL_GAIN))
            || halves.len() < 2)
            .then_some(halves))
    }
}

//! Shortcuts along repeated letters, after Klein and Baier (CIAA 2007).
//!
//! Many languages ignore whether a letter is repeated. An edge can then lead straight to where its
//! letter ends up, and the states on the way are not needed. That is only a guess, which
//! is verified. A shortcut keeps the class of its target, and so the finite words.
//!
//! With `0 -a-> 1 -a{0}-> 2 -a-> 2`, repeating `a` from 0 ends in 2. The guess is `0 -a{0}-> 2`, with the
//! colours on the way. If nothing else enters 1 and the other letters leave 1 and 2 alike, 1 goes.

use super::guess::disagreement;
use super::table::{Cell, Table};
use crate::automaton::{Graph, Labels, State};
use crate::support::{Bounded, ScratchMap};

/// A graph with the words of `graph` and fewer than `states` states.
/// `table` has those words too, from `start`.
pub fn shortcut(
    table: &Table,
    start: State,
    states: usize,
    graph: &Graph,
    labels: &mut Labels,
) -> Bounded<Option<Graph>> {
    let (mut order, mut reached, mut cells) =
        (vec![start], graph.per_state(false), table.cells.clone());
    let (mut next, mut walk) = (0, Walk::default());
    reached[start] = true;
    while let Some(&state) = order.get(next) {
        let row = table.rows[state];
        for column in 0..row.width {
            let cell = walk.follow(table, state, column);
            labels.budget.spend(1 + walk.path.len() / 2)?;
            cells[row.start + column] = cell;
            if !std::mem::replace(&mut reached[cell.target], true) {
                order.push(cell.target);
            }
        }
        if order.len() >= states {
            return Ok(None);
        }
        next += 1;
    }
    let mut table = table.clone();
    table.cells = cells;
    let guess = table.to_graph(graph, start, labels)?;
    Ok(disagreement(&guess, graph, labels)?.is_none().then_some(guess))
}

#[derive(Default)]
struct Walk {
    path: Vec<State>,
    positions: ScratchMap<State, usize>,
}

impl Walk {
    /// The least state of the cycle that the letter of `column` ends in, with all colours on the way.
    /// The cell stays as it is if the letter leaves the class, where its column is another.
    fn follow(&mut self, table: &Table, mut state: State, column: usize) -> Cell {
        let (row, mut shown) = (table.rows[state], 0);
        self.path.clear();
        self.positions.reset(table.rows.len());
        while table.rows[state].class == row.class {
            if let Some(position) = self.positions.get(state) {
                return Cell {
                    target: self.path[position..].iter().copied().fold(state, State::min),
                    shown,
                };
            }
            self.positions.set(state, self.path.len());
            self.path.push(state);
            let cell = table.cells[table.rows[state].start + column];
            (state, shown) = (cell.target, shown | cell.shown);
        }
        table.cells[row.start + column]
    }
}

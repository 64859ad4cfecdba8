//! A deterministic graph as a table, for passes that follow several states on one letter.
//!
//! States that read the same finite words form a class, and share its columns. A cell has its
//! edge's colours and every colour that cannot matter beside those, which changes no verdict.

use super::bisimulation::{Class, coarsest_partition, members};
use crate::automaton::{Colour, Colours, Condition, Exit, Graph, Label, Labels, State};
use crate::support::{Bounded, Groups, Id, IdVec};
use std::ops::Range;

/// A bit for each colour.
pub type Shown = u64;

#[derive(Clone)]
pub struct Table {
    letters: IdVec<Class, Vec<Label>>,
    pub rows: IdVec<State, Row>,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Copy, Default)]
pub struct Row {
    pub class: Class,
    pub start: usize,
    pub width: usize,
}

impl Row {
    pub fn cells(self) -> Range<usize> {
        self.start..self.start + self.width
    }
}

#[derive(Clone, Copy)]
pub struct Cell {
    pub target: State,
    pub shown: Shown,
}

impl Table {
    /// `None` if no two states share a class, or the colours are too many.
    pub fn of(graph: &Graph, labels: &mut Labels) -> Bounded<Option<Self>> {
        if graph.colour_count() > Shown::BITS.index() {
            return Ok(None);
        }
        let (class, count) = coarsest_partition(graph, labels, |_| 0)?;
        if count >= graph.len() {
            return Ok(None);
        }
        let classes = members(&class, count);
        let components = graph.components(labels.budget)?;
        labels.budget.spend(graph.palette().len() * graph.condition().atoms())?;
        let all = Colour::range(graph.colour_count()).fold(0, |all, colour| all | bit(colour));
        let shown = graph.palette().map(|colours| all & !still_matter(graph.condition(), colours));
        let (rows, cells) = (graph.per_state(Row::default()), Vec::new());
        let mut table = Self { letters: IdVec::new(), rows, cells };
        for (class, members) in classes.iter_enumerated() {
            let Columns { letters, guards, covered } = Columns::of(graph, members, labels)?;
            for &state in members {
                labels.budget.spend(1 + letters.len() / 2)?;
                let start = table.cells.len();
                table.rows[state] = Row { class, start, width: letters.len() };
                table.cells.resize(start + letters.len(), Cell { target: state, shown: all });
                for edge in graph.edges_from(state) {
                    // An edge between SCCs is on no cycle.
                    let shown = if components.is_inner(edge) { shown[edge.marks] } else { all };
                    for column in
                        &covered[u32::new(guards.partition_point(|&guard| guard < edge.label))]
                    {
                        table.cells[start + column] = Cell { target: edge.target, shown };
                    }
                }
            }
            table.letters.push(letters);
        }
        Ok(Some(table))
    }

    /// The reachable part, with the acceptance and the names of `original`, where the run begins at `start`.
    pub fn to_graph(&self, original: &Graph, start: State, labels: &mut Labels) -> Bounded<Graph> {
        let (mut graph, mut palette) = (original.blank(), original.palette().clone());
        let origins = graph.explore([start], labels, |&state, _, found| {
            let row = self.rows[state];
            for (cell, &label) in self.cells[row.cells()].iter().zip(&self.letters[row.class]) {
                let marks = palette.intern(colours(cell.shown));
                found.push(Exit { target: cell.target, marks, label });
            }
            Ok(())
        })?;
        graph.set_palette(palette);
        graph.name_after(original, origins.into_values());
        Ok(graph)
    }
}

/// The coarsest classes of letters that no edge of some states splits, less those that they cannot read.
struct Columns {
    letters: Vec<Label>,
    /// The labels of those edges, ascending, and the columns that each covers.
    guards: Vec<Label>,
    covered: Groups<u32, usize>,
}

impl Columns {
    fn of(graph: &Graph, states: &[State], labels: &mut Labels) -> Bounded<Self> {
        let edges = states.iter().flat_map(|&state| graph.edges_from(state));
        let mut guards: Vec<Label> = edges.map(|edge| edge.label).collect();
        guards.sort_unstable();
        guards.dedup();
        let (mut letters, mut covered) = (Vec::new(), Vec::new());
        if guards.len() == graph.edges_from(states[0]).len() {
            // All have the labels of the first, which are disjoint.
            letters.clone_from(&guards);
            covered.extend((0..).zip(0..guards.len()));
        } else {
            labels.split_letters(Label::TRUE, &guards, |class, holding| {
                covered.extend(holding.iter().map(|&guard| (guard, letters.len())));
                letters.extend((!holding.is_empty()).then_some(class));
                Ok(())
            })?;
        }
        Ok(Self { letters, covered: Groups::new(guards.len(), covered.into_iter()), guards })
    }
}

/// The colours that can still change the verdict of a cycle which shows `recurring`.
fn still_matter(condition: &Condition, recurring: &Colours) -> Shown {
    let rest = condition.substitute(&mut |colour, is_inf| match recurring.contains(colour) {
        true => Condition::constant(is_inf),
        false => Condition::atom(colour, is_inf),
    });
    let mut colours = 0;
    rest.for_each_atom(&mut |colour, _| colours |= bit(colour));
    colours
}

fn bit(colour: Colour) -> Shown {
    1 << colour.index()
}

fn colours(shown: Shown) -> Colours {
    let rests = std::iter::successors(Some(shown), |rest| Some(rest & rest.wrapping_sub(1)));
    rests
        .take_while(|&rest| rest != 0)
        .map(|rest| Colour::from_word(rest.trailing_zeros()))
        .collect()
}

//! The simplest condition for a set of edges, given which colours occur together on them.

use super::{Clause, Colour, Colours, Condition, EdgeId, Graph, Marks};
use crate::support::{BitSet, Bounded, Budget, Distinct, Id, IdVec, Numbering, ids};
use rustc_hash::FxHashMap;

ids! {
    /// A set of colours that some edges of a [`Part`] show.
    pub struct Row;
}

/// Edges under a condition with colours of their own, numbered from 0.
#[derive(Clone, Debug)]
pub struct Part {
    pub edges: Vec<EdgeId>,
    pub condition: Condition,
    pub colour_count: usize,
    /// The sets of colours in use.
    pub palette: IdVec<Row, Colours>,
    /// For each edge, its position in `palette`.
    pub rows: Vec<Row>,
}

impl Part {
    /// Accepts the same cycles of `edges` as `condition` does. Conditions of one
    /// shape come out equal, whichever colours they had.
    pub fn new(
        graph: &Graph,
        edges: Vec<EdgeId>,
        condition: &Condition,
        budget: &Budget,
    ) -> Bounded<Self> {
        budget.spend(20 + edges.len())?;
        let mut marks: Numbering<Row, Marks> = Numbering::default();
        let rows = edges.iter().map(|&id| marks.number(graph.edge(id).marks)).collect();
        let mut by_colour: FxHashMap<Colour, BitSet<Row>> = FxHashMap::default();
        for (row, &marks) in marks.entries() {
            budget.spend(graph.palette()[marks].len())?;
            for colour in graph.palette()[marks].iter() {
                by_colour.entry(colour).or_default().insert(row);
            }
        }
        let mut columns = Columns { all: Numbering::default(), budget };
        let mut simple = condition.renamed(|colour| {
            columns.all.number(by_colour.get(&colour).cloned().unwrap_or_default())
        });
        let possible = Row::range(marks.len()).collect();
        loop {
            let before = simple.atoms();
            simple = columns.simplify(&simple, &possible, &mut Vec::new())?;
            if simple.atoms() == before {
                break;
            }
        }
        let mut used: Numbering<Colour, Colour> = Numbering::default();
        let condition = by_shape(&simple).renamed(|column| used.number(column));
        let mut palette: IdVec<Row, _> = vec![Colours::new(); marks.len()].into();
        for (colour, &column) in used.entries() {
            columns.all[column].iter().for_each(|row| palette[row].insert(colour));
        }
        Ok(Self { edges, condition, colour_count: used.len(), palette, rows })
    }

    /// `edges` under `condition`, with the colours that `paint` gives each.
    pub fn painted(
        edges: Vec<EdgeId>,
        condition: Condition,
        colour_count: usize,
        paint: impl Fn(EdgeId) -> Colours,
    ) -> Self {
        let mut palette = Numbering::default();
        let rows = edges.iter().map(|&id| palette.number(paint(id))).collect();
        Self { edges, condition, colour_count, palette: palette.into_values().collect(), rows }
    }

    /// `clause` under `width` generalized Büchi colours. Those that it has no goal for are on every edge.
    pub fn of_clause(clause: &Clause, width: usize) -> Self {
        Self::painted(clause.edges.clone(), Condition::all_recur(width), width, |id| {
            clause.colours(id, width)
        })
    }

    /// `edges` on which every cycle has the same verdict.
    pub fn weak(edges: Vec<EdgeId>, accepting: bool) -> Self {
        let (condition, rows) = (Condition::constant(accepting), vec![Row::FIRST; edges.len()]);
        Self { edges, condition, colour_count: 0, palette: vec![Colours::new()].into(), rows }
    }
}

/// Comparing each atom with this many others keeps a long chain linear.
const MOST_ASSUMPTIONS: usize = 128;

/// Colours as columns: the sets of marks, or rows, that show them.
struct Columns<'b> {
    all: Numbering<Colour, BitSet<Row>>,
    budget: &'b Budget<'b>,
}

impl Columns<'_> {
    /// Simplifies for runs on which only `possible` rows recur, and some row of each `recurring` set does.
    fn simplify(
        &mut self,
        condition: &Condition,
        possible: &BitSet<Row>,
        recurring: &mut Vec<BitSet<Row>>,
    ) -> Bounded<Condition> {
        self.budget.spend(5 + recurring.len())?;
        let (conjunction, operands) = match condition {
            Condition::Fin(column) => return Ok(self.atom(*column, false, possible, recurring)),
            Condition::Inf(column) => return Ok(self.atom(*column, true, possible, recurring)),
            Condition::All(operands) => (true, operands),
            Condition::Any(operands) => (false, operands),
        };
        // An operand matters only where its siblings do not decide. So under `Fin(a) & _`
        // or `Inf(a) | _` no row of `a` recurs, and under `Inf(a) & _` or `Fin(a) | _` one does.
        let (mut absent, mut present, mut nested) = (BitSet::new(), Vec::new(), Vec::new());
        for operand in operands {
            match (operand, conjunction) {
                (Condition::Fin(column), true) | (Condition::Inf(column), false) => {
                    if self.all[*column].intersects(possible) {
                        absent.add_all(&self.all[*column]);
                    }
                }
                (Condition::Fin(column) | Condition::Inf(column), _) => present.push(*column),
                _ => nested.push(operand),
            }
        }
        let column = self.all.number(absent.clone());
        let mut simple = vec![self.atom(column, !conjunction, possible, recurring)];
        let possible = possible.minus(&absent);
        let depth = recurring.len();
        present.sort_by_cached_key(|&c| (self.all[c].intersection(&possible).len(), c));
        present.dedup();
        for column in present {
            self.budget.spend(2 + recurring.len())?;
            simple.push(self.atom(column, conjunction, &possible, recurring));
            if recurring.len() < MOST_ASSUMPTIONS {
                recurring.push(self.all[column].clone());
            }
        }
        let mut distinct = Distinct::default();
        for operand in nested {
            distinct.insert(self.simplify(operand, &possible, recurring)?);
        }
        recurring.truncate(depth);
        Ok(Condition::join(conjunction, simple.into_iter().chain(distinct)))
    }

    fn atom(
        &self,
        column: Colour,
        inf: bool,
        possible: &BitSet<Row>,
        recurring: &[BitSet<Row>],
    ) -> Condition {
        let rows = &self.all[column];
        let others = possible.minus(rows);
        if !rows.intersects(possible) {
            Condition::constant(!inf)
        } else if others.is_empty() || recurring.iter().any(|set| !set.intersects(&others)) {
            Condition::constant(inf)
        } else {
            Condition::atom(column, inf)
        }
    }
}

/// Orders operands by their form, whatever their colours.
fn by_shape(condition: &Condition) -> Condition {
    let Some((conjunction, operands)) = condition.operator() else { return condition.clone() };
    let mut operands: Vec<Condition> = operands.iter().map(by_shape).collect();
    operands.sort_by_cached_key(|operand| (operand.atoms(), operand.renamed(|_| Colour::FIRST)));
    Condition::join(conjunction, operands)
}

//! The simplest condition for a set of edges, given which colours occur together on them.

use super::{Colour, Condition, Core, EdgeId, Graph, Marks};
use crate::support::{BitSet, Bounded, Budget, Numbering};
use rustc_hash::FxHashMap;

/// Edges under a condition with colours of their own, numbered from 0.
#[derive(Clone, Debug)]
pub struct Part {
    pub edges: Vec<EdgeId>,
    pub condition: Condition,
    pub colours: u32,
    /// The sets of colours in use.
    pub palette: Vec<BitSet>,
    /// For each edge, its position in `palette`.
    pub marks: Vec<u32>,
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
        let mut rows: Numbering<Marks> = Numbering::default();
        let marks =
            edges.iter().map(|&id| rows.insert_full(graph.edge(id).marks).0 as u32).collect();
        let mut by_colour: FxHashMap<Colour, BitSet> = FxHashMap::default();
        for (row, &marks) in rows.iter().enumerate() {
            budget.spend(graph.palette[marks as usize].len())?;
            for colour in graph.palette[marks as usize].iter() {
                by_colour.entry(colour).or_default().insert(row as u32);
            }
        }
        let mut columns = Columns { all: Numbering::default(), budget };
        let mut simple = condition
            .renamed(|colour| columns.number(by_colour.get(&colour).cloned().unwrap_or_default()));
        let possible = (0..rows.len() as u32).collect();
        loop {
            let before = simple.atoms();
            simple = columns.simplify(&simple, &possible, &mut Vec::new())?;
            if simple.atoms() == before {
                break;
            }
        }
        let mut used: Numbering<Colour> = Numbering::default();
        let condition = by_shape(&simple).renamed(|column| used.insert_full(column).0 as Colour);
        let mut palette = vec![BitSet::new(); rows.len()];
        for (colour, &column) in used.iter().enumerate() {
            let rows = columns.all[column as usize].iter();
            rows.for_each(|row| palette[row as usize].insert(colour as Colour));
        }
        Ok(Self { edges, condition, colours: used.len() as u32, palette, marks })
    }

    /// `edges` under `condition`, with the colours that `paint` gives each.
    pub fn painted(
        edges: Vec<EdgeId>,
        condition: Condition,
        colours: u32,
        paint: impl Fn(EdgeId) -> BitSet,
    ) -> Self {
        let mut palette = Numbering::default();
        let marks = edges.iter().map(|&id| palette.insert_full(paint(id)).0 as u32).collect();
        Self { edges, condition, colours, palette: palette.into_iter().collect(), marks }
    }

    /// `core` under `width` generalized Büchi colours. Those that it has no goal for are on every edge.
    pub fn of_core(core: &Core, width: u32) -> Self {
        Self::painted(core.edges.clone(), Condition::all_recur(width), width, |id| {
            (0..width).filter(|&goal| core.shows(goal as usize, id)).collect()
        })
    }

    /// `edges` on which every cycle has the same verdict.
    pub fn weak(edges: Vec<EdgeId>, accepting: bool) -> Self {
        let (condition, marks) = (Condition::constant(accepting), vec![0; edges.len()]);
        Self { edges, condition, colours: 0, palette: vec![BitSet::new()], marks }
    }
}

/// Comparing each atom with this many others keeps a long chain linear.
const MOST_ASSUMPTIONS: usize = 128;

/// Colours as columns: the sets of marks, or rows, that show them.
struct Columns<'b> {
    all: Numbering<BitSet>,
    budget: &'b Budget,
}

impl Columns<'_> {
    fn number(&mut self, column: BitSet) -> Colour {
        self.all.insert_full(column).0 as Colour
    }

    /// Simplifies for runs on which only `possible` rows recur, and some row of each `recurring` set does.
    fn simplify(
        &mut self,
        condition: &Condition,
        possible: &BitSet,
        recurring: &mut Vec<BitSet>,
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
                    if self.all[*column as usize].intersects(possible) {
                        absent.add_all(&self.all[*column as usize]);
                    }
                }
                (Condition::Fin(column) | Condition::Inf(column), _) => present.push(*column),
                _ => nested.push(operand),
            }
        }
        let column = self.number(absent.clone());
        let mut simple = vec![self.atom(column, !conjunction, possible, recurring)];
        let possible = possible.minus(&absent);
        let depth = recurring.len();
        present.sort_by_cached_key(|&c| (self.all[c as usize].intersection(&possible).len(), c));
        present.dedup();
        for column in present {
            self.budget.spend(2 + recurring.len())?;
            simple.push(self.atom(column, conjunction, &possible, recurring));
            if recurring.len() < MOST_ASSUMPTIONS {
                recurring.push(self.all[column as usize].clone());
            }
        }
        let mut distinct = Numbering::default();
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
        possible: &BitSet,
        recurring: &[BitSet],
    ) -> Condition {
        let rows = &self.all[column as usize];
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
    operands.sort_by_cached_key(|operand| (operand.atoms(), operand.renamed(|_| 0)));
    Condition::join(conjunction, operands)
}

//! A few gates as one function, which takes one variable and few clauses.
//!
//! A *cell* takes in the gates that only it reads: a whole tree of conjunctions, or else as many as leave it
//! with four operands. That finds multiplexers and XORs, and is most of what variable elimination would do.

use crate::circuit::{Aig, Signal};

const MOST_OPERANDS: usize = 4;
/// The truth table of each operand.
const TABLES: [u16; MOST_OPERANDS] = [0xaaaa, 0xcccc, 0xf0f0, 0xff00];

pub enum Cell {
    All(Box<[Signal]>),
    /// By value, cubes over the operands that together cover where it has that value.
    Function {
        operands: Box<[Signal]>,
        cubes: [Box<[Cube]>; 2],
    },
}

/// By value, a bit for each operand that has it.
pub type Cube = [u8; 2];

impl Cell {
    /// For the gate at `node`, where `is_private` tells those with one reader.
    pub fn of(node: usize, aig: &Aig, is_private: impl Fn(usize) -> bool) -> Self {
        let (a, b) = aig.gates[node].expect("it is a gate");
        let conjuncts = aig.conjuncts([a, b], &is_private);
        let mut nodes = Vec::from_iter(conjuncts.iter().map(|own| own.node()));
        nodes.sort_unstable();
        nodes.dedup();
        let opened = |nodes: &[usize], gate: usize| {
            let (a, b) = aig.gates[gate].filter(|_| is_private(gate))?;
            let mut wider = Vec::from_iter(
                nodes.iter().copied().filter(|&own| own != gate).chain([a.node(), b.node()]),
            );
            wider.sort_unstable();
            wider.dedup();
            (wider.len() <= MOST_OPERANDS).then_some(wider)
        };
        let mut has_grown = false;
        while let Some(wider) = (nodes.len() <= MOST_OPERANDS)
            .then(|| nodes.iter().filter_map(|&own| opened(&nodes, own)).min_by_key(Vec::len))
            .flatten()
        {
            (nodes, has_grown) = (wider, true);
        }
        if !has_grown {
            return Self::All(conjuncts.into());
        }
        let table = truth_table(Signal::of_node(node), &nodes, aig);
        let cubes = [!table, table].map(|own| {
            let mut cubes = Vec::new();
            cover(own, own, nodes.len(), [0, 0], &mut cubes);
            cubes.into()
        });
        Self::Function { operands: nodes.into_iter().map(Signal::of_node).collect(), cubes }
    }

    pub fn operands(&self) -> &[Signal] {
        let (Self::All(operands) | Self::Function { operands, .. }) = self;
        operands
    }
}

/// The gates between `signal` and `operands` form a tree, which may be deep.
fn truth_table(signal: Signal, operands: &[usize], aig: &Aig) -> u16 {
    let mut tables = Vec::from_iter(operands.iter().copied().zip(TABLES));
    let (mut inner, mut position) = (vec![signal.node()], 0);
    while let Some(&node) = inner.get(position) {
        let (a, b) = aig.gates[node].expect("the operands bound the cell");
        inner.extend([a.node(), b.node()].into_iter().filter(|own| !operands.contains(own)));
        position += 1;
    }
    for &node in inner.iter().rev() {
        let of = |own: Signal| {
            let table =
                tables.iter().rfind(|known| known.0 == own.node()).expect("it came before").1;
            if own.is_inverted() { !table } else { table }
        };
        let (a, b) = aig.gates[node].expect("it was one above");
        tables.push((node, of(a) & of(b)));
    }
    tables[tables.len() - 1].1
}

/// Adds cubes that cover `least` and stay within `most`, each with the literals of `common`, and gives what they cover.
/// This is the irredundant sum of products of Minato and Morreale.
fn cover(least: u16, most: u16, operands: usize, common: Cube, cubes: &mut Vec<Cube>) -> u16 {
    if least == 0 {
        return 0;
    } else if most == u16::MAX {
        cubes.push(common);
        return most;
    }
    let last = operands - 1;
    let (mask, shift) = (TABLES[last], 1 << last);
    let halves = |table: u16| {
        [table & !mask | (table & !mask) << shift, table & mask | (table & mask) >> shift]
    };
    let (least, most) = (halves(least), halves(most));
    let own = [0, 1].map(|value| {
        let mut cube = common;
        cube[value] |= 1 << last;
        cover(least[value] & !most[1 - value], most[value], last, cube, cubes)
    });
    let both =
        cover(least[0] & !own[0] | least[1] & !own[1], most[0] & most[1], last, common, cubes);
    own[0] & !mask | own[1] & mask | both
}

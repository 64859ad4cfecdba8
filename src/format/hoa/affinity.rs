//! Guesses an order of propositions from the text of the labels.
//!
//! Propositions that share a small subformula, such as two bits that are compared, belong side by
//! side. Such groups come in the order in which the text first mentions them.

use crate::automaton::Order;
use crate::format::expression::{self, Grammar};
use crate::format::fault::Parsed;
use crate::format::lexer::{Lexer, is_name_byte};
use crate::support::{BitSet, Distinct, Id, UnionFind};

/// A subformula over more propositions says little about any two of them.
const SMALL_FORMULA: usize = 4;
/// Larger groups would swallow the order of the text.
const LARGEST_GROUP: usize = 8;

#[derive(Default)]
struct Affinities {
    mentioned: Distinct<u32>,
    small_formulas: Distinct<BitSet>,
}

impl Grammar for Affinities {
    /// The propositions of a subformula, if they are few.
    type Value = Option<BitSet>;
    const HAS_NEGATION: bool = true;

    fn atom(&mut self, lexer: &mut Lexer) -> Parsed<Self::Value> {
        if lexer.peek()?.is_ascii_digit() {
            let proposition = lexer.integer("a proposition")?;
            self.mentioned.insert(proposition);
            return Ok(Some(BitSet::from_iter([proposition])));
        }
        lexer.accept(b'@')?;
        lexer.take_while(is_name_byte);
        Ok(Some(BitSet::new()))
    }

    fn negate(&mut self, value: Self::Value) -> Self::Value {
        value
    }

    fn join(
        &mut self,
        _: bool,
        mut operands: std::vec::Drain<Self::Value>,
        _: usize,
    ) -> Parsed<Self::Value> {
        let add = |all: BitSet, operand: Option<BitSet>| {
            Some(all.union(&operand?)).filter(|all| all.len() <= SMALL_FORMULA)
        };
        let support = operands.try_fold(BitSet::new(), add);
        self.small_formulas.extend(support.clone());
        Ok(support)
    }
}

/// Labels begin at each of `aliases`, and after each `[` from `body` on. A fault is left for the reader to report.
pub fn guess_order(
    text: &[u8],
    aliases: impl Iterator<Item = usize>,
    body: usize,
    propositions: usize,
) -> Order {
    let (mut found, mut lexer) = (Affinities::default(), Lexer::new(text));
    for start in aliases.chain(memchr::memchr_iter(b'[', &text[body..]).map(|at| body + at + 1)) {
        if start >= lexer.position {
            lexer.position = start;
            let _ = expression::parse(&mut found, &mut lexer);
        }
    }
    let Affinities { mut mentioned, mut small_formulas } = found;
    mentioned.retain(|proposition| proposition.index() < propositions);
    mentioned.extend(u32::range(propositions));
    small_formulas.sort_by_cached_key(BitSet::len);
    // The members are positions in `mentioned`, so a group's root is its first mention.
    let (mut groups, mut sizes) = (UnionFind::new(propositions), vec![1; propositions]);
    for formula in &small_formulas {
        let roots: Distinct<usize> =
            formula.iter().filter_map(|p| Some(groups.root(mentioned.get_index_of(&p)?))).collect();
        let size = roots.iter().map(|&root| sizes[root]).sum();
        if size <= LARGEST_GROUP {
            roots.iter().for_each(|&root| sizes[root] = size);
            groups.join_all(roots);
        }
    }
    let mut positions: Vec<usize> = (0..propositions).collect();
    positions.sort_by_cached_key(|&position| groups.root(position));
    positions.into_iter().map(|position| mentioned[position]).collect()
}

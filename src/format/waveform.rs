//! Signals over time, with the bits of each bus together.

use crate::automaton::Word;
use crate::support::OrderedMap;
use rustc_hash::FxHashMap;

pub struct Waveform<'a> {
    pub names: Vec<&'a str>,
    pub steps: usize,
    /// The step that comes again after the last. Without one, the last is where a property fails.
    pub loop_start: Option<usize>,
    /// By step, a value for each name.
    pub values: Box<dyn Fn(usize) -> Vec<Option<bool>> + 'a>,
}

/// A signal, or several with consecutive indices.
pub struct Wire<'a> {
    pub name: &'a str,
    /// The highest index and the lowest.
    pub range: Option<(i32, i32)>,
    /// Positions among the names, highest index first.
    pub bits: Vec<usize>,
}

impl<'a> Waveform<'a> {
    pub fn of_word(word: &'a Word) -> Self {
        Self {
            names: word.names.iter().map(String::as_str).collect(),
            steps: word.prefix_len() + usize::from(!word.is_finite) * word.cycle_len(),
            loop_start: (!word.is_finite).then(|| word.prefix_len()),
            values: Box::new(|step| word.values(step)),
        }
    }

    /// In the order of their first names, but with the words of a memory together and ascending. A gap in the indices starts another wire.
    pub(super) fn wires(&self) -> Vec<Wire<'a>> {
        let mut families: OrderedMap<(&str, bool), Vec<(i32, usize)>> = OrderedMap::default();
        for (position, &name) in self.names.iter().enumerate() {
            let (key, index) =
                indexed(name).map_or(((name, false), 0), |bit| ((bit.0, true), bit.1));
            families.entry(key).or_default().push((index, position));
        }
        let mut wires = Vec::new();
        for ((name, is_indexed), mut bits) in families {
            bits.sort_unstable_by(|a, b| b.cmp(a));
            for run in bits.chunk_by(|higher, lower| higher.0 - 1 == lower.0) {
                let range = is_indexed.then_some((run[0].0, run[run.len() - 1].0));
                wires.push(Wire { name, range, bits: run.iter().map(|bit| bit.1).collect() });
            }
        }
        let mut firsts = FxHashMap::default();
        wires.sort_by_cached_key(|wire| {
            let ((memory, word), next) =
                (indexed(wire.name).unwrap_or((wire.name, 0)), firsts.len());
            (*firsts.entry(memory).or_insert(next), word)
        });
        wires
    }
}

/// `x` and 3 for `x[3]`. Any other spelling of the number would not be read back.
pub fn indexed(name: &str) -> Option<(&str, i32)> {
    let (base, digits) = name.strip_suffix(']')?.rsplit_once('[')?;
    let index = digits.parse().ok().filter(|&index: &i32| index >= 0)?;
    (!base.is_empty() && index.to_string() == digits).then_some((base, index))
}

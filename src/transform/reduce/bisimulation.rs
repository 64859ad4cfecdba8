//! The quotient by bisimulation.
//!
//! Bisimilar states have the same runs, colour for colour, so merging them is sound for any
//! condition. The refinement processes the smaller halves, after Hopcroft.
//!
//! In `0 -a-> 1 -a{0}-> 2 -a{0}-> 1`, states 1 and 2 both show the colour on every step, and merge.
//! State 0 reads the same words but shows no colour on its first, so it stays.

use crate::automaton::{Edge, Graph, Labels, State};
use crate::support::{Bounded, Groups, Id, IdVec, Tuples, ids};
use rustc_hash::FxBuildHasher;
use std::cell::LazyCell;
use std::hash::BuildHasher;
use std::ops::Range;

ids! {
    pub struct Class;
}

/// `None` if no two states are bisimilar.
pub fn merge_bisimilar(graph: &Graph, labels: &mut Labels) -> Bounded<Option<Graph>> {
    let (class, count) = coarsest_partition(graph, labels, |edge| edge.marks.word())?;
    if count >= graph.len() {
        return Ok(None);
    }
    let mut first: IdVec<Class, _> = vec![State::FIRST; count].into();
    graph.states().rev().for_each(|state| first[class[state]] = state);
    graph.redirected(labels, |state| Some(first[class[state]])).map(Some)
}

/// The states of each of `count` classes, ascending.
pub(super) fn members(class: &IdVec<State, Class>, count: usize) -> IdVec<Class, Vec<State>> {
    let mut members: IdVec<Class, _> = vec![Vec::new(); count].into();
    class.keys().for_each(|state| members[class[state]].push(state));
    members
}

/// Each state's class and the number of classes, where edges show what `observed` makes of them.
pub(super) fn coarsest_partition(
    graph: &Graph,
    labels: &mut Labels,
    observed: impl Fn(&Edge) -> u32,
) -> Bounded<(IdVec<State, Class>, usize)> {
    let mut partition = Partition::by(&fingerprints(graph, labels, &observed)?);
    let ends = graph.edges().iter().map(|edge| (edge.target, edge.source));
    let sources = LazyCell::new(|| Groups::new(graph.len(), ends));
    // Only a state with a successor that changed class can leave its own.
    let mut dirty: Vec<State> = graph.states().collect();
    let mut is_dirty = graph.per_state(false);
    let (mut moves, mut signature, mut keyed) = (Vec::new(), Vec::new(), Vec::new());
    while !dirty.is_empty() && partition.spans.len() < graph.len() {
        let (mut signatures, class) = (Tuples::default(), &partition.class);
        keyed.clear();
        for state in dirty.drain(..) {
            is_dirty[state] = false;
            if partition.spans[class[state]].len() == 1 {
                continue;
            }
            let edges = graph.edges_from(state);
            labels.budget.spend(8 + 2 * edges.len())?;
            moves.clear();
            moves.extend(edges.iter().map(|e| ((class[e.target], observed(e)), e.label)));
            moves.sort_unstable_by_key(|entry| entry.0);
            signature.clear();
            for group in moves.chunk_by(|a, b| a.0 == b.0) {
                let ((target, marks), first) = group[0];
                let label =
                    group[1..].iter().try_fold(first, |all, entry| labels.or(all, entry.1))?;
                signature.extend([target.word(), marks, label.id()]);
            }
            keyed.push(Keyed {
                class: class[state],
                signature: signatures.intern(&signature),
                state,
            });
        }
        keyed.sort_unstable();
        let known = partition.spans.next_key();
        keyed.chunk_by(|a, b| a.class == b.class).for_each(|members| partition.split(members));
        let moved = partition.spans[known..]
            .iter()
            .flat_map(|span| span.clone().map(|at| partition.order[at]));
        let is_finished = partition.spans.len() == graph.len();
        for &source in moved.filter(|_| !is_finished).flat_map(|state| &sources[state]) {
            if !std::mem::replace(&mut is_dirty[source], true) {
                dirty.push(source);
            }
        }
        // Their edges are then read in the order in which they are stored.
        dirty.sort_unstable();
    }
    Ok((partition.class, partition.spans.len()))
}

/// So many steps tell most states apart, even among millions over two letters.
const FINGERPRINT_STEPS: usize = 5;

/// A hash of what each state can show in its next steps, which bisimilar states share.
///
/// It has a bit for each sample letter, to which the edges on that letter contribute in any order
/// and number. That reads the edges in sequence, where exact refinement jumps about.
fn fingerprints(
    graph: &Graph,
    labels: &Labels,
    observed: impl Fn(&Edge) -> u32,
) -> Bounded<IdVec<State, u64>> {
    let mix = |print: u64, more: u64| FxBuildHasher.hash_one((print ^ print >> 29, more, 1));
    let (mut prints, mut next) = (graph.per_state(0), graph.per_state(0));
    for _ in 0..labels.budget.threshold(FINGERPRINT_STEPS) {
        labels.budget.spend(graph.size() / 2)?;
        for state in graph.states() {
            let shows = |edge: &Edge| {
                labels.signature(edge.label) & mix(prints[edge.target], observed(edge).into())
            };
            let shown = graph.edges_from(state).iter().map(shows).fold(0, |all, bits| all | bits);
            next[state] = mix(prints[state], shown);
        }
        std::mem::swap(&mut prints, &mut next);
    }
    Ok(prints)
}

/// A state, with the number of what its edges show.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Keyed {
    class: Class,
    signature: u32,
    state: State,
}

struct Partition {
    class: IdVec<State, Class>,
    /// The states, class by class, and each state's position there.
    order: Vec<State>,
    position: IdVec<State, usize>,
    spans: IdVec<Class, Range<usize>>,
}

impl Partition {
    /// A class for each of the `prints`.
    fn by(prints: &IdVec<State, u64>) -> Self {
        let mut sorted = Vec::from_iter(prints.iter().copied().zip(prints.keys()));
        sorted.sort_unstable();
        let mut partition = Self {
            class: vec![Class::FIRST; prints.len()].into(),
            order: Vec::with_capacity(prints.len()),
            position: vec![0; prints.len()].into(),
            spans: IdVec::new(),
        };
        for alike in sorted.chunk_by(|a, b| a.0 == b.0) {
            let start = partition.order.len();
            let class = partition.spans.push_and_get_key(start..start + alike.len());
            for (at, &(_, state)) in (start..).zip(alike) {
                (partition.class[state], partition.position[state]) = (class, at);
                partition.order.push(state);
            }
        }
        partition
    }

    /// Splits a class by the signatures of some `members`, from each other and from the rest.
    /// The largest part keeps the number, so a state changes class only logarithmically often.
    fn split(&mut self, members: &[Keyed]) {
        let old = members[0].class;
        let Range { start, end } = self.spans[old];
        for (at, &Keyed { state, .. }) in (start..).zip(members) {
            let (from, other) = (self.position[state], self.order[at]);
            self.order.swap(at, from);
            (self.position[other], self.position[state]) = (from, at);
        }
        let lengths = members.chunk_by(|a, b| a.signature == b.signature).map(<[_]>::len);
        let parts = lengths.chain([end - start - members.len()]).scan(start, |next, length| {
            *next += length;
            Some(*next - length..*next)
        });
        let largest = parts.clone().max_by_key(ExactSizeIterator::len).unwrap_or_default();
        for part in parts.filter(|part| *part != largest && !part.is_empty()) {
            let class = self.spans.push_and_get_key(part.clone());
            self.order[part].iter().for_each(|&state| self.class[state] = class);
        }
        self.spans[old] = largest;
    }
}

//! An order of states and propositions, derived from the structure of the automata.
//!
//! A BDD is about as wide as two to the number of facts that cross a level. So whatever
//! touches many others, a *hub*, goes on top, and the rest is laid out so that each edge
//! lies close to its two states and to the propositions that it tests.

use crate::automaton::{Graph, Label, LabelTable, State};
use crate::circuit::{Owner, System};
use crate::support::{Bounded, Budget, Cap, Distinct, Id};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

#[derive(Default)]
pub struct Order {
    pub hubs: Vec<Owner>,
    pub rest: Vec<Owner>,
    /// Gates that get a variable in case their functions are large, by the owner that they follow.
    pub cut_points: FxHashMap<Option<Owner>, Vec<usize>>,
}

/// So few propositions cost less on top than anywhere else.
const SMALL_ALPHABET: usize = 6;
/// Opening a large net for each of its members would take quadratic time.
const MOST_OPENINGS: u8 = 4;
/// A traversal has a regularity that is worth one part in this many of the span.
const CLEAR_GAIN: u64 = 8;
/// Two guesses at the degree that makes a hub, by the median degree. The better one is kept.
const HUB_DEGREES: [Cap; 2] = [Cap { fixed: 8, per_item: 4 }, Cap { fixed: 1, per_item: 2 }];

/// A hypergraph. Vertices are the propositions, the states, then the parts; a net is what one edge or gate ties together.
struct Nets {
    members: Vec<Vec<u32>>,
    of_vertex: Vec<Vec<u32>>,
}

impl Nets {
    fn new(vertices: usize, nets: impl Iterator<Item = Vec<u32>>) -> Self {
        let distinct: Distinct<Vec<u32>> = nets.filter(|net| net.len() > 1).collect();
        let mut of_vertex = vec![Vec::new(); vertices];
        for (id, net) in (0..).zip(&distinct) {
            net.iter().for_each(|&vertex| of_vertex[vertex as usize].push(id));
        }
        Self { members: distinct.into_iter().collect(), of_vertex }
    }

    fn degree(&self, vertex: u32) -> usize {
        self.of_vertex[vertex as usize].len()
    }

    fn without(&self, is_hub: &[bool]) -> Self {
        let rest = |net: &Vec<u32>| net.iter().copied().filter(|&v| !is_hub[v as usize]).collect();
        Self::new(is_hub.len(), self.members.iter().map(rest))
    }

    /// The vertices that `roots` reach, depth first or breadth first, dead ends before thoroughfares.
    fn traverse(&self, roots: &[u32], depth_first: bool, flow: &[u32]) -> Vec<u32> {
        let mut placed = vec![false; self.of_vertex.len()];
        let mut opened = vec![0u8; self.members.len()];
        let mut order = Vec::new();
        for &root in roots {
            let mut pending = VecDeque::from([root]);
            while let Some(vertex) = pending.pop_front() {
                if std::mem::replace(&mut placed[vertex as usize], true) {
                    continue;
                }
                order.push(vertex);
                let mut near = Vec::new();
                for &net in &self.of_vertex[vertex as usize] {
                    opened[net as usize] = opened[net as usize].saturating_add(1);
                    let members = self.members[net as usize]
                        .iter()
                        .filter(|_| opened[net as usize] <= MOST_OPENINGS);
                    near.extend(members.filter(|&&other| !placed[other as usize]));
                }
                near.sort_unstable_by_key(|&other| (self.degree(other), flow[other as usize]));
                match depth_first {
                    true => near.into_iter().rev().for_each(|other| pending.push_front(other)),
                    false => pending.extend(near),
                }
            }
        }
        order
    }

    fn positions(&self, order: &[u32]) -> Vec<u32> {
        let mut positions = vec![0; self.of_vertex.len()];
        (0..).zip(order).for_each(|(position, &vertex)| positions[vertex as usize] = position);
        positions
    }

    /// A short order of `vertices`, and its span.
    fn arrange(
        &self,
        mut vertices: Vec<u32>,
        flow: &[u32],
        budget: &Budget,
    ) -> Bounded<(u64, Vec<u32>)> {
        // Each stretch is entered where runs enter it, and followed the way they go.
        vertices.sort_by_key(|&vertex| flow[vertex as usize]);
        let size = vertices.len() + self.members.iter().map(Vec::len).sum::<usize>();
        let mut best = self.traverse(&vertices, true, flow);
        let mut shortest = self.span(&best);
        for mut order in [best.clone(), self.traverse(&vertices, false, flow)] {
            for _ in 0..2 * vertices.len().max(2).ilog2() {
                budget.spend(5 * size)?;
                let span = self.span(&order);
                if span < shortest - shortest / CLEAR_GAIN {
                    (best, shortest) = (order.clone(), span);
                }
                order = self.force(&order);
            }
        }
        Ok((shortest, best))
    }

    /// The total length of the nets.
    fn span(&self, order: &[u32]) -> u64 {
        let positions = self.positions(order);
        let span = |net: &Vec<u32>| {
            let places = net.iter().map(|&vertex| positions[vertex as usize]);
            u64::from(places.clone().max().unwrap_or(0) - places.min().unwrap_or(0))
        };
        self.members.iter().map(span).sum()
    }

    /// A round of FORCE (Aloul, Markov and Sakallah, 2003): each vertex moves to the centre of its nets.
    fn force(&self, order: &[u32]) -> Vec<u32> {
        fn mean(values: impl ExactSizeIterator<Item = u64>) -> Option<u64> {
            let count = values.len() as u64;
            values.sum::<u64>().checked_div(count)
        }
        let positions = self.positions(order);
        let place = |vertex: &u32| u64::from(positions[*vertex as usize]) << 8;
        let centres: Vec<u64> =
            self.members.iter().filter_map(|net| mean(net.iter().map(place))).collect();
        let mut moved = order.to_vec();
        moved.sort_by_cached_key(|vertex| {
            let nets = self.of_vertex[*vertex as usize].iter();
            mean(nets.map(|&net| centres[net as usize])).unwrap_or(place(vertex))
        });
        moved
    }
}

/// Orders the states of `right`, and the propositions and parts of `circuit`.
/// The labels in `others` only tie propositions together.
pub fn derive(
    right: &Graph,
    circuit: &System,
    (given_nets, others): (&[Vec<Owner>], &[Label]),
    with_untested: bool,
    labels: &LabelTable,
    budget: &Budget,
) -> Bounded<Order> {
    let propositions = circuit.propositions.len();
    let (first_state, first_part) = (propositions as u32, (propositions + right.len()) as u32);
    let vertices = (first_part + circuit.parts).index();
    let vertex = |owner: &Owner| match *owner {
        Owner::Proposition(index) => index,
        Owner::State(state) => first_state + state.word(),
        Owner::Part(part) => first_part + part,
    };
    let mut supports = FxHashMap::default();
    for label in right.distinct_labels().into_iter().chain(others.iter().copied()) {
        let support = labels.variables_under([label]);
        budget.spend(10 + 5 * support.len())?;
        supports.insert(label, support);
    }
    let mut is_wanted: Vec<bool> =
        (0..vertices).map(|vertex| with_untested || vertex >= propositions).collect();
    supports.values().flatten().for_each(|proposition| is_wanted[proposition.index()] = true);
    let mut nets: Vec<Vec<u32>> =
        given_nets.iter().map(|net| net.iter().map(vertex).collect()).collect();
    nets.iter().flatten().for_each(|vertex| is_wanted[vertex.index()] = true);
    nets.extend(others.iter().map(|label| supports[label].clone()));
    for edge in right.edges() {
        budget.spend(20 + supports[&edge.label].len())?;
        let (low, high) = (edge.source.min(edge.target), edge.source.max(edge.target));
        let states = [low].into_iter().chain((high != low).then_some(high));
        nets.push(
            supports[&edge.label]
                .iter()
                .copied()
                .chain(states.map(|q| first_state + q.word()))
                .collect(),
        );
    }
    let all = Nets::new(vertices, nets.into_iter());
    let mut is_hub = vec![false; vertices];
    let tested: Vec<u32> = (0..first_state).filter(|&vertex| all.degree(vertex) > 0).collect();
    if tested.len() <= SMALL_ALPHABET {
        tested.iter().for_each(|&vertex| is_hub[vertex as usize] = true);
    }
    let nets = all.without(&is_hub);
    let mut degrees: Vec<usize> = (first_state..vertices as u32).map(|v| nets.degree(v)).collect();
    degrees.sort_unstable();
    let median = *degrees.get(degrees.len() / 2).unwrap_or(&0);
    let flow = flow(right, propositions, &all);
    let mut best: Option<(u64, Vec<u32>, Vec<u32>)> = None;
    for threshold in HUB_DEGREES.map(|degree| degree.of(median) as usize) {
        // Without states, the labels are all there is, and they are small in the file's order.
        let is_hub = |vertex: u32| {
            is_hub[vertex as usize]
                || nets.degree(vertex) > threshold
                || right.edges().is_empty() && given_nets.is_empty()
        };
        let (hubs, rest): (Vec<u32>, Vec<u32>) = (0..vertices as u32)
            .filter(|&vertex| is_wanted[vertex.index()])
            .partition(|&vertex| is_hub(vertex));
        if best.as_ref().is_none_or(|best| best.1 != hubs) {
            let (span, rest) = nets
                .without(&(0..vertices as u32).map(is_hub).collect::<Vec<_>>())
                .arrange(rest, &flow, budget)?;
            // A hub crosses every level.
            let cost = span + (hubs.len() * vertices) as u64;
            best = best.filter(|best| best.0 <= cost).or(Some((cost, hubs, rest)));
        }
    }
    let (_, hubs, best) = best.unwrap_or_default();
    let item = |vertex: u32| match (vertex.checked_sub(first_part), vertex.checked_sub(first_state))
    {
        (Some(part), _) => Owner::Part(part),
        (_, Some(state)) => Owner::State(State::from_word(state)),
        _ => Owner::Proposition(vertex),
    };
    Ok(Order {
        hubs: hubs.into_iter().map(item).collect(),
        rest: best.into_iter().map(item).collect(),
        ..Order::default()
    })
}

/// Each vertex's rank: states by distance from the start and then by falling degree, propositions last.
fn flow(graph: &Graph, propositions: usize, nets: &Nets) -> Vec<u32> {
    let mut depths = vec![u32::MAX; nets.of_vertex.len()];
    let mut queue: VecDeque<(State, u32)> =
        graph.initial().iter().map(|&state| (state, 0)).collect();
    while let Some((state, depth)) = queue.pop_front() {
        if depths[propositions + state.index()] == u32::MAX {
            depths[propositions + state.index()] = depth;
            queue.extend(graph.edges_from(state).iter().map(|edge| (edge.target, depth + 1)));
        }
    }
    let mut order: Vec<u32> = (0..depths.len() as u32).collect();
    order.sort_by_key(|&vertex| {
        let weight = if (vertex as usize) < propositions { 0 } else { nets.degree(vertex) };
        (depths[vertex as usize], std::cmp::Reverse(weight))
    });
    nets.positions(&order)
}

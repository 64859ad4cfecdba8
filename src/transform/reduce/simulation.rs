//! Direct simulation for any condition, and what it lets one remove.
//!
//! If `q` simulates `p`, a run from `p` can be answered edge by edge from `q`, and the answer
//! accepts if the run does, because the condition is monotone in its atoms. That is why equal
//! states can merge, and why an edge can go where a sibling answers it (Somenzi and Bloem, CAV 2000).
//!
//! An edge answers another if it has all its `Inf` colours and no more `Fin` colours,
//! so a colour that is used both ways must agree. That relation is a preorder.
//! The *loose* relation also lets any edge answer one that lies on no accepting cycle,
//! and lets one that lies on no rejecting cycle answer any. It implies language
//! inclusion but is not transitive, so it is used only toward later SCCs.
//!
//! With `0 -a-> 1, 0 -a-> 2, 1 -b{0}-> 1, 2 -t{0}-> 2`, state 2 simulates 1, so the edge to 1 goes.
//! With `0 -t{0}-> 1, 1 -a{0}-> 1, 1 -!a-> 1`, state 1 cannot answer the colour of 0 on `!a`. But that
//! edge lies on no cycle, so loosely each simulates the other, and the later one replaces 0.

use crate::automaton::{
    Arcs, Colours, Components, Cycles, EdgeId, Graph, Label, Labels, Marks, State,
};
use crate::support::{BitSet, Bounded, Id, IdVec};

/// With more states, each label is compared so often that finding the classes of letters first pays.
const WORTH_CLASSIFYING: usize = 12;

/// Whether one look at every pair of states is well within `effort`.
pub fn may_fit(graph: &Graph, effort: u64) -> bool {
    (graph.len() as u64).saturating_mul(graph.size() as u64) <= 2 * effort
}

/// Merges states that simulate each other and drops edges that a sibling beats. `None` if there are none.
pub fn quotient(graph: &Graph, labels: &mut Labels) -> Bounded<Option<Graph>> {
    let grades = Grades::strict(graph);
    let relation = Relation::greatest(graph, &grades, labels)?;
    let representative = |p| relation.above(p).find(|&q| relation.holds(q, p)).unwrap_or(p);
    let beats = |weak, strong| grades.answers(strong, weak);
    shrink(graph, &relation, graph.states().map(representative).collect(), beats, labels)
}

/// Replaces a state by one of a later SCC with the same language, and drops an edge
/// when a sibling leaves the SCC for a state that accepts as much.
pub fn prefer_later(graph: &Graph, labels: &mut Labels) -> Bounded<Option<Graph>> {
    let components = graph.components(labels.budget)?;
    if components.count < 2 {
        return Ok(None);
    }
    let relation = Relation::greatest(graph, &Grades::loose(graph, components, labels)?, labels)?;
    let relation = &relation;
    let equals = |p| relation.above(p).filter(move |&q| relation.holds(q, p));
    let leaves = |_, strong| !components.is_inner(graph.edge(strong));
    shrink(graph, relation, latest_equals(graph, components, equals), leaves, labels)
}

/// For each state, the one in the latest SCC that `equals` leads to.
///
/// A run takes an edge that is turned this way only finitely often, so it keeps the language.
pub(super) fn latest_equals<I: Iterator<Item = State>>(
    graph: &Graph,
    components: &Components,
    equals: impl Fn(State) -> I,
) -> IdVec<State, State> {
    let rank = |state| components.rank_of(state);
    let mut replacement: IdVec<State, State> = graph.states().collect();
    for p in components.latest_first() {
        if let Some(q) = equals(p).filter(|&q| rank(q) > rank(p)).max_by_key(|&q| rank(q)) {
            replacement[p] = replacement[q];
        }
    }
    replacement
}

/// Known inclusions between the languages of states. Each list is empty or has a set for each state.
#[derive(Default)]
pub struct Inclusions {
    /// The states that accept all it accepts and come strictly later in one topological order of the SCCs.
    pub later_supersets: IdVec<State, BitSet<State>>,
    /// The other states that accept no more than it does.
    pub subsets: IdVec<State, BitSet<State>>,
}

/// What the loose simulation shows, or nothing if that takes more than `effort`.
pub fn inclusions(graph: &Graph, labels: &mut Labels, effort: u64) -> Bounded<Inclusions> {
    let budget = labels.budget;
    if !may_fit(graph, effort) {
        return Ok(Inclusions::default());
    }
    let find = || {
        let components = graph.components(budget)?;
        let relation =
            Relation::greatest(graph, &Grades::loose(graph, components, labels)?, labels)?;
        // Of the many topological orders, take one that puts the larger language later where it can.
        let onward = |state| {
            graph.edges_from(state).iter().map(|edge| edge.target).chain(relation.above(state))
        };
        let (coarse, _) = Arcs::of(graph.states().map(onward)).ranks(budget)?;
        let mut subsets = graph.per_state(BitSet::new());
        for state in graph.states() {
            relation.above(state).filter(|&q| q != state).for_each(|q| subsets[q].insert(state));
        }
        let rank = |state: State| (coarse[state], components.rank_of(state));
        let later = |p| relation.above(p).filter(|&q| rank(q) > rank(p)).collect();
        Ok(Inclusions { later_supersets: graph.states().map(later).collect(), subsets })
    };
    Ok(budget.attempt(effort, find)?.unwrap_or_default())
}

/// Takes from each edge the letters of the siblings that `beat` it toward a simulating
/// state, then turns each edge to the `replacement` of its target.
fn shrink(
    graph: &Graph,
    relation: &Relation,
    replacement: IdVec<State, State>,
    beats: impl Fn(EdgeId, EdgeId) -> bool,
    labels: &mut Labels,
) -> Bounded<Option<Graph>> {
    // One at a time and against what is left, so that of two equals one stays.
    let mut initial = graph.initial().to_vec();
    for position in (0..initial.len()).rev() {
        let state = initial.remove(position);
        if !initial.iter().any(|&other| relation.holds(state, other)) {
            initial.insert(position, state);
        }
    }
    let mut left: IdVec<EdgeId, Label> = graph.edges().iter().map(|edge| edge.label).collect();
    for (weak, edge) in graph.numbered_edges() {
        labels.budget.spend(graph.edges_from(edge.source).len() / 2)?;
        for strong in graph.edge_ids(edge.source).filter(|&strong| strong != weak) {
            if relation.holds(edge.target, graph.edge(strong).target) && beats(weak, strong) {
                left[weak] = labels.and(left[weak], !left[strong])?;
            }
        }
    }
    let same = graph.numbered_edges().all(|(id, edge)| edge.label == left[id]);
    if same && initial == graph.initial() && graph.states().eq(replacement.iter().copied()) {
        return Ok(None);
    }
    graph.rebuilt(&initial, |id| left[id], |state| Some(replacement[state]), labels).map(Some)
}

/// Which edges answer which, as far as colours go.
struct Grades<'g> {
    graph: &'g Graph,
    /// For each marks, the `Inf` colours and the `Fin` colours among them.
    palette: IdVec<Marks, (Colours, Colours)>,
    on_accepting_cycle: IdVec<EdgeId, bool>,
    on_rejecting_cycle: IdVec<EdgeId, bool>,
}

impl<'g> Grades<'g> {
    fn strict(graph: &'g Graph) -> Self {
        let [good, bad] = [true, false].map(|inf| graph.condition().colours_under(inf));
        let split = |colours: &Colours| (colours.intersection(&good), colours.intersection(&bad));
        Self {
            graph,
            palette: graph.palette().map(split),
            on_accepting_cycle: graph.per_edge(true),
            on_rejecting_cycle: graph.per_edge(true),
        }
    }

    fn loose(graph: &'g Graph, components: &Components, labels: &Labels) -> Bounded<Self> {
        let mut cycles = Cycles::new(graph, labels.budget);
        Ok(Self {
            on_accepting_cycle: cycles.supported_edges(components, graph.condition())?,
            on_rejecting_cycle: cycles.supported_edges(components, &graph.condition().negated())?,
            ..Self::strict(graph)
        })
    }

    #[inline]
    fn answers(&self, answer: EdgeId, challenge: EdgeId) -> bool {
        let [ours, theirs] = [answer, challenge].map(|id| self.graph.edge(id).marks);
        if ours == theirs {
            return true;
        }
        let (ours, theirs) = (&self.palette[ours], &self.palette[theirs]);
        !self.on_accepting_cycle[challenge]
            || !self.on_rejecting_cycle[answer]
            || theirs.0.is_subset(&ours.0) && ours.1.is_subset(&theirs.1)
    }
}

/// Each edge's value on some letters.
struct Samples {
    letters: IdVec<EdgeId, u64>,
    /// Whether every other letter enables the same edges as one of these.
    are_all: bool,
}

impl Samples {
    fn of(graph: &Graph, labels: &mut Labels) -> Bounded<Self> {
        let are_all = labels.signatures_are_exact();
        let guards = graph.edges().iter().map(|edge| edge.label);
        if !are_all
            && graph.len() > labels.budget.threshold(WORTH_CLASSIFYING)
            && let Some((letters, _)) = labels.classes_of(guards.clone())?
        {
            return Ok(Self { letters: letters.into(), are_all: true });
        }
        Ok(Self { letters: guards.map(|guard| labels.signature(guard)).collect(), are_all })
    }
}

/// A bit for each pair `(p, q)`: whether `q` simulates `p`.
struct Relation {
    width: usize,
    words: Vec<u64>,
}

impl Relation {
    #[inline]
    fn holds(&self, p: State, q: State) -> bool {
        self.words[p.index() * self.width + q.index() / 64] >> (q.index() % 64) & 1 == 1
    }

    fn flip(&mut self, p: State, q: State) {
        self.words[p.index() * self.width + q.index() / 64] ^= 1 << (q.index() % 64);
    }

    fn above(&self, p: State) -> impl Iterator<Item = State> + '_ {
        let row = &self.words[p.index() * self.width..][..self.width];
        (0..).zip(row).flat_map(|(index, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests
                .take_while(|&rest| rest != 0)
                .map(move |rest| State::from_word(index * 64 + rest.trailing_zeros()))
        })
    }

    fn greatest(graph: &Graph, grades: &Grades, labels: &mut Labels) -> Bounded<Self> {
        let width = graph.len().div_ceil(64);
        let mut relation = Self { width, words: vec![0; width * graph.len()] };
        let Samples { letters: samples, are_all } = Samples::of(graph, labels)?;
        let enabled = |state| graph.edge_ids(state).fold(0, |all, id| all | samples[id]);
        let enabled: IdVec<State, u64> = graph.states().map(enabled).collect();
        for p in graph.states() {
            labels.budget.spend(graph.len() / 4)?;
            let able = graph.states().filter(|&q| enabled[p] & !enabled[q] == 0);
            able.for_each(|q| relation.flip(p, q));
        }
        // The edges whose target has lost a simulator since they were last answered.
        let mut stale = graph.per_edge(true);
        let incoming = graph.incoming(labels.budget)?;
        let mut rivals = Vec::new();
        while stale.contains(&true) {
            labels.budget.spend(graph.edges().len() / 4)?;
            for challenge in stale.keys().rev() {
                if !std::mem::take(&mut stale[challenge]) {
                    continue;
                }
                let edge = graph.edge(challenge);
                rivals.clear();
                rivals.extend(relation.above(edge.source).filter(|&q| q != edge.source));
                let (mut work, mut changed) = (2, false);
                for &rival in &rivals {
                    let answers = graph.edge_ids(rival).filter(|&id| {
                        (!are_all || samples[id] & samples[challenge] != 0)
                            && relation.holds(edge.target, graph.edge(id).target)
                            && grades.answers(id, challenge)
                    });
                    work += 1 + graph.edges_from(rival).len() / 4;
                    let sampled = answers.clone().fold(0, |all, id| all | samples[id]);
                    let mut answered = samples[challenge] & !sampled == 0;
                    if answered && !are_all {
                        let mut others = answers.map(|id| graph.edge(id).label);
                        let rest =
                            others.try_fold(edge.label, |rest, other| labels.and(rest, !other));
                        answered = rest? == Label::FALSE;
                        work += 2;
                    }
                    if !answered {
                        relation.flip(edge.source, rival);
                        changed = true;
                    }
                }
                labels.budget.spend(work)?;
                if changed {
                    incoming[edge.source].iter().for_each(|&id| stale[id] = true);
                }
            }
        }
        Ok(relation)
    }
}

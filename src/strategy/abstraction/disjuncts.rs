//! Parts of a right side that share no proposition, and so can be decided one by one.
//!
//! If each *disjunct* rejects some word, then all reject the word that reads each disjunct's
//! propositions from its own. Only one disjunct shares propositions with the left side.

use crate::automaton::{EdgeId, Graph, Labels, Lasso, State};
use crate::support::{
    BitSet, Bounded, Budget, Distinct, Groups, Id, IdVec, Numbering, OrderedMap, UnionFind,
};
use crate::transform::Pieces;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Disjunct {
    pub edges: Vec<EdgeId>,
    /// Ascending.
    pub propositions: Vec<u32>,
    pub has_left: bool,
}

/// The propositions of a disjunct that are true in each letter of a word.
pub struct Raised {
    prefix: Vec<Vec<u32>>,
    cycle: Vec<Vec<u32>>,
}

impl Raised {
    /// One of the words of `lasso`, where a variable stands for its `proposition`, if it has one.
    pub fn of(lasso: &Lasso, labels: &Labels, proposition: impl Fn(u32) -> Option<u32>) -> Self {
        let raised = |&label| {
            let variables = labels.path(label).filter(|&(_, value)| value);
            variables.filter_map(|(variable, _)| proposition(variable)).collect()
        };
        let [prefix, cycle] =
            [&lasso.prefix, &lasso.cycle].map(|part| part.iter().map(raised).collect());
        Self { prefix, cycle }
    }
}

/// Takes disjuncts out of one graph, each in time by its own size.
pub struct Splitter<'a> {
    right: &'a Graph,
    pub pieces: Pieces,
    /// The common edges into each state.
    approaches: Groups<State, EdgeId>,
    /// The position of each initial state among them.
    start_of: IdVec<State, Option<usize>>,
}

impl<'a> Splitter<'a> {
    pub fn new(right: &'a Graph, labels: &Labels) -> Bounded<Self> {
        let (pieces, mut start_of) = (Pieces::of(right, labels)?, right.per_state(None));
        (0..).zip(right.initial()).for_each(|(position, &state)| start_of[state] = Some(position));
        let common = right.numbered_edges().filter(|(id, _)| pieces.piece_of[*id].is_none());
        let approaches = Groups::new(right.len(), common.map(|(id, edge)| (edge.target, id)));
        Ok(Self { right, pieces, approaches, start_of })
    }

    /// The disjuncts of the edges that are `chosen`. The smallest is first, since a yes from any one is enough.
    pub fn disjuncts(
        &self,
        chosen: &IdVec<EdgeId, bool>,
        of_left: &BitSet,
        propositions: usize,
        budget: &Budget,
    ) -> Bounded<Vec<Disjunct>> {
        budget.spend(self.right.size() + propositions)?;
        // The members are the propositions, and then the left side, which pieces without any join.
        let (left, mut groups) = (propositions, UnionFind::new(propositions + 1));
        groups.join_all(of_left.iter().map(u32::index).chain([left]));
        let pieces = self.pieces.pieces.iter();
        let pieces =
            Vec::from_iter(pieces.filter(|piece| piece.edges.iter().any(|&id| chosen[id])));
        pieces
            .iter()
            .for_each(|piece| groups.join_all(piece.propositions.iter().map(|p| p.index())));
        let own =
            Disjunct { edges: Vec::new(), propositions: of_left.iter().collect(), has_left: true };
        let mut disjuncts = OrderedMap::from_iter([(groups.root(left), own)]);
        for piece in pieces {
            let root = groups.root(piece.propositions.first().map_or(left, |p| p.index()));
            let disjunct: &mut Disjunct = disjuncts.entry(root).or_default();
            disjunct.edges.extend(piece.edges.iter().filter(|&&id| chosen[id]));
            disjunct.propositions.extend(&piece.propositions);
        }
        let mut disjuncts = Vec::from_iter(disjuncts.into_values());
        for Disjunct { propositions, .. } in &mut disjuncts {
            propositions.sort_unstable();
            propositions.dedup();
        }
        disjuncts.sort_by_key(|disjunct| disjunct.edges.len());
        Ok(disjuncts)
    }

    /// The runs that take edges of `disjunct` and common ones, and where its initial states stand among all.
    /// Those that take only common edges go with the left side.
    pub fn extract(&self, disjunct: &Disjunct, budget: &Budget) -> Bounded<(Graph, Vec<usize>)> {
        let right = self.right;
        let is_common = |id: &EdgeId| self.pieces.piece_of[*id].is_none();
        let mut edges = disjunct.edges.clone();
        if disjunct.has_left {
            edges.extend(EdgeId::range(right.edges().len()).filter(is_common));
        } else {
            // Common edges lead to the disjunct's own, and after those they are the loops of a sink.
            let own = || disjunct.edges.iter().map(|&id| right.edge(id));
            let targets: Distinct<State> = own().map(|edge| edge.target).collect();
            edges.extend(targets.iter().flat_map(|&state| right.edge_ids(state)).filter(is_common));
            let (mut earlier, mut next): (Distinct<State>, _) =
                (own().map(|edge| edge.source).collect(), 0);
            while let Some(&state) = earlier.get_index(next) {
                edges.extend(&self.approaches[state]);
                earlier.extend(self.approaches[state].iter().map(|&id| right.edge(id).source));
                next += 1;
            }
        }
        budget.spend(10 * edges.len())?;
        edges.sort_unstable();
        edges.dedup();
        let sources: Distinct<State> = edges.iter().map(|&id| right.edge(id).source).collect();
        let mut starts = Vec::from_iter(sources.iter().filter_map(|&state| self.start_of[state]));
        starts.sort_unstable();
        let mut states: Numbering<State, State> =
            starts.iter().map(|&start| right.initial()[start]).collect();
        let mut part = right.blank();
        part.set_initial(State::range(starts.len()));
        for edge in edges.iter().map(|&id| right.edge(id)) {
            part.add_edge(
                states.number(edge.source),
                edge.label,
                states.number(edge.target),
                edge.marks,
            );
        }
        Ok((part, starts))
    }
}

/// A word that would be longer than its longest ingredient by more than this factor is not made.
const MOST_STRETCH: usize = 60;

/// The one word that raises a proposition where one of `words` does.
pub fn zip<'w>(
    words: impl Iterator<Item = &'w Raised> + Clone,
    propositions: usize,
    labels: &mut Labels,
) -> Bounded<Option<Lasso>> {
    let longest = |length: fn(&Raised) -> usize| words.clone().map(length).max().unwrap_or(0);
    let (prefix, longest_cycle) =
        (longest(|word| word.prefix.len()), longest(|word| word.cycle.len()));
    let mut periods =
        (1..=1 + labels.budget.threshold(MOST_STRETCH)).map(|factor| factor * longest_cycle);
    let Some(period) =
        periods.find(|period| words.clone().all(|word| period % word.cycle.len() == 0))
    else {
        return Ok(None);
    };
    labels.budget.spend((prefix + period) * propositions)?;
    let mut letters = vec![vec![false; propositions]; prefix + period];
    for word in words {
        for (letter, raised) in
            letters.iter_mut().zip(word.prefix.iter().chain(word.cycle.iter().cycle()))
        {
            raised.iter().for_each(|proposition| letter[proposition.index()] = true);
        }
    }
    Lasso::of_letters(&letters[..prefix], &letters[prefix..], labels).map(Some)
}

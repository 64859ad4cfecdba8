//! States that accept every word, where a run must see some letters ahead to choose its edges.
//!
//! Take a clause, and a set `U` of its states. Suppose that from each state of `U`, and for each goal, every
//! word has a prefix on which some run stays in the clause, shows the goal and ends in `U`. Such runs
//! can be joined, goal after goal, into an accepting run on any word. So all of `U` is universal.
//!
//! This is simulation with lookahead (Clemente and Mayr, LMCS 2019) of the one-state automaton.
//! `U` shrinks from the whole clause. A state that is hard to judge goes, which is always sound.
//!
//! With `0 -t-> 1 -a{0}-> 0` and `0 -t-> 2 -!a{0}-> 0`, neither 1 nor 2 reads every letter. But any two
//! letters lead some run from 0 back to 0 with the goal shown, so `U = {0}` is universal.

use crate::automaton::{Clause, Edge, Graph, Labels, State};
use crate::support::{Bounded, Budget, Groups, Id, IdVec, ScratchMap, Tuples, ids};

/// A bit for each class of letters.
type Letters = u64;

/// The longest prefix, and the most sets of runs that are looked at for one state.
const DEEPEST: usize = 64;
const MOST_SETS: usize = 500;

ids! {
    struct RunsId;
}

#[derive(Clone, Copy, Default)]
struct Move {
    letters: Letters,
    target: State,
    shows_goal: bool,
}

/// Universal states of `clause`. An edge to a state that is `known` to be universal counts as a way to accept.
pub fn universal_states(
    graph: &Graph,
    clause: &Clause,
    known: &IdVec<State, bool>,
    labels: &mut Labels,
) -> Bounded<Vec<State>> {
    let mut states: Vec<State> = clause.edges.iter().map(|&id| graph.edge(id).source).collect();
    states.dedup();
    let exits = states
        .iter()
        .flat_map(|&state| graph.edge_ids(state))
        .filter(|&id| known[graph.edge(id).target]);
    let edges: Vec<_> = clause.edges.iter().copied().chain(exits).collect();
    let guards = edges.iter().map(|&id| graph.edge(id).label);
    let Some((letters, classes)) = labels.classes_of(guards)? else { return Ok(Vec::new()) };
    let moves_for = |goal| {
        let moves = edges.iter().zip(&letters).map(|(&id, &letters)| {
            let &Edge { source, target, .. } = graph.edge(id);
            (source, Move { letters, target, shows_goal: known[target] || clause.shows(goal, id) })
        });
        labels.budget.spend(graph.len() + edges.len()).map(|()| Groups::new(graph.len(), moves))
    };
    let goals = (0..clause.goals.len().max(1)).map(moves_for).collect::<Bounded<Vec<_>>>()?;

    let mut members = known.clone();
    states.retain(|&state| !std::mem::replace(&mut members[state], true));
    let mut reached = ScratchMap::default();
    loop {
        let before = states.len();
        for moves in &goals {
            // What it has found out can be too hopeful once a state has gone, but then another round follows.
            let mut search = Search {
                moves,
                classes,
                sets: Tuples::default(),
                succeeds: IdVec::new(),
                reached: &mut reached,
                budget: labels.budget,
            };
            for state in std::mem::take(&mut states) {
                let most = search.succeeds.len() + MOST_SETS;
                match search.every_word_succeeds(
                    &[Run::new(state, false).0],
                    &members,
                    DEEPEST,
                    most,
                )? {
                    true => states.push(state),
                    false => members[state] = false,
                }
            }
        }
        if states.len() == before || states.is_empty() {
            return Ok(states);
        }
    }
}

/// A state, and whether a run there has shown the goal.
#[derive(Clone, Copy)]
struct Run(u32);

impl Run {
    fn new(state: State, has_shown: bool) -> Self {
        Self(2 * state.word() + u32::from(has_shown))
    }

    fn state(self) -> State {
        State::from_word(self.0 / 2)
    }

    fn has_shown(self) -> bool {
        self.0 % 2 == 1
    }
}

struct Search<'a> {
    moves: &'a Groups<State, Move>,
    classes: usize,
    sets: Tuples<RunsId>,
    /// False also while a set is on the path: a word that comes back to it never succeeds.
    succeeds: IdVec<RunsId, bool>,
    /// Kept only to save allocations.
    reached: &'a mut ScratchMap<State, bool>,
    budget: &'a Budget<'a>,
}

impl Search<'_> {
    /// Whether each word leads one of `runs` into `members` within `depth` letters, with the goal shown.
    /// It gives up when it knows `most` sets.
    fn every_word_succeeds(
        &mut self,
        runs: &[u32],
        members: &IdVec<State, bool>,
        depth: usize,
        most: usize,
    ) -> Bounded<bool> {
        let id = self.sets.intern(runs);
        if let Some(&known) = self.succeeds.get(id) {
            return Ok(known);
        }
        self.succeeds.push(false);
        if runs.is_empty() || depth == 0 || self.succeeds.len() > most {
            return Ok(false);
        }
        let mut open = Vec::new();
        for class in 0..self.classes {
            open.extend(self.step(runs, 1 << class, members)?);
        }
        // The fewest runs are the likeliest to fail.
        open.sort_unstable_by_key(Vec::len);
        for next in &open {
            if !self.every_word_succeeds(next, members, depth - 1, most)? {
                return Ok(false);
            }
        }
        self.succeeds[id] = true;
        Ok(true)
    }

    /// The runs after `letter`, or `None` if one of them has succeeded.
    fn step(
        &mut self,
        runs: &[u32],
        letter: Letters,
        members: &IdVec<State, bool>,
    ) -> Bounded<Option<Vec<u32>>> {
        let mut targets = Vec::new();
        self.reached.reset(members.len());
        for run in runs.iter().copied().map(Run) {
            let moves = &self.moves[run.state()];
            self.budget.spend(1 + moves.len() / 2)?;
            for step in moves.iter().filter(|step| step.letters & letter != 0) {
                let has_shown = run.has_shown() || step.shows_goal;
                if has_shown && members[step.target] {
                    return Ok(None);
                }
                if self.reached.insert(step.target, has_shown) {
                    targets.push(step.target);
                } else if has_shown {
                    self.reached.set(step.target, true);
                }
            }
        }
        targets.sort_unstable();
        Ok(Some(
            targets
                .into_iter()
                .map(|state| Run::new(state, self.reached.get(state) == Some(true)).0)
                .collect(),
        ))
    }
}

//! An alternating automaton with any condition, as a game on its word.
//!
//! In each step the *prover* picks an edge for the letter, and the *refuter* one of its targets. The word is
//! accepted if the prover can make every path satisfy the condition. Under a parity condition, whoever wins
//! can choose by the state and the position alone (Emerson and Jutla, FOCS 1991). Such choices fit into
//! further propositions of each letter. So a player wins a word if, for some values of those, no path beats them.
//!
//! Any other condition is made parity first, on the paths. That copies states and changes no path's verdict.

use super::alternation::starts;
use super::convert::{Decomposition, dualize};
use crate::automaton::{Branching, Graph, Label, Labels, State};
use crate::support::{BitSet, Bounded, Id, bits_for};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Player {
    Prover,
    Refuter,
}

#[derive(Clone, Copy)]
pub struct Game<'a> {
    pub graph: &'a Graph,
    pub branching: &'a Branching,
}

/// A graph for the words and choices on which some path beats a player.
pub struct Defeats {
    pub graph: Graph,
    /// The propositions, and after them the choices.
    pub variables: usize,
}

impl Game<'_> {
    /// A graph for the words that it rejects, if it has only universal branching.
    pub fn dual(self, labels: &mut Labels) -> Bounded<Option<Graph>> {
        self.graph.is_deterministic(labels)?.then(|| self.rejecting_paths(labels)).transpose()
    }

    /// Those that break the condition, or meet a letter without an edge.
    fn rejecting_paths(self, labels: &mut Labels) -> Bounded<Graph> {
        let paths = self.branching.paths(self.graph);
        let mut dual = dualize(&paths, labels, false)?;
        if !paths.initial().is_empty() {
            dual.set_initial(paths.initial().iter().copied());
        }
        Ok(dual)
    }

    /// The first choices of `player`, who must then win from each state of the one taken.
    pub fn openings(self, player: Player, labels: &mut Labels) -> Bounded<Vec<BitSet<State>>> {
        starts(self.graph, self.branching, player == Player::Refuter, labels)
    }

    pub fn defeats(
        self,
        player: Player,
        opening: &BitSet<State>,
        propositions: usize,
        labels: &mut Labels,
    ) -> Bounded<Defeats> {
        let mut paths = match player {
            Player::Prover => self.rejecting_paths(labels)?,
            Player::Refuter => self.branching.paths(self.graph),
        };
        paths.set_initial(opening.iter());
        let mut guesses = Guesses { variables: propositions };
        if player == Player::Prover && Graph::is_deterministic_on(self.graph.edges(), labels)? {
            return Ok(Defeats { graph: paths, variables: propositions });
        }
        let choose = |state: State, labels: &mut Labels| {
            let mut chosen = match player {
                _ if state.index() >= self.branching.first => Vec::new(),
                Player::Prover => self.by_prover(state, &mut guesses, labels)?,
                Player::Refuter => self.by_refuter(state, &mut guesses, labels)?,
            };
            // What is left leads to the sink of the dual, whatever was chosen.
            chosen.extend(paths.edges_from(state)[chosen.len()..].iter().map(|edge| edge.label));
            Ok(chosen)
        };
        let (graph, _) = Decomposition::of(&paths, labels)?.to_parity_with(labels, choose)?;
        Ok(Defeats { graph, variables: guesses.variables })
    }

    /// The first edge is taken that the letter allows and that is wanted, or else the last that it allows.
    fn by_prover(
        self,
        state: State,
        guesses: &mut Guesses,
        labels: &mut Labels,
    ) -> Bounded<Vec<Label>> {
        let (edges, mut open, mut chosen) = (self.graph.edges_from(state), Label::TRUE, Vec::new());
        let mut later = vec![Label::FALSE; edges.len()];
        for position in (1..edges.len()).rev() {
            later[position - 1] = labels.or(later[position], edges[position].label)?;
        }
        for (edge, later) in edges.iter().zip(later) {
            let mut taken = labels.and(open, edge.label)?;
            if labels.intersects(taken, later)? {
                let is_wanted = guesses.fresh(labels)?;
                let stands = labels.or(is_wanted, !later)?;
                taken = labels.and(taken, stands)?;
            }
            open = labels.and(open, !taken)?;
            chosen.extend(self.branching.states(&edge.target).iter().map(|_| taken));
        }
        Ok(chosen)
    }

    /// Each edge has the number of a target in binary. The last target also takes the numbers beyond it.
    fn by_refuter(
        self,
        state: State,
        guesses: &mut Guesses,
        labels: &mut Labels,
    ) -> Bounded<Vec<Label>> {
        let mut chosen = Vec::new();
        for edge in self.graph.edges_from(state) {
            let (count, mut open) = (self.branching.states(&edge.target).len(), edge.label);
            let bits =
                (0..bits_for(count)).map(|_| guesses.fresh(labels)).collect::<Bounded<Vec<_>>>()?;
            for number in 0..count - 1 {
                let digits =
                    bits.iter().enumerate().map(|(at, bit)| bit.negated_if(number >> at & 1 == 0));
                let taken = labels.all(digits.chain([edge.label]).collect())?;
                open = labels.and(open, !taken)?;
                chosen.push(taken);
            }
            chosen.push(open);
        }
        Ok(chosen)
    }
}

struct Guesses {
    variables: usize,
}

impl Guesses {
    fn fresh(&mut self, labels: &mut Labels) -> Bounded<Label> {
        self.variables += 1;
        labels.variable(u32::new(self.variables - 1))
    }
}

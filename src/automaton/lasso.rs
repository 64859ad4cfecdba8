//! Emptiness of a listed graph, with a short accepted word.

use super::cycles::useful_states;
use super::{Colours, Condition, Cycles, EdgeId, Graph, Label, Labels, NO_MARKS, State};
use crate::support::{BitSet, Bounded, Budget, Id, IdVec, ScratchMap};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// The words that follow `prefix` once and `cycle` for ever. `cycle` is not empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lasso {
    pub prefix: Vec<Label>,
    pub cycle: Vec<Label>,
}

/// What refutes a claim.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Counterexample {
    Infinite(Lasso),
    /// Whatever follows these letters, of which there is at least one.
    Finite(Vec<Label>),
}

impl Counterexample {
    /// All the words that it stands for.
    pub fn into_lasso(self) -> Lasso {
        match self {
            Self::Infinite(lasso) => lasso,
            Self::Finite(prefix) => Lasso { prefix, cycle: vec![Label::TRUE] },
        }
    }
}

impl Labels<'_> {
    /// A label for each of `letters`, which has a value for each variable.
    pub fn letters_of(&mut self, letters: &[Vec<bool>]) -> Bounded<Vec<Label>> {
        let cube =
            |letter: &Vec<bool>| self.cube(u32::range(letter.len()).zip(letter.iter().copied()));
        letters.iter().map(cube).collect()
    }
}

impl Lasso {
    /// One word, from the value of each variable in each letter.
    pub fn of_letters(
        prefix: &[Vec<bool>],
        cycle: &[Vec<bool>],
        labels: &mut Labels,
    ) -> Bounded<Self> {
        Ok(Self { prefix: labels.letters_of(prefix)?, cycle: labels.letters_of(cycle)? }.rolled())
    }

    /// One of the words, with each of `variables` variables fixed in every letter.
    pub fn first_instance(&self, variables: usize, labels: &mut Labels) -> Bounded<Self> {
        let least = |&label: &Label| {
            let mut values = vec![false; variables];
            labels.path(label).for_each(|(variable, value)| values[variable.index()] = value);
            values
        };
        let [prefix, cycle] =
            [&self.prefix, &self.cycle].map(|part| Vec::from_iter(part.iter().map(least)));
        Self::of_letters(&prefix, &cycle, labels)
    }

    /// The same words, with the shortest period and then the shortest prefix.
    pub fn rolled(mut self) -> Self {
        let length = self.cycle.len();
        let repeats =
            |&p: &usize| length.is_multiple_of(p) && self.cycle[p..] == self.cycle[..length - p];
        let period = (1..length).find(repeats).unwrap_or(length);
        self.cycle.truncate(period);
        let backwards = self.prefix.iter().rev().zip(self.cycle.iter().rev().cycle());
        let shared = backwards.take_while(|(a, b)| a == b).count();
        self.prefix.truncate(self.prefix.len() - shared);
        self.cycle.rotate_right(shared % period);
        self
    }

    pub fn try_map(&self, mut change: impl FnMut(Label) -> Bounded<Label>) -> Bounded<Self> {
        let mut all =
            |part: &[Label]| part.iter().map(|&label| change(label)).collect::<Bounded<_>>();
        Ok(Self { prefix: all(&self.prefix)?, cycle: all(&self.cycle)? })
    }

    pub fn labels(&self) -> Vec<Label> {
        [&self.prefix[..], &self.cycle].concat()
    }

    /// The labels of all positions, for ever.
    pub fn letters(&self) -> impl Iterator<Item = Label> + '_ {
        self.prefix.iter().chain(self.cycle.iter().cycle()).copied()
    }

    /// The label at `position` and the position after it.
    pub fn step(&self, position: usize) -> (Label, usize) {
        let start = self.prefix.len();
        let label = self.prefix.get(position).unwrap_or_else(|| &self.cycle[position - start]);
        (*label, if position + 1 < start + self.cycle.len() { position + 1 } else { start })
    }

    /// A graph that accepts exactly these words.
    pub fn to_graph(&self) -> Graph {
        let mut graph = Graph::new(Condition::TRUE, 0);
        graph.set_initial([State::FIRST]);
        for position in 0..self.prefix.len() + self.cycle.len() {
            let (label, next) = self.step(position);
            graph.add_edge(State::new(position), label, State::new(next), NO_MARKS);
        }
        graph
    }

    /// Whether `graph` accepts any of these words.
    pub fn meets(&self, graph: &Graph, labels: &mut Labels) -> Bounded<bool> {
        self.meets_from(graph, graph.initial(), labels)
    }

    /// The same with other initial states.
    pub fn meets_from(
        &self,
        graph: &Graph,
        starts: &[State],
        labels: &mut Labels,
    ) -> Bounded<bool> {
        if starts.is_empty() {
            return Ok(false);
        }
        // Of the prefix, only the states that it leads to matter.
        let (mut states, mut reached) = (starts.to_vec(), ScratchMap::default());
        for &letters in &self.prefix {
            let letters = labels.letters(letters)?;
            reached.reset(graph.len());
            for state in std::mem::take(&mut states) {
                labels.budget.spend(1 + graph.edges_from(state).len() / 2)?;
                for edge in graph.edges_from(state) {
                    if !reached.contains(edge.target) && labels.reads(edge.label, &letters)? {
                        reached.set(edge.target, ());
                        states.push(edge.target);
                    }
                }
            }
        }
        let cycle = Self { prefix: Vec::new(), cycle: self.cycle.clone() };
        Ok(accepting_cycle(&cycle.runs(graph, &states, labels)?.0, |_| true, labels.budget)?
            .is_some())
    }

    /// The edges of `graph` that its accepting runs on these words take.
    pub fn edges_of_accepting_runs(
        &self,
        graph: &Graph,
        labels: &mut Labels,
    ) -> Bounded<BitSet<EdgeId>> {
        let (runs, origins) = self.runs(graph, graph.initial(), labels)?;
        let (useful, mut is_taken) = (useful_states(&runs, labels.budget)?, graph.per_edge(false));
        runs.numbered_edges()
            .filter(|(_, step)| useful[step.target])
            .for_each(|(id, _)| is_taken[origins[id]] = true);
        Ok(is_taken.keys().filter(|&id| is_taken[id]).collect())
    }

    /// The runs of `graph` on these words from `starts`, as a graph over pairs of a state and a position,
    /// and the edge behind each of its edges.
    fn runs(
        &self,
        graph: &Graph,
        starts: &[State],
        labels: &mut Labels,
    ) -> Bounded<(Graph, IdVec<EdgeId, EdgeId>)> {
        let (mut runs, mut origins, mut state) = (graph.blank(), IdVec::new(), State::FIRST);
        let mut pairs: IdVec<State, _> = starts.iter().map(|&state| (state, 0)).collect();
        // A map for each position stays in the cache, since the pairs come position by position.
        let mut numbers = vec![FxHashMap::default(); self.prefix.len() + self.cycle.len()];
        numbers[0].extend(starts.iter().copied().zip(pairs.keys()));
        runs.set_initial(pairs.keys());
        let letters = self
            .labels()
            .into_iter()
            .map(|own| labels.letters(own))
            .collect::<Bounded<Vec<_>>>()?;
        while let Some(&(origin, position)) = pairs.get(state) {
            let next = self.step(position).1;
            labels.budget.spend(3 + 2 * graph.edges_from(origin).len())?;
            for (id, edge) in graph.edge_ids(origin).zip(graph.edges_from(origin)) {
                if labels.reads(edge.label, &letters[position])? {
                    let number = || pairs.push_and_get_key((edge.target, next));
                    let target = *numbers[next].entry(edge.target).or_insert_with(number);
                    runs.add_edge(state, Label::TRUE, target, edge.marks);
                    origins.push(id);
                }
            }
            state = state + 1;
        }
        Ok((runs, origins))
    }

    /// An accepted lasso of `graph`.
    pub fn accepted_by(graph: &Graph, budget: &Budget) -> Bounded<Option<Self>> {
        let is_reached = graph.reached_from(graph.initial().to_vec(), budget)?;
        let Some(cycle) = accepting_cycle(graph, |state| is_reached[state], budget)? else {
            return Ok(None);
        };
        let mut inside = graph.per_edge(false);
        cycle.iter().for_each(|&id| inside[id] = true);
        let inner = |id: EdgeId| inside[id];
        let colours = |id: EdgeId| graph.colours_of(graph.edge(id));
        let seen = Cycles::new(graph, budget).colours(&cycle).0;
        // Fewer colours cannot break a `Fin`, so the loop needs only the `Inf` colours that matter.
        let mut missing = needed_colours(graph.condition(), &seen);
        let is_goal = |id, missing: &Colours| missing.is_empty() || colours(id).intersects(missing);
        let first = |id| inner(id) && is_goal(id, &missing);
        let mut prefix = shortest_path(graph, graph.initial(), |_| true, first, budget)?;
        let mut walk = prefix.split_off(prefix.len() - 1);
        let anchor = graph.edge(walk[0]).source;
        missing = missing.minus(colours(walk[0]));
        loop {
            let here = graph.edge(walk[walk.len() - 1]).target;
            if missing.is_empty() && here == anchor {
                break;
            }
            let goal = |id| match missing.is_empty() {
                true => graph.edge(id).target == anchor,
                false => is_goal(id, &missing),
            };
            for id in shortest_path(graph, &[here], inner, goal, budget)? {
                missing = missing.minus(colours(id));
                walk.push(id);
            }
        }
        let labels = |path: Vec<EdgeId>| path.into_iter().map(|id| graph.edge(id).label).collect();
        Ok(Some(Self { prefix: labels(prefix), cycle: labels(walk) }))
    }
}

/// Colours of `seen`, which `condition` accepts, such that any set between them and `seen` is accepted.
fn needed_colours(condition: &Condition, seen: &Colours) -> Colours {
    match condition {
        Condition::Fin(_) => Colours::new(),
        Condition::Inf(colour) => Colours::from_iter([*colour]),
        Condition::All(operands) => operands
            .iter()
            .fold(Colours::new(), |all, operand| all.union(&needed_colours(operand, seen))),
        Condition::Any(operands) => {
            let satisfied = operands.iter().filter(|operand| operand.accepts(seen));
            let choices = satisfied.map(|operand| needed_colours(operand, seen));
            choices.min_by_key(Colours::len).unwrap_or_default()
        }
    }
}

fn accepting_cycle(
    graph: &Graph,
    is_reached: impl Fn(State) -> bool,
    budget: &Budget,
) -> Bounded<Option<Vec<EdgeId>>> {
    let mut cycles = Cycles::new(graph, budget);
    for component in &graph.components(budget)?.cyclic {
        if is_reached(graph.edge(component[0]).source)
            && let Some(cycle) = cycles.find(component, graph.condition())?
        {
            return Ok(Some(cycle));
        }
    }
    Ok(None)
}

/// The shortest path of `allowed` edges from `starts` that ends with a `goal` edge. One exists.
fn shortest_path(
    graph: &Graph,
    starts: &[State],
    allowed: impl Fn(EdgeId) -> bool,
    goal: impl Fn(EdgeId) -> bool,
    budget: &Budget,
) -> Bounded<Vec<EdgeId>> {
    let mut entered_by = graph.per_state(None::<Option<EdgeId>>);
    starts.iter().for_each(|&state| entered_by[state] = Some(None));
    let mut queue: VecDeque<State> = starts.iter().copied().collect();
    while let Some(state) = queue.pop_front() {
        budget.spend(1 + graph.edges_from(state).len())?;
        for id in graph.edge_ids(state).filter(|&id| allowed(id)) {
            if goal(id) {
                let before = |&id: &EdgeId| entered_by[graph.edge(id).source].flatten();
                let mut path: Vec<EdgeId> = std::iter::successors(Some(id), before).collect();
                path.reverse();
                return Ok(path);
            }
            let target = graph.edge(id).target;
            if entered_by[target].is_none() {
                entered_by[target] = Some(Some(id));
                queue.push_back(target);
            }
        }
    }
    unreachable!("the goal lies on a reachable cycle")
}

//! Replaces each nondeterministic accepting SCC by a rejecting copy that feeds deterministic ones.
//!
//! Those are breakpoint constructions, as in the limit-determinization of Courcoubetis and
//! Yannakakis (JACM 1995). Sound: between two breakpoints every tracked run has shown the goal, so
//! König's lemma gives one run that shows all goals for ever. Complete: along an accepting run
//! the set of runs that descend from it can only shrink finitely often, and from there on every
//! descendant is again and again one of a step that showed the goal.

use crate::automaton::{
    Clause, Colour, Colours, Condition, Cycles, EdgeId, Exit, Graph, Kind, Label, Labels, State,
    classify,
};
use crate::support::{BitSet, Bounded, Distinct, Id, IdVec, Numbering};

/// A breakpoint construction over one clause, started from a single run.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Tracker {
    clause: usize,
    runs: BitSet<State>,
    /// The runs that have seen the current goal since the last breakpoint.
    seen: BitSet<State>,
    goal: usize,
}

/// An equivalent elevator automaton in which the old states keep their numbers.
/// `None` if `graph` is one.
pub fn elevatorize(graph: &Graph, labels: &mut Labels) -> Bounded<Option<Graph>> {
    elevatorize_where(graph, labels, |_, _| Ok(true))
}

/// The same for only those SCCs whose clauses are `chosen`. `None` if there are none.
pub fn elevatorize_where(
    graph: &Graph,
    labels: &mut Labels,
    mut chosen: impl FnMut(&[Clause], &mut Labels) -> Bounded<bool>,
) -> Bounded<Option<Graph>> {
    let (mut cycles, mut clauses, mut offending) =
        (Cycles::new(graph, labels.budget), Vec::new(), Vec::new());
    for component in
        classify(graph, labels)?.into_iter().filter(|scc| scc.kind == Kind::Nondeterministic)
    {
        let own = cycles.clauses(&component.edges, &component.condition)?;
        if chosen(&own, labels)? {
            clauses.extend(own);
            offending.extend(component.edges);
        }
    }
    if offending.is_empty() {
        return Ok(None);
    }
    let (bottom, top) = (Colour::new(graph.colour_count()), Colour::new(graph.colour_count() + 1));
    let mut result = graph.blank();
    let unchanged = Condition::all([graph.condition().clone(), Condition::Fin(bottom)]);
    result
        .set_acceptance(Condition::any([unchanged, Condition::Inf(top)]), graph.colour_count() + 2);
    let disabled = result.intern(Colours::from_iter([bottom]));
    let accepting = result.intern(Colours::from_iter([bottom, top]));

    let mut marks: IdVec<EdgeId, _> = graph.edges().iter().map(|edge| edge.marks).collect();
    offending.into_iter().for_each(|id| marks[id] = disabled);
    let mut trackers: Numbering<State, Tracker> = Numbering::default();
    let number = |trackers: &mut Numbering<State, _>, new| trackers.number(new) + graph.len();
    let jumps = entries(graph, &clauses)
        .map(|(id, tracker)| (id, number(&mut trackers, tracker)))
        .collect();
    result.copy_with_jumps(graph, &marks, jumps);
    let (mut next, mut edges) = (State::FIRST, Vec::new());
    while let Some(tracker) = trackers.get(next).cloned() {
        tracker.successors(
            graph,
            &clauses[tracker.clause],
            labels,
            |label, successor, wrapped| {
                let marks = if wrapped { accepting } else { disabled };
                edges.push(Exit { target: number(&mut trackers, successor), marks, label });
            },
        )?;
        result.add_merged(next + graph.len(), &mut edges, labels)?;
        next = next + 1;
    }
    if graph.has_names() {
        let names = trackers.iter().map(|tracker| tracker.name(graph));
        result.set_names(graph.states().map(|state| graph.name(state)).chain(names));
    }
    Ok(Some(result))
}

/// Where runs jump into trackers. An accepting run shows the first goal again and again, so it can jump there.
fn entries(graph: &Graph, clauses: &[Clause]) -> impl Iterator<Item = (EdgeId, Tracker)> {
    clauses.iter().enumerate().flat_map(move |(position, clause)| {
        clause.edges.iter().filter(|&&id| clause.shows(0, id)).map(move |&id| {
            let runs = BitSet::from_iter([graph.edge(id).target]);
            (id, Tracker { clause: position, runs, seen: BitSet::new(), goal: 0 })
        })
    })
}

/// Whether elevatorizing `clauses` adds at most `most` edges.
pub fn elevator_fits(
    graph: &Graph,
    clauses: &[Clause],
    most: usize,
    labels: &mut Labels,
) -> Bounded<bool> {
    let mut trackers: Distinct<Tracker> =
        entries(graph, clauses).map(|(_, tracker)| tracker).collect();
    let (mut next, mut edges) = (0, 0);
    while let Some(tracker) = trackers.get_index(next).filter(|_| edges <= most).cloned() {
        tracker.successors(graph, &clauses[tracker.clause], labels, |_, successor, _| {
            trackers.insert(successor);
            edges += 1;
        })?;
        next += 1;
    }
    Ok(edges <= most)
}

impl Tracker {
    /// Shows each class of letters, its successor, and whether that completes a round of goals.
    fn successors(
        &self,
        graph: &Graph,
        clause: &Clause,
        labels: &mut Labels,
        mut visit: impl FnMut(Label, Self, bool),
    ) -> Bounded<()> {
        let edges = self.runs.iter().flat_map(|state| graph.edge_ids(state));
        let edges: Vec<EdgeId> =
            edges.filter(|id| clause.edges.binary_search(id).is_ok()).collect();
        let guards: Vec<Label> = edges.iter().map(|&id| graph.edge(id).label).collect();
        let budget = labels.budget;
        labels.split_letters(Label::TRUE, &guards, |letters, holding| {
            let (mut runs, mut seen) = (BitSet::new(), BitSet::new());
            for id in holding.iter().map(|&position| edges[position.index()]) {
                let edge = graph.edge(id);
                runs.insert(edge.target);
                if self.seen.contains(edge.source) || clause.shows(self.goal, id) {
                    seen.insert(edge.target);
                }
            }
            if seen != runs {
                visit(letters, Self { runs, seen, ..*self }, false);
            } else if !runs.is_empty() {
                let goal = (self.goal + 1) % clause.goals.len().max(1);
                visit(
                    letters,
                    Self { clause: self.clause, runs, seen: BitSet::new(), goal },
                    goal == 0,
                );
            }
            budget.spend(10 + holding.len())
        })
    }

    fn name(&self, graph: &Graph) -> String {
        let [runs, seen] = [&self.runs, &self.seen].map(|set| graph.name_of_set(set.iter()));
        format!("(clause {}: {runs} {seen} {})", self.clause, self.goal)
    }
}

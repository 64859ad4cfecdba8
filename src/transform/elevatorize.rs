//! Replaces each nondeterministic accepting SCC by a rejecting copy that feeds deterministic ones.

use crate::automaton::{
    Condition, Core, Cycles, EdgeId, Graph, Kind, Label, Labels, State, classify,
};
use crate::support::{BitSet, Bounded, Numbering};

/// A breakpoint construction over one core, started from a single run.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Tracker {
    core: usize,
    runs: BitSet,
    /// The runs that have seen the current goal since the last breakpoint.
    seen: BitSet,
    goal: usize,
}

/// An equivalent elevator automaton in which the old states keep their numbers.
/// `None` if `graph` is one.
pub fn elevatorize(graph: &Graph, labels: &mut Labels) -> Bounded<Option<Graph>> {
    let mut offending = classify(graph, labels)?;
    offending.retain(|component| component.kind == Kind::Nondeterministic);
    if offending.is_empty() {
        return Ok(None);
    }
    let (bottom, top) = (graph.colours, graph.colours + 1);
    let mut result = graph.blank();
    let unchanged = Condition::all([graph.condition.clone(), Condition::Fin(bottom)]);
    result.condition = Condition::any([unchanged, Condition::Inf(top)]);
    result.colours += 2;
    let disabled = result.intern(BitSet::from_iter([bottom]));
    let accepting = result.intern(BitSet::from_iter([bottom, top]));

    let mut cycles = Cycles::new(graph, labels.budget);
    let mut cores = Vec::new();
    let mut marks: Vec<_> = graph.edges.iter().map(|edge| edge.marks).collect();
    for component in offending {
        component.edges.iter().for_each(|&id| marks[id as usize] = disabled);
        cores.extend(cycles.cores(&component.edges, &component.condition)?);
    }
    let mut trackers: Numbering<Tracker> = Numbering::default();
    let number =
        |trackers: &mut Numbering<_>, new| (graph.len() + trackers.insert_full(new).0) as State;
    // An accepting run shows the first goal again and again, so it can jump there.
    let mut jumps = Vec::new();
    for (core, clause) in cores.iter().enumerate() {
        for &id in clause.edges.iter().filter(|&&id| clause.shows(0, id)) {
            let runs = BitSet::from_iter([graph.edge(id).target]);
            jumps.push((
                id,
                number(&mut trackers, Tracker { core, runs, seen: BitSet::new(), goal: 0 }),
            ));
        }
    }
    result.copy_with_jumps(graph, &marks, jumps);
    let (mut next, mut edges) = (0, Vec::new());
    while let Some(tracker) = trackers.get_index(next).cloned() {
        tracker.successors(graph, &cores[tracker.core], labels, |label, successor, wrapped| {
            let marks = if wrapped { accepting } else { disabled };
            edges.push((number(&mut trackers, successor), marks, label));
        })?;
        result.add_merged((graph.len() + next) as State, &mut edges, labels)?;
        next += 1;
    }
    if !graph.names.is_empty() {
        let names = trackers.iter().map(|tracker| tracker.name(graph));
        result.names = graph.names.iter().cloned().chain(names).collect();
    }
    Ok(Some(result))
}

impl Tracker {
    /// Shows each class of letters, its successor, and whether that completes a round of goals.
    fn successors(
        &self,
        graph: &Graph,
        core: &Core,
        labels: &mut Labels,
        mut visit: impl FnMut(Label, Self, bool),
    ) -> Bounded<()> {
        let edges = self.runs.iter().flat_map(|state| graph.edge_ids(state));
        let edges: Vec<EdgeId> = edges.filter(|id| core.edges.binary_search(id).is_ok()).collect();
        let guards: Vec<Label> = edges.iter().map(|&id| graph.edge(id).label).collect();
        let budget = labels.budget;
        labels.split_letters(Label::TRUE, &guards, |letters, holding| {
            let (mut runs, mut seen) = (BitSet::new(), BitSet::new());
            for id in holding.iter().map(|&position| edges[position as usize]) {
                let edge = graph.edge(id);
                runs.insert(edge.target);
                if self.seen.contains(edge.source) || core.shows(self.goal, id) {
                    seen.insert(edge.target);
                }
            }
            if seen != runs {
                visit(letters, Self { runs, seen, ..*self }, false);
            } else if !runs.is_empty() {
                let goal = (self.goal + 1) % core.goals.len().max(1);
                visit(
                    letters,
                    Self { core: self.core, runs, seen: BitSet::new(), goal },
                    goal == 0,
                );
            }
            budget.spend(10 + holding.len())
        })
    }

    fn name(&self, graph: &Graph) -> String {
        let [runs, seen] = [&self.runs, &self.seen].map(|set| graph.set_name(set.iter()));
        format!("(clause {}: {runs} {seen} {})", self.core, self.goal)
    }
}

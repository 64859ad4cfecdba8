//! Splits a graph into the blocks of a frame, with the monitors that a layout names.

use super::breakpoint::Breakpoint;
use super::fall_through::FallThrough;
use super::inductive::{Inductive, Sharing};
use super::lone::Lone;
use super::rabin::Rabin;
use super::ranks::Ranks;
use super::streett::Streett;
use super::{Block, Frame, Monitor, Pruning, SetMonitor};
use crate::automaton::{
    Clause, Colour, Component, Condition, Cycles, Edge, EdgeId, Graph, Kind, Labels, Part, classify,
};
use crate::support::{Bounded, Id, OrderedMap};

/// A monitor that is written in sets, for deterministic parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SetAlgorithm {
    Inductive {
        sharing: Sharing,
        or_fin: bool,
    },
    /// For the parts whose condition has its shape. The rest get the plain inductive monitor.
    Rabin {
        safe_runs_fall: bool,
    },
    /// The same.
    Streett,
    FallThrough {
        skips_idle_phases: bool,
    },
}

/// The monitor for weak parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WeakMonitor {
    /// One breakpoint for all.
    Shared,
    /// `age` for a single state, where it adds no macrostates, and one breakpoint for the rest.
    SharedOrLoop,
    /// `age` for a deterministic part, and one breakpoint for the rest.
    Age,
    /// In a Safra forest.
    History,
}

/// The monitor for deterministic parts that are not weak.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeterministicMonitor {
    Age,
    Sets(SetAlgorithm),
    History,
}

/// What becomes of nondeterministic parts that need `Inf`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TangledMonitor {
    History,
    Ranks,
    /// The graph is elevatorized before it is framed, so there are none.
    Elevatorized,
    /// The same where that is smaller, and `ranks` for the rest.
    Smaller,
}

/// One way to assign monitors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub weak: WeakMonitor,
    pub deterministic: DeterministicMonitor,
    pub tangled: TangledMonitor,
    /// Whether a deterministic part under a disjunction of `Fin` gets a breakpoint alone.
    pub breakpoint_for_fin: bool,
    /// Whether `age` and `history` each order the runs of many parts in one list.
    /// That takes fewer colours, and often more macrostates.
    pub joined: bool,
    /// Whether a weak or Büchi part of one state has a monitor of its own. That costs a fairness
    /// signal, but a shared breakpoint ties all parts together and makes lassos longer.
    pub lone_states: bool,
    /// Whether `history` sees its goals on few edges. That mostly adds macrostates,
    /// but it spares a node for each step of a long way round.
    pub thin_goals: bool,
    /// See [`Frame::saturated`].
    pub saturated: bool,
}

/// For a log: the monitors of weak, deterministic and other parts, by their names in the manual.
impl std::fmt::Display for Layout {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let weak = match self.weak {
            WeakMonitor::Shared => "breakpoint",
            WeakMonitor::SharedOrLoop => "age for loops",
            WeakMonitor::Age => "age",
            WeakMonitor::History => "history",
        };
        let deterministic = match self.deterministic {
            DeterministicMonitor::Age => "age",
            DeterministicMonitor::History => "history",
            DeterministicMonitor::Sets(SetAlgorithm::Inductive { .. }) => "inductive",
            DeterministicMonitor::Sets(SetAlgorithm::Rabin { .. }) => "rabin",
            DeterministicMonitor::Sets(SetAlgorithm::Streett) => "streett",
            DeterministicMonitor::Sets(SetAlgorithm::FallThrough { .. }) => "fall-through",
        };
        let others = match self.tangled {
            TangledMonitor::History => "history",
            TangledMonitor::Ranks => "ranks",
            TangledMonitor::Elevatorized => "elevatorized",
            TangledMonitor::Smaller => "elevatorized or ranks",
        };
        let joined = if self.joined { ", joined" } else { "" };
        let thin = if self.thin_goals { ", thin goals" } else { "" };
        write!(f, "the monitors {weak} / {deterministic} / {others}{joined}{thin}")
    }
}

/// Above this many parts, separate monitors would make every macrostate long.
const MOST_SEPARATE_PARTS: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Family {
    Breakpoint,
    Lone,
    Ranks { rounds: usize },
    Sets(SetAlgorithm),
    Age,
    History,
}

impl Layout {
    pub fn frame<'g>(
        self,
        graph: &'g Graph,
        pruning: &'g Pruning,
        labels: &mut Labels,
    ) -> Bounded<Frame<'g>> {
        let mut planner = Planner {
            layout: self,
            graph,
            cycles: Cycles::new(graph, labels.budget),
            parts: Vec::new(),
            forest: Vec::new(),
        };
        for component in classify(graph, labels)? {
            // No macrostate holds a universal state, so its loop needs no monitor.
            let dead = |&id| pruning.universal.contains(graph.edge(id).source);
            if !component.edges.iter().all(dead) {
                planner.add_component(component, labels)?;
            }
        }
        let Planner { mut parts, forest, .. } = planner;
        let crowded = parts.len() + forest.len() > labels.budget.threshold(MOST_SEPARATE_PARTS);
        let joined = self.joined || crowded;
        let widest = forest.iter().map(|clause| clause.goals.len()).fold(1, usize::max);
        for clause in &forest {
            let width = if joined { widest } else { clause.goals.len().max(1) };
            parts.push((Family::History, Part::of_clause(clause, width)));
        }
        let mut groups: OrderedMap<_, Vec<Part>> = OrderedMap::default();
        for (index, (mut family, mut part)) in parts.into_iter().enumerate() {
            labels.budget.spend(10 + 3 * part.edges.len())?;
            if family == Family::Age && part.condition.is_true() && crowded {
                family = Family::Breakpoint;
            }
            let is_loop = |&id: &EdgeId| graph.edge(id).source == graph.edge(id).target;
            let is_simple = part.condition.is_true() || part.condition.as_inf().is_some();
            if self.lone_states && is_simple && part.edges.iter().all(is_loop) {
                family = Family::Lone;
            }
            if family == Family::Breakpoint && part.condition.is_true() {
                (part.condition, part.colour_count) = (Condition::Fin(Colour::FIRST), 1);
            }
            let alone = matches!(family, Family::Lone | Family::Ranks { .. })
                || !joined && matches!(family, Family::Age | Family::History);
            let key = (family, part.condition.clone(), alone.then_some(index));
            groups.entry(key).or_default().push(part);
        }
        let block = |((family, condition, _), parts): (_, Vec<Part>)| {
            Block::new(graph, &parts, monitor(family, &condition, parts[0].colour_count))
        };
        let saturated =
            self.saturated && pruning.inclusions.subsets.iter().any(|set| !set.is_empty());
        Ok(Frame { graph, blocks: groups.into_iter().map(block).collect(), pruning, saturated })
    }
}

struct Planner<'g> {
    layout: Layout,
    graph: &'g Graph,
    cycles: Cycles<'g>,
    parts: Vec<(Family, Part)>,
    /// The clauses for `history`, which are painted once their widths are known.
    forest: Vec<Clause>,
}

impl Planner<'_> {
    fn add_component(&mut self, component: Component, labels: &mut Labels) -> Bounded<()> {
        let Component { edges, condition, kind } = component;
        let chosen = self.layout.deterministic;
        let round_robin = kind == Kind::CoBuchi
            || kind == Kind::Deterministic
                && self.layout.breakpoint_for_fin
                && condition.disjuncts().iter().all(|atom| atom.as_fin().is_some());
        match kind {
            Kind::Rejecting => {}
            Kind::Weak => self.add_clause(Clause { edges, goals: Vec::new() }, labels)?,
            _ if round_robin && self.layout.weak != WeakMonitor::History => {
                let clauses = self.cycles.clauses(&edges, &condition)?;
                let count = clauses.len();
                let outside = |id| {
                    let misses =
                        |clause: &Colour| clauses[clause.index()].edges.binary_search(&id).is_err();
                    Colour::range(count).filter(misses).collect()
                };
                labels.budget.spend(edges.len() * clauses.len())?;
                let condition = Condition::all_recur(count).negated();
                self.parts
                    .push((Family::Breakpoint, Part::painted(edges, condition, count, outside)));
            }
            Kind::Deterministic if chosen != DeterministicMonitor::History => {
                self.add_deterministic(Part::new(self.graph, edges, &condition, labels.budget)?);
            }
            _ => {
                for clause in self.cycles.clauses(&edges, &condition)? {
                    self.add_clause(clause, labels)?;
                }
            }
        }
        Ok(())
    }

    fn add_deterministic(&mut self, part: Part) {
        match self.layout.deterministic {
            DeterministicMonitor::Sets(algorithm) => {
                self.parts.push((Family::Sets(algorithm), part))
            }
            _ => self.parts.push((Family::Age, part)),
        }
    }

    fn add_clause(&mut self, mut clause: Clause, labels: &mut Labels) -> Bounded<()> {
        let (graph, layout) = (self.graph, self.layout);
        if !clause.goals.is_empty() {
            if layout.deterministic != DeterministicMonitor::History
                && self.has_one_successor(&clause, labels)?
            {
                self.add_deterministic(Part::of_clause(&clause, clause.goals.len()));
            } else if layout.tangled == TangledMonitor::History {
                if layout.thin_goals {
                    self.cycles.thin_goals(&mut clause)?;
                }
                self.forest.push(clause);
            } else {
                let Ranks { goals, rounds } = Ranks::of(&clause, &mut self.cycles)?;
                let missed = |id| {
                    Colour::range(goals).filter(|goal| !clause.shows(goal.index(), id)).collect()
                };
                self.parts.push((
                    Family::Ranks { rounds },
                    Part::painted(clause.edges.clone(), Condition::all_recur(goals), goals, missed),
                ));
            }
            return Ok(());
        }
        let is_loop =
            || clause.edges.iter().all(|&id| graph.edge(id).source == graph.edge(id).target);
        let by_age = match layout.weak {
            WeakMonitor::Shared | WeakMonitor::History => false,
            WeakMonitor::SharedOrLoop => is_loop(),
            WeakMonitor::Age => self.has_one_successor(&clause, labels)?,
        };
        if layout.weak == WeakMonitor::History {
            self.forest.push(clause);
        } else {
            let family = if by_age { Family::Age } else { Family::Breakpoint };
            self.parts.push((family, Part::weak(clause.edges, true)));
        }
        Ok(())
    }

    /// Whether each state has one target a letter. Without `Fin`, parallel edges act as one with all their colours.
    fn has_one_successor(&self, clause: &Clause, labels: &mut Labels) -> Bounded<bool> {
        let mut edges: Vec<_> = clause.edges.iter().map(|&id| *self.graph.edge(id)).collect();
        edges.sort_unstable_by_key(|edge| (edge.source, edge.target));
        let mut merged = Vec::new();
        for group in edges.chunk_by(|a, b| (a.source, a.target) == (b.source, b.target)) {
            let label = labels.any(group.iter().map(|edge| edge.label))?;
            merged.push(Edge { label, ..group[0] });
        }
        Graph::is_deterministic_on(&merged, labels)
    }
}

fn monitor(family: Family, condition: &Condition, colours: usize) -> Monitor {
    let algorithm = match family {
        Family::Age => return Monitor::Age(condition.negated()),
        Family::History => return Monitor::History,
        Family::Lone => return Monitor::Sets(SetMonitor::Lone(Lone { goal: condition.as_inf() })),
        Family::Ranks { rounds } => {
            return Monitor::Sets(SetMonitor::Ranks(Ranks { goals: colours, rounds }));
        }
        Family::Breakpoint => {
            return Monitor::Sets(SetMonitor::Breakpoint(Breakpoint {
                clauses: u32::new(colours),
            }));
        }
        Family::Sets(algorithm) => algorithm,
    };
    let inductive =
        |sharing, or_fin| SetMonitor::Inductive(Inductive::new(condition, sharing, or_fin));
    let plain = || inductive(Sharing::None, false);
    Monitor::Sets(match algorithm {
        SetAlgorithm::Inductive { sharing, or_fin } => inductive(sharing, or_fin),
        SetAlgorithm::Rabin { safe_runs_fall } => {
            Rabin::new(condition, safe_runs_fall).map_or_else(plain, SetMonitor::Rabin)
        }
        SetAlgorithm::Streett => Streett::new(condition).map_or_else(plain, SetMonitor::Streett),
        SetAlgorithm::FallThrough { skips_idle_phases } => {
            SetMonitor::FallThrough(FallThrough::new(condition, skips_idle_phases))
        }
    })
}

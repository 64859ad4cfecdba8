//! Nondeterministic graphs for alternating automata whose SCCs are weak, Büchi or of one state.
//!
//! A state of the result is the set of states that the branches of a run are in, each of which
//! takes one edge. Every branch ends up in one SCC, which must accept it.
//!
//! - An SCC whose cycles all accept needs no check.
//! - For an SCC of one state, the branches there can all follow the oldest. So the state gets a copy
//!   of the colours, and must be left again and again or satisfy the condition.
//! - In a rejecting or Büchi SCC, each branch must again and again leave or show a colour.
//!   One breakpoint checks that for all (Miyano and Hayashi, TCS 1984).
//!
//! The dual of a weak automaton swaps "and" with "or" and accepting SCCs with rejecting ones,
//! and accepts the complement (Muller, Saoudi and Schupp, ICALP 1986).

use crate::automaton::{
    Branching, Colour, Colours, Condition, Cycles, Exit, Graph, Label, Labels, Palette, Rank, State,
};
use crate::support::{BitSet, Bounded, Budget, Id, IdVec, OrderedMap};

type States = BitSet<State>;

/// What the branches that stay in a state's SCC must do.
#[derive(Clone, PartialEq)]
enum Duty {
    /// There are none.
    Transient,
    Nothing,
    Leave,
    /// Show one of these colours again and again.
    Show(Colours),
    /// The SCC is this state alone.
    Satisfy(Condition),
}

pub struct Alternating<'a> {
    graph: &'a Graph,
    branching: &'a Branching,
    rank: IdVec<State, Rank>,
    duties: IdVec<State, Duty>,
}

/// One way for a state, or for several, to take a step.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Choice {
    targets: States,
    /// Those that the breakpoint still waits for.
    owing: States,
    colours: Colours,
}

/// Each with its letters.
type Choices = OrderedMap<Choice, Label>;

impl<'a> Alternating<'a> {
    /// `None` if an SCC of several states is neither weak nor Büchi.
    pub fn new(
        graph: &'a Graph,
        branching: &'a Branching,
        budget: &Budget,
    ) -> Bounded<Option<Self>> {
        let mut flat = branching.paths(graph);
        flat.grow_to(graph.len());
        let (components, mut cycles) = (flat.components(budget)?, Cycles::new(&flat, budget));
        let mut duties = graph.per_state(Duty::Transient);
        for edges in &components.cyclic {
            let condition = cycles.own_condition(edges);
            let states: States = edges.iter().map(|&id| flat.edge(id).source).collect();
            let duty = if cycles.find(edges, &condition.negated())?.is_none() {
                Duty::Nothing
            } else if cycles.find(edges, &condition)?.is_none() {
                Duty::Leave
            } else if states.len() == 1 {
                Duty::Satisfy(condition)
            } else if let Some(colours) =
                condition.disjuncts().iter().map(Condition::as_inf).collect()
            {
                Duty::Show(colours)
            } else {
                return Ok(None);
            };
            states.iter().for_each(|state| duties[state] = duty.clone());
        }
        Ok(Some(Self { graph, branching, rank: components.rank.clone(), duties }))
    }

    pub fn is_weak(&self) -> bool {
        self.duties.iter().all(|duty| matches!(duty, Duty::Transient | Duty::Nothing | Duty::Leave))
    }

    /// A graph with the same words.
    pub fn to_graph(&self, labels: &mut Labels) -> Bounded<Graph> {
        Subsets::new(self, false).explore(labels)
    }

    /// A graph with the other words. It [is weak](Self::is_weak).
    pub fn to_complement(&self, labels: &mut Labels) -> Bounded<Graph> {
        Subsets::new(self, true).explore(labels)
    }
}

/// How a state's duty is checked.
#[derive(Clone, Copy)]
enum Check {
    None,
    Breakpoint,
    /// This colour says that its branch stays, and the next ones copy those of its edge.
    Slot(Colour),
}

struct Subsets<'a> {
    source: &'a Alternating<'a>,
    is_dual: bool,
    checks: IdVec<State, Check>,
    /// The colours of the slots, which are built as "stays" and shown as "does not stay".
    inverted: Colours,
    result: Graph,
}

/// Shown when the breakpoint empties.
const CLEARED: Colour = Colour::FIRST;

impl<'a> Subsets<'a> {
    fn new(source: &'a Alternating<'a>, is_dual: bool) -> Self {
        let graph = source.graph;
        let mut sizes = OrderedMap::<Rank, usize>::default();
        source.rank.iter().for_each(|&rank| *sizes.entry(rank).or_default() += 1);
        let (mut conjuncts, mut count, mut inverted) =
            (vec![Condition::Inf(CLEARED)], 1, Colours::new());
        let mut slot = |at_rest: &Condition| {
            let moved = Colour::new(count);
            conjuncts.push(Condition::any([Condition::Inf(moved), at_rest.shifted(count + 1)]));
            inverted.insert(moved);
            count += 1 + if at_rest.is_false() { 0 } else { graph.colour_count() };
            Check::Slot(moved)
        };
        let check = |(state, duty): (State, &Duty)| match (duty, is_dual) {
            (Duty::Transient, _) | (Duty::Nothing, false) | (Duty::Leave, true) => Check::None,
            (Duty::Satisfy(condition), _) => slot(condition),
            _ if sizes[&source.rank[state]] == 1 => slot(&Condition::FALSE),
            _ => Check::Breakpoint,
        };
        let checks = source.duties.iter_enumerated().map(check).collect();
        Self {
            source,
            is_dual,
            checks,
            inverted,
            result: Graph::new(Condition::all(conjuncts), count),
        }
    }

    fn explore(mut self, labels: &mut Labels) -> Bounded<Graph> {
        let Alternating { graph, branching, .. } = self.source;
        let starts = starts(graph, branching, self.is_dual, labels)?;
        let (mut result, mut palette) =
            (std::mem::replace(&mut self.result, Graph::universal()), Palette::default());
        let mut known = graph.per_state([None, None]);
        result.explore(
            starts.into_iter().map(|states| (states, States::new())),
            labels,
            |(states, owing), labels, found| {
                let mut all = Choices::from_iter([(Choice::default(), Label::TRUE)]);
                for state in states.iter() {
                    // An empty breakpoint starts to wait for every state.
                    let is_owing = owing.is_empty() || owing.contains(state);
                    let own = match &mut known[state][usize::from(is_owing)] {
                        Some(own) => own,
                        unknown => unknown.insert(self.choices(state, is_owing, labels)?),
                    };
                    all = combined(&all, own, labels)?;
                }
                for (Choice { targets, owing, mut colours }, label) in all {
                    colours.extend(owing.is_empty().then_some(CLEARED));
                    found.push(Exit {
                        target: (targets, owing),
                        marks: palette.intern(colours.toggled(&self.inverted)),
                        label,
                    });
                }
                Ok(())
            },
        )?;
        result.set_palette(palette);
        Ok(result)
    }

    fn choices(&self, state: State, is_owing: bool, labels: &mut Labels) -> Bounded<Choices> {
        let Alternating { graph, branching, rank, duties } = self.source;
        let edges = graph.edges_from(state).iter();
        let steps: Vec<(States, Colours, Label)> = match self.is_dual {
            true => {
                let edges = edges.map(|edge| (edge.label, branching.states(&edge.target)));
                dual(edges, labels)?
                    .into_iter()
                    .map(|(choice, label)| (choice.targets, Colours::new(), label))
                    .collect()
            }
            false => edges
                .map(|edge| {
                    (
                        branching.states(&edge.target).iter().copied().collect(),
                        graph.colours_of(edge).clone(),
                        edge.label,
                    )
                })
                .collect(),
        };
        let mut choices = Choices::default();
        for (targets, shown, label) in steps {
            let mut choice = Choice { targets, ..Choice::default() };
            match (self.checks[state], &duties[state]) {
                (Check::Breakpoint, Duty::Show(goals)) if goals.intersects(&shown) => {}
                (Check::Breakpoint, _) if is_owing => choice
                    .owing
                    .extend(choice.targets.iter().filter(|&target| rank[target] == rank[state])),
                (Check::Slot(stays), duty) if choice.targets.contains(state) => {
                    choice.colours.insert(stays);
                    let copied = shown.iter().filter(|_| matches!(duty, Duty::Satisfy(_)));
                    choice.colours.extend(copied.map(|colour| stays + (1 + colour.index())));
                }
                _ => {}
            }
            add(&mut choices, choice, label, labels)?;
        }
        Ok(choices)
    }
}

/// The initial conjunctions, or those of the dual: the least sets that have a state of each.
pub(super) fn starts(
    graph: &Graph,
    branching: &Branching,
    is_dual: bool,
    labels: &mut Labels,
) -> Bounded<Vec<States>> {
    let starts = graph.initial().iter().map(|start| (Label::TRUE, branching.states(start)));
    Ok(match is_dual {
        true => dual(starts, labels)?.into_keys().map(|choice| choice.targets).collect(),
        false => starts.map(|(_, states)| states.iter().copied().collect()).collect(),
    })
}

fn add(choices: &mut Choices, choice: Choice, label: Label, labels: &mut Labels) -> Bounded<()> {
    labels.budget.spend(10)?;
    if label != Label::FALSE {
        let known = choices.entry(choice).or_insert(Label::FALSE);
        *known = labels.or(*known, label)?;
    }
    Ok(())
}

/// One choice from each.
fn combined(left: &Choices, right: &Choices, labels: &mut Labels) -> Bounded<Choices> {
    let mut both = Choices::default();
    for ((a, &first), (b, &second)) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
        let choice = Choice {
            targets: a.targets.union(&b.targets),
            owing: a.owing.union(&b.owing),
            colours: a.colours.union(&b.colours),
        };
        add(&mut both, choice, labels.and(first, second)?, labels)?;
    }
    Ok(both)
}

/// The least ways to refute all of `edges`: for each, a letter outside its label or one of its targets.
fn dual<'e>(
    edges: impl Iterator<Item = (Label, &'e [State])>,
    labels: &mut Labels,
) -> Bounded<Choices> {
    let mut all = Choices::from_iter([(Choice::default(), Label::TRUE)]);
    for (label, targets) in edges {
        let alone =
            |&target| (Choice { targets: States::from_iter([target]), ..Choice::default() }, label);
        all = combined(
            &all,
            &targets.iter().map(alone).chain([(Choice::default(), !label)]).collect(),
            labels,
        )?;
        labels.budget.spend(all.len() * all.len())?;
        for (small, letters) in all.clone() {
            for (_, own) in all
                .iter_mut()
                .filter(|(large, _)| small != **large && small.targets.is_subset(&large.targets))
            {
                *own = labels.and(*own, !letters)?;
            }
        }
        all.retain(|_, letters| *letters != Label::FALSE);
    }
    Ok(all)
}

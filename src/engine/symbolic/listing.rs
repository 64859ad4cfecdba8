//! Reads the macrostates and their edges off the relation.

use super::bdd::Bdd;
use super::machine::{Direction, Machine, Model};
use super::product::Product;
use super::relation::ImagePlan;
use super::variables::{Purpose, Role};
use crate::automaton::{Colour, Condition, Exit, Graph, Label, Labels, State};
use crate::support::{BitSet, Bounded, Id, Numbering, Phase, in_rounds};

/// Up to here, listing everything and trimming afterwards is faster than the fixpoints.
const FEW_MACROSTATES: usize = 2000;
/// Each way starts afresh on its turn, so turns are long and grow fast.
const FIRST_TURN: u64 = 20_000_000;
const TURN_GROWTH: u64 = 8;

/// A generalized Büchi graph that has every useful macrostate, and the latches that are set in each.
pub fn list(model: Model, labels: &mut Labels) -> Bounded<(Graph, Numbering<State, BitSet>)> {
    let (left, budget) = (Graph::universal(), labels.budget);
    model.with_machine(Purpose::Listing, &[], labels, |machine, labels| {
        let lister = Lister::new(machine)?;
        // The two ways take turns with growing caps, since either can be hopeless.
        let mut most = 1 + budget.threshold(FEW_MACROSTATES);
        in_rounds(FIRST_TURN, TURN_GROWTH, |effort| {
            if let Some(Some(all)) = budget.attempt(effort, || lister.list(None, most, labels))? {
                return Ok(Some(all));
            }
            most = most.saturating_mul(2 * TURN_GROWTH as usize);
            let useful = budget.attempt(effort, || useful_macrostates(machine, &left))?;
            useful.map_or(Ok(None), |useful| lister.list(Some(&useful), usize::MAX, labels))
        })
    })
}

fn useful_macrostates(machine: &Machine, left: &Graph) -> Bounded<Bdd> {
    let product = Product::new(machine, left)?;
    let mut reachable = product.everything();
    reachable.region = product.reachable()?;
    machine.manager.budget.enter(Phase::SeekingCycle);
    let mut fair = reachable.clone();
    for direction in [Direction::Forward, Direction::Backward] {
        product.hull(direction, &mut fair, &Condition::TRUE)?;
    }
    Ok(product.at(&product.closure(Direction::Backward, fair.region, &reachable)?, State::FIRST))
}

struct Lister<'a> {
    machine: &'a Machine<'a>,
    /// That each mark has the value of its fairness signal.
    marks: Bdd,
    plan: ImagePlan,
}

impl<'a> Lister<'a> {
    fn new(machine: &'a Machine<'a>) -> Bounded<Self> {
        let (manager, variables) = (machine.manager, machine.variables);
        let marks = variables
            .marks
            .iter()
            .zip(&machine.fairness)
            .map(|(&level, fair)| manager.define(level, fair));
        let kept = |variable| {
            matches!(
                variables.roles[variable],
                Role::Proposition(_) | Role::Next(_) | Role::Mark(_)
            )
        };
        let plan = machine.relation.plan(&variables.roles, kept, manager);
        Ok(Self { machine, marks: manager.all(marks.collect::<Bounded<_>>()?)?, plan })
    }

    /// `None` if there are more than `most` macrostates.
    fn list(
        &self,
        useful: Option<&Bdd>,
        most: usize,
        labels: &mut Labels,
    ) -> Bounded<Option<(Graph, Numbering<State, BitSet>)>> {
        let (machine, manager, variables) =
            (self.machine, self.machine.manager, self.machine.variables);
        manager.budget.enter(Phase::Listing);
        let colours = machine.fairness.len();
        let mut graph = Graph::new(Condition::all_recur(colours), colours);
        let useful = useful.unwrap_or(&manager.truth);
        let (values, useful_next) = (manager.pick(&machine.initial), manager.primed(useful)?);
        let mut macrostates = Numbering::default();
        if manager.holds(useful, &values) {
            let set = (0..).zip(&variables.latches).filter(|(_, level)| values[**level]);
            macrostates.number(set.map(|(latch, _)| latch).collect::<BitSet>());
            graph.set_initial([State::FIRST]);
        }
        let (mut next, mut edges) = (State::FIRST, Vec::new());
        while let Some(latches) = macrostates.get(next) {
            let start = manager
                .and(&machine.macrostate(|latch| latches.contains(latch as u32))?, &self.marks)?;
            let steps = manager.and(&self.plan.of(&start, manager)?, &useful_next)?;
            self.for_each_edge(&steps, labels, |latches, colours, letters| {
                let marks = graph.intern(colours.iter().map(Colour::from_word).collect());
                edges.push(Exit { target: macrostates.number(latches), marks, label: letters });
            })?;
            graph.add_merged(next, &mut edges, labels)?;
            next = next + 1;
            if macrostates.len() > most {
                return Ok(None);
            }
        }
        manager.budget.note("macrostates", macrostates.len());
        Ok(Some((graph, macrostates)))
    }

    /// Shows each value of the next latches and the marks in `steps`, with its letters.
    ///
    /// It goes down the levels with the nodes that are still possible, each with the letters that lead there.
    fn for_each_edge(
        &self,
        steps: &Bdd,
        labels: &mut Labels,
        mut visit: impl FnMut(BitSet, BitSet, Label),
    ) -> Bounded<()> {
        let roles = &self.machine.variables.roles.raw;
        let mut copy = Labels::new(labels.budget);
        let root = self.machine.manager.copy_into(steps, &mut copy, Id::word)?;
        let mut pending = vec![(0, vec![(root, Label::TRUE)], [BitSet::new(), BitSet::new()])];
        pending.retain(|_| root != Label::FALSE);
        let (mut low, mut high) = (Vec::new(), Vec::new());
        while let Some((first, mut nodes, mut chosen)) = pending.pop() {
            labels.budget.spend(roles.len() - first as usize)?;
            for (level, role) in (first..).zip(&roles[first as usize..]) {
                let (kind, index) = match *role {
                    Role::Next(latch) => (0, latch as u32),
                    Role::Mark(colour) => (1, colour as u32),
                    Role::Proposition(proposition) => {
                        branch_on_letters(&copy, level, proposition as u32, &mut nodes, labels)?;
                        continue;
                    }
                    _ => continue,
                };
                for (node, letters) in nodes.drain(..) {
                    let (if_false, if_true) = copy.cofactors(node, level);
                    low.extend((if_false != Label::FALSE).then_some((if_false, letters)));
                    high.extend((if_true != Label::FALSE).then_some((if_true, letters)));
                }
                if low.is_empty() {
                    chosen[kind].insert(index);
                    std::mem::swap(&mut low, &mut high);
                } else if !high.is_empty() {
                    let mut other = chosen.clone();
                    other[kind].insert(index);
                    pending.push((level + 1, std::mem::take(&mut high), other));
                }
                std::mem::swap(&mut nodes, &mut low);
            }
            let [latches, colours] = chosen;
            visit(latches, colours, labels.any(nodes.iter().map(|node| node.1))?);
        }
        Ok(())
    }
}

/// Passes a proposition's level, and joins the letters of paths that meet.
fn branch_on_letters(
    copy: &Labels,
    level: u32,
    proposition: u32,
    nodes: &mut Vec<(Label, Label)>,
    labels: &mut Labels,
) -> Bounded<()> {
    if nodes.iter().all(|node| copy.branch(node.0).variable != level) {
        return Ok(());
    }
    let (holds, mut below) = (labels.variable(proposition)?, Vec::new());
    for (node, letters) in nodes.drain(..) {
        let (low, high) = copy.cofactors(node, level);
        below.extend([(low, labels.and(letters, !holds)?), (high, labels.and(letters, holds)?)]);
    }
    below.retain(|node| node.0 != Label::FALSE);
    below.sort_unstable();
    for group in below.chunk_by(|a, b| a.0 == b.0) {
        nodes.push((group[0].0, labels.any(group.iter().map(|node| node.1))?));
    }
    Ok(())
}

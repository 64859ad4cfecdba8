//! The left side of each property: its cone of the circuit, with the tableau of a formula.

use super::{Property, Subject};
use crate::automaton::{Graph, Labels};
use crate::circuit::{Goal, System};
use crate::passes::Simplified;
use crate::strategy::question::design::Design;
use crate::strategy::question::formula::keep_within;
use crate::strategy::question::left::Left;
use crate::strategy::question::problem::Problem;
use crate::support::{BitSet, Bounded, OrderedMap, Phase};
use std::sync::Arc;

/// The latches of a cone, and the number of a property if it has a left side of its own.
type SliceKey = (Vec<usize>, Option<usize>);

/// The properties that depend on the same latches, and that part of the circuit.
pub struct Slice<'a> {
    pub simplified: Option<Simplified>,
    /// That, with the tableau of a formula.
    circuit: Option<Arc<System>>,
    graphs: Vec<&'a Graph>,
    pub numbers: Vec<usize>,
}

impl<'a> Subject<'a> {
    pub(super) fn design(&self, labels: &Labels) -> Bounded<Option<Design<'a>>> {
        labels.budget.enter(Phase::BuildingCircuit);
        let watched =
            self.properties.iter().fold(BitSet::new(), |all, own| all.union(&self.declared(own)));
        self.design_for(&self.properties, &watched, self.options.reduce, labels)
    }

    pub(super) fn design_for(
        &self,
        properties: &[Property],
        watched: &BitSet,
        reduces: bool,
        labels: &Labels,
    ) -> Bounded<Option<Design<'a>>> {
        let Some(wiring) = self.wiring else { return Ok(None) };
        let goals = Vec::from_iter(properties.iter().map(|own| own.goal_on(wiring)));
        Design::new(wiring, watched, goals.iter(), reduces, labels.budget).map(Some)
    }

    pub(super) fn problem<'p>(
        &'p self,
        property: &'p Property<'p>,
        slice: &'p Slice,
    ) -> Problem<'p> {
        Problem {
            left: Left {
                circuit: slice.circuit.as_deref(),
                graphs: &slice.graphs,
                formulas: self.formulas,
            },
            right: property.right(),
            may_end: false,
            most_steps: None,
            propositions: self.alphabet.propositions.len(),
            depth: self.depth + slice.circuit.as_ref().map_or(0, |own| own.guesses.len()),
            options: self.options,
        }
    }

    pub(super) fn slices(
        &self,
        design: Option<&Design>,
        is_open: impl Fn(usize) -> bool,
        labels: &Labels,
    ) -> Bounded<Vec<Slice<'a>>> {
        labels.budget.enter(Phase::BuildingCircuit);
        let mut alike: OrderedMap<SliceKey, (BitSet, Vec<usize>)> = OrderedMap::default();
        for (number, property) in self.properties.iter().enumerate().filter(|own| is_open(own.0)) {
            let declared = self.declared(property);
            let cone = self
                .wiring
                .map(|wiring| wiring.cone(declared.clone(), property.goal(), labels.budget));
            let latches = cone.transpose()?.map(|cone| cone.latches).unwrap_or_default();
            let is_alone = property.graph().is_none();
            let (watched, numbers) =
                alike.entry((latches, is_alone.then_some(number))).or_default();
            watched.add_all(&declared);
            numbers.push(number);
        }
        alike.sort_by_cached_key(|(latches, _), _| latches.len());
        let slice = |(watched, numbers): (_, Vec<usize>)| {
            self.slice(design, &self.properties[numbers[0]], &watched, numbers, labels)
        };
        alike.into_values().map(slice).collect()
    }

    pub(super) fn slice(
        &self,
        design: Option<&Design>,
        property: &Property<'a>,
        watched: &BitSet,
        numbers: Vec<usize>,
        labels: &Labels,
    ) -> Bounded<Slice<'a>> {
        // Assumptions speak of infinite words, so a path to a bad state must be the start of one.
        let simplified = design.zip(self.wiring).map(|(design, wiring)| {
            design.slice(watched, &property.goal_on(wiring), self.has_members(), labels.budget)
        });
        let simplified = simplified.transpose()?;
        let mut circuit = simplified.as_ref().map(|own| own.system.clone());
        let blank = || Arc::new(System::new(self.alphabet.propositions.len()));
        if let Property::Formula(violation, None) = property {
            let system = Arc::make_mut(circuit.get_or_insert_with(blank));
            let settled = keep_within(&[violation], system, labels.budget)?;
            // Only where every path goes on is a bad prefix the start of a word.
            if let Some(settled) = settled.filter(|_| self.is_endless) {
                system.goal = Goal::Bad(settled);
            }
        } else if !self.formulas.is_empty() {
            circuit.get_or_insert_with(blank);
        }
        Ok(Slice { simplified, circuit, graphs: self.left(property), numbers })
    }
}

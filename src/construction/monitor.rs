//! The monitors, behind one type.

use super::breakpoint::Breakpoint;
use super::fall_through::FallThrough;
use super::inductive::Inductive;
use super::lone::Lone;
use super::rabin::Rabin;
use super::ranks::Ranks;
use super::sets::{Memory, Sets, Signature};
use super::streett::Streett;
use crate::automaton::Condition;

#[derive(Clone)]
pub enum Monitor {
    /// Shows one colour, which must recur.
    Sets(SetMonitor),
    /// Each slot that stops moving must satisfy this condition.
    Age(Condition),
    History,
}

/// A monitor that is written in [`Sets`], and so runs in both engines.
#[derive(Clone)]
pub enum SetMonitor {
    Breakpoint(Breakpoint),
    Inductive(Inductive),
    FallThrough(FallThrough),
    Lone(Lone),
    Rabin(Rabin),
    Ranks(Ranks),
    Streett(Streett),
}

impl SetMonitor {
    pub fn signature(&self) -> Signature {
        match self {
            Self::Breakpoint(monitor) => monitor.signature(),
            Self::Inductive(monitor) => monitor.signature(),
            Self::FallThrough(monitor) => monitor.signature(),
            Self::Lone(monitor) => monitor.signature(),
            Self::Rabin(monitor) => monitor.signature(),
            Self::Ranks(monitor) => monitor.signature(),
            Self::Streett(monitor) => monitor.signature(),
        }
    }

    /// Updates `memory` and tells whether the step is accepting. `None` if it has no successor.
    pub fn step<S: Sets>(&self, s: &mut S, memory: &mut Memory<S>) -> Option<S::Bit> {
        match self {
            Self::Breakpoint(monitor) => monitor.step(s, memory),
            Self::Inductive(monitor) => monitor.step(s, memory),
            Self::FallThrough(monitor) => monitor.step(s, memory),
            Self::Lone(monitor) => monitor.step(s, memory),
            Self::Rabin(monitor) => monitor.step(s, memory),
            Self::Ranks(monitor) => monitor.step(s, memory),
            Self::Streett(monitor) => monitor.step(s, memory),
        }
    }

    /// A state in words, from a text for each set and the value of each phase.
    pub fn describe(&self, sets: &[String], phases: &[u32]) -> String {
        let signature = self.signature();
        let named = signature.sets.iter().zip(sets).map(|(name, set)| format!("{name}={set}"));
        let mut items: Vec<String> = named.collect();
        if let Self::Inductive(Inductive { tree, .. })
        | Self::FallThrough(FallThrough { tree, .. }) = self
        {
            let leaves = 1..1 + tree.colours.len();
            items.splice(leaves.clone(), [tree.describe(&sets[leaves])]);
        }
        let varying = phases.iter().zip(signature.phases).filter(|(_, count)| *count > 1);
        items.extend(varying.map(|(value, _)| format!("phase={value}")));
        items.join(" ")
    }
}

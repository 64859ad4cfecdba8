//! What an operation is doing, for messages and statistics.

use crate::error::{Limit, LimitError, Stage};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Reading,
    Analysing,
    ReducingInput,
    Elevatorizing,
    BuildingCircuit,
    Simplifying,
    Ordering,
    BuildingRelation,
    Branching,
    Multiplying,
    Listing,
    Stepping,
    Reaching,
    Exploring,
    SeekingCycle,
    SeekingCyclesBackward,
    Playing,
    Ranking,
    Unrolling,
    Simulating,
    Stabilizing,
    Strengthening,
    Validating,
    Refining,
    Racing,
    Checking,
    ReducingResult,
    Converting,
    Writing,
}

impl LimitError {
    pub(crate) fn new(limit: Limit, phase: Phase, detail: String) -> Self {
        Self { limit, phase: phase.text(), stage: phase.stage(), detail }
    }
}

impl Phase {
    /// As in "time limit reached while ...".
    pub fn text(self) -> &'static str {
        self.description().0
    }

    pub fn stage(self) -> Stage {
        self.description().1
    }

    fn description(self) -> (&'static str, Stage) {
        match self {
            Self::Reading => ("reading", Stage::Reading),
            Self::Analysing => ("analysing the input", Stage::Preparing),
            Self::ReducingInput => ("reducing the input", Stage::Preparing),
            Self::Elevatorizing => ("elevatorizing", Stage::Preparing),
            Self::BuildingCircuit => ("building the circuit", Stage::Preparing),
            Self::Simplifying => ("simplifying the circuit", Stage::Preparing),
            Self::Ordering => ("ordering the BDD variables", Stage::Preparing),
            Self::BuildingRelation => ("building the successor relation", Stage::Preparing),
            Self::Branching => ("removing universal branching", Stage::Preparing),
            Self::Multiplying => ("building the product", Stage::Preparing),
            Self::Listing => ("listing the macrostates", Stage::Listing),
            Self::Stepping => ("listing the states of the circuit", Stage::Searching),
            Self::Reaching => ("finding the reachable macrostates", Stage::Listing),
            Self::Exploring => ("exploring the product", Stage::Searching),
            Self::SeekingCycle => ("looking for an accepting cycle", Stage::Searching),
            Self::SeekingCyclesBackward => {
                ("looking for accepting cycles backward", Stage::Searching)
            }
            Self::Playing => ("solving the simulation game", Stage::Searching),
            Self::Ranking => ("ranking the states for a certificate", Stage::Searching),
            Self::Unrolling => ("unrolling the circuit for SAT", Stage::Searching),
            Self::Simulating => ("simulating at random", Stage::Searching),
            Self::Stabilizing => ("looking for latches that settle", Stage::Searching),
            Self::Strengthening => ("looking for an invariant with IC3", Stage::Searching),
            Self::Validating => ("checking the proof", Stage::Searching),
            Self::Refining => ("refining the right side", Stage::Searching),
            Self::Racing => ("running several engines", Stage::Searching),
            Self::Checking => ("checking the counterexample", Stage::Searching),
            Self::ReducingResult => ("reducing the result", Stage::Reducing),
            Self::Converting => ("converting the acceptance", Stage::Converting),
            Self::Writing => ("writing", Stage::Writing),
        }
    }
}

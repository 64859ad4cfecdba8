//! What the writers of automata share.

use crate::automaton::{Automaton, Colours, Condition, Labels, State};
use crate::options::{Acceptance, ParityStyle};
use crate::support::{Bounded, Budget, Id, Phase, with_stack_for};
use std::io;

impl Automaton {
    /// Lets a writer compute with the labels.
    pub(super) fn with_labels<T>(
        &self,
        job: impl FnOnce(&mut Labels) -> Bounded<T>,
    ) -> io::Result<T> {
        let budget = Budget::unlimited(Phase::Writing);
        let result =
            with_stack_for(self.depth(), || job(&mut Labels::resume(&self.labels, &budget)?));
        result.map_err(|stop| io::Error::new(io::ErrorKind::OutOfMemory, budget.explain(stop)))
    }

    /// A state's number, or the numbers of a conjunction.
    pub(super) fn push_target(&self, target: State, text: &mut String) {
        for (position, state) in self.conjuncts(&target).iter().enumerate() {
            text.push_str(if position > 0 { "&" } else { "" });
            text.push_str(itoa::Buffer::new().format(state.word()));
        }
    }

    /// The colours in braces after a space, or nothing.
    pub(super) fn colours_text(&self, colours: &Colours) -> String {
        let (mut text, mut digits) = (String::new(), itoa::Buffer::new());
        for colour in colours.iter().filter(|c| c.index() < self.colour_count()) {
            text.extend([if text.is_empty() { " {" } else { " " }, digits.format(colour.word())]);
        }
        text.push_str(if text.is_empty() { "" } else { "}" });
        text
    }

    /// The name that HOA gives the condition, if it is written exactly in that form.
    pub(super) fn acceptance_name(&self) -> Option<String> {
        let (count, buchi) =
            (self.graph.colour_count(), Condition::all_recur(self.graph.colour_count()));
        let names = if !self.negated.is_empty() {
            return None;
        } else if let Some(ParityStyle { is_max, is_even }) = self.acceptance.parity() {
            let (end, good) =
                (if is_max { "max" } else { "min" }, if is_even { "even" } else { "odd" });
            return Some(format!("parity {end} {good} {count}"));
        } else if *self.graph.condition() == buchi {
            ["all", "Buchi"]
        } else if *self.graph.condition() == buchi.negated() {
            ["none", "co-Buchi"]
        } else {
            return None;
        };
        let short = names.get(count).filter(|_| self.acceptance != Acceptance::GeneralizedBuchi);
        Some(
            short
                .map_or_else(|| format!("generalized-{} {count}", names[1]), |name| (*name).into()),
        )
    }
}

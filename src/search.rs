//! Looks for a word that one graph accepts and another rejects, with the engine that was chosen.

use crate::automaton::reduce::{is_simulated, trim};
use crate::automaton::{Graph, LabelTable, Labels, Lasso};
use crate::construction::{Algorithm, Layout, WeakMonitor};
use crate::explicit::Inclusion;
use crate::options::{Engine, Options};
use crate::prepare::{Encoding, INPUT_EFFORT, as_elevator, pruning, simplify};
use crate::support::{Bounded, Cancel, Stop, has_room_for_a_thread, with_stack_for};
use crate::symbolic;

/// The work that the explicit engine gets alone, besides some for each state and edge.
const SHORT_TRY: u64 = 500_000;
/// The work that one simulation may take before an explicit search.
const EXPLICIT_EFFORT: u64 = 100_000;
const SMALL_LEFT: usize = 2000;

/// An inclusion problem over `propositions` variables.
#[derive(Clone, Copy)]
pub struct Search<'a> {
    pub left: &'a Graph,
    pub right: &'a Graph,
    pub propositions: usize,
    /// How deep operations on the labels and conditions recurse.
    pub depth: usize,
    pub options: &'a Options,
}

impl Search<'_> {
    /// Words of `left` that `right` rejects.
    pub fn run(self, labels: &mut Labels) -> Bounded<Option<Lasso>> {
        let (answer, engine) = match self.options.engine {
            Engine::Symbolic => (self.symbolic(labels)?, "symbolic"),
            Engine::Auto if self.options.algorithm != Algorithm::Age => {
                let short = SHORT_TRY + 100 * (self.left.size() + self.right.size()) as u64;
                match labels.budget.attempt(short, || self.explicit(labels))? {
                    Some(answer) => (answer, "explicit"),
                    None if self.options.reduce
                        && is_simulated(self.left, self.right, labels, 10 * INPUT_EFFORT)? =>
                    {
                        (None, "simulation")
                    }
                    None => self.race(labels)?,
                }
            }
            _ => (self.explicit(labels)?, "explicit"),
        };
        labels.budget.note("engine", engine);
        Ok(answer)
    }

    fn symbolic(self, labels: &mut Labels) -> Bounded<Option<Lasso>> {
        let left = simplify(self.left, labels, self.options, INPUT_EFFORT)?;
        let right = simplify(self.right, labels, self.options, INPUT_EFFORT)?;
        symbolic::find_word(
            &left,
            Encoding::new(right, self.propositions, labels, self.options)?.model(),
            labels,
        )
    }

    fn explicit(self, labels: &mut Labels) -> Bounded<Option<Lasso>> {
        let options = self.options;
        // A search is mostly over before a large left side would be reduced.
        let left = match self.left.size() <= labels.budget.threshold(SMALL_LEFT) {
            true => simplify(self.left, labels, options, EXPLICIT_EFFORT)?,
            false => trim(self.left, labels)?,
        };
        let mut right = simplify(self.right, labels, options, EXPLICIT_EFFORT)?;
        let layout = match options.algorithm {
            Algorithm::Auto => {
                Layout { weak: WeakMonitor::Shared, ..Layout::named(Algorithm::Age) }
            }
            Algorithm::Age => Layout::named(Algorithm::Age),
            named => {
                right = as_elevator(right, labels, options)?;
                Layout::named(named)
            }
        };
        let pruning = pruning(&right, labels, options, EXPLICIT_EFFORT)?;
        let frame = layout.frame(&right, &pruning, labels)?;
        labels.budget.enter("exploring the product");
        Inclusion::new(&left, &frame, labels.budget)?.run(labels)
    }

    /// Both engines on this thread, each starting afresh with four times the work.
    fn take_turns(self, labels: &mut Labels) -> Bounded<(Option<Lasso>, &'static str)> {
        let mut effort = SHORT_TRY;
        loop {
            effort = effort.saturating_mul(4);
            if let Some(answer) = labels.budget.attempt(effort, || self.symbolic(labels))? {
                return Ok((answer, "symbolic"));
            }
            if let Some(answer) = labels.budget.attempt(effort, || self.explicit(labels))? {
                return Ok((answer, "explicit"));
            }
        }
    }

    /// Both engines at once. The first answer cancels the other, which has ended when this returns.
    fn race(self, labels: &mut Labels) -> Bounded<(Option<Lasso>, &'static str)> {
        let (budget, decided, table) = (labels.budget, Cancel::new(), (**labels).clone());
        // When memory runs short, the explicit engine gives way first and has another turn alone.
        let (own, other) = (budget.fork(&decided).with_half_the_memory(), budget.fork(&decided));
        let compete = |budget: &_,
                       engine: fn(Self, &mut Labels) -> _|
         -> Bounded<(Option<Lasso>, LabelTable)> {
            let mut labels = Labels::resume(&table, budget)?;
            let answer = with_stack_for(self.depth, || engine(self, &mut labels))?;
            decided.cancel();
            Ok((answer, labels.into_table()))
        };
        let outcomes = std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().name("elco symbolic".into());
            let start = || thread.spawn_scoped(scope, move || compete(&other, Self::symbolic));
            let rival = has_room_for_a_thread().then(start)?.ok()?;
            let explicit = compete(&own, Self::explicit);
            let join = |rival: std::thread::ScopedJoinHandle<_>| {
                rival.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            };
            Some((explicit, join(rival)))
        });
        let Some((explicit, symbolic)) = outcomes else { return self.take_turns(labels) };
        budget.enter("running both engines");
        let ((answer, table), engine) = match (explicit, symbolic) {
            (Ok(outcome), _) => (outcome, "explicit"),
            (_, Ok(outcome)) => (outcome, "symbolic"),
            (Err(Stop::Memory), Err(Stop::Memory | Stop::Size)) => {
                return Ok((self.explicit(labels)?, "explicit"));
            }
            (Err(Stop::Memory | Stop::Size), Err(stop @ (Stop::Time | Stop::Cancelled)))
            | (Err(stop), _) => return Err(stop),
        };
        let Some(lasso) = answer else { return Ok((None, engine)) };
        let copies = labels.import(
            &table,
            &lasso.labels(),
            &(0..self.propositions as u32).collect::<Vec<_>>(),
        )?;
        Ok((Some(lasso.try_map(|label| Ok(copies[&label]))?), engine))
    }
}

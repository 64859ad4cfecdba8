//! How a caller bounds, stops and watches an operation.

use super::{OrderedMap, Phase, Stress, Threads};
use crate::error::Stage;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Bounds on one call. Reaching one is an [`Error::Limit`](crate::Error::Limit).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Limits {
    /// Wall time, counted from the start of the call.
    pub timeout: Option<Duration>,
    /// Bytes of resident memory of the whole process, measured on Linux.
    /// What the machine, the cgroup and `ulimit` allow is a bound in any case.
    pub max_memory: Option<u64>,
    /// Lets another thread stop the call.
    pub cancel: Option<Cancel>,
    /// How many threads may work at once, in all calls that share it.
    /// Without it, each call may use every core.
    pub threads: Option<Threads>,
    pub(crate) stress: Stress,
}

/// Stops operations from another thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A flag that is not raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes every operation that holds this flag return, now and later.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Receives an operation's phase and figures as it runs. Clones share them.
///
/// The texts are for people and may change from release to release.
#[derive(Clone, Debug, Default)]
pub struct Report(Arc<Mutex<Entries>>);

#[derive(Debug, Default)]
struct Entries {
    phase: Option<Phase>,
    figures: OrderedMap<&'static str, String>,
    times: OrderedMap<&'static str, Duration>,
}

impl Report {
    /// An empty report.
    pub fn new() -> Self {
        Self::default()
    }

    /// What the operation is doing, or did last.
    pub fn phase(&self) -> Option<&'static str> {
        self.entries().phase.map(Phase::text)
    }

    /// The same, for a program to act on.
    pub fn stage(&self) -> Option<Stage> {
        self.entries().phase.map(Phase::stage)
    }

    /// Sizes and counts by name, in the order of their first appearance.
    pub fn figures(&self) -> Vec<(&'static str, String)> {
        self.entries().figures.iter().map(|(&name, value)| (name, value.clone())).collect()
    }

    /// The time spent in each finished phase, summed over threads.
    pub fn times(&self) -> Vec<(&'static str, Duration)> {
        self.entries().times.iter().map(|(&phase, &time)| (phase, time)).collect()
    }

    pub(super) fn set_phase(&self, phase: Phase) {
        self.entries().phase = Some(phase);
    }

    pub(super) fn set_figure(&self, name: &'static str, value: String) {
        self.entries().figures.insert(name, value);
    }

    pub(super) fn add_time(&self, phase: Phase, time: Duration) {
        *self.entries().times.entry(phase.text()).or_default() += time;
    }

    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

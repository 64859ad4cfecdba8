//! A thread that shows progress, and enforces `--timeout` and `--max-memory` where the
//! library cannot: while the process waits for its input, or writes its output.

use super::args::Common;
use super::failure::{LIMIT_REACHED, advice, exit_code, say};
use super::progress;
use elco::{Limit, Options, Report, Stage, Threads};
use indicatif::ProgressBar;
use std::collections::BTreeMap;
use std::io::IsTerminal;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(10);
/// Near the memory limit a tick is shorter: as long as the rest would last at this many bytes a second.
const FASTEST_GROWTH: f64 = 8e9;
const SHORTEST_TICK: Duration = Duration::from_micros(100);
/// How long the library gets to stop by itself, with its better message.
const GRACE: Duration = Duration::from_millis(200);
/// The same for memory: one part in this many.
const MEMORY_GRACE: u64 = 8;
/// A shorter run shows no progress.
const QUIET_START: Duration = Duration::from_secs(1);
#[derive(Clone)]
pub struct Watchdog(Arc<Shared>);

struct Shared {
    common: Common,
    start: Instant,
    threads: Threads,
    /// Whether the thread runs, and so wants reports.
    active: bool,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// The latest operation.
    report: Option<Report>,
    /// Those of a stream that have not succeeded, by when they began. A result waits for the first.
    unfinished: BTreeMap<usize, Report>,
    begun: usize,
    is_writing: bool,
    /// Whether the process must not be cut short just now.
    is_sheltered: bool,
    /// The progress line, while it is on the terminal.
    line: Option<ProgressBar>,
    finished: bool,
    last_words: Option<LastWords>,
    /// Gives the names of the properties that are still open.
    open: Option<Box<dyn Fn() -> Vec<String> + Send>>,
}

/// Prints the answers so far, and says whether one is a no.
type LastWords = Box<dyn Fn() -> bool + Send>;

impl State {
    /// Of the operation that the run is waiting for.
    fn current(&self) -> Option<&Report> {
        self.unfinished.values().next().or(self.report.as_ref())
    }

    fn clear_line(&mut self) {
        self.line.take().inspect(|line| line.finish_and_clear());
    }
}

impl Watchdog {
    pub fn start(common: &Common) -> Self {
        let terminal = std::io::stderr().is_terminal();
        let active = terminal || common.timeout.is_some() || common.max_memory.is_some();
        let shared = Shared {
            common: common.clone(),
            start: Instant::now(),
            threads: common.threads.map(Threads::new).unwrap_or_default(),
            active,
            state: Mutex::default(),
        };
        let watchdog = Self(Arc::new(shared));
        if active {
            let watchdog = watchdog.clone();
            // Without the thread, the library's own checks still hold.
            let _ = std::thread::Builder::new().spawn(move || {
                while let Some(pause) = watchdog.tick(terminal) {
                    std::thread::sleep(pause);
                }
            });
        }
        watchdog
    }

    /// All operations of the run share them.
    pub fn threads(&self) -> &Threads {
        &self.0.threads
    }

    /// The options for an operation that starts now, with the time that is left.
    pub fn options(&self) -> Options {
        let options = self.fresh_options();
        self.state().report.clone_from(&options.report);
        options
    }

    /// Runs one of several operations that may overlap, as those of a stream do.
    pub fn among_others<T, E>(&self, job: impl FnOnce(Options) -> Result<T, E>) -> Result<T, E> {
        let (options, mut state) = (self.fresh_options(), self.state());
        let number = state.begun;
        state.begun += 1;
        state.unfinished.extend(options.report.clone().map(|report| (number, report)));
        drop(state);
        job(options).inspect(|_| _ = self.state().unfinished.remove(&number))
    }

    fn fresh_options(&self) -> Options {
        let (common, mut options) = (&self.0.common, Options::default());
        (options.engine, options.algorithm, options.reduce) =
            (common.engine, common.algorithm, !common.no_reduce);
        options.limits.timeout =
            common.timeout.map(|timeout| timeout.saturating_sub(self.0.start.elapsed()));
        options.limits.max_memory = common.max_memory;
        options.limits.threads = Some(self.threads().clone());
        options.report = (self.0.active || common.stats).then(Report::new);
        options
    }

    /// Runs `write` with the progress line out of the way, after the statistics of `report` if asked for.
    pub fn writing<T>(&self, report: Option<&Report>, write: impl FnOnce() -> T) -> T {
        let mut state = self.state();
        state.clear_line();
        state.is_writing = true;
        drop(state);
        let result = write();
        report.inspect(|report| self.print_stats(report));
        let mut state = self.state();
        state.is_writing = false;
        state.report = None;
        result
    }

    /// Runs `job`. If the process has to be cut short meanwhile, it ends with `last_words`.
    pub fn guarding<T>(
        &self,
        last_words: impl Fn() -> bool + Send + 'static,
        job: impl FnOnce() -> T,
    ) -> T {
        self.state().last_words = Some(Box::new(last_words));
        let result = job();
        self.state().last_words = None;
        result
    }

    /// Runs `job`, with the names that `open` gives on the progress line.
    pub fn showing<T>(
        &self,
        open: impl Fn() -> Vec<String> + Send + 'static,
        job: impl FnOnce() -> T,
    ) -> T {
        self.state().open = Some(Box::new(open));
        let result = job();
        self.state().open = None;
        result
    }

    /// Runs a short `job`. If `is_sheltered`, it gets to its end even if the time is up.
    pub fn sheltering<T>(&self, is_sheltered: bool, job: impl FnOnce() -> T) -> T {
        let before = self.state().is_sheltered;
        self.state().is_sheltered = before || is_sheltered;
        let result = job();
        self.state().is_sheltered = before;
        result
    }

    fn print_stats(&self, report: &Report) {
        if self.0.common.stats {
            let figures =
                report.figures().into_iter().map(|(name, value)| format!("{name}: {value}\n"));
            let times =
                report.times().into_iter().chain([("since the start", self.0.start.elapsed())]);
            let times =
                times.map(|(phase, time)| format!("time {phase}: {:.4} s\n", time.as_secs_f64()));
            say(&figures.chain(times).collect::<String>());
        }
    }

    /// From now on the process is not cut short. An operation that failed shows its statistics here.
    pub fn finish(&self) {
        let mut state = self.state();
        state.finished = true;
        state.clear_line();
        self.print_last_stats(&mut state);
    }

    fn print_last_stats(&self, state: &mut State) {
        let begun = state.current().filter(|report| report.phase().is_some());
        begun.inspect(|report| self.print_stats(report));
        (state.report, state.unfinished) = Default::default();
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// How long to wait for the next, if there is to be one.
    fn tick(&self, terminal: bool) -> Option<Duration> {
        let (mut state, elapsed, room) = (self.state(), self.0.start.elapsed(), self.room());
        if state.finished {
            return None;
        }
        let phase = state.current().and_then(Report::phase);
        if let Some((limit, name)) = self.overrun(elapsed, room).filter(|_| !state.is_sheltered) {
            state.clear_line();
            let is_no = state.last_words.as_ref().is_some_and(|words| words());
            let (phase, stage) = match phase.zip(state.current().and_then(Report::stage)) {
                _ if state.is_writing => ("writing", Stage::Writing),
                Some(current) => current,
                None => ("reading", Stage::Reading),
            };
            let mut figures = state.current().into_iter().flat_map(Report::figures);
            let step = figures.find(|figure| figure.0 == "hard step");
            let step = step.map(|(_, step)| format!(": {step}")).unwrap_or_default();
            self.print_last_stats(&mut state);
            say(&format!(
                "elco: {name} limit reached while {phase}{step}{}\n",
                advice(limit, stage, &self.0.common)
            ));
            std::process::exit(if is_no { 1 } else { exit_code(LIMIT_REACHED).into() });
        }
        // No line while reading, since somebody may be typing the input.
        if let Some(phase) =
            phase.filter(|_| terminal && elapsed > QUIET_START && !state.is_writing)
        {
            let figures = Vec::from_iter(state.current().into_iter().flat_map(Report::figures));
            let open = state.open.as_ref().map(|names| names()).unwrap_or_default();
            let line = state.line.get_or_insert_with(progress::start);
            line.set_message(progress::text(elapsed, phase, &figures, &open));
        }
        let lasts = |room| Duration::from_secs_f64(room as f64 / FASTEST_GROWTH);
        Some(room.map_or(TICK, lasts).clamp(SHORTEST_TICK, TICK))
    }

    /// The bytes that the process may still take before it is cut short.
    fn room(&self) -> Option<u64> {
        let (most, usage) = (self.0.common.max_memory?, memory_stats::memory_stats()?);
        Some(most.saturating_add(most / MEMORY_GRACE).saturating_sub(usage.physical_mem as u64))
    }

    /// The limit that is so far exceeded that the library is not about to stop by itself.
    fn overrun(&self, elapsed: Duration, room: Option<u64>) -> Option<(Limit, &'static str)> {
        if self.0.common.timeout.is_some_and(|timeout| elapsed > timeout.saturating_add(GRACE)) {
            return Some((Limit::Time, "time"));
        }
        (room == Some(0)).then_some((Limit::Memory, "memory"))
    }
}

//! Runs a job without the interpreter's lock, and stops it on Ctrl-C.
//!
//! Python handles signals only on its main thread, so a long job needs a thread of its own.
//! Starting one costs more than most jobs, so a job first gets a short try where it is.

use crate::errors::{exception, guarded};
use elco::{Cancel, Error, Limit, Options};
use pyo3::prelude::*;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Duration;

/// A hundred times the cost of a thread. A longer job loses this much.
const FIRST_TRY: Duration = Duration::from_millis(10);
const SIGNAL_POLL: Duration = Duration::from_millis(50);
/// What a main thread has.
const STACK: usize = 8 << 20;
/// So many bytes, or edges, are read or written in a few milliseconds.
pub const SHORT_INPUT: usize = 10_000;

/// Runs a `job` that keeps to the limits in its options.
pub fn run<T: Send + 'static>(
    py: Python,
    mut options: Options,
    job: impl Fn(&Options) -> elco::Result<T> + Send + Sync + 'static,
) -> PyResult<T> {
    let timeout = options.limits.timeout;
    options.limits.timeout = Some(timeout.map_or(FIRST_TRY, |timeout| timeout.min(FIRST_TRY)));
    match py.detach(|| guarded(|| job(&options))) {
        Err(Error::Limit(reached))
            if reached.limit == Limit::Time && timeout != options.limits.timeout =>
        {
            options.limits.timeout = timeout;
            run_once(py, options, job)
        }
        result => result.map_err(exception),
    }
}

/// The same without a short try, for a job that gives a part of its result after a limit.
pub fn run_once<T: Send + 'static>(
    py: Python,
    mut options: Options,
    job: impl FnOnce(&Options) -> elco::Result<T> + Send + 'static,
) -> PyResult<T> {
    run_whole(py, false, move |cancel| {
        options.limits.cancel = Some(cancel);
        job(&options)
    })
}

/// Runs `job` once. Ctrl-C raises the flag that it is given, and does not wait for it to end.
pub fn run_whole<T: Send + 'static>(
    py: Python,
    is_short: bool,
    job: impl FnOnce(Cancel) -> elco::Result<T> + Send + 'static,
) -> PyResult<T> {
    let cancel = Cancel::new();
    let flag = cancel.clone();
    if is_short {
        return py.detach(|| guarded(|| job(flag))).map_err(exception);
    }
    let (sender, receiver) = sync_channel(1);
    // Nobody listens after Ctrl-C.
    spawn(move || drop(sender.send(guarded(|| job(flag)))))?;
    let result = receive(py, &Mutex::new(receiver)).inspect_err(|_| cancel.cancel())?;
    result.expect("a guarded job sends its result").map_err(exception)
}

pub fn spawn(job: impl FnOnce() + Send + 'static) -> PyResult<()> {
    std::thread::Builder::new().name("elco".into()).stack_size(STACK).spawn(job)?;
    Ok(())
}

/// The next message, or `None` if the sender has ended. An error is what a signal's handler raised.
pub fn receive<T: Send>(py: Python, receiver: &Mutex<Receiver<T>>) -> PyResult<Option<T>> {
    loop {
        let wait = || receiver.lock().expect("waiting does not panic").recv_timeout(SIGNAL_POLL);
        match py.detach(wait) {
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            ended => return Ok(ended.ok()),
        }
    }
}

/// For the test that a panic is an exception, on the caller's thread and on another.
#[pyfunction]
pub fn panic_in_a_call(py: Python, is_short: bool) -> PyResult<()> {
    run_whole(py, is_short, |_| panic!("a panic on request"))
}

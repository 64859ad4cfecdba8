//! Streams of automata.
//!
//! A thread parses, and asks the caller for bytes. So only the caller touches the Python file,
//! and Ctrl-C ends both a read that blocks and a long parse.

use crate::automaton::Automaton;
use crate::calls::{receive, spawn};
use crate::errors::{exception, guarded};
use elco::{Cancel, Limits, Reader};
use pyo3::prelude::*;
use std::io::{self, Cursor, Read};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};

/// The automata that are parsed before anybody asks for them.
const AHEAD: usize = 8;

enum Event {
    NeedsBytes,
    Read(elco::Result<Automaton>),
}

/// An empty chunk ends the input.
struct Chunks {
    current: Cursor<Vec<u8>>,
    ended: bool,
    requests: SyncSender<Event>,
    replies: Receiver<Vec<u8>>,
}

impl Read for Chunks {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.ended && self.current.position() == self.current.get_ref().len() as u64 {
            // Both fail only after the stream was dropped.
            let reply =
                self.requests.send(Event::NeedsBytes).ok().and_then(|()| self.replies.recv().ok());
            self.current = Cursor::new(reply.ok_or(io::ErrorKind::BrokenPipe)?);
            self.ended = self.current.get_ref().is_empty();
        }
        self.current.read(buffer)
    }
}

#[pyclass(frozen, module = "elco._native")]
pub struct Stream {
    events: Mutex<Receiver<Event>>,
    chunks: Sender<Vec<u8>>,
    cancel: Cancel,
}

#[pymethods]
impl Stream {
    #[new]
    fn new() -> PyResult<Self> {
        let ((sender, events), (chunks, replies)) = (sync_channel(AHEAD), channel());
        let (mut limits, cancel) = (Limits::default(), Cancel::new());
        limits.cancel = Some(cancel.clone());
        let source =
            Chunks { current: Cursor::default(), ended: false, requests: sender.clone(), replies };
        spawn(move || {
            let mut reader = Reader::with_limits(source, limits);
            while let Some(read) = guarded(|| reader.next().transpose()).transpose() {
                let failed = read.is_err();
                if sender.send(Event::Read(read.map(Automaton::from))).is_err() || failed {
                    break;
                }
            }
        })?;
        Ok(Self { events: Mutex::new(events), chunks, cancel })
    }

    /// The next automaton. `read()` gives more bytes, or none at the end.
    fn next(&self, read: &Bound<PyAny>) -> PyResult<Option<Automaton>> {
        loop {
            match receive(read.py(), &self.events)? {
                None => return Ok(None),
                Some(Event::Read(read)) => return read.map(Some).map_err(exception),
                // If the thread has ended, the next turn tells.
                Some(Event::NeedsBytes) => {
                    drop(self.chunks.send(read.call0()?.extract::<&[u8]>()?.to_vec()))
                }
            }
        }
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}

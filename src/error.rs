//! What can go wrong, as values.

use std::fmt;

/// The result of every fallible operation of this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Why an operation gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is not a valid automaton, circuit or word.
    #[error(transparent)]
    Parse(#[from] ParseError),
    /// A limit was reached, or the operation was cancelled.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// The arguments do not fit together, such as `age` with the symbolic engine.
    #[error("{0}")]
    Usage(String),
    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// elco checked its own answer and found it wrong, so it gives none.
    #[error("internal error, please report it with the input: {0}")]
    Internal(String),
}

/// A fault in a text, and its place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct ParseError {
    /// The line, from 1.
    pub line: usize,
    /// The character in the line, from 1.
    pub column: usize,
    /// Which automaton of a stream, from 1. `None` for a word or a circuit.
    pub automaton: Option<usize>,
    /// The cause.
    pub message: String,
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: ", self.line, self.column)?;
        if let Some(number @ 2..) = self.automaton {
            write!(f, "automaton {number}: ")?;
        }
        f.write_str(&self.message)
    }
}

/// The limit that stopped an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::timeout`](crate::Limits::timeout).
    Time,
    /// [`Limits::max_memory`](crate::Limits::max_memory), or what the machine has.
    Memory,
    /// A fixed bound on a size, such as the number of propositions.
    Size,
    /// [`Cancel::cancel`](crate::Cancel::cancel) was called.
    Cancelled,
    /// There is no counterexample within [`Given::with_depth`](crate::Given::with_depth).
    Depth,
}

/// The kind of work that an operation is at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Reading an automaton or a word.
    Reading,
    /// Analysing, reducing or encoding the inputs.
    Preparing,
    /// Going through the states of a result, one by one or as sets.
    Listing,
    /// Looking for a counterexample, or checking one.
    Searching,
    /// Making a result smaller.
    Reducing,
    /// Giving a result the acceptance or the number of colours that was asked for.
    Converting,
    /// Writing a result.
    Writing,
}

/// A limit, and where it was reached.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct LimitError {
    /// Which limit.
    pub limit: Limit,
    /// What elco was doing, for people to read.
    pub phase: &'static str,
    /// The same, for a program to act on.
    pub stage: Stage,
    /// More about the limit, or empty.
    pub detail: String,
}

impl fmt::Display for LimitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = match self.limit {
            Limit::Time => "time limit reached",
            Limit::Memory => "memory limit reached",
            Limit::Size => "size limit reached",
            Limit::Cancelled => "cancelled",
            Limit::Depth => return f.write_str("there is no counterexample within the depth"),
        };
        write!(f, "{what} while {}", self.phase)?;
        if !self.detail.is_empty() {
            write!(f, ": {}", self.detail)?;
        }
        Ok(())
    }
}

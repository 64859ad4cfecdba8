//! Errors inside a text, before their line and column are known.

use super::bytes::{One, Two};
use crate::error::{Error, Limit, LimitError, ParseError};
use crate::support::{Budget, Phase, Stop};

/// Boxed, so that the parsers' results stay in registers.
pub type Parsed<T> = Result<T, Box<Fault>>;

pub enum Fault {
    Invalid { offset: usize, message: String },
    TooLarge { offset: usize, message: String },
    Stopped(Stop),
}

pub fn invalid<T>(offset: usize, message: impl Into<String>) -> Parsed<T> {
    Err(Box::new(Fault::Invalid { offset, message: message.into() }))
}

pub fn too_large<T>(offset: usize, message: impl Into<String>) -> Parsed<T> {
    Err(Box::new(Fault::TooLarge { offset, message: message.into() }))
}

impl From<Stop> for Box<Fault> {
    fn from(stop: Stop) -> Self {
        Box::new(Fault::Stopped(stop))
    }
}

/// A place in the input. A line ends with LF, CR or both.
#[derive(Clone, Copy)]
pub struct Place {
    pub line: usize,
    pub column: usize,
    after_return: bool,
}

impl Place {
    pub const START: Self = Self { line: 1, column: 1, after_return: false };

    pub fn after(self, text: &[u8]) -> Self {
        let Some(last) = Two::new(b'\n', b'\r').rfind(text) else {
            let column = self.column + decode(text).chars().count();
            return Self { column, after_return: self.after_return && text.is_empty(), ..self };
        };
        let lone = |&at: &usize| text.get(at + 1) != Some(&b'\n');
        let returns = One::new(b'\r').iter(text).filter(lone).count();
        let counted = usize::from(self.after_return && text[0] == b'\n');
        let line =
            self.line + text.iter().filter(|&&byte| byte == b'\n').count() + returns - counted;
        Self { line, column: 1, after_return: text[last] == b'\r' }.after(&text[last + 1..])
    }
}

impl Fault {
    /// The public error, for a fault in `text`, which begins at `start`.
    pub fn locate(
        self,
        text: &[u8],
        start: Place,
        automaton: Option<usize>,
        budget: &Budget,
    ) -> Error {
        let place = |offset: usize, message| {
            let Place { line, column, .. } = start.after(&text[..offset.min(text.len())]);
            ParseError { line, column, automaton, message }
        };
        match self {
            Self::Invalid { offset, message } => place(offset, message).into(),
            Self::TooLarge { offset, message } => {
                let detail = place(offset, message).to_string();
                LimitError::new(Limit::Size, Phase::Reading, detail).into()
            }
            Self::Stopped(stop) => budget.explain(stop),
        }
    }
}

/// UTF-8 where the bytes are that, and otherwise Latin-1.
pub fn decode(bytes: &[u8]) -> std::borrow::Cow<'_, str> {
    match std::str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => bytes.iter().map(|&byte| char::from(byte)).collect(),
    }
}

/// The start of `bytes`, fit to quote in a message.
pub fn excerpt(bytes: &[u8]) -> String {
    const LONGEST: usize = 40;
    let text = decode(bytes);
    let shown = text.chars().take(LONGEST).map(|c| {
        match c.is_control() || !c.is_ascii() && !c.is_alphanumeric() {
            true => c.escape_default().to_string(),
            false => c.to_string(),
        }
    });
    shown.chain(text.chars().nth(LONGEST).map(|_| "...".to_owned())).collect()
}

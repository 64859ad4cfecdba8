//! Finds where an automaton ends, as its text arrives.

use crate::format::bytes::{Three, Two};
use crate::format::lexer::is_name_byte;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    End,
    Abort,
}

#[derive(Default)]
pub struct Splitter {
    scanned: usize,
    in_string: bool,
    open_comments: usize,
}

impl Splitter {
    /// The length of the automaton that begins `text`. Each call's `text` extends the last one's.
    pub fn find_end(&mut self, text: &[u8]) -> Option<(usize, Ending)> {
        loop {
            let rest = &text[self.scanned..];
            let next = if self.in_string {
                Two::new(b'"', b'\\').find(rest)
            } else if self.open_comments > 0 {
                Two::new(b'/', b'*').find(rest)
            } else {
                Three::new(b'"', b'/', b'-').find(rest)
            };
            self.scanned += next.unwrap_or(rest.len());
            self.scanned += match text[self.scanned..] {
                [] | [b'\\' | b'/' | b'*'] => return None,
                [b'"', ..] => {
                    self.in_string = !self.in_string;
                    1
                }
                [b'\\', ..] => 2,
                [b'/', b'*', ..] => {
                    self.open_comments += 1;
                    2
                }
                [b'*', b'/', ..] => {
                    self.open_comments -= 1;
                    2
                }
                [b'-', ..] if starts_token(&text[..self.scanned]) => {
                    let rest = &text[self.scanned..];
                    for (keyword, ending) in
                        [(&b"--END--"[..], Ending::End), (b"--ABORT--", Ending::Abort)]
                    {
                        if rest.starts_with(keyword) {
                            return Some((self.scanned + keyword.len(), ending));
                        }
                        if keyword.starts_with(rest) {
                            return None;
                        }
                    }
                    1
                }
                _ => 1,
            };
        }
    }
}

/// Whether a `-` after `before` is outside any name: `x--ABORT--` is an identifier.
fn starts_token(before: &[u8]) -> bool {
    let number = before.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    let before = &before[..before.len() - number];
    before.ends_with(b"--BODY--")
        || !before.last().is_some_and(|&byte| is_name_byte(byte) || byte == b'@')
}

//! The tokens of HOA, which words share.

use crate::format::fault::{Parsed, decode, excerpt, invalid};

pub struct Lexer<'t> {
    pub text: &'t [u8],
    pub position: usize,
    /// Whether `&&` and `||` are operators too, as in words.
    pub doubled_operators: bool,
}

/// The dot is from version 1.1, where tools put their names before their headers.
pub fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.')
}

/// `text` as a string that [`Lexer::string`] reads back.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t [u8]) -> Self {
        Self { text, position: 0, doubled_operators: false }
    }

    #[inline]
    pub fn rest(&self) -> &'t [u8] {
        &self.text[self.position..]
    }

    /// Moves to the next token and gives its first byte, or 0 at the end.
    #[inline]
    pub fn peek(&mut self) -> Parsed<u8> {
        loop {
            match self.text.get(self.position) {
                Some(b' ' | b'\n' | b'\t' | b'\r' | 0x0c) => self.position += 1,
                Some(b'/') if self.rest().starts_with(b"/*") => self.skip_comment()?,
                byte => return Ok(byte.copied().unwrap_or(0)),
            }
        }
    }

    #[cold]
    fn skip_comment(&mut self) -> Parsed<()> {
        let (start, mut depth) = (self.position, 0usize);
        loop {
            match self.rest() {
                [b'/', b'*', ..] => depth += 1,
                [b'*', b'/', ..] => depth -= 1,
                [] => return invalid(start, "this comment is never closed"),
                _ => {
                    self.position += 1;
                    continue;
                }
            }
            self.position += 2;
            if depth == 0 {
                return Ok(());
            }
        }
    }

    /// Also skips what joining files leaves behind: byte-order marks and DOS end-of-file bytes.
    pub fn skip_between_automata(&mut self) -> Parsed<()> {
        while self.accept_word(b"\xef\xbb\xbf")? || self.accept(0x1a)? {}
        Ok(())
    }

    /// The offset of the next token.
    #[inline]
    pub fn start(&mut self) -> Parsed<usize> {
        self.peek()?;
        Ok(self.position)
    }

    #[inline]
    pub fn accept(&mut self, byte: u8) -> Parsed<bool> {
        let found = self.peek()? == byte;
        self.position += usize::from(found);
        Ok(found)
    }

    #[inline]
    pub fn accept_operator(&mut self, byte: u8) -> Parsed<bool> {
        let found = self.accept(byte)?;
        self.position +=
            usize::from(found && self.doubled_operators && self.rest().first() == Some(&byte));
        Ok(found)
    }

    #[inline]
    pub fn accept_word(&mut self, word: &[u8]) -> Parsed<bool> {
        self.peek()?;
        let found = self.rest().starts_with(word);
        self.position += if found { word.len() } else { 0 };
        Ok(found)
    }

    #[inline]
    pub fn expect(&mut self, byte: u8, wanted: &str) -> Parsed<()> {
        if self.accept(byte)? { Ok(()) } else { self.unexpected(wanted) }
    }

    /// The error that the next token is not `wanted`.
    #[cold]
    pub fn unexpected<T>(&mut self, wanted: &str) -> Parsed<T> {
        let start = self.start()?;
        let token = self.rest().split(u8::is_ascii_whitespace).next().unwrap_or_default();
        match token {
            [] => invalid(start, format!("expected {wanted}, but the input ends here")),
            _ => invalid(start, format!("expected {wanted}, found `{}`", excerpt(token))),
        }
    }

    #[inline]
    pub fn integer(&mut self, wanted: &str) -> Parsed<u32> {
        if !self.peek()?.is_ascii_digit() {
            return self.unexpected(wanted);
        }
        let (start, mut value) = (self.position, 0u64);
        while let Some(digit @ b'0'..=b'9') = self.text.get(self.position) {
            value = (10 * value + u64::from(digit - b'0')).min(1 << 31);
            self.position += 1;
        }
        if value == 1 << 31 || self.text[start] == b'0' && self.position > start + 1 {
            let fault = if self.text[start] == b'0' {
                "has a leading zero"
            } else {
                "is too large: HOA's are below 2^31"
            };
            return invalid(
                start,
                format!("the number {} {fault}", excerpt(&self.text[start..self.position])),
            );
        }
        Ok(value as u32)
    }

    /// The bytes from here on that `allowed` accepts.
    pub fn take_while(&mut self, allowed: impl Fn(u8) -> bool) -> &'t [u8] {
        let rest = self.rest();
        let length = rest.iter().take_while(|&&byte| allowed(byte)).count();
        self.position += length;
        &rest[..length]
    }

    /// An identifier or a Boolean, if one is next.
    pub fn identifier(&mut self) -> Parsed<Option<&'t [u8]>> {
        let first = self.peek()?;
        Ok((first.is_ascii_alphabetic() || first == b'_').then(|| self.take_while(is_name_byte)))
    }

    /// A header's name, if one is next, without its colon.
    pub fn header_name(&mut self) -> Parsed<Option<&'t [u8]>> {
        let start = self.start()?;
        let name = self.identifier()?.filter(|_| self.rest().starts_with(b":"));
        self.position = if name.is_some() { self.position + 1 } else { start };
        Ok(name)
    }

    /// A quoted string, if one is next. A backslash makes the next character literal.
    #[inline]
    pub fn string(&mut self) -> Parsed<Option<String>> {
        if self.accept(b'"')? { self.rest_of_string().map(Some) } else { Ok(None) }
    }

    fn rest_of_string(&mut self) -> Parsed<String> {
        let (start, mut bytes) = (self.position - 1, Vec::new());
        loop {
            bytes.extend_from_slice(self.take_while(|byte| !matches!(byte, b'"' | b'\\' | b'\r')));
            let (byte, length) = match *self.rest() {
                [b'"', ..] => break,
                [b'\r', b'\n', ..] => (b'\n', 2),
                [b'\r', ..] => (b'\n', 1),
                [b'\\', b'\r', b'\n', ..] => (b'\n', 3),
                [b'\\', b'\r', ..] => (b'\n', 2),
                [b'\\', escaped, ..] => (escaped, 2),
                _ => return invalid(start, "this string is never closed"),
            };
            bytes.push(byte);
            self.position += length;
        }
        self.position += 1;
        Ok(String::from_utf8(bytes).unwrap_or_else(|error| decode(error.as_bytes()).into_owned()))
    }
}

//! Bytes in, text out: gzip, byte-order marks and UTF-16 end here.

use flate2::read::MultiGzDecoder;
use std::io::{self, Chain, Cursor, ErrorKind, Read};

type Rewound<R> = Chain<Cursor<Vec<u8>>, R>;

enum Source<R> {
    Unopened(R),
    Plain(Rewound<R>),
    Gzip(Box<MultiGzDecoder<Rewound<R>>>),
    Ended,
}

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    Unknown,
    /// UTF-8 or Latin-1, which differ only inside names and comments.
    Bytes,
    Utf16 {
        big_endian: bool,
    },
}

/// The text that has been read and not yet consumed.
pub struct Input<R> {
    source: Source<R>,
    encoding: Encoding,
    chunk: Vec<u8>,
    /// Bytes that wait for more before they can be decoded.
    undecoded: Vec<u8>,
    text: Vec<u8>,
    start: usize,
}

impl<R: Read> Input<R> {
    pub fn new(source: R) -> Self {
        let (source, chunk) = (Source::Unopened(source), vec![0; 1 << 13]);
        Self {
            source,
            encoding: Encoding::Unknown,
            chunk,
            undecoded: Vec::new(),
            text: Vec::new(),
            start: 0,
        }
    }

    pub fn text(&self) -> &[u8] {
        &self.text[self.start..]
    }

    pub fn consume(&mut self, bytes: usize) {
        self.start += bytes;
    }

    /// Reads some more, waiting no longer than for the first byte. False at the end.
    pub fn fill(&mut self) -> io::Result<bool> {
        self.text.drain(..std::mem::take(&mut self.start));
        let before = self.text.len();
        while self.text.len() == before {
            let read = match &mut self.source {
                Source::Plain(source) => source.read(&mut self.chunk),
                Source::Gzip(source) => {
                    source.read(&mut self.chunk).map_err(|error| match error.kind() {
                        ErrorKind::Interrupted => error,
                        kind => io::Error::new(
                            kind,
                            format!("the gzip data is damaged or cut short: {error}"),
                        ),
                    })
                }
                Source::Unopened(_) => {
                    self.open()?;
                    continue;
                }
                Source::Ended => return Ok(false),
            };
            match read {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                read => self.accept(read?)?,
            }
        }
        Ok(true)
    }

    fn open(&mut self) -> io::Result<()> {
        if let Source::Unopened(mut source) = std::mem::replace(&mut self.source, Source::Ended) {
            let mut magic = Vec::new();
            source.by_ref().take(2).read_to_end(&mut magic)?;
            let is_gzip = magic == [0x1f, 0x8b];
            let whole = Cursor::new(magic).chain(source);
            self.source = match is_gzip {
                true => Source::Gzip(inflate(whole)),
                false => Source::Plain(whole),
            };
        }
        Ok(())
    }

    fn accept(&mut self, count: usize) -> io::Result<()> {
        if count == 0 {
            self.source = Source::Ended;
        }
        let buffer =
            if self.encoding == Encoding::Bytes { &mut self.text } else { &mut self.undecoded };
        buffer.extend_from_slice(&self.chunk[..count]);
        if count == self.chunk.len() && count < 1 << 17 {
            self.chunk.resize(4 * count, 0);
        }
        if self.encoding == Encoding::Unknown && (count == 0 || self.undecoded.len() >= 4) {
            // The formats begin with ASCII, so UTF-16 shows even without its mark.
            let (encoding, mark) = match self.undecoded[..] {
                [0xef, 0xbb, 0xbf, ..] => (Encoding::Bytes, 3),
                [0xff, 0xfe, 0, 0, ..] => (Encoding::Bytes, 0),
                [0xff, 0xfe, ..] => (Encoding::Utf16 { big_endian: false }, 2),
                [0xfe, 0xff, ..] => (Encoding::Utf16 { big_endian: true }, 2),
                [1..=127, 0, 1..=255, 0, ..] => (Encoding::Utf16 { big_endian: false }, 0),
                [0, 1..=127, 0, 1..=255, ..] => (Encoding::Utf16 { big_endian: true }, 0),
                _ => (Encoding::Bytes, 0),
            };
            self.undecoded.drain(..mark);
            self.encoding = encoding;
        }
        match self.encoding {
            Encoding::Unknown => {}
            Encoding::Bytes => self.text.append(&mut self.undecoded),
            Encoding::Utf16 { big_endian } => self.transcode(big_endian, count == 0)?,
        }
        Ok(())
    }

    fn transcode(&mut self, big_endian: bool, at_end: bool) -> io::Result<()> {
        let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
        let mut units: Vec<u16> =
            self.undecoded.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
        units.pop_if(|last| (0xd800..0xdc00).contains(last));
        self.undecoded.drain(..2 * units.len());
        let text = String::from_utf16(&units).ok().filter(|_| !at_end || self.undecoded.is_empty());
        let damaged =
            || io::Error::new(ErrorKind::InvalidData, "the UTF-16 text is damaged or cut short");
        self.text.extend_from_slice(text.ok_or_else(damaged)?.as_bytes());
        Ok(())
    }
}

/// Kept apart, since the decoder is built on the stack and plain input should not touch those pages.
#[inline(never)]
fn inflate<R: Read>(source: R) -> Box<MultiGzDecoder<R>> {
    Box::new(MultiGzDecoder::new(source))
}

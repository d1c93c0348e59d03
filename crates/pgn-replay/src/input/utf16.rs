//! UTF-16 as UTF-8, also where it has been joined to files in other encodings.

use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

/// How many bytes decide whether another file begins.
const LOOKAHEAD: usize = 16;

/// The byte order of UTF-16 with no mark, known by the zeros of its ASCII.
pub fn unmarked(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [1..=127, 0, 1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// A mark alone is not enough in the middle of a file: `FF FE` is "яю" in Windows-1251.
fn wide_file_at(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xff, 0xfe, 1..=127, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}

fn is_other_file_at(bytes: &[u8], starts_line: bool) -> bool {
    let bytes = &bytes[..bytes.len().min(LOOKAHEAD)];
    let is_ascii = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let unspaced = bytes.trim_ascii_start();
    wide_file_at(unspaced).is_some()
        || matches!(
            unspaced,
            [] | [0xef, 0xbb, 0xbf] | [0xef, 0xbb, 0xbf, b'[' | b'\r' | b'\n', ..]
        )
        || unspaced.starts_with(b"[Event \"")
        || (starts_line
            && bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).iter().all(is_ascii))
}

pub struct Reader<R> {
    bytes: R,
    /// The byte order while in UTF-16.
    wide: Option<&'static Encoding>,
    starts_line: bool,
    raw: Vec<u8>,
    converted: io::Cursor<Vec<u8>>,
    /// How the input ended, held back until all before it has been given out.
    end: Option<io::Result<usize>>,
}

impl<R: Read> Reader<R> {
    pub fn new(bytes: R, wide: Option<&'static Encoding>) -> Self {
        Self {
            bytes,
            wide,
            starts_line: false,
            raw: Vec::new(),
            converted: Default::default(),
            end: None,
        }
    }

    /// Converts all of `raw` but a tail that the next bytes may give another meaning.
    fn convert(&mut self) {
        let mut out = std::mem::take(&mut self.converted).into_inner();
        out.clear();
        let end = self.raw.len().saturating_sub(if self.end.is_some() { 0 } else { LOOKAHEAD });
        let mut at = 0;
        while at < self.raw.len() {
            let rest = &self.raw[at..];
            let Some(order) = self.wide else {
                if at >= end && matches!(rest[0], 0xfe | 0xff) {
                    break;
                }
                self.wide = wide_file_at(rest);
                let narrow = 1 + memchr::memchr2(0xfe, 0xff, &rest[1..]).unwrap_or(rest.len() - 1);
                out.extend_from_slice(if self.wide.is_none() { &rest[..narrow] } else { &[] });
                at += if self.wide.is_none() { narrow } else { 2 };
                continue;
            };
            if at >= end {
                break;
            }
            if !rest.iter().take(2).any(|&byte| byte == 0)
                && is_other_file_at(rest, self.starts_line)
            {
                self.wide = None;
                continue;
            }
            let unit = if order == UTF_16LE { u16::from_le_bytes } else { u16::from_be_bytes };
            let mut characters =
                char::decode_utf16(rest.as_chunks().0.iter().map(|&pair| unit(pair)));
            let character =
                characters.next().and_then(Result::ok).unwrap_or(char::REPLACEMENT_CHARACTER);
            out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            self.starts_line = character == '\n';
            at += (2 * character.len_utf16()).min(rest.len());
        }
        self.raw.drain(..at);
        self.converted = io::Cursor::new(out);
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let len = self.converted.read(out)?;
            if len > 0 || out.is_empty() {
                return Ok(len);
            }
            if let Some(end) = &mut self.end {
                return std::mem::replace(end, Ok(0));
            }
            match self.bytes.read(out) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                end @ (Ok(0) | Err(_)) => self.end = Some(end),
                // Nearly all input passes here, with no copy.
                Ok(len)
                    if self.wide.is_none()
                        && self.raw.is_empty()
                        && memchr::memchr2(0xfe, 0xff, &out[..len]).is_none() =>
                {
                    return Ok(len);
                }
                Ok(len) => self.raw.extend_from_slice(&out[..len]),
            }
            self.convert();
        }
    }
}

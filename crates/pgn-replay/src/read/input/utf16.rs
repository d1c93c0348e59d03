//! Detects UTF-16 and converts it to UTF-8, even where it is concatenated with files in other
//! encodings. All detection of UTF-16 lives in this file. It exists because released behaviour must
//! be kept, and it is closed to additions: fix its bugs, but add no new cases.

use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

/// How many bytes of lookahead are needed to decide whether another file begins.
const LOOKAHEAD: usize = 16;

/// The byte order of the text that starts with `head`, or `None` if the text is not UTF-16.
///
/// A byte-order mark decides first, and a UTF-8 mark rules UTF-16 out. Next come the zero bytes of
/// unmarked UTF-16, and last the encoding that the user has `named`.
pub fn byte_order(head: &[u8], named: Option<&'static Encoding>) -> Option<&'static Encoding> {
    let marked = Encoding::for_bom(head).map(|(encoding, _)| encoding);
    let encoding = marked.or_else(|| unmarked(head)).or(named)?;
    (encoding == UTF_16LE || encoding == UTF_16BE).then_some(encoding)
}

/// Detects UTF-16 that has no byte-order mark, by the zero bytes of its ASCII characters.
fn unmarked(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [1..=127, 0, 1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// The byte order, if a UTF-16 file starts here. An ASCII character must follow the byte-order
/// mark, since `FF FE` alone is also "яю" in Windows-1251.
fn utf16_file_at(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xff, 0xfe, 1..=127, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Whether the current UTF-16 file ends here, and another in any encoding begins.
fn is_other_file_at(bytes: &[u8], starts_line: bool) -> bool {
    let bytes = &bytes[..bytes.len().min(LOOKAHEAD)];
    let is_ascii = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let unspaced = bytes.trim_ascii_start();
    utf16_file_at(unspaced).is_some()
        || matches!(
            unspaced,
            [] | [0xef, 0xbb, 0xbf] | [0xef, 0xbb, 0xbf, b'[' | b'\r' | b'\n', ..]
        )
        || unspaced.starts_with(b"[Event \"")
        || (starts_line
            && bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).iter().all(is_ascii))
}

/// A reader that converts the UTF-16 stretches of its input to UTF-8, and passes all other bytes
/// through unchanged.
pub struct Utf16Reader<R> {
    bytes: R,
    /// The byte order of the current stretch of UTF-16, or `None` outside one.
    byte_order: Option<&'static Encoding>,
    /// Whether the last character that was converted was a line feed.
    starts_line: bool,
    raw: Vec<u8>,
    converted: io::Cursor<Vec<u8>>,
    /// The end of input or the error, held back until all the text before it has been returned.
    end: Option<io::Result<usize>>,
}

impl<R: Read> Utf16Reader<R> {
    pub fn new(bytes: R, byte_order: Option<&'static Encoding>) -> Self {
        Self {
            bytes,
            byte_order,
            starts_line: false,
            raw: Vec::new(),
            converted: Default::default(),
            end: None,
        }
    }

    /// Converts `raw`, except for a tail whose meaning depends on bytes that are yet to be read.
    fn convert(&mut self) {
        let mut out = std::mem::take(&mut self.converted).into_inner();
        out.clear();
        let end = self.raw.len().saturating_sub(if self.end.is_some() { 0 } else { LOOKAHEAD });
        let mut at = 0;
        while at < self.raw.len() {
            let rest = &self.raw[at..];
            let Some(order) = self.byte_order else {
                // Outside UTF-16, copy the bytes up to the next one that could start a byte-order
                // mark. If a UTF-16 file starts here, skip its mark instead.
                if at >= end && matches!(rest[0], 0xfe | 0xff) {
                    break;
                }
                self.byte_order = utf16_file_at(rest);
                let len = 1 + memchr::memchr2(0xfe, 0xff, &rest[1..]).unwrap_or(rest.len() - 1);
                out.extend_from_slice(if self.byte_order.is_none() { &rest[..len] } else { &[] });
                at += if self.byte_order.is_none() { len } else { 2 };
                continue;
            };
            if at >= end {
                break;
            }
            if !rest.iter().take(2).any(|&byte| byte == 0)
                && is_other_file_at(rest, self.starts_line)
            {
                self.byte_order = None;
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

impl<R: Read> Read for Utf16Reader<R> {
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
                // The fast path, which nearly all input takes: no UTF-16 is in sight, so the bytes
                // are returned without a copy.
                Ok(len)
                    if self.byte_order.is_none()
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

#[cfg(test)]
mod tests {
    use super::*;

    const GAME: &str = "[Event \"Réti ♘ 😀\"]\n\n1. Nf3 *\n";

    fn encode(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(unit).collect()
    }

    #[test]
    fn the_byte_order_is_detected_without_a_mark() {
        assert_eq!(unmarked(&encode(GAME, u16::to_le_bytes)), Some(UTF_16LE));
        assert_eq!(unmarked(&encode(GAME, u16::to_be_bytes)), Some(UTF_16BE));
        assert_eq!(unmarked(GAME.as_bytes()), None);
    }

    #[test]
    fn joined_files_are_converted_wherever_a_read_ends() {
        let marked = format!("\u{feff}{GAME}");
        let [little, big] = [u16::to_le_bytes, u16::to_be_bytes].map(|unit| encode(&marked, unit));
        // "яю" in Windows-1251 looks like a byte-order mark.
        let (utf8, legacy) = (GAME.as_bytes(), b"{\xff\xfe} *\n");
        let input = [utf8, &little, &big, utf8, legacy, &little].concat();
        let expected = [&utf8.repeat(4)[..], legacy, utf8].concat();
        for cut in 0..input.len() {
            let mut text = Vec::new();
            Utf16Reader::new(input[..cut].chain(&input[cut..]), None)
                .read_to_end(&mut text)
                .unwrap();
            assert_eq!(text, expected, "cut at {cut}");
        }
    }
}

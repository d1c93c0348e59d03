//! Finds where a JSON record ends, from its brackets and quotes alone. This runs on the reader's thread.

use std::ops::Range;
use std::sync::Arc;

use super::recover::{Context, Recovery, Resume, recover};
use crate::fault::FaultKind;
use crate::read::ReadOptions;
use crate::read::pgn::Padded;
use crate::read::records::TableFault;
use crate::read::records::syntax::{RawRecord, Scan};
use crate::read::text::space_len;

/// Brackets may nest as deeply as serde_json allows.
const MAX_DEPTH: usize = 128;
/// The most bytes of a record's first key that are compared.
const MAX_KEY_LEN: usize = 64;
const TOO_DEEP: &str = "the brackets nest too deep";
const BAD_QUOTE: &str = "a quote is missing, or is not escaped";
const NO_OBJECT: &str = "the record is not an object";

#[derive(Default)]
pub struct JsonScanner {
    options: Arc<ReadOptions>,
    /// The arrays around the next record, the innermost last.
    arrays: Vec<Array>,
    /// Whether a `games` array has just ended, so that the rest of the object around it comes next.
    is_after_games: bool,
    /// How many bytes of white space the current line starts with. It is `None` once other text has come.
    indent: Option<usize>,
    /// The indentation of the last record, and the first key of the last whole one. After a broken
    /// record, these help to find the next one.
    record_indent: usize,
    first_key: Vec<u8>,
    /// Whether the last search for the next record may have passed over games.
    pub hides_games: bool,
}

#[derive(PartialEq)]
enum Array {
    Plain,
    Games,
}

/// How the scan of an object has ended.
pub enum ObjectEnd {
    /// It has `len` bytes. `plain` is the longest plain stretch of its string values.
    Closed {
        len: usize,
        plain: Range<usize>,
    },
    /// The object has a `games` array, whose first item may start at this offset.
    Games(usize),
    Broken(&'static str),
    Unfinished,
}

impl JsonScanner {
    pub fn new(options: &Arc<ReadOptions>) -> Self {
        Self { options: options.clone(), ..Self::default() }
    }

    pub fn is_in_array(&self) -> bool {
        !self.arrays.is_empty() || self.is_after_games
    }

    pub fn next(&mut self, text: &[u8], is_last: bool) -> Scan {
        if self.is_after_games {
            return match self.object(text, 0, is_last) {
                // The file is truncated after its last record, so no game is lost.
                Scan::Unfinished if is_last => Scan::Gap(text.len()),
                scan => scan,
            };
        }
        if let len @ 1.. = space_len(text) {
            let is_break = matches!(text[0], b'\n' | b'\r');
            self.indent = if is_break { Some(0) } else { self.indent.map(|indent| indent + len) };
            return Scan::Gap(len);
        }
        // Up to four bytes are needed to recognise `null` or a byte-order mark.
        if text.len() < 4 && !is_last && !b"[]{,".contains(&text[0]) {
            return Scan::Unfinished;
        }
        let scan = match text {
            [b'{', ..] => {
                self.record_indent = self.indent.unwrap_or(0);
                self.object(text, 1, is_last)
            }
            [b'[', ..] if self.arrays.len() < MAX_DEPTH => {
                self.arrays.push(Array::Plain);
                Scan::Gap(1)
            }
            [b']', ..] if !self.arrays.is_empty() => {
                self.is_after_games = self.arrays.pop() == Some(Array::Games);
                Scan::Gap(1)
            }
            [b',', ..] => Scan::Gap(1),
            [b'n', b'u', b'l', b'l', ..] => Scan::Gap(4),
            [b'"' | b'-' | b'0'..=b'9' | b't' | b'f', ..] if !self.arrays.is_empty() => {
                scalar(text)
            }
            _ => broken(NO_OBJECT),
        };
        if scan != Scan::Unfinished {
            self.indent = None;
        }
        scan
    }

    /// Scans an object from `at`, which is either just after its `{` or just after its `games` array.
    fn object(&mut self, text: &[u8], at: usize, is_last: bool) -> Scan {
        let is_record = !self.is_after_games;
        let may_be_line = self.arrays.is_empty();
        // An object that has moves is a record, even if it also has a field named `games`.
        let end = match object_end(text, at, may_be_line, true) {
            ObjectEnd::Games(len) if names_moves(&text[..len], &self.options) => {
                object_end(text, at, may_be_line, false)
            }
            end => end,
        };
        let end = match end {
            ObjectEnd::Closed { len, .. } if is_record && ends_in_comment(&text[..len]) => {
                match is_end_of_record(&text[len..], is_last) {
                    Some(true) => end,
                    Some(false) => ObjectEnd::Broken(BAD_QUOTE),
                    None => ObjectEnd::Unfinished,
                }
            }
            end => end,
        };
        let shows_key = match end {
            ObjectEnd::Closed { .. } => true,
            ObjectEnd::Broken(_) => self.first_key.is_empty(),
            ObjectEnd::Games(_) | ObjectEnd::Unfinished => false,
        };
        if is_record && shows_key {
            self.first_key.clear();
            self.first_key.extend_from_slice(first_key(text));
        }
        self.is_after_games &= matches!(end, ObjectEnd::Unfinished);
        match end {
            ObjectEnd::Closed { len, plain } if is_record => {
                Scan::Record(RawRecord { range: 0..len, moves: Some(plain), fault: None })
            }
            ObjectEnd::Closed { len, .. } if names_moves(&text[..len], &self.options) => {
                bad_record(len, "the object has moves of its own after its array of games")
            }
            ObjectEnd::Closed { len, .. } => Scan::Gap(len),
            ObjectEnd::Games(_) if self.arrays.len() >= MAX_DEPTH => broken(TOO_DEEP),
            ObjectEnd::Games(len) => {
                self.arrays.push(Array::Games);
                Scan::Gap(len)
            }
            ObjectEnd::Broken(why) => broken(why),
            ObjectEnd::Unfinished => Scan::Unfinished,
        }
    }

    /// Finds where the scan can go on after the broken record that `text` starts with.
    pub fn after_broken(&mut self, text: &[u8], is_last: bool) -> Option<usize> {
        self.is_after_games = false;
        let context = Context {
            options: &self.options,
            indent: self.record_indent,
            first_key: &self.first_key,
            is_in_array: !self.arrays.is_empty(),
        };
        let Recovery { resume, hides_games } = recover(text, is_last, context);
        self.hides_games = hides_games;
        self.indent = Some(self.record_indent);
        match resume {
            Some(Resume::At(at)) => return Some(at),
            Some(Resume::InGames(at)) => {
                if self.arrays.len() < MAX_DEPTH {
                    self.arrays.push(Array::Games);
                }
                return Some(at);
            }
            None => {}
        }
        // The closing brackets of the file are inside the broken record, so don't expect them again.
        let end = text.trim_ascii_end();
        if is_last && end.strip_suffix(b"}").unwrap_or(end).trim_ascii_end().ends_with(b"]") {
            self.arrays.clear();
        }
        None
    }
}

/// Whether this part of an object has the key of the moves.
pub fn names_moves(part: &[u8], options: &ReadOptions) -> bool {
    let text = String::from_utf8_lossy(part);
    let mut pieces = text.split('"').zip(text.split('"').skip(1));
    pieces.any(|(key, after)| {
        after.trim_start().starts_with(':') && options.moves_among(&[key]).is_some()
    })
}

/// Whether the last string of `record` has an open comment. A stray quote before the `}` of a
/// comment makes that brace look like the record's own.
fn ends_in_comment(record: &[u8]) -> bool {
    let Some(front) = record.strip_suffix(b"\"}") else { return false };
    memchr::memrchr2(b'{', b'}', front)
        .is_some_and(|brace| front[brace] == b'{' && first_key(&record[brace..]).is_empty())
}

/// Whether `after` can follow a record. Returns `None` if more text is needed to decide.
fn is_end_of_record(after: &[u8], is_last: bool) -> Option<bool> {
    let next = &after[after.iter().take_while(|&&byte| byte == b' ').count()..];
    match next {
        [b',' | b']' | b'\n' | b'\r', ..] | [b'{', b'"' | b'\n' | b'\r', ..] => Some(true),
        [] | [b'{'] => is_last.then_some(true),
        _ => Some(false),
    }
}

fn fault(why: &str) -> TableFault {
    TableFault::new(FaultKind::BadRecord, format!("bad JSON: {why}"))
}

fn broken(why: &str) -> Scan {
    Scan::Broken { from: 0, fault: fault(why) }
}

fn bad_record(len: usize, why: &str) -> Scan {
    Scan::Record(RawRecord { range: 0..len, moves: None, fault: Some(fault(why)) })
}

/// Rejects a string, a number or a Boolean that stands among the records of an array.
fn scalar(text: &[u8]) -> Scan {
    let end = match text[0] {
        b'"' => closing_quote(&Padded::new(text), 1).map(|(quote, _)| quote + 1),
        _ => text.iter().position(|byte| b",]\n{".contains(byte)).ok_or(ObjectEnd::Unfinished),
    };
    match end {
        Ok(len) => match text[len..].trim_ascii_start() {
            [] => Scan::Unfinished,
            [b',' | b']' | b'{', ..] => bad_record(len, NO_OBJECT),
            // It is a stray quote, or the first key of an object that has lost its `{`.
            _ => broken(NO_OBJECT),
        },
        Err(ObjectEnd::Unfinished) => Scan::Unfinished,
        Err(_) => broken(NO_OBJECT),
    }
}

/// The first key of the object that `text` starts with, with its quotes. It is empty unless a colon
/// follows it. A key that has lost its opening quote counts too.
pub fn first_key(text: &[u8]) -> &[u8] {
    let start = text[1..].trim_ascii_start();
    let mut rest = start.iter().take(MAX_KEY_LEN).skip(1);
    let Some(len) = rest.position(|byte| b"\"\\{}[]".contains(byte)) else { return &[] };
    let (key, after) = start.split_at(len + 2);
    if key.ends_with(b"\"") && after.trim_ascii_start().starts_with(b":") { key } else { &[] }
}

/// With `may_be_line`, the object may be one line of JSON Lines. It is then broken if the next line
/// starts another object.
pub fn object_end(
    text: &[u8],
    mut at: usize,
    mut may_be_line: bool,
    may_hold_games: bool,
) -> ObjectEnd {
    // A bit for each open bracket, the innermost lowest: 1 for an array.
    let mut arrays = 0_u128;
    let mut depth = 1;
    // The last byte that was not white space.
    let mut last = b'{';
    // Whether the last string was the object's key `games`.
    let mut is_games = false;
    // Whether the last string was a field's value, which no colon may follow.
    let mut is_value = false;
    let padded = Padded::new(text);
    let mut plain = 0..0;
    while let Some(&byte) = text.get(at) {
        at += 1;
        match byte {
            b'\n' if may_be_line => match text[at..] {
                [] | [b'{'] => return ObjectEnd::Unfinished,
                [b'{', b'"', ..] => {
                    return ObjectEnd::Broken("the line ends before its record does");
                }
                _ => may_be_line = false,
            },
            b' ' | b'\t' | b'\r' | b'\n' => {}
            _ if last == b'"'
                && !matches!(byte, b',' | b'}' | b']')
                && (byte != b':' || is_value) =>
            {
                return ObjectEnd::Broken(BAD_QUOTE);
            }
            b'"' => {
                let (quote, stretch) = match closing_quote(&padded, at) {
                    Ok(found) => found,
                    Err(end) => return end,
                };
                is_value = last == b':';
                if is_value && stretch.len() > plain.len() {
                    plain = stretch;
                }
                is_games = depth == 1 && text[at..quote].eq_ignore_ascii_case(b"games");
                at = quote + 1;
            }
            b'[' if may_hold_games && is_games && last == b':' => return ObjectEnd::Games(at),
            b'{' if !(last == b':' || (arrays & 1 == 1 && matches!(last, b'[' | b','))) => {
                return ObjectEnd::Broken("another record starts before this one ends");
            }
            b'{' | b'[' if depth == MAX_DEPTH => return ObjectEnd::Broken(TOO_DEEP),
            b'{' | b'[' => (arrays, depth) = (arrays << 1 | u128::from(byte == b'['), depth + 1),
            b'}' | b']' if (byte == b']') != (arrays & 1 == 1) => {
                return ObjectEnd::Broken("the brackets do not match");
            }
            b'}' if depth == 1 => return ObjectEnd::Closed { len: at, plain },
            b'}' | b']' => (arrays, depth) = (arrays >> 1, depth - 1),
            _ => {}
        }
        if !byte.is_ascii_whitespace() {
            last = byte;
        }
    }
    ObjectEnd::Unfinished
}

/// The quote that closes the string whose text starts at `at`, and the longest plain stretch of that
/// text. A plain stretch has no control character, and no escape but `\n` and `\"`, which any cell
/// that holds PGN has.
#[inline(always)]
fn closing_quote(padded: &Padded, mut at: usize) -> Result<(usize, Range<usize>), ObjectEnd> {
    let mut longest = 0..0;
    let mut start = at;
    loop {
        at = padded.find(at, b'"', b'\\');
        if let [b'\\', b'n' | b'"', ..] = padded.text[at..] {
            at += 2;
            continue;
        }
        if at > start + longest.len() {
            longest = start..at;
        }
        match padded.text[at..] {
            [b'"', ..] => return Ok((at, longest)),
            [] | [b'\\'] => return Err(ObjectEnd::Unfinished),
            [b'\n', ..] | [b'\\', b'\n', ..] => {
                return Err(ObjectEnd::Broken("the line ends inside a string"));
            }
            [first, ..] => at += 1 + usize::from(first == b'\\'),
        }
        // Four digits belong to a `\u`.
        start = if padded.text[at - 1] == b'u' { at + 4 } else { at };
    }
}

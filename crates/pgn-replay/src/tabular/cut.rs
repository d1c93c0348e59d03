//! Cutting a text format into chunks of whole records. Results never depend on where the cuts fall.

use std::{
    borrow::Cow,
    io::{self, Read},
    ops::{ControlFlow, Range},
    sync::Arc,
};

use encoding_rs::{Encoding, WINDOWS_1252};

use super::{
    Flaw, RecordBlock,
    games::GameWriter,
    reader::{ChunkSender, read_error},
};
use crate::{
    buffer::Buffer,
    fault::FaultKind,
    input::InputFormat,
    pgn::{MAX_GAME_BYTES, ends_with_result, text::LineCounter},
};

/// How much is kept of a record that is longer than the limit.
const KEPT_BYTES: usize = 1 << 20;
/// While the record after that is sought, so much text is kept in sight: enough to see the whole of its first line.
const MARGIN: usize = 1 << 20;

/// What a text starts with.
#[derive(Debug, PartialEq)]
pub enum Scan {
    /// So many bytes that hold no record.
    Gap(usize),
    Record(RawRecord),
    /// A record whose end is not known. The next one is sought after the offset `from`.
    Broken {
        from: usize,
        flaw: Flaw,
    },
    /// More text must decide.
    Unfinished,
    /// Nothing from here on can be read.
    Unreadable(Flaw),
}

#[derive(Debug, Default, PartialEq)]
pub struct RawRecord {
    pub range: Range<usize>,
    /// The end of its moves that the scan has found to need no parsing, counted from the record's start.
    pub moves: Option<Range<usize>>,
    /// Why it is rejected.
    pub flaw: Option<Flaw>,
}

/// What the reader's thread must know of a text format: where its records end.
pub trait Syntax {
    fn format(&self) -> InputFormat;

    /// With `is_last`, the input ends where `text` does.
    fn scan(&mut self, text: &[u8], is_last: bool) -> Scan;

    /// The first offset past `from` where a record seems to start. It ends a broken one.
    fn next_record(&mut self, text: &[u8], from: usize, is_last: bool) -> Option<usize>;

    /// Whether the input must not end between these two records.
    fn expects_more(&self) -> bool {
        false
    }

    fn parser(&self) -> Arc<dyn Parser>;
}

/// What a worker must know of it.
pub trait Parser: Send + Sync {
    /// A function that parses records of one chunk, and gives them to `games`.
    fn start(&self) -> Parse<'_>;
}

pub type Parse<'a> = Box<dyn FnMut(&Text, &mut GameWriter) -> Result<(), Flaw> + 'a>;

/// One record, decoded.
pub struct Text<'a> {
    pub all: &'a str,
    /// As [`RawRecord::moves`].
    pub moves: Option<Range<usize>>,
}

/// With no `encoding`, the text is UTF-8 if it is valid so, else Windows-1252.
pub fn decode<'a>(bytes: &'a [u8], encoding: Option<&'static Encoding>) -> Cow<'a, str> {
    let as_utf8 = || encoding_rs::UTF_8.decode_without_bom_handling_and_without_replacement(bytes);
    (encoding.is_none().then(as_utf8).flatten())
        .unwrap_or_else(|| encoding.unwrap_or(WINDOWS_1252).decode_without_bom_handling(bytes).0)
}

/// Gives all of `reader` to `out`, chunk by chunk.
pub fn cut(
    syntax: &mut dyn Syntax,
    reader: &mut dyn Read,
    encoding: Option<&'static Encoding>,
    out: ChunkSender,
) -> ControlFlow<()> {
    let text = out.reader.pool.take();
    Cutter { syntax, reader, encoding, out, text, at: 0, records: Vec::new(), end: None }.run()
}

struct Cutter<'a, 'o> {
    syntax: &'a mut dyn Syntax,
    reader: &'a mut dyn Read,
    encoding: Option<&'static Encoding>,
    out: ChunkSender<'o>,
    text: Buffer,
    /// How much of `text` is in `records`, or between them.
    at: usize,
    records: Vec<RawRecord>,
    /// How the input ended, once all of it is in `text`.
    end: Option<io::Result<()>>,
}

impl Cutter<'_, '_> {
    fn run(mut self) -> ControlFlow<()> {
        while self.at < self.text.len() || self.read_more()? {
            // A record is judged by no more than this, however much has been read.
            let window = &self.text[self.at..self.text.len().min(self.at + MAX_GAME_BYTES)];
            let is_full = window.len() == MAX_GAME_BYTES;
            match self.syntax.scan(window, !is_full && matches!(self.end, Some(Ok(())))) {
                Scan::Gap(len) => self.at += len,
                Scan::Record(record) => self.take(record),
                Scan::Broken { from, flaw } => self.take_broken(from, flaw)?,
                Scan::Unreadable(flaw) => return self.send(Some(flaw)),
                Scan::Unfinished if is_full => {
                    self.take_broken(0, over_limit(self.syntax.format()))?
                }
                Scan::Unfinished if self.end.is_some() => {
                    let title = self.syntax.format().title();
                    let message =
                        format!("the record is truncated: the {title} file breaks off in it");
                    self.take_broken(0, Flaw::new(FaultKind::Truncated, message))?
                }
                Scan::Unfinished => _ = self.read_more()?,
            }
            if self.at >= 2 * self.out.reader.chunk_bytes && self.at < self.text.len() {
                self.send(None)?;
            }
        }
        let unclosed = || self.syntax.expects_more().then(|| io::ErrorKind::UnexpectedEof.into());
        let error = self
            .end
            .as_mut()
            .and_then(|end| std::mem::replace(end, Ok(())).err())
            .or_else(unclosed);
        self.send(error.map(|error| read_error(self.syntax.format(), &error)))
    }

    fn take(&mut self, record: RawRecord) {
        let range = self.at..self.at + record.range.end;
        self.at = range.end;
        self.records.push(RawRecord { range, ..record });
    }

    fn take_broken(&mut self, mut from: usize, flaw: Flaw) -> ControlFlow<()> {
        let mut flaw = Some(flaw);
        loop {
            let (rest, is_last) = (&self.text[self.at..], self.end.is_some());
            let found =
                self.syntax.next_record(rest, from, is_last).or(is_last.then_some(rest.len()));
            let is_too_long =
                rest.len() > if flaw.is_some() { MAX_GAME_BYTES + MARGIN } else { 2 * MARGIN };
            if let Some(len) = found.or(is_too_long.then(|| rest.len() - MARGIN)) {
                if flaw.is_some() {
                    let kept = if len > MAX_GAME_BYTES { KEPT_BYTES } else { len };
                    self.records.push(RawRecord {
                        range: self.at..self.at + kept,
                        moves: None,
                        flaw: flaw.take(),
                    });
                }
                (self.at, from) = (self.at + len, 0);
            }
            if found.is_some() {
                return ControlFlow::Continue(());
            }
            self.read_more()?;
        }
    }

    /// Sends the records so far, and reads on. Returns whether there is text to scan.
    fn read_more(&mut self) -> ControlFlow<(), bool> {
        if self.end.is_none() {
            if self.at > 0 {
                self.send(None)?;
            }
            // Doubling keeps the time linear, though a long record is scanned anew each time.
            let len =
                self.text.len() + self.out.reader.chunk_bytes.max(self.text.len().min(4 * MARGIN));
            self.end = match self.text.fill_from(self.reader, len) {
                Ok(true) => None,
                ended => Some(ended.map(drop)),
            };
        }
        ControlFlow::Continue(self.at < self.text.len())
    }

    fn send(&mut self, flaw: Option<Flaw>) -> ControlFlow<()> {
        // A CR counts as a line only if no LF follows, so it goes with what does.
        let cut = self.at
            - self.text[..self.at].iter().rev().take(2).take_while(|&&byte| byte == b'\r').count();
        let mut rest = self.out.reader.pool.take();
        rest.extend(&self.text[cut..]);
        let is_at_end = |record: &RawRecord| record.range.end == self.text.len();
        let ends_input =
            matches!(self.end, Some(Ok(()))) && self.records.last().is_some_and(is_at_end);
        let mut text = std::mem::replace(&mut self.text, rest);
        text.truncate(cut);
        self.at -= cut;
        let mut records = std::mem::take(&mut self.records);
        records.iter_mut().for_each(|record| record.range.end = record.range.end.min(cut));
        let block = TextBlock {
            parser: self.syntax.parser(),
            format: self.syntax.format(),
            encoding: self.encoding,
            records,
            ends_input,
        };
        self.out.send(text, block, flaw)
    }
}

fn over_limit(format: InputFormat) -> Flaw {
    let hint = if format == InputFormat::Lines { "" } else { ", or a quote that is never closed" };
    let message =
        format!("the record has more text than the limit of {} MiB{hint}", MAX_GAME_BYTES >> 20);
    Flaw::new(FaultKind::OverLimit, message)
}

struct TextBlock {
    parser: Arc<dyn Parser>,
    format: InputFormat,
    encoding: Option<&'static Encoding>,
    records: Vec<RawRecord>,
    /// Whether the input ends with the last record, and no line break.
    ends_input: bool,
}

impl RecordBlock for TextBlock {
    fn write(&self, text: &[u8], games: &mut GameWriter) -> u64 {
        let (mut lines, mut parse) = (LineCounter::new(text, 0), self.parser.start());
        for RawRecord { range, moves, flaw } in &self.records {
            let bytes = &text[range.clone()];
            let all = decode(bytes, self.encoding);
            let moves = moves.clone().filter(|_| matches!(all, Cow::Borrowed(_)));
            games.start_record(lines.line_of(range.start));
            let parsed = flaw.clone().map_or_else(|| parse(&Text { all: &all, moves }, games), Err);
            match parsed {
                Err(flaw) => games.reject(&all, flaw),
                Ok(()) if self.ends_input && range.end == text.len() && may_be_cut(bytes) => {
                    let title = self.format.title();
                    let message =
                        format!("the {title} file ends with no line break; it may be truncated");
                    games.warn(Flaw::new(FaultKind::Truncated, message));
                }
                Ok(()) => {}
            }
        }
        lines.line_of(text.len())
    }
}

/// Whether nothing shows that a record with no line break after it is whole.
fn may_be_cut(record: &[u8]) -> bool {
    !matches!(record.last(), Some(b'"' | b'}' | b'#')) && !ends_with_result(record)
}

/// The length of the line breaks, byte-order marks and DOS end marks that `text` starts with.
pub fn line_breaks_len(text: &[u8]) -> usize {
    let mut rest = text;
    while let [b'\n' | b'\r' | 0x1a, after @ ..] | [0xef, 0xbb, 0xbf, after @ ..] = rest {
        rest = after;
    }
    text.len() - rest.len()
}

//! What a text format must provide: where its records end, and how they are parsed.

use std::{ops::Range, sync::Arc};

use super::{TableFault, games::GameBuilder};
use crate::read::input::InputFormat;

/// What a text starts with.
#[derive(Debug, PartialEq)]
pub enum Scan {
    /// So many bytes that hold no record.
    Gap(usize),
    Record(RawRecord),
    /// A record whose end is not known. The next one is sought after the offset `from`.
    Broken {
        from: usize,
        fault: TableFault,
    },
    /// More text must decide.
    Unfinished,
    /// Nothing from here on can be read.
    Unreadable(TableFault),
}

#[derive(Debug, Default, PartialEq)]
pub struct RawRecord {
    pub range: Range<usize>,
    /// The end of its moves that the scan has found to need no parsing, counted from the record's start.
    pub moves: Option<Range<usize>>,
    /// Why it is rejected.
    pub fault: Option<TableFault>,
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

    fn parser(&self) -> Arc<dyn RecordParser>;
}

/// What a worker must know of it.
pub trait RecordParser: Send + Sync {
    /// A function that parses records of one chunk, and gives them to `games`.
    fn start(&self) -> Parse<'_>;
}

pub type Parse<'a> = Box<dyn FnMut(&RecordText, &mut GameBuilder) -> Result<(), TableFault> + 'a>;

/// One record, decoded.
pub struct RecordText<'a> {
    pub all: &'a str,
    /// As [`RawRecord::moves`].
    pub moves: Option<Range<usize>>,
}

/// The length of the line breaks, byte-order marks and DOS end marks that `text` starts with.
pub fn line_breaks_len(text: &[u8]) -> usize {
    let mut rest = text;
    while let [b'\n' | b'\r' | 0x1a, after @ ..] | [0xef, 0xbb, 0xbf, after @ ..] = rest {
        rest = after;
    }
    text.len() - rest.len()
}

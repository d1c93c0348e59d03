//! The traits that a text format implements: [`Syntax`] finds where its records end, and
//! [`RecordParser`] splits them into cells.

use std::ops::Range;
use std::sync::Arc;

use super::TableFault;
use super::games::GameBuilder;
use crate::read::input::InputFormat;

/// What [`Syntax::scan`] has found at the start of a text.
#[derive(Debug, PartialEq)]
pub enum Scan {
    /// This many bytes hold no record, and can be skipped.
    Gap(usize),
    Record(RawRecord),
    /// A record whose end is not known. The next one is sought after the offset `from`.
    Broken {
        from: usize,
        fault: TableFault,
    },
    /// More text is needed to decide.
    Unfinished,
    /// Nothing from here on can be read.
    Unreadable(TableFault),
}

/// A record that has been found in the text, but not yet parsed.
#[derive(Debug, Default, PartialEq)]
pub struct RawRecord {
    pub range: Range<usize>,
    /// The last part of the record's moves, if the scan has found that it can be used without
    /// parsing. The range is counted from the record's start.
    pub moves: Option<Range<usize>>,
    /// Why the record is rejected, if the scan has found a fault in it.
    pub fault: Option<TableFault>,
}

/// Finds where the records of a text format end. This runs on the reader's thread.
pub trait Syntax {
    fn format(&self) -> InputFormat;

    /// Says what `text` starts with. `is_last` means that the input ends where `text` does.
    fn scan(&mut self, text: &[u8], is_last: bool) -> Scan;

    /// The first offset past `from` where a record seems to start. Reading resumes there after a
    /// broken record.
    fn next_record(&mut self, text: &[u8], from: usize, is_last: bool) -> Option<usize>;

    /// Whether the text that the last call of [`Self::next_record`] passed over may hold other games
    /// than the broken one.
    fn may_have_skipped_games(&self) -> bool {
        false
    }

    /// Whether the input would be truncated if it ended after the last record that was scanned, as
    /// it would be inside a JSON array.
    fn expects_more(&self) -> bool {
        false
    }

    fn parser(&self) -> Arc<dyn RecordParser>;
}

/// Splits the records of a text format into cells. This runs on a worker.
pub trait RecordParser: Send + Sync {
    /// Returns a function that parses one record and gives it to a [`GameBuilder`]. The function
    /// serves one chunk, so it can keep state from one record to the next.
    fn start(&self) -> Parse<'_>;
}

pub type Parse<'a> = Box<dyn FnMut(&RecordText, &mut GameBuilder) -> Result<(), TableFault> + 'a>;

/// One record, decoded.
pub struct RecordText<'a> {
    pub all: &'a str,
    /// The same range as [`RawRecord::moves`].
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

//! Reads games from tables: CSV, JSON, Parquet, Arrow and plain lines. One record is one game.
//!
//! On the reader's thread, [`detect()`] recognises a table, and [`TableReader`] cuts it into
//! [`TableChunk`]s. On a worker, each chunk's [`RecordBlock`] splits its records into cells and
//! hands them to a [`GameBuilder`], which builds `ParsedGame`s directly, with `fields/` to say what
//! each column means. To add an input format, name it in `read/input/format.rs` and
//! `options/choices.rs`, add it to `detect.rs`, and start it in this folder's `reader.rs`. A text
//! format implements the traits of `syntax.rs` (`lines.rs` is the smallest example). A binary
//! format can make Arrow batches, as Parquet does.

mod arrow;
mod as_pgn;
mod csv;
mod cutter;
mod detect;
mod fields;
mod games;
mod json;
mod lines;
#[cfg(feature = "parquet")]
mod parquet;
mod reader;
mod syntax;
mod text_block;

use std::ops::ControlFlow;
use std::sync::Arc;

pub use as_pgn::{as_pgn, rejected_game};
pub use detect::detect;
pub use games::{GameBuilder, GameStore};
pub use reader::TableReader;

use super::ReadOptions;
use super::input::Source;
use crate::buffer::Buffer;
use crate::fault::{FaultKind, excerpt};

/// The names of the column with the moves, unless the user names one. The first of these that a
/// table has is used.
const MOVES_COLUMNS: [&str; 4] = ["pgn", "movetext", "moves", "an"];

impl ReadOptions {
    /// The index of the column with the moves. A name that matches exactly is preferred to one that
    /// differs in letter case.
    fn moves_among(&self, names: &[impl AsRef<str>]) -> Option<usize> {
        let find = |wanted: &str| {
            let names = || names.iter().map(|name| name.as_ref().trim());
            let lower = wanted.to_lowercase();
            (names().position(|name| name == wanted))
                .or_else(|| names().position(|name| name.to_lowercase() == lower))
        };
        match &self.moves_column {
            Some(name) => find(name.trim()),
            None => MOVES_COLUMNS.into_iter().find_map(find),
        }
    }

    /// The fault for a table in which [`Self::moves_among`] finds no column. It lists the columns.
    fn no_moves_among(&self, names: &[impl AsRef<str>]) -> TableFault {
        const LISTED: usize = 50;
        let mut listed: Vec<_> =
            names.iter().take(LISTED).map(|name| excerpt(name.as_ref())).collect();
        if names.len() > LISTED {
            listed.push("…".into());
        }
        let missing = match &self.moves_column {
            Some(name) => format!("the table has no column '{name}', which --moves-column names"),
            None => "the table has no column of moves; name one with --moves-column".into(),
        };
        let message = format!("{missing}. Its columns are: {}", listed.join(", "));
        TableFault::new(FaultKind::NoGames, message)
    }
}

/// What is wrong with a record or a table.
#[derive(Clone, Debug, PartialEq)]
pub struct TableFault {
    pub kind: FaultKind,
    pub message: String,
}

impl TableFault {
    fn new(kind: FaultKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }
}

/// The records of one chunk, not yet split into cells.
pub trait RecordBlock: Send {
    /// Gives each record to `games`. `text` is the chunk's text, which is empty for a binary
    /// format. Returns how many lines or rows the block covers.
    fn read(&self, text: &[u8], games: &mut GameBuilder) -> u64;
}

/// The parts of a chunk that only a table has.
pub struct TableChunk {
    pub records: Box<dyn RecordBlock>,
    /// The fault that prevents reading some or all of the records after these.
    pub fault: Option<TableFault>,
}

/// Sends a chunk to the workers. The arguments are its source, its text, its records, and whether
/// it is the first chunk of that source.
pub type SendRecords<'a> =
    &'a mut dyn FnMut(Arc<Source>, Buffer, TableChunk, bool) -> ControlFlow<()>;

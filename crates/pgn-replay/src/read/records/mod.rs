//! Reads games from tables: CSV, JSON, Parquet, Arrow and plain lines. One record is one game.
//! For `positions` it is a game with a `FEN` tag and no moves, and the input may be a list of FENs.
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
mod epd;
mod fields;
mod games;
mod json;
mod lines;
#[cfg(feature = "parquet")]
mod parquet;
mod positions;
mod reader;
mod syntax;
mod text_block;

use std::ops::ControlFlow;
use std::sync::Arc;

pub use as_pgn::{as_pgn, rejected_game};
pub use detect::detect;
pub use epd::COUNTER_OPERATIONS;
pub use fields::{MAX_NAME_LEN, key as column_key, tidied};
pub use games::{GameBuilder, GameStore};
pub use reader::TableReader;

use super::input::Source;
use crate::buffer::Buffer;
use crate::fault::FaultKind;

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

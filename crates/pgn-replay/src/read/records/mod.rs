//! Games in tables. Each format yields records, a record becomes tags and movetext, and from there it takes
//! the path that PGN takes.
//!
//! The reader's thread finds where records end ([`TableReader`]). A worker then parses the records of one
//! [`TableChunk`], and writes them as the chunk's PGN text.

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

use std::{ops::ControlFlow, sync::Arc};

pub use as_pgn::{as_pgn, rejected_game};
pub use detect::detect;
pub use games::{GameBuilder, GameStore};
pub use reader::TableReader;

use super::{ReadOptions, input::Source};
use crate::{
    buffer::Buffer,
    fault::{FaultKind, excerpt},
};

/// The columns that hold the moves, unless the user names one. The first there is counts.
const MOVES_COLUMNS: [&str; 4] = ["pgn", "movetext", "moves", "an"];

impl ReadOptions {
    /// The index of the column with the moves.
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

    /// What is wrong with a table for which [`Self::moves_among`] finds nothing.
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

/// Some records of a table, in the form that they were read in.
pub trait RecordBlock: Send {
    /// Gives each record to `games`. `text` is the chunk's. Returns how many lines or rows it has passed.
    fn read(&self, text: &[u8], games: &mut GameBuilder) -> u64;
}

/// What a chunk of a table has beside its text.
pub struct TableChunk {
    pub records: Box<dyn RecordBlock>,
    /// What has kept the records after these from being read.
    pub fault: Option<TableFault>,
}

/// Takes some records to the workers: their source, their text, the records themselves, and whether
/// they are the first of their source.
pub type SendRecords<'a> =
    &'a mut dyn FnMut(Arc<Source>, Buffer, TableChunk, bool) -> ControlFlow<()>;

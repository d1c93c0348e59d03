//! Cutting an input into chunks of whole games, which workers can then handle side by side.
//!
//! This folder decides every cut in PGN. `cuts.rs` says where a text may be cut. The [`Chunker`]
//! reads a file or a stream, cuts it at those places, and gives [`Chunk`]s. `shard/` uses the same
//! places to divide files among independent processes. Results never depend on where the cuts fall.
//! A table is cut between its records, by `records`, and becomes chunks too.

mod chunker;
mod cuts;
mod shard;

use std::io;
use std::ops::ControlFlow;
use std::sync::Arc;

pub use chunker::Chunker;
pub use shard::{Extent, Portion, Shard, ShardCutter, Share};

use super::input::{FileRange, Source};
use super::records::TableChunk;
use crate::buffer::{Buffer, BufferPool};
use crate::fault::FaultKind;

/// Large enough that handing a chunk from thread to thread costs little. The default table of a
/// chunk of Lichess's games still fits one batch, so the caller is woken only once for it.
pub const DEFAULT_BYTES: usize = 416 << 10;

/// Takes a chunk to the workers. It returns `Break` once the run has ended.
pub type SendChunk<'a> = &'a mut dyn FnMut(Chunk) -> ControlFlow<()>;

/// A run of whole games from one source.
#[derive(Default)]
pub struct Chunk {
    pub source: Arc<Source>,
    pub text: Buffer,
    /// The chunk's range in a plain file, until a worker has read it with [`Self::load`].
    unread: Option<FileRange>,
    /// The records of a table. It is `None` for PGN.
    pub table: Option<TableChunk>,
    pub content: Content,
    pub starts_source: bool,
    /// How the source ended, if this is its last chunk of PGN.
    pub end: Option<io::Result<()>>,
}

impl Chunk {
    pub fn of_table(source: Arc<Source>, text: Buffer, table: TableChunk, is_first: bool) -> Self {
        Self { source, text, table: Some(table), starts_source: is_first, ..Self::default() }
    }

    /// Reads the chunk's text from its file, unless the chunker has already done so.
    pub fn load(&mut self, pool: &BufferPool) -> io::Result<()> {
        let Some(unread) = self.unread.take() else { return Ok(()) };
        let len = (unread.range.end - unread.range.start) as usize;
        let mut text = unread.text();
        self.text = pool.take();
        // The range may hold UTF-16, which can grow as it is converted, so read until it ends.
        while self.text.fill_from(&mut text, self.text.len().max(len) + cuts::PROBES[0])? {}
        Ok(())
    }

    /// The fault to report if the source ends here with an error, or with no games. `lacks_games`
    /// says that the source has had text so far, but no game.
    pub fn fault_at_end(&self, lacks_games: bool) -> Option<(FaultKind, String)> {
        if let Some(table) = &self.table {
            return table.fault.clone().map(|fault| (fault.kind, fault.message));
        }
        match self.end.as_ref()? {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                let message = "the file is truncated; every whole game before the cut was read";
                Some((FaultKind::Truncated, message.into()))
            }
            Err(error) => Some((FaultKind::BadInput, format!("can't be read to its end: {error}"))),
            Ok(()) => {
                let message = "no games found; if it is not PGN, give --input-format";
                lacks_games.then(|| (FaultKind::NoGames, message.into()))
            }
        }
    }
}

/// What the text of a chunk holds.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Content {
    #[default]
    Games,
    /// The first part of a game, or of other text, that is longer than the limit for one game.
    Oversize { is_game: bool },
    /// A later part of such a text.
    Overflow { is_game: bool },
}

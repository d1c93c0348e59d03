//! What came before a chunk: the games and the lines that its own are counted on from.

use super::ordered::Turn;
use crate::read::{
    ParsedChunk,
    chunk::{Chunk, Content},
};

#[derive(Clone, Copy, Default)]
pub struct ChunkStart {
    /// The run's games in all the input. The other fields are about the chunk's own source.
    pub games: u64,
    pub lines: u64,
    /// The source's games so far, with those that are dealt to other shards.
    pub source_games: u64,
    pub has_text: bool,
}

impl ChunkStart {
    /// Waits for the earlier chunks. Returns the start of this chunk, and that of the next.
    /// It removes from `parsed` the entries that are dealt to other shards.
    pub fn advance(
        turn: Turn<Self>,
        chunk: &Chunk,
        parsed: &mut ParsedChunk,
    ) -> Option<(Self, Self)> {
        turn.update(|start| {
            if chunk.starts_source {
                *start = Self { games: start.games, ..Self::default() };
            }
            let before = *start;
            start.lines += parsed.lines;
            start.has_text |= !parsed.entries.is_empty() || chunk.content != Content::Games;
            start.count_entry(chunk, chunk.content == Content::Oversize { is_game: true });
            parsed.entries.retain(|entry| start.count_entry(chunk, entry.game().is_some()));
            (before, *start)
        })
    }

    /// Counts the next entry if it is a game. Returns whether the entry is this run's, and not another shard's.
    fn count_entry(&mut self, chunk: &Chunk, is_game: bool) -> bool {
        self.source_games += u64::from(is_game);
        let is_own = self.owns_last_game(chunk);
        self.games += u64::from(is_game && is_own);
        is_own
    }

    /// Text between games goes with the game before it, or else with the first.
    pub fn owns_last_game(&self, chunk: &Chunk) -> bool {
        chunk.source.deal.as_ref().is_none_or(|deal| deal.owns(self.source_games.saturating_sub(1)))
    }
}

//! Counts the games and lines before each chunk, so that a worker can number those of its own
//! chunk.

use super::ordered::Turn;
use crate::read::ParsedChunk;
use crate::read::chunk::{Chunk, Content};

#[derive(Clone, Copy, Default)]
pub struct ChunkStart {
    /// How many games the run has had in all inputs. The other fields cover only the chunk's own
    /// source.
    pub games: u64,
    pub lines: u64,
    /// How many games the source has had, including those that belong to other shards.
    pub source_games: u64,
    pub has_text: bool,
}

impl ChunkStart {
    /// Waits for the earlier chunks, and returns the counts before and after this chunk, or `None`
    /// if the run has ended. Entries that belong to other shards are removed from `parsed`.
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

    /// Counts the next entry if it is a game. Returns `false` if the entry belongs to another
    /// shard.
    fn count_entry(&mut self, chunk: &Chunk, is_game: bool) -> bool {
        self.source_games += u64::from(is_game);
        let is_own = self.owns_last_game(chunk);
        self.games += u64::from(is_game && is_own);
        is_own
    }

    /// Whether the last game that was counted belongs to this shard. Text between games goes with
    /// the game before it, and text at the start goes with the first game.
    pub fn owns_last_game(&self, chunk: &Chunk) -> bool {
        chunk.source.deal.as_ref().is_none_or(|deal| deal.owns(self.source_games.saturating_sub(1)))
    }
}

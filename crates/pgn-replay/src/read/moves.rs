//! Gives the moves of a [`ParsedGame`].

use fen_core::Color;

use super::ReadOptions;
use super::game::{Movetext, ParsedGame};
pub use super::pgn::lenient::unreadable;
pub use super::pgn::without_number;
use super::pgn::{MoveScanner, Notation, lenient};
use crate::fault::{ChunkFault, Warnings};
use crate::prefetch::prefetch;

/// What a reader of moves must know of the position that a game starts from.
#[derive(Clone, Copy)]
pub struct Start {
    pub mover: Color,
    pub is_variant: bool,
    /// Whether a tag gives the position. Only then may the move numbers start above 1.
    pub has_fen: bool,
}

/// Gives the moves of the games of one chunk. Moves are words in every format, so the same two
/// readers serve PGN and tables: a fast one for well-formed games, and a lenient one for all
/// others.
#[derive(Clone, Copy)]
pub struct MoveReader<'a> {
    pub options: &'a ReadOptions,
    scanner: &'a MoveScanner,
}

impl<'a> MoveReader<'a> {
    pub fn new(options: &'a ReadOptions, scanner: &'a MoveScanner) -> Self {
        Self { options, scanner }
    }

    /// Starts to load a game's tags, its moves and the start of its text, or all of its text if
    /// notes are wanted. The rows of earlier games have pushed those out of the cache since the scan.
    pub fn prefetch(&self, game: &ParsedGame) {
        prefetch(game.tags);
        let text = game.bytes(game.span);
        prefetch(if self.options.detail.notes { text } else { &text[..text.len().min(256)] });
        if let Some(scanned) = &game.scanned {
            self.scanner.prefetch(scanned);
        }
    }

    /// Fills `movetext`, or returns `false` if the game needs [`Self::read_leniently`].
    pub fn read_fast(&self, game: &ParsedGame, start: Start, movetext: &mut Movetext) -> bool {
        let Some(scanned) = &game.scanned else { return false };
        // The scan has checked the move numbers against each other, but not against the position.
        let is_whites_number = scanned.plies_before.is_multiple_of(2);
        let fits_mover = !scanned.has_numbers || is_whites_number == (start.mover == Color::White);
        let is_sound = fits_mover
            && !scanned.has_unknown_word
            && (start.has_fen || scanned.plies_before == 0)
            && self.options.letters.keep_english();
        if is_sound {
            self.scanner.copy_game(scanned, movetext);
        }
        is_sound
    }

    /// Fills `movetext` up to the fault that rejects the game, if there is one.
    pub fn read_leniently(
        &self,
        game: &ParsedGame,
        start: Start,
        movetext: &mut Movetext,
        warnings: &mut Warnings,
    ) -> Result<(), ChunkFault> {
        let ReadOptions { letters, detail, .. } = self.options;
        let context = lenient::Context {
            notation: Notation { letters, is_variant: start.is_variant },
            with_notes: detail.notes || detail.side_lines,
            first_mover: start.mover,
            has_fen: start.has_fen,
        };
        lenient::read(game, context, movetext, warnings)
    }
}

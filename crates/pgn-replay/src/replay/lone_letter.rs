//! Decides whether a letter before a square is a glyph or a piece, as in `3. Bb5 N a6`.
//!
//! The reader takes the letter for a glyph, so the pawn moves. That reading stands if the game can't
//! be played the other way, with the piece moving to the square.

use fen_core::Role;
use fen_core::variant::{Move, Position, San};

use super::{Node, Replay, in_position};
use crate::fault::{ChunkFault, FaultKind, excerpt};
use crate::read::game::{ItemKind, LoneLetter, ParsedGame};

/// How many later plies are tried with the other reading. The limit keeps the time linear.
const MOST_PLIES: usize = 1000;

impl Replay {
    /// Makes each letter of a side line that can be read both ways an unreadable word, which ends that
    /// line. Finding them takes a trial run, so the game must be played after this.
    pub(super) fn refuse_lone_letters_in_side_lines(&mut self, game: &ParsedGame, start: Position) {
        if self.movetext.lone_letters.is_empty() {
            return;
        }
        let earlier = std::mem::take(&mut self.warnings);
        _ = self.play_tree(game, start, true);
        self.warnings = earlier;
        for LoneLetter { role, span, item } in self.movetext.lone_letters.clone() {
            let ply = self.links.ply_of(item).filter(|&ply| self.plies[ply].variation > 0);
            if ply.is_some_and(|ply| self.playable_by_piece(ply, role).is_some()) {
                let before = self.movetext.items[..item].iter_mut().rev();
                for nag in before.take_while(|item| item.span == span) {
                    nag.kind = ItemKind::Unreadable;
                }
            }
        }
    }

    /// Ends the game at the first letter that can be read both ways. `ply_of` gives the ply that an
    /// item was played as.
    pub(super) fn check_lone_letters(
        &mut self,
        game: &ParsedGame,
        ply_of: fn(&Self, usize) -> Option<usize>,
    ) -> Result<(), ChunkFault> {
        let doubt = self.movetext.lone_letters.iter().find_map(|letter| {
            let ply = ply_of(self, letter.item).filter(|&ply| self.plies[ply].variation == 0)?;
            Some((letter.span, ply, self.playable_by_piece(ply, letter.role)?))
        });
        let Some((span, ply, other)) = doubt else { return Ok(()) };
        self.last = self.plies[ply].parent as usize;
        self.plies.truncate(ply);
        let letter = game.text(span);
        let message = format!(
            "{}: this may be a glyph, or the move {other} with a space in it",
            excerpt(&letter)
        );
        let fault = ChunkFault::new(span.start(), FaultKind::AmbiguousMove, message);
        Err(in_position(fault, &self.end().position))
    }

    /// The move of a `role` to the square of this ply's move, if the rest of the line can be played
    /// after it too.
    fn playable_by_piece(&self, ply: usize, role: Role) -> Option<San> {
        let Node { parent, variation, played, .. } = self.plies[ply];
        let mut position = self.plies[parent as usize].position;
        let Move::Piece { to, .. } = played?.coordinates else { return None };
        let other = position.play_san(fen_core::San::new(role, to).into()).ok()?.san;
        let later = self.plies[ply + 1..].iter().take(MOST_PLIES);
        let mut moves =
            later.filter(|node| node.variation == variation).filter_map(|node| node.played);
        // With the piece elsewhere, a move's SAN may need more of its origin, or name another piece.
        let is_playable = moves.all(|played| {
            position.play_san(played.san).is_ok() || position.play(played.coordinates).is_ok()
        });
        is_playable.then_some(other)
    }
}

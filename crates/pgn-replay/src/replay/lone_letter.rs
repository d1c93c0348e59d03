//! Decides whether a letter before a square is a glyph or a piece, as in `3. Bb5 N a6`.
//!
//! The reader takes the letter for a glyph, so the pawn moves. That reading stands if the game can't
//! be played the other way, with the piece moving to the square.

use fen_core::Role;
use fen_core::variant::{Move, San};

use super::{Node, Replay, in_position};
use crate::fault::{ChunkFault, FaultKind};
use crate::read::game::{LoneLetter, ParsedGame};

/// How many later plies are tried with the other reading. The limit keeps the time linear.
const MOST_PLIES: usize = 1000;

impl Replay {
    /// Ends the game at the first letter that can be read both ways. In a side line such a letter
    /// gets a warning. `ply_of` gives the ply that an item was played as.
    pub(super) fn check_lone_letters(
        &mut self,
        game: &ParsedGame,
        ply_of: fn(&Self, usize) -> Option<usize>,
    ) -> Result<(), ChunkFault> {
        for LoneLetter { role, span, item } in std::mem::take(&mut self.movetext.lone_letters) {
            let Some(ply) = ply_of(self, item) else { continue };
            let Some(other) = self.playable_by_piece(ply, role) else { continue };
            let Node { parent, variation, .. } = self.plies[ply];
            let letter = game.text(span);
            let message =
                format!("{letter}: this may be a glyph, or the move {other} with a space in it");
            let fault = ChunkFault::new(span.start(), FaultKind::AmbiguousMove, message);
            let fault = in_position(fault, &self.plies[parent as usize].position);
            if variation == 0 {
                self.plies.truncate(ply);
                self.last = parent as usize;
                return Err(fault);
            }
            let message = format!("in a side line: {}; it is read as a glyph", fault.message);
            self.warnings.push(ChunkFault::new(fault.at, FaultKind::BadSideLine, message));
        }
        Ok(())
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

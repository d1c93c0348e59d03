//! Applying a move to the text. This follows the paper's twelve steps, with the corrections that
//! castling and en passant need.

use core::hint::select_unpredictable;

use super::{castling::Castle, en_passant::EnPassant};
use crate::{
    Color, EnPassantMode, Fen, Move, MoveError, Role, Square, Wing,
    geometry::{between, pawn_neighbours, rank_mask, rare_targets},
    kernel::{Kernel, with_kernel},
    piece::color_of,
    shape::Traits,
};

/// A fully resolved move of one piece, which is any move on the board except castling. It holds
/// what steps 2 and 5 of the paper work out.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub color: Color,
    pub role: Role,
    pub from: Square,
    pub to: Square,
    pub promotion: Option<Role>,
    pub is_en_passant: bool,
}

impl Step {
    /// Checks that the move names a promotion piece if, and only if, a pawn reaches the last rank.
    #[inline(always)]
    pub fn check_promotion(&self) -> Result<(), MoveError> {
        let promotes = (self.role == Role::Pawn) & (self.to.rank() == (!self.color).home_rank());
        if !(promotes | self.promotion.is_some()) {
            return Ok(());
        }
        match self.promotion {
            None => Err(MoveError::MissingPromotion),
            Some(role) if promotes && role.is_promotion() => Ok(()),
            Some(_) => Err(MoveError::BadPromotion),
        }
    }
}

impl Fen {
    /// Plays a move without asking whether it is legal, or whose turn it is.
    ///
    /// Castling and en passant are recognised by their squares.
    ///
    /// # Errors
    ///
    /// No piece stands on the first square, a promotion is missing or out of place, or the king
    /// castles with no rook. The FEN is then unchanged.
    #[inline]
    pub fn play_unchecked(&mut self, coordinates: Move) -> Result<(), MoveError> {
        with_kernel!(self.options.path, |kernel| self.update(kernel, coordinates))
    }

    /// Plays moves as [`Fen::play_unchecked`] does, and calls `each` with the FEN after every move.
    ///
    /// This is faster than a loop, since the code path is chosen once.
    ///
    /// # Errors
    ///
    /// Returns the error of the first move that can't be played. The moves before it stay played.
    #[inline]
    pub fn play_all_unchecked(
        &mut self,
        moves: impl IntoIterator<Item = Move>,
        mut each: impl FnMut(&Self),
    ) -> Result<(), MoveError> {
        with_kernel!(self.options.path, |kernel| {
            for coordinates in moves {
                self.update(kernel, coordinates)?;
                each(self);
            }
            Ok(())
        })
    }

    /// Step 1: accept the FEN and the move.
    #[inline(always)]
    pub(crate) fn update(
        &mut self,
        kernel: impl Kernel,
        coordinates: Move,
    ) -> Result<(), MoveError> {
        // Step 2: separate the move into location, destination and promotion piece.
        let Move::Piece { from, to, promotion } = coordinates else {
            self.pass();
            return Ok(());
        };
        // Steps 3 and 5: find the segment, and the character in it.
        let letter = self.placement.letter_at(from);
        let role = Role::from_ascii(letter).ok_or(MoveError::EmptySquare(from))?;
        let special =
            rare_targets(role, from) & to.bit() | self.castling.watched & (from.bit() | to.bit());
        if special != 0 || self.en_passant.is_on(to) || promotion.is_some() {
            return self.update_special(color_of(letter), role, from, to, promotion);
        }
        self.move_piece(kernel, letter, from, to, role == Role::Pawn);
        Ok(())
    }

    /// Slow path for a move that may castle, promote, capture en passant or lose a castling right.
    #[cold]
    fn update_special(
        &mut self,
        color: Color,
        role: Role,
        from: Square,
        to: Square,
        promotion: Option<Role>,
    ) -> Result<(), MoveError> {
        let is_en_passant = self.en_passant(EnPassantMode::Adjacent) == Some(to)
            && (color, role) == (self.turn, Role::Pawn)
            && from.file() != to.file();
        let step = Step { color, role, from, to, promotion, is_en_passant };
        step.check_promotion()?;
        let castle = match self.castling_wing(color, from, to) {
            Some(wing) if role == Role::King => Some(self.trusted_castle(color, from, wing)?),
            _ => None,
        };
        with_kernel!(self.options.path, |kernel| match castle {
            Some(castle) => self.castle(kernel, color, castle),
            None => self.step(kernel, step),
        });
        Ok(())
    }

    /// Finds the rook for an unchecked castling move. Composed problems often state no castling
    /// rights, so a rook in the corner is accepted without one.
    fn trusted_castle(&self, color: Color, king: Square, wing: Wing) -> Result<Castle, MoveError> {
        if let Some(castle) = self.castle_by_right(king, wing) {
            return Ok(castle);
        }
        let rook = Square::at(if wing == Wing::King { 7 } else { 0 }, king.rank());
        if self.placement.letter_at(rook) != Role::Rook.letter(color) {
            return Err(MoveError::NoCastlingRight);
        }
        Ok(Castle { king, rook })
    }

    #[inline(always)]
    pub(crate) fn step(&mut self, kernel: impl Kernel, step: Step) {
        let Step { color, role, from, to, promotion, is_en_passant } = step;
        if is_en_passant {
            self.placement.lift(kernel, self.passed_pawn(to));
        }
        self.move_piece(
            kernel,
            promotion.unwrap_or(role).letter(color),
            from,
            to,
            role == Role::Pawn,
        );
        self.update_rights(color, role, from, to);
    }

    /// Step 10: a castling right is lost when its king or rook moves, or when its rook is captured.
    #[inline(always)]
    fn update_rights(&mut self, color: Color, role: Role, from: Square, to: Square) {
        let touched = from.bit() | to.bit();
        if self.castling.watched & touched != 0 {
            self.revoke_rights(
                touched | if role == Role::King { rank_mask(color.home_rank()) } else { 0 },
            );
        }
    }

    /// Steps 9 to 12 with no branch on the kind of move, for a legal move that an
    /// [`Editor`](crate::kernel::Editor) has made in the placement. Returns whether
    /// [`Fen::finish_rights_and_en_passant`] must follow, because the move may have changed the
    /// castling rights or allowed an en passant capture.
    #[inline(always)]
    pub(crate) fn finish_usual_move(
        &mut self,
        color: Color,
        traits: &Traits,
        from: Square,
        to: Square,
    ) -> bool {
        if !self.options.keep_counters {
            self.halfmove_clock = traits.if_quiet(self.halfmove_clock.saturating_add(1));
            self.move_number = self.move_number.saturating_add(color as u32);
        }
        self.turn = !color;
        // Only in a double step does a pawn pass over a square.
        let passed = traits.if_pawn(between(to, from));
        self.en_passant = EnPassant::with_no_taker(passed);
        let neighbours = pawn_neighbours(color, passed) & self.placement.occupied();
        let rights_touched = self.castling.watched & (from.bit() | to.bit());
        (neighbours | rights_touched) != 0
    }

    /// The rest of steps 10 and 11, after [`Fen::finish_usual_move`].
    #[inline(never)]
    pub(crate) fn finish_rights_and_en_passant(&mut self, role: Role, from: Square, to: Square) {
        self.update_rights(!self.turn, role, from, to);
        if let Some(passed) = self.en_passant(EnPassantMode::Always) {
            self.set_en_passant(passed);
        }
    }

    /// Moves one piece and ends the turn. These are the steps that every move of one piece needs.
    #[inline(always)]
    pub(crate) fn move_piece(
        &mut self,
        kernel: impl Kernel,
        letter: u8,
        from: Square,
        to: Square,
        is_pawn: bool,
    ) {
        let captures = self.placement.occupied() & to.bit() != 0;
        // Steps 4, 6 and 8: expand the location's segment, put a 1 for the piece, contract.
        self.placement.lift(kernel, from);
        // Steps 4, 7 and 8: the same for the destination, with the piece or its promotion.
        self.placement.put(kernel, to, letter);
        // Steps 9 and 12: switch the side to move, and update the counters.
        self.end_turn(is_pawn | captures);
        // Step 11: set the en passant square. The indexes of a double step differ only in the bit
        // of value 16, and the sum tests for that and for a pawn in one comparison.
        if (from.index() ^ to.index()) + 64 * usize::from(is_pawn) == 64 + 16 {
            let color = color_of(letter);
            let passed = from.halfway_to(to);
            if color != self.turn
                && to.rank() == 3 + color as u8
                && self.placement.occupied() & passed.bit() == 0
            {
                self.set_en_passant(passed);
            }
        }
    }

    #[inline(always)]
    pub(crate) fn castle(&mut self, kernel: impl Kernel, color: Color, castle: Castle) {
        let (king_to, rook_to) = castle.targets();
        // Both pieces are lifted first, because in Chess960 either may land where the other stood.
        self.placement.lift(kernel, castle.king);
        self.placement.lift(kernel, castle.rook);
        self.placement.put(kernel, king_to, Role::King.letter(color));
        self.placement.put(kernel, rook_to, Role::Rook.letter(color));
        self.pass();
        self.revoke_rights(rank_mask(color.home_rank()));
    }

    /// Ends a turn in which no pawn moved and nothing was taken.
    #[inline(always)]
    pub(crate) fn pass(&mut self) {
        self.end_turn(false);
    }

    #[inline(always)]
    fn end_turn(&mut self, resets_clock: bool) {
        if !self.options.keep_counters {
            let ticked = self.halfmove_clock.saturating_add(1);
            self.halfmove_clock = select_unpredictable(resets_clock, 0, ticked);
            self.move_number = self.move_number.saturating_add(self.turn as u32);
        }
        self.turn = !self.turn;
        self.en_passant = EnPassant::NONE;
    }

    pub(crate) fn revoke_rights(&mut self, rooks: u64) {
        self.set_castling_rooks(self.castling.rooks & !rooks);
    }
}

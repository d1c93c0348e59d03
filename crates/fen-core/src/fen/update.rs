//! The paper's twelve steps, with the corrections that castling and en passant need.

use core::hint::select_unpredictable;

use super::castling::Castle;
use crate::{
    Color, EnPassantMode, Fen, Move, MoveError, Role, Square, Wing,
    geometry::{BACK_RANKS, rank_mask},
    kernel::{Kernel, with_kernel},
    piece::color_of,
};

/// Any move but castling, once steps 2 and 5 have named its parts.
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
    /// Checks that a piece is named if, and only if, a pawn reaches the last rank.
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

    /// Step 1: accept the FEN and the move.
    #[inline(always)]
    fn update(&mut self, kernel: impl Kernel, coordinates: Move) -> Result<(), MoveError> {
        // Step 2: separate the move into location, destination and promotion piece.
        let Move::Piece { from, to, promotion } = coordinates else {
            self.pass();
            return Ok(());
        };
        // Steps 3 and 5: find the segment, and the character in it.
        let letter = self.placement.letter_at(from);
        let role = Role::from_ascii(letter).ok_or(MoveError::EmptySquare(from))?;
        let color = color_of(letter);
        let is_en_passant = self.en_passant(EnPassantMode::Adjacent) == Some(to)
            && letter == Role::Pawn.letter(self.turn)
            && from.file() != to.file();
        let step = Step { color, role, from, to, promotion, is_en_passant };
        step.check_promotion()?;

        // One test for both conditions keeps ordinary king moves from costing a branch.
        let may_castle = (role == Role::King) & (from.rank() == to.rank());
        if select_unpredictable(may_castle, to.bit() & BACK_RANKS, 0) != 0
            && let Some(wing) = self.castling_wing(color, from, to)
        {
            let castle = self.trusted_castle(color, from, wing)?;
            self.castle(kernel, color, castle);
            return Ok(());
        }
        let takes_king = self.placement.letter_at(to).eq_ignore_ascii_case(&b'k');
        self.step(kernel, step);
        if takes_king {
            self.set_castling_rooks(self.castling.rooks);
        }
        Ok(())
    }

    /// Compositions often state no rights, so a rook in the corner will do.
    fn trusted_castle(&self, color: Color, king: Square, wing: Wing) -> Result<Castle, MoveError> {
        let rook = Square::at(if wing == Wing::King { 7 } else { 0 }, king.rank());
        let in_corner = self.placement.letter_at(rook) == Role::Rook.letter(color);
        (self.castle_by_right(king, wing))
            .or(in_corner.then_some(Castle { king, rook }))
            .ok_or(MoveError::NoCastlingRight)
    }

    #[inline(always)]
    pub(crate) fn step(&mut self, kernel: impl Kernel, step: Step) {
        let Step { color, role, from, to, promotion, is_en_passant } = step;
        let is_pawn = role == Role::Pawn;
        let captures = self.placement.occupied & to.bit() != 0;
        // Steps 4, 6 and 8: expand the location's segment, put a 1 for the piece, contract.
        self.placement.lift(kernel, from);
        if is_en_passant {
            self.placement.lift(kernel, self.passed_pawn(to));
        }
        // Steps 4, 7 and 8: the same for the destination, with the piece or its promotion.
        self.placement.put(kernel, to, promotion.unwrap_or(role).letter(color));

        let passed = from.halfway_to(to);
        let is_double_step = is_pawn
            & (color == self.turn)
            & (from.index() ^ to.index() == 16)
            & (to.rank() == 3 + color as u8)
            & (self.placement.occupied & passed.bit() == 0);
        // Steps 9 and 12: invert the side to move, and count.
        self.end_turn(is_pawn | captures);
        // Step 10: rights go with a king or a rook that moves, and with a rook that is taken.
        let home = select_unpredictable(role == Role::King, rank_mask(color.home_rank()), 0);
        self.revoke_rights(from.bit() | to.bit() | home);
        // Step 11: the en passant square.
        self.set_en_passant(is_double_step, passed);
    }

    #[inline(always)]
    pub(crate) fn castle(&mut self, kernel: impl Kernel, color: Color, castle: Castle) {
        let (king_to, rook_to) = castle.targets();
        // In Chess960 either piece may land where the other stood.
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
        self.set_en_passant(false, Square::at(0, 0));
    }

    #[inline(always)]
    fn end_turn(&mut self, resets_clock: bool) {
        if !self.options.keep_counters {
            let ticked = self.halfmove_clock.saturating_add(1);
            self.halfmove_clock = select_unpredictable(resets_clock, 0, ticked);
            self.move_number = self.move_number.saturating_add(self.turn as u32);
        }
        self.turn = !self.turn;
    }

    #[inline(always)]
    fn revoke_rights(&mut self, touched: u64) {
        // In X-FEN a right's letter also changes when another rook comes or goes outside its own.
        let watched = if self.is_chess960() { u64::MAX } else { touched };
        if self.castling.rooks & watched != 0 {
            self.set_castling_rooks(self.castling.rooks & !touched);
        }
    }
}

//! The en passant field.

use crate::{
    EnPassantMode, Fen, Role, Square, Squares,
    attack::Army,
    geometry::attack_origins,
    kernel::{Finder, Kernel, with_kernel},
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct EnPassant {
    /// The index of the square that a pawn has just passed over, or 64 if there is none.
    index: u8,
    /// How many of the [`EnPassantMode`]s write the square, counted from the least strict: 0 for
    /// none, 1 for `Always` alone, 2 for `Adjacent` too, and 3 for all.
    modes: u8,
}

impl EnPassant {
    pub const NONE: Self = Self { index: 64, modes: 0 };

    /// The field after a pawn has passed over the square of this bit, if no pawn stands beside it.
    /// With no bit set there are 64 trailing zeros, which gives [`Self::NONE`].
    #[inline(always)]
    pub fn with_no_taker(passed: u64) -> Self {
        Self { index: passed.trailing_zeros() as u8, modes: u8::from(passed != 0) }
    }

    #[inline(always)]
    pub fn square(&self, mode: EnPassantMode) -> Option<Square> {
        (self.modes > mode as u8).then(|| Square::at(self.index, 0))
    }

    #[inline]
    pub fn mirror(self) -> Self {
        let square = self.square(EnPassantMode::Always);
        square.map_or(self, |square| Self { index: square.mirror().index() as u8, ..self })
    }

    /// Records whether the en passant capture is legal. Call this only when a pawn is in place to
    /// make the capture.
    pub fn with_legality(self, is_legal: bool) -> Self {
        let mode = if is_legal { EnPassantMode::Legal } else { EnPassantMode::Adjacent };
        Self { modes: mode as u8 + 1, ..self }
    }

    /// Whether a pawn has just passed over `square`.
    #[inline(always)]
    pub fn is_on(self, square: Square) -> bool {
        usize::from(self.index) == square.index()
    }
}

impl Fen {
    /// The square of the pawn that has just passed over `square`. An en passant capture by the side
    /// to move removes that pawn.
    #[inline]
    pub(crate) fn passed_pawn(&self, square: Square) -> Square {
        Square::at(square.file(), 4 - self.turn as u8)
    }

    /// Records that a pawn of the side not to move has just passed over `square`.
    #[inline(always)]
    pub(super) fn set_en_passant(&mut self, square: Square) {
        let has_neighbours =
            attack_origins(self.turn, Role::Pawn, square) & self.placement.occupied() != 0;
        let mode = if has_neighbours {
            self.strictest_en_passant_mode(square)
        } else {
            EnPassantMode::Always
        };
        self.en_passant = EnPassant { index: square.index() as u8, modes: mode as u8 + 1 };
    }

    #[inline(never)]
    fn strictest_en_passant_mode(&self, square: Square) -> EnPassantMode {
        with_kernel!(self.options.path, |kernel| {
            let finder = kernel.finder(&self.placement);
            let takers = finder.find(Role::Pawn.letter(self.turn))
                & attack_origins(self.turn, Role::Pawn, square);
            if takers == 0 {
                return EnPassantMode::Always;
            }
            let enemy = Army::find(&finder, !self.turn);
            // A composed problem may have any number of kings, and the capture must leave them all
            // safe.
            let kings = finder.find(Role::King.letter(self.turn));
            let occupied = self.placement.occupied();
            let taken = self.passed_pawn(square);
            let is_legal =
                |from| Squares(kings).all(|king| enemy.spares(king, occupied, from, square, taken));
            if Squares(takers).any(is_legal) {
                EnPassantMode::Legal
            } else {
                EnPassantMode::Adjacent
            }
        })
    }
}

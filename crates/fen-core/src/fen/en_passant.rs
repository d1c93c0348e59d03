//! The en passant field.

use crate::{
    EnPassantMode, Fen, Role, Square, Squares,
    attack::Army,
    geometry::attack_origins,
    kernel::{Finder, Kernel, with_kernel},
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct EnPassant {
    /// The index of the square, or one past the board.
    index: u8,
    /// How many of the modes, from the laxest on, write the square.
    modes: u8,
}

impl EnPassant {
    pub const NONE: Self = Self { index: 64, modes: 0 };

    #[inline(always)]
    pub fn square(self, mode: EnPassantMode) -> Option<Square> {
        (self.modes > mode as u8).then_some(Square::at(self.index, 0))
    }

    #[inline]
    pub fn mirror(self) -> Self {
        let square = self.square(EnPassantMode::Always);
        square.map_or(self, |square| Self { index: square.mirror().index() as u8, ..self })
    }

    /// For a square that an enemy pawn stands ready to take on: says whether it may.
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
    /// Where the pawn stands that passed `square`, and would be taken by the side to move.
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
            // A composition may have any number of kings.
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

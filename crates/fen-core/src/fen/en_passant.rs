//! The en passant field.

use crate::{
    EnPassantMode, Fen, Role, Square, Squares,
    attack::Army,
    geometry::attack_origins,
    kernel::{Finder, Kernel, with_kernel},
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct EnPassant {
    square: Square,
    /// The strictest mode in which the square is written.
    holds_up_to: Option<EnPassantMode>,
}

impl EnPassant {
    pub const NONE: Self = Self { square: Square::at(0, 0), holds_up_to: None };

    #[inline]
    pub fn square(self, mode: EnPassantMode) -> Option<Square> {
        (self.holds_up_to >= Some(mode)).then_some(self.square)
    }
}

impl Fen {
    /// Where the pawn stands that passed `square`, and would be taken by the side to move.
    #[inline]
    pub(crate) fn passed_pawn(&self, square: Square) -> Square {
        Square::at(square.file(), 4 - self.turn as u8)
    }

    /// Records whether a pawn of the side not to move has just `passed` over `square`.
    #[inline(always)]
    pub(super) fn set_en_passant(&mut self, passed: bool, square: Square) {
        let always = EnPassant { square, holds_up_to: Some(EnPassantMode::Always) };
        self.en_passant = core::hint::select_unpredictable(passed, always, EnPassant::NONE);
        let neighbours = attack_origins(self.turn, Role::Pawn, square) & self.placement.occupied;
        if core::hint::select_unpredictable(passed, neighbours, 0) != 0 {
            self.en_passant.holds_up_to = Some(self.strictest_en_passant_mode(square));
        }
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
            let (occupied, taken) = (self.placement.occupied, self.passed_pawn(square));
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

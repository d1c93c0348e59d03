//! A short cut for nine moves in ten. Whatever it is not sure of goes the long way.

use core::hint::select_unpredictable;

use crate::{
    Move, Played, Position, Role, San, Square,
    attack::{Army, unblocked_few, uncovers},
    fen::update::Step,
    geometry::{BACK_RANKS, on_lines, origins},
    kernel::{Finder, Kernel},
    san::{Form, UNSTATED},
    segment::EMPTY,
};

impl Position {
    /// Plays a legal move that is written canonically, that only one piece can make, and that
    /// does nothing special. Otherwise changes nothing.
    #[inline(always)]
    pub(super) fn play_usual(&mut self, kernel: impl Kernel, san: San) -> Option<Played> {
        let San {
            form: Form::Piece, role, file, rank: UNSTATED, capture, to, promotion: None, ..
        } = san
        else {
            return None;
        };
        let (us, is_pawn) = (self.fen.turn, role == Role::Pawn);
        let target = self.fen.placement.letter_at(to);
        // Two bits tell capitals, small letters and digits apart.
        let expected = select_unpredictable(capture, Role::Pawn.letter(!us), EMPTY);
        if (target ^ expected) & 0x60 != 0 || (is_pawn & capture) == (file == UNSTATED) {
            return None;
        }

        let letter = role.letter(us);
        let (from, gives_check) = {
            let finder = kernel.finder(&self.fen.placement);
            let occupied = self.fen.placement.occupied();
            let pieces = finder.find(letter)
                & origins(us, role, is_pawn & !capture, to)
                & on_lines(file, UNSTATED);
            let mover = unblocked_few(pieces, to, occupied);
            let special = self.fen.castling.watched & (mover | to.bit())
                | select_unpredictable(is_pawn, BACK_RANKS, 0) & to.bit();
            if !mover.is_power_of_two() || special != 0 {
                return None;
            }
            let (from, king) = (Square::first_of(mover), self.king(us));
            let is_safe = match self.in_check | (role == Role::King) {
                true => Army::find(&finder, !us).spares(king, occupied, from, to, to),
                false => !uncovers(&finder, !us, king, occupied, from, to),
            };
            if !is_safe {
                return None;
            }
            let step = Step { color: us, role, from, to, promotion: None, is_en_passant: false };
            self.kings[us as usize] = select_unpredictable(role == Role::King, to, king);
            (from, self.gives_check(&finder, step))
        };

        self.fen.move_piece(kernel, letter, from, to, is_pawn);
        self.in_check = gives_check;
        Some(Played {
            san: San { mark: self.check_mark(), ..san },
            coordinates: Move::Piece { from, to, promotion: None },
            role: Some(role),
            captured: Role::from_ascii(target),
            is_castle: false,
            is_en_passant: false,
        })
    }
}

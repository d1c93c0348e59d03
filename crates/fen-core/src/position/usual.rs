//! A short cut for all but one move in twenty. Whatever it is not sure of goes the long way.

use crate::{
    Color, Move, Played, Position, Role, San, Square, Squares,
    attack::{Army, unblocked, uncovers},
    fen::update::Step,
    geometry::{between, on_lines, usual_origins},
    kernel::{Finder, Kernel},
    piece::color_of,
    san::{Form, UNSTATED},
};

impl Position {
    /// Plays a legal move that is written canonically, that states no rank, and that
    /// does nothing special. Otherwise changes nothing.
    ///
    /// `us` is the side to move. Where it is a constant, so are the letters and the tables of that side.
    #[inline(always)]
    pub(crate) fn play_usual(
        &mut self,
        kernel: impl Kernel,
        us: Color,
        san: San,
    ) -> Option<Played> {
        let San {
            form: Form::Piece, role, file, rank: UNSTATED, capture, to, promotion: None, ..
        } = san
        else {
            return None;
        };
        let (is_pawn, occupied) = (role == Role::Pawn, self.fen.placement.occupied());
        let captured = if capture {
            let letter = self.fen.placement.letter_at(to);
            Some(Role::from_ascii(letter).filter(|_| color_of(letter) != us)?)
        } else if occupied & to.bit() == 0 {
            None
        } else {
            return None;
        };

        let letter = role.letter(us);
        let (from, gives_check) = {
            let finder = kernel.finder(&self.fen.placement);
            let mut mover = finder.find(letter) & usual_origins(us, role, capture, to);
            if (mover & mover.wrapping_sub(1) != 0) | (file != UNSTATED) | (is_pawn & capture) {
                mover = self.choose_mover(&finder, us, san, mover)?;
            }
            let (from, king) = (Square::first_of(mover), self.king(us));
            let hindrances =
                between(to, from) & occupied | self.fen.castling.watched & (mover | to.bit());
            if mover == 0 || hindrances != 0 {
                return None;
            }
            if self.in_check | (role == Role::King) {
                if !Army::find(&finder, !us).spares(king, occupied, from, to, to) {
                    return None;
                }
                self.kings[us as usize] = if role == Role::King { to } else { king };
            } else if uncovers(&finder, !us, king, occupied, from, to) {
                return None;
            }
            let step = Step { color: us, role, from, to, promotion: None, is_en_passant: false };
            (from, self.gives_check(&finder, step))
        };

        self.fen.move_piece(kernel, letter, from, to, is_pawn);
        self.in_check = gives_check;
        Some(Played {
            san: San { mark: self.check_mark(), ..san },
            coordinates: Move::Piece { from, to, promotion: None },
            role: Some(role),
            captured,
            is_castle: false,
            is_en_passant: false,
        })
    }

    /// The one of `pieces` that `san` means, if it states a file just where canonical SAN does.
    #[inline(always)]
    fn choose_mover(&self, finder: &impl Finder, us: Color, san: San, pieces: u64) -> Option<u64> {
        let occupied = self.fen.placement.occupied();
        let able = unblocked(pieces, san.to, occupied);
        let mover = able & on_lines(san.file, UNSTATED);
        let needs_file = match (san.role, Squares(able & !mover).next()) {
            (Role::Pawn, _) => san.capture,
            (_, None) => false,
            // The rival may be unable to move, and then no file is needed.
            (_, Some(rival))
                if self.in_check
                    || uncovers(finder, !us, self.king(us), occupied, rival, san.to) =>
            {
                return None;
            }
            (_, Some(_)) => true,
        };
        (mover.is_power_of_two() && needs_file == (san.file != UNSTATED)).then_some(mover)
    }
}

//! Fast path for about 95% of moves. It returns `None` for any move that it is not sure of, and the
//! caller then falls back to `play_any`.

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
    /// Plays `san` if it is legal, is written canonically and states no origin rank. It must also
    /// not castle, promote, capture en passant or touch a square that affects the castling rights.
    /// For any other move, returns `None` and leaves the position unchanged.
    ///
    /// `us` is the side to move. If the caller passes a constant, the compiler can resolve that
    /// side's letters and table addresses at compile time.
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

    /// Picks the one of `pieces` that `san` refers to, and returns its bit. Returns `None` unless
    /// `san` states a file exactly when canonical SAN would.
    #[inline(always)]
    fn choose_mover(&self, finder: &impl Finder, us: Color, san: San, pieces: u64) -> Option<u64> {
        let occupied = self.fen.placement.occupied();
        let able = unblocked(pieces, san.to, occupied);
        let mover = able & on_lines(san.file, UNSTATED);
        let needs_file = match (san.role, Squares(able & !mover).next()) {
            (Role::Pawn, _) => san.capture,
            (_, None) => false,
            // A check or a pin may stop the rival from moving, and then canonical SAN states no
            // file. The general code decides that case.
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

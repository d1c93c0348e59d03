//! Checking that a move is legal, and playing it.

use core::hint::select_unpredictable;

use crate::{
    Move, MoveError, Position, Role, San, Square, Squares, Wing,
    attack::{Army, unblocked, uncovers},
    fen::{
        resolve::{MoveKind, only_mover, stated_origin},
        update::Step,
    },
    geometry::{attack_origins, between},
    kernel::{Finder, Kernel, with_kernel},
    san::Form,
    shape::Shape,
    variant::Violation,
};

/// A move that has been played.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Played {
    /// Canonical SAN, with the true `+` or `#`.
    pub san: San,
    /// Castling is `e1g1`, but king takes rook in Chess960.
    pub coordinates: Move,
    /// The kind of piece that moved, or `None` for a null move.
    pub role: Option<Role>,
    /// What was taken.
    pub captured: Option<Role>,
    /// Whether the king castled.
    pub is_castle: bool,
    /// Whether a pawn was taken en passant.
    pub is_en_passant: bool,
}

impl Played {
    pub(crate) const NULL: Self = Self {
        san: San::NULL,
        coordinates: Move::Null,
        role: None,
        captured: None,
        is_castle: false,
        is_en_passant: false,
    };

    /// Describes a move of one piece, and rewrites `san` in canonical form with its check mark
    /// unchanged. `rivals` are the other pieces of the same kind that could legally go to the
    /// target square, and `on_target` is the piece that stood there.
    #[inline(always)]
    pub(crate) fn piece_move(san: San, step: Step, rivals: u64, on_target: Option<Role>) -> Self {
        let Step { role, from, to, promotion, is_en_passant, .. } = step;
        let captured = if is_en_passant { Some(Role::Pawn) } else { on_target };
        let capture = captured.is_some();
        let (file, rank) = stated_origin(step, rivals, capture);
        Self {
            san: San { form: Form::Piece, rank, shape: Shape::new(role, capture, file), ..san },
            coordinates: Move::Piece { from, to, promotion },
            role: Some(role),
            captured,
            is_castle: false,
            is_en_passant,
        }
    }

    /// Describes a castling move whose coordinates are `from` and `to`. It has no check mark yet.
    #[inline(always)]
    pub(crate) fn castle(wing: Wing, from: Square, to: Square) -> Self {
        Self {
            san: San::castle(wing),
            coordinates: Move::Piece { from, to, promotion: None },
            role: Some(Role::King),
            is_castle: true,
            ..Self::NULL
        }
    }

    /// The same move on the board of [`Position::mirror`].
    #[inline]
    #[must_use]
    pub fn mirror(self) -> Self {
        Self { san: self.san.mirror(), coordinates: self.coordinates.mirror(), ..self }
    }
}

impl Position {
    /// Plays a coordinate move. Castling may be the king's move or king takes rook.
    ///
    /// # Errors
    ///
    /// The move is illegal, which includes a null move while in check. The position is then
    /// unchanged.
    #[inline]
    pub fn play(&mut self, coordinates: Move) -> Result<Played, MoveError> {
        self.play_san(coordinates.into())
    }

    /// Plays a move in algebraic notation.
    ///
    /// # Errors
    ///
    /// The move is illegal or ambiguous, or is marked as a capture and takes nothing. The position
    /// is then unchanged.
    #[inline]
    pub fn play_san(&mut self, san: San) -> Result<Played, MoveError> {
        let played = with_kernel!(self.fen.options.path, |kernel| self.try_usual(kernel, &san));
        played.map_or_else(|| self.play_any(san), Ok)
    }

    /// The fast path, for a single move.
    #[inline(always)]
    pub(crate) fn try_usual(&mut self, kernel: impl Kernel, san: &San) -> Option<Played> {
        let mut editor = kernel.editor(&self.fen.placement);
        let mut played = self.play_usual(&mut editor, self.fen.turn, san)?.describe(san);
        played.san.mark = self.check_mark();
        Some(played)
    }

    /// The general code, which plays any legal move and reports why an illegal one is refused.
    #[cold]
    #[inline(never)]
    pub(super) fn play_any(&mut self, san: San) -> Result<Played, MoveError> {
        match self.fen.kind_of(san)? {
            MoveKind::Piece(san) => self.play_piece(san),
            MoveKind::Castle(wing) => self.play_castle(wing),
            MoveKind::Drop => Err(Violation::NoDrops.into()),
            MoveKind::Null if self.in_check => Err(MoveError::KingInCheck),
            MoveKind::Null => {
                self.fen.pass();
                Ok(Played::NULL)
            }
        }
    }

    fn play_castle(&mut self, wing: Wing) -> Result<Played, MoveError> {
        with_kernel!(self.fen.options.path, |kernel| {
            let us = self.fen.turn;
            let enemy = Army::find(&kernel.finder(&self.fen.placement), !us);
            let castle = self.legal_castle(&enemy, wing)?;
            let to = self.fen.castling_target(castle);
            self.fen.castle(kernel, us, castle);
            self.kings[us as usize] = castle.targets().0;
            // Castling empties squares only on the home rank. No diagonal continues past that rank,
            // so no bishop is uncovered, and only a rook or a queen can give check now.
            let straight = kernel
                .finder(&self.fen.placement)
                .either(Role::Rook.letter(us), Role::Queen.letter(us));
            let aiming = straight & attack_origins(us, Role::Rook, self.king(!us));
            self.in_check = unblocked(aiming, self.king(!us), self.fen.placement.occupied()) != 0;
            let mut played = Played::castle(wing, castle.king, to);
            played.san.mark = self.check_mark();
            Ok(played)
        })
    }

    fn play_piece(&mut self, san: San) -> Result<Played, MoveError> {
        with_kernel!(self.fen.options.path, |kernel| self.play_piece_on(kernel, san))
    }

    #[inline(always)]
    fn play_piece_on(&mut self, kernel: impl Kernel, san: San) -> Result<Played, MoveError> {
        let us = self.fen.turn;
        let on_target = Role::from_ascii(self.fen.placement.letter_at(san.to));
        let (step, rivals, gives_check) = {
            let finder = kernel.finder(&self.fen.placement);
            let (step, rivals) = self.resolve(&finder, san)?;
            (step, rivals, self.gives_check(&finder, step))
        };
        let Step { role, to, is_en_passant, .. } = step;

        self.fen.step(kernel, step);
        self.kings[us as usize] = select_unpredictable(role == Role::King, to, self.king(us));
        self.in_check = if is_en_passant {
            self.is_attacked(&kernel.finder(&self.fen.placement), !us)
        } else {
            gives_check
        };

        let san = San { mark: self.check_mark(), ..san };
        Ok(Played::piece_move(san, step, rivals, on_target))
    }

    /// Finds the one legal move that matches `san`. Also returns its rivals: the other pieces of
    /// the same kind that could legally move to the target, which canonical SAN must tell it from.
    #[inline(always)]
    fn resolve(&self, finder: &impl Finder, san: San) -> Result<(Step, u64), MoveError> {
        let San { to, promotion, .. } = san;
        let role = san.shape.role();
        let us = self.fen.turn;
        let (in_reach, is_en_passant) = self.fen.in_reach(san, finder.find(role.letter(us)), 0)?;
        let able = self.keeping_king_safe(finder, in_reach, to, is_en_passant);
        let from = only_mover(san, able)?.ok_or(MoveError::KingInCheck)?;
        let step = Step { color: us, role, from, to, promotion, is_en_passant };
        step.check_promotion()?;
        Ok((step, able & !from.bit()))
    }

    /// The subset of `pieces` that can move to `to` without leaving their king in check.
    #[inline(always)]
    fn keeping_king_safe(
        &self,
        finder: &impl Finder,
        pieces: u64,
        to: Square,
        is_en_passant: bool,
    ) -> u64 {
        let us = self.fen.turn;
        let occupied = self.fen.placement.occupied();
        let king = self.king(us);
        let mut able = 0;
        if self.in_check | is_en_passant | (pieces == king.bit()) {
            let enemy = Army::find(finder, !us);
            let taken = if is_en_passant { self.fen.passed_pawn(to) } else { to };
            for from in Squares(pieces) {
                able |= u64::from(enemy.spares(king, occupied, from, to, taken)) << from.index();
            }
        } else {
            // The king is neither in check nor moving, and the move is not en passant, so only a
            // pin can make it illegal.
            for from in Squares(pieces) {
                able |= u64::from(!uncovers(finder, !us, king, occupied, from, to)) << from.index();
            }
        }
        able
    }

    /// Whether `step`, which has not been played yet, gives check. This misses a line that an en
    /// passant capture opens by removing the captured pawn, so the caller must handle that case.
    #[inline(always)]
    pub(super) fn gives_check(&self, finder: &impl Finder, step: Step) -> bool {
        let Step { color, role, from, to, promotion, .. } = step;
        let king = self.king(!color);
        let occupied = self.fen.placement.occupied();
        let aims = attack_origins(color, promotion.unwrap_or(role), king) & to.bit() != 0;
        let is_clear = between(king, to) & occupied & !from.bit() == 0;
        (aims & is_clear) | uncovers(finder, color, king, occupied, from, to)
    }

    #[inline(always)]
    pub(super) fn check_mark(&self) -> u8 {
        match self.in_check {
            false => 0,
            true if self.has_legal_move() => b'+',
            true => b'#',
        }
    }
}

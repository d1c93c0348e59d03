//! Playing a move by a variant's rules.

use core::borrow::Borrow;

use super::{
    Move, Position, San, Variant, Violation,
    pieces::Pieces,
    rules::{VariantRules, with_rules},
};
use crate::{
    MoveError, Role, Square, Squares, Wing,
    fen::{
        resolve::{MoveKind, only_mover},
        update::Step,
    },
    geometry::{on_lines, rank_mask},
    kernel::{Kernel, with_kernel},
    san::UNSTATED,
};

/// A move that has been played, in any variant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Played {
    /// Canonical SAN. It has `#` after any move that gives the game a winner.
    pub san: San,
    /// Castling is `e1g1`, but king takes rook in Chess960.
    pub coordinates: Move,
    /// The kind of piece that moved or was dropped, or `None` for a null move.
    pub role: Option<Role>,
    /// The captured piece. Other pieces that explode in Atomic are not included.
    pub captured: Option<Role>,
    /// Whether the king castled.
    pub is_castle: bool,
    /// Whether a pawn was taken en passant.
    pub is_en_passant: bool,
}

impl Played {
    /// Converts to the type of standard chess. Returns `None` for a drop.
    #[inline]
    pub fn standard(self) -> Option<crate::Played> {
        let Self { san: San(san), coordinates, role, captured, is_castle, is_en_passant } = self;
        let coordinates = coordinates.standard()?;
        Some(crate::Played { san, coordinates, role, captured, is_castle, is_en_passant })
    }

    /// The same move on the board of [`Position::mirror`].
    #[inline]
    #[must_use]
    pub fn mirror(self) -> Self {
        Self { san: San(self.san.0.mirror()), coordinates: self.coordinates.mirror(), ..self }
    }
}

impl From<crate::Played> for Played {
    #[inline(always)]
    fn from(played: crate::Played) -> Self {
        let crate::Played { san, coordinates, role, captured, is_castle, is_en_passant } = played;
        let san = san.into();
        let coordinates = coordinates.into();
        Self { san, coordinates, role, captured, is_castle, is_en_passant }
    }
}

impl Position {
    /// Plays a coordinate move. Castling may be the king's move or king takes rook.
    ///
    /// # Errors
    ///
    /// The same as for [`Position::play_san`].
    #[inline]
    pub fn play(&mut self, coordinates: Move) -> Result<Played, MoveError> {
        self.play_san(coordinates.into())
    }

    /// Plays a move in algebraic notation.
    ///
    /// # Errors
    ///
    /// Any error of [`crate::Position::play_san`], or the move breaks a rule of the variant, or the
    /// game has already ended. The position is then unchanged.
    #[inline]
    pub fn play_san(&mut self, San(san): San) -> Result<Played, MoveError> {
        match self.variant() {
            Variant::Standard => self.chess.play_san(san).map(Played::from),
            _ => self.play_variant(san),
        }
    }

    /// Plays moves as [`Position::play_san`] does, and calls `each` with the position after every
    /// move. In standard chess this is faster than a loop.
    ///
    /// # Errors
    ///
    /// Returns the error of the first move that can't be played. The moves before it stay played.
    #[inline]
    pub fn play_all(
        &mut self,
        moves: impl IntoIterator<Item = San>,
        each: impl FnMut(&Self, Played),
    ) -> Result<(), MoveError> {
        self.play_each::<true, _>(moves.into_iter(), each)
    }

    /// The same as [`Position::play_all`], but in standard chess it is as fast as
    /// [`crate::Position::play_line`].
    ///
    /// # Errors
    ///
    /// The same as for [`crate::Position::play_line`].
    #[inline]
    pub fn play_line(
        &mut self,
        moves: &[San],
        mut each: impl FnMut(&Self, Played),
    ) -> Result<(), MoveError> {
        let Some((&last, moves)) = moves.split_last() else { return Ok(()) };
        self.play_each::<false, _>(moves.iter(), &mut each)?;
        let played = self.play_san(last)?;
        each(self, played);
        Ok(())
    }

    #[inline]
    fn play_each<const FINDS_MATES: bool, I: Iterator<Item: Borrow<San>>>(
        &mut self,
        moves: I,
        mut each: impl FnMut(&Self, Played),
    ) -> Result<(), MoveError> {
        if self.variant() == Variant::Standard {
            return crate::Position::play_each::<FINDS_MATES, _, _>(
                self,
                |position| &mut position.chess,
                moves,
                |san| &san.borrow().0,
                #[inline(always)]
                move |position, played| each(position, played.into()),
            );
        }
        for san in moves {
            let played = self.play_variant(san.borrow().0)?;
            each(self, played);
        }
        Ok(())
    }

    #[inline(never)]
    fn play_variant(&mut self, san: crate::San) -> Result<Played, MoveError> {
        with_rules!(self.variant(), R => {
            with_kernel!(self.board().options.path, |kernel| self.play_by::<R>(kernel, san))
        })
    }

    #[inline(always)]
    fn play_by<R: VariantRules>(
        &mut self,
        kernel: impl Kernel,
        san: crate::San,
    ) -> Result<Played, MoveError> {
        if let Some(end) = self.extras.end {
            return Err(Violation::GameOver(end.cause).into());
        }
        if R::HAS_STANDARD_STEPS
            && let Some(played) = self.chess.try_usual(kernel, &san)
        {
            let mut played = Played::from(played);
            R::record(self, played);
            self.settle::<R>(&Pieces::find(kernel, self.board()));
            // The fast path chose the check mark by the standard rules. Those don't know that the
            // variant may have ended the game, or that a drop can block what looks like mate.
            if self.extras.end.is_some() || played.san.0.mark == b'#' {
                played.san.0.mark = self.check_mark();
            }
            return Ok(played);
        }
        let before = Pieces::find(kernel, self.board());
        let mut played = match self.board().kind_of(san)? {
            MoveKind::Piece(san) => self.play_piece::<R>(kernel, &before, san)?,
            MoveKind::Castle(wing) => self.play_castle::<R>(kernel, &before, wing)?,
            MoveKind::Drop => self.play_drop::<R>(kernel, &before, san.shape.role(), san.to)?,
            MoveKind::Null if self.is_check() => return Err(MoveError::KingInCheck),
            MoveKind::Null => {
                self.chess.fen.pass();
                crate::Played::NULL.into()
            }
        };
        let after = Pieces::find(kernel, self.board());
        self.note_kings::<R>(&after);
        R::record(self, played);
        self.settle::<R>(&after);
        if played.role.is_some() {
            played.san.0.mark = self.check_mark();
        }
        Ok(played)
    }

    #[inline(always)]
    fn play_piece<R: VariantRules>(
        &mut self,
        kernel: impl Kernel,
        pieces: &Pieces,
        san: crate::San,
    ) -> Result<Played, MoveError> {
        let (step, rivals) = self.resolve::<R>(pieces, san)?;
        let fen = &mut self.chess.fen;
        let on_target = Role::from_ascii(fen.placement.letter_at(step.to));
        fen.step(kernel, step);

        let exploded = R::explosion(pieces, step) & fen.placement.occupied();
        for square in Squares(exploded) {
            fen.placement.lift(kernel, square);
        }
        if fen.castling.watched & exploded != 0 {
            fen.revoke_rights(exploded);
        }

        Ok(crate::Played::piece_move(san, step, rivals, on_target).into())
    }

    /// Finds the one legal move that matches `san`. Also returns its rivals: the other pieces of
    /// the same kind that could legally move to the target, which canonical SAN must tell it from.
    #[inline(always)]
    fn resolve<R: VariantRules>(
        &self,
        pieces: &Pieces,
        san: crate::San,
    ) -> Result<(Step, u64), MoveError> {
        let crate::San { to, promotion, .. } = san;
        let role = san.shape.role();
        let color = pieces.turn;
        let is_in_range = R::HAS_FIRST_RANK_PAWNS && to.rank().abs_diff(color.home_rank()) == 2;
        let first_rank = rank_mask(color.home_rank()) & on_lines(to.file(), UNSTATED);
        let more_origins = if is_in_range { first_rank } else { 0 };
        let (in_reach, is_en_passant) =
            self.board().in_reach(san, pieces.ours.of(role), more_origins)?;
        let step_from = |from| Step { color, role, from, to, promotion, is_en_passant };

        let mut able = 0;
        let mut refusal = MoveError::KingInCheck;
        for from in Squares(in_reach) {
            match R::check_step(pieces, step_from(from)) {
                Ok(()) => able |= from.bit(),
                Err(error) if on_lines(san.shape.file(), san.rank) & from.bit() != 0 => {
                    refusal = error
                }
                Err(_) => {}
            }
        }
        let step = step_from(only_mover(san, able)?.ok_or(refusal)?);
        if pieces.taken_by(step) == 0
            && let Some(square) = R::compulsory_capture(pieces)
        {
            return Err(Violation::CaptureIsCompulsory(square).into());
        }
        // `check_promotion` knows only the standard promotion pieces. Any piece that the variant
        // allows, such as the king in Antichess, is checked as if it were a queen.
        let usual = |role| if R::PROMOTIONS.contains(&role) { Role::Queen } else { role };
        Step { promotion: promotion.map(usual), ..step }.check_promotion()?;
        Ok((step, able & !step.from.bit()))
    }

    #[inline(always)]
    fn play_castle<R: VariantRules>(
        &mut self,
        kernel: impl Kernel,
        pieces: &Pieces,
        wing: Wing,
    ) -> Result<Played, MoveError> {
        let castle = self.legal_castle::<R>(pieces, wing)?;
        let to = self.board().castling_target(castle);
        self.chess.fen.castle(kernel, pieces.turn, castle);
        self.extras.promoted &= !castle.rook.bit();
        Ok(crate::Played::castle(wing, castle.king, to).into())
    }

    #[inline(always)]
    fn play_drop<R: VariantRules>(
        &mut self,
        kernel: impl Kernel,
        pieces: &Pieces,
        role: Role,
        to: Square,
    ) -> Result<Played, MoveError> {
        R::check_drop(self, pieces, role, to)?;
        let fen = &mut self.chess.fen;
        fen.placement.put(kernel, to, role.letter(pieces.turn));
        // As in python-chess, a pawn's drop does not reset the halfmove clock.
        fen.pass();
        if fen.castling.watched & to.bit() != 0 {
            // In Chess960 a dropped rook can become the outermost one, which changes the castling
            // rook's X-FEN letter.
            fen.set_castling_rooks(fen.castling.rooks);
        }
        Ok(Played {
            san: San::drop(role, to),
            coordinates: Move::Drop { role, to },
            role: Some(role),
            ..crate::Played::NULL.into()
        })
    }

    #[inline]
    fn check_mark(&self) -> u8 {
        if self.extras.end.is_some_and(|end| end.winner.is_some()) {
            return b'#';
        }
        if !self.is_check() {
            return 0;
        }
        if self.has_legal_move() { b'+' } else { b'#' }
    }
}

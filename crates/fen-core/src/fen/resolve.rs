//! Finding the piece that a move refers to, by working backwards from its target square. Standard
//! chess and all the variants share this code.

use core::hint::select_unpredictable;

use super::update::Step;
use crate::{
    Fen, MoveError, Role, San, Square, Squares, Wing,
    attack::unblocked,
    geometry::{on_lines, origins},
    piece::color_of,
    san::{Form, UNSTATED},
    shape::Shape,
};

pub(crate) enum MoveKind {
    /// A move of one piece. The role is always set, even if the move was given as coordinates.
    Piece(San),
    Castle(Wing),
    Drop,
    Null,
}

impl Fen {
    /// Classifies a move. If the move states its origin square, this also checks that the side to
    /// move has a piece there, and recognises castling that is written as a king's move.
    #[inline(always)]
    pub(crate) fn kind_of(&self, mut san: San) -> Result<MoveKind, MoveError> {
        let from = match (san.form, san.origin()) {
            (Form::Piece, None) => return Ok(MoveKind::Piece(san)),
            (Form::CastleKingside, _) => return Ok(MoveKind::Castle(Wing::King)),
            (Form::CastleQueenside, _) => return Ok(MoveKind::Castle(Wing::Queen)),
            (Form::Drop, _) => return Ok(MoveKind::Drop),
            (_, Some(from)) => from,
            (_, None) => return Ok(MoveKind::Null),
        };
        let (color, role) = self.piece_at(from).ok_or(MoveError::EmptySquare(from))?;
        if color != self.turn {
            return Err(MoveError::OpponentsPiece(from));
        }
        if san.form == Form::Coordinates {
            san.shape = Shape::new(role, san.shape.captures(), san.shape.file());
        }
        if (role, san.shape.role(), san.promotion) == (Role::King, Role::King, None)
            && let Some(wing) = self.castling_wing(color, from, san.to)
            && (!san.shape.captures() || self.castling.rooks & san.to.bit() != 0)
        {
            return Ok(MoveKind::Castle(wing));
        }
        Ok(MoveKind::Piece(san))
    }

    /// Returns the subset of `pieces` that can move to the target of `san` if checks are ignored,
    /// and whether the move is an en passant capture. `more_push_origins` are extra squares from
    /// which a pawn may advance, for Horde's double step from the first rank.
    #[inline(always)]
    pub(crate) fn in_reach(
        &self,
        san: San,
        pieces: u64,
        more_push_origins: u64,
    ) -> Result<(u64, bool), MoveError> {
        let San { shape, to, .. } = san;
        let role = shape.role();
        let us = self.turn;
        let occupied = self.placement.occupied();
        let is_pawn = role == Role::Pawn;
        let changes_file = (shape.file() != UNSTATED) & (shape.file() != to.file());
        let pushes = is_pawn & !changes_file & !shape.captures();
        let is_en_passant = self.en_passant.is_on(to) && is_pawn && !pushes;

        let origins = origins(us, role, pushes, to) | if pushes { more_push_origins } else { 0 };
        let in_reach = unblocked(pieces & origins, to, occupied);
        let stated = on_lines(shape.file(), san.rank);
        let is_taken = occupied & to.bit() != 0;
        let is_own = is_taken & (color_of(self.placement.letter_at(to)) == us);
        let must_capture = shape.captures() | (is_pawn & !pushes);
        let finds_nothing = must_capture & !is_taken & !is_en_passant;
        if (in_reach & stated == 0) | (pushes & is_taken) | is_own | finds_nothing {
            core::hint::cold_path();
            return Err(if in_reach & stated == 0 || (pushes && !is_own) {
                MoveError::Unreachable(us, role, to)
            } else if is_own {
                MoveError::OwnPiece(to)
            } else {
                MoveError::NothingToCapture(to)
            });
        }
        Ok((in_reach, is_en_passant))
    }
}

/// The piece among `able` that stands on the file and the rank that `san` states.
#[inline(always)]
pub(crate) fn only_mover(san: San, able: u64) -> Result<Option<Square>, MoveError> {
    let mut meant = Squares(able & on_lines(san.shape.file(), san.rank));
    match (meant.next(), meant.next()) {
        (Some(one), Some(other)) => Err(MoveError::Ambiguous(one, other)),
        (mover, _) => Ok(mover),
    }
}

/// The origin file and rank that canonical SAN states. It states the file if that distinguishes the
/// piece from its `rivals`, otherwise the rank if that does, and otherwise both. A pawn that
/// captures always states its file.
#[inline(always)]
pub(crate) fn stated_origin(step: Step, rivals: u64, capture: bool) -> (u8, u8) {
    let file = step.from.file();
    let rank = step.from.rank();
    let shares_file = rivals & on_lines(file, UNSTATED) != 0;
    let shares_rank = rivals & on_lines(UNSTATED, rank) != 0;
    let needs_file =
        ((rivals != 0) & (!shares_file | shares_rank)) | ((step.role == Role::Pawn) & capture);
    (
        select_unpredictable(needs_file, file, UNSTATED),
        select_unpredictable(shares_file, rank, UNSTATED),
    )
}

//! Crazyhouse: a captured piece goes into the capturer's pocket, and may later be dropped on the
//! board instead of making a move. A promoted piece is marked with `~` in the FEN, and goes into
//! the pocket as a pawn.

use super::{VariantRules, read_bytes};
use crate::{
    Color, Fen, FenError, MoveError, Options, Role, Square, Squares,
    geometry::{BACK_RANKS, between},
    variant::{
        Move, Played, Position, Violation, pieces::Pieces, pockets::Pockets, position::Extras,
    },
};

pub struct Crazyhouse;

impl VariantRules for Crazyhouse {
    const HAS_STANDARD_STEPS: bool = true;

    fn read_fen(text: &[u8], options: Options, extras: &mut Extras) -> Result<Fen, FenError> {
        let first_len = text.iter().position(|&byte| byte == b' ').unwrap_or(text.len());
        let (first, rest) = text.split_at(first_len);
        let (placement, pockets) = split_pockets(first)?;
        extras.pockets = Pockets::from_ascii(pockets)?;
        let letters = placement.iter().filter(|&&byte| byte != b'~');
        let fen = read_bytes(letters.chain(rest).copied(), options)?;
        if fen.occupied().len() as u32 + extras.pockets.total() > 64 {
            return Err(Violation::TooManyPieces.into());
        }
        let marks = (0..placement.len()).filter(|&at| placement[at] == b'~');
        for (earlier_marks, at) in marks.enumerate() {
            // `fen` was read without the marks, so its offsets don't count the earlier ones.
            let marked =
                fen.occupied().find(|&square| fen.offset_of(square) + 1 == at - earlier_marks);
            let square = marked.ok_or(Violation::PromotionMark)?;
            let can_be_promoted = fen.piece_at(square).is_some_and(|(_, role)| role.is_promotion());
            let is_marked_twice = extras.promoted & square.bit() != 0;
            if !can_be_promoted || is_marked_twice {
                return Err(Violation::PromotionMark.into());
            }
            extras.promoted |= square.bit();
        }
        Ok(fen)
    }

    #[inline(never)]
    fn write_extras(
        position: &Position,
        out: &mut [u8; Position::BUFFER_LEN],
        len: usize,
    ) -> usize {
        let fen = position.board();
        let extras = &position.extras;
        let mut end = fen.placement_len();
        // The fields after the placement are saved here and put back after the pockets. They always
        // fit in 16 bytes, so the copies have a fixed width.
        let mut fields = [0; 16];
        let fields_len = len - end;
        fields.copy_from_slice(&out[end..][..16]);
        // Insert the marks from the end of the text (h1) to its start (a8), so that an insertion
        // never shifts a letter that still needs its mark. Flipping the files of the mask gives
        // that order.
        for flipped in Squares(extras.promoted.swap_bytes().reverse_bits()) {
            let at = fen.offset_of(Square::at(7 - flipped.file(), flipped.rank())) + 1;
            out.copy_within(at..end, at + 1);
            out[at] = b'~';
            end += 1;
        }
        end = extras.pockets.write_to(out, end);
        out[end..][..16].copy_from_slice(&fields);
        end + fields_len
    }

    #[inline]
    fn drop_targets(position: &Position, pieces: &Pieces, role: Role) -> u64 {
        if position.pocket(pieces.turn, role) == 0 {
            return 0;
        }
        let mut targets =
            !pieces.occupied & if role == Role::Pawn { !BACK_RANKS } else { u64::MAX };
        if position.is_check() {
            let king = Square::first_of(pieces.ours.kings);
            for checker in Squares(pieces.theirs.attackers(king, pieces.occupied)) {
                targets &= between(king, checker);
            }
        }
        targets
    }

    #[inline]
    fn check_drop(
        position: &Position,
        pieces: &Pieces,
        role: Role,
        to: Square,
    ) -> Result<(), MoveError> {
        if Self::drop_targets(position, pieces, role) & to.bit() != 0 {
            Ok(())
        } else if position.pocket(pieces.turn, role) == 0 {
            Err(Violation::NotInPocket(role).into())
        } else if pieces.occupied & to.bit() != 0 {
            Err(Violation::DropOnPiece(to).into())
        } else if role == Role::Pawn && BACK_RANKS & to.bit() != 0 {
            Err(Violation::PawnDropOnBackRank.into())
        } else {
            Err(MoveError::KingInCheck)
        }
    }

    #[inline]
    fn record(position: &mut Position, played: Played) {
        let mover = !position.board().turn;
        let Extras { promoted, pockets, .. } = &mut position.extras;
        match played.coordinates {
            Move::Piece { from, to, promotion } => {
                if let Some(captured) = played.captured {
                    let was_promoted = *promoted & to.bit() != 0;
                    pockets.add(mover, if was_promoted { Role::Pawn } else { captured });
                }
                let is_promoted = promotion.is_some() || *promoted & from.bit() != 0;
                *promoted &= !(from.bit() | to.bit());
                *promoted |= u64::from(is_promoted) << to.index();
            }
            Move::Drop { role, .. } => pockets.remove(mover, role),
            Move::Null => {}
        }
    }

    /// The material is insufficient if, apart from the kings, there is at most one unpromoted
    /// bishop or knight, on the board or in hand.
    fn is_insufficient_material(pieces: &Pieces, extras: &Extras) -> bool {
        let Extras { promoted, pockets, .. } = extras;
        let is_absent = |role| {
            pieces.both(role) == 0
                && pockets.count(Color::White, role) + pockets.count(Color::Black, role) == 0
        };
        pieces.occupied.count_ones() + pockets.total() <= 3
            && *promoted == 0
            && [Role::Pawn, Role::Rook, Role::Queen].into_iter().all(is_absent)
    }
}

/// Splits the first field of a FEN into the placement and the pockets. The pockets are either in
/// brackets or, as Lichess writes them, a ninth rank.
fn split_pockets(field: &[u8]) -> Result<(&[u8], &[u8]), Violation> {
    if let Some(open) = field.iter().position(|&byte| byte == b'[') {
        let pockets = field[open + 1..].strip_suffix(b"]").ok_or(Violation::Pockets)?;
        return Ok((&field[..open], pockets));
    }
    let eighth_slash = (0..field.len()).filter(|&at| field[at] == b'/').nth(7);
    match eighth_slash {
        Some(at) => Ok((&field[..at], &field[at + 1..])),
        None => Ok((field, &[])),
    }
}

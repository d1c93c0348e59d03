//! Atomic: a capture explodes the capturing piece, the captured piece, and every piece next to the
//! target square except pawns. Exploding the enemy king wins.

use super::{VariantRules, check_king_safety};
use crate::{
    Color, FenError, MoveError, Role, Square,
    attack::Army,
    fen::update::Step,
    geometry::attack_origins,
    position::only_king,
    variant::{End, Ending, Violation, pieces::Pieces, position::Extras},
};

pub struct Atomic;

#[inline]
fn around(square: Square) -> u64 {
    attack_origins(Color::White, Role::King, square)
}

impl VariantRules for Atomic {
    /// The side to move may have no king, because the last move may have exploded it.
    fn check_position(pieces: &Pieces) -> Result<(), FenError> {
        if pieces.ours.kings == 0 {
            only_king(pieces.theirs.kings, !pieces.turn)?;
        } else {
            pieces.check_one_king_each()?;
        }
        pieces.check_pawns(0)
    }

    /// A king next to the enemy king is never in check, because capturing it would explode both
    /// kings. A side that has lost its king gives no check either.
    #[inline(always)]
    fn checkers(enemy: &Army, square: Square, occupied: u64) -> u64 {
        if enemy.kings & !around(square) == 0 { 0 } else { enemy.attackers(square, occupied) }
    }

    /// A move that explodes the enemy king is legal even if it leaves the mover's king in check,
    /// but no move may explode the mover's own king.
    #[inline(always)]
    fn check_step(pieces: &Pieces, step: Step) -> Result<(), MoveError> {
        let exploded = Self::explosion(pieces, step);
        if exploded & pieces.ours.kings != 0 {
            return Err(Violation::OwnKingExplodes.into());
        }
        if exploded & pieces.theirs.kings != 0 {
            return Ok(());
        }
        check_king_safety::<Self>(pieces, step, exploded)
    }

    #[inline]
    fn explosion(pieces: &Pieces, step: Step) -> u64 {
        let pawns = pieces.ours.pawns | pieces.theirs.pawns;
        match pieces.taken_by(step) {
            0 => 0,
            taken => taken | step.to.bit() | around(step.to) & !pawns,
        }
    }

    #[inline]
    fn end(pieces: &Pieces, _: &Extras) -> Option<End> {
        (pieces.ours.kings == 0).then(|| Ending::Explosion.won_by(!pieces.turn))
    }

    /// A bare king can't be exploded, because there is no piece next to it to capture. One rook,
    /// one bishop or up to two knights can't mate it either.
    fn is_insufficient_material(pieces: &Pieces, _: &Extras) -> bool {
        if pieces.ours.kings == 0 {
            return false;
        }
        let [ours, theirs] = [pieces.ours, pieces.theirs].map(|army| army.squares() & !army.kings);
        if ours != 0 && theirs != 0 {
            return pieces.has_only_opposite_bishops();
        }
        let others = ours | theirs;
        let most = if others == pieces.both(Role::Knight) { 2 } else { 1 };
        others.count_ones() <= most && pieces.both(Role::Queen) | pieces.both(Role::Pawn) == 0
    }
}
